//! The workers' numbers, added up.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use diameter::peer::{EndCause, PeerState, Traffic};
use engine::Gateway;
use engine::observe::{LATENCY_BOUNDS, Procedure, Results, Statistics};
use engine::routing::Tables;
use ss7::PointCode;
use ss7::m3ua::LinkState;
use transport::{Path, Transport};
use wire::Instant;

use super::Operator;
use super::errands::Unanswered;
use crate::driver::{Worker, grouped};

#[derive(Debug)]
pub struct Peer {
    pub host: String,
    /// The one that holds its connection.
    pub worker: usize,
    pub state: PeerState,
    pub lasted: Duration,
    pub address: Option<SocketAddr>,
    pub paths: Vec<Path>,
    pub product: String,
    pub failure: Option<EndCause>,
    pub traffic: Traffic,
    pub results: Results,
}

#[derive(Debug)]
pub struct Link {
    pub name: String,
    /// The one that holds its connection.
    pub worker: usize,
    pub point_code: PointCode,
    pub state: LinkState,
    pub blocked: bool,
    pub lasted: Duration,
    pub paths: Vec<Path>,
    pub received: u64,
    pub sent: u64,
}

/// How the transactions of one procedure have ended.
#[derive(Debug, Default)]
pub struct Outcomes {
    pub succeeded: u64,
    /// By cause.
    pub failed: BTreeMap<&'static str, u64>,
    pub latencies: [u64; LATENCY_BOUNDS.len() + 1],
    pub total_latency: Duration,
}

/// What one worker copies: of the peers and links, those that it holds, with their places. It does not know its number.
struct Report {
    host: String,
    reloads: u64,
    dialogues: usize,
    peers: Vec<(usize, Peer)>,
    links: Vec<(usize, Link)>,
    counters: Vec<(&'static str, &'static str, u64)>,
    statistics: Statistics,
    tables: Arc<Tables>,
}

impl Report {
    fn of(gateway: &Gateway, io: &dyn Transport, now: Instant) -> Self {
        let peers = gateway.peers().statuses().filter(|peer| !peer.settings.elsewhere).map(|peer| {
            (
                peer.id.index(),
                Peer {
                    host: peer.settings.host.clone(),
                    worker: 0,
                    state: peer.state,
                    lasted: now - peer.since,
                    address: peer.connection.map(|(_, _, address)| address),
                    paths: peer.connection.map_or_else(Vec::new, |(connection, ..)| io.paths(connection)),
                    product: peer.product_name.into(),
                    failure: peer.failure,
                    traffic: peer.traffic,
                    results: Results::default(),
                },
            )
        });
        let links = gateway.links().status().filter(|link| !link.settings.elsewhere).map(|link| {
            (
                link.id.index(),
                Link {
                    name: link.settings.name.clone(),
                    worker: 0,
                    point_code: link.settings.point_code,
                    state: link.state,
                    blocked: link.blocked,
                    lasted: now - link.since,
                    paths: link.connection.map_or_else(Vec::new, |connection| io.paths(connection)),
                    received: link.received,
                    sent: link.sent,
                },
            )
        });
        Self {
            host: gateway.settings().diameter.host.clone(),
            reloads: gateway.reloads(),
            dialogues: gateway.open_dialogues(),
            peers: peers.collect(),
            links: links.collect(),
            counters: gateway.counters().into_iter().chain(grouped(io.counts())).collect(),
            statistics: gateway.statistics().clone(),
            tables: gateway.tables().clone(),
        }
    }
}

#[derive(Debug, Default)]
pub struct Snapshot {
    pub host: String,
    pub reloads: u64,
    /// For each worker.
    pub dialogues: Vec<usize>,
    pub peers: Vec<Peer>,
    pub links: Vec<Link>,
    /// By group and name.
    pub counters: BTreeMap<(&'static str, &'static str), u64>,
    /// By the side that asked, and the name of its request.
    pub procedures: BTreeMap<(&'static str, &'static str), Outcomes>,
    /// In the order of the networks of `tables`.
    pub networks: Vec<Results>,
    pub tables: Arc<Tables>,
}

impl Operator {
    pub(super) fn snapshot(&self) -> Result<Snapshot, Unanswered> {
        let (mut all, mut results) = (Snapshot::default(), Vec::new());
        let (mut peers, mut links) = (BTreeMap::new(), BTreeMap::new());
        for (worker, report) in self.crew.ask(|gateway, io, now| Report::of(gateway, io, now))?.into_iter().enumerate()
        {
            peers.extend(report.peers.into_iter().map(|(place, peer)| (place, Peer { worker, ..peer })));
            links.extend(report.links.into_iter().map(|(place, link)| (place, Link { worker, ..link })));
            all.add_counters(report.counters);
            add_results(&mut results, &report.statistics.peers);
            add_results(&mut all.networks, &report.statistics.networks);
            all.add_procedures(&report.statistics);
            all.dialogues.push(report.dialogues);
            if report.reloads >= all.reloads {
                (all.host, all.reloads, all.tables) = (report.host, report.reloads, report.tables);
            }
        }
        all.add_counters(self.crew.workers().map(Worker::port_counts).flat_map(grouped));
        let peers = peers.into_iter().filter(|(_, peer)| self.reloads.has_peer(&peer.host));
        let with_results =
            |(place, peer)| Peer { results: results.get::<usize>(place).copied().unwrap_or_default(), ..peer };
        Ok(Snapshot { peers: peers.map(with_results).collect(), links: links.into_values().collect(), ..all })
    }
}

impl Snapshot {
    fn add_counters(&mut self, counters: impl IntoIterator<Item = (&'static str, &'static str, u64)>) {
        for (group, name, value) in counters {
            *self.counters.entry((group, name)).or_default() += value;
        }
    }

    fn add_procedures(&mut self, statistics: &Statistics) {
        for row in &statistics.procedures {
            let (side, name) = match row.procedure {
                Procedure::Diameter(command) => ("diameter", command.name()),
                Procedure::Map(operation) => ("map", operation.name()),
                Procedure::Other => ("any", None),
            };
            let outcomes = self.procedures.entry((side, name.unwrap_or("other"))).or_default();
            outcomes.succeeded += row.succeeded;
            for (cause, count) in row.failed.iter().filter(|&(_, count)| count > 0) {
                *outcomes.failed.entry(cause).or_default() += count;
            }
            outcomes.latencies.iter_mut().zip(row.latencies).for_each(|(sum, count)| *sum += count);
            outcomes.total_latency += Duration::from_micros(row.total_micros);
        }
    }
}

fn add_results(sums: &mut Vec<Results>, more: &[Results]) {
    sums.resize(sums.len().max(more.len()), Results::default());
    sums.iter_mut().zip(more).for_each(|(sum, &results)| *sum = *sum + results);
}
