//! The account of one side's requests, kept from what crosses its connections.
//!
//! The lab's nodes check the content of each success, and take any error for a fault. So errors are entered here and
//! kept from them, as is the rest of a dialogue of which a lost connection may have swallowed a part.

use std::collections::BTreeMap;

use diameter::{ApplicationId, Outcome};
use map::ErrorCode;
use ss7::tcap::{self, Component, InvokeId, PAbortCause, Transaction};
use ss7::{Variant, m3ua, sccp};
use wire::{Arena, Instant};

/// The transaction ids below this are of the dialogues that a node of the lab has begun.
const BEGUN: u32 = 1 << 31;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Success,
    Busy,
    Error(String),
}

#[derive(Debug, Default)]
pub struct Request {
    pub sent: Instant,
    /// The joint on which a Diameter request went, and its answer must come. A dialogue may take any link.
    joint: Option<usize>,
    pub answer: Option<Answer>,
    /// Whether a connection that it may have needed was lost before the answer came.
    pub cut_off: bool,
    /// The gateway's id of the dialogue.
    far_id: Option<u32>,
    answered_invokes: Vec<InvokeId>,
    closed_by_gateway: bool,
}

#[derive(Debug, Default)]
pub struct Audit {
    /// By Hop-by-Hop Identifier or transaction id.
    pub requests: BTreeMap<u32, Request>,
    reassembler: sccp::Reassembler,
}

/// The SCCP message in one of M3UA.
fn sccp_in(octets: &[u8]) -> Option<(m3ua::Data<'_>, sccp::Message<'_>)> {
    let message = m3ua::Message::parse(octets).unwrap();
    let data = (message.kind == m3ua::Kind::DATA).then(|| m3ua::Data::read(&message).unwrap())?;
    Some((data, sccp::Message::parse(data.payload, Variant::Itu).unwrap()))
}

/// No message of M3UA passes for one: what would be its length is wrong.
fn diameter_in(octets: &[u8]) -> Option<diameter::Message<'_>> {
    diameter::Message::parse(octets).ok()
}

impl Audit {
    pub fn sent(&mut self, now: Instant, joint: usize, octets: &[u8]) {
        let message = diameter_in(octets);
        let id = if let Some(diameter::Message { header, .. }) = message {
            (header.is_request() && header.application != ApplicationId::COMMON).then_some(header.hop_by_hop.0)
        } else {
            sccp_in(octets).and_then(|(_, sccp)| self.sent_in_dialogue(tcap::Message::parse(sccp.data).unwrap()))
        };
        if let Some(id) = id {
            let request = Request { sent: now, joint: message.and(Some(joint)), ..Request::default() };
            assert!(self.requests.insert(id, request).is_none());
        }
    }

    fn sent_in_dialogue(&mut self, message: tcap::Message<'_>) -> Option<u32> {
        match message.transaction {
            Transaction::Begin { otid } => return otid.to_u32(),
            // The node ends a dialogue once it has its result.
            Transaction::End { dtid } => {
                let ended = self.requests.values_mut().find(|request| request.far_id == dtid.to_u32());
                ended.map(|request| request.answer.get_or_insert(Answer::Success));
            }
            _ => {}
        }
        None
    }

    pub fn connection_lost(&mut self, joint: usize) {
        self.requests
            .values_mut()
            .filter(|request| request.answer.is_none() && request.joint.is_none_or(|own| own == joint))
            .for_each(|request| request.cut_off = true);
    }

    /// Enters a message from the gateway, and returns what the node is to see of it.
    pub fn received(&mut self, now: Instant, octets: &[u8]) -> Option<Vec<u8>> {
        if let Some(message) = diameter_in(octets) {
            return self.received_diameter(&message).then(|| octets.to_vec());
        }
        let Some((data, sccp)) = sccp_in(octets) else { return Some(octets.to_vec()) };
        if !sccp.header.is_segment() {
            return self.received_tcap(sccp.data).then(|| octets.to_vec());
        }
        let whole = self.reassembler.add(now, data.label.opc, &sccp).unwrap()?;
        let (sccp::Message { header, data: tcap }, mut payload, mut octets) = (whole.message(), Vec::new(), Vec::new());
        sccp::Header { format: sccp::Format::Ludt, ..header }
            .write(&mut payload, usize::MAX, |out| out.extend(tcap))
            .unwrap();
        m3ua::Data { payload: &payload, ..data }.write(&mut octets);
        self.received_tcap(tcap).then_some(octets)
    }

    fn request(&mut self, id: u32) -> &mut Request {
        self.requests.get_mut(&id).unwrap_or_else(|| panic!("an answer to {id:#x}, which nobody has asked"))
    }

    fn received_diameter(&mut self, message: &diameter::Message<'_>) -> bool {
        let header = message.header;
        if header.is_request() || header.application == ApplicationId::COMMON {
            return true;
        }
        let arena = Arena::new();
        let envelope = message.envelope(&arena);
        let answer = match envelope.outcome.unwrap() {
            Outcome::SUCCESS => Answer::Success,
            Outcome::TOO_BUSY => Answer::Busy,
            outcome => Answer::Error(format!("{outcome}: {}", envelope.error_message.unwrap_or_default())),
        };
        let request = self.request(header.hop_by_hop.0);
        assert_eq!(request.answer, None, "a second answer to {:#x}: {answer:?}", header.hop_by_hop.0);
        !matches!(request.answer.insert(answer), Answer::Error(_))
    }

    fn received_tcap(&mut self, octets: &[u8]) -> bool {
        let message = tcap::Message::parse(octets).unwrap();
        let Some(id) = message.transaction.dtid().and_then(|id| id.to_u32()).filter(|&id| id < BEGUN) else {
            return true;
        };
        let request = self.request(id);
        // Q.774 3.3.4: what the node sent before it heard of the end draws a P-Abort, which another link may bring first.
        let cause = Some(PAbortCause::UNRECOGNIZED_TRANSACTION_ID);
        if message.transaction != (Transaction::Abort { dtid: id.into(), cause }) {
            let was_closed = std::mem::replace(&mut request.closed_by_gateway, message.transaction.otid().is_none());
            assert!(!was_closed, "{:?} after the end of {id:#x}", message.transaction);
        }
        // The node has had its result, but no room for its End.
        let only_ends = !request.answered_invokes.is_empty() && message.components().is_empty();
        request.far_id = message.transaction.otid().and_then(|id| id.to_u32());
        let mut answer = match message.transaction {
            Transaction::Abort { cause: Some(PAbortCause::RESOURCE_LIMITATION), .. } => Some(Answer::Busy),
            Transaction::Abort { cause, .. } => Some(Answer::Error(format!("an abort: {cause:?}"))),
            Transaction::End { .. } => Some(Answer::Success),
            _ => None,
        };
        for component in message.components().map(Result::unwrap) {
            match component {
                Component::Invoke { .. } | Component::ReturnResult { last: false, .. } => continue,
                Component::ReturnResult { .. } => {}
                Component::ReturnError { error, .. } if error.local() == Some(ErrorCode::RESOURCE_LIMITATION.0) => {
                    answer = Some(Answer::Busy);
                }
                refusal => answer = Some(Answer::Error(format!("{refusal:?}"))),
            }
            assert!(
                !request.answered_invokes.iter().any(|&invoke| Some(invoke) == component.id()),
                "a second answer in {id:#x}"
            );
            request.answered_invokes.extend(component.id());
        }
        let is_error = matches!(answer, Some(Answer::Error(_)));
        let shown = request.answer.is_none() && !request.cut_off && !is_error && !only_ends;
        request.answer = request.answer.take().or(answer);
        shown
    }
}
