//! Blanking the keys and vectors of a traced message.
//!
//! The copy starts as zeros, and an octet is filled in only once it has been read as something that is no secret. So
//! what cannot be read is not shown, and every length stays as it was.

use ber::{Reader, Tag};
use diameter::{AvpId, Avps, Format, Header, RawAvp, VendorId, avp};
use map::{ErrorCode, MapDialoguePdu, Operation, Parameter};
use ss7::tcap::{self, Component, UserInformation};
use wire::{Arena, Place};

use super::{Seen, Side};

/// A message that may leave the gateway.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Masked {
    pub octets: Vec<u8>,
    /// Whether something was blanked because it could not be read, rather than for being a secret.
    pub withheld: bool,
}

impl Seen {
    /// It reads the whole message, so it is not for a worker.
    pub fn masked(&self) -> Masked {
        match self.side {
            Side::Diameter(_) => Masked::diameter(&self.octets),
            Side::Tcap { .. } => Masked::tcap(&self.octets),
        }
    }
}

impl Masked {
    pub fn diameter(message: &[u8]) -> Self {
        let mut mask = Mask::over(message);
        let (header, avps) = message.split_at(Header::LEN.min(message.len()));
        mask.show(header);
        mask.avps(avps, diameter::MAX_DEPTH);
        mask.copy
    }

    pub fn tcap(message: &[u8]) -> Self {
        let mut mask = Mask::over(message);
        if mask.transaction().is_none() {
            mask.withhold(message);
        }
        mask.copy
    }
}

struct Mask<'a> {
    message: &'a [u8],
    copy: Masked,
}

impl<'a> Mask<'a> {
    fn over(message: &'a [u8]) -> Self {
        Self { message, copy: Masked { octets: vec![0; message.len()], withheld: false } }
    }

    /// Where a part of the message lies in the copy.
    fn place(&mut self, part: &[u8]) -> Option<&mut [u8]> {
        self.copy.octets.get_mut(Place::of(part).offset_in(self.message)?..)?.get_mut(..part.len())
    }

    fn show(&mut self, part: &[u8]) {
        if let Some(place) = self.place(part) {
            place.copy_from_slice(part);
        }
    }

    fn blank(&mut self, part: &[u8]) {
        match self.place(part) {
            Some(place) => place.fill(0),
            None if part.is_empty() => {}
            None => self.copy.octets.fill(0),
        }
    }

    fn withhold(&mut self, part: &[u8]) {
        self.copy.withheld |= !part.is_empty();
        self.blank(part);
    }

    /// Shows the header of an AVP, or the tag and length of an element.
    fn outline(&mut self, whole: &[u8], content: &[u8]) {
        self.show(whole);
        self.blank(content);
    }

    /// One wrong length puts every boundary in doubt, so a list is shown only if all of it can be read.
    fn avps(&mut self, list: &[u8], depth: usize) {
        let Ok(avps) = Avps::new(list).collect::<Result<Vec<_>, _>>() else { return self.withhold(list) };
        for RawAvp { id, whole, data, .. } in avps {
            self.outline(whole, data);
            match format_of(id) {
                Some(Format::Secret) => {}
                Some(Format::Grouped) if depth > 0 => self.avps(data, depth - 1),
                Some(Format::Simple(read)) if read(data).is_ok() && !encloses_secret(data) => self.show(data),
                _ => self.withhold(data),
            }
        }
    }

    fn transaction(&mut self) -> Option<()> {
        let message = tcap::Message::parse(self.message).ok()?;
        let content = members(self.message)?.first()?.content;
        self.outline(self.message, content);
        for portion in members(content)? {
            self.outline(portion.whole, portion.content);
            let shown = match portion.tag {
                DIALOGUE_PORTION => self.dialogue(&message, portion.content),
                COMPONENT_PORTION => self.components(&message, portion.content),
                // A transaction id, or the cause of an abort.
                _ => {
                    self.show(portion.content);
                    continue;
                }
            };
            if shown.is_none() {
                self.withhold(portion.content);
            }
        }
        Some(())
    }

    fn dialogue(&mut self, message: &tcap::Message<'_>, portion: &[u8]) -> Option<()> {
        let dialogue = message.dialogue().ok()?.filter(|_| members(portion).is_some_and(|all| all.len() == 1))?;
        self.show(portion);
        for external in members(dialogue.user_information().0)? {
            let pdu = UserInformation(external.whole).find(&map::DIALOGUE_AS);
            if pdu.is_none_or(|pdu| ber::decode::<MapDialoguePdu>(pdu, &Arena::new()).is_err()) {
                self.withhold(external.content);
            }
        }
        Some(())
    }

    fn components(&mut self, message: &tcap::Message<'_>, portion: &[u8]) -> Option<()> {
        let components: Vec<_> = message.components().collect::<Result<_, _>>().ok()?;
        self.show(portion);
        for component in components {
            let Some(octets) = component.parameter() else { continue };
            let code = component.code()?.local()?;
            let kind = match component {
                Component::Invoke { .. } => Parameter::Argument(Operation(code)),
                Component::ReturnError { .. } => Parameter::Error(ErrorCode(code)),
                _ => Parameter::Result(Operation(code)),
            };
            self.parameter(kind, octets, members(octets)?.first()?)?;
        }
        Some(())
    }

    fn parameter(&mut self, kind: Parameter, octets: &[u8], parameter: &Member<'_>) -> Option<()> {
        if map::describe(kind, None, octets).is_err() {
            self.withhold(parameter.content);
        } else if let Some(open) = open_fields(kind, octets).filter(|_| parameter.constructed) {
            // The decoder passes over a tag that stands out of its place, whatever that holds.
            let is_open = |field: &Member<'_>| open.contains(&field.tag) && field.content.len() <= LONGEST_OPEN_FIELD;
            for field in members(parameter.content)?.iter().filter(|field| !is_open(field)) {
                self.blank_leaves(field, ber::MAX_DEPTH)?;
            }
        }
        Some(())
    }

    /// Leaves the tags and lengths, so that a dissector still finds each vector.
    fn blank_leaves(&mut self, element: &Member<'_>, depth: usize) -> Option<()> {
        if !element.constructed {
            self.blank(element.content);
            return Some(());
        }
        members(element.content)?.iter().try_for_each(|member| self.blank_leaves(member, depth.checked_sub(1)?))
    }
}

fn format_of(id: AvpId) -> Option<Format> {
    avp::definition(id).map(|definition| definition.format)
}

/// Whether data has the header of a secret AVP in it, as it does when too great a length has swallowed its neighbours.
fn encloses_secret(data: &[u8]) -> bool {
    let word = |octets: &[u8]| octets.iter().fold(0, |word, &octet| word << 8 | u32::from(octet));
    let mut ids = data.windows(12).map(|header| AvpId::new(word(&header[..4]), VendorId(word(&header[8..]))));
    ids.any(|id| id.vendor() != VendorId::IETF && matches!(format_of(id), Some(Format::Secret)))
}

const DIALOGUE_PORTION: Tag = Tag::application(11);
const COMPONENT_PORTION: Tag = Tag::application(12);

/// The parameters that have secrets, with the tags of their fields that have none (TS 29.002 17.7.1; GSM 09.02 for
/// sendParameters).
const WITH_SECRETS: [(Parameter, &[Tag]); 3] = {
    const fn tag(number: u8) -> Tag {
        Tag::context(number)
    }
    let all_but_resynchronisation =
        &const { [tag(0), Tag::INTEGER, Tag::NULL, tag(1), tag(3), tag(4), tag(5), tag(6), tag(7)] };
    let (ue_usage_type, imsi) = (&const { [tag(3)] }, &const { [tag(0)] });
    [
        (Parameter::Argument(Operation::SEND_AUTHENTICATION_INFO), all_but_resynchronisation),
        (Parameter::Result(Operation::SEND_AUTHENTICATION_INFO), ue_usage_type),
        (Parameter::Result(Operation::SEND_PARAMETERS), imsi),
    ]
};

/// It is an IMSI.
const LONGEST_OPEN_FIELD: usize = 8;

/// The fields that may be shown, unless all may.
fn open_fields(kind: Parameter, octets: &[u8]) -> Option<&'static [Tag]> {
    // Under a wrong code, secrets would pass as the extensions of many a type.
    let has_secrets_as =
        |kind| map::describe(kind, None, octets).is_ok_and(|tree| tree.to_string().contains(ber::HIDDEN));
    let declared = WITH_SECRETS.iter().find(|(known, _)| *known == kind).map(|&(_, open)| open);
    declared.or_else(|| WITH_SECRETS.iter().any(|&(known, _)| has_secrets_as(known)).then_some(&[]))
}

struct Member<'a> {
    tag: Tag,
    constructed: bool,
    whole: &'a [u8],
    content: &'a [u8],
}

/// The elements that make up these octets, if all can be read.
fn members(octets: &[u8]) -> Option<Vec<Member<'_>>> {
    let (mut reader, mut members) = (Reader::new(octets), Vec::new());
    while !reader.is_empty() {
        let whole = reader.read_whole("element").ok()?;
        let element = Reader::new(whole).read("element").ok()?;
        let (tag, constructed, content) = (element.tag(), element.is_constructed(), element.content);
        members.push(Member { tag, constructed, whole, content });
    }
    Some(members)
}
