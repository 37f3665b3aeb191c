//! The responder's side of a MAP dialogue (TS 29.002 15.2.2, 15.3).

use map::Operation;
use mapping::Refusal;
use ss7::tcap::{Problem, Transaction};

use super::{Responder, Service, State};
use crate::counters::{Discard, Traffic};
use crate::dialogue::{Heard, Invokes, Next, Open, Part, Phase, Step};
use crate::failure::{Cause, Detail, Failure};
use crate::observe::{Ended, Procedure, Stamp};
use crate::settings::{optional_wait, overridden};
use crate::signalling::{Arrival, Said};
use crate::turn::{Stimulus, Turn};

type Dialogue<'d> = Open<'d, Responder>;

impl Dialogue<'_> {
    /// The operation of the invoke in hand.
    fn operation(&self) -> Option<Operation> {
        match self.papers.heard.front()? {
            (Heard::Invoke(_, operation), _) => Some(operation),
            (Heard::Result(_), _) => None,
        }
    }

    fn service(&self) -> Option<&'static Service> {
        let (context, operation) = (self.leg.context, self.operation()?);
        self.role
            .catalogue
            .services_of(context.name)
            .find(|service| service.operation == operation && service.versions.contains(&context.version))
    }
}

impl Turn<'_> {
    pub fn respond(&mut self, mut open: Dialogue<'_>, stimulus: Stimulus<'_>) -> Next {
        self.step(&mut open, stimulus).unwrap_or_else(|failure| {
            self.node.tally.failed(self.now, &failure, open.role.sender.number);
            open.role.failure = Some(failure.cause);
            self.record_invoke(&mut open);
            self.abort(open.leg);
            Next::Done
        })
    }

    /// An error here ends the dialogue. One that concerns only the invoke in hand is answered in it.
    fn step(&mut self, open: &mut Dialogue<'_>, stimulus: Stimulus<'_>) -> Result<Next, Failure> {
        let (mut next, was_enquiring) = (Next::Wait, open.role.enquiring);
        match (stimulus, open.role.state) {
            (Stimulus::Message(arrival), _) => {
                if self.with_parts(|turn, replies| turn.listen(open, arrival, replies))? == Next::Done {
                    return Ok(Next::Done);
                }
            }
            (Stimulus::Answer(answer, again), State::Asked(..)) => {
                let service = open.service().ok_or(Cause::Unsupported)?;
                self.take_answer(open, service, answer, again).or_else(|failure| self.decline(open, failure))?;
                if !matches!(open.role.state, State::Asked(..)) {
                    next = Next::WaitFor(self.settings.map.timeout);
                }
            }
            (Stimulus::PeerLost, State::Asked(hop, header)) => {
                self.fail_over(open, hop.peer, header).or_else(|failure| self.decline(open, failure))?;
            }
            (Stimulus::Split(script), State::Splitting) => {
                (open.papers.script, open.role.state) = (script, State::Replying)
            }
            (Stimulus::Timeout, State::Asked(..)) => {
                self.decline(open, Cause::Timeout.into())?;
                next = Next::WaitFor(self.settings.map.timeout);
            }
            // The far end has had its answers, and has not closed.
            (Stimulus::Timeout, State::Idle) => return self.send_end(open.leg, |_| ()).map(|()| Next::Done),
            (Stimulus::Timeout, _) => return Err(Cause::Timeout.into()),
            (Stimulus::Failed(failure), _) => return Err(failure),
            (
                Stimulus::Start | Stimulus::Negotiated | Stimulus::Answer(..) | Stimulus::PeerLost | Stimulus::Split(_),
                _,
            ) => {}
        }
        if was_enquiring && !open.role.enquiring && matches!(open.role.state, State::Asked(..)) {
            next = Next::WaitFor(self.settings.diameter_timeout);
        }
        self.advance(open, next)
    }

    /// Takes the components of a message: invokes join the queue, and answers let the script go on.
    fn listen(
        &mut self,
        open: &mut Dialogue<'_>,
        arrival: &Arrival<'_>,
        replies: &mut Vec<u8>,
    ) -> Result<Next, Failure> {
        let transaction = arrival.message.transaction;
        if transaction.otid().is_none() {
            open.leg.phase = Phase::Idle;
        }
        if let Transaction::Abort { cause, .. } = transaction {
            return Err(cause.map_or(Cause::UserAbort, |_| Cause::ProviderAbort).into());
        }
        for component in arrival.message.components() {
            // A node that cannot trace is served all the same.
            let needed = open.leg.invokes.operation() != Operation::ACTIVATE_TRACE_MODE;
            match self.sort(open.leg, component, replies)? {
                Some(Said::Invoke(id, operation, argument))
                    if open.role.state == State::BetweenRounds && Some(operation) == open.operation() =>
                {
                    // It should have no argument. The vectors that are left are not for another subscriber.
                    let named = ber::decode::<map::SendAuthenticationInfoArg<'_>>(argument, &self.cx.arena);
                    if named.is_ok_and(|named| Some(named.imsi) != open.role.recall.subscriber) {
                        return Err(Cause::BadRequest.into());
                    }
                    (open.role.invoke, open.role.state) = (id, State::Replying);
                }
                Some(Said::Invoke(id, operation, argument)) => {
                    self.node.tally.traffic.count(Traffic::MapRequest);
                    open.papers.heard.push(Heard::Invoke(id, operation), argument);
                }
                Some(Said::Error(..)) if needed => self.decline(open, Cause::MapError.into())?,
                Some(Said::Failed(failure)) if needed => self.decline(open, failure)?,
                Some(Said::Result(_) | Said::Error(..) | Said::Failed(_)) | None => {}
            }
        }
        self.check_heard(open.papers)?;
        let nothing_to_serve = open.papers.heard.is_empty();
        match transaction {
            // The far end has vectors enough.
            Transaction::End { .. } if open.role.state == State::BetweenRounds => open.role.state = State::Replying,
            // What was invoked before the end is still performed, though nothing more is sent.
            Transaction::End { .. } => {}
            Transaction::Begin { .. } if nothing_to_serve && !replies.is_empty() => {
                return self.send_end(open.leg, |out| out.extend_from_slice(replies)).map(|()| Next::Done);
            }
            // A dialogue that is opened empty is accepted, so that its first component can follow.
            Transaction::Begin { .. } if nothing_to_serve => self.send_on(open.leg, |_| ())?,
            _ if !replies.is_empty() => self.send_on(open.leg, |out| out.extend_from_slice(replies))?,
            _ => {}
        }
        Ok(Next::Wait)
    }

    /// Replaces the script with the refusal of the invoke in hand. If that is an abort, the failure comes back.
    #[cold]
    fn decline(&mut self, open: &mut Dialogue<'_>, failure: Failure) -> Result<(), Failure> {
        let Err(failure) = self.forgo_enquiry(open, open.service(), failure) else { return Ok(()) };
        let (Some(operation), version) = (open.operation(), open.leg.context.version) else { return Err(failure) };
        let outcome = failure.outcome(&self.settings.overrides);
        let refusal = match (overridden(&self.settings.overrides.outcomes, outcome), failure.detail) {
            (Some(code), _) => Refusal::Error { code, parameter: None },
            (None, Detail::Unmappable(unmappable)) => Refusal::from_unmappable(operation, version, unmappable),
            (None, Detail::Error(code, ..)) => Refusal::Error { code, parameter: None },
            (None, _) => Refusal::from_outcome(operation, version, outcome, failure.diagnostic()),
        };
        let (step, parameter) = match (failure.cause, refusal) {
            (Cause::BadRequest, _) => (Step::Reject(Problem::MISTYPED_ARGUMENT), None),
            (Cause::ForeignOrigin | Cause::NotFromHome, _) | (_, Refusal::UserAbort) => return Err(failure),
            (_, Refusal::Error { code, parameter }) => (Step::Error(code), parameter),
            (_, Refusal::EmptyResult) => (Step::Result(operation, Part::Last), None),
        };
        self.node.tally.failed(self.now, &failure, open.role.sender.number);
        open.role.failure = Some(failure.cause);
        open.papers.script.clear();
        open.papers.script.push(step, parameter.unwrap_or_default());
        (open.leg.invokes, open.role.state, open.role.recall.has_sequel) = (Invokes::NONE, State::Replying, false);
        Ok(())
    }

    /// Goes on until there is something to wait for.
    fn advance(&mut self, open: &mut Dialogue<'_>, mut next: Next) -> Result<Next, Failure> {
        loop {
            match (open.role.state, open.papers.heard.front()) {
                (State::Idle, Some((Heard::Invoke(id, operation), _))) => {
                    (open.role.invoke, open.leg.started) = (id, Stamp::at(self.now));
                    next = Next::WaitFor(self.settings.diameter_timeout);
                    if let Some(service) = open.service() {
                        self.serve(open, service).or_else(|failure| self.decline(open, failure))?;
                        if open.role.enquiring {
                            next = Next::WaitFor(optional_wait(self.settings.diameter_timeout));
                        }
                    } else {
                        self.discard(Discard::UnknownOperation, format_args!("{operation:?}"));
                        open.papers.script.push(Step::Reject(Problem::UNRECOGNIZED_OPERATION), &[]);
                        (open.role.state, open.role.failure) = (State::Replying, Some(Cause::Unsupported));
                    }
                }
                (State::Idle, _) if open.leg.phase == Phase::Idle => return Ok(Next::Done),
                (State::Replying, _) => {
                    if !self.play(open)? {
                        return Ok(next);
                    }
                    self.record_invoke(open);
                    open.papers.heard.pop();
                    open.papers.script.clear();
                    open.papers.request.clear();
                    open.role.state = State::Idle;
                    self.node.tally.traffic.count(Traffic::MapAnswered);
                    next = Next::WaitFor(self.settings.map.timeout);
                }
                _ => return Ok(next),
            }
        }
    }

    /// Counts the invoke in hand, if there is one, as ended.
    fn record_invoke(&mut self, open: &mut Dialogue<'_>) {
        if open.operation().is_some() {
            self.node.statistics.record(Ended {
                procedure: open.service().map_or(Procedure::Other, |service| Procedure::Map(service.operation)),
                failure: open.role.failure.take(),
                peer: open.role.peer.take(),
                network: open.leg.network,
                latency: Some(open.leg.started.micros_until(self.now)),
            });
        }
    }

    /// Sends as much of the script as may go, and says whether that was all.
    fn play(&mut self, open: &mut Dialogue<'_>) -> Result<bool, Failure> {
        let more_to_serve = open.papers.heard.iter().nth(1).is_some();
        // An unknown operation leaves the course of a dialogue as it is (TS 29.002 15.1).
        let usual = || open.service().or_else(|| open.role.catalogue.services_of(open.leg.context.name).next());
        let stays_open = more_to_serve || usual().is_some_and(|service| service.stays_open);
        let (leg, script, id) = (&mut *open.leg, &mut open.papers.script, open.role.invoke);
        while leg.phase != Phase::Idle {
            self.send_invokes(leg, script)?;
            if leg.invokes.are_waiting() {
                return Ok(false);
            }
            let Some((step, parameter)) = script.front() else {
                return if stays_open { Ok(true) } else { self.send_end(leg, |_| ()).map(|()| true) };
            };
            self.make_room(leg, step, parameter)?;
            let component = |out: &mut Vec<u8>| step.write(id, parameter, out);
            match step {
                Step::Result(_, Part::NotLast) => self.send_on(leg, component)?,
                Step::Result(_, Part::Round) => {
                    self.send_on(leg, component)?;
                    script.pop();
                    open.role.state = State::BetweenRounds;
                    return Ok(false);
                }
                _ if stays_open => return self.send_on(leg, component).map(|()| true),
                _ => self.send_end(leg, component)?,
            }
            script.pop();
        }
        Ok(true)
    }
}
