//! Following subscribers for a client. Keys and vectors are blanked here, so they leave the gateway only on request.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use engine::observe::{Direction, Masked, Seen, Side, Trace};
use serde::{Deserialize, Serialize};
use socket2::Socket;
use ss7::Variant;
use wire::{Digits, Instant};

use super::answers::reply;
use super::{Operator, Refusal};

/// How long a message may wait to be passed on, while the client is watched for leaving.
const LULL: Duration = Duration::from_millis(20);

/// The answers to a [`Request::Trace`](super::Request::Trace).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Traced {
    /// Every worker has the trace on.
    Began,
    Message(TracedMessage),
    /// So many have come too fast.
    Missed(u64),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TracedMessage {
    /// Since 1970.
    pub time: Duration,
    pub sent: bool,
    /// The Diameter peer, or the far end's number.
    pub node: Option<String>,
    /// With these the octets are TCAP, and without them Diameter.
    pub parties: Option<Parties>,
    pub octets: Vec<u8>,
    /// Whether something that could not be read has been blanked.
    pub withheld: bool,
}

/// The SCCP addresses of a TCAP message.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parties {
    pub ansi: bool,
    pub called: Vec<u8>,
    pub calling: Vec<u8>,
}

/// What turns a worker's copy of a message into the client's.
struct Presenter {
    /// When the workers' clock was at zero, since 1970.
    epoch: Duration,
    keys: bool,
    /// By the index of the peer.
    hosts: Vec<String>,
}

impl Operator {
    pub(super) fn trace(&self, client: &Socket, prefix: &str, keys: bool) -> io::Result<()> {
        let refuse = |why: Refusal| reply::<Traced>(client, Err(why));
        let Ok(prefix) = prefix.parse::<Digits>() else {
            return refuse(format!("{prefix:?} is not the leading digits of an IMSI").into());
        };
        let Ok(_alone) = self.tracing.try_lock() else {
            return refuse("another trace is on, and there can be only one".into());
        };
        let set = |trace: Option<Arc<Trace>>| {
            self.crew.ask(move |gateway, _, now| {
                gateway.trace(trace);
                SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().saturating_sub(now - Instant::ZERO)
            })
        };
        let trace = Trace::new(prefix);
        let followed = set(Some(trace.clone())).map_err(Refusal::from).and_then(|epochs| {
            tracing::info!(%prefix, keys, "a trace began");
            // Each is late by as much of its turn as the worker had had.
            let epoch = epochs.into_iter().min().unwrap_or_default();
            self.follow(client, &trace, Presenter { epoch, keys, hosts: Vec::new() })
        });
        let ended = set(None);
        tracing::info!(missed = trace.missed(), "a trace ended");
        followed.and(ended.map_err(Refusal::from)).map(drop).or_else(refuse)
    }

    fn follow(&self, mut client: &Socket, trace: &Trace, mut presenter: Presenter) -> Result<(), Refusal> {
        let mut missed = 0;
        client.set_read_timeout(Some(LULL))?;
        reply(client, Ok(Traced::Began))?;
        loop {
            while let Some(seen) = trace.next() {
                // A reload may have added the peer.
                if matches!(seen.side, Side::Diameter(peer) if peer.index() >= presenter.hosts.len()) {
                    presenter.hosts =
                        self.crew.shared(|it| it.peers().statuses().map(|it| it.settings.host.clone()).collect())?;
                }
                reply(client, Ok(Traced::Message(presenter.present(seen))))?;
                if trace.missed() > missed {
                    let before = std::mem::replace(&mut missed, trace.missed());
                    reply(client, Ok(Traced::Missed(missed - before)))?;
                }
            }
            match client.read(&mut [0]).map_err(|error| error.kind()) {
                Err(io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => {}
                _ => return Ok(()),
            }
        }
    }
}

impl Presenter {
    fn present(&self, seen: Seen) -> TracedMessage {
        let (time, sent) = (self.epoch + (seen.at - Instant::ZERO), seen.direction == Direction::Sent);
        let (node, parties) = match seen.side {
            Side::Diameter(peer) => (self.hosts.get(peer.index()).cloned(), None),
            Side::Tcap { local, remote } => {
                let (local, remote) = (local.as_address(), remote.as_address());
                let [called, calling] =
                    if sent { [remote, local] } else { [local, remote] }.map(|it| it.octets().into());
                let parties = Parties { ansi: local.variant() == Variant::Ansi, called, calling };
                (remote.digits().map(|digits| digits.to_string()), Some(parties))
            }
        };
        let Masked { octets, withheld } =
            if self.keys { Masked { octets: seen.octets, withheld: false } } else { seen.masked() };
        TracedMessage { time, sent, node, parties, octets, withheld }
    }
}
