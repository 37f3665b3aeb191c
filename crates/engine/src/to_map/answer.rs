//! The one answer that each Diameter request gets.

use std::io::Write;

use diameter::peer::{Hop, Received};
use diameter::{AuthSessionState, DecodeError, Envelope, Header, Outcome, Text, Writer, avp, cx};
use ss7::sccp::Ssn;
use wire::{Inline, Number};

use super::{Initiator, Transcript};
use crate::counters::Traffic;
use crate::dialogue::{Heard, Leg, Open, Papers};
use crate::failure::{Cause, Detail, Failure};
use crate::naming::Names;
use crate::observe::{Ended, Procedure};
use crate::signalling::node_number;
use crate::turn::Turn;

/// The longest Session-Id that a slot holds: an MME's name of TS 23.003 19.4.2.4 has 54 characters, and the two numbers
/// after it up to 22. A longer one goes in the dialogue's papers.
const INLINE_SESSION_ID: usize = 78;

/// Where an answer goes, and what it has to repeat of the request.
#[derive(Debug)]
pub struct Requester {
    pub(super) hop: Hop,
    header: Header,
    session_id: Inline<INLINE_SESSION_ID>,
    takes_overload_reports: bool,
}

impl Requester {
    /// Keeps what the answer has to repeat, here or in `papers`.
    #[inline(always)]
    pub(super) fn keep(&mut self, request: &Received<'_>, envelope: &Envelope<'_>, papers: &mut Papers) {
        let session_id = envelope.session_id.unwrap_or_default().0;
        if !self.session_id.set(session_id) {
            papers.session_id.extend_from_slice(session_id);
        }
        write_repeated(request, envelope, &mut papers.repeated);
    }

    /// The Session-Id stands for the Origin-Host, which a slot does not hold.
    pub(super) fn is_repeated_by(&self, copy: Header, envelope: &Envelope<'_>, papers: Option<&Papers>) -> bool {
        let key = |header: Header| (header.application, header.command, header.end_to_end);
        let long = papers.filter(|_| self.session_id.is_empty());
        let session_id = long.map_or(&*self.session_id, |papers| &papers.session_id[..]);
        key(copy) == key(self.header) && envelope.session_id == Some(Text(session_id))
    }
}

/// Appends the AVPs of a request, other than Session-Id, that its answer has to repeat.
#[inline(always)]
pub(super) fn write_repeated(request: &Received<'_>, envelope: &Envelope<'_>, out: &mut Vec<u8>) {
    if cx::APPLICATIONS.contains(&request.message.header.application) {
        cx::write_repeated(&request.message, out);
    }
    envelope.proxy_infos.iter().for_each(|&info| avp::PROXY_INFO.write(info, out));
}

impl Turn<'_> {
    /// It has yet to [keep](Requester::keep) anything, which it does once it is in its place.
    #[inline(always)]
    pub(super) fn requester(&self, request: &Received<'_>, envelope: &Envelope<'_>) -> Requester {
        let takes_overload_reports =
            envelope.oc_supported_features.is_some() && self.peer(request.from).overload_control;
        Requester {
            hop: request.from,
            header: request.message.header,
            session_id: Inline::EMPTY,
            takes_overload_reports,
        }
    }

    /// Answers with success and the procedure's body. After an error nothing has been sent.
    #[inline]
    pub(super) fn succeed(&mut self, open: &mut Open<'_, Initiator>, fresh: &[(Heard, &[u8])]) -> Result<(), Failure> {
        let (leg, papers, procedure) = (&*open.leg, &*open.papers, open.role.procedure.get());
        let heard = match papers.heard.is_empty() {
            true => fresh,
            false => self.cx.arena.collect(papers.heard.iter().chain(fresh.iter().copied())),
        };
        let (heard, sequel) = open.role.sequel.divide(heard);
        let transcript = Transcript {
            sequel,
            missed: papers.progress.missed,
            ..Transcript::new(self.cx, leg, &papers.request, heard)
        };
        let speaker = Some((leg, procedure.answered_by(&transcript)));
        self.send_answer(&open.role.requester, papers, Outcome::SUCCESS, speaker, |answer| {
            procedure.answer(&transcript, answer)
        })?;
        self.record(&open.role.requester, Some(leg), None);
        open.role.answered = true;
        Ok(())
    }

    /// Answers with a failure. The verdict of the far end of `leg` goes under that node's name.
    #[cold]
    pub(super) fn refuse(
        &mut self,
        requester: &Requester,
        papers: &Papers,
        leg: Option<&Leg>,
        failure: &Failure,
        failed_avp: Option<&DecodeError<'_>>,
    ) {
        let peer = self.peer(requester.hop);
        self.node.tally.failed(self.now, failure, &peer.host);
        self.record(requester, leg, Some(failure.cause));
        let speaker = leg.filter(|_| failure.is_verdict()).map(|leg| (leg, None));
        let outcome = mapping::cx::outcome_in(requester.header.application, failure.outcome(&self.settings.overrides));
        let Ok(()) = self.send_answer(requester, papers, outcome, speaker, |answer| {
            if let Some(diagnostic) = failure.diagnostic() {
                answer.avp(avp::ERROR_DIAGNOSTIC, diagnostic);
            }
            answer.avp_with(avp::ERROR_MESSAGE, |out| match failure.detail {
                Detail::None => out.extend_from_slice(failure.cause.text().as_bytes()),
                // Writing to a vector cannot fail.
                _ => drop(write!(out, "{failure}")),
            });
            if let Some(error) = failed_avp {
                answer.failed_avp(error);
            }
            Ok::<_, std::convert::Infallible>(())
        });
    }

    #[inline(always)]
    fn record(&mut self, requester: &Requester, leg: Option<&Leg>, failure: Option<Cause>) {
        let served = failure != Some(Cause::Unsupported);
        self.node.statistics.record(Ended {
            procedure: if served { Procedure::Diameter(requester.header.command) } else { Procedure::Other },
            failure,
            peer: Some(requester.hop.peer),
            network: leg.and_then(|leg| leg.network),
            latency: leg.map(|leg| leg.started.micros_until(self.now)),
        });
    }

    /// The origin is the far end of the `speaker`'s leg, by the number of its network that it has given itself or else
    /// by its address. Without either it is the gateway.
    #[inline]
    fn send_answer<E>(
        &mut self,
        to: &Requester,
        papers: &Papers,
        outcome: Outcome,
        speaker: Option<(&Leg, Option<Number>)>,
        body: impl FnOnce(&mut Writer<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let node = &mut *self.node;
        let names = Names { settings: self.settings, tables: self.tables, assigned: &node.assigned };
        let far_name = speaker.and_then(|(leg, number)| {
            let (remote, has_d) = (leg.remote.as_address(), self.settings.interfaces.d);
            let network = leg.network?;
            let number = number.filter(|&number| self.tables.networks.owns(network, *number));
            let name = names.name_of(number.or_else(|| node_number(remote))?, network);
            Some(if has_d && remote.ssn() == Some(Ssn::VLR) { name.of_vlr() } else { name })
        });
        node.out.clear();
        let mut answer = Writer::new(&mut node.out, to.header.answer(outcome));
        let session_id = if to.session_id.is_empty() { &papers.session_id } else { &*to.session_id };
        if !session_id.is_empty() {
            answer.avp(avp::SESSION_ID, Text(session_id));
        }
        answer.outcome(outcome).avp(avp::AUTH_SESSION_STATE, AuthSessionState::NO_STATE_MAINTAINED);
        far_name.unwrap_or(names.own()).write_origin(&mut answer);
        body(&mut answer)?;
        if to.takes_overload_reports {
            node.admission.report(self.now, far_name.is_none(), &mut answer);
        }
        answer.raw(&papers.repeated).finish();
        // An answer waits for room. One whose peer has gone is counted there.
        if node.send_to_peer(self.io, to.hop, None).is_ok() {
            node.tally.traffic.count(Traffic::DiameterAnswered);
        }
        if !papers.copies.is_empty() {
            self.answer_copies(papers, outcome);
        }
        Ok(())
    }
}
