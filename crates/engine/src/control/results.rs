//! What a worker does with the result of a job.

use std::sync::Arc;

use diameter::Message;
use diameter::peer::Received;
use ss7::m3ua::Target;
use ss7::sccp;

use super::{Assigned, Held, Parcel, Query, Shaped};
use crate::counters::{Discard, Traffic};
use crate::crew::Letter;
use crate::failure::{Cause, Failure};
use crate::signalling::Dispatch;
use crate::turn::{Dialogues, Stimulus, Turn};

impl<'a> Turn<'a> {
    pub fn take_shaped(&mut self, dialogues: &mut Dialogues, shaped: Shaped) {
        match shaped {
            Shaped::Split { dialogue, script } => self.drive_if_open(dialogues, dialogue, Stimulus::Split(script)),
            Shaped::Segmented { dispatch: to, segments } => {
                let sent = segments.map_err(Failure::from).and_then(|all| self.send_sccp(to.way, to.dialogue.0, &all));
                self.check_sent(dialogues, &to, sent);
            }
            Shaped::Reassembled { whole, returns, due, counters } => {
                (self.node.reassembly_due, self.node.reassembly_counters) = (due, counters);
                for (sender, message) in returns {
                    self.send_service(Target::PointCode(sender), &message);
                }
                if let Some((origin, whole)) = whole {
                    self.node.tally.traffic.count(Traffic::Reassembled);
                    self.receive_whole(dialogues, origin, &whole.message());
                }
            }
            Shaped::Negotiated { dialogue, versions } => {
                if !Arc::ptr_eq(&self.node.versions, &versions) {
                    self.node.crew.announce(&Letter::Versions(versions.clone()));
                    self.node.versions = versions;
                }
                self.drive_if_open(dialogues, dialogue, Stimulus::Negotiated);
            }
        }
    }

    /// Takes up a message that has waited behind a job.
    pub fn let_go(&mut self, dialogues: &mut Dialogues, held: Held) {
        match held {
            Held::In(origin, octets) => {
                if let Ok(message) = sccp::Message::parse(&octets, self.node.links.variant()) {
                    self.receive_whole(dialogues, origin, &message);
                }
            }
            Held::Out(to, data) => {
                let sent = self.send_held(&to, &data);
                self.check_sent(dialogues, &to, sent);
            }
        }
    }

    pub fn take_assigned(&mut self, dialogues: &mut Dialogues, Assigned { query, outcome, identities }: &'a Assigned) {
        if identities.len() > self.node.assigned.len() {
            self.node.crew.announce(&Letter::Assigned(identities.clone()));
            self.node.assigned = identities.clone();
        }
        match query {
            Query::NumberFor(parcel) => self.take_parcel(dialogues, parcel, *outcome),
            Query::NodeOf { origin, message, .. } => self.resume_begin(dialogues, *origin, message),
            Query::News => {}
        }
    }

    fn take_parcel(&mut self, dialogues: &mut Dialogues, parcel: &'a Parcel, outcome: Result<(), Cause>) {
        let Ok(message) = Message::parse(&parcel.message) else { return };
        let received = Received { from: parcel.from, message, bytes: &parcel.message };
        match outcome {
            // An HSS that gets no number goes under the gateway's.
            _ if !message.header.is_request() => self.receive_answer(dialogues, &received, true),
            Ok(()) => self.receive_request(dialogues, &received, true),
            Err(cause) => self.turn_down(&received, cause.into(), None),
        }
    }

    fn check_sent(&mut self, dialogues: &mut Dialogues, to: &Dispatch, sent: Result<(), Failure>) {
        if let Err(failure) = sent {
            self.discard(Discard::Unsent, failure);
            self.drive_if_open(dialogues, to.dialogue, Stimulus::Failed(failure));
        }
    }
}
