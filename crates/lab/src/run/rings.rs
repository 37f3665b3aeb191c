//! The lab on DPDK: a cable of rings between each two hosts, and the project's own stack on it.
//!
//! A cable has a queue for each worker. The nodes send on the first, so the workers hand frames to their owners as on a
//! port without flow rules.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use engine::Assignment;
use net::{Direction, Interface, IpNet, Port, Steered, Tap};
use runtime::driver::dpdk::{self, BackOff, Queue};
use runtime::driver::{self, Worker};
use transport::Application;

use super::capture::Capture;
use super::own::{self, FRAMES_DROPPED, Layout};
use super::plug::Plug;
use super::stage::Stage;
use super::{Error, OwnGateway};
use crate::{Joint, Plan, Topology, Wiring};

/// Threads that share a CPU give it up as soon as they are idle.
const SHARING: BackOff = BackOff { after: Duration::from_micros(5), sleep: Duration::from_micros(50) };

/// The hosts at the ends of each cable: the nodes are 0, and the gateways 1 and 2.
const CABLES: [[usize; 2]; 3] = [[0, 1], [0, 2], [1, 2]];
/// The homes' own address on the nodes' host, so that a worker other than the serving node's can hold their connection.
const HOMES: usize = 100;

fn address(cable: usize, host: usize) -> IpAddr {
    [10, 0, cable as u8, host as u8 + 1].into()
}

#[derive(Debug)]
pub struct Seat {
    settings: dpdk::Settings,
    ports: Vec<Steered<Plug<Queue>>>,
    capture: Option<Arc<Capture>>,
    /// With the loss of its cables.
    #[cfg(feature = "capsule")]
    on_capsule: Option<f64>,
}

fn wiring(plan: &Plan, gateways: usize) -> Wiring {
    let on =
        |cable, from, to| Wiring::sctp(plan.scenario, address(cable, from), address(cable, to), address(cable, to));
    Wiring {
        serving: on(0, 0, 1).serving,
        home: on(gateways - 1, HOMES, gateways).home,
        between: Joint { caller: address(2, 2), ..on(2, 2, 1).between },
    }
}

fn network(loss: f64) -> net::Settings {
    let mut network = net::Settings::default();
    if loss > 0.0 {
        // Rings have no delay, so what is lost can be sent again far sooner than across a network.
        let (sctp, neighbours) = (&mut network.sctp, &mut network.neighbours);
        (sctp.rto_initial, sctp.rto_min) = (Duration::from_millis(100), Duration::from_millis(30));
        sctp.sack_delay = Duration::from_millis(5);
        (neighbours.retransmit, neighbours.attempts) = (Duration::from_millis(100), 20);
    }
    network
}

pub fn lay_out(plan: &Plan, own: &OwnGateway, stage: &Stage) -> Result<Layout, Error> {
    let capture = own.capture.as_deref().map(Capture::create).transpose()?.map(Arc::new);
    let topology = Topology::new(plan, &wiring(plan, stage.gateways.len()));
    let assignments: Vec<_> =
        topology.gateways.iter().map(|gateway| Assignment::by_address(&gateway.settings, own.workers)).collect();

    let usual = dpdk::Settings::without_hardware(network(own.loss));
    let seat = |worker: &Worker| Seat {
        settings: dpdk::Settings { back_off: stage.shares_cpu(worker).then_some(SHARING), ..usual.clone() },
        ports: Vec::new(),
        capture: capture.clone(),
        #[cfg(feature = "capsule")]
        on_capsule: (own.driver == super::Driver::Capsule).then_some(own.loss),
    };
    let mut hosts = vec![vec![seat(&stage.generator)]];
    // The nodes stay as they are, so that only the gateway differs between two runs.
    #[cfg(feature = "capsule")]
    hosts[0][0].on_capsule.take();
    hosts.extend(stage.gateways.iter().map(|workers| workers.iter().map(seat).collect()));

    for (cable, ends) in CABLES.into_iter().enumerate().filter(|(_, [_, far])| *far <= stage.gateways.len()) {
        for (host, queues) in ends.into_iter().zip(dpdk::ring_pairs(&usual, own.workers as u16)?) {
            let (shares, owners, names) = match host.checked_sub(1) {
                None => (vec![queues], net::Owners::default(), vec![host, HOMES]),
                Some(gateway) => {
                    let shares = queues.into_iter().map(|queue| vec![queue]).collect();
                    (shares, runtime::run::owners(&assignments[gateway]), vec![host])
                }
            };
            let plugs = shares.into_iter().map(|queues| Plug::new(queues, own.loss)).collect();
            for (Seat { settings, ports, .. }, port) in
                hosts[host].iter_mut().zip(Steered::between(plugs, &owners.into()))
            {
                let addresses = names.iter().map(|&name| IpNet::new_assert(address(cable, name), 24));
                settings.network.interfaces.push(Interface::new(ports.len(), addresses));
                ports.push(port);
            }
        }
    }
    let seats = hosts.into_iter().flatten().map(|seat| own::Seat::Dpdk(seat.into())).collect();
    let finish = Box::new(move || capture.map(|capture| capture.finish()).transpose());
    Ok(Layout { topology, assignments, seats, finish })
}

impl Seat {
    pub fn drive(
        mut self,
        worker: &Worker,
        application: &mut (impl Application + Send),
    ) -> Result<driver::Counts, driver::Error> {
        let ports = std::mem::take(&mut self.ports);
        #[cfg(feature = "capsule")]
        if let Some(loss) = self.on_capsule {
            let ends = ports.into_iter().map(|steered| steered.port.queues).collect();
            let (core, queues) = driver::capsule::on_rings(ends, worker.cpu().as_slice())?.remove(0);
            let alone = |queue| Steered::between(vec![Plug::new(vec![queue], loss)], &Arc::default());
            return core.run(|| self.drive_on(queues.into_iter().flat_map(alone).collect(), worker, application));
        }
        self.drive_on(ports, worker, application)
    }

    fn drive_on(
        self,
        ports: Vec<Steered<Plug<impl Port>>>,
        worker: &Worker,
        application: &mut impl Application,
    ) -> Result<driver::Counts, driver::Error> {
        let capture = self.capture.as_deref();
        let watch = move |direction, frame: &[u8]| {
            if let (Some(capture), Direction::Sent) = (capture, direction) {
                capture.add(frame);
            }
        };
        let mut ports: Vec<_> = ports.into_iter().map(|port| Tap::new(port, watch)).collect();
        let mut counts = dpdk::run(&self.settings, worker, &mut ports, application)?;
        counts.extend(ports.iter().map(|tap| (FRAMES_DROPPED, tap.port.port.dropped)));
        Ok(counts)
    }
}
