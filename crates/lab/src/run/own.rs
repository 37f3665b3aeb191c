//! A run with the gateway in this process.

use std::thread;

use engine::{Assignment, Traffic};
use runtime::driver::{self, Worker, kernel};
use runtime::run::Instance;
use transport::Application;

use super::generator::Generator;
use super::recorder::Recorder;
#[cfg(feature = "dpdk")]
use super::rings;
use super::stage::Stage;
use super::subject::Subject;
use super::{Driver, Error, Options, OwnGateway, sockets};
use crate::{Captured, GatewaySettings, Nodes, Report, Scenario, Topology};

/// The name under which a seat counts what [`OwnGateway::loss`] has dropped.
pub const FRAMES_DROPPED: &str = "lab_frames_dropped";

/// One thread's place on the lab's network.
#[derive(Debug)]
pub enum Seat {
    Kernel,
    #[cfg(feature = "dpdk")]
    Dpdk(Box<rings::Seat>),
}

impl Seat {
    fn drive(
        self,
        worker: &Worker,
        application: &mut (impl Application + Send),
    ) -> Result<driver::Counts, driver::Error> {
        match self {
            Self::Kernel => kernel::run(&kernel::Settings::default(), worker, application),
            #[cfg(feature = "dpdk")]
            Self::Dpdk(seat) => seat.drive(worker, application),
        }
    }
}

/// What a driver lays out for a run.
pub struct Layout {
    pub topology: Topology,
    /// One for each gateway.
    pub assignments: Vec<Assignment>,
    /// The nodes', and then those of each gateway's workers.
    pub seats: Vec<Seat>,
    /// Closes the capture, once the seats are gone.
    pub finish: Box<dyn FnOnce() -> Result<Option<Captured>, Error>>,
}

/// Gives each thread a CPU, and names those of the control threads, which keep off a gateway's. With too few, the
/// workers share theirs, and leave the nodes one if they can.
fn place(gateways: usize, workers: usize) -> (Stage, Vec<usize>) {
    let mut free: Vec<_> = core_affinity::get_core_ids().into_iter().flatten().map(|core| core.id).collect();
    let theirs = free.split_off(free.len().saturating_sub(gateways * workers).max(usize::from(free.len() > 1)));
    let nodes = free.pop().or(theirs.first().copied());
    let mut cpus = theirs.iter().rev().copied().cycle();
    let gateways = (0..gateways).map(|_| (0..workers).map(|_| Worker::new(cpus.next())).collect()).collect();
    (Stage::new(Worker::new(nodes), gateways), if free.is_empty() { Vec::from_iter(nodes) } else { free })
}

fn lay_out(options: &Options, own: &OwnGateway, stage: &Stage) -> Result<Layout, Error> {
    match own.driver {
        Driver::Kernel => sockets::lay_out(&options.plan, own, stage),
        Driver::Capsule if !cfg!(feature = "capsule") => Err(Error::NoCapsule),
        #[cfg(feature = "dpdk")]
        Driver::Dpdk | Driver::Capsule => rings::lay_out(&options.plan, own, stage),
        #[cfg(not(feature = "dpdk"))]
        Driver::Dpdk | Driver::Capsule => Err(Error::NoDpdk),
    }
}

pub fn run(options: &Options, own: &OwnGateway, mut recorder: Recorder<'_>) -> Result<Report, Error> {
    let most = if own.driver == Driver::Capsule { 1 } else { OwnGateway::MAX_WORKERS };
    if !(1..=most).contains(&own.workers) {
        return Err(Error::Workers);
    }
    let (stage, control_cpus) = &place(if options.plan.scenario == Scenario::BackToBack { 2 } else { 1 }, own.workers);
    let Layout { topology, assignments, seats, finish } = lay_out(options, own, stage)?;
    let mut generator = Generator::new(Nodes::new(&options.plan, &topology)?, options, stage);
    let mut subjects = Vec::new();
    for ((gateway, assignment), workers) in topology.gateways.into_iter().zip(assignments).zip(&stage.gateways) {
        let GatewaySettings { settings, tables } = gateway;
        let crew = Instance::crew(settings, tables, Box::new(Vec::new()), control_cpus, assignment, workers)?;
        subjects.extend(crew.into_iter().map(|instance| Subject::new(instance, stage)));
    }

    let transports = thread::scope(|scope| {
        let (mut seats, generator) = (seats.into_iter(), &mut generator);
        let mut threads =
            Vec::from_iter(seats.next().map(|seat| scope.spawn(|| seat.drive(&stage.generator, generator))));
        for ((seat, worker), subject) in seats.zip(stage.gateways.iter().flatten()).zip(&mut subjects) {
            threads.push(scope.spawn(|| seat.drive(worker, subject)));
        }
        recorder.follow(stage, threads)
    })?;

    let mut report = recorder.report()?;
    report.capture = finish()?;
    let dropped = transports.iter().flatten().filter(|(name, _)| *name == FRAMES_DROPPED);
    report.frames_dropped = dropped.map(|&(_, value)| value).sum();
    for (worker, Subject { instance: Instance { gateway, .. }, .. }) in report.workers.iter_mut().zip(&subjects) {
        let traffic = &gateway.tally().traffic;
        worker.requests = traffic.get(Traffic::DiameterRequest) + traffic.get(Traffic::MapRequest);
        for (group, name, value) in gateway.counters() {
            if value > 0 && matches!(group, "failure" | "discard") {
                *report.failures.entry(format!("{group}.{name}")).or_default() += value;
            }
        }
    }
    Ok(report)
}
