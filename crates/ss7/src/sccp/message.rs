//! UDT, XUDT and LUDT, and the service messages that return them (Q.713 4.10, 4.11, 4.18 to 4.21).

use wire::Malformed;

use super::Address;
use crate::Variant;
use crate::codes::codes;

/// Where a hop counter starts (Q.713 3.18).
pub const MAX_HOPS: u8 = 15;

pub(super) const END_OF_OPTIONAL: u8 = 0x00;
pub(super) const SEGMENTATION: u8 = 0x10;
pub(super) const IMPORTANCE: u8 = 0x12;
const RETURN_ON_ERROR: u8 = 0x80;

codes! {
    /// Why a message came back (Q.713 3.12).
    pub struct ReturnCause(u8) {
        NO_TRANSLATION_FOR_NATURE = 0 "no translation for an address of such nature",
        NO_TRANSLATION_FOR_ADDRESS = 1 "no translation for this specific address",
        SUBSYSTEM_CONGESTION = 2 "subsystem congestion",
        SUBSYSTEM_FAILURE = 3 "subsystem failure",
        UNEQUIPPED_USER = 4 "unequipped user",
        MTP_FAILURE = 5 "MTP failure",
        NETWORK_CONGESTION = 6 "network congestion",
        UNQUALIFIED = 7 "unqualified",
        ERROR_IN_MESSAGE_TRANSPORT = 8 "error in message transport",
        ERROR_IN_LOCAL_PROCESSING = 9 "error in local processing",
        CANNOT_REASSEMBLE = 10 "destination cannot perform reassembly",
        SCCP_FAILURE = 11 "SCCP failure",
        HOP_COUNTER_VIOLATION = 12 "hop counter violation",
        SEGMENTATION_NOT_SUPPORTED = 13 "segmentation not supported",
        SEGMENTATION_FAILURE = 14 "segmentation failure",
    }
}

/// The layout of a message, which its service message shares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Udt,
    /// With a hop counter and optional parameters.
    Xudt,
    /// As XUDT, with two octets for each pointer and for the length of the data.
    Ludt,
}

impl Format {
    /// The message type. That of the service message is one more.
    #[inline]
    pub(super) const fn code(self) -> u8 {
        match self {
            Self::Udt => 0x09,
            Self::Xudt => 0x11,
            Self::Ludt => 0x13,
        }
    }

    /// Where the pointers start, how many there are, and how wide each is.
    #[inline]
    pub(super) const fn pointers(self) -> (usize, usize, usize) {
        match self {
            Self::Udt => (2, 3, 1),
            Self::Xudt => (3, 4, 1),
            Self::Ludt => (3, 4, 2),
        }
    }
}

/// Whether a message is on its way or on its way back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    /// `in_sequence` is protocol class 1.
    Data {
        in_sequence: bool,
        return_on_error: bool,
    },
    Returned(ReturnCause),
}

impl Service {
    #[inline]
    pub(super) fn octet(self) -> u8 {
        match self {
            Self::Data { in_sequence, return_on_error } => {
                u8::from(in_sequence) | if return_on_error { RETURN_ON_ERROR } else { 0 }
            }
            Self::Returned(cause) => cause.0,
        }
    }
}

/// A segment's place in its message (Q.713 3.17).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segmentation {
    pub first: bool,
    /// Whether the whole message is of class 1.
    pub in_sequence: bool,
    /// 0 to 15.
    pub remaining: u8,
    /// 24 bits.
    pub reference: u32,
}

impl Segmentation {
    fn read([flags, a, b, c]: [u8; 4]) -> Self {
        let reference = u32::from_le_bytes([a, b, c, 0]);
        Self { first: flags & 0x80 != 0, in_sequence: flags & 0x40 != 0, remaining: flags & 0xf, reference }
    }

    pub(super) fn octets(self) -> [u8; 4] {
        let [a, b, c, _] = self.reference.to_le_bytes();
        [u8::from(self.first) << 7 | u8::from(self.in_sequence) << 6 | self.remaining & 0xf, a, b, c]
    }
}

/// All of a message but its user data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header<'a> {
    pub format: Format,
    pub service: Service,
    pub called: Address<'a>,
    pub calling: Address<'a>,
    /// A UDT carries none of the rest.
    pub hop_counter: u8,
    pub segmentation: Option<Segmentation>,
    /// 0 to 7 (Q.713 3.19). ANSI does not have it.
    pub importance: Option<u8>,
}

impl<'a> Header<'a> {
    /// A UDT that is delivered in sequence, and returned if it cannot be.
    #[inline]
    pub fn unitdata(called: Address<'a>, calling: Address<'a>) -> Self {
        let service = Service::Data { in_sequence: true, return_on_error: true };
        Self {
            format: Format::Udt,
            service,
            called,
            calling,
            hop_counter: MAX_HOPS,
            segmentation: None,
            importance: None,
        }
    }

    /// Whether the user data is only part of a message.
    #[inline]
    pub fn is_segment(&self) -> bool {
        self.segmentation.is_some_and(|segment| !segment.first || segment.remaining > 0)
    }

    /// The header that takes the user data back to its sender, if that asked for it (Q.714 4.2).
    pub fn returned(&self, cause: ReturnCause) -> Option<Self> {
        matches!(self.service, Service::Data { return_on_error: true, .. }).then_some(Self {
            service: Service::Returned(cause),
            called: self.calling,
            calling: self.called,
            hop_counter: MAX_HOPS,
            ..*self
        })
    }

    fn read_optional(&mut self, mut rest: &[u8]) -> Result<(), Malformed> {
        // Some peers leave the closing octet out.
        while let [name @ 1..=u8::MAX, after @ ..] = rest {
            let fault = |cause| Malformed::at(rest, "SCCP optional parameter", cause);
            let (value, after) = split_counted(after, 1).ok_or_else(|| fault("runs past the end of the message"))?;
            match (*name, value) {
                (SEGMENTATION, &[a, b, c, d]) => self.segmentation = Some(Segmentation::read([a, b, c, d])),
                (IMPORTANCE, &[importance]) => self.importance = Some(importance & 7),
                (SEGMENTATION | IMPORTANCE, _) => return Err(fault("has a wrong length")),
                _ => {}
            }
            rest = after;
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message<'a> {
    pub header: Header<'a>,
    pub data: &'a [u8],
}

impl<'a> Message<'a> {
    /// Reads a message whose variable parts stand in any order.
    #[inline(always)]
    pub fn parse(bytes: &'a [u8], variant: Variant) -> Result<Self, Malformed> {
        match bytes.first() {
            Some(0x09 | 0x0a) => Self::parse_as(Format::Udt, bytes, variant),
            _ => Self::parse_extended(bytes, variant),
        }
    }

    fn parse_extended(bytes: &'a [u8], variant: Variant) -> Result<Self, Malformed> {
        match bytes.first() {
            Some(0x11 | 0x12) => Self::parse_as(Format::Xudt, bytes, variant),
            Some(0x13 | 0x14) => Self::parse_as(Format::Ludt, bytes, variant),
            Some(_) => Err(Malformed::at(bytes, "SCCP message type", "is not UDT, XUDT, LUDT or the return of one")),
            None => Err(Malformed::at(bytes, "SCCP message", "is empty")),
        }
    }

    /// Inlined so that each format's layout is a constant.
    #[inline(always)]
    fn parse_as(format: Format, bytes: &'a [u8], variant: Variant) -> Result<Self, Malformed> {
        let (start, count, width) = format.pointers();
        let end = start + count * width;
        let Some(fixed @ &[code, second, third, ..]) = bytes.get(..end) else {
            return Err(Malformed::at(bytes, "SCCP message", "is cut short"));
        };
        let parts = Parts { bytes, format };
        let service = match second & 0xf {
            _ if code != format.code() => Service::Returned(ReturnCause(second)),
            class @ (0 | 1) => {
                Service::Data { in_sequence: class == 1, return_on_error: second & RETURN_ON_ERROR != 0 }
            }
            _ => return Err(Malformed::at(&fixed[1..], "SCCP protocol class", "is not 0 or 1")),
        };
        let called = parts.address(0, variant, "called party address")?;
        let calling = parts.address(1, variant, "calling party address")?;
        let data = parts.counted(2, width, "SCCP user data")?;
        let mut header = Header { format, service, ..Header::unitdata(called, calling) };
        if format != Format::Udt {
            header.hop_counter = third;
            if number(parts.pointer(3)) != 0 {
                header.read_optional(parts.follow(3, "SCCP optional part")?)?;
            }
        }
        Ok(Self { header, data })
    }
}

/// The variable parts of a message that has all its pointers.
struct Parts<'a> {
    bytes: &'a [u8],
    format: Format,
}

impl<'a> Parts<'a> {
    #[inline(always)]
    fn pointer(&self, index: usize) -> &'a [u8] {
        let (start, _, width) = self.format.pointers();
        &self.bytes[start + index * width..][..width]
    }

    /// A pointer counts from its own last octet (2.3).
    #[inline(always)]
    fn follow(&self, index: usize, field: &'static str) -> Result<&'a [u8], Malformed> {
        let (start, count, width) = self.format.pointers();
        let at = start + (index + 1) * width - 1 + number(self.pointer(index));
        let part = self.bytes.get(at..).filter(|_| at >= start + count * width);
        part.ok_or_else(|| Malformed::at(self.pointer(index), field, "has a pointer that leads outside the message"))
    }

    /// A part after its length of `width` octets.
    #[inline(always)]
    fn counted(&self, index: usize, width: usize, field: &'static str) -> Result<&'a [u8], Malformed> {
        let part = self.follow(index, field)?;
        let value = split_counted(part, width).map(|(value, _)| value);
        value.ok_or_else(|| Malformed::at(part, field, "runs past the end of the message"))
    }

    #[inline(always)]
    fn address(&self, index: usize, variant: Variant, field: &'static str) -> Result<Address<'a>, Malformed> {
        Address::parse(self.counted(index, 1, field)?, variant, field)
    }
}

/// A pointer or a length, least significant octet first.
#[inline]
fn number(octets: &[u8]) -> usize {
    octets.iter().rev().fold(0, |number, &octet| number << 8 | usize::from(octet))
}

/// The value after a length of `width` octets, and what follows it.
#[inline]
fn split_counted(bytes: &[u8], width: usize) -> Option<(&[u8], &[u8])> {
    let (length, rest) = bytes.split_at_checked(width)?;
    rest.split_at_checked(number(length))
}
