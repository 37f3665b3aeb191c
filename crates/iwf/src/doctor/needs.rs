//! What a gateway asks of its machine.

use runtime::config::Dataplane;
use runtime::driver::dpdk::Settings;

use super::machine::{Device, Machine};

pub const MIB: u64 = 1 << 20;
/// For the EAL itself and the drivers' tables, with room to spare.
const OVERHEAD: u64 = 64 * MIB;

#[derive(Debug, Default)]
pub struct Needs {
    /// The PCI addresses of the ports.
    pub addresses: Vec<String>,
    /// Those of them that the machine has.
    pub cards: Vec<Device>,
    /// There is no configuration to say what the ports and the workers are.
    pub guessed: bool,
    /// The workers never sleep.
    pub polls: bool,
    pub eal: Vec<String>,
    /// The octets of DPDK's memory.
    pub memory: u64,
    pub workers: Vec<usize>,
    pub control: Vec<usize>,
}

impl Needs {
    pub fn of(dataplane: &Dataplane, machine: &Machine) -> Self {
        let cores =
            Self { workers: dataplane.cores.clone(), control: dataplane.control_cores.clone(), ..Self::default() };
        let Some(settings) = dataplane.driver.dpdk() else { return cores };
        let names = settings.devices.iter().filter_map(|device| device.name.split(',').next());
        let addresses: Vec<_> = names.filter(|name| name.contains(':')).map(str::to_owned).collect();
        Self {
            cards: addresses.iter().filter_map(|address| machine.device(address)).collect(),
            addresses,
            polls: true,
            eal: settings.eal.clone(),
            memory: OVERHEAD
                + dataplane.workers.unwrap_or(cores.workers.len().max(1)) as u64 * buffers_of_a_worker(settings),
            ..cores
        }
    }

    /// One worker on the cards that are set aside for DPDK.
    pub fn guess(machine: &Machine) -> Self {
        let cards: Vec<_> =
            machine.ethernet_cards().filter(|card| card.driver.as_deref() == Some("vfio-pci")).collect();
        Self {
            addresses: cards.iter().map(|card| card.address.clone()).collect(),
            cards,
            guessed: true,
            polls: true,
            eal: vec!["--in-memory".into()],
            memory: 2 * OVERHEAD,
            ..Self::default()
        }
    }

    pub fn eal_has(&self, option: &str) -> bool {
        self.eal.iter().any(|argument| argument == option)
    }
}

/// An upper bound on the octets of its pools: a buffer for each descriptor and for its caches, each with its headers.
fn buffers_of_a_worker(settings: &Settings) -> u64 {
    let mtu = settings.network.interfaces.iter().map(|interface| interface.mtu).max().unwrap_or_default();
    let descriptors = settings.devices.iter().flat_map(|device| [device.rx_descriptors, device.tx_descriptors]);
    descriptors.map(|count| u64::from(count.unwrap_or(2048)) + 512).sum::<u64>() * (u64::from(mtu) + 1536).max(2560)
}
