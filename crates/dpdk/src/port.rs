use std::ffi::c_uint;
use std::ops::RangeInclusive;
use std::ptr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dpdk_sys as sys;

use crate::error::{c_string, check};
use crate::memory::{Pool, Ring, unique_name};
use crate::{Eal, Error, Queue};

/// An Ethernet header with one VLAN tag.
pub(crate) const LINK_HEADER: u16 = 18;
/// Cards count the frame check sequence and a second tag when they ask whether a frame fits one buffer.
const CARD_OVERHEAD: u16 = 8;
const CHECKSUM_OFFLOADS: u64 = sys::ETH_TX_OFFLOAD_IPV4_CKSUM | sys::ETH_TX_OFFLOAD_SCTP_CKSUM;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PortSettings {
    /// A pair for each worker: 1. With more, a card spreads frames by their IP addresses.
    pub queues: u16,
    /// The longest IP packet: Ethernet's 1500.
    pub mtu: u16,
    /// The frames that may wait in each receive queue: 2048, or a millisecond at two million a second. A driver rounds
    /// it to what it can do.
    pub rx_descriptors: u16,
    /// The same for each transmit queue: 1024.
    pub tx_descriptors: u16,
    /// Whether a card that can fills in checksums: yes.
    pub offload_checksums: bool,
}

impl PortSettings {
    /// From the least that IPv4 allows to the longest jumbo frame of Intel's cards.
    pub const MTU: RangeInclusive<u16> = 68..=9702;

    fn check(&self, device: &str) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::new(format_args!("open {device}"), cause));
        if !Self::MTU.contains(&self.mtu) {
            refuse(&format!("an MTU is from {} to {}", Self::MTU.start(), Self::MTU.end()))
        } else if [self.queues, self.rx_descriptors, self.tx_descriptors].contains(&0) {
            refuse("it needs at least one queue, with descriptors")
        } else {
            Ok(())
        }
    }

    fn room(&self) -> u16 {
        self.mtu + LINK_HEADER + CARD_OVERHEAD
    }
}

impl Default for PortSettings {
    fn default() -> Self {
        Self { queues: 1, mtu: 1500, rx_descriptors: 2048, tx_descriptors: 1024, offload_checksums: true }
    }
}

/// What a port has counted since it started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub rx_frames: u64,
    pub rx_octets: u64,
    /// Dropped because a queue was full: its worker is too slow.
    pub rx_missed: u64,
    pub rx_no_buffer: u64,
    pub rx_errors: u64,
    pub tx_frames: u64,
    pub tx_octets: u64,
    pub tx_errors: u64,
}

/// A started port, with its queues. It closes when they and it are dropped.
#[derive(Debug)]
pub struct Opened {
    pub port: Arc<Port>,
    pub queues: Vec<Queue>,
}

/// An Ethernet port: a PCI card or a virtual device. Any thread may ask about it.
#[derive(Debug)]
pub struct Port {
    id: u16,
    name: String,
    mac: [u8; 6],
    max_frame: u16,
    offloads_checksums: bool,
    /// What the driver points into until it is closed.
    pools: Vec<Arc<Pool>>,
    /// Those of a pair of ring ports, and which of the two sets this one receives from.
    rings: Option<(Arc<[Vec<Ring>; 2]>, usize)>,
    /// A quarter of a receive queue.
    crowd: u16,
}

/// The ids of the open ports. DPDK's control calls are not thread-safe, so each is made with this held.
pub(crate) fn control() -> MutexGuard<'static, Vec<u16>> {
    static OPEN: Mutex<Vec<u16>> = Mutex::new(Vec::new());
    OPEN.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Port {
    /// Opens a card by its whole PCI address (`0000:3b:00.0`), or a virtual device by its name and arguments
    /// (`net_af_packet0,iface=eth1`). Each queue gets a pool on the card's NUMA node.
    pub fn open(eal: &Eal, device: &str, settings: &PortSettings) -> Result<Opened, Error> {
        let mut port = Self::attach(eal, device, settings)?;
        port.start(eal, settings)?;
        Ok(port.into_queues())
    }

    /// Finds the device, or has its driver probe it, and leaves it stopped.
    pub(crate) fn attach(_: &Eal, device: &str, settings: &PortSettings) -> Result<Self, Error> {
        settings.check(device)?;
        let name = device.split(',').next().unwrap_or(device);
        let (c_name, c_device) = (c_string(name)?, c_string(device)?);
        let port = Self::claim(name, settings, || {
            let mut id = 0;
            // SAFETY: the EAL runs, `claim` holds the lock, the strings are terminated, and `id` is writable.
            unsafe {
                if sys::rte_eth_dev_get_port_by_name(c_name.as_ptr(), &mut id) == 0 {
                    return Ok(id);
                }
                check(sys::rte_dev_probe(c_device.as_ptr()), format_args!("attach {device}"))?;
                check(sys::rte_eth_dev_get_port_by_name(c_name.as_ptr(), &mut id), format_args!("find {name}"))?;
            }
            Ok(id)
        });
        let advice = "A card is named by its whole PCI address and bound to vfio-pci; most virtual devices need root";
        let mut port = port.map_err(|error| error.advise(advice))?;
        let mut mac = sys::rte_ether_addr::default();
        // SAFETY: the port is claimed, and this only copies its address.
        check(unsafe { sys::rte_eth_macaddr_get(port.id, &mut mac) }, format_args!("read the address of {name}"))?;
        port.mac = mac.addr_bytes;
        Ok(port)
    }

    /// Two `net_ring` ports, each of whose queues sends to the same queue of the other.
    pub fn ring_pair(eal: &Eal, settings: &PortSettings) -> Result<[Opened; 2], Error> {
        settings.check("a pair of rings")?;
        let size = u32::from(settings.rx_descriptors).next_power_of_two();
        let one_way = || (0..settings.queues).map(|_| Ring::new(eal, size)).collect::<Result<Vec<_>, _>>();
        let rings = Arc::new([one_way()?, one_way()?]);
        // The two ends share a pool, so a worker sends in the buffers that it has just read and freed.
        let pool = |_| Pool::new(eal, 2 * size, 2, settings.room(), sys::SOCKET_ID_ANY).map(Arc::new);
        let pools: Vec<_> = (0..settings.queues).map(pool).collect::<Result<_, _>>()?;
        let end = |side: usize| {
            let [rx, tx] = [side, 1 - side].map(|way| rings[way].iter().map(Ring::as_ptr).collect::<Vec<_>>());
            let (name, count) = (unique_name(), c_uint::from(settings.queues));
            let mut port = Self::claim(&format!("net_ring_{}", name.to_string_lossy()), settings, || {
                // SAFETY: `claim` holds the lock. Each array has `count` rings, which the port keeps alive.
                let id = unsafe { sys::rte_eth_from_rings(name.as_ptr(), rx.as_ptr(), count, tx.as_ptr(), count, 0) };
                u16::try_from(id).map_err(|_| Error::last(format_args!("make a port of {count} rings")))
            })?;
            (port.pools, port.rings) = (pools.clone(), Some((rings.clone(), side)));
            port.start(eal, settings)?;
            // The driver has no address of its own, and filters nothing.
            port.mac = [0x02, 0, 0, 0, 0, port.id as u8 + 1];
            Ok(port.into_queues())
        };
        Ok([end(0)?, end(1)?])
    }

    /// Takes the port that `find` names, unless it is taken.
    fn claim(name: &str, settings: &PortSettings, find: impl FnOnce() -> Result<u16, Error>) -> Result<Self, Error> {
        let mut open = control();
        let id = find()?;
        if open.contains(&id) {
            return Err(Error::new(format_args!("open {name}"), "it is open already"));
        }
        open.push(id);
        let (name, max_frame) = (name.to_owned(), settings.mtu + LINK_HEADER);
        let (pools, crowd) = (Vec::new(), settings.rx_descriptors / 4);
        Ok(Self { id, name, mac: [0; 6], max_frame, offloads_checksums: false, pools, rings: None, crowd })
    }

    /// Configures and starts the port, and makes a pool for each queue that has none.
    fn start(&mut self, eal: &Eal, settings: &PortSettings) -> Result<(), Error> {
        let _control = control();
        let (id, name, queues) = (self.id, &self.name, settings.queues);
        let (mut rx, mut tx) = (settings.rx_descriptors, settings.tx_descriptors);
        let mut info = sys::rte_eth_dev_info::default();
        // SAFETY: the port is claimed and not started, the lock is held, and each pointer is to a local of the right
        // type or to a pool that `self` keeps until the port is closed.
        unsafe {
            check(sys::rte_eth_dev_info_get(id, &mut info), format_args!("query {name}"))?;
            let conf = configuration(&info, settings);
            let configured = sys::rte_eth_dev_configure(id, queues, queues, &conf);
            check(configured, format_args!("give {name} {queues} queues and an MTU of {}", settings.mtu))?;
            check(sys::rte_eth_dev_adjust_nb_rx_tx_desc(id, &mut rx, &mut tx), format_args!("size {name}'s queues"))?;
            let socket = sys::rte_eth_dev_socket_id(id);
            for index in 0..queues {
                if self.pools.len() == usize::from(index) {
                    let descriptors = u32::from(rx) + u32::from(tx);
                    self.pools.push(Arc::new(Pool::new(eal, descriptors, 1, settings.room(), socket)?));
                }
                let (pool, action) =
                    (self.pools[usize::from(index)].as_ptr(), format!("set up queue {index} of {name}"));
                check(sys::rte_eth_rx_queue_setup(id, index, rx, socket as c_uint, ptr::null(), pool), &action)?;
                check(sys::rte_eth_tx_queue_setup(id, index, tx, socket as c_uint, ptr::null()), &action)?;
            }
            check(sys::rte_eth_dev_start(id), format_args!("start {name}"))?;
            // For neighbour discovery. A driver that cannot do this has no filter to open.
            sys::rte_eth_allmulticast_enable(id);
            self.offloads_checksums = conf.txmode.offloads & CHECKSUM_OFFLOADS != 0;
        }
        Ok(())
    }

    fn into_queues(self) -> Opened {
        let port = Arc::new(self);
        let queues =
            (0..).zip(&port.pools).map(|(index, pool)| Queue::new(port.clone(), index, pool.clone())).collect();
        Opened { port, queues }
    }

    pub(crate) fn id(&self) -> u16 {
        self.id
    }

    /// Whether a receive queue is over a quarter full. Only the thread that reads that queue may ask.
    #[inline]
    pub(crate) unsafe fn is_crowded(&self, queue: u16) -> bool {
        match &self.rings {
            Some((rings, side)) => rings[*side][usize::from(queue)].count() > self.crowd.into(),
            // SAFETY: the port is started, and no other thread is in this queue.
            None => unsafe { sys::more_wait_than(self.id, queue, self.crowd) },
        }
    }

    /// How many pairs of queues it has.
    pub fn queues(&self) -> usize {
        self.pools.len()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn mac(&self) -> [u8; 6] {
        self.mac
    }

    /// The MTU with an Ethernet header and a VLAN tag.
    pub fn max_frame(&self) -> u16 {
        self.max_frame
    }

    /// Whether it fills in both the IPv4 header's checksum and SCTP's.
    pub fn offloads_checksums(&self) -> bool {
        self.offloads_checksums
    }

    /// It takes a lock and may make a system call, so it is not for a worker.
    pub fn link_is_up(&self) -> bool {
        let _control = control();
        // SAFETY: the port is open, and the lock is held.
        unsafe { sys::link_is_up(self.id) != 0 }
    }

    /// It takes a lock and may make a system call, so it is not for a worker.
    pub fn statistics(&self) -> Result<Statistics, Error> {
        let _control = control();
        let mut counted = sys::rte_eth_stats::default();
        // SAFETY: the port is open, the lock is held, and the structure is writable.
        check(unsafe { sys::rte_eth_stats_get(self.id, &mut counted) }, format_args!("query {}", self.name))?;
        Ok(Statistics {
            rx_frames: counted.ipackets,
            rx_octets: counted.ibytes,
            rx_missed: counted.imissed,
            rx_no_buffer: counted.rx_nombuf,
            rx_errors: counted.ierrors,
            tx_frames: counted.opackets,
            tx_octets: counted.obytes,
            tx_errors: counted.oerrors,
        })
    }
}

fn configuration(info: &sys::rte_eth_dev_info, settings: &PortSettings) -> sys::rte_eth_conf {
    let mut conf = sys::rte_eth_conf::default();
    conf.rxmode.mtu = settings.mtu.into();
    // Only addresses are hashed: cards disagree about SCTP's ports, and some hash the verification tag too. The X710
    // cannot do that for SCTP or TCP, and leaves them to queue 0 unless they are steered.
    let hashed = info.flow_type_rss_offloads & sys::ETH_RSS_IP;
    if settings.queues > 1 && hashed != 0 {
        conf.rxmode.mq_mode = sys::RTE_ETH_MQ_RX_RSS;
        conf.rx_adv_conf.rss_conf.rss_hf = hashed;
    }
    // A queue sends only unshared buffers of its own pool, which is all that this asks.
    conf.txmode.offloads = info.tx_offload_capa & sys::ETH_TX_OFFLOAD_MBUF_FAST_FREE;
    if settings.offload_checksums && info.tx_offload_capa & CHECKSUM_OFFLOADS == CHECKSUM_OFFLOADS {
        conf.txmode.offloads |= CHECKSUM_OFFLOADS;
    }
    conf
}

impl Drop for Port {
    fn drop(&mut self) {
        let mut open = control();
        let mut info = sys::rte_eth_dev_info::default();
        // SAFETY: each queue keeps the port alive, so none is left, and the lock is held. The device is removed after
        // its port is closed, as DPDK asks, so that it can be attached again.
        unsafe {
            let known = sys::rte_eth_dev_info_get(self.id, &mut info) == 0;
            sys::rte_eth_dev_stop(self.id);
            if sys::rte_eth_dev_close(self.id) != 0 {
                // The driver may still write to them.
                std::mem::forget((std::mem::take(&mut self.pools), self.rings.take()));
            } else if known {
                sys::rte_dev_remove(info.device);
            }
        }
        open.retain(|&id| id != self.id);
    }
}
