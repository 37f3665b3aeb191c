//! Accepting or refusing a dialogue (TS 29.002 15.2.2).

use map::{ApplicationContext, Operation};
use ss7::tcap::{self, AbortSource, Component, Diagnostic, InvokeId, PAbortCause, Transaction, TransactionId};

use super::{Recall, Responder, Sender, State};
use crate::admission::DEFAULT_PRIORITY;
use crate::counters::Discard;
use crate::dialogue::{Dialogue, Invokes, Leg, Phase, Role};
use crate::failure::Cause;
use crate::observe::{Ended, Procedure, Stamp};
use crate::procedures::Catalogue;
use crate::signalling::{Arrival, node_number};
use crate::turn::{Dialogues, Stimulus, Turn};

impl Turn<'_> {
    pub fn receive_begin(&mut self, dialogues: &mut Dialogues, arrival: &Arrival<'_>, otid: TransactionId) {
        let Some(context) = self.context_of(arrival, otid) else { return };
        let (calling, networks) = (arrival.header.calling, &self.tables.networks);
        let sender = node_number(calling).and_then(|number| {
            networks.range_of(*number).map(|route| Sender { number, network: route.network, plmn: route.plmn })
        });
        let (Some(sender), Some(remote)) = (sender, calling.to_buf()) else {
            self.node.tally.failed(self.now, &Cause::ForeignOrigin.into(), format_args!("{calling:?}"));
            return self.refuse_context(arrival, otid, context, Diagnostic::USER_NO_REASON_GIVEN);
        };
        let catalogue = Catalogue::of(self.settings.interfaces, arrival.header, context.name);
        let Some(service) =
            catalogue.services_of(context.name).find(|service| service.versions.contains(&context.version))
        else {
            self.discard(Discard::UnsupportedContext, format_args!("{context} from {calling:?}"));
            let version = catalogue.services_of(context.name).map(|service| *service.versions.end()).max();
            let offer = ApplicationContext { version: version.unwrap_or(context.version), ..context };
            return self.refuse_context(arrival, otid, offer, Diagnostic::CONTEXT_NOT_SUPPORTED);
        };

        let called = node_number(arrival.header.called);
        let (number, is_title) = self.called_as(arrival.header.called);
        let responder = Responder {
            sender,
            called,
            catalogue,
            recall: Recall::default(),
            invoke: InvokeId(0),
            state: State::Idle,
            enquiring: false,
            peer: None,
            failure: None,
        };
        let dialogue = |id| Dialogue {
            leg: Leg {
                id,
                phase: Phase::InitiationReceived(otid),
                context,
                number,
                is_title,
                ssn: service.ssn,
                remote,
                way: arrival.origin.way_back(),
                network: Some(sender.network),
                invokes: Invokes::NONE,
                components: 0,
                started: Stamp::at(self.now),
                traced: false,
            },
            role: Role::Responder(responder),
            papers: None,
        };
        let admitted = self.node.admission.admit(self.now, DEFAULT_PRIORITY, dialogues.len(), self.node.drawer.held());
        match admitted.and_then(|()| dialogues.insert(dialogue).map(|(slot, _)| slot).ok_or(Cause::TableFull)) {
            Ok(slot) => {
                dialogues.schedule(slot, self.now + self.settings.map.timeout);
                self.drive(dialogues, slot, Stimulus::Message(arrival));
            }
            Err(cause) => {
                self.node.tally.failed(self.now, &cause.into(), sender.number);
                let (procedure, network) = (Procedure::Map(service.operation), Some(sender.network));
                self.node.statistics.record(Ended {
                    procedure,
                    failure: Some(cause),
                    peer: None,
                    network,
                    latency: None,
                });
                self.abort_unknown(arrival.origin, arrival.header, otid, PAbortCause::RESOURCE_LIMITATION);
            }
        }
    }

    /// The context that a Begin asks for. If it is none of MAP's, the Begin has been refused.
    fn context_of(&mut self, arrival: &Arrival<'_>, otid: TransactionId) -> Option<ApplicationContext> {
        let (context, refusal, discard) = match arrival.message.dialogue() {
            Ok(Some(tcap::Dialogue::Request { context: oid, .. })) => {
                let refusal = tcap::Dialogue::refuse(oid, Diagnostic::CONTEXT_NOT_SUPPORTED);
                // Version 1 is never named.
                let context = ApplicationContext::from_oid(oid).filter(|context| context.version > 1);
                (context, Some(refusal), Discard::UnsupportedContext)
            }
            Ok(None) => (implied_context(&arrival.message), None, Discard::UnsupportedContext),
            Ok(Some(_)) => (None, Some(tcap::Dialogue::abort(AbortSource::PROVIDER)), Discard::MalformedTcap),
            Err(fault) => (None, Some(fault.answer()), Discard::MalformedTcap),
        };
        if context.is_none() {
            self.discard(discard, format_args!("a Begin from {:?} names no context of MAP", arrival.header.calling));
            self.refuse_begin(arrival, otid, refusal);
        }
        context
    }

    /// Refuses with an AARE that names `context`. A node that has sent no dialogue portion is sent none.
    #[cold]
    fn refuse_context(
        &mut self,
        arrival: &Arrival<'_>,
        otid: TransactionId,
        context: ApplicationContext,
        why: Diagnostic,
    ) {
        let has_portion = matches!(arrival.message.dialogue(), Ok(Some(_)));
        self.refuse_begin(arrival, otid, has_portion.then_some(tcap::Dialogue::refuse(&context.oid(), why)));
    }

    #[cold]
    fn refuse_begin(&mut self, arrival: &Arrival<'_>, dtid: TransactionId, portion: Option<tcap::Dialogue<'_>>) {
        if let Some(to) = self.reply_to(arrival.origin, arrival.header, dtid) {
            self.send_alone(&to, Transaction::Abort { dtid, cause: None }, portion.as_ref());
        }
    }
}

/// A Begin without a dialogue portion is of version 1, in the context of its first operation.
fn implied_context(begin: &tcap::Message<'_>) -> Option<ApplicationContext> {
    match begin.components().next()? {
        Ok(Component::Invoke { operation, .. }) => ApplicationContext::implied_by(Operation(operation.local()?)),
        _ => None,
    }
}
