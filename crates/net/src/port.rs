//! What the stack needs of a network card.

use std::fmt;
use std::str::FromStr;

use crate::formats::ip;

/// One receive queue and one transmit queue of an Ethernet port. Frames have no frame check sequence, and keep their
/// VLAN tags.
pub trait Port {
    /// Asked once, when the stack is made.
    fn hardware(&self) -> Hardware;

    /// Hands over one burst of the frames that have arrived, and says how many they were.
    ///
    /// Neighbour discovery needs the multicast addresses `33:33:*` to pass the card's filter.
    fn receive(&mut self, each: impl FnMut(&[u8])) -> usize;

    /// Whether so many frames still wait that the port will soon drop some. One that cannot tell says no.
    fn is_crowded(&self) -> bool {
        false
    }

    /// Room for the next frame, of at least [`Hardware::max_frame`] octets with any content, or `None` while the port
    /// can take no more. It stays the same buffer until [`Port::send`].
    fn buffer(&mut self) -> Option<&mut [u8]>;

    /// Queues the first `length` octets of the buffer, which are at least 60.
    fn send(&mut self, length: usize, offload: Option<Offload>);

    /// Hands what is queued to the wire. Called at the end of every turn, so it is cheap when nothing is queued.
    fn flush(&mut self);
}

/// The fixed facts about a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hardware {
    pub mac: Mac,
    /// The longest frame that it sends, with the Ethernet header and a VLAN tag: 1518 for the usual MTU.
    pub max_frame: usize,
    /// Whether it can fill in the IPv4 header's checksum and SCTP's on transmit, when asked by an [`Offload`].
    pub offloads_checksums: bool,
}

/// Asks the port to fill in the checksums of an SCTP packet and, if it has one, of its IPv4 header. Both fields are
/// zero. A frame that needs padding never comes with this request, since cards sum up to the end of the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offload {
    /// The length of the Ethernet header, with any VLAN tag.
    pub link_header: u8,
    pub ip_header: u8,
    pub ipv4: bool,
}

impl Offload {
    /// Does in software what is asked of the card.
    pub fn apply(self, frame: &mut [u8]) {
        let (header, packet) = frame[self.link_header.into()..].split_at_mut(self.ip_header.into());
        if self.ipv4 {
            ip::seal_v4(header);
        }
        sctp::packet::set_checksum(packet);
    }
}

/// An Ethernet address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mac(pub [u8; 6]);

impl Mac {
    pub const BROADCAST: Self = Self([0xff; 6]);

    /// Whether it names a group. The broadcast address does.
    #[inline]
    pub fn is_multicast(self) -> bool {
        self.0[0] & 1 == 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("an Ethernet address is six pairs of hexadecimal digits, such as 02:00:00:00:00:01")]
pub struct BadMac;

impl FromStr for Mac {
    type Err = BadMac;

    fn from_str(text: &str) -> Result<Self, BadMac> {
        let octet = |pair: &str| {
            let sound = pair.len() == 2 && pair.bytes().all(|digit| digit.is_ascii_hexdigit());
            u8::from_str_radix(pair, 16).ok().filter(|_| sound).ok_or(BadMac)
        };
        let octets: Vec<u8> = text.split(':').map(octet).collect::<Result<_, _>>()?;
        octets.try_into().map(Self).map_err(|_| BadMac)
    }
}

impl fmt::Display for Mac {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b, c, d, e, f] = self.0;
        write!(out, "{a:02x}:{b:02x}:{c:02x}:{d:02x}:{e:02x}:{f:02x}")
    }
}

impl fmt::Debug for Mac {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
