//! The nodes behind the STP, and the account of their dialogues.

use map::{ApplicationContext, ContextName};
use ss7::sccp::{self, AddressBuf, MTP3_SIF, Reassembler, ReturnCause, Service, Ssn};
use ss7::tcap::{
    self, AbortSource, Component, Diagnostic, Dialogue, InvokeId, PAbortCause, Problem, Transaction, TransactionId,
};
use ss7::{PointCode, Variant};
use wire::Instant;

use super::scene::{HLR, HSS, MME, SGSN, STRANGER};
use crate::steps::{self, Step};
use crate::stp::{self, Stp};
use crate::written;

/// In a raw message, this stands for the gateway's id of a dialogue.
pub const PLACEHOLDER: &[u8; 4] = b"dtid";

pub const CONTINUE: u8 = 0;
pub const END: u8 = 1;
pub const USER_ABORT: u8 = 2;
const PROVIDER_ABORT: u8 = 3;

pub const INVOKE: u8 = 0;
pub const RESULT: u8 = 1;
pub const PARTIAL_RESULT: u8 = 2;
pub const ERROR: u8 = 3;
const REJECT: u8 = 4;
pub const RAW: u8 = 5;

/// One dialogue, from the side of the node behind the STP.
#[derive(Clone, Copy, Debug)]
struct Leg {
    ours: TransactionId,
    theirs: Option<TransactionId>,
    local: AddressBuf,
    remote: AddressBuf,
    context: ApplicationContext,
    /// That of the gateway's last invoke.
    invoke: InvokeId,
    /// Whether the node has begun it, and waits for the gateway to close it.
    waiting: bool,
    ended: bool,
}

pub struct Signalling {
    stp: Stp,
    reassembler: Reassembler,
    legs: Vec<Leg>,
    /// A raw message can begin or end any dialogue, and a broken link loses messages.
    accountable: bool,
    segmented: u32,
}

impl Signalling {
    pub fn new(stp: Stp) -> Self {
        Self { stp, reassembler: Reassembler::default(), legs: Vec::new(), accountable: true, segmented: 0 }
    }

    pub fn hang_up(&mut self) {
        self.accountable = false;
        self.stp.hang_up();
    }

    fn open(&mut self, local: AddressBuf, remote: AddressBuf, context: ApplicationContext) -> &mut Leg {
        let (at, invoke) = (self.legs.len(), InvokeId(0));
        let ours = (at as u32).into();
        self.legs.push(Leg { ours, theirs: None, local, remote, context, invoke, waiting: false, ended: false });
        &mut self.legs[at]
    }

    pub fn begin(&mut self, mut step: Step<'_>) {
        let (sgsn, hlr) = (Ssn::SGSN, Ssn::HLR);
        let ends = step.pick(&[[(sgsn, SGSN), (hlr, HSS)], [(hlr, HLR), (sgsn, MME)], [(hlr, STRANGER), (sgsn, MME)]]);
        let [local, remote] = ends.map(|(ssn, number)| AddressBuf::e164(Variant::Itu, ssn, number.parse().unwrap()));
        let context = ApplicationContext::new(ContextName(step.octet()), step.octet() % 5);
        let leg = self.open(local, remote, context);
        leg.waiting = true;
        let (leg, oid) = (*leg, context.oid());
        self.send(
            &leg,
            Transaction::Begin { otid: leg.ours },
            (context.version != 1).then(|| Dialogue::request(&oid)),
            step,
        );
    }

    pub fn reply(&mut self, mut step: Step<'_>) {
        let Some(leg) = step.recent(self.legs.len()).map(|at| &mut self.legs[at]) else { return };
        let (Some(dtid), kind) = (leg.theirs, step.octet() % 5) else { return };
        leg.waiting &= kind == CONTINUE;
        let leg = *leg;
        let [same, second, first] =
            [leg.context.version, 2, 1].map(|version| ApplicationContext { version, ..leg.context }.oid());
        let refusal = |offer| Some(Dialogue::refuse(offer, Diagnostic::CONTEXT_NOT_SUPPORTED));
        let abort = Some(Dialogue::abort(AbortSource::USER));
        let portion = step.pick(&[None, Some(Dialogue::accept(&same)), refusal(&second), refusal(&first), abort]);
        let transaction = match kind {
            CONTINUE => Transaction::Continue { otid: leg.ours, dtid },
            END => Transaction::End { dtid },
            USER_ABORT => Transaction::Abort { dtid, cause: None },
            PROVIDER_ABORT => Transaction::Abort { dtid, cause: Some(PAbortCause(step.octet() % 5)) },
            _ => return self.send_back(&leg, dtid, ReturnCause(step.octet())),
        };
        self.send(&leg, transaction, portion, step);
    }

    /// The rest of the step is a component, and how it is carried.
    fn send(&mut self, leg: &Leg, transaction: Transaction, portion: Option<Dialogue<'_>>, mut step: Step<'_>) {
        let [backwards, stranger, ..] = step.flags();
        let kind = step.octet() % 6;
        let (id, code) = (InvokeId(leg.invoke.0.wrapping_add_unsigned(step.octet())), step.octet());
        let data = written(|out| {
            transaction.write(out, portion.as_ref(), |out| {
                let component = match kind {
                    INVOKE => Component::invoke(id, code.into()),
                    RESULT => Component::result(id, code.into()),
                    PARTIAL_RESULT => Component::result_not_last(id, code.into()),
                    ERROR => Component::error(id, code.into()),
                    REJECT => Component::Reject {
                        id: Some(id),
                        problem: Problem(u16::from(code >> 4 & 3) << 8 | u16::from(code & 7)),
                    },
                    _ => return out.extend(step.0),
                };
                component.write_with(out, |out| out.extend(step.0));
            });
        });
        let foreign = AddressBuf::e164(Variant::Itu, Ssn::HLR, STRANGER.parse().unwrap());
        let header =
            sccp::Header::unitdata(leg.remote.as_address(), if stranger { &foreign } else { &leg.local }.as_address());
        let mut whole = Vec::new();
        self.segmented += 1;
        let mut messages = match header.write(&mut whole, MTP3_SIF, |out| out.extend(&data)) {
            Ok(()) => vec![whole],
            Err(_) => header.segment(&data, MTP3_SIF, self.segmented).unwrap_or_default(),
        };
        self.accountable &= !messages.is_empty();
        if backwards {
            messages.reverse();
        }
        messages.iter().for_each(|message| self.stp.send(1, &stp::data(message)));
    }

    /// Returns a message of the gateway's as undeliverable.
    fn send_back(&mut self, leg: &Leg, otid: TransactionId, cause: ReturnCause) {
        let header = sccp::Header::unitdata(leg.remote.as_address(), leg.local.as_address());
        let header = sccp::Header { service: Service::Returned(cause), ..header };
        let begin = |out: &mut Vec<u8>| {
            Transaction::Begin { otid }.write(out, None, |out| Component::invoke(leg.invoke, 2).write(out))
        };
        self.stp.send(1, &stp::data(&written(|out| header.write(out, MTP3_SIF, begin).unwrap())));
    }

    /// Any message of SCCP or of M3UA.
    pub fn raw(&mut self, mut step: Step<'_>) {
        self.accountable = false;
        let ([m3ua, ..], leg) = (step.flags(), step.recent(self.legs.len()));
        let mut message = step.0.to_vec();
        if let Some((at, id)) = steps::find(&message, PLACEHOLDER).zip(leg.and_then(|at| self.legs[at].theirs)) {
            message[at..at + 4].copy_from_slice(id.octets());
        }
        self.stp.send((!m3ua).into(), &if m3ua { stp::with_length(&message) } else { stp::data(&message) });
    }

    /// Reads what has arrived, and says whether there was anything.
    pub fn serve(&mut self) -> bool {
        let mut arrived = Vec::new();
        let served = self.stp.serve(|message| arrived.push(message.to_vec()));
        for octets in arrived {
            let message = sccp::Message::parse(&octets, Variant::Itu).unwrap();
            match message.header.service {
                Service::Returned(_) => {}
                _ if message.is_management() => {}
                _ if !message.header.is_segment() => self.read(&message),
                _ => {
                    _ = self
                        .reassembler
                        .add(Instant::ZERO, PointCode(1), &message)
                        .unwrap()
                        .inspect(|whole| self.read(&whole.message()))
                }
            }
        }
        served
    }

    fn read(&mut self, sccp: &sccp::Message<'_>) {
        let (message, accountable) = (tcap::Message::parse(sccp.data).unwrap(), self.accountable);
        let (transaction, dialogue) = (message.transaction, message.dialogue().unwrap());
        let invokes = message.components().map(Result::unwrap).filter(|it| matches!(it, Component::Invoke { .. }));
        let invoke = invokes.last().and_then(|invoke| invoke.id());
        let leg = match transaction.dtid() {
            Some(dtid) => self.legs.iter_mut().find(|leg| leg.ours == dtid),
            None => {
                let context = dialogue.and_then(|dialogue| ApplicationContext::from_oid(dialogue.context()?));
                let [local, remote] = [sccp.header.called, sccp.header.calling].map(|it| it.to_buf().unwrap());
                Some(self.open(local, remote, context.unwrap_or(ApplicationContext::new(ContextName(0), 1))))
            }
        };
        let Some(leg) = leg else { return assert!(!accountable, "{transaction:?} is for nobody") };
        let is_abort = matches!(transaction, Transaction::Abort { .. });
        assert!(!accountable || !leg.ended || is_abort, "{transaction:?} follows the end");
        (leg.theirs, leg.invoke) = (transaction.otid().or(leg.theirs), invoke.unwrap_or(leg.invoke));
        leg.ended |= matches!(transaction, Transaction::End { .. });
        leg.waiting &= transaction.otid().is_some();
    }

    pub fn assert_all_closed(&self) {
        let waiting = self.legs.iter().find(|leg| leg.waiting && self.accountable);
        assert!(waiting.is_none(), "nothing has closed {waiting:?}");
    }
}
