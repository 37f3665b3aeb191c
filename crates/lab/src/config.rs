//! The configuration of a lab that faces a gateway in another process. `docs/lab.md` has its keys.

use std::path::{Path, PathBuf};
use std::time::Duration;

use runtime::config::{Dataplane, Driver, Log, Mistakes, Section, parts};
use runtime::driver::tls;
use ss7::Variant;

use crate::{NodeSettings, Plan, Side};

/// One in which no mistake was found.
#[derive(Clone, Debug)]
pub struct Config {
    pub file: PathBuf,
    /// Its scenario, mix, checks and timeout are the file's.
    pub plan: Plan,
    pub log: Log,
    pub(crate) dataplane: Dataplane,
    pub(crate) tls: Option<tls::Settings>,
    nodes: Vec<(Side, NodeSettings)>,
}

impl Config {
    pub const MAX_NODES: usize = 256;
    /// The least of MAP's medium timer (TS 29.002 17.1.2).
    const USUAL_TIMEOUT: Duration = Duration::from_secs(15);

    pub fn load(path: &Path) -> Result<Self, Mistakes> {
        parts::load(path, |mut root| {
            let (plan, log, dataplane) = (read_plan(root.section("lab")), root.log(), root.dataplane());
            if matches!(dataplane.driver, Driver::Capsule(_)) {
                root.conflict("dataplane", "the lab's nodes do not run on capsule. Use the driver \"dpdk\"");
            } else if dataplane.cores.len() > 1 || dataplane.workers.is_some() || !dataplane.control_cores.is_empty() {
                root.conflict(
                    "dataplane",
                    "the lab has one thread. Give it one of cores, and no workers or control_cores",
                );
            }
            let mut config = Self { file: path.into(), plan, log, dataplane, tls: None, nodes: Vec::new() };
            root.sections("node").into_iter().for_each(|node| config.read_node(node));
            if !(1..=Self::MAX_NODES).contains(&config.nodes.len()) {
                root.conflict("node", format!("the lab needs from 1 to {} of [[node]]", Self::MAX_NODES));
            }
            config
        })
    }

    fn read_node(&mut self, mut node: Section<'_>) {
        if !node.has("side") {
            node.mistake("side", "[[node]] has no side. Add side = \"serving\" or side = \"home\"");
        }
        let (side, driver) = (node.parsed("side").unwrap_or(Side::Serving), &self.dataplane.driver);
        let settings = if node.has("m3ua") || node.has("point_code") {
            let links = node.m3ua(driver);
            if links.links.is_empty() {
                node.conflict("m3ua", "the node has no way to the gateway. Add a [[node.m3ua.link]]");
            } else if links.variant != Variant::Itu {
                node.conflict("m3ua", "the lab's SCCP is ITU's. Remove variant");
            }
            NodeSettings::Map(links)
        } else {
            let (peers, tls) = node.diameter(driver);
            if peers.peers.is_empty() {
                node.conflict("diameter", "the node has no way to the gateway. Add a [[node.diameter.peer]]");
            } else if tls.is_some() && self.tls.is_some() {
                node.conflict("diameter", "only one node can have TLS. Run another lab for this one");
            }
            self.tls = self.tls.take().or(tls);
            NodeSettings::Diameter(peers)
        };
        let (scenario, diameter) = (self.plan.scenario.number(), self.plan.scenario.speaks_diameter(side));
        if diameter != matches!(settings, NodeSettings::Diameter(_)) {
            let (protocol, table) = if diameter { ("Diameter", "diameter.peer") } else { ("MAP", "m3ua.link") };
            let cause = format!("in scenario {scenario} the {side} side speaks {protocol}. Give it a [[node.{table}]]");
            node.conflict("side", cause);
        }
        self.nodes.push((side, settings));
    }

    pub fn plays(&self, side: Side) -> bool {
        self.nodes.iter().any(|(own, _)| *own == side)
    }

    /// The nodes, as they are for a run of `plan`.
    pub(crate) fn nodes(&self, plan: &Plan) -> impl Iterator<Item = (Side, NodeSettings)> {
        let (applications, seed) = (plan.mix.interfaces().applications(), rand::random());
        self.nodes.iter().cloned().map(move |(side, mut node)| {
            if let NodeSettings::Diameter(settings) = &mut node {
                (settings.applications, settings.seed) = (applications.clone(), seed);
                // A gateway is the way to every realm.
                settings.peers.iter_mut().for_each(|peer| {
                    (peer.relay, peer.realms, peer.weight) = (true, Vec::new(), peer.weight.max(1));
                });
            }
            (side, node)
        })
    }
}

fn read_plan(mut section: Section<'_>) -> Plan {
    Plan {
        scenario: section.parsed("scenario").unwrap_or_default(),
        mix: section.parsed("mix").unwrap_or_default(),
        checks: section.parsed("checks").unwrap_or(crate::Checks::Essential),
        timeout: section.get("gateway_timeout").unwrap_or(Config::USUAL_TIMEOUT),
        ..Plan::default()
    }
}
