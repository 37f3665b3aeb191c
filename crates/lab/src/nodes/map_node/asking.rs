//! The dialogues that a node opens.

use map::ErrorCode;
use ss7::tcap::{Code, Component, Dialogue, InvokeId, PAbortCause, Transaction};
use transport::Transport;

use super::{Arrival, Departure, MapNode, address_for, address_of};
use crate::nodes::Turn;
use crate::nodes::call::{Call, Ticket, Verdict};
use crate::procedures::{AUTHENTICATION, INSERT, Parameter, ParameterForm, profile, same, vlr};

/// What a dialogue has brought so far. Parameters lie end to end.
#[derive(Debug, Default)]
pub struct Heard {
    accepted: bool,
    profile: Vec<u8>,
    results: Vec<u8>,
    /// The last results, one for each of the node's invokes.
    rounds: i8,
}

/// More results than this in one dialogue are a fault: MAP has five vectors at most.
const MAX_ROUNDS: i8 = 5;

impl MapNode {
    /// Opens a dialogue, and says whether there was room for it.
    pub fn ask(&mut self, io: &mut dyn Transport, Call { ticket, case, procedure }: Call) -> bool {
        let (operation, context) = (procedure.operation, procedure.operation.context_name());
        let (to, from) =
            (address_for(operation.called, case.subscriber), address_of(operation.calling(case), case.subscriber));
        let begin = Departure {
            to: to.as_address(),
            from: from.as_address(),
            transaction: Transaction::Begin { otid: ticket.0.into() },
            dialogue: Some(Dialogue::request(&context)),
            component: Some((Component::invoke(InvokeId(0), operation.code), case, procedure.argument)),
        };
        self.send(io, begin)
    }

    pub(super) fn hear(&mut self, turn: &mut Turn<'_>, ticket: Ticket, arrival: &Arrival<'_>) {
        let Some(call) = turn.ledger.awaiting(ticket) else { return };
        let mut heard = self.heard.remove(&ticket).unwrap_or_default();
        match self.follow(turn.io, call, &mut heard, arrival).transpose() {
            Some(verdict) => turn.ledger.close(call, verdict.unwrap_or_else(Verdict::Wrong), turn.now),
            None => drop(self.heard.insert(ticket, heard)),
        }
    }

    /// Takes the gateway's next message, and gives the verdict if that ends the dialogue.
    fn follow(
        &mut self,
        io: &mut dyn Transport,
        call: Call,
        heard: &mut Heard,
        Arrival { header, message }: &Arrival<'_>,
    ) -> Result<Option<Verdict>, String> {
        let (Call { ticket, case, procedure }, operation) = (call, call.procedure.operation);
        if let Transaction::Abort { cause, .. } = message.transaction {
            return Ok(Some(match cause {
                Some(PAbortCause::RESOURCE_LIMITATION) => Verdict::Busy,
                Some(cause) => Verdict::failed(format!("TCAP abort {cause:?}")),
                None => Verdict::failed("MAP abort".into()),
            }));
        }
        let (context, first) = (operation.context_name(), !std::mem::replace(&mut heard.accepted, true));
        let dialogue = message.dialogue().map_err(|fault| fault.malformed.to_string())?;
        same("the application context", dialogue.and_then(|it| it.context()), first.then_some(&context[..]))?;
        case.if_exact(|| same("the dialogue portion", dialogue, first.then(|| Dialogue::accept(&context))))?;

        let (from, far_id) = (address_of(operation.calling(case), case.subscriber), message.transaction.otid());
        // Nothing is sent in a dialogue that the gateway has ended.
        let mut reply = |component: Option<(Component<'static>, ParameterForm)>| {
            let Some(dtid) = far_id else { return };
            let transaction = match component {
                Some(_) => Transaction::Continue { otid: ticket.0.into(), dtid },
                None => Transaction::End { dtid },
            };
            let component = component.map(|(component, form)| (component, case, form));
            self.send(
                io,
                Departure { to: header.calling, from: from.as_address(), transaction, dialogue: None, component },
            );
        };
        let mut complete = far_id.is_none();
        for component in message.components() {
            match component.map_err(|fault| fault.malformed.to_string())? {
                Component::Invoke { id, operation: Code::Local(code), parameter, .. }
                    if code == INSERT.operation.code =>
                {
                    let download = operation.download.ok_or("subscriber data is out of place")?;
                    heard.profile.extend_from_slice(parameter.unwrap_or_default());
                    reply(Some((Component::result(id, code), download.acknowledgement)));
                }
                Component::ReturnResult { id, last, operation: code, parameter } if heard.rounds < MAX_ROUNDS => {
                    same("the invoke id", id, InvokeId(heard.rounds))?;
                    same("the operation", code.map_or(Some(operation.code), Code::local), Some(operation.code))?;
                    heard.results.extend_from_slice(parameter.unwrap_or_default());
                    heard.rounds += i8::from(last);
                    if last && procedure.is(&AUTHENTICATION) {
                        // TS 29.002 8.5.2: the SGSN asks for more, without an argument.
                        reply(Some((Component::invoke(InvokeId(heard.rounds), operation.code), |_, none| {
                            none.has_nothing()
                        })));
                    } else if last {
                        reply(None);
                        complete = true;
                    }
                }
                Component::ReturnError { error, .. } => {
                    reply(None);
                    return Ok(Some(match error.local().map(ErrorCode) {
                        Some(ErrorCode::RESOURCE_LIMITATION) => Verdict::Busy,
                        Some(code) => Verdict::failed(format!("MAP error {code:?}")),
                        None => Verdict::failed("MAP error with a global code".into()),
                    }));
                }
                other => return Err(format!("{other:?} is out of place")),
            }
        }
        if !complete {
            return Ok(None);
        }
        same("that a result came", heard.rounds > 0, procedure.result.is_some())?;
        let Some(result) = procedure.result else { return Ok(Some(Verdict::Right)) };
        if let Some(download) = operation.download {
            (procedure.argument)(case, Parameter::Write(&mut self.parameter))?;
            let nodes = vlr::asks_for_nodes(operation.code, &self.parameter).then_some(vlr::nodes as ParameterForm);
            profile::check_whole(case, download.parts.iter().copied().chain(nodes), &heard.profile)?;
        }
        Ok(Some(result(case, Parameter::to_check(case, &heard.results)).into()))
    }
}
