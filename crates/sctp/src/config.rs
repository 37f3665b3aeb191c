//! Settings, with defaults for signalling: a dead path is left within a second, a dead peer within twenty.

use std::time::Duration;

use crate::Reach;

/// The settings of an [`Endpoint`](crate::Endpoint). Where one has a name in RFC 9260 section 16, that comes first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Config {
    /// RTO.Initial. 500 ms: longer than a round trip between continents.
    pub rto_initial: Duration,
    /// RTO.Min. 300 ms: above the 200 ms for which peers commonly delay a SACK, so a lone message is not sent twice.
    pub rto_min: Duration,
    /// RTO.Max. 2 s, not the RFC's 60: a transaction lasts only seconds, and a dead peer is found sooner.
    pub rto_max: Duration,
    /// SACK.Delay, at most 500 ms. 20 ms: time for an answer to carry the SACK, and far below any peer's RTO.Min.
    pub sack_delay: Duration,
    /// HB.interval. 2 s, so that a dead standby path is known before it is needed.
    pub heartbeat_interval: Duration,
    /// Valid.Cookie.Life, at most 5 minutes. 30 s. A peer may ask for as much again.
    pub cookie_life: Duration,
    /// How long a shutdown may take before it becomes an abort (T5). 30 s.
    pub shutdown_guard: Duration,
    /// Max.Init.Retransmits. 5: `connect` gives up after about ten seconds.
    pub max_init_retransmits: u32,
    /// Path.Max.Retrans. 3. Data leaves a path at its first timeout; this is when the path is reported inactive.
    pub path_max_retransmits: u32,
    /// Association.Max.Retrans. 8: as many timeouts as make two paths inactive.
    pub association_max_retransmits: u32,
    /// Max.Burst: the packets of data sent in one go. 256, not the RFC's 4, as output is pulled once for a whole burst
    /// of input; it still fits a NIC's receive ring.
    pub max_burst: usize,
    /// The streams asked for. 17: one for management and one for each ITU signalling link selection.
    pub outbound_streams: u16,
    /// The most streams that a peer may use. 1,024, at two octets each.
    pub inbound_streams: u16,
    /// The largest IP packet, at least 576. 1,500. ICMP lowers it for a path.
    pub mtu: u16,
    /// The host's routes, by which each path gets its source. None: the nearest address is the source.
    pub routes: Vec<Reach>,
    /// The most DATA chunks in a packet. No limit; 1 turns bundling off.
    pub max_data_chunks_per_packet: usize,
    /// Whether the checksum of outgoing packets is left zero, for the NIC to fill in. No.
    pub checksum_offload: bool,
    /// The longest message, in either direction. A peer that sends a longer one is aborted. 128 KiB, as
    /// Diameter's.
    pub max_message: usize,
    /// The octets that an association may have queued or unacknowledged, with 16 for each chunk. 4 MiB: 13 ms of a
    /// million 300-octet messages a second. The memory is taken as it is needed.
    pub send_buffer: usize,
    /// The octets that an association may hold while an earlier chunk is missing, which is also the window offered.
    /// 4 MiB. Messages that come in order take none of it.
    pub receive_window: usize,
    /// The same over all associations. 64 MiB. Past it, chunks that come early are dropped and come again.
    pub max_held: usize,
    /// 1,024, counting those that are connecting.
    pub max_associations: usize,
    /// The most associations begun here and not yet up. 256. Those that peers begin take no memory until they are up.
    pub max_half_open: usize,
    /// A fixed first TSN, to exercise wrapping. None: it is random.
    pub initial_tsn: Option<u32>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            rto_initial: Duration::from_millis(500),
            rto_min: Duration::from_millis(300),
            rto_max: Duration::from_secs(2),
            sack_delay: Duration::from_millis(20),
            heartbeat_interval: Duration::from_secs(2),
            cookie_life: Duration::from_secs(30),
            shutdown_guard: Duration::from_secs(30),
            max_init_retransmits: 5,
            path_max_retransmits: 3,
            association_max_retransmits: 8,
            max_burst: 256,
            outbound_streams: 17,
            inbound_streams: 1024,
            mtu: 1500,
            routes: Vec::new(),
            max_data_chunks_per_packet: usize::MAX,
            checksum_offload: false,
            max_message: 128 << 10,
            send_buffer: 4 << 20,
            receive_window: 4 << 20,
            max_held: 64 << 20,
            max_associations: 1024,
            max_half_open: 256,
            initial_tsn: None,
        }
    }
}

/// A setting that cannot work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("SCTP: {0}")]
pub struct BadConfig(&'static str);

pub(crate) const MIN_MTU: u16 = 576;
/// 3.3.2: the least window that an INIT or INIT ACK may offer.
pub(crate) const MIN_WINDOW: usize = 1500;
pub(crate) const MAX_COOKIE_LIFE: Duration = Duration::from_secs(300);
const MAX_BUFFER: usize = 1 << 30;

impl Config {
    /// Says what is wrong with the settings, if anything.
    pub fn check(&self) -> Result<(), BadConfig> {
        let require = |holds: bool, rule| if holds { Ok(()) } else { Err(BadConfig(rule)) };
        require(self.rto_min >= Duration::from_millis(1), "rto_min must be at least 1 ms")?;
        require(self.rto_max <= Duration::from_secs(3600), "rto_max must be at most an hour")?;
        require(
            (self.rto_min..=self.rto_max).contains(&self.rto_initial),
            "rto_initial must be from rto_min to rto_max",
        )?;
        require(self.sack_delay <= Duration::from_millis(500), "sack_delay must be at most 500 ms")?;
        require(
            (Duration::from_millis(1)..=MAX_COOKIE_LIFE).contains(&self.cookie_life),
            "cookie_life must be from 1 ms to 5 minutes",
        )?;
        require(self.outbound_streams > 0 && self.inbound_streams > 0, "there must be a stream in each direction")?;
        require(self.mtu >= MIN_MTU, "mtu must be at least 576")?;
        require(self.max_burst > 0, "max_burst must be at least 1")?;
        require(self.max_data_chunks_per_packet > 0, "max_data_chunks_per_packet must be at least 1")?;
        require((MIN_WINDOW..=MAX_BUFFER).contains(&self.send_buffer), "send_buffer must be from 1,500 to 1 GiB")?;
        require(
            (MIN_WINDOW..=MAX_BUFFER).contains(&self.receive_window),
            "receive_window must be from 1,500 to 1 GiB",
        )?;
        require(
            (1..=self.send_buffer / 8 * 7).contains(&self.max_message),
            "max_message must be from 1 to seven eighths of send_buffer",
        )?;
        require((1..=1 << 20).contains(&self.max_associations), "max_associations must be from 1 to 1,048,576")
    }
}
