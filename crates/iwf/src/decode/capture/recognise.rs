//! Telling Diameter and M3UA from each other and from all else, by their first octets: any port may carry either.

use ss7::m3ua;

use crate::decode::Layer;

/// So many octets are enough to tell.
pub const ENOUGH: usize = diameter::Header::LEN + 8;
/// RFC 6733 11.2.1: those below are RADIUS's.
const FIRST_COMMAND: usize = 256;

fn number(octets: &[u8]) -> usize {
    octets.iter().fold(0, |number, &octet| number << 8 | usize::from(octet))
}

/// The protocol of the message that these octets start with.
pub fn recognise(octets: &[u8]) -> Option<Layer> {
    if let (Some(length), Some(start)) = (Layer::Diameter.stated_length(octets), octets.first_chunk::<ENOUGH>())
        && start[4] & 0x0f == 0
        && number(&start[5..8]) >= FIRST_COMMAND
        // The flags and the length of the first AVP.
        && start[24] & 0x1f == 0
        && (8..=length - diameter::Header::LEN).contains(&number(&start[25..]))
    {
        return Some(Layer::Diameter);
    }
    let (length, &[1, 0, class, kind, ref rest @ ..]) = (Layer::M3ua.stated_length(octets)?, octets) else {
        return None;
    };
    let has_parameter = || rest.get(6..8).is_some_and(|first| (4..=length - 8).contains(&number(first)));
    m3ua::Kind(u16::from_be_bytes([class, kind])).name()?;
    (length == 8 || has_parameter()).then_some(Layer::M3ua)
}
