//! A gateway and the lab's nodes, each on the project's own stack and the same every time.

use std::net::{IpAddr, Ipv4Addr};
use std::sync::Arc;

use diameter::peer::PeerSettings;
use engine::{Assignment, Controller, Gateway, Start};
use lab::{GatewaySettings, NodeSettings, Nodes, Plan, Topology, Wiring};
use net::cable::{Cable, End};
use net::{IpNet, Port, Stack, Steered};
use transport::{Application, Polled};
use wire::Instant;

use crate::Result;

const GATEWAY: IpAddr = IpAddr::V4(Ipv4Addr::new(10, 0, 0, 100));
/// That of a port with the usual MTU.
const MAX_FRAME: usize = 1518;

fn nodes_address(worker: usize) -> IpAddr {
    Ipv4Addr::new(10, 0, 0, worker as u8 + 1).into()
}

/// The nodes' end of a cable, and the gateway's. Every stack takes its Ethernet address from one of them, so a frame is
/// right on any port.
pub fn cable() -> [End; 2] {
    Cable::new(0).1.map(|mut end| {
        end.hardware.max_frame = MAX_FRAME;
        end
    })
}

/// Wraps the workers' queues as the DPDK driver does. Each worker owns the address of its nodes.
pub fn steered<P: Port>(queues: Vec<P>) -> Vec<[Steered<P>; 1]> {
    let by_address = (0..queues.len()).map(|worker| (nodes_address(worker), worker)).collect();
    let owners = Arc::new(net::Owners { by_address, otherwise: None });
    Steered::between(queues, &owners).into_iter().map(|queue| [queue]).collect()
}

/// Fails unless the nodes have found every transaction right, and none refused or lost.
pub fn check(score: &lab::Score) -> Result<()> {
    match score.faults.first() {
        Some(fault) => Err(format!("the gateway got a transaction wrong: {fault}").into()),
        None if score.total.refused > 0 => Err(format!("the gateway refused some: {:?}", score.total).into()),
        None => Ok(()),
    }
}

/// An application on its stack.
#[derive(Debug)]
pub struct Host<A> {
    pub stack: Stack,
    pub application: A,
}

impl<A: Application> Host<A> {
    #[inline]
    pub fn turn(&mut self, port: &mut [impl Port; 1], now: Instant) -> Polled {
        self.stack.turn(port, now, &mut self.application)
    }

    /// Takes turns until one has nothing to do, and says when the next is due.
    #[inline]
    pub fn settle(&mut self, port: &mut [impl Port; 1], now: Instant) -> Instant {
        loop {
            let polled = self.turn(port, now);
            if !polled.worked {
                return polled.deadline;
            }
        }
    }
}

#[derive(Debug)]
pub struct Site {
    pub gateway: GatewaySettings,
    pub sctp: sctp::Config,
    plan: Plan,
    /// Of each worker's nodes.
    topologies: Vec<Topology>,
}

impl Site {
    /// One worker, with the MME as its peer.
    pub fn direct(plan: Plan) -> Self {
        let topology = Self::topology(&plan, 0);
        Self { gateway: topology.gateways[0].clone(), sctp: sctp::Config::default(), plan, topologies: vec![topology] }
    }

    /// Each worker has nodes of its own: a relay with MMEs behind it, and a link to the HLRs.
    pub fn relayed(plan: Plan, workers: usize) -> Self {
        let (mut site, mut peers, mut links) = (Self::direct(plan), Vec::new(), Vec::new());
        site.topologies = (0..workers).map(|worker| Self::topology(&site.plan, worker)).collect();
        for (worker, topology) in site.topologies.iter_mut().enumerate() {
            let (host, mut settings) = (format!("dra{worker}.example.org"), topology.gateways.remove(0).settings);
            if let NodeSettings::Diameter(serving) = &mut topology.serving {
                serving.host.clone_from(&host);
            }
            peers.push(PeerSettings { host, relay: true, ..settings.diameter.peers.remove(0) });
            links.push(ss7::m3ua::LinkSettings { name: format!("link{worker}"), ..settings.m3ua.links.remove(0) });
        }
        (site.gateway.settings.diameter.peers, site.gateway.settings.m3ua.links) = (peers, links);
        site
    }

    fn topology(plan: &Plan, worker: usize) -> Topology {
        Topology::new(plan, &Wiring::sctp(plan.scenario, nodes_address(worker), GATEWAY, GATEWAY))
    }

    /// Starts a fresh gateway's workers.
    pub fn start_gateway(&self) -> Result<(Vec<Host<Gateway>>, [Controller; 2])> {
        let GatewaySettings { settings, tables } = self.gateway.clone();
        let assignment = Assignment::by_address(&settings, self.topologies.len());
        let (workers, controllers) = Gateway::crew(settings, tables, Start::fixed(1), assignment, Arc::new(|_| ()))?;
        let hosts = workers.into_iter().map(|worker| self.start(GATEWAY, worker));
        Ok((hosts.collect::<Result<_>>()?, controllers))
    }

    /// Starts the nodes of a worker, inside what `wrap` makes of them.
    pub fn start_nodes<A: Application>(&self, worker: usize, wrap: impl FnOnce(Nodes) -> A) -> Result<Host<A>> {
        self.start(nodes_address(worker), wrap(Nodes::new(&self.plan, &self.topologies[worker])?))
    }

    fn start<A: Application>(&self, address: IpAddr, mut application: A) -> Result<Host<A>> {
        let settings =
            net::Settings { sctp: self.sctp.clone(), ..net::Settings::with_address(IpNet::new(address, 24)?) };
        let side = usize::from(address == GATEWAY);
        let mut stack = Stack::new(&settings, &cable()[side..=side], [side as u8; 32])?;
        application.start(&mut stack, Instant::ZERO)?;
        Ok(Host { stack, application })
    }
}
