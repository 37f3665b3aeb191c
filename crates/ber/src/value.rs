use wire::{Arena, Malformed, Tree};

use crate::{Element, Reader, Tag};

/// What a declaration says of a field besides its type.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// Its name in the ASN.1.
    pub name: &'static str,
    /// The least value of an integer, or the fewest items of a list.
    pub min: i64,
    /// The greatest value, or the most items.
    pub max: i64,
}

impl Field {
    pub const fn named(name: &'static str) -> Self {
        Self { name, min: i64::MIN, max: i64::MAX }
    }

    pub const fn within(self, min: i64, max: i64) -> Self {
        Self { min, max, ..self }
    }

    #[inline]
    pub(crate) fn allows(&self, value: i64) -> bool {
        (self.min..=self.max).contains(&value)
    }
}

/// An ASN.1 type.
pub trait Value<'a>: Copy + 'a {
    /// The tag that it has where no other replaces it. A CHOICE has none, and says [`Tag::END`].
    const TAG: Tag;
    /// The value with nothing in it.
    const EMPTY: Self;
    /// What an error calls it when it is not a field of something else.
    const NAME: &'static str = "the parameter";

    /// Whether an element with this tag is one of these.
    #[inline]
    fn has_tag(tag: Tag) -> bool {
        Self::TAG.is(tag)
    }

    /// Reads the contents into `self`, which is [`Value::EMPTY`]. Reading in place spares moving large values.
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed>;

    /// Appends the whole element. A CHOICE ignores `tag` for that of its alternative.
    fn write(&self, tag: Tag, out: &mut Vec<u8>);

    fn tree(&self) -> Tree;
}

/// Decodes values, and remembers what it passed over in them.
#[derive(Debug)]
pub struct Decoder<'a> {
    pub(crate) arena: &'a Arena,
    pub(crate) unknown_fields: usize,
}

impl<'a> Decoder<'a> {
    #[inline]
    pub fn new(arena: &'a Arena) -> Self {
        Self { arena, unknown_fields: 0 }
    }

    /// Reads and checks the one element that `octets` hold.
    #[inline]
    pub fn decode<T: Value<'a>>(&mut self, octets: &'a [u8]) -> Result<T, Malformed> {
        let mut reader = Reader::new(octets);
        let mut value = T::EMPTY;
        self.read_untagged(&mut value, reader.read(T::NAME)?, &const { Field::named(T::NAME) })?;
        reader.finish(T::NAME)?;
        Ok(value)
    }

    /// How many extension fields were skipped because no declaration has them.
    #[inline]
    pub fn unknown_fields(&self) -> usize {
        self.unknown_fields
    }

    /// Reads an element that must bear its type's own tag.
    #[inline]
    pub(crate) fn read_untagged<T: Value<'a>>(
        &mut self,
        value: &mut T,
        element: Element<'a>,
        field: &Field,
    ) -> Result<(), Malformed> {
        if !T::has_tag(element.tag()) {
            return Err(Malformed::at(element.content, field.name, "has the wrong tag"));
        }
        value.read(element, field, self)
    }
}

/// Reads and checks the one element that `octets` hold. Strings borrow from them, and lists from the arena.
///
/// Ask for a `&T` to have a large value built in the arena.
#[inline]
pub fn decode<'a, T: Value<'a>>(octets: &'a [u8], arena: &'a Arena) -> Result<T, Malformed> {
    Decoder::new(arena).decode(octets)
}

/// Appends a value with its tag and length. Keeping lists and integers within their bounds is up to the caller.
#[inline]
pub fn encode<'a, T: Value<'a>>(value: &T, out: &mut Vec<u8>) {
    value.write(T::TAG, out);
}

/// [`encode`] into a new buffer, for use off the hot path.
pub fn encoded<'a, T: Value<'a>>(value: &T) -> Vec<u8> {
    let mut out = Vec::new();
    encode(value, &mut out);
    out
}
