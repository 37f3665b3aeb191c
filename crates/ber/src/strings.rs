//! OCTET STRING, and the identifiers that are carried in one.

use std::fmt;
use std::ops::Deref;

use wire::{Arena, Describe, Imsi, Malformed, PlmnId, Tree};

use crate::{Decoder, Element, Field, MAX_DEPTH, Reader, Tag, Value, write};

const WRONG_SIZE: &str = "has the wrong size";

impl<'a> Decoder<'a> {
    /// The octets of a string. Those of a constructed one (X.690 8.7.3) are joined in the arena.
    #[inline]
    pub fn string(&self, element: Element<'a>, field: &'static str) -> Result<&'a [u8], Malformed> {
        if element.is_constructed() { join(element.content, field, self.arena) } else { Ok(element.content) }
    }

    #[inline]
    fn fixed<const N: usize>(&self, element: Element<'a>, field: &'static str) -> Result<&'a [u8; N], Malformed> {
        self.string(element, field)?.try_into().map_err(|_| Malformed::at(element.content, field, WRONG_SIZE))
    }
}

#[cold]
fn join<'a>(segments: &[u8], field: &'static str, arena: &'a Arena) -> Result<&'a [u8], Malformed> {
    let mut joined = arena.list(segments.len());
    let mut open = arena.list(MAX_DEPTH);
    open.push(Reader::new(segments));
    while let Some(reader) = open.last_mut() {
        if reader.is_empty() {
            open.pop();
            continue;
        }
        match reader.required(Tag::OCTET_STRING, field)? {
            segment if !segment.is_constructed() => joined.extend_from_slice(segment.content),
            Element { content, .. } if open.len() < MAX_DEPTH => open.push(Reader::new(content)),
            Element { content, .. } => return Err(Malformed::at(content, field, "is nested too deeply")),
        }
    }
    Ok(joined.into_bump_slice())
}

/// `OCTET STRING (SIZE (N))`
impl<'a, const N: usize> Value<'a> for &'a [u8; N] {
    const TAG: Tag = Tag::OCTET_STRING;
    const EMPTY: Self = &[0; N];

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        decoder.fixed(element, field.name).map(|octets| *self = octets)
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::fixed(out, tag, self);
    }

    fn tree(&self) -> Tree {
        Tree::hex(*self)
    }
}

/// `OCTET STRING (SIZE (1))`
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Octet(pub u8);

impl<'a> Value<'a> for Octet {
    const TAG: Tag = Tag::OCTET_STRING;
    const EMPTY: Self = Self(0);

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        decoder.fixed(element, field.name).map(|&[octet]| self.0 = octet)
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::fixed(out, tag, &[self.0]);
    }

    fn tree(&self) -> Tree {
        Tree::hex(&[self.0])
    }
}

/// The contents octets of an OBJECT IDENTIFIER.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ObjectIdentifier<'a>(pub &'a [u8]);

impl<'a> Value<'a> for ObjectIdentifier<'a> {
    const TAG: Tag = Tag::OBJECT_IDENTIFIER;
    const EMPTY: Self = Self(&[0]);

    fn read(&mut self, element: Element<'a>, field: &Field, _: &mut Decoder<'a>) -> Result<(), Malformed> {
        element.primitive(field.name).map(|content| self.0 = content)
    }

    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::primitive(out, tag, self.0);
    }

    fn tree(&self) -> Tree {
        Tree::hex(self.0)
    }
}

/// `OCTET STRING (SIZE (MIN..MAX))`. One of another size cannot be made, and so cannot be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Octets<'a, const MIN: usize, const MAX: usize>(&'a [u8]);

impl<'a, const MIN: usize, const MAX: usize> Octets<'a, MIN, MAX> {
    /// `None` if there are too few or too many.
    #[inline]
    pub const fn new(octets: &'a [u8]) -> Option<Self> {
        if MIN <= octets.len() && octets.len() <= MAX { Some(Self(octets)) } else { None }
    }

    /// From an array, whose size is checked when compiling.
    #[inline]
    pub const fn of<const N: usize>(octets: &'a [u8; N]) -> Self {
        const { assert!(MIN <= N && N <= MAX) };
        Self(octets)
    }

    #[inline]
    pub const fn octets(self) -> &'a [u8] {
        self.0
    }
}

impl<const MIN: usize, const MAX: usize> Default for Octets<'_, MIN, MAX> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<const MIN: usize, const MAX: usize> Deref for Octets<'_, MIN, MAX> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.0
    }
}

impl<'a, const MIN: usize, const MAX: usize> Value<'a> for Octets<'a, MIN, MAX> {
    const TAG: Tag = Tag::OCTET_STRING;
    const EMPTY: Self = Self(&[0; MIN]);

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        let octets = decoder.string(element, field.name)?;
        *self = Self::new(octets).ok_or_else(|| Malformed::at(element.content, field.name, WRONG_SIZE))?;
        Ok(())
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::primitive(out, tag, self.0);
    }

    fn tree(&self) -> Tree {
        Tree::hex(self.0)
    }
}

/// A key, or another part of an authentication vector. Neither `Debug` nor a [`Tree`] shows it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Secret<T>(pub T);

/// What is shown in place of a [`Secret`].
pub const HIDDEN: &str = "<hidden>";

impl<T> fmt::Debug for Secret<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(HIDDEN)
    }
}

impl<'a, T: Value<'a>> Value<'a> for Secret<T> {
    const TAG: Tag = T::TAG;
    const EMPTY: Self = Self(T::EMPTY);

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        self.0.read(element, field, decoder)
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        self.0.write(tag, out);
    }

    fn tree(&self) -> Tree {
        Tree::text(HIDDEN)
    }
}

impl<'a> Value<'a> for Imsi {
    const TAG: Tag = Tag::OCTET_STRING;
    const EMPTY: Self = Self::EMPTY;
    const NAME: &'static str = "imsi";

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        let imsi = Self::from_tbcd(decoder.string(element, field.name)?);
        *self = imsi.map_err(|_| Malformed::at(element.content, field.name, "is not 5 to 15 decimal digits"))?;
        Ok(())
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::prefix(out, tag, &self.key().to_le_bytes(), self.tbcd().len());
    }

    fn tree(&self) -> Tree {
        self.describe()
    }
}

impl<'a> Value<'a> for PlmnId {
    const TAG: Tag = Tag::OCTET_STRING;
    const EMPTY: Self = Self([0; 3]);

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        decoder.fixed(element, field.name).map(|&octets| self.0 = octets)
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::fixed(out, tag, &self.0);
    }

    fn tree(&self) -> Tree {
        self.describe()
    }
}
