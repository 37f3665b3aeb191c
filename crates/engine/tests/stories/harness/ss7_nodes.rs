//! What the SS7 nodes send, built octet by octet, and what they get.

use map::{ApplicationContext, ContextName, ErrorCode, Operation};
use ss7::sccp::{self, AddressBuf, Ssn};
use ss7::tcap::{self, Component, Dialogue, Problem, Transaction};
use ss7::{Variant, m3ua};

use super::arena;
use super::world::*;

pub fn e164(ssn: Ssn, number: &str) -> AddressBuf {
    AddressBuf::e164(Variant::Itu, ssn, parsed(number))
}

pub fn e214(title: &str) -> AddressBuf {
    AddressBuf::e214(Variant::Itu, Ssn::HLR, parsed(title))
}

pub fn hlr() -> AddressBuf {
    e164(Ssn::HLR, HLR_NUMBER)
}

pub fn sgsn() -> AddressBuf {
    e164(Ssn::SGSN, SGSN_NUMBER)
}

pub fn octets(text: &str) -> Vec<u8> {
    hex::decode(text.replace(' ', "")).expect("hex")
}

pub fn tlv(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let length = match (content.len() as u16).to_be_bytes() {
        [0, short @ ..0x80] => vec![short],
        [0, low] => vec![0x81, low],
        [high, low] => vec![0x82, high, low],
    };
    [vec![tag], length, content].concat()
}

pub fn invoke(id: i8, operation: Operation, argument: &[u8]) -> Vec<u8> {
    tlv(0xa1, &[&[2, 1, id as u8, 2, 1, operation.0 as u8], argument])
}

pub fn result(id: i8, operation: Operation, parameter: &[u8]) -> Vec<u8> {
    let result = if parameter.is_empty() { Vec::new() } else { tlv(0x30, &[&[2, 1, operation.0 as u8], parameter]) };
    tlv(0xa2, &[&[2, 1, id as u8], &result])
}

pub fn result_not_last(id: i8, operation: Operation, parameter: &[u8]) -> Vec<u8> {
    [&[0xa7], &result(id, operation, parameter)[1..]].concat()
}

pub fn error(id: i8, error: ErrorCode) -> Vec<u8> {
    tlv(0xa3, &[&[2, 1, id as u8, 2, 1, error.0 as u8]])
}

pub fn dialogue_portion(pdu: &[u8]) -> Vec<u8> {
    tlv(0x6b, &[&tlv(0x28, &[&octets("0607 00118605010101"), &tlv(0xa0, &[pdu])])])
}

pub fn context_name(name: ContextName, version: u8) -> Vec<u8> {
    tlv(0xa1, &[&[6, 7, 4, 0, 0, 1, 0, name.0, version]])
}

fn aare(context: ApplicationContext, result: u8, diagnostic: u8) -> Vec<u8> {
    let verdict = [0xa2, 3, 2, 1, result, 0xa3, 5, 0xa1, 3, 2, 1, diagnostic];
    dialogue_portion(&tlv(0x61, &[&octets("80020780"), &context_name(context.name, context.version), &verdict]))
}

/// An SS7 node's end of a dialogue.
#[derive(Clone, Debug)]
pub struct Far {
    pub own: AddressBuf,
    pub gateway: AddressBuf,
    pub id: Vec<u8>,
    pub gateway_id: Vec<u8>,
    /// What its next message carries.
    pub portion: Vec<u8>,
}

impl Far {
    pub fn new(own: AddressBuf, gateway: AddressBuf, context: ContextName, version: u8) -> Self {
        let aarq = dialogue_portion(&tlv(0x60, &[&octets("80020780"), &context_name(context, version)]));
        let portion = if version > 1 { aarq } else { Vec::new() };
        Self { own, gateway, id: vec![0xfa, 0, 0, 1], gateway_id: Vec::new(), portion }
    }

    /// The SGSN, calling the HSS by a subscriber's IMSI.
    pub fn sgsn(context: ContextName, version: u8) -> Self {
        Self::new(sgsn(), e214("155503123456789"), context, version)
    }

    /// The HLR, calling the MME.
    pub fn hlr(context: ContextName, version: u8) -> Self {
        Self::new(hlr(), e164(Ssn::SGSN, MME_NUMBER), context, version)
    }

    /// Takes the gateway's first Continue.
    #[track_caller]
    pub fn follow(&mut self, heard: &Tcap) {
        self.gateway_id = heard.transaction.otid().expect("a Continue").octets().to_vec();
        self.gateway = heard.calling();
    }

    fn message(&mut self, tag: u8, ids: &[&[u8]], components: &[Vec<u8>]) -> Unit {
        let components = if components.is_empty() { Vec::new() } else { tlv(0x6c, &[&components.concat()]) };
        let data = tlv(tag, &[&ids.concat(), &std::mem::take(&mut self.portion), &components]);
        Unit { called: self.gateway, calling: self.own, data }
    }

    pub fn begin(&mut self, components: &[Vec<u8>]) -> Unit {
        self.message(0x62, &[&tlv(0x48, &[&self.id])], components)
    }

    pub fn proceed(&mut self, components: &[Vec<u8>]) -> Unit {
        self.message(0x65, &[&tlv(0x48, &[&self.id]), &tlv(0x49, &[&self.gateway_id])], components)
    }

    pub fn end(&mut self, components: &[Vec<u8>]) -> Unit {
        self.message(0x64, &[&tlv(0x49, &[&self.gateway_id])], components)
    }

    /// `reason` is a P-Abort cause, a dialogue portion or nothing.
    pub fn abort(&mut self, reason: &[u8]) -> Unit {
        self.portion = reason.to_vec();
        self.message(0x67, &[&tlv(0x49, &[&self.gateway_id])], &[])
    }
}

/// A TCAP message to the gateway.
#[derive(Clone, Debug)]
pub struct Unit {
    pub called: AddressBuf,
    pub calling: AddressBuf,
    pub data: Vec<u8>,
}

impl Unit {
    pub fn header(&self) -> sccp::Header<'_> {
        sccp::Header::unitdata(self.called.as_address(), self.calling.as_address())
    }

    pub fn messages(&self, reference: u32) -> Vec<Vec<u8>> {
        if self.data.len() <= self.header().capacity(sccp::MTP3_SIF) {
            return vec![written(self.header(), &self.data)];
        }
        self.header().segment(&self.data, sccp::MTP3_SIF, reference).expect("16 segments at most")
    }
}

pub fn written(header: sccp::Header<'_>, data: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    header.write(&mut out, usize::MAX, |out| out.extend_from_slice(data)).expect("one message");
    out
}

/// An SCCP message from the gateway.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub label: m3ua::Label,
    pub octets: &'static [u8],
    pub message: sccp::Message<'static>,
}

impl Signal {
    pub(super) fn read(m3ua: &[u8]) -> Option<Self> {
        let data = m3ua::Data::read(&m3ua::Message::parse(arena().copy(m3ua)).expect("sound M3UA")).ok()?;
        let message = sccp::Message::parse(data.payload, Variant::Itu).expect("sound SCCP");
        Some(Self { label: data.label, octets: data.payload, message })
    }

    /// The service message that brings it back.
    pub fn returned(&self, cause: sccp::ReturnCause) -> Vec<u8> {
        written(self.message.header.returned(cause).expect("it asks to be returned"), self.message.data)
    }
}

/// A TCAP message from the gateway.
#[derive(Clone, Debug)]
pub struct Tcap {
    /// The message that carried it, or its first segment.
    pub signal: Signal,
    pub transaction: Transaction,
    pub dialogue: Option<Dialogue<'static>>,
    pub components: Vec<Component<'static>>,
}

impl Tcap {
    pub(super) fn read(signal: Signal, data: &'static [u8]) -> Self {
        let message = tcap::Message::parse(data).expect("sound TCAP");
        let components = message.components().map(|component| component.expect("a sound component")).collect();
        Self {
            signal,
            transaction: message.transaction,
            dialogue: message.dialogue().expect("a sound portion"),
            components,
        }
    }

    pub fn called(&self) -> AddressBuf {
        self.signal.message.header.called.to_buf().expect("a short address")
    }

    pub fn calling(&self) -> AddressBuf {
        self.signal.message.header.calling.to_buf().expect("a short address")
    }

    pub fn context(&self) -> Option<ApplicationContext> {
        ApplicationContext::from_oid(self.dialogue?.context()?)
    }

    /// The message in brief, such as `Begin v3 invoke 56` or `End error 34`.
    pub fn gist(&self) -> String {
        let mut gist = match self.transaction {
            Transaction::Unidirectional => "Unidirectional".into(),
            Transaction::Begin { .. } => "Begin".into(),
            Transaction::Continue { .. } => "Continue".into(),
            Transaction::End { .. } => "End".into(),
            Transaction::Abort { cause: None, .. } => "U-Abort".into(),
            Transaction::Abort { cause: Some(cause), .. } => format!("P-Abort {cause}"),
        };
        gist.extend(self.context().map(|context| format!(" v{}", context.version)));
        gist.extend(self.components.iter().map(|component| {
            let code = component.code().and_then(|code| code.local()).unwrap_or_default();
            match component {
                Component::Invoke { .. } => format!(" invoke {code}"),
                Component::ReturnResult { last: true, .. } => " result".into(),
                Component::ReturnResult { last: false, .. } => " partial result".into(),
                Component::ReturnError { .. } => format!(" error {code}"),
                Component::Reject { .. } => " reject".into(),
            }
        }));
        gist
    }

    #[track_caller]
    pub fn is(self, gist: &str) -> Self {
        assert_eq!(self.gist(), gist);
        self
    }

    #[track_caller]
    pub fn parameter<T: ber::Value<'static>>(&self) -> T {
        ber::decode(self.components[0].parameter().expect("a parameter"), arena()).expect("a sound parameter")
    }

    pub fn problem(&self) -> Option<Problem> {
        if let Component::Reject { problem, .. } = self.components.first()? { Some(*problem) } else { None }
    }

    /// The result of its invoke.
    #[track_caller]
    pub fn result(&self, parameter: &[u8]) -> Vec<u8> {
        let Component::Invoke { id, operation, .. } = self.components[0] else { panic!("no invoke: {self:?}") };
        result(id.0, Operation(operation.local().expect("a local code")), parameter)
    }

    /// The node that a Begin is for accepts it. A title that is made from an IMSI leads to the HLR.
    #[track_caller]
    pub fn accepted(&self) -> Far {
        let by_imsi = self.signal.message.header.called.numbering_plan() == Some(sccp::NumberingPlan::E214);
        Far {
            own: if by_imsi { hlr() } else { self.called() },
            gateway: self.calling(),
            id: vec![0xfa, 0, 0, 2],
            gateway_id: self.transaction.otid().expect("a Begin").octets().to_vec(),
            portion: self.context().map(|context| aare(context, 0, 0)).unwrap_or_default(),
        }
    }

    /// That node ends the dialogue with this result.
    #[track_caller]
    pub fn answered(&self, parameter: &[u8]) -> Unit {
        self.accepted().end(&[self.result(parameter)])
    }

    /// That node refuses the dialogue, and offers another version.
    pub fn refused(&self, version: u8) -> Unit {
        self.accepted().abort(&aare(ApplicationContext { version, ..self.context().expect("a context") }, 1, 2))
    }
}

/// What the STP answers to ASPUP, ASPDN, BEAT, ASPAC and ASPIA (RFC 4666 3.1.2).
pub(super) fn acknowledgement(message: &[u8]) -> Option<Vec<u8>> {
    let kind = match message[2..4] {
        [3, kind @ 1..=3] => kind + 3,
        [4, kind @ 1..=2] => kind + 2,
        _ => return None,
    };
    Some([&message[..3], &[kind], &message[4..]].concat())
}

pub(super) fn data(payload: &[u8]) -> Vec<u8> {
    let (opc, dpc, mut out) = (STP_CODE, GATEWAY_CODE, Vec::new());
    let label = m3ua::Label { opc, dpc, service_indicator: m3ua::SI_SCCP, network_indicator: 0, priority: 0, sls: 0 };
    m3ua::Data { network_appearance: None, routing_context: None, label, payload }.write(&mut out);
    out
}
