//! Telling apart the messages or frames in pasted hex, each of which may be wrapped over many lines.

use pcap_file::DataLink;
use ss7::{Variant, sccp, tcap};

use super::Layer;
use super::capture::{ip_end, recognise};
use super::pasted::Pasted;

/// The frames that Wireshark and tcpdump show as hex.
const LINKS: [DataLink; 4] = [DataLink::ETHERNET, DataLink::LINUX_SLL, DataLink::LINUX_SLL2, DataLink::RAW];
/// No SCCP message is longer.
const MAX_SCCP: usize = 4608;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Message(Layer),
    Frame(DataLink),
}

pub struct Piece<'a> {
    pub line: usize,
    /// None if it is like nothing known.
    pub kind: Option<Kind>,
    pub octets: &'a [u8],
}

pub struct Splitter<'a> {
    pub pasted: &'a Pasted,
    /// That of every message, if the user has named it.
    pub layer: Option<Layer>,
    pub variant: Variant,
}

impl<'a> Splitter<'a> {
    pub fn pieces(&self) -> Vec<Piece<'a>> {
        let (Pasted { octets, lines }, mut pieces, mut at) = (self.pasted, Vec::new(), 0);
        while at < octets.len() {
            let (kind, end) = match self.whole(at) {
                Some((kind, end)) if self.is_boundary(kind, end) => (Some(kind), end),
                // A frame has padding after its packet.
                Some((kind @ Kind::Frame(_), end)) => (Some(kind), self.next_whole(end - 1)),
                _ => (self.guess(at), self.next_whole(at)),
            };
            let line = lines[..lines.partition_point(|&(offset, _)| offset <= at)].last().map_or(1, |&(_, line)| line);
            pieces.push(Piece { line, kind, octets: &octets[at..end] });
            at = end;
        }
        pieces
    }

    /// The ends of the lines after an offset.
    fn line_ends(&self, after: usize) -> impl Iterator<Item = usize> {
        let Pasted { octets, lines } = self.pasted;
        lines[lines.partition_point(|&(offset, _)| offset <= after)..].iter().map(|line| line.0).chain([octets.len()])
    }

    /// A message ends its line, unless another follows at once, as in the payload of a TCP segment.
    fn is_boundary(&self, kind: Kind, end: usize) -> bool {
        let ends_line = self.line_ends(end - 1).next() == Some(end);
        matches!(kind, Kind::Message(_)) && (ends_line || self.guess(end) == Some(kind))
    }

    /// Where the next line starts that begins something sound.
    fn next_whole(&self, after: usize) -> usize {
        let is_sound = |(kind, end)| matches!(kind, Kind::Frame(_)) || self.is_boundary(kind, end);
        self.line_ends(after).find(|&start| self.whole(start).is_some_and(is_sound)).unwrap_or(self.pasted.octets.len())
    }

    fn guess(&self, at: usize) -> Option<Kind> {
        let rest = &self.pasted.octets[at..];
        // A TCAP message starts as IPv6 does, and an Ethernet address may start as anything.
        let element = ber::Reader::new(rest).read_whole("message");
        let sure = self.layer.or_else(|| recognise(rest));
        let sure = sure.or(element.is_ok_and(|it| tcap::Message::parse(it).is_ok()).then_some(Layer::Tcap));
        let frame = || LINKS.into_iter().find(|&link| ip_end(link, rest).is_some()).map(Kind::Frame);
        let likely = match rest {
            [0x09 | 0x0a | 0x11..=0x14, ..] => Some(Layer::Sccp),
            _ => (tcap::Message::is_tcap(rest) || tcap::Components::is_component(rest)).then_some(Layer::Tcap),
        };
        sure.map(Kind::Message).or_else(frame).or(likely.map(Kind::Message))
    }

    /// What starts here and where it ends, if all of it is there.
    fn whole(&self, at: usize) -> Option<(Kind, usize)> {
        let (kind, octets) = (self.guess(at)?, &self.pasted.octets);
        let end = match kind {
            Kind::Frame(link) => at + ip_end(link, &octets[at..])?,
            Kind::Message(Layer::Tcap) => at + ber::Reader::new(&octets[at..]).read_whole("message").ok()?.len(),
            // It does not state its length.
            Kind::Message(Layer::Sccp) => self
                .line_ends(at)
                .take_while(|end| end - at <= MAX_SCCP)
                .find(|&end| sccp::Message::parse(&octets[at..end], self.variant).is_ok())?,
            Kind::Message(layer) => at + layer.stated_length(&octets[at..])?,
        };
        (end <= octets.len()).then_some((kind, end))
    }
}
