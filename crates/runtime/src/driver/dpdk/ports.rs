use std::net::IpAddr;
use std::sync::{Arc, Weak};

use dpdk::{Checksums, Eal, Opened, Port, PortSettings};
use net::{Hardware, Mac, Offload};

use super::{Device, Settings};
use crate::driver::{Counts, Error, PortCounters};

/// One worker's share of a port.
#[derive(Debug)]
pub struct Queue(pub(in crate::driver) dpdk::Queue);

impl Queue {
    /// For another thread to keep, and ask for the link's state and statistics.
    pub fn port(&self) -> &Arc<Port> {
        self.0.port()
    }
}

/// What the card itself has dropped. It is weak so that the port still closes with its queues.
impl PortCounters for Weak<Port> {
    fn read(&self) -> Counts {
        let Some(Ok(card)) = self.upgrade().map(|port| port.statistics()) else { return Counts::new() };
        vec![
            ("rx_drop_card_queue_full", card.rx_missed),
            ("rx_drop_card_no_buffer", card.rx_no_buffer),
            ("rx_drop_card_error", card.rx_errors),
            ("tx_drop_card_error", card.tx_errors),
        ]
    }
}

/// Opens the devices, and gives each of the `workers` a queue of every one, in the order of the settings.
pub fn open(settings: &Settings, workers: u16) -> Result<Vec<Vec<Queue>>, Error> {
    let eal = Eal::start(&settings.eal)?;
    let mut shares: Vec<Vec<Queue>> = (0..workers).map(|_| Vec::new()).collect();
    for (position, device) in settings.devices.iter().enumerate() {
        let Opened { port, queues } =
            Port::open(eal, &device.name, &port_settings(settings, position, device, workers))?;
        let (mac, offloads) = (Mac(port.mac()), port.offloads_checksums());
        tracing::info!(port = port.name(), %mac, offloads, link_up = port.link_is_up(), "opened");
        shares.iter_mut().zip(queues).for_each(|(share, queue)| share.push(Queue(queue)));
    }
    Ok(shares)
}

/// The two ends of a cable made of DPDK rings, with the MTU of the first port in the settings.
pub fn ring_pair(settings: &Settings) -> Result<[Queue; 2], Error> {
    Ok(ring_pairs(settings, 1)?.map(|mut end| end.remove(0)))
}

/// The same with up to 16 `queues` at each end. Each sends to the queue in its own position at the other end.
pub fn ring_pairs(settings: &Settings, queues: u16) -> Result<[Vec<Queue>; 2], Error> {
    let rings = port_settings(settings, 0, &Device::new("net_ring"), queues);
    Ok(Port::ring_pair(Eal::start(&settings.eal)?, &rings)?.map(|end| end.queues.into_iter().map(Queue).collect()))
}

/// Asks each port of `share`, which is any one worker's, to put a peer's packets in the queue of the worker that owns
/// its address. It says whether every port took every rule, and logs those that did not: their packets arrive at any
/// worker, as fragments, ARP and ICMP always may.
pub fn steer(share: &[Queue], owners: &[(IpAddr, u16)]) -> bool {
    let mut complete = true;
    for port in share.iter().map(Queue::port).filter(|port| port.queues() > 1) {
        let refusals: Vec<_> = owners.iter().filter_map(|&(peer, worker)| port.steer(peer, worker).err()).collect();
        if let Some(first) = refusals.first() {
            tracing::info!(port = port.name(), peers = refusals.len(), %first, "no flow rules: steering in software");
            complete = false;
        }
    }
    complete
}

pub(in crate::driver) fn port_settings(
    settings: &Settings,
    position: usize,
    device: &Device,
    queues: u16,
) -> PortSettings {
    let usual = PortSettings::default();
    let interfaces = settings.network.interfaces.iter().filter(|interface| interface.port == position);
    PortSettings {
        queues,
        mtu: interfaces.map(|interface| interface.mtu).max().unwrap_or(usual.mtu),
        rx_descriptors: device.rx_descriptors.unwrap_or(usual.rx_descriptors),
        tx_descriptors: device.tx_descriptors.unwrap_or(usual.tx_descriptors),
        offload_checksums: device.offload_checksums,
    }
}

pub(in crate::driver) fn hardware(port: &Port) -> Hardware {
    Hardware { mac: Mac(port.mac()), max_frame: port.max_frame().into(), offloads_checksums: port.offloads_checksums() }
}

impl net::Port for Queue {
    fn hardware(&self) -> Hardware {
        hardware(self.port())
    }

    #[inline]
    fn receive(&mut self, each: impl FnMut(&[u8])) -> usize {
        self.0.receive(each)
    }

    #[inline]
    fn is_crowded(&self) -> bool {
        self.0.is_crowded()
    }

    #[inline]
    fn buffer(&mut self) -> Option<&mut [u8]> {
        self.0.buffer()
    }

    #[inline]
    fn send(&mut self, length: usize, offload: Option<Offload>) {
        let checksums = |Offload { link_header, ip_header, ipv4 }| Checksums { link_header, ip_header, ipv4 };
        self.0.send(length, offload.map(checksums));
    }

    #[inline]
    fn flush(&mut self) {
        self.0.flush();
    }
}
