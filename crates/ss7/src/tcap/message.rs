//! The transaction portion (Q.773 4.2.1).

use ber::{Reader, Tag, write};
use wire::Malformed;

use super::{Components, Dialogue, DialogueFault, TransactionId, content_capacity, element_len};
use crate::codes::codes;

const UNIDIRECTIONAL: Tag = Tag::application(1);
const BEGIN: Tag = Tag::application(2);
const END: Tag = Tag::application(4);
const CONTINUE: Tag = Tag::application(5);
const ABORT: Tag = Tag::application(7);
const P_ABORT_CAUSE: Tag = Tag::application(10);
pub(super) const DIALOGUE_PORTION: Tag = Tag::application(11);
const COMPONENT_PORTION: Tag = Tag::application(12);
/// The identifier octets of the transaction ids.
const OTID: u8 = 0x48;
const DTID: u8 = 0x49;

codes! {
    /// Why TCAP itself ends a transaction.
    pub struct PAbortCause(u8) {
        UNRECOGNIZED_MESSAGE_TYPE = 0 "unrecognizedMessageType",
        UNRECOGNIZED_TRANSACTION_ID = 1 "unrecognizedTransactionID",
        BADLY_FORMATTED_TRANSACTION_PORTION = 2 "badlyFormattedTransactionPortion",
        INCORRECT_TRANSACTION_PORTION = 3 "incorrectTransactionPortion",
        RESOURCE_LIMITATION = 4 "resourceLimitation",
    }
}

/// A message's type, with the ids that the type has: `otid` is its sender's, and `dtid` its receiver's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transaction {
    Unidirectional,
    Begin {
        otid: TransactionId,
    },
    Continue {
        otid: TransactionId,
        dtid: TransactionId,
    },
    End {
        dtid: TransactionId,
    },
    /// With a `cause` it is a P-Abort, and else the user's.
    Abort {
        dtid: TransactionId,
        cause: Option<PAbortCause>,
    },
}

impl Transaction {
    #[inline]
    pub fn otid(&self) -> Option<TransactionId> {
        match *self {
            Self::Begin { otid } | Self::Continue { otid, .. } => Some(otid),
            _ => None,
        }
    }

    #[inline]
    pub fn dtid(&self) -> Option<TransactionId> {
        match *self {
            Self::Continue { dtid, .. } | Self::End { dtid } | Self::Abort { dtid, .. } => Some(dtid),
            _ => None,
        }
    }

    /// Appends a message around the components that `components` appends. An Abort has none, and a P-Abort no dialogue
    /// portion either.
    #[inline(always)]
    pub fn write(&self, out: &mut Vec<u8>, dialogue: Option<&Dialogue<'_>>, components: impl FnOnce(&mut Vec<u8>)) {
        let message = self.open(out, dialogue);
        let before = out.len();
        let portion = write::open(out, COMPONENT_PORTION);
        let empty = out.len();
        components(out);
        if out.len() == empty {
            out.truncate(before)
        } else {
            portion.close(out)
        }
        message.close(out);
    }

    #[inline(always)]
    fn open(&self, out: &mut Vec<u8>, dialogue: Option<&Dialogue<'_>>) -> write::Open {
        let tag = match self {
            Self::Unidirectional => UNIDIRECTIONAL,
            Self::Begin { .. } => BEGIN,
            Self::Continue { .. } => CONTINUE,
            Self::End { .. } => END,
            Self::Abort { .. } => ABORT,
        };
        let message = write::open(out, tag);
        if let Some(otid) = self.otid() {
            otid.write(OTID, out);
        }
        if let Some(dtid) = self.dtid() {
            dtid.write(DTID, out);
        }
        match (self, dialogue) {
            (Self::Abort { cause: Some(cause), .. }, _) => write::integer(out, P_ABORT_CAUSE, cause.0.into()),
            (_, Some(dialogue)) => dialogue.write(out, *self == Self::Unidirectional),
            (_, None) => {}
        }
        message
    }

    /// The most octets of components in a message of at most `limit` octets.
    #[inline]
    pub fn capacity(&self, dialogue: Option<&Dialogue<'_>>, limit: usize) -> usize {
        let ids: usize = [self.otid(), self.dtid()].iter().flatten().map(|id| element_len(id.octets().len())).sum();
        content_capacity(content_capacity(limit).saturating_sub(ids + dialogue.map_or(0, Dialogue::encoded_len)))
    }
}

/// A faulty transaction portion, with the ids that can be derived from it.
///
/// By Q.774 3.3.4, the transaction that `dtid` names ends, and [`Fault::abort`] is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{malformed}")]
pub struct Fault {
    pub otid: Option<TransactionId>,
    pub dtid: Option<TransactionId>,
    pub cause: PAbortCause,
    pub malformed: Malformed,
}

impl Fault {
    /// The P-Abort for the sender, if it has a transaction that can be named.
    pub fn abort(&self) -> Option<Transaction> {
        self.otid.map(|dtid| Transaction::Abort { dtid, cause: Some(self.cause) })
    }

    #[cold]
    fn of(bytes: &[u8], (cause, malformed): Flaw) -> Self {
        let tag = Reader::new(bytes).peek();
        let mut reader = super::past_header(bytes);
        let [otid, dtid] = [OTID, DTID].map(|identifier| read_id(&mut reader, identifier).ok());
        Self {
            otid: otid.filter(|_| ![UNIDIRECTIONAL, END, ABORT].contains(&tag)),
            dtid: dtid.filter(|_| ![UNIDIRECTIONAL, BEGIN].contains(&tag)),
            cause,
            malformed,
        }
    }
}

impl From<Fault> for Malformed {
    fn from(fault: Fault) -> Self {
        fault.malformed
    }
}

type Flaw = (PAbortCause, Malformed);

/// It breaks the encoding rules.
fn badly_formatted(malformed: Malformed) -> Flaw {
    (PAbortCause::BADLY_FORMATTED_TRANSACTION_PORTION, malformed)
}

/// It does not have the elements of its type.
fn incorrect(malformed: Malformed) -> Flaw {
    (PAbortCause::INCORRECT_TRANSACTION_PORTION, malformed)
}

#[inline(always)]
fn read_id(reader: &mut Reader<'_>, identifier: u8) -> Result<TransactionId, Flaw> {
    if let &[found, 4, a, b, c, d, ref rest @ ..] = reader.rest()
        && found == identifier
    {
        *reader = Reader::new(rest);
        return Ok(u32::from_be_bytes([a, b, c, d]).into());
    }
    let field = if identifier == OTID { "originating transaction id" } else { "destination transaction id" };
    if reader.rest().first() != Some(&identifier) {
        return Err(incorrect(Malformed::at(reader.rest(), field, "is missing")));
    }
    let octets = reader.read(field).map_err(badly_formatted)?.content;
    TransactionId::new(octets).ok_or_else(|| badly_formatted(Malformed::at(octets, field, "is not of 1 to 4 octets")))
}

/// The contents of the next element, if it has this tag.
#[inline(always)]
fn read_portion<'a>(reader: &mut Reader<'a>, tag: Tag, field: &'static str) -> Result<Option<&'a [u8]>, Flaw> {
    let Some(element) = reader.optional(tag, field).map_err(badly_formatted)? else { return Ok(None) };
    element.children(field).map(|inside| Some(inside.rest())).map_err(badly_formatted)
}

/// A message whose transaction portion is sound. The other two portions are read on demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message<'a> {
    pub transaction: Transaction,
    dialogue: Option<&'a [u8]>,
    components: &'a [u8],
}

impl<'a> Message<'a> {
    #[inline]
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Fault> {
        Self::read(bytes).map_err(|flaw| Fault::of(bytes, flaw))
    }

    /// Whether user data starts as a TCAP message does.
    #[inline]
    pub fn is_tcap(bytes: &[u8]) -> bool {
        [UNIDIRECTIONAL, BEGIN, END, CONTINUE, ABORT].contains(&Reader::new(bytes).peek())
    }

    #[inline]
    fn read(bytes: &'a [u8]) -> Result<Self, Flaw> {
        const FIELD: &str = "TCAP message";
        if !Self::is_tcap(bytes) {
            let cause = "is not a Begin, Continue, End, Abort or Unidirectional";
            return Err((PAbortCause::UNRECOGNIZED_MESSAGE_TYPE, Malformed::at(bytes, FIELD, cause)));
        }
        let mut outer = Reader::new(bytes);
        let message = outer.read(FIELD).map_err(badly_formatted)?;
        let reader = &mut outer.finish(FIELD).and_then(|()| message.children(FIELD)).map_err(badly_formatted)?;
        let transaction = match message.tag() {
            BEGIN => Transaction::Begin { otid: read_id(reader, OTID)? },
            CONTINUE => Transaction::Continue { otid: read_id(reader, OTID)?, dtid: read_id(reader, DTID)? },
            END => Transaction::End { dtid: read_id(reader, DTID)? },
            ABORT => {
                Transaction::Abort { dtid: read_id(reader, DTID)?, cause: read_cause(reader).map_err(badly_formatted)? }
            }
            _ => Transaction::Unidirectional,
        };
        let dialogue = read_portion(reader, DIALOGUE_PORTION, "dialogue portion")?;
        let components = match transaction {
            Transaction::Abort { .. } => None,
            _ => read_portion(reader, COMPONENT_PORTION, "component portion")?,
        };
        reader.finish(FIELD).map_err(incorrect)?;
        Ok(Self { transaction, dialogue, components: components.unwrap_or_default() })
    }

    #[inline(always)]
    pub fn dialogue(&self) -> Result<Option<Dialogue<'a>>, DialogueFault<'a>> {
        self.dialogue.map(Dialogue::read).transpose()
    }

    #[inline]
    pub fn components(&self) -> Components<'a> {
        Components::new(self.components)
    }
}

fn read_cause(reader: &mut Reader<'_>) -> Result<Option<PAbortCause>, Malformed> {
    const FIELD: &str = "P-Abort cause";
    let Some(element) = reader.optional(P_ABORT_CAUSE, FIELD)? else { return Ok(None) };
    let cause =
        element.integer(FIELD)?.try_into().map_err(|_| Malformed::at(element.content, FIELD, "is out of range"));
    cause.map(|cause| Some(PAbortCause(cause)))
}
