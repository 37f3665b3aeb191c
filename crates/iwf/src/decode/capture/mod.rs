//! Finding the signalling messages in the frames of a capture.

pub mod exported;
mod file;
mod packet;
mod recognise;
mod sctp;
mod tcp;

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::time::Duration;

use net::ip;
use pcap_file::DataLink;
use wire::{Counters, Instant};

pub use self::file::{Frames, INBOUND, OUTBOUND};
pub use self::packet::ip_end;
pub use self::recognise::recognise;
use self::sctp::Associations;
use self::tcp::Streams;
use super::Layer;

const UDP: u8 = 17;
const UDP_HEADER: usize = 8;
/// RFC 6951 5.1
const SCTP_OVER_UDP: [u8; 2] = 9899_u16.to_be_bytes();

pub struct Frame<'a> {
    pub link: DataLink,
    pub octets: &'a [u8],
    /// Whether the capture has less of it than the wire had.
    pub is_cut: bool,
    /// Since 1970.
    pub time: Option<Duration>,
    pub interface: Option<&'a str>,
    pub direction: Option<&'static str>,
}

/// Who sent something, and to whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ends {
    pub from: SocketAddr,
    pub to: SocketAddr,
}

pub struct Message {
    pub layer: Layer,
    pub ends: Option<Ends>,
    pub octets: Vec<u8>,
}

/// What the frames so far have given.
#[derive(Default)]
pub struct Found {
    /// For the caller to take.
    pub messages: Vec<Message>,
    /// How often each thing that may have been signalling was passed over.
    pub lost: BTreeMap<String, u64>,
}

impl Found {
    fn add(&mut self, layer: Layer, ends: Option<Ends>, octets: &[u8]) {
        self.messages.push(Message { layer, ends, octets: octets.to_vec() });
    }

    /// `what` is in the plural.
    pub fn lose(&mut self, what: impl Into<String>, count: usize) {
        if count > 0 {
            *self.lost.entry(what.into()).or_default() += count as u64;
        }
    }
}

/// What waits for later frames.
#[derive(Default)]
pub struct Traffic {
    pub found: Found,
    fragments: net::Reassembly,
    associations: Associations,
    streams: Streams,
}

impl Traffic {
    pub fn add(&mut self, frame: &Frame<'_>) {
        match frame.link {
            DataLink::WIRESHARK_UPPER_PDU => match exported::read(frame.octets) {
                Some((layer, message)) => self.found.add(layer, None, message),
                None => self.found.lose("exported PDUs of other protocols", 1),
            },
            DataLink::SCCP => self.found.add(Layer::Sccp, None, frame.octets),
            DataLink::SCTP => self.associations.add(None, frame.octets, &mut self.found),
            link => match packet::read(link, frame.octets) {
                Ok(Some((header, payload))) => self.add_packet(frame, header, payload),
                Ok(None) => {}
                Err(packet::Unread::Link) => self.found.lose(format!("frames of the link type {link:?}"), 1),
                Err(_) if frame.is_cut => self.found.lose("frames cut short by the capture's snapshot length", 1),
                Err(_) => self.found.lose("malformed IP packets", 1),
            },
        }
    }

    /// Gives up waiting for what the capture has missed.
    pub fn finish(&mut self) {
        self.streams.finish(&mut self.found);
        self.associations.finish(&mut self.found);
        let mut counters = Counters::default();
        self.fragments.expire(Instant::NEVER, &mut counters);
        self.lose_fragments(&counters);
    }

    fn add_packet(&mut self, frame: &Frame<'_>, header: ip::Header, payload: &[u8]) {
        let flow = header.flow;
        let Some(fragment) = header.fragment else { return self.add_payload(flow, payload) };
        if [ip::SCTP, ip::TCP].contains(&flow.protocol) {
            let (now, mut counters) = (Instant::ZERO + frame.time.unwrap_or_default(), Counters::default());
            match self.fragments.add(flow, fragment, payload, now, &mut counters) {
                Ok(Some(whole)) => self.add_payload(flow, &whole),
                Ok(None) | Err(net::Count::DuplicateFragment) => {}
                Err(refusal) => counters.count(refusal),
            }
            self.lose_fragments(&counters);
        }
    }

    fn lose_fragments(&mut self, counters: &Counters<net::Count>) {
        self.found.lose("IP packets that lack a fragment", counters.iter().map(|(_, count)| count as usize).sum());
    }

    fn add_payload(&mut self, flow: ip::Flow, payload: &[u8]) {
        let ends = |header: &[u8]| {
            let &[a, b, c, d] = header.first_chunk()?;
            let (from, to) = (u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]));
            Some(Ends { from: (flow.source, from).into(), to: (flow.destination, to).into() })
        };
        match (flow.protocol, ends(payload)) {
            (ip::TCP, Some(ends)) => self.streams.add(ends, payload, &mut self.found),
            (ip::SCTP, ends) => self.associations.add(ends, payload, &mut self.found),
            (UDP, _) if payload.chunks(2).take(2).any(|port| port == SCTP_OVER_UDP) => {
                let packet = payload.get(UDP_HEADER..).unwrap_or_default();
                self.associations.add(ends(packet), packet, &mut self.found);
            }
            _ => {}
        }
    }
}
