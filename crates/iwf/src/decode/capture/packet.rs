//! The IP packet in a frame. No checksum is checked: a card fills them in after the capture has its copy.

use std::net::IpAddr;

use net::ip::{Flow, Fragment, Header, SCTP, TCP};
use pcap_file::DataLink;

const IP_TYPES: [u16; 2] = [0x0800, 0x86dd];
/// IEEE 802.1Q, 802.1ad, and what stood for the latter before it.
const VLAN_TYPES: [u16; 3] = [0x8100, 0x88a8, 0x9100];
const V4_HEADER: usize = 20;
const MORE_FRAGMENTS: u16 = 0x2000;
const FRAGMENT_OFFSET: u16 = 0x1fff;

#[derive(Clone, Copy, Debug)]
pub enum Unread {
    /// Its link type is not known here.
    Link,
    Malformed,
}

/// The header and the payload, or nothing for a frame that is not IP.
pub fn read(link: DataLink, frame: &[u8]) -> Result<Option<(Header, &[u8])>, Unread> {
    // Where the link's header has its EtherType, and how long it is.
    let (ether_type, length) = match link {
        DataLink::ETHERNET => (Some(12), 14),
        DataLink::LINUX_SLL => (Some(14), 16),
        DataLink::LINUX_SLL2 => (Some(0), 20),
        // Each BSD has its own numbers for the address families, so IP's version is the better guide.
        DataLink::NULL | DataLink::LOOP => (None, 4),
        DataLink::RAW | DataLink::IPV4 | DataLink::IPV6 => (None, 0),
        _ => return Err(Unread::Link),
    };
    let mut packet = frame.get(length..).ok_or(Unread::Malformed)?;
    if let Some(mut ether_type) = ether_type.and_then(|at| word(frame, at)) {
        while VLAN_TYPES.contains(&ether_type) {
            (ether_type, packet) = word(packet, 2).zip(packet.get(4..)).ok_or(Unread::Malformed)?;
        }
        if !IP_TYPES.contains(&ether_type) {
            return Ok(None);
        }
    }
    v4(packet).or_else(|| Header::read_v6(packet).ok()).map(Some).ok_or(Unread::Malformed)
}

/// Where the IP packet ends, if these octets start with a frame that has a whole one of TCP or SCTP.
pub fn ip_end(link: DataLink, octets: &[u8]) -> Option<usize> {
    let (_, payload) = read(link, octets).ok()?.filter(|(header, _)| [TCP, SCTP].contains(&header.flow.protocol))?;
    Some(wire::Place::of(payload).offset_in(octets)? + payload.len())
}

fn word(octets: &[u8], at: usize) -> Option<u16> {
    octets.get(at..)?.first_chunk().copied().map(u16::from_be_bytes)
}

fn v4(packet: &[u8]) -> Option<(Header, &[u8])> {
    let fixed = packet.first_chunk::<V4_HEADER>().filter(|fixed| matches!(fixed[0], 0x45..=0x4f))?;
    // The length is left at zero for a card that is to cut the packet into segments.
    let end = Some(word(fixed, 2)?.into()).filter(|&length| length > 0).unwrap_or(packet.len());
    let address = |at: usize| IpAddr::from(std::array::from_fn::<_, 4, _>(|octet| fixed[at + octet]));
    let (identification, place) = (word(fixed, 4)?.into(), word(fixed, 6)?);
    let (offset, more) = ((place & FRAGMENT_OFFSET) << 3, place & MORE_FRAGMENTS != 0);
    let header = Header {
        fragment: (offset > 0 || more).then_some(Fragment { identification, offset, more }),
        ..Header::new(Flow { source: address(12), destination: address(16), protocol: fixed[9] })
    };
    Some((header, packet.get(usize::from(fixed[0] & 0xf) * 4..end)?))
}
