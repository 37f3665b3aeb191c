//! APNs and host names: dotted text in Diameter, and labels after their lengths in MAP (TS 23.003 9.1).

use ber::Octets;

use crate::Context;

const MAX_LABEL: usize = 63;

/// `internet.example` becomes `\x08internet\x07example`.
pub fn labels<'a, const MIN: usize, const MAX: usize>(
    name: impl AsRef<[u8]>,
    cx: &'a Context,
) -> Option<Octets<'a, MIN, MAX>> {
    let name = name.as_ref();
    if name.len() >= MAX || !name.iter().all(u8::is_ascii_graphic) {
        return None;
    }
    let mut octets = cx.arena.list(name.len() + 1);
    for label in name.split(|&octet| octet == b'.') {
        if !(1..=MAX_LABEL).contains(&label.len()) {
            return None;
        }
        octets.push(label.len() as u8);
        octets.extend_from_slice_copy(label);
    }
    Octets::new(octets.into_bump_slice())
}

/// `\x08internet\x07example` becomes `internet.example`.
pub fn dotted<'a>(labels: &[u8], cx: &'a Context) -> Option<&'a str> {
    let (&first, rest) = labels.split_first()?;
    let name = cx.arena.copy_to_change(rest);
    let mut end = usize::from(first);
    while let Some(octet) = name.get_mut(end) {
        end += 1 + usize::from(std::mem::replace(octet, b'.'));
    }
    // A dot may also stand within a label. It must have a character on each side as well.
    let follows = |last: u8, &octet: &u8| (octet.is_ascii_graphic() && [last, octet] != *b"..").then_some(octet);
    let sound = end == name.len() && name.iter().try_fold(b'.', follows)? != b'.';
    str::from_utf8(name).ok().filter(|_| sound)
}

/// TS 29.002 does not say how an FQDN is written, so both labels and dotted text are taken.
pub fn fqdn_text<'a>(fqdn: &'a [u8], cx: &'a Context) -> Option<&'a str> {
    dotted(fqdn, cx).or_else(|| str::from_utf8(fqdn).ok().filter(|_| fqdn.iter().all(u8::is_ascii_graphic)))
}
