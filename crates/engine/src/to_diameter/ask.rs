//! The Diameter request that serves an invoke: screening, routing, failover, and its answer.

use diameter::peer::overload::SUPPORTED_FEATURES;
use diameter::peer::{Destination, Hop, PeerId, Received};
use diameter::s6a::Aia;
use diameter::{AuthSessionState, CommandFlags, Envelope, Header, HopByHopId, Identity, Writer, avp};
use ss7::sccp::Ssn;

use super::{Forward, Invoked, Responder, Service, State};
use crate::counters::{Discard, Traffic};
use crate::dialogue::{Dialogue, Heard, Leg, Open, Phase, Records, Role};
use crate::failure::{Cause, Detail, Failure};
use crate::naming::Names;
use crate::observe::{Direction, Side};
use crate::procedures::{Catalogue, kept_envelope};
use crate::table::DialogueId;
use crate::turn::{Dialogues, Stimulus, Turn};

/// The peers that a request may be waiting on. The loss of any other takes no search of the table, so one that keeps
/// reconnecting costs nothing.
#[derive(Debug)]
pub struct Asked(Box<[bool]>);

impl Asked {
    #[inline]
    fn note(&mut self, peer: PeerId) {
        self.0[peer.index()] = true;
    }

    fn take(&mut self, peer: PeerId) -> bool {
        std::mem::take(&mut self.0[peer.index()])
    }
}

impl Default for Asked {
    fn default() -> Self {
        Self(vec![false; 1 << u16::BITS].into())
    }
}

impl<'a> Turn<'a> {
    /// The first invoke of a queue, before any request for it.
    #[inline]
    pub(super) fn invoked<'i>(
        &self,
        leg: &Leg,
        role: &Responder,
        service: &Service,
        queue: &'i Records<Heard>,
    ) -> Invoked<'i>
    where
        'a: 'i,
    {
        Invoked {
            cx: self.cx,
            settings: self.settings,
            networks: &self.tables.networks,
            sender: role.sender,
            number: leg.number,
            version: leg.context.version,
            operation: service.operation,
            argument: queue.front().map(|(_, argument)| argument).unwrap_or_default(),
            request: &[],
            enquired: &[],
        }
    }

    /// Sends the request for the invoke in hand.
    pub(super) fn ask(&mut self, open: &mut Open<'_, Responder>, service: &Service) -> Result<(), Failure> {
        let invoked = self.invoked(open.leg, open.role, service, &open.papers.heard);
        let (leg, role, request) = (&mut *open.leg, &mut *open.role, &mut open.papers.request);
        self.with_parts(|turn, body| {
            let forward = (service.request)(&invoked, &mut role.recall, body)?;
            role.recall.subscriber = forward.subscriber.or(role.recall.subscriber);
            turn.send_request(leg, role, &forward, body, request)
        })
    }

    pub(super) fn send_request(
        &mut self,
        leg: &mut Leg,
        role: &mut Responder,
        forward: &Forward,
        body: &[u8],
        request: &mut Vec<u8>,
    ) -> Result<(), Failure> {
        let (node, networks) = (&mut *self.node, &self.tables.networks);
        leg.traced |= node.tracer.wants(forward.subscriber);
        let names = Names { settings: self.settings, tables: self.tables, assigned: &node.assigned };
        let sender = role.sender;
        let origin = forward.origin.unwrap_or(sender.number);
        if !networks.owns(sender.network, *origin) {
            return Err(Cause::ForeignOrigin.into());
        }
        let home = forward.subscriber.and_then(|imsi| networks.home_of(*imsi)).map(|route| route.network);
        let called = role.called.and_then(|number| names.identity_of(number));
        let (host, realm) = if leg.ssn == Ssn::HLR {
            let realm = &networks.get(home.ok_or(Cause::UnknownHome)?).realm;
            (called.filter(|hss| hss.realm.eq_ignore_ascii_case(realm)).map(|hss| &hss.host), realm)
        } else if forward.subscriber.is_some() && !home.is_some_and(|home| networks.owns(home, *sender.number)) {
            return Err(Cause::NotFromHome.into());
        } else {
            called.map(|node| (Some(&node.host), &node.realm)).ok_or(Cause::UnknownDestination)?
        };
        home.map(|home| node.admission.admit_for(self.now, home)).transpose()?;

        let (host, realm) = (host.map(|host| Identity::from(host.as_str())), Identity::from(realm.as_str()));
        let to = Destination { application: forward.header.application, host, realm, except: None };
        if node.overloaded_peers.abates(self.now, to, None) {
            return Err(Cause::Congested.into());
        }
        let hop = node.peers.route(self.io, to)?;
        let header = forward.header.with_ids(HopByHopId(leg.id.0), node.sessions.next());
        let origin = names.name_of(origin, sender.network);
        let origin = if role.catalogue == Catalogue::D && leg.ssn == Ssn::HLR { origin.of_vlr() } else { origin };
        request.clear();
        let mut message = Writer::new(request, header);
        message.avp_with(avp::SESSION_ID, |out| {
            origin.write_host(out);
            node.sessions.write(out);
        });
        message.avp(avp::AUTH_SESSION_STATE, AuthSessionState::NO_STATE_MAINTAINED);
        origin.write_origin(&mut message);
        if let Some(host) = host {
            message.avp(avp::DESTINATION_HOST, host);
        }
        message.avp(avp::DESTINATION_REALM, realm);
        if self.settings.diameter.peers[hop.peer.index()].overload_control {
            message.avp(avp::OC_SUPPORTED_FEATURES, SUPPORTED_FEATURES);
        }
        message.raw(body).finish();
        node.send_to_peer(self.io, hop, Some(request))?;
        node.asked.note(hop.peer);
        (role.state, role.peer) = (State::Asked(hop, header), Some(hop.peer));
        Ok(())
    }

    /// `again` says that the answer has waited for its origin to get a number.
    #[inline]
    pub fn receive_answer(&mut self, dialogues: &mut Dialogues, answer: &Received<'_>, again: bool) {
        let header = answer.message.header;
        self.node.tracer.note(
            Direction::Received,
            || Some(Side::Diameter(answer.from.peer)).filter(|_| !again),
            answer.bytes,
        );
        let waiting = dialogues.find(DialogueId(header.hop_by_hop.0)).filter(|&slot| {
            let role = dialogues.get_mut(slot).map(|dialogue| &dialogue.role);
            matches!(role, Some(Role::Responder(role)) if role.is_answered_by(answer.from, header))
        });
        match waiting {
            Some(slot) => self.drive(dialogues, slot, Stimulus::Answer(answer, again)),
            None => self.discard(Discard::UnknownAnswer, &self.peer(answer.from).host),
        }
    }

    /// Writes the script that an answer comes to, unless another request has to follow or the HSS needs a number first.
    pub(super) fn take_answer(
        &mut self,
        open: &mut Open<'_, Responder>,
        service: &Service,
        answer: &Received<'_>,
        again: bool,
    ) -> Result<(), Failure> {
        let envelope = answer.message.envelope(&self.cx.arena);
        self.check_answer(service, answer, &envelope, &kept_envelope(self.cx, &open.papers.request))?;
        if std::mem::take(&mut open.role.enquiring) {
            open.papers.enquired.extend_from_slice(answer.bytes);
            return self.ask(open, service);
        }
        if open.role.recall.has_sequel {
            return self.ask(open, service);
        }
        let number = envelope.origin_host.and_then(|host| self.names().number_of(host));
        if number.is_none() && service.names_hss && !again && self.ask_for_number(answer, &envelope).is_ok() {
            return Ok(());
        }
        let number = number.filter(|_| !self.is_of_another_realm(answer, &envelope));
        if let (Some(number), None, Phase::InitiationReceived(_)) = (number, open.role.called, open.leg.phase) {
            (open.leg.number, open.leg.is_title) = (number, false);
        }
        let number = number.unwrap_or(self.settings.global_title);
        let papers = &mut *open.papers;
        let invoked = Invoked {
            number,
            request: &papers.request,
            enquired: &papers.enquired,
            ..self.invoked(open.leg, open.role, service, &papers.heard)
        };
        (service.respond)(&invoked, &answer.message, &mut papers.script)?;
        open.role.state =
            if self.split_if_needed(open.leg, &mut papers.script)? { State::Splitting } else { State::Replying };
        Ok(())
    }

    /// Whether a relayed answer has the name of a host that is known in another realm. One HSS may serve several, so
    /// the answer stands, but it does not speak for that host.
    #[inline]
    fn is_of_another_realm(&self, answer: &Received<'_>, envelope: &Envelope<'_>) -> bool {
        let (host, realm) = (envelope.origin_host.unwrap_or_default(), envelope.origin_realm.unwrap_or_default());
        self.peer(answer.from).relay
            && self.names().number_of(host).is_some_and(|number| self.is_impostor(answer, number, realm))
    }

    /// Passes only a success from the network that was asked.
    fn check_answer(
        &mut self,
        service: &Service,
        answer: &Received<'_>,
        envelope: &Envelope<'_>,
        request: &Envelope<'_>,
    ) -> Result<(), Failure> {
        let outcome = envelope.outcome.ok_or(Cause::BadAnswer)?;
        let (host, realm) = (envelope.origin_host.unwrap_or_default(), envelope.origin_realm.unwrap_or_default());
        let from_destination =
            Some(realm) == request.destination_realm && self.node.peers.speaks_for(answer.from.peer, host, realm);
        let other_session = envelope.session_id.is_some_and(|id| Some(id) != request.session_id);
        // An agent on the way answers under its own name, but only with a protocol error.
        if other_session || !from_destination && !outcome.is_protocol_error() {
            return Err(Cause::ForeignAnswer.into());
        }
        if from_destination && self.peer(answer.from).overload_control && !self.is_of_another_realm(answer, envelope) {
            self.node.overloaded_peers.take(self.now, answer.message.header.application, envelope);
        }
        if outcome.is_success() || service.as_good_as_success == Some(outcome) {
            return Ok(());
        }
        // AIA and ULA have the same Error-Diagnostic, and no other answer has any.
        let diagnostic = answer.message.body::<Aia<'_>>(&self.cx.arena).ok().and_then(|body| body.error_diagnostic);
        Err(Failure { cause: Cause::DiameterError, detail: Detail::Outcome(outcome, diagnostic) })
    }

    /// Fails the requests that wait on a hop over to another peer (RFC 6733 5.5.4).
    #[cold]
    pub fn peer_lost(&mut self, dialogues: &mut Dialogues, hop: Hop) {
        if !self.node.asked.take(hop.peer) {
            return;
        }
        let mut slots = Vec::new();
        for (slot, Dialogue { role, .. }) in dialogues.iter() {
            match role {
                &Role::Responder(Responder { state: State::Asked(asked, _), .. }) if asked == hop => slots.push(slot),
                Role::Responder(Responder { state: State::Asked(asked, _), .. }) => self.node.asked.note(asked.peer),
                _ => {}
            }
        }
        slots.into_iter().for_each(|slot| self.drive(dialogues, slot, Stimulus::PeerLost));
    }

    pub(super) fn fail_over(
        &mut self,
        open: &mut Open<'_, Responder>,
        from: PeerId,
        header: Header,
    ) -> Result<(), Failure> {
        let request = &mut open.papers.request;
        let Envelope { destination_host: host, destination_realm: realm, .. } = kept_envelope(self.cx, request);
        let to =
            Destination { application: header.application, host, realm: realm.unwrap_or_default(), except: Some(from) };
        let hop = self.node.peers.route(self.io, to)?;
        Header { flags: header.flags | CommandFlags::RETRANSMITTED, ..header }.overwrite(request);
        self.node.send_to_peer(self.io, hop, Some(request))?;
        self.node.asked.note(hop.peer);
        self.node.tally.traffic.count(Traffic::FailedOver);
        (open.role.state, open.role.peer) = (State::Asked(hop, header), Some(hop.peer));
        Ok(())
    }
}
