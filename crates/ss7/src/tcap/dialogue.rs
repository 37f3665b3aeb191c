//! The dialogue portion (Q.773 4.2.3).

use ber::{Reader, Tag, write};
use wire::Malformed;

use super::components::Small;
use super::element_len;
use super::message::DIALOGUE_PORTION;
use crate::codes::codes;

/// The contents octets of `dialogue-as-id` and `uniDialogue-as-id`.
const STRUCTURED: [u8; 7] = [0x00, 0x11, 0x86, 0x05, 0x01, 0x01, 0x01];
const UNSTRUCTURED: [u8; 7] = [0x00, 0x11, 0x86, 0x05, 0x01, 0x02, 0x01];

const AARQ: Tag = Tag::application(0);
const AARE: Tag = Tag::application(1);
const ABRT: Tag = Tag::application(4);
const PROTOCOL_VERSION: Tag = Tag::context(0);
const CONTEXT_NAME: Tag = Tag::context(1);
const RESULT: Tag = Tag::context(2);
const DIAGNOSTIC: Tag = Tag::context(3);
const SERVICE_USER: Tag = Tag::context(1);
const SERVICE_PROVIDER: Tag = Tag::context(2);
const ABORT_SOURCE: Tag = Tag::context(0);
const USER_INFORMATION: Tag = Tag::context(30);
const SINGLE_ASN1_TYPE: Tag = Tag::context(0);
const VERSION_1: [u8; 2] = [0x07, 0x80];

/// The usual AARQ and AARE, up to the contents of a context name of MAP's length, and what follows it in an AARE that
/// accepts. Nearly every dialogue portion is one of them.
const USUAL_REQUEST: &[u8; 25] =
    b"\x6b\x1e\x28\x1c\x06\x07\x00\x11\x86\x05\x01\x01\x01\xa0\x11\x60\x0f\x80\x02\x07\x80\xa1\x09\x06\x07";
const USUAL_RESPONSE: &[u8; 25] =
    b"\x6b\x2a\x28\x28\x06\x07\x00\x11\x86\x05\x01\x01\x01\xa0\x1d\x61\x1b\x80\x02\x07\x80\xa1\x09\x06\x07";
const USUAL_ACCEPTANCE: &[u8; 12] = b"\xa2\x03\x02\x01\x00\xa3\x05\xa1\x03\x02\x01\x00";
const USUAL_CONTEXT: usize = 7;

codes! {
    /// An AARE's result-source-diagnostic: the source's tag in the high octet, and the value in the low.
    pub struct Diagnostic(u16) {
        USER_NULL = 0x100 "dialogue-service-user: null",
        USER_NO_REASON_GIVEN = 0x101 "dialogue-service-user: no-reason-given",
        CONTEXT_NOT_SUPPORTED = 0x102 "dialogue-service-user: application-context-name-not-supported",
        PROVIDER_NULL = 0x200 "dialogue-service-provider: null",
        PROVIDER_NO_REASON_GIVEN = 0x201 "dialogue-service-provider: no-reason-given",
        NO_COMMON_DIALOGUE_PORTION = 0x202 "dialogue-service-provider: no-common-dialogue-portion",
    }
}

codes! {
    /// Who sends an ABRT.
    pub struct AbortSource(u8) {
        USER = 0 "dialogue-service-user",
        PROVIDER = 1 "dialogue-service-provider",
    }
}

/// A dialogue PDU. A `context` is the contents octets of the application context's object identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialogue<'a> {
    /// AARQ, or in a Unidirectional AUDT.
    Request { context: &'a [u8], user_information: UserInformation<'a> },
    /// AARE
    Response { context: &'a [u8], accepted: bool, diagnostic: Diagnostic, user_information: UserInformation<'a> },
    /// ABRT
    Abort { source: AbortSource, user_information: UserInformation<'a> },
}

/// A dialogue portion that cannot be used. The transaction ends, with [`DialogueFault::answer`] in an Abort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{malformed}")]
pub struct DialogueFault<'a> {
    /// The context of an AARQ whose only fault is its protocol version.
    pub unsupported_version_of: Option<&'a [u8]>,
    pub malformed: Malformed,
}

impl<'a> DialogueFault<'a> {
    /// Q.774 3.2.2.1 and 3.2.3
    pub fn answer(&self) -> Dialogue<'a> {
        match self.unsupported_version_of {
            Some(context) => Dialogue::refuse(context, Diagnostic::NO_COMMON_DIALOGUE_PORTION),
            None => Dialogue::abort(AbortSource::PROVIDER),
        }
    }
}

impl From<Malformed> for DialogueFault<'_> {
    fn from(malformed: Malformed) -> Self {
        Self { unsupported_version_of: None, malformed }
    }
}

impl<'a> Dialogue<'a> {
    #[inline]
    pub const fn request(context: &'a [u8]) -> Self {
        Self::Request { context, user_information: UserInformation::NONE }
    }

    #[inline]
    pub const fn accept(context: &'a [u8]) -> Self {
        let (diagnostic, user_information) = (Diagnostic::USER_NULL, UserInformation::NONE);
        Self::Response { context, accepted: true, diagnostic, user_information }
    }

    /// For an Abort. `context` is the one to try instead, if there is one.
    pub const fn refuse(context: &'a [u8], diagnostic: Diagnostic) -> Self {
        Self::Response { context, accepted: false, diagnostic, user_information: UserInformation::NONE }
    }

    pub const fn abort(source: AbortSource) -> Self {
        Self::Abort { source, user_information: UserInformation::NONE }
    }

    #[must_use]
    pub fn with(mut self, information: UserInformation<'a>) -> Self {
        let (Self::Request { user_information, .. }
        | Self::Response { user_information, .. }
        | Self::Abort { user_information, .. }) = &mut self;
        *user_information = information;
        self
    }

    #[inline]
    pub fn context(&self) -> Option<&'a [u8]> {
        match *self {
            Self::Request { context, .. } | Self::Response { context, .. } => Some(context),
            Self::Abort { .. } => None,
        }
    }

    #[inline]
    pub fn user_information(&self) -> UserInformation<'a> {
        let (Self::Request { user_information, .. }
        | Self::Response { user_information, .. }
        | Self::Abort { user_information, .. }) = *self;
        user_information
    }

    /// Reads the contents of a dialogue portion.
    #[inline(always)]
    pub(super) fn read(portion: &'a [u8]) -> Result<Self, DialogueFault<'a>> {
        if let Some(context) = portion.strip_prefix(&USUAL_REQUEST[2..])
            && context.len() == USUAL_CONTEXT
        {
            Ok(Self::request(context))
        } else if let Some(rest) = portion.strip_prefix(&USUAL_RESPONSE[2..])
            && let Some(context) = rest.strip_suffix(USUAL_ACCEPTANCE)
            && context.len() == USUAL_CONTEXT
        {
            Ok(Self::accept(context))
        } else {
            Self::read_any(portion)
        }
    }

    fn read_any(portion: &'a [u8]) -> Result<Self, DialogueFault<'a>> {
        const FIELD: &str = "dialogue PDU";
        let External { syntax, value } = External::read(&mut Reader::new(portion), "dialogue portion")?;
        if syntax != STRUCTURED && syntax != UNSTRUCTURED {
            return Err(Malformed::at(portion, "dialogue portion", "has an unknown abstract syntax").into());
        }
        let pdu = Reader::new(value).read(FIELD)?;
        let reader = &mut pdu.children(FIELD)?;
        if pdu.tag() == ABRT {
            let source = AbortSource(small(reader, ABORT_SOURCE, "abort-source")?);
            return Ok(Self::Abort { source, user_information: UserInformation::read(reader) });
        }
        if pdu.tag() != AARQ && pdu.tag() != AARE {
            return Err(Malformed::at(value, FIELD, "is not an AARQ, AARE or ABRT").into());
        }
        let version = reader.optional(PROTOCOL_VERSION, "protocol-version")?;
        const NAME: &str = "application-context-name";
        let context = inside(reader, CONTEXT_NAME, NAME)?.required(Tag::OBJECT_IDENTIFIER, NAME)?.primitive(NAME)?;
        if let Some(version) = version.filter(|bits| bits.content.get(1).is_none_or(|first| first & 0x80 == 0)) {
            let malformed = Malformed::at(version.content, "protocol-version", "does not include version 1");
            return Err(DialogueFault { unsupported_version_of: (pdu.tag() == AARQ).then_some(context), malformed });
        }
        if pdu.tag() == AARQ {
            return Ok(Self::Request { context, user_information: UserInformation::read(reader) });
        }
        let accepted = small(&mut inside(reader, RESULT, "result")?, Tag::INTEGER, "result")? == 0;
        let diagnostic = Diagnostic::read(reader)?;
        Ok(Self::Response { context, accepted, diagnostic, user_information: UserInformation::read(reader) })
    }

    /// Appends the whole dialogue portion.
    #[inline(always)]
    pub(super) fn write(&self, out: &mut Vec<u8>, unidirectional: bool) {
        let usual = self.context().and_then(|context| <&[u8; USUAL_CONTEXT]>::try_from(context).ok());
        match (usual.filter(|_| !unidirectional && self.user_information().0.is_empty()), self) {
            (Some(context), Self::Request { .. }) => wire::append_both(*USUAL_REQUEST, context, out),
            (Some(context), Self::Response { accepted: true, diagnostic: Diagnostic::USER_NULL, .. }) => {
                wire::append_both(*USUAL_RESPONSE, context, out);
                out.extend_from_slice(USUAL_ACCEPTANCE);
            }
            _ => write::constructed(out, DIALOGUE_PORTION, |out| {
                External::write(out, if unidirectional { &UNSTRUCTURED } else { &STRUCTURED }, |out| {
                    self.write_pdu(out)
                });
            }),
        }
    }

    fn write_pdu(&self, out: &mut Vec<u8>) {
        let tag = match self {
            Self::Request { .. } => AARQ,
            Self::Response { .. } => AARE,
            Self::Abort { .. } => ABRT,
        };
        let pdu = write::open(out, tag);
        if let Some(context) = self.context() {
            write::primitive(out, PROTOCOL_VERSION, &VERSION_1);
            write::constructed(out, CONTEXT_NAME, |out| write::primitive(out, Tag::OBJECT_IDENTIFIER, context));
        }
        match *self {
            Self::Request { .. } => {}
            Self::Response { accepted, diagnostic, .. } => {
                let [source, value] = diagnostic.0.to_be_bytes();
                let source = if source == 1 { SERVICE_USER } else { SERVICE_PROVIDER };
                write::constructed(out, RESULT, |out| write::primitive(out, Tag::INTEGER, &[(!accepted).into()]));
                write::constructed(out, DIAGNOSTIC, |out| {
                    write::constructed(out, source, |out| write::primitive(out, Tag::INTEGER, &[value]));
                });
            }
            Self::Abort { source, .. } => write::primitive(out, ABORT_SOURCE, &[source.0]),
        }
        if let UserInformation(externals @ [_, ..]) = self.user_information() {
            write::constructed(out, USER_INFORMATION, |out| out.extend_from_slice(externals));
        }
        pdu.close(out);
    }

    /// The octets of the whole dialogue portion.
    #[inline]
    pub fn encoded_len(&self) -> usize {
        let named =
            self.context().map_or(0, |name| element_len(VERSION_1.len()) + element_len(element_len(name.len())));
        let verdict = match self {
            Self::Request { .. } => 0,
            Self::Response { .. } => USUAL_ACCEPTANCE.len(),
            Self::Abort { .. } => element_len(1),
        };
        let information = match self.user_information().0.len() {
            0 => 0,
            length => element_len(length),
        };
        let pdu = element_len(named + verdict + information);
        element_len(element_len(element_len(STRUCTURED.len()) + element_len(pdu)))
    }
}

impl Diagnostic {
    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        const FIELD: &str = "result-source-diagnostic";
        let choice = &mut inside(reader, DIAGNOSTIC, FIELD)?;
        let (source, tag) = if choice.peek() == SERVICE_USER { (1, SERVICE_USER) } else { (2, SERVICE_PROVIDER) };
        Ok(Self(u16::from_be_bytes([source, small(&mut inside(choice, tag, FIELD)?, Tag::INTEGER, FIELD)?])))
    }
}

fn inside<'a>(reader: &mut Reader<'a>, tag: Tag, field: &'static str) -> Result<Reader<'a>, Malformed> {
    reader.required(tag, field)?.children(field)
}

fn small(reader: &mut Reader<'_>, tag: Tag, field: &'static str) -> Result<u8, Malformed> {
    let element = reader.required(tag, field)?;
    let small = Small::try_from(element.integer(field)?);
    small.map(|Small(value)| value).map_err(|()| Malformed::at(element.content, field, "is out of range"))
}

/// The contents of a PDU's user-information: [`External`]s, unchecked. Empty if it is absent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UserInformation<'a>(pub &'a [u8]);

impl<'a> UserInformation<'a> {
    pub const NONE: Self = Self(&[]);

    /// Whatever is wrong with it, the dialogue goes on.
    fn read(reader: &mut Reader<'a>) -> Self {
        reader
            .optional(USER_INFORMATION, "user-information")
            .ok()
            .flatten()
            .map_or(Self::NONE, |found| Self(found.content))
    }

    /// The values up to the first that cannot be read.
    pub fn externals(self) -> impl Iterator<Item = External<'a>> {
        let mut reader = Reader::new(self.0);
        std::iter::from_fn(move || External::read(&mut reader, "user-information").ok()).fuse()
    }

    /// The first value of this abstract syntax, with its tag and length.
    pub fn find(self, syntax: &[u8]) -> Option<&'a [u8]> {
        self.externals().find(|external| external.syntax == syntax).map(|external| external.value)
    }
}

/// A value and the name of its abstract syntax (X.690 8.18).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct External<'a> {
    /// The contents octets of the direct reference. Empty if there is none.
    pub syntax: &'a [u8],
    pub value: &'a [u8],
}

impl<'a> External<'a> {
    fn read(reader: &mut Reader<'a>, field: &'static str) -> Result<Self, Malformed> {
        const OBJECT_DESCRIPTOR: u8 = 0x07;
        let mut parts = inside(reader, Tag::EXTERNAL, field)?;
        let syntax = parts.optional(Tag::OBJECT_IDENTIFIER, field)?.map_or(&[][..], |reference| reference.content);
        parts.optional(Tag::INTEGER, field)?;
        if parts.rest().first() == Some(&OBJECT_DESCRIPTOR) {
            parts.read(field)?;
        }
        Ok(Self { syntax, value: parts.read(field)?.content })
    }

    /// Appends an EXTERNAL around the value that `value` appends.
    pub fn write(out: &mut Vec<u8>, syntax: &[u8], value: impl FnOnce(&mut Vec<u8>)) {
        write::constructed(out, Tag::EXTERNAL, |out| {
            write::primitive(out, Tag::OBJECT_IDENTIFIER, syntax);
            write::constructed(out, SINGLE_ASN1_TYPE, value);
        });
    }
}
