//! An MME, a BSF or an AAA server, or the HSSs of all home networks behind one relay.

use diameter::peer::{self, Destination, Inbound, PeerState, PeerStatus, Peers, Received};
use diameter::{
    AuthSessionState, EndToEndId, Envelope, Header, HopByHopId, Identity, Message, Outcome, Text, Writer, avp,
};
use transport::{Event, Owner, Transport};
use wire::{Arena, Digits, Instant};

use super::Turn;
use super::call::{Call, Ticket, Verdict};
use crate::plan::Side;
use crate::procedures::{Body, BodyForm, Case, Checked, same};
use crate::world::{Subscriber, visited};

#[derive(Debug)]
pub struct DiameterNode {
    side: Side,
    pub peers: Peers,
    run: Run,
    arena: Arena,
    out: Vec<u8>,
}

/// A host and its realm.
type Name = (Identity<'static>, Identity<'static>);

/// What the node on `side` calls itself.
fn own_name(side: Side, case: Case) -> Name {
    let subscriber = case.subscriber;
    match side {
        Side::Serving => (case.mix.serving_host().into(), visited::REALM.into()),
        Side::Home => (subscriber.home().hss_host.as_str().into(), subscriber.home().realm.as_str().into()),
    }
}

/// What the node on `side` knows the other one as.
fn far_name(side: Side, case: Case) -> Name {
    let subscriber = case.subscriber;
    match side {
        Side::Serving => (subscriber.home().derived_host.as_str().into(), subscriber.home().realm.as_str().into()),
        Side::Home if case.has_vlr() => (visited::DERIVED_VLR_HOST.into(), visited::REALM.into()),
        Side::Home => (visited::DERIVED_HOST.into(), visited::REALM.into()),
    }
}

/// What sets one run's Session-Ids and End-to-End Identifiers apart from another's, which a gateway may remember
/// (RFC 6733 3, 8.8).
#[derive(Debug)]
struct Run {
    session: String,
    end_to_end: u32,
}

impl Run {
    fn new(seed: u64) -> Self {
        Self { session: format!(";{};", (seed >> 32).max(1)), end_to_end: !seed as u32 }
    }

    fn session_id<'a>(&self, host: Identity<'_>, ticket: Ticket, arena: &'a Arena) -> Text<'a> {
        let id = arena.filled(host.0.len() + self.session.len() + 10, 0);
        let (name, rest) = id.split_at_mut(host.0.len());
        let (run, digits) = rest.split_at_mut(self.session.len());
        name.copy_from_slice(host.0);
        run.copy_from_slice(self.session.as_bytes());
        digits.iter_mut().rev().fold(ticket.0, |value, digit| {
            *digit = b'0' + (value % 10) as u8;
            value / 10
        });
        Text(id)
    }

    fn header(&self, Call { procedure, ticket, .. }: Call) -> Header {
        procedure.header.with_ids(HopByHopId(ticket.0), EndToEndId(self.end_to_end ^ ticket.0))
    }
}

/// Whom a request is about.
fn subject(request: &Message<'_>) -> Option<Subscriber> {
    let identity = [avp::USER_NAME.id, avp::USER_ID.id].into_iter().find_map(|id| request.find(id))?;
    Subscriber::with(Digits::from_ascii(identity.data).ok()?)
}

impl DiameterNode {
    pub fn new(side: Side, owner: Owner, settings: peer::Settings) -> Result<Self, peer::BadSettings> {
        let run = Run::new(settings.seed);
        let peers = Peers::new(peer::Settings { owner, ..settings })?;
        Ok(Self { side, peers, run, arena: Arena::new(), out: Vec::new() })
    }

    pub fn is_connected(&self) -> bool {
        self.peers.statuses().all(|peer| peer.state == PeerState::Okay)
    }

    /// A line for each peer.
    pub fn connections(&self) -> Vec<String> {
        let own = &self.peers.settings().host;
        let line = |peer: PeerStatus<'_>| {
            let (_, protocol, address) = peer.connection?;
            let (host, product) = (&peer.settings.host, peer.product_name);
            Some(format!("Diameter from {own} to {host} ({product}) at {address}, on {}", protocol.scheme()))
        };
        self.peers.statuses().filter_map(line).collect()
    }

    pub fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Instant {
        let deadline = self.peers.poll(io, now);
        // What was under way on a lost connection stays open, and ends as lost.
        while self.peers.next_lost().is_some() {}
        deadline
    }

    /// Sends a request, and says whether there was room for it.
    pub fn ask(&mut self, io: &mut dyn Transport, call: Call) -> bool {
        let (header, case) = (self.run.header(call), call.case);
        let ((host, realm), (far_host, far_realm)) = (own_name(self.side, case), far_name(self.side, case));
        let to = Destination { application: header.application, host: None, realm: far_realm, except: None };
        let Ok(hop) = self.peers.route(io, to) else { return false };
        self.arena.reset();
        let envelope = Envelope {
            session_id: Some(self.run.session_id(host, call.ticket, &self.arena)),
            origin_host: Some(host),
            origin_realm: Some(realm),
            destination_host: (self.side == Side::Home).then_some(far_host),
            destination_realm: Some(if header.application == diameter::ApplicationId::S13 { realm } else { far_realm }),
            ..Envelope::default()
        };
        write(&mut self.out, header, envelope, call.procedure.request, call.case, &self.arena);
        self.peers.send(io, hop, &self.out).is_ok()
    }

    pub fn handle(&mut self, turn: &mut Turn<'_>, event: Event<'_>) {
        self.arena.reset();
        match self.peers.receive(turn.io, turn.now, event) {
            Some(Inbound::Request(request)) => self.serve(turn, &request),
            Some(Inbound::Answer(Received { message, .. })) => {
                if let Some(call) = turn.ledger.awaiting(Ticket(message.header.hop_by_hop.0)) {
                    turn.ledger.close(call, self.judge(call, &message).unwrap_or_else(Verdict::Wrong), turn.now);
                }
            }
            Some(Inbound::Lost(_)) | None => {}
        }
    }

    fn judge(&self, call: Call, answer: &Message<'_>) -> Result<Verdict, String> {
        let envelope = answer.envelope(&self.arena);
        let outcome = envelope.outcome.ok_or("the answer has no result")?;
        let (host, _) = own_name(self.side, call.case);
        same("the header", answer.header, self.run.header(call).answer(outcome))?;
        same("Session-Id", envelope.session_id, Some(self.run.session_id(host, call.ticket, &self.arena)))?;
        envelope.origin_host.and(envelope.origin_realm).ok_or("the answer has no origin")?;
        Ok(match outcome {
            Outcome::SUCCESS => {
                (call.procedure.answer)(call.case, Body::to_check(call.case, answer, &self.arena)).into()
            }
            Outcome::TOO_BUSY => Verdict::Busy,
            _ => Verdict::Failed {
                cause: outcome.to_string(),
                detail: envelope.error_message.unwrap_or_default().to_string(),
            },
        })
    }

    fn serve(&mut self, turn: &mut Turn<'_>, Received { from, message, .. }: &Received<'_>) {
        let command = message.header.command;
        let known = subject(message).and_then(|subscriber| {
            Some((subscriber, turn.ledger.expected(self.side, subscriber).find(|it| it.header.command == command)?))
        });
        let Some((subscriber, procedure)) = known else {
            return turn.ledger.stray(format!("a request of {command} that no node has sent"));
        };
        if turn.silent {
            return turn.ledger.ignored(subscriber);
        }
        let (case, asked) = (turn.ledger.case(subscriber), message.envelope(&self.arena));
        let checked = same("the application", message.header.application, procedure.header.application)
            .and_then(|()| same("that it has a Session-Id", asked.session_id.is_some(), true))
            .and_then(|()| case.if_exact(|| self.check_names(case, &asked)))
            .and_then(|()| (procedure.request)(case, Body::to_check(case, message, &self.arena)));
        turn.ledger.requested(subscriber, procedure, checked, turn.now);

        let (host, realm) = own_name(self.side, case);
        let envelope = Envelope {
            session_id: asked.session_id,
            outcome: Some(Outcome::SUCCESS),
            origin_host: Some(host),
            origin_realm: Some(realm),
            ..Envelope::default()
        };
        write(&mut self.out, message.header.answer(Outcome::SUCCESS), envelope, procedure.answer, case, &self.arena);
        // An answer that cannot be sent shows as the gateway's timeout.
        self.peers.send(turn.io, *from, &self.out).ok();
    }

    fn check_names(&self, case: Case, request: &Envelope<'_>) -> Checked {
        let (host, realm) = own_name(self.side, case);
        same("the origin", request.origin_host.zip(request.origin_realm), Some(far_name(self.side, case)))?;
        same("Destination-Realm", request.destination_realm, Some(realm))?;
        // Only an HSS can be found by its realm.
        same("Destination-Host", request.destination_host.or((self.side == Side::Home).then_some(host)), Some(host))
    }
}

fn write(out: &mut Vec<u8>, header: Header, envelope: Envelope<'_>, body: BodyForm, case: Case, arena: &Arena) {
    out.clear();
    let mut message = Writer::new(out, header);
    message.envelope(&Envelope { auth_session_state: Some(AuthSessionState::NO_STATE_MAINTAINED), ..envelope });
    body(case, Body::to_write(message, arena)).expect("only a check can fail");
}
