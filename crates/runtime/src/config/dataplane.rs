//! `[dataplane]`: the driver, its ports, and the CPUs.

use std::net::IpAddr;

use net::{Interface, IpNet, Route};
use toml::de::DeValue;
use transport::{Endpoint, Protocol};

use super::section::Section;
use super::transports;
use super::values::{Value, choices, duration_or_zero, within};
use crate::driver::{dpdk, kernel};

/// Capsule leaves every port at Ethernet's MTU.
const CAPSULE_MTU: u16 = 1500;

#[derive(Clone, Debug)]
pub struct Dataplane {
    pub driver: Driver,
    /// A CPU for each worker. With none, and no `workers`, there is one worker.
    pub cores: Vec<usize>,
    /// In place of `cores`: how many of the CPUs that the process is given get a worker.
    pub workers: Option<usize>,
    pub control_cores: Vec<usize>,
}

#[derive(Clone, Debug)]
pub enum Driver {
    Kernel(kernel::Settings),
    Dpdk(dpdk::Settings),
    Capsule(dpdk::Settings),
}

#[derive(Clone, Copy)]
enum Kind {
    Kernel,
    Dpdk,
    Capsule,
}

choices! {
    Kind { "kernel" => Self::Kernel, "dpdk" => Self::Dpdk, "capsule" => Self::Capsule }
}

impl Driver {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Kernel(_) => "kernel",
            Self::Dpdk(_) => "dpdk",
            Self::Capsule(_) => "capsule",
        }
    }

    /// The settings of either driver that runs on DPDK.
    pub fn dpdk(&self) -> Option<&dpdk::Settings> {
        match self {
            Self::Kernel(_) => None,
            Self::Dpdk(settings) | Self::Capsule(settings) => Some(settings),
        }
    }

    /// The addresses of its ports. The kernel's are not the configuration's to know.
    pub(super) fn addresses(&self) -> impl Iterator<Item = IpAddr> {
        let interfaces = self.dpdk().into_iter().flat_map(|dpdk| &dpdk.network.interfaces);
        interfaces.flat_map(|interface| &interface.addresses).map(IpNet::addr)
    }

    /// Reads an endpoint to listen on.
    pub(super) fn listener(&self, value: &DeValue<'_>) -> Result<Endpoint, String> {
        self.source(value).and_then(with_port)
    }

    /// Reads an endpoint to connect from.
    fn source(&self, value: &DeValue<'_>) -> Result<Endpoint, String> {
        let (endpoint, own) = (Endpoint::read(value)?, self.addresses().collect::<Vec<_>>());
        match endpoint.addresses.iter().find(|at| !(own.is_empty() || at.is_unspecified() || own.contains(at))) {
            Some(address) => Err(format!("no [[dataplane.port]] has the address {address}. Use one of {own:?}")),
            None => Ok(endpoint),
        }
    }

    /// Reads `connect` and `connect_from`.
    pub(super) fn connection(&self, section: &mut Section<'_>) -> (Option<Endpoint>, Option<Endpoint>) {
        let remote = section.get_with("connect", |value| Endpoint::read(value).and_then(with_port));
        let local = section.get_with("connect_from", |value| self.source(value));
        let protocol = |endpoint: &Option<Endpoint>| endpoint.as_ref().map(|endpoint| endpoint.protocol);
        if local.is_some() && protocol(&local) != protocol(&remote) {
            section.conflict("connect_from", "connect_from needs a connect with the same protocol");
        }
        for &address in remote.iter().flat_map(|remote| &remote.addresses) {
            if address.is_unspecified() {
                section.conflict("connect", format!("{address} is nobody's address. Give that of the far end"));
            } else if !self.reaches(address) {
                section.conflict("connect", format!("{address} is on no port's network. Add a [[dataplane.route]]"));
            }
        }
        (remote, local)
    }

    fn reaches(&self, address: IpAddr) -> bool {
        let Some(dpdk::Settings { network, .. }) = self.dpdk() else { return true };
        let attached = network.interfaces.iter().flat_map(|interface| &interface.addresses);
        attached.chain(network.routes.iter().map(|route| &route.to)).any(|network| network.contains(&address))
    }
}

fn with_port(endpoint: Endpoint) -> Result<Endpoint, String> {
    if endpoint.port == 0 { Err("its port should be from 1 to 65535".into()) } else { Ok(endpoint) }
}

/// Whether two listeners want the same port at the same address.
pub fn collide(one: &Endpoint, other: &Endpoint) -> bool {
    let port = |endpoint: &Endpoint| (endpoint.protocol == Protocol::Sctp, endpoint.port);
    let shared =
        |a: &IpAddr, b: &IpAddr| a == b || a.is_ipv4() == b.is_ipv4() && (a.is_unspecified() || b.is_unspecified());
    port(one) == port(other) && one.addresses.iter().any(|a| other.addresses.iter().any(|b| shared(a, b)))
}

/// The settings of every driver are read, so that `driver` alone changes from one to another.
pub fn read(root: &mut Section<'_>) -> Dataplane {
    let mut section = root.section("dataplane");
    let kind = section.get("driver").unwrap_or(Kind::Kernel);
    let (cores, control_cores): (Vec<usize>, Vec<usize>) = (section.list("cores"), section.list("control_cores"));
    if cores.len() > transport::post::MAX_WORKERS {
        section.mistake("cores", format!("a gateway has at most {} workers", transport::post::MAX_WORKERS));
    }
    let workers = section.get_with("workers", |value| within(usize::read(value)?, &(1..=transport::post::MAX_WORKERS)));
    if workers.is_some() && !cores.is_empty() {
        section.conflict("workers", "cores says how many workers there are. Remove one of the two");
    }
    let mut kernel = kernel::Settings {
        sctp: transports::sctp(root.section("sctp")),
        tcp: transports::tcp(root.section("tcp")),
        ..kernel::Settings::default()
    };
    let network = net::Settings { sctp: kernel.sctp.clone(), tcp: kernel.tcp, ..net::Settings::default() };
    let dpdk = read_dpdk(&mut section, network);
    let mut sockets = section.section("kernel");
    sockets.set_within("max_connections", &mut kernel.max_connections, 1..=1 << 16);
    sockets.set("max_sleep", &mut kernel.longest_sleep);

    let driver = match kind {
        Kind::Kernel => Driver::Kernel(kernel),
        Kind::Dpdk => {
            if !cfg!(feature = "dpdk") {
                section.mistake("driver", "this build has no DPDK. Build with the feature dpdk, or use \"kernel\"");
            } else if dpdk.devices.is_empty() {
                section.conflict("driver", "the dpdk driver needs a port. Add a [[dataplane.port]]");
            }
            Driver::Dpdk(dpdk)
        }
        Kind::Capsule => {
            if !cfg!(feature = "capsule") {
                section.mistake("driver", "this build has no capsule. Build with the feature capsule, or use \"dpdk\"");
            } else if dpdk.devices.is_empty() {
                section.conflict("driver", "the capsule driver needs a port. Add a [[dataplane.port]]");
            } else if dpdk.network.interfaces.iter().any(|interface| interface.mtu > CAPSULE_MTU) {
                section.conflict("driver", format!("capsule has no MTU over {CAPSULE_MTU}. Lower it, or use \"dpdk\""));
            }
            Driver::Capsule(dpdk)
        }
    };
    Dataplane { driver, cores, workers, control_cores }
}

fn read_dpdk(section: &mut Section<'_>, network: net::Settings) -> dpdk::Settings {
    let mut dpdk = dpdk::Settings { eal: section.list("eal"), network, ..dpdk::Settings::default() };
    let (backs_off, mut back_off) = (section.get("back_off").unwrap_or(false), dpdk::BackOff::default());
    section.set_with("back_off_after", &mut back_off.after, duration_or_zero);
    section.set("back_off_sleep", &mut back_off.sleep);
    dpdk.back_off = backs_off.then_some(back_off);

    for port in section.sections("port") {
        read_port(port, &mut dpdk);
    }
    for mut route in section.sections("route") {
        let (to, via) = (route.require("to", "\"0.0.0.0/0\""), route.require("via", "\"192.0.2.254\""));
        dpdk.network.routes.extend(to.zip(via).map(|(to, via)| Route { to, via }));
        if let Err(why) = dpdk.network.check() {
            route.conflict("via", why);
        }
    }
    let (mut section, neighbours) = (section.section("neighbours"), &mut dpdk.network.neighbours);
    section.set("reachable_time", &mut neighbours.reachable);
    section.set("retransmit_interval", &mut neighbours.retransmit);
    section.set_within("attempts", &mut neighbours.attempts, 1..);
    dpdk
}

fn read_port(mut port: Section<'_>, dpdk: &mut dpdk::Settings) {
    let mut device = dpdk::Device::new(port.require::<String>("device", "\"0000:3b:00.0\"").unwrap_or_default());
    device.rx_descriptors = port.get("rx_descriptors");
    device.tx_descriptors = port.get("tx_descriptors");
    port.set("offload_checksums", &mut device.offload_checksums);
    if dpdk.devices.iter().any(|earlier| earlier.name.split(',').next() == device.name.split(',').next()) {
        port.conflict("device", "another port has this device. Give one port all the addresses and VLANs");
    }

    let mut untagged = Interface::new(dpdk.devices.len(), port.list("addresses"));
    port.set("mtu", &mut untagged.mtu);
    let vlans = port.sections("vlan");
    if vlans.is_empty() || !untagged.addresses.is_empty() {
        add_interface(&port, untagged.clone(), &mut dpdk.network);
    }
    for mut vlan in vlans {
        let mut tagged = Interface { vlan: vlan.require("id", "100"), addresses: vlan.list("addresses"), ..untagged };
        vlan.set("mtu", &mut tagged.mtu);
        add_interface(&vlan, tagged, &mut dpdk.network);
    }
    dpdk.devices.push(device);
}

fn add_interface(section: &Section<'_>, interface: Interface, network: &mut net::Settings) {
    network.interfaces.push(interface);
    match network.check() {
        Err(net::BadSettings::NoAddress(_)) => {
            section.conflict("addresses", "it has no address. Add a line such as addresses = [\"192.0.2.1/24\"]");
        }
        Err(why @ net::BadSettings::Address(_)) => section.conflict("addresses", why),
        Err(why @ net::BadSettings::Vlan(_)) => section.conflict("id", why),
        verdict => section.judge(verdict),
    }
}
