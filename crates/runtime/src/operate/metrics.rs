//! The text format of Prometheus. Every label's value comes from the program or the configuration, none from a peer.

use std::fmt::Display;
use std::ops::Add;

use diameter::peer::PeerState;
use engine::observe::{LATENCY_BOUNDS, Results};
use ss7::m3ua::LinkState;
use transport::{Path, PathState};

use super::Operator;
use super::snapshot::Snapshot;

/// The networks that have series of their own. The rest are added up under an empty name, which none can have.
const MAX_NETWORKS: usize = 2000;

type Labels<'a> = [(&'a str, &'a str)];

#[derive(Default)]
struct Page {
    text: String,
    family: &'static str,
}

impl Page {
    fn family(&mut self, name: &'static str, kind: &str, help: &str) -> &mut Self {
        self.family = name;
        self.text += &format!("# HELP iwf_{name} {help}\n# TYPE iwf_{name} {kind}\n");
        self
    }

    fn sample(&mut self, labels: &Labels<'_>, value: impl Display) {
        self.part("", labels, value);
    }

    fn part(&mut self, suffix: &str, labels: &Labels<'_>, value: impl Display) {
        let escaped = |value: &str| value.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
        let labels: Vec<_> = labels.iter().map(|(name, value)| format!("{name}=\"{}\"", escaped(value))).collect();
        let labels = if labels.is_empty() { String::new() } else { format!("{{{}}}", labels.join(",")) };
        self.text += &format!("iwf_{}{suffix}{labels} {value}\n", self.family);
    }

    fn results(&mut self, of: (&str, &str), results: Results) {
        self.sample(&[of, ("result", "success")], results.succeeded);
        self.sample(&[of, ("result", "failure")], results.failed);
    }

    fn messages(&mut self, of: (&str, &str), received: u64, sent: u64) {
        self.sample(&[of, ("direction", "received")], received);
        self.sample(&[of, ("direction", "sent")], sent);
    }

    fn paths(&mut self, of: (&str, &str), paths: &[Path]) {
        for state in PathState::ALL {
            self.sample(&[of, ("state", state.name())], paths.iter().filter(|path| path.state == state).count());
        }
    }

    fn procedures(&mut self, all: &Snapshot) {
        self.family("transactions_total", "counter", "Transactions that have ended, by success or cause of failure.");
        for (&(from, procedure), outcomes) in &all.procedures {
            for (result, count) in [(&"success", &outcomes.succeeded)].into_iter().chain(&outcomes.failed) {
                self.sample(&[("from", from), ("procedure", procedure), ("result", result)], count);
            }
        }
        self.family(
            "transaction_duration_seconds",
            "histogram",
            "From a request to its answer, with the far end's time.",
        );
        for (&(from, procedure), outcomes) in &all.procedures {
            let (labels, mut count) = ([("from", from), ("procedure", procedure)], 0);
            let bounds = LATENCY_BOUNDS.iter().map(|&micros| (f64::from(micros) / 1e6).to_string());
            for (bound, more) in bounds.chain(["+Inf".into()]).zip(outcomes.latencies) {
                count += more;
                self.part("_bucket", &[labels[0], labels[1], ("le", &bound)], count);
            }
            self.part("_sum", &labels, outcomes.total_latency.as_secs_f64());
            self.part("_count", &labels, count);
        }
    }

    fn networks(&mut self, all: &Snapshot) {
        self.family(
            "network_transactions_total",
            "counter",
            "Transactions that have ended, by network on the SS7 side.",
        );
        let mut networks = all.tables.networks.all().iter().zip(all.networks.iter().copied());
        for (network, results) in networks.by_ref().take(MAX_NETWORKS) {
            self.results(("network", &network.name), results);
        }
        if let Some(rest) = networks.map(|(_, results)| results).reduce(Add::add) {
            self.results(("network", ""), rest);
        }
    }

    fn neighbours(&mut self, Snapshot { peers, links, .. }: &Snapshot) {
        self.family("peer_up", "gauge", "Whether a Diameter peer is open and answers its watchdog.");
        peers.iter().for_each(|it| self.sample(&[("peer", &it.host)], u8::from(it.state == PeerState::Okay)));
        self.family("peer_transactions_total", "counter", "Transactions that have ended, by Diameter peer.");
        peers.iter().for_each(|it| self.results(("peer", &it.host), it.results));
        self.family("peer_messages_total", "counter", "Diameter application messages.");
        peers.iter().for_each(|it| self.messages(("peer", &it.host), it.traffic.received, it.traffic.sent));
        self.family("peer_paths", "gauge", "The SCTP paths to a Diameter peer.");
        peers.iter().for_each(|it| self.paths(("peer", &it.host), &it.paths));
        self.family("link_paths", "gauge", "The SCTP paths of an M3UA link.");
        links.iter().for_each(|it| self.paths(("link", &it.name), &it.paths));
        self.family("link_up", "gauge", "Whether an M3UA link is active.");
        links.iter().for_each(|it| self.sample(&[("link", &it.name)], u8::from(it.state == LinkState::Active)));
        self.family("link_blocked", "gauge", "Whether the operator has blocked an M3UA link.");
        links.iter().for_each(|it| self.sample(&[("link", &it.name)], u8::from(it.blocked)));
        self.family("link_messages_total", "counter", "M3UA DATA messages.");
        links.iter().for_each(|it| self.messages(("link", &it.name), it.received, it.sent));
    }
}

impl Operator {
    pub(super) fn metrics(&self, all: &Snapshot) -> String {
        let mut page = Page::default();
        page.family("build_info", "gauge", "The version and the driver.")
            .sample(&[("version", env!("CARGO_PKG_VERSION")), ("driver", self.driver)], 1);
        page.family("draining", "gauge", "Whether the gateway is on its way out.")
            .sample(&[], u8::from(self.is_draining()));
        if let Some(etcd) = &self.etcd {
            page.family("etcd_up", "gauge", "Whether etcd can be used, so that a new node gets a number.")
                .sample(&[], u8::from(etcd.is_up()));
        }
        page.family("reloads_total", "counter", "Reloads of the configuration.");
        page.sample(&[("result", "success")], all.reloads);
        page.sample(&[("result", "failure")], self.reloads.refused());
        page.procedures(all);
        page.networks(all);
        page.neighbours(all);
        page.family("events_total", "counter", "Named events of each layer, with the reasons for drops.");
        for (&(group, name), value) in &all.counters {
            page.sample(&[("group", group), ("name", name)], value);
        }
        page.family("open_dialogues", "gauge", "The dialogues that a worker has open.");
        for (worker, open) in all.dialogues.iter().enumerate() {
            page.sample(&[("worker", &worker.to_string())], open);
        }
        page.family("worker_busy_seconds_total", "counter", "The time that a worker has spent in turns that did work.");
        for (at, worker) in self.crew.workers().enumerate() {
            page.sample(&[("worker", &at.to_string())], worker.busy().as_secs_f64());
        }
        page.text
    }
}
