//! The initiator's side of a MAP dialogue (TS 29.002 15.2.1, 15.3).

use smallvec::SmallVec;
use ss7::tcap::{self, Transaction};

use super::{Initiator, Invoke, Sequel, Shape};
use crate::counters::Discard;
use crate::dialogue::{Heard, Leg, Next, Open, Phase, Step};
use crate::failure::{Cause, Detail, Failure};
use crate::settings::optional_wait;
use crate::signalling::{Arrival, Said};
use crate::turn::{Stimulus, Turn};

/// The most results of one request for vectors. Each has at least one of the ten that can be asked for.
const MAX_ROUNDS: u16 = 16;

type Dialogue<'d> = Open<'d, Initiator>;
/// The components of the message in hand that belong in the transcript.
type Fresh<'m> = SmallVec<[(Heard, &'m [u8]); 4]>;

impl Turn<'_> {
    #[inline]
    pub fn initiate(&mut self, mut open: Dialogue<'_>, stimulus: Stimulus<'_>) -> Next {
        let stepped = match stimulus {
            Stimulus::Start => return self.set_out(open),
            Stimulus::Message(arrival) => self.with_parts(|turn, replies| turn.hear(&mut open, arrival, replies)),
            Stimulus::Split(script) => {
                open.papers.script = script;
                self.begin(&mut open)
            }
            Stimulus::Negotiated => Ok(Next::Reopen),
            Stimulus::Failed(failure) => Err(failure),
            Stimulus::Timeout if open.role.answered => Ok(Next::Done),
            Stimulus::Timeout => Err(Cause::Timeout.into()),
            Stimulus::Answer(..) | Stimulus::PeerLost => Ok(Next::Wait),
        };
        stepped.unwrap_or_else(|failure| self.give_up(&mut open, &failure))
    }

    /// The first step, which is [`Stimulus::Start`].
    #[inline(never)]
    pub(super) fn set_out(&mut self, mut open: Dialogue<'_>) -> Next {
        self.start(&mut open).unwrap_or_else(|failure| self.give_up(&mut open, &failure))
    }

    #[cold]
    fn give_up(&mut self, open: &mut Dialogue<'_>, failure: &Failure) -> Next {
        if !failure.is_verdict() || self.send_end(open.leg, |_| ()).is_err() {
            self.abort(open.leg);
        }
        if open.role.answered {
            self.node.tally.failed(self.now, failure, open.leg.number);
        } else if let Err(failure) = self.forgo_sequel(open, *failure) {
            self.refuse(&open.role.requester, open.papers, Some(open.leg), &failure, None);
        }
        Next::Done
    }

    /// Opens the dialogue that the script starts with.
    #[inline]
    fn start(&mut self, open: &mut Dialogue<'_>) -> Result<Next, Failure> {
        let Some(context) = open.papers.script.next_context() else {
            return self.succeed(open, &[]).map(|()| Next::Done);
        };
        open.leg.context = context;
        if open.role.fallbacks == 0 && !self.node.versions.is_empty() {
            self.use_known_version(open);
        }
        if self.split_if_needed(open.leg, &mut open.papers.script)? { Ok(Next::Wait) } else { self.begin(open) }
    }

    #[inline(always)]
    fn begin(&mut self, open: &mut Dialogue<'_>) -> Result<Next, Failure> {
        self.send_invokes(open.leg, &mut open.papers.script)?;
        if !open.role.answered
            && open.papers.script.is_empty()
            && open.role.procedure.get().shape() == Shape::Unconfirmed
        {
            self.succeed(open, &[])?;
        }
        Ok(match open.role.sequel {
            Sequel::Begun(_) => Next::WaitFor(optional_wait(self.settings.map.timeout)),
            _ => Next::Wait,
        })
    }

    #[inline(always)]
    fn hear(&mut self, open: &mut Dialogue<'_>, arrival: &Arrival<'_>, replies: &mut Vec<u8>) -> Result<Next, Failure> {
        let (first, transaction) = (open.leg.phase == Phase::InitiationSent, arrival.message.transaction);
        let portion = arrival.message.dialogue();
        open.leg.phase = transaction.otid().map_or(Phase::Idle, Phase::Active);
        match (transaction, &portion) {
            (Transaction::Abort { cause, .. }, _) => return self.aborted(open, first, cause, portion.ok().flatten()),
            (Transaction::End { .. }, &Ok(refusal @ Some(tcap::Dialogue::Response { accepted: false, .. }))) => {
                return self.aborted(open, first, None, refusal);
            }
            _ if first => self.meet(open.leg, arrival, portion)?,
            _ => {}
        }

        let (mut fresh, mut answered) = (Fresh::new(), false);
        for component in arrival.message.components() {
            let operation = open.leg.invokes.operation();
            if component.is_err() {
                open.papers.progress.miss();
            }
            match self.sort(open.leg, component, replies)? {
                Some(Said::Invoke(id, invoked, argument)) => {
                    let parameter = &mut self.node.out;
                    parameter.clear();
                    let invoke =
                        Invoke { cx: self.cx, progress: &mut open.papers.progress, operation: invoked, argument };
                    let reply = open.role.procedure.get().acknowledge(invoke, parameter);
                    reply.write(id, parameter, replies);
                    match reply {
                        Step::Result(..) => fresh.push((Heard::Invoke(id, invoked), argument)),
                        Step::Reject(tcap::Problem::UNRECOGNIZED_OPERATION) => {
                            self.discard(Discard::UnknownOperation, format_args!("{invoked:?}"));
                        }
                        _ => self.discard(Discard::RefusedInvoke, format_args!("{invoked:?}: {reply:?}")),
                    }
                }
                Some(Said::Result(result)) => {
                    fresh.push((Heard::Result(operation), result));
                    answered = true;
                }
                Some(Said::Error(code, parameter)) => {
                    let verdict = mapping::Failure::from_error(operation, code, parameter, self.cx);
                    let detail = Detail::Error(code, verdict.outcome);
                    return Err(Failure { cause: Cause::MapError, detail });
                }
                Some(Said::Failed(failure)) => return Err(failure),
                None => {}
            }
        }
        self.go_on(open, &fresh, replies, answered)
    }

    /// Takes the first response. From here on the dialogue is with the node that has sent it (TS 29.002 6.1.3.3.6).
    #[inline]
    fn meet(
        &mut self,
        leg: &mut Leg,
        arrival: &Arrival<'_>,
        portion: Result<Option<tcap::Dialogue<'_>>, tcap::DialogueFault<'_>>,
    ) -> Result<(), Failure> {
        leg.way = arrival.origin.way_back();
        leg.remote.set(arrival.header.calling);
        match portion {
            Ok(None) => Ok(()),
            Ok(Some(tcap::Dialogue::Response { context, accepted: true, .. })) if context == leg.context.oid() => {
                Ok(())
            }
            Ok(Some(_)) => Err(Cause::BadAnswer.into()),
            Err(fault) => {
                self.abort_with(leg, Some(&fault.answer()));
                Err(Failure::malformed(Cause::BadAnswer, fault.malformed))
            }
        }
    }

    /// Sends what is next in this dialogue, or ends it; and when the script has run out, answers the request.
    #[inline]
    fn go_on(
        &mut self,
        open: &mut Dialogue<'_>,
        fresh: &Fresh<'_>,
        replies: &[u8],
        answered: bool,
    ) -> Result<Next, Failure> {
        let (leg, script, shape) = (&mut *open.leg, &mut open.papers.script, open.role.procedure.get().shape());
        let is_open = leg.phase != Phase::Idle;
        let rounds = shape == Shape::Rounds && leg.context.version == 3 && leg.components < MAX_ROUNDS;
        if rounds && is_open && answered && !leg.invokes.are_waiting() {
            script.push(Step::Invoke(leg.context, leg.invokes.operation()), &[]);
        }
        if is_open {
            if !replies.is_empty() {
                self.send_on(leg, |out| out.extend_from_slice(replies))?;
            }
            if !script.is_empty() {
                self.send_invokes(leg, script)?;
            }
        }
        let waiting = leg.invokes.are_waiting() && shape != Shape::Unconfirmed;

        let next = if is_open && waiting {
            Next::Wait
        } else if script.next_context() == Some(leg.context) || waiting && shape == Shape::Confirmed {
            return Err(Cause::NoResult.into());
        } else {
            // The far end has done its part, whether or not it hears this.
            if let Err(failure) = self.send_end(leg, |_| ()) {
                self.discard(Discard::Unsent, failure);
            }
            if script.is_empty() && open.role.sequel != Sequel::Ahead {
                return if open.role.answered {
                    Ok(Next::Done)
                } else {
                    self.succeed(open, fresh).map(|()| Next::Done)
                };
            }
            Next::Reopen
        };
        fresh.iter().for_each(|&(heard, parameter)| open.papers.heard.push(heard, parameter));
        self.check_heard(open.papers)?;
        if next == Next::Reopen && open.papers.script.is_empty() { self.begin_sequel(open) } else { Ok(next) }
    }
}
