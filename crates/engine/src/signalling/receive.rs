//! From an SCCP message to its dialogue (Q.714 4; the transaction sub-layer of Q.774 3.3).

use ss7::m3ua::{self, Target};
use ss7::sccp::{self, Format, Management, ReturnCause, Service, Ssn};
use ss7::tcap::{self, PAbortCause, Transaction, TransactionId};
use wire::{Imsi, Number};

use super::send::own_address;
use super::{Dispatch, Origin, Whole, write_returned};
use crate::control::{Held, Job, Lane, Query};
use crate::counters::Discard;
use crate::dialogue::Phase;
use crate::failure::{Cause, Failure};
use crate::observe::{Direction, Side};
use crate::table::{DialogueId, Slot};
use crate::turn::{Dialogues, Stimulus, Turn};

/// A TCAP message, and how it came.
#[derive(Debug)]
pub struct Arrival<'m> {
    pub origin: Origin,
    pub header: &'m sccp::Header<'m>,
    pub message: tcap::Message<'m>,
}

impl Turn<'_> {
    #[inline]
    pub fn receive_sccp(&mut self, dialogues: &mut Dialogues, origin: Origin, octets: &[u8]) {
        let message = match sccp::Message::parse(octets, self.node.links.variant()) {
            Ok(message) => message,
            Err(malformed) => return self.discard(Discard::MalformedSccp, malformed),
        };
        let node = &mut *self.node;
        let lane = || Lane::of_sender(message.header.calling.octets());
        let queued = if let Service::Returned(_) = message.header.service {
            return self.receive_whole(dialogues, origin, &message);
        } else if message.header.is_segment() {
            let job = Job::Reassemble { now: self.now, segment: Some((origin, octets.to_vec())) };
            node.shaper.submit(job).map(|()| node.lanes.block(lane(), node.shaper.submitted()))
        } else if let Some(lane) = node.lanes.blocked(lane) {
            node.lanes.hold(lane, Held::In(origin, octets.to_vec()))
        } else {
            return self.receive_whole(dialogues, origin, &message);
        };
        if queued.is_err() {
            self.refuse_as_busy(dialogues, origin, &message);
        }
    }

    /// Takes a message that is no segment, has been put together, or has come back.
    #[inline]
    pub fn receive_whole(&mut self, dialogues: &mut Dialogues, origin: Origin, sccp: &sccp::Message<'_>) {
        let header = &sccp.header;
        if let Service::Returned(cause) = header.service {
            return self.receive_returned(dialogues, origin, sccp, cause);
        }
        match header.called.ssn() {
            Some(Ssn::MANAGEMENT) => return self.receive_management(origin, sccp),
            Some(ssn) if ssn != Ssn::UNKNOWN && !self.settings.interfaces.subsystems().contains(&ssn) => {
                self.discard(Discard::UnknownSubsystem, ssn);
                return self.send_back(origin, sccp, ReturnCause::UNEQUIPPED_USER);
            }
            _ if header.format != Format::Udt && header.hop_counter == 0 => {
                self.discard(Discard::HopCounter, format_args!("{:?}", header.calling));
                return self.send_back(origin, sccp, ReturnCause::HOP_COUNTER_VIOLATION);
            }
            _ => {}
        }
        self.note_received(sccp);
        let message = match tcap::Message::parse(sccp.data) {
            Ok(message) => message,
            Err(fault) if self.hand_over_to(fault.dtid, origin, sccp) => return,
            Err(fault) => return self.receive_faulty(dialogues, origin, header, &fault),
        };
        let arrival = Arrival { origin, header, message };
        let (otid, dtid) = match arrival.message.transaction {
            Transaction::Unidirectional => return self.discard(Discard::Unidirectional, "MAP has none"),
            Transaction::Begin { .. } if self.hand_over_begin(origin, sccp) => return,
            Transaction::Begin { otid } => {
                return match self.unheard_of(header) {
                    Some(number) => self.suspend_begin(dialogues, origin, sccp, number),
                    None => self.receive_begin(dialogues, &arrival, otid),
                };
            }
            Transaction::Continue { otid, dtid } => (Some(otid), dtid),
            Transaction::End { dtid } | Transaction::Abort { dtid, .. } => (None, dtid),
        };
        if self.hand_over_to(Some(dtid), origin, sccp) {
            return;
        }
        match self.dialogue_for(dialogues, header, otid, dtid) {
            Ok(slot) => self.drive(dialogues, slot, Stimulus::Message(&arrival)),
            Err(discard) => {
                self.discard(discard, format_args!("{dtid} from {:?}", header.calling));
                // A stranger is told the same whether or not it has guessed an id.
                otid.inspect(|&otid| {
                    self.abort_unknown(origin, header, otid, PAbortCause::UNRECOGNIZED_TRANSACTION_ID)
                });
            }
        }
    }

    #[inline]
    fn note_received(&mut self, sccp::Message { header, data, .. }: &sccp::Message<'_>) {
        let side = || Some(Side::Tcap { local: header.called.to_buf()?, remote: header.calling.to_buf()? });
        self.node.tracer.note(Direction::Received, side, data);
    }

    /// Has a Begin wait while the store is asked for the `number` that it calls. Nothing can follow it unanswered.
    #[cold]
    fn suspend_begin(&mut self, dialogues: &mut Dialogues, origin: Origin, sccp: &sccp::Message<'_>, number: Number) {
        let mut message = Vec::new();
        let written = Whole::of(sccp).map(|whole| whole.write(&mut message)).is_some();
        if !written || self.node.assigner.submit(Query::NodeOf { number, origin, message }).is_err() {
            self.refuse_as_busy(dialogues, origin, sccp);
        }
    }

    #[cold]
    pub fn resume_begin(&mut self, dialogues: &mut Dialogues, origin: Origin, octets: &[u8]) {
        if let Ok(sccp) = sccp::Message::parse(octets, self.node.links.variant())
            && let Ok(message) = tcap::Message::parse(sccp.data)
            && let Transaction::Begin { otid } = message.transaction
        {
            self.note_received(&sccp);
            self.receive_begin(dialogues, &Arrival { origin, header: &sccp.header, message }, otid);
        }
    }

    /// The dialogue that a message names, if its sender is that dialogue's far end.
    #[inline]
    fn dialogue_for(
        &self,
        dialogues: &mut Dialogues,
        header: &sccp::Header<'_>,
        otid: Option<TransactionId>,
        dtid: TransactionId,
    ) -> Result<Slot, Discard> {
        let slot = dtid.to_u32().and_then(|id| dialogues.find(DialogueId(id))).ok_or(Discard::UnknownTransaction)?;
        let leg = &dialogues.get_mut(slot).ok_or(Discard::UnknownTransaction)?.leg;
        match leg.phase {
            Phase::Idle | Phase::InitiationReceived(_) => Err(Discard::UnknownTransaction),
            Phase::Active(remote) if otid.is_some_and(|otid| otid != remote) => Err(Discard::UnknownTransaction),
            _ if leg.is_with(header.calling, &self.tables.networks) => Ok(slot),
            _ => Err(Discard::ForeignSender),
        }
    }

    /// Q.774 3.3.4
    #[cold]
    fn receive_faulty(
        &mut self,
        dialogues: &mut Dialogues,
        origin: Origin,
        header: &sccp::Header<'_>,
        fault: &tcap::Fault,
    ) {
        self.discard(Discard::MalformedTcap, fault.malformed);
        self.break_off(dialogues, origin, header, fault, Failure::malformed(Cause::BadAnswer, fault.malformed));
    }

    /// A message found the control queue full. Its dialogue is ended at both ends, as far as it names them.
    #[cold]
    fn refuse_as_busy(&mut self, dialogues: &mut Dialogues, origin: Origin, sccp: &sccp::Message<'_>) {
        self.discard(Discard::ControlBusy, format_args!("{:?}", sccp.header.calling));
        if let Some(ids) = ids_in(sccp) {
            let ids = tcap::Fault { cause: PAbortCause::RESOURCE_LIMITATION, ..ids };
            self.break_off(dialogues, origin, &sccp.header, &ids, Cause::ControlBusy.into());
        }
    }

    fn break_off(
        &mut self,
        dialogues: &mut Dialogues,
        origin: Origin,
        header: &sccp::Header<'_>,
        ids: &tcap::Fault,
        failure: Failure,
    ) {
        ids.otid.inspect(|&otid| self.abort_unknown(origin, header, otid, ids.cause));
        if let Some(slot) = ids.dtid.and_then(|dtid| self.dialogue_for(dialogues, header, ids.otid, dtid).ok()) {
            self.fail_closed(dialogues, slot, failure);
        }
    }

    /// A message of the gateway's has come back undelivered, so its dialogue cannot go on.
    #[cold]
    fn receive_returned(
        &mut self,
        dialogues: &mut Dialogues,
        origin: Origin,
        sccp: &sccp::Message<'_>,
        cause: ReturnCause,
    ) {
        let id = ids_in(sccp).and_then(|ids| ids.otid);
        if self.hand_over_to(id, origin, sccp) {
            return;
        }
        let Some(slot) = id.and_then(|id| dialogues.find(DialogueId(id.to_u32()?))) else {
            return self.discard(Discard::UnknownTransaction, format_args!("a returned message: {cause}"));
        };
        let congested = matches!(cause, ReturnCause::SUBSYSTEM_CONGESTION | ReturnCause::NETWORK_CONGESTION);
        self.fail_closed(dialogues, slot, if congested { Cause::Congested } else { Cause::Returned }.into());
    }

    /// Fails a dialogue whose far end needs no telling.
    fn fail_closed(&mut self, dialogues: &mut Dialogues, slot: Slot, failure: Failure) {
        if let Some(dialogue) = dialogues.get_mut(slot) {
            dialogue.leg.phase = Phase::Idle;
        }
        self.drive(dialogues, slot, Stimulus::Failed(failure));
    }

    /// Answers a subsystem test (Q.714 5.3.4).
    #[cold]
    fn receive_management(&mut self, origin: Origin, sccp: &sccp::Message<'_>) {
        let (variant, own) = (self.node.links.variant(), self.node.links.point_code());
        match Management::parse(sccp.data, variant)
            .map(|management| management.answer(self.settings.interfaces.subsystems()))
        {
            Ok(Some(answer)) => {
                let mut message = Vec::new();
                answer.write(&mut message, variant, own, origin.opc);
                self.send_service(origin.way_back(), &message);
            }
            Ok(None) => {}
            Err(malformed) => self.discard(Discard::MalformedSccp, malformed),
        }
    }

    #[cold]
    fn send_back(&mut self, origin: Origin, sccp: &sccp::Message<'_>, cause: ReturnCause) {
        let mut message = Vec::new();
        if write_returned(sccp, cause, &mut message) {
            self.send_service(origin.way_back(), &message);
        }
    }

    /// Sends an SCCP message that belongs to no dialogue.
    pub fn send_service(&mut self, way: Target, message: &[u8]) {
        if let Err(failure) = self.send_sccp(way, 0, &[message]) {
            self.discard(Discard::Unsent, failure);
        }
    }

    /// Sends a P-Abort to a transaction that the gateway has no dialogue with.
    pub fn abort_unknown(
        &mut self,
        origin: Origin,
        header: &sccp::Header<'_>,
        dtid: TransactionId,
        cause: PAbortCause,
    ) {
        if let Some(to) = self.reply_to(origin, header, dtid) {
            self.send_alone(&to, Transaction::Abort { dtid, cause: Some(cause) }, None);
        }
    }

    /// The number to answer from until a Diameter node has, and whether it is only an E.214 title. A caller that screens
    /// takes an answer only from the network that it has called.
    #[inline]
    pub fn called_as(&self, called: sccp::Address<'_>) -> (Number, bool) {
        if let Some(number) = node_number(called) {
            return (number, false);
        }
        let networks = &self.tables.networks;
        let by_imsi = called.digits().and_then(|digits| {
            let (route, title) = if called.numbering_plan() == Some(sccp::NumberingPlan::E212) {
                let route = networks.home_of(digits)?;
                (route, route.mobile_global_title(Imsi::new(digits).ok()?))
            } else {
                (networks.range_of(digits)?, digits)
            };
            route.hlr_number.map(|hlr| (hlr, false)).or_else(|| Some((Number::new(title).ok()?, true)))
        });
        by_imsi.unwrap_or((self.settings.global_title, false))
    }

    pub fn reply_to(&self, origin: Origin, header: &sccp::Header<'_>, otid: TransactionId) -> Option<Dispatch> {
        let ssn =
            header.called.ssn().filter(|ssn| self.settings.interfaces.subsystems().contains(ssn)).unwrap_or(Ssn::SGSN);
        Some(Dispatch {
            local: own_address(self.node.links.variant(), ssn, self.called_as(header.called)),
            remote: header.calling.to_buf()?,
            way: origin.way_back(),
            dialogue: DialogueId(otid.key()),
            traffic: m3ua::Traffic::Open,
        })
    }
}

/// The number in an address, unless its title is made from an IMSI.
#[inline(always)]
pub fn node_number(address: sccp::Address<'_>) -> Option<Number> {
    use sccp::{NumberingPlan as Plan, TitleForm};
    /// ANSI's translation type for an IMSI (TS 29.002 6.1.3.1).
    const IMSI: u8 = 9;
    let title = address.title()?;
    match title.form {
        TitleForm::Plan(_, Plan::E212 | Plan::E214) | TitleForm::Full(_, Plan::E212 | Plan::E214, _) => None,
        TitleForm::Translation(IMSI) => None,
        _ => Number::new(title.digits).ok(),
    }
}

/// The transaction ids of a TCAP message, of which this may be only the first segment.
fn ids_in(sccp: &sccp::Message<'_>) -> Option<tcap::Fault> {
    let starts = sccp.header.segmentation.is_none_or(|segment| segment.first);
    // The reader tells the ids of a message that it finds cut short.
    tcap::Message::parse(sccp.data.split_last()?.1).err().filter(|_| starts)
}
