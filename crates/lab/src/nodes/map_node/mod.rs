//! An SGSN or a VLR, or the HLRs of all home networks and the EIR behind one point code.

mod asking;
mod serving;

use std::collections::HashMap;

use ss7::m3ua::{self, Connection, LinkStatus, Links, Target, Traffic};
use ss7::sccp::{self, Address, AddressBuf, Reassembler, Ssn};
use ss7::tcap::{self, Component, Dialogue, Transaction};
use ss7::{PointCode, Variant};
use transport::{Event, Owner, Transport};
use wire::{Instant, Number};

use super::Turn;
use super::call::Ticket;
use crate::plan::Side;
use crate::procedures::{Case, Checked, Parameter, ParameterForm};
use crate::world::{Subscriber, visited};

#[derive(Debug)]
pub struct MapNode {
    side: Side,
    pub links: Links,
    reassembler: Reassembler,
    /// Only for the node's own dialogues that have gone past one exchange.
    heard: HashMap<Ticket, asking::Heard>,
    parameter: Vec<u8>,
    out: Vec<u8>,
}

/// A message that has come.
struct Arrival<'a> {
    header: &'a sccp::Header<'a>,
    message: tcap::Message<'a>,
}

/// A message to send.
struct Departure<'a> {
    to: Address<'a>,
    from: Address<'a>,
    transaction: Transaction,
    dialogue: Option<Dialogue<'a>>,
    component: Option<(Component<'a>, Case, ParameterForm)>,
}

fn address(ssn: Ssn, number: Number) -> AddressBuf {
    AddressBuf::e164(Variant::Itu, ssn, *number)
}

/// The address that the node with this subsystem sends from.
fn address_of(ssn: Ssn, subscriber: Subscriber) -> AddressBuf {
    let number = match ssn {
        Ssn::HLR => subscriber.home().hlr_number,
        Ssn::EIR => visited::eir_number(),
        _ => visited::serving_number(),
    };
    address(ssn, number)
}

/// The address at which a dialogue with it is opened (TS 29.002 6.1.3.3).
fn address_for(ssn: Ssn, subscriber: Subscriber) -> AddressBuf {
    let home = subscriber.home();
    if ssn != Ssn::HLR || home.addressed_by_number {
        return address_of(ssn, subscriber);
    }
    let title = home.number_prefix.join(subscriber.imsi().skip(home.imsi_prefix.len()));
    AddressBuf::e214(Variant::Itu, ssn, title.prefix(15))
}

fn same_address(what: &str, found: Address<'_>, expected: &AddressBuf) -> Checked {
    if found.octets() == expected.as_address().octets() {
        return Ok(());
    }
    Err(format!("{what} is {found:?}, and should be {expected:?}"))
}

impl MapNode {
    pub fn new(side: Side, owner: Owner, settings: m3ua::Settings) -> Result<Self, m3ua::BadSettings> {
        Ok(Self {
            side,
            links: Links::new(settings, owner)?,
            reassembler: Reassembler::new(Default::default()),
            heard: HashMap::new(),
            parameter: Vec::new(),
            out: Vec::new(),
        })
    }

    pub fn is_connected(&self) -> bool {
        self.links.is_active()
    }

    /// A line for each link.
    pub fn connections(&self) -> Vec<String> {
        let own = self.links.point_code();
        let line = |LinkStatus { settings, .. }: LinkStatus<'_>| {
            let way = match &settings.connection {
                Connection::Connect { remote, .. } => format!("at {remote}"),
                Connection::Listen { local, .. } => format!("which calls {local}"),
            };
            format!("M3UA from point code {own} to {}, {way}", settings.point_code)
        };
        self.links.status().map(line).collect()
    }

    pub fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Instant {
        self.links.poll(io, now).min(self.reassembler.poll(now, |_, _| ()))
    }

    pub fn handle(&mut self, turn: &mut Turn<'_>, event: Event<'_>) {
        let Some(data) = self.links.receive(turn.io, turn.now, event) else { return };
        if let Err(fault) = self.receive_sccp(turn, data.opc, data.payload) {
            turn.ledger.stray(fault);
        }
    }

    fn receive_sccp(&mut self, turn: &mut Turn<'_>, opc: PointCode, octets: &[u8]) -> Checked {
        let message = sccp::Message::parse(octets, Variant::Itu).map_err(|malformed| malformed.to_string())?;
        if !message.header.is_segment() {
            return self.receive_tcap(turn, &message);
        }
        let whole = self.reassembler.add(turn.now, opc, &message).map_err(|why| format!("a bad segment: {why:?}"))?;
        whole.map_or(Ok(()), |whole| self.receive_tcap(turn, &whole.message()))
    }

    fn receive_tcap(&mut self, turn: &mut Turn<'_>, sccp: &sccp::Message<'_>) -> Checked {
        let message = tcap::Message::parse(sccp.data).map_err(|fault| fault.malformed.to_string())?;
        let id = message.transaction.dtid().map(|id| id.to_u32().ok_or("a transaction id that no node has given"));
        let arrival = Arrival { header: &sccp.header, message };
        match id.transpose()? {
            Some(id) if id & serving::RESPONDER == 0 => {
                self.hear(turn, Ticket(id), &arrival);
                Ok(())
            }
            id => self.serve(turn, id, &arrival),
        }
    }

    /// Says whether there was room. In an open dialogue, a message that cannot be sent shows as the gateway's timeout.
    fn send(&mut self, io: &mut dyn Transport, message: Departure<'_>) -> bool {
        let Departure { to, from, transaction, dialogue, component } = message;
        let traffic = if transaction.dtid().is_none() { Traffic::New } else { Traffic::Open };
        let key = transaction.dtid().or(transaction.otid()).map_or(0, |id| id.key());
        let Ok(route) = self.links.select(io, Target::Any, key, traffic) else { return false };
        if let Some((_, case, form)) = component {
            form(case, Parameter::Write(&mut self.parameter)).expect("the lab's own parameter");
        }
        let components = |out: &mut Vec<u8>| match component {
            Some((Component::ReturnResult { id, last, .. }, ..)) if self.parameter.is_empty() => {
                Component::ReturnResult { id, last, operation: None, parameter: None }.write(out);
            }
            Some((component, ..)) => component.write_with(out, |out| out.extend_from_slice(&self.parameter)),
            None => {}
        };
        self.out.clear();
        let written = self.links.write(&route, &mut self.out, |out| {
            let tcap = |out: &mut Vec<u8>| transaction.write(out, dialogue.as_ref(), components);
            sccp::Header::unitdata(to, from).write(out, sccp::MTP3_SIF, tcap)
        });
        written.expect("each of the lab's messages fits a UDT");
        self.links.send(io, &route, &self.out).is_ok()
    }
}
