use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::names::names;
use crate::{Config, Plan};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub plan: Plan,
    pub gateway: Gateway,
    /// Look for the highest rate without loss whose p99 is within this. The plan is that of the first step.
    pub search: Option<Duration>,
    /// Where the HdrHistogram interval log is written.
    pub histogram_log: Option<PathBuf>,
    pub tamper: Option<Tamper>,
    /// Once this is set, nothing new is sent, and the run ends when the answers have come.
    pub stop: Arc<AtomicBool>,
}

/// What is put under load.
#[derive(Clone, Debug)]
pub enum Gateway {
    Own(OwnGateway),
    /// Any gateway that the nodes of this configuration reach.
    Other(Box<Config>),
}

impl Default for Gateway {
    fn default() -> Self {
        Self::Own(OwnGateway::default())
    }
}

/// A gateway in this process, or two back to back.
#[derive(Clone, Debug)]
pub struct OwnGateway {
    pub driver: Driver,
    /// Those of each gateway, from 1 to [`OwnGateway::MAX_WORKERS`].
    pub workers: usize,
    /// The chance that a frame is dropped, from 0 to 1.
    pub loss: f64,
    /// Where the frames are written, up to [`Captured::MAX_OCTETS`](crate::Captured::MAX_OCTETS).
    pub capture: Option<PathBuf>,
}

impl OwnGateway {
    /// As many as a port of rings has queues.
    pub const MAX_WORKERS: usize = 16;
}

impl Default for OwnGateway {
    fn default() -> Self {
        Self { driver: Driver::default(), workers: 1, loss: 0.0, capture: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// The project's SCTP on DPDK rings.
    Dpdk,
    /// The same, with each gateway on capsule's runtime.
    Capsule,
    /// TCP on the loopback interface.
    Kernel,
}

names!(Driver, "the drivers are dpdk, capsule and kernel", { Dpdk = "dpdk", Capsule = "capsule", Kernel = "kernel" });

impl Default for Driver {
    fn default() -> Self {
        if cfg!(feature = "dpdk") { Self::Dpdk } else { Self::Kernel }
    }
}

/// What is done to the first message that reaches the serving node under load, to show that the checks can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tamper {
    /// One bit near its end is changed.
    Corrupt,
    Drop,
}

names!(Tamper, "it should be corrupt or drop", { Corrupt = "corrupt", Drop = "drop" });
