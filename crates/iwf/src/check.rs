//! `iwf check`: what a configuration says, or what is wrong with it.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use diameter::peer::PeerSettings;
use engine::routing::{Network, Route, Tables};
use engine::{Gateway, Share, Start};
use runtime::config::{Config, Dataplane};
use runtime::store::Store;
use ss7::m3ua::{Connection, LinkSettings};

use crate::{Outcome, output};

/// The most peers, links or routes shown without `--all`.
const SHOWN: usize = 8;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The configuration, such as example/iwf.toml
    config: PathBuf,
    /// Show every peer, link, route and identity
    #[arg(long)]
    all: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Config { gateway, tables, dataplane, store, etcd, remarks, .. } = Config::load(&arguments.config)?;
    let assigned = store.as_deref().map(Store::peek).transpose()?.unwrap_or_default();
    let mut summary = Summary { text: String::new(), shown: if arguments.all { usize::MAX } else { SHOWN } };

    let (own, pools) = (&gateway.diameter, &gateway.number_pools);
    summary.line("node", format!("{} in {}", own.host, own.realm));
    let point_code = gateway.m3ua.point_code;
    summary.line(
        "",
        format!("point code {point_code}, global title {}, address {}", gateway.global_title, gateway.address),
    );
    if gateway.share != Share::WHOLE {
        let (first, last) = gateway.share.range().into_inner();
        summary.line("", format!("transaction ids {first:#010x} to {last:#010x}"));
    }
    summary.line("driver", driver(&dataplane));
    summary.list("listen", own.listen.iter());
    summary.list("peers", own.peers.iter().map(peer));
    summary.list("links", gateway.m3ua.links.iter().map(link));
    summary.tables(&tables);
    if let Some(store) = store {
        let numbers: u64 = pools.iter().map(|pool| pool.count()).sum();
        summary.line("pool", format!("{numbers} numbers; {} assigned in {}", assigned.len(), store.display()));
    }
    if let Some(etcd) = etcd {
        summary.line("", format!("shared under {} at {}", etcd.prefix, joined(etcd.endpoints)));
    }

    remarks.iter().for_each(|remark| summary.line("remark", remark));

    // Only the engine knows whether the store agrees with the tables.
    Gateway::new(gateway, Arc::new(tables), Start { store: Box::new(assigned), ..Start::fixed(0) })?;
    Ok(output::print(summary.text + "The configuration is sound.\n")?)
}

struct Summary {
    text: String,
    shown: usize,
}

impl Summary {
    fn line(&mut self, label: &str, text: impl Display) {
        self.text += &format!("{label:12}{text}\n");
    }

    fn list(&mut self, label: &str, items: impl ExactSizeIterator<Item = impl Display>) {
        let count = items.len();
        for (at, item) in items.take(self.shown).enumerate() {
            self.line(if at == 0 { label } else { "" }, item);
        }
        if count == 0 {
            self.line(label, "none");
        } else if count > self.shown {
            self.line("", format!("and {} more, which --all shows", count - self.shown));
        }
    }

    fn tables(&mut self, Tables { networks, identities }: &Tables) {
        self.list("networks", networks.routes().iter().map(|it| route(networks.get(it.network), it)));
        let mut identities: Vec<_> = identities.iter().collect();
        identities.sort_by(|one, other| one.host.cmp(&other.host));
        self.list("identities", identities.iter().map(|it| format!("{} in {} is {}", it.host, it.realm, it.number)));
    }
}

fn joined(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn driver(dataplane: &Dataplane) -> String {
    let core = dataplane.cores.iter().map(|core| format!("worker on CPU {core}"));
    let core = core.chain(dataplane.workers.map(|count| format!("a worker on each of the last {count} CPUs")));
    let Some(dpdk) = dataplane.driver.dpdk() else { return joined(["kernel".into()].into_iter().chain(core)) };
    let ports = dpdk.devices.iter().enumerate().map(|(port, device)| {
        let interfaces = dpdk.network.interfaces.iter().filter(|interface| interface.port == port);
        format!("port {} ({})", device.name, joined(interfaces.flat_map(|interface| &interface.addresses)))
    });
    joined([dataplane.driver.name().into()].into_iter().chain(core).chain(ports))
}

fn peer(peer: &PeerSettings) -> String {
    let facts = [
        peer.connect.as_ref().map(|remote| format!("at {remote}")),
        (!peer.addresses.is_empty()).then(|| format!("from {}", joined(&peer.addresses))),
        peer.relay.then(|| "a relay".into()),
        (!peer.realms.is_empty()).then(|| format!("for {}", joined(&peer.realms))),
        (peer.weight == 0).then(|| "gets only requests that name it".into()),
    ];
    format!("{} {}", peer.host, joined(facts.into_iter().flatten()))
}

fn link(link: &LinkSettings) -> String {
    let way = match &link.connection {
        Connection::Connect { remote, .. } => format!("at {remote}"),
        Connection::Listen { local, allowed, .. } => format!("from {} to {local}", joined(allowed)),
    };
    format!("{:?} {way}, point code {}", link.name, link.point_code)
}

fn route(network: &Network, route: &Route) -> String {
    let facts = [
        Some(format!("IMSIs {}*, numbers {}*", route.imsi_prefix, route.number_prefix)),
        Some(route.hlr_number.map_or_else(|| "HLR by E.214".into(), |number| format!("HLR {number}"))),
        Some(network.realm.clone()),
        network.point_code.map(|point_code| format!("point code {point_code}")),
        network.max_rate.map(|rate| format!("at most {rate} requests a second")),
        network.derive_eps_vectors.then(|| "derives EPS vectors".into()),
        network.derive_apn_configurations.then(|| "derives APN configurations".into()),
    ];
    format!("{:?} ({}): {}", network.name, route.plmn, joined(facts.into_iter().flatten()))
}
