//! What the declaring macros expand to.

pub use wire::{Describe, Malformed, Tree};

use crate::{Decoder, Element, Field, Flag, Null, Reader, Tag, Value, write};

/// A field of a SEQUENCE: a value, an optional one, or a [`Flag`].
pub trait Member<'a>: Copy {
    type Value: Value<'a>;
    const ABSENT: Self;
    const OPTIONAL: bool = true;

    fn present(&self) -> Option<&Self::Value>;

    /// Makes it present, and has `read` fill it.
    fn fill(&mut self, read: impl FnOnce(&mut Self::Value) -> Checked) -> Checked;
}

pub type Checked = Result<(), Malformed>;

impl<'a, T: Value<'a>> Member<'a> for T {
    type Value = T;
    const ABSENT: Self = T::EMPTY;
    const OPTIONAL: bool = false;

    #[inline]
    fn present(&self) -> Option<&T> {
        Some(self)
    }

    #[inline(always)]
    fn fill(&mut self, read: impl FnOnce(&mut T) -> Checked) -> Checked {
        read(self)
    }
}

impl<'a, T: Value<'a>> Member<'a> for Option<T> {
    type Value = T;
    const ABSENT: Self = None;

    #[inline]
    fn present(&self) -> Option<&T> {
        self.as_ref()
    }

    #[inline(always)]
    fn fill(&mut self, read: impl FnOnce(&mut T) -> Checked) -> Checked {
        if size_of::<T>() > size_of::<[usize; 2]>() {
            return read(self.insert(T::EMPTY));
        }
        // One that fits in registers is stored once.
        let mut value = T::EMPTY;
        read(&mut value).map(|()| *self = Some(value))
    }
}

impl Member<'_> for Flag {
    type Value = Null;
    const ABSENT: Self = false;

    #[inline]
    fn present(&self) -> Option<&Null> {
        self.then_some(&())
    }

    #[inline(always)]
    fn fill(&mut self, read: impl FnOnce(&mut Null) -> Checked) -> Checked {
        *self = true;
        read(&mut ())
    }
}

/// Whether an element tagged `found` is a `T` that was declared with the tag `declared`, or with none.
#[inline(always)]
pub fn matches<'a, T: Value<'a>>(declared: Option<Tag>, found: Tag) -> bool {
    match declared {
        Some(tag) => tag.is(found),
        None => T::has_tag(found),
    }
}

/// Reads a field or an alternative. A tag on a CHOICE is always explicit (X.680 31.2.7).
#[inline(always)]
pub fn read<'a, T: Value<'a>>(
    value: &mut T,
    tag: Option<Tag>,
    element: Element<'a>,
    field: &Field,
    decoder: &mut Decoder<'a>,
) -> Checked {
    if tag.is_some() && T::TAG == Tag::END {
        let mut inner = element.children(field.name)?;
        decoder.read_untagged(value, inner.read(field.name)?, field)?;
        return inner.finish(field.name);
    }
    value.read(element, field, decoder)
}

#[inline(always)]
pub fn write<'a, T: Value<'a>>(value: &T, tag: Option<Tag>, out: &mut Vec<u8>) {
    match tag {
        Some(tag) if T::TAG == Tag::END => write::constructed(out, tag, |out| value.write(T::TAG, out)),
        Some(tag) => value.write(tag, out),
        None => value.write(T::TAG, out),
    }
}

/// Reads a value into the arena.
#[inline]
pub fn read_apart<'a, T: Value<'a>>(
    element: Element<'a>,
    field: &Field,
    decoder: &mut Decoder<'a>,
) -> Result<&'a T, Malformed> {
    let value = decoder.arena.put(T::EMPTY);
    value.read(element, field, decoder)?;
    Ok(value)
}

/// A declared SEQUENCE. `behind` is as in [`Members`].
pub trait Sequence<'a> {
    /// As each field is declared.
    const TAGS: &'static [Option<Tag>];
    const EXTENSIBLE: bool;

    /// Offers the elements to each field in turn.
    fn read_from(&mut self, reader: Reader<'a>, behind: u32, name: &'static str, decoder: &mut Decoder<'a>) -> Checked;

    /// Whether a field that is not behind has this tag.
    fn has_field(tag: Tag, behind: u32) -> bool;
}

/// The elements of a SEQUENCE. One pass over the declared fields reads them all, unless some are unknown.
#[derive(Clone, Copy, Debug)]
pub struct Members<'a> {
    reader: Reader<'a>,
    /// The [`Tag::lead`] of the next.
    next: Tag,
    /// How many fields are behind: read, or passed over for a later one.
    behind: u32,
}

impl<'a> Members<'a> {
    #[inline(always)]
    pub fn new(reader: Reader<'a>, behind: u32) -> Self {
        Self { reader, next: Tag::lead(reader.rest()), behind }
    }

    #[inline(always)]
    pub fn are_read(&self) -> bool {
        self.reader.is_empty()
    }

    /// Only a pass that resumes meets a field that is behind. Saying so keeps this test after that of the tag.
    #[inline(always)]
    fn has_yet_to_pass(&self, position: u32) -> bool {
        #[cold]
        fn passed() -> bool {
            false
        }
        position > self.behind || passed()
    }

    /// Reads the next element if it is this field, which is declared at `position`, counted from 1, and says whether
    /// it was.
    #[inline(always)]
    pub fn offer<M: Member<'a>>(
        &mut self,
        member: &mut M,
        position: u32,
        tag: Option<Tag>,
        field: &Field,
        decoder: &mut Decoder<'a>,
    ) -> Result<bool, Malformed> {
        if matches::<M::Value>(tag, self.next) && self.has_yet_to_pass(position) {
            let element = match tag.unwrap_or(M::Value::TAG) {
                Tag::END => self.reader.read(field.name),
                known => self.reader.read_known(known, field.name),
            }?;
            member.fill(
                #[inline(always)]
                |value| read(value, tag, element, field, decoder),
            )?;
            *self = Self::new(self.reader, position);
            Ok(true)
        } else if !M::OPTIONAL && position > self.behind {
            Err(Malformed::at(self.reader.rest(), field.name, "is missing"))
        } else {
            Ok(false)
        }
    }

    /// Ends a pass over the fields of `value`. If an element is left, none of them has taken it.
    #[inline(always)]
    pub fn finish(self, value: &mut impl Sequence<'a>, name: &'static str, decoder: &mut Decoder<'a>) -> Checked {
        if self.are_read() { Ok(()) } else { read_past_unknown(value, self.reader, self.behind, name, decoder) }
    }
}

/// Skips elements up to one that a field will take, and starts another pass. Each pass reads a field or is the last,
/// so the declaration bounds the depth.
#[cold]
#[inline(never)]
fn read_past_unknown<'a, S: Sequence<'a>>(
    value: &mut S,
    mut reader: Reader<'a>,
    behind: u32,
    name: &'static str,
    decoder: &mut Decoder<'a>,
) -> Checked {
    while !reader.is_empty() {
        decoder.unknown_fields += 1;
        reader = past_unknown(reader, S::TAGS, S::EXTENSIBLE, name)?;
        if S::has_field(Tag::lead(reader.rest()), behind) {
            return value.read_from(reader, behind, name, decoder);
        }
    }
    Ok(())
}

#[cold]
fn past_unknown<'a>(
    mut reader: Reader<'a>,
    tags: &[Option<Tag>],
    extensible: bool,
    name: &'static str,
) -> Result<Reader<'a>, Malformed> {
    let place = reader.rest();
    let tag = reader.read(name)?.tag();
    if tags.contains(&Some(tag)) {
        Err(Malformed::at(place, name, "has a field repeated or out of order"))
    } else if tag == Tag::END || !extensible {
        Err(Malformed::at(place, name, "has a field that does not belong"))
    } else {
        Ok(reader)
    }
}

/// `[number]` in a declaration, where fields are told apart by two octets.
pub const fn declared_tag(number: u8) -> Tag {
    assert!(number < 128);
    Tag::context(number)
}

/// The position of the last field that is not optional, counted from 1.
pub const fn last_required(mut optional: &[bool]) -> u32 {
    while let [before @ .., true] = optional {
        optional = before;
    }
    optional.len() as u32
}

/// The first 64 bits of a BIT STRING (X.690 8.6), its bit 0 lowest.
///
/// Its size is not checked: a string of named bits means the same with more or fewer trailing zeros (X.680 22.7).
#[inline]
pub fn read_bits(element: Element<'_>, field: &Field) -> Result<u64, Malformed> {
    let (unused, octets) = match element.primitive(field.name)? {
        [0] => return Ok(0),
        [unused @ ..8, octets @ ..] if !octets.is_empty() => (usize::from(*unused), octets),
        content => return Err(Malformed::at(content, field.name, "has a wrong count of unused bits")),
    };
    let bits = octets.iter().take(8).rev().fold(0, |bits, octet| bits << 8 | u64::from(octet.reverse_bits()));
    Ok(bits & u64::MAX >> 64_usize.saturating_sub(8 * octets.len() - unused))
}

/// Writes the bits up to the last that is set, and at least `min`.
#[inline]
pub fn write_bits(bits: u64, min: u32, tag: Tag, out: &mut Vec<u8>) {
    let count = (u64::BITS - bits.leading_zeros()).max(min);
    let [a, b, c, d, e, f, g, h] = bits.reverse_bits().to_be_bytes();
    let unused = (count.wrapping_neg() % 8) as u8;
    write::prefix(out, tag, &[unused, a, b, c, d, e, f, g, h], 1 + count.div_ceil(8) as usize);
}

/// The bits that are set, by name where they have one.
pub fn bits_tree(bits: u64, names: &[(u32, &str)]) -> Tree {
    let show = |bit| match names.iter().find(|(named, _)| *named == bit) {
        Some((_, name)) => Tree::text(name),
        None => Tree::Integer(bit.into()),
    };
    Tree::List((0..u64::BITS).filter(|bit| bits >> bit & 1 == 1).map(show).collect())
}
