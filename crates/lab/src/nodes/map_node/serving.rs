//! The dialogues that the gateway opens. A node keeps nothing of them: its own transaction id says all it needs.

use ss7::sccp::{AddressBuf, Ssn};
use ss7::tcap::{Code, Component, Diagnostic, Dialogue, InvokeId, Transaction};
use wire::Digits;

use super::{Arrival, Departure, MapNode, address_for, address_of, same_address};
use crate::nodes::Turn;
use crate::nodes::call::Ticket;
use crate::plan::Side;
use crate::procedures::{
    AUTHENTICATION, Case, Checked, INSERT, Operation, Parameter, ParameterForm, Procedure, same, skips_data, vlr,
};
use crate::world::Subscriber;

/// Marks the transaction id of a node that responds. Below it are the gateway's invoke id, and the subscriber.
pub const RESPONDER: u32 = 1 << 31;

/// Marks that of an HLR in a dialogue on D.
const ON_D: u32 = 1 << 30;

fn own_id(subscriber: Subscriber, invoke: InvokeId) -> u32 {
    RESPONDER | u32::from(invoke.0.cast_unsigned()) << Ticket::SUBSCRIBER_BITS | subscriber.index()
}

/// Whom an argument is about: its first string of eight octets that is one of the lab's IMSIs or IMEIs. This spares a
/// decoding, since the argument is then checked as a whole.
fn subject(argument: &[u8]) -> Option<Subscriber> {
    argument
        .windows(9)
        .filter(|octets| octets[0] == 8)
        .find_map(|octets| Subscriber::with(Digits::from_tbcd(&octets[1..]).ok()?))
}

/// What a node sends back, without the addresses.
struct Reply {
    case: Case,
    from: Ssn,
    /// The node's own transaction id, if the dialogue stays open.
    goes_on: Option<u32>,
    component: (Component<'static>, ParameterForm),
}

impl MapNode {
    /// `own` is the node's transaction id, once it has given one.
    pub(super) fn serve(&mut self, turn: &mut Turn<'_>, own: Option<u32>, arrival: &Arrival<'_>) -> Checked {
        let Arrival { header, message } = arrival;
        let Some(dtid) = message.transaction.otid() else { return Ok(()) };
        let context = message.dialogue().map_err(|fault| fault.malformed.to_string())?.and_then(|it| it.context());
        let (to, dialogue) = (header.calling, context.map(Dialogue::accept));
        if own.is_none() && message.components().is_empty() {
            let transaction = Transaction::Continue { otid: u32::MAX.into(), dtid };
            self.send(turn.io, Departure { to, from: header.called, transaction, dialogue, component: None });
        }
        for component in message.components() {
            let reply = match (component.map_err(|fault| fault.malformed.to_string())?, own) {
                (Component::Invoke { id, operation: Code::Local(code), parameter: Some(argument), .. }, _) => {
                    self.invoked(turn, arrival, context, (id, code), argument)?
                }
                (Component::ReturnResult { id, last: true, parameter, .. }, Some(own)) => {
                    acknowledged(turn, own, id, parameter.unwrap_or_default())?
                }
                (other, _) => return Err(format!("{other:?} is out of place")),
            };
            let Some(Reply { case, from, goes_on, component: (component, form) }) = reply else { continue };
            let transaction =
                goes_on.map_or(Transaction::End { dtid }, |id| Transaction::Continue { otid: id.into(), dtid });
            let (from, component) = (address_of(from, case.subscriber), Some((component, case, form)));
            self.send(turn.io, Departure { to, from: from.as_address(), transaction, dialogue, component });
        }
        Ok(())
    }

    fn invoked(
        &mut self,
        turn: &mut Turn<'_>,
        arrival: &Arrival<'_>,
        context: Option<&[u8]>,
        (id, code): (InvokeId, i32),
        argument: &[u8],
    ) -> Result<Option<Reply>, String> {
        let unknown = || format!("an invoke of operation {code} that no node has asked for: {argument:02x?}");
        let subscriber = subject(argument).ok_or_else(unknown)?;
        let (case, calling) = (turn.ledger.case(subscriber), arrival.header.calling.ssn());
        let procedure = self.recognise(turn, case, calling, code, argument).ok_or_else(unknown)?;
        if turn.silent {
            turn.ledger.ignored(subscriber);
            return Ok(None);
        }
        let mut operation = procedure.operation;
        if procedure.is(&AUTHENTICATION) && case.triplets_only() {
            operation.version = 2;
            if context == Some(&procedure.operation.context_name()) {
                self.offer(turn, arrival, operation, subscriber);
                return Ok(None);
            }
        }
        // A companion's dialogue is with the node that has answered the first.
        let called =
            if turn.ledger.is_companion(procedure) { address_of } else { address_for }(operation.called, subscriber);
        let checked = context.map_or(Ok(()), |context| check_opening(arrival, context, operation, case, &called));
        let checked = checked
            .and_then(|()| case.if_exact(|| same("the calling subsystem", calling, Some(operation.calling(case)))))
            .and_then(|()| (procedure.argument)(case, Parameter::to_check(case, argument)));
        turn.ledger.requested(subscriber, procedure, checked, turn.now);
        Ok(download(case, procedure, id, (!vlr::asks_for_nodes(code, argument)).into()))
    }

    fn recognise(
        &self,
        turn: &Turn<'_>,
        case: Case,
        calling: Option<Ssn>,
        code: i32,
        argument: &[u8],
    ) -> Option<&'static Procedure> {
        // An MME's subsystem is for a gateway to choose. Only a VLR's means something: D, and not Gr.
        let is_from = |ssn| (calling == Some(Ssn::VLR)) == (ssn == Ssn::VLR);
        let expected = turn.ledger.expected(self.side, case.subscriber);
        let mut all = expected.filter(|it| it.operation.code == code && is_from(it.operation.calling(case)));
        let first = all.next()?;
        // UpdateGprsLocation is news of a terminal in one mix, and a location update in another.
        let Some(other) = all.find(|other| !other.is(first)) else { return Some(first) };
        Some(if first.operation.download.is_none() == skips_data(argument) { first } else { other })
    }

    /// Refuses a dialogue, and names the version that the node has (TS 29.002 15.2.2).
    fn offer(&mut self, turn: &mut Turn<'_>, arrival: &Arrival<'_>, operation: Operation, subscriber: Subscriber) {
        let Some(dtid) = arrival.message.transaction.otid() else { return };
        let (context, from) = (operation.context_name(), address_of(operation.called, subscriber));
        let refusal = Departure {
            to: arrival.header.calling,
            from: from.as_address(),
            transaction: Transaction::Abort { dtid, cause: None },
            dialogue: Some(Dialogue::refuse(&context, Diagnostic::CONTEXT_NOT_SUPPORTED)),
            component: None,
        };
        self.send(turn.io, refusal);
    }
}

fn check_opening(
    arrival: &Arrival<'_>,
    context: &[u8],
    operation: Operation,
    case: Case,
    called: &AddressBuf,
) -> Checked {
    same("the application context", context, &operation.context_name())?;
    case.if_exact(|| {
        same_address("the called party", arrival.header.called, called)?;
        same_address("the calling party", arrival.header.calling, &address_of(operation.calling(case), case.subscriber))
    })
}

fn result(case: Case, procedure: &Procedure, id: InvokeId) -> Option<Reply> {
    // More data may follow an insertion, so its sender ends the dialogue.
    let goes_on = procedure.is(&INSERT).then(|| own_id(case.subscriber, id));
    let component = (Component::result(id, procedure.operation.code), procedure.result?);
    Some(Reply { case, from: procedure.operation.called, goes_on, component })
}

/// What an HLR sends in a dialogue with a profile as its step `number`: a part from 1 on, and then the result. Step 0
/// is for a VLR that has set the Restoration Indicator.
fn download(case: Case, procedure: &Procedure, id: InvokeId, number: u8) -> Option<Reply> {
    let parts = procedure.operation.download.map_or(&[][..], |download| download.parts);
    let part =
        number.checked_sub(1).map_or(Some(vlr::nodes as ParameterForm), |at| parts.get(usize::from(at)).copied());
    let Some(part) = part else { return result(case, procedure, id) };
    let component = (Component::invoke(InvokeId(number.cast_signed()), INSERT.operation.code), part);
    let own = own_id(case.subscriber, id) | if procedure.operation.on_d { ON_D } else { 0 };
    Some(Reply { case, from: Ssn::HLR, goes_on: Some(own), component })
}

fn acknowledged(turn: &mut Turn<'_>, own: u32, part: InvokeId, parameter: &[u8]) -> Result<Option<Reply>, String> {
    let (on_d, number) = (own & ON_D != 0, part.0.cast_unsigned());
    let known = Ticket(own).subscriber().and_then(|subscriber| {
        let is_it = |it: &&Procedure| it.operation.download.is_some() && it.operation.on_d == on_d;
        let procedure = turn.ledger.expected(Side::Home, subscriber).find(is_it)?;
        Some((subscriber, procedure, procedure.operation.download.filter(|it| it.parts.len() >= number.into())?))
    });
    let (subscriber, procedure, profile) = known.ok_or("a result for no invoke")?;
    if turn.silent {
        turn.ledger.ignored(subscriber);
        return Ok(None);
    }
    let case = turn.ledger.case(subscriber);
    let checked = (profile.acknowledgement)(case, Parameter::to_check(case, parameter));
    turn.ledger.arrived(subscriber, procedure, checked, turn.now);
    Ok(download(case, procedure, InvokeId((own >> Ticket::SUBSCRIBER_BITS) as i8), number + 1))
}
