//! A run in real time: the nodes on one thread, each worker of a gateway on another, and the records on the caller's.

#[cfg(feature = "dpdk")]
mod capture;
mod generator;
mod options;
mod own;
#[cfg(feature = "dpdk")]
mod plug;
mod recorder;
#[cfg(feature = "dpdk")]
mod rings;
mod search;
mod sockets;
mod stage;
mod subject;

use std::path::{Path, PathBuf};
use std::thread;

use generator::Generator;
pub use options::{Driver, Gateway, Options, OwnGateway, Tamper};
pub use recorder::Progress;
use recorder::Recorder;
use runtime::driver::{self, Worker};
pub use sockets::free_ports;
use stage::Stage;

use crate::{Config, Mix, Nodes, Plan, Report};

/// Why there is no report.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("this build has no DPDK. Use the kernel driver")]
    NoDpdk,
    #[error("this build has no capsule. Build with the feature capsule")]
    NoCapsule,
    #[error("{0} needs the dpdk driver: the kernel's frames are out of the lab's reach")]
    NeedsFrames(&'static str),
    #[error("the lab has one worker on capsule, and from 1 to {} on another driver", OwnGateway::MAX_WORKERS)]
    Workers,
    #[error("the mix {0} does not run in scenario {1}")]
    NoSuchMix(Mix, u8),
    #[error("cannot write {}: {cause}", .path.display())]
    Write { path: PathBuf, cause: String },
    #[error("cannot find free ports on the loopback interface: {0}")]
    Ports(std::io::Error),
    #[error("the nodes and the gateway did not connect. They have {:?}", generator::CONNECTING)]
    NotConnected,
    #[error(transparent)]
    Start(#[from] engine::StartError),
    #[error(transparent)]
    Gateway(#[from] runtime::run::Error),
    #[error(transparent)]
    Driver(#[from] driver::Error),
}

impl Error {
    pub fn writing(path: &Path, cause: impl ToString) -> Self {
        Self::Write { path: path.into(), cause: cause.to_string() }
    }
}

impl Plan {
    pub fn check(&self) -> Result<(), Error> {
        let runs = self.mix.scenarios().contains(&self.scenario);
        runs.then_some(()).ok_or(Error::NoSuchMix(self.mix, self.scenario.number()))
    }
}

/// Runs a lab to its end. `watch` is told of each interval.
pub fn run(options: &Options, mut watch: impl FnMut(Progress)) -> Result<Report, Error> {
    options.plan.check()?;
    let recorder = Recorder::new(options, &mut watch)?;
    match &options.gateway {
        Gateway::Own(gateway) => own::run(options, gateway, recorder),
        Gateway::Other(config) => face(options, config, recorder),
    }
}

/// Runs the nodes of a configuration.
fn face(options: &Options, config: &Config, mut recorder: Recorder<'_>) -> Result<Report, Error> {
    let stage = &Stage::new(Worker::new(config.dataplane.cores.first().copied()), Vec::new());
    let generator = Generator::new(Nodes::of(&options.plan, config.nodes(&options.plan))?, options, stage);
    let (driver, tls) = (&config.dataplane.driver, config.tls.as_ref());
    thread::scope(|scope| {
        let thread = scope.spawn(|| runtime::run::alone(driver, tls, &stage.generator, generator));
        recorder.follow(stage, vec![thread])
    })?;
    recorder.report()
}
