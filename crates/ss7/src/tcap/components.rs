//! Reading a component portion (Q.773 4.2.2).

use ber::{Element, Reader, Tag};
use wire::Malformed;

use super::component::{INVOKE, LINKED_ID, REJECT, RETURN_ERROR, RETURN_RESULT_LAST, RETURN_RESULT_NOT_LAST};
use super::{Code, Component, InvokeId, Problem};

/// A faulty component, with its invoke id if that can be derived (Q.774 3.2.2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{malformed}")]
pub struct ComponentFault {
    pub id: Option<InvokeId>,
    pub problem: Problem,
    pub malformed: Malformed,
    tag: Tag,
}

impl ComponentFault {
    /// What its sender is told. A faulty Reject is not rejected in turn.
    pub fn reject(&self) -> Option<Component<'static>> {
        (self.tag != REJECT).then_some(Component::Reject { id: self.id, problem: self.problem })
    }

    /// Whether it was meant as a result or an error, and so ends the receiver's operation with that invoke id.
    pub fn is_answer(&self) -> bool {
        [RETURN_RESULT_LAST, RETURN_RESULT_NOT_LAST, RETURN_ERROR].contains(&self.tag)
    }

    #[cold]
    fn of(bytes: &[u8], (problem, malformed): Flaw) -> Self {
        let id = Components::is_component(bytes).then(|| read_id(&mut super::past_header(bytes), Tag::INTEGER).ok());
        Self { id: id.flatten(), problem, malformed, tag: Reader::new(bytes).peek() }
    }
}

/// Components, read as they are asked for. A faulty one is the last (Q.774 3.2.2.2).
#[derive(Clone, Debug)]
pub struct Components<'a>(Reader<'a>);

impl<'a> Components<'a> {
    /// Over the contents of a component portion.
    #[inline]
    pub fn new(contents: &'a [u8]) -> Self {
        Self(Reader::new(contents))
    }

    /// Whether these octets start as a component does.
    #[inline]
    pub fn is_component(bytes: &[u8]) -> bool {
        let tag = Reader::new(bytes).peek();
        matches!(tag, INVOKE | RETURN_RESULT_LAST | RETURN_ERROR | REJECT | RETURN_RESULT_NOT_LAST)
    }

    #[inline(never)]
    fn next_unusual(&mut self) -> Result<Component<'a>, ComponentFault> {
        let bytes = self.0.rest();
        let component = if Self::is_component(bytes) {
            self.0.read("component").map_err(badly_structured).and_then(Component::read)
        } else {
            Err((Problem::UNRECOGNIZED_COMPONENT, Malformed::at(bytes, "component", "is of an unknown type")))
        };
        component.map_err(|flaw| {
            *self = Self::new(&[]);
            ComponentFault::of(bytes, flaw)
        })
    }

    /// Whether none is left.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'a> Iterator for Components<'a> {
    type Item = Result<Component<'a>, ComponentFault>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.0.is_empty() {
            return None;
        }
        let mut after = self.0;
        if let Some(usual) = after.read("component").ok().and_then(Component::read_usual) {
            self.0 = after;
            return Some(Ok(usual));
        }
        Some(self.next_unusual())
    }
}

impl<'a> Component<'a> {
    /// An Invoke or a ReturnResultLast whose id and operation have one octet each, as nearly all of MAP's do.
    #[inline(always)]
    fn read_usual(element: Element<'a>) -> Option<Self> {
        let (true, [0x02, 1, id, rest @ ..]) = (element.is_constructed(), element.content) else { return None };
        let id = InvokeId(id.cast_signed());
        let operation_and_parameter = |octets: &'a [u8]| {
            let [0x02, 1, code, parameter @ ..] = octets else { return None };
            only_element(parameter).map(|_| (Code::Local(code.cast_signed().into()), Some(parameter)))
        };
        match (element.tag(), rest) {
            (INVOKE, _) => {
                let (operation, parameter) = operation_and_parameter(rest)?;
                Some(Self::Invoke { id, linked: None, operation, parameter })
            }
            (RETURN_RESULT_LAST, [0x30, ..]) => {
                let (operation, parameter) = operation_and_parameter(only_element(rest)?)?;
                Some(Self::ReturnResult { id, last: true, operation: Some(operation), parameter })
            }
            _ => None,
        }
    }

    fn read(element: Element<'a>) -> Result<Self, Flaw> {
        let reader = &mut element.children("component").map_err(badly_structured)?;
        let component = match element.tag() {
            INVOKE => Self::Invoke {
                id: read_id(reader, Tag::INTEGER)?,
                linked: (reader.peek() == LINKED_ID).then(|| read_id(reader, LINKED_ID)).transpose()?,
                operation: Code::read(reader, "operation code")?,
                parameter: read_parameter(reader)?,
            },
            RETURN_ERROR => Self::ReturnError {
                id: read_id(reader, Tag::INTEGER)?,
                error: Code::read(reader, "error code")?,
                parameter: read_parameter(reader)?,
            },
            REJECT => Self::read_reject(reader)?,
            tag => {
                let (id, last) = (read_id(reader, Tag::INTEGER)?, tag == RETURN_RESULT_LAST);
                let (mut operation, mut parameter) = (None, None);
                if let Some(result) = reader.optional(Tag::SEQUENCE, "result").map_err(badly_structured)? {
                    let result = &mut result.children("result").map_err(badly_structured)?;
                    (operation, parameter) = (Some(Code::read(result, "operation code")?), read_parameter(result)?);
                    result.finish("result").map_err(mistyped)?;
                }
                Self::ReturnResult { id, last, operation, parameter }
            }
        };
        reader.finish("component").map_err(mistyped)?;
        Ok(component)
    }

    fn read_reject(reader: &mut Reader<'a>) -> Result<Self, Flaw> {
        let absent = reader.optional(Tag::NULL, "invoke id").map_err(badly_structured)?.is_some();
        let id = if absent { None } else { Some(read_id(reader, Tag::INTEGER)?) };
        let kind = (1..4).find(|&kind| reader.peek() == Tag::context(kind)).unwrap_or(0);
        let Small(value) = read_integer(reader, Tag::context(kind), "problem")?;
        Ok(Self::Reject { id, problem: Problem(u16::from_be_bytes([kind, value])) })
    }
}

impl<'a> Code<'a> {
    #[inline]
    fn read(reader: &mut Reader<'a>, field: &'static str) -> Result<Self, Flaw> {
        match reader.optional(Tag::OBJECT_IDENTIFIER, field).map_err(badly_structured)? {
            Some(global) => Ok(Self::Global(global.content)),
            None => read_integer(reader, Tag::INTEGER, field).map(Self::Local),
        }
    }
}

/// The contents of the one element that these octets are.
#[inline(always)]
fn only_element(octets: &[u8]) -> Option<&[u8]> {
    let mut reader = Reader::new(octets);
    reader.read("component").ok().filter(|_| reader.is_empty()).map(|element| element.content)
}

type Flaw = (Problem, Malformed);

/// It breaks the encoding rules.
fn badly_structured(malformed: Malformed) -> Flaw {
    (Problem::BADLY_STRUCTURED_COMPONENT, malformed)
}

/// It does not have the elements of its type.
fn mistyped(malformed: Malformed) -> Flaw {
    (Problem::MISTYPED_COMPONENT, malformed)
}

/// An INTEGER from 0 to 127, which is all that one contents octet holds. Every problem, diagnostic and source is one.
pub(super) struct Small(pub u8);

impl TryFrom<i64> for Small {
    type Error = ();

    fn try_from(value: i64) -> Result<Self, ()> {
        if (0..=127).contains(&value) { Ok(Self(value as u8)) } else { Err(()) }
    }
}

#[inline]
fn read_integer<T: TryFrom<i64>>(reader: &mut Reader<'_>, tag: Tag, field: &'static str) -> Result<T, Flaw> {
    let element = reader.optional(tag, field).map_err(badly_structured)?;
    let element = element.ok_or_else(|| mistyped(Malformed::at(reader.rest(), field, "is missing")))?;
    let value = element.integer(field).map_err(badly_structured)?;
    value.try_into().map_err(|_| mistyped(Malformed::at(element.content, field, "is out of range")))
}

#[inline]
fn read_id(reader: &mut Reader<'_>, tag: Tag) -> Result<InvokeId, Flaw> {
    read_integer(reader, tag, "invoke id").map(InvokeId)
}

#[inline]
fn read_parameter<'a>(reader: &mut Reader<'a>) -> Result<Option<&'a [u8]>, Flaw> {
    (!reader.is_empty()).then(|| reader.read_whole("parameter").map_err(badly_structured)).transpose()
}
