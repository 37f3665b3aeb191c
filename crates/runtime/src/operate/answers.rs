//! The answers to the requests of the control socket.

use std::io;
use std::sync::atomic::Ordering;
use std::time::Duration;

use diameter::peer::PeerState;
use engine::observe::{LATENCY_BOUNDS, Waiting};
use serde::Serialize;
use serde_json::{Value, json};
use socket2::Socket;
use ss7::m3ua::LinkState;

use super::snapshot::Snapshot;
use super::{Operator, Refusal, Request, route, server};
use crate::driver::Worker;

/// The most dialogues in an answer. A worker serves nothing while it copies them.
const MAX_DIALOGUES: usize = 1000;
const MAX_IDENTITIES: usize = 100_000;

pub fn reply<T: Serialize>(client: &Socket, answer: Result<T, Refusal>) -> io::Result<()> {
    server::send(client, (serde_json::to_string(&answer.map_err(|why| why.to_string()))? + "\n").as_bytes())
}

impl Operator {
    pub(super) fn serve_control(&self, client: &Socket) -> io::Result<()> {
        let request = match serde_json::from_slice(&server::receive(client, |request| request.contains(&b'\n'))?) {
            Ok(request) => request,
            Err(why) => {
                return reply::<Value>(client, Err(format!("the gateway does not know this request: {why}").into()));
            }
        };
        let from_snapshot = |read: &dyn Fn(Snapshot) -> Value| Ok(read(self.snapshot()?));
        let answer = match request {
            Request::Status => from_snapshot(&|all| self.status(&all)),
            Request::Peers => from_snapshot(&peers),
            Request::Links => from_snapshot(&links),
            Request::Paths => from_snapshot(&paths),
            Request::Counters { all: zeros } => from_snapshot(&|all| counters(all, zeros)),
            Request::Totals => from_snapshot(&|all| self.totals(&all)),
            Request::Dialogues { limit } => self.dialogues(limit.min(MAX_DIALOGUES)),
            Request::Identities { limit } => self.identities(limit.min(MAX_IDENTITIES)),
            Request::RouteOfImsi(imsi) => route::of_imsi(&self.crew, &imsi),
            Request::RouteOfNumber(number) => route::of_number(&self.crew, &number),
            Request::Block { link, blocked } => self.block(link, blocked),
            Request::Reload => self.reloads.reload(&self.crew).map(|reloads| json!({ "reloads": reloads })),
            Request::Trace { prefix, keys } => return self.trace(client, &prefix, keys),
            Request::Drain => {
                // An idle gateway would be gone before it had answered.
                let replied = reply(client, Ok(json!({ "state": "draining" })));
                self.stop.store(true, Ordering::Relaxed);
                self.crew.workers().for_each(Worker::wake);
                return replied;
            }
        };
        reply(client, answer)
    }

    pub(super) fn is_draining(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn status(&self, all: &Snapshot) -> Value {
        json!({
            "host": all.host,
            "state": if self.is_draining() { "draining" } else { "serving" },
            "version": env!("CARGO_PKG_VERSION"),
            "pid": std::process::id(),
            "uptime_seconds": self.started.elapsed().as_secs(),
            "driver": self.driver,
            "workers": all.dialogues.len(),
            "peers": all.peers.len(),
            "peers_okay": all.peers.iter().filter(|peer| peer.state == PeerState::Okay).count(),
            "links": all.links.len(),
            "links_active": all.links.iter().filter(|link| link.state == LinkState::Active).count(),
            "open_dialogues": all.dialogues.iter().sum::<usize>(),
            "reloads": all.reloads,
            "metrics": self.metrics,
        })
    }

    fn totals(&self, all: &Snapshot) -> Value {
        let workers = self.crew.workers().zip(&all.dialogues).map(|(worker, dialogues)| {
            json!({ "cpu": worker.cpu(), "busy_seconds": worker.busy().as_secs_f64(), "open_dialogues": dialogues })
        });
        let procedures = all.procedures.iter().map(|((_, name), it)| {
            (name.to_string(), json!({ "succeeded": it.succeeded, "failed": it.failed, "latencies": it.latencies }))
        });
        json!({
            "status": self.status(all),
            "seconds": self.started.elapsed().as_secs_f64(),
            "latency_bounds_us": LATENCY_BOUNDS,
            "workers": workers.collect::<Value>(),
            "procedures": procedures.collect::<Value>(),
        })
    }

    fn dialogues(&self, limit: usize) -> Result<Value, Refusal> {
        let of_workers = self.crew.ask(move |gateway, _, now| {
            let some = gateway.dialogues(now).take(limit).map(|dialogue| {
                let peer = dialogue.peer.map(|peer| gateway.peers().status(peer).settings.host.clone());
                (dialogue, peer, dialogue.network.map(|network| gateway.tables().networks.get(network).name.clone()))
            });
            (gateway.open_dialogues(), some.collect::<Vec<_>>())
        })?;
        let open: usize = of_workers.iter().map(|(open, _)| open).sum();
        let mut some: Vec<_> = of_workers.into_iter().flat_map(|(_, some)| some).collect();
        some.sort_by_key(|(dialogue, ..)| std::cmp::Reverse(dialogue.age));
        let rows = some.into_iter().take(limit).map(|(dialogue, peer, network)| {
            json!({
                "id": format!("{:08x}", dialogue.id),
                "from": if dialogue.from_diameter { "diameter" } else { "map" },
                "context": dialogue.context.to_string(),
                "local": dialogue.number.to_string(),
                "remote": dialogue.remote.as_address().digits().map(|digits| digits.to_string()),
                "network": network,
                "peer": peer,
                "waits_for": if dialogue.waiting == Waiting::ForSs7 { "map" } else { "diameter" },
                "age_ms": dialogue.age.as_millis() as u64,
            })
        });
        Ok(json!({ "open": open, "dialogues": rows.collect::<Value>() }))
    }

    fn identities(&self, limit: usize) -> Result<Value, Refusal> {
        let (tables, assigned) = route::tables(&self.crew)?;
        let given = tables.identities.iter().map(|identity| (identity, "table"));
        let mut all: Vec<_> = given.chain(assigned.iter().map(|identity| (identity, "pool"))).collect();
        all.sort_by_key(|&(identity, _)| &identity.host);
        let rows = all.iter().take(limit).map(|(it, source)| {
            json!({ "host": it.host, "realm": it.realm, "number": it.number.to_string(), "source": source })
        });
        Ok(json!({ "known": all.len(), "identities": rows.collect::<Value>() }))
    }

    fn block(&self, name: String, blocked: bool) -> Result<Value, Refusal> {
        let wanted = name.clone();
        let found = self.crew.ask(move |gateway, io, now| {
            let link = gateway.links().status().find(|link| link.settings.name == wanted).map(|link| link.id);
            link.map(|link| gateway.block(io, now, link, blocked)).is_some()
        })?;
        if !found.contains(&true) {
            return Err(format!("there is no link {name:?}. `iwf ctl links` lists them").into());
        }
        tracing::info!(link = name, blocked, "the operator set a link");
        Ok(json!({ "link": name, "blocked": blocked }))
    }
}

fn peers(all: Snapshot) -> Value {
    let rows = all.peers.into_iter().map(|peer| {
        json!({
            "host": peer.host,
            "state": peer.state.name(),
            "seconds": peer.lasted.as_secs(),
            "worker": peer.worker,
            "address": peer.address,
            "product": peer.product,
            "received": peer.traffic.received,
            "sent": peer.traffic.sent,
            "succeeded": peer.results.succeeded,
            "failed": peer.results.failed,
            "last_end": peer.failure.map(|cause| cause.to_string()),
        })
    });
    rows.collect()
}

fn links(all: Snapshot) -> Value {
    let rows = all.links.into_iter().map(|link| {
        json!({
            "name": link.name,
            "state": link.state.name(),
            "blocked": link.blocked,
            "seconds": link.lasted.as_secs(),
            "worker": link.worker,
            "point_code": link.point_code.to_string(),
            "received": link.received,
            "sent": link.sent,
        })
    });
    rows.collect()
}

fn paths(all: Snapshot) -> Value {
    let millis = |time: Duration| time.as_micros() as f64 / 1e3;
    let of_peers = all.peers.iter().map(|peer| ("peer", &peer.host, &peer.paths));
    let of_links = all.links.iter().map(|link| ("link", &link.name, &link.paths));
    let rows = of_peers.chain(of_links).flat_map(|(kind, name, paths)| {
        paths.iter().map(move |path| {
            json!({
                "kind": kind,
                "name": name,
                "local": path.local,
                "remote": path.remote,
                "state": path.state.name(),
                "primary": path.primary,
                "in_use": path.in_use,
                "rtt_ms": path.rtt.map(millis),
                "rto_ms": millis(path.rto),
                "mtu": path.mtu,
                "cwnd": path.cwnd,
                "in_flight": path.in_flight,
            })
        })
    });
    rows.collect()
}

fn counters(all: Snapshot, zeros: bool) -> Value {
    let shown = all.counters.into_iter().filter(|&(_, value)| zeros || value > 0);
    shown.map(|((group, name), value)| json!({ "group": group, "name": name, "value": value })).collect()
}
