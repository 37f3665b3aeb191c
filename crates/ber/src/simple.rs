//! NULL, BOOLEAN, INTEGER, SEQUENCE OF, and what is carried without being read.

use std::fmt;

use wire::{Describe, Malformed, Tree};

use crate::{Decoder, Element, Field, Tag, Value, write};

/// `NULL OPTIONAL`: true if present.
pub type Flag = bool;

/// A `NULL` that must be present.
pub type Null = ();

impl<'a> Value<'a> for Null {
    const TAG: Tag = Tag::NULL;
    const EMPTY: Self = ();

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, _: &mut Decoder<'a>) -> Result<(), Malformed> {
        match element.primitive(field.name)? {
            [] => Ok(()),
            content => Err(Malformed::at(content, field.name, "is a NULL that has contents")),
        }
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::fixed(out, tag, &[]);
    }

    fn tree(&self) -> Tree {
        Tree::Bool(true)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Boolean(pub bool);

impl<'a> Value<'a> for Boolean {
    const TAG: Tag = Tag::BOOLEAN;
    const EMPTY: Self = Self(false);

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, _: &mut Decoder<'a>) -> Result<(), Malformed> {
        let &[octet] = element.primitive(field.name)? else {
            return Err(Malformed::at(element.content, field.name, "is not a BOOLEAN of one octet"));
        };
        self.0 = octet != 0;
        Ok(())
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::fixed(out, tag, &[if self.0 { 0xff } else { 0 }]);
    }

    fn tree(&self) -> Tree {
        Tree::Bool(self.0)
    }
}

macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl<'a> Value<'a> for $integer {
            const TAG: Tag = Tag::INTEGER;
            const EMPTY: Self = 0;

            #[inline]
            fn read(&mut self, element: Element<'a>, field: &Field, _: &mut Decoder<'a>) -> Result<(), Malformed> {
                let value = element.integer(field.name)?;
                let allowed = Self::try_from(value).ok().filter(|_| field.allows(value));
                *self = allowed.ok_or_else(|| Malformed::at(element.content, field.name, "is out of range"))?;
                Ok(())
            }

            #[inline]
            fn write(&self, tag: Tag, out: &mut Vec<u8>) {
                write::integer(out, tag, (*self).into());
            }

            fn tree(&self) -> Tree {
                self.describe()
            }
        }
    )+};
}

integers!(u8, u16, u32, i32);

/// `SEQUENCE OF`. It is counted before anything is set aside for it.
impl<'a, T: Value<'a>> Value<'a> for &'a [T] {
    const TAG: Tag = Tag::SEQUENCE;
    const EMPTY: Self = &[];
    const NAME: &'static str = T::NAME;

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        let mut reader = element.children(field.name)?;
        let (mut ahead, mut count) = (reader, 0);
        while !ahead.is_empty() && count <= field.max {
            ahead.read(field.name)?;
            count += 1;
        }
        if !field.allows(count) {
            return Err(Malformed::at(element.content, field.name, "has too few or too many items"));
        }
        let items = decoder.arena.filled(count as usize, T::EMPTY);
        let unbounded = Field::named(field.name);
        for item in items.iter_mut() {
            decoder.read_untagged(item, reader.read(field.name)?, &unbounded)?;
        }
        *self = items;
        Ok(())
    }

    #[inline]
    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::constructed(out, tag, |out| self.iter().for_each(|item| item.write(T::TAG, out)));
    }

    fn tree(&self) -> Tree {
        Tree::List(self.iter().map(T::tree).collect())
    }
}

/// The value of an optional list that may not be empty.
#[inline]
pub fn non_empty<T>(items: &[T]) -> Option<&[T]> {
    (!items.is_empty()).then_some(items)
}

/// The contents of a constructed element, skipped by their length and never looked into.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Opaque<'a>(pub &'a [u8]);

impl fmt::Debug for Opaque<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Opaque({} octets)", self.0.len())
    }
}

impl<'a> Value<'a> for Opaque<'a> {
    const TAG: Tag = Tag::SEQUENCE;
    const EMPTY: Self = Self(&[]);

    #[inline]
    fn read(&mut self, element: Element<'a>, field: &Field, _: &mut Decoder<'a>) -> Result<(), Malformed> {
        self.0 = element.children(field.name)?.rest();
        Ok(())
    }

    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        write::constructed(out, tag, |out| out.extend_from_slice(self.0));
    }

    fn tree(&self) -> Tree {
        Tree::hex(self.0)
    }
}
