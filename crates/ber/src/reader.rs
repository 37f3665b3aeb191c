use wire::Malformed;

use crate::Tag;
use crate::tag::CONSTRUCTED;

/// How deep indefinite lengths, and the segments of a constructed string, may nest.
///
/// The end of an indefinite length is found by a scan, so an octet is visited at most this many times.
pub const MAX_DEPTH: usize = 32;

const INDEFINITE: u8 = 0x80;
const CUT_SHORT: &str = "runs past the end of what contains it";

/// One tag with its contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element<'a> {
    /// A [`Tag`] with its constructed bit. It fills a word, since the compiler carries padding about with much ado.
    identifier: u64,
    /// Without the end-of-contents octets of an indefinite length.
    pub content: &'a [u8],
}

impl<'a> Element<'a> {
    #[inline(always)]
    pub fn tag(self) -> Tag {
        Tag(self.identifier as u32 & !u32::from(CONSTRUCTED))
    }

    #[inline(always)]
    pub fn is_constructed(self) -> bool {
        self.identifier & u64::from(CONSTRUCTED) != 0
    }

    /// The elements inside a constructed one.
    #[inline]
    pub fn children(self, field: &'static str) -> Result<Reader<'a>, Malformed> {
        if self.is_constructed() {
            Ok(Reader::new(self.content))
        } else {
            Err(Malformed::at(self.content, field, "is primitive, and must be constructed"))
        }
    }

    /// The contents of a primitive element.
    #[inline]
    pub fn primitive(self, field: &'static str) -> Result<&'a [u8], Malformed> {
        if self.is_constructed() {
            Err(Malformed::at(self.content, field, "is constructed, and must be primitive"))
        } else {
            Ok(self.content)
        }
    }

    /// The value of an INTEGER or ENUMERATED (X.690 8.3).
    #[inline(always)]
    pub fn integer(self, field: &'static str) -> Result<i64, Malformed> {
        match self.primitive(field)? {
            [only] => Ok(only.cast_signed().into()),
            &[a, b, c, d] => Ok(i32::from_be_bytes([a, b, c, d]).into()),
            [first, rest @ ..] if rest.len() < 8 => {
                Ok(rest.iter().fold(first.cast_signed().into(), |value: i64, &octet| value << 8 | i64::from(octet)))
            }
            content => Err(Malformed::at(content, field, "is not an integer of one to eight octets")),
        }
    }
}

/// Reads elements one after another. Each method takes the name of what is being read, for its error.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    #[inline]
    pub fn new(octets: &'a [u8]) -> Self {
        Self { rest: octets }
    }

    /// What has not been read yet.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// The next element's tag, or [`Tag::END`] if there is none that can be read.
    #[inline]
    pub fn peek(&self) -> Tag {
        match self.rest.first() {
            Some(&first) => Tag::short(first).unwrap_or_else(|| long_tag(self.rest)),
            None => Tag::END,
        }
    }

    /// The next element, whatever its tag.
    #[inline(always)]
    pub fn read(&mut self, field: &'static str) -> Result<Element<'a>, Malformed> {
        if let [first, length @ ..INDEFINITE, rest @ ..] = self.rest
            && let Some(tag) = Tag::short(*first)
            && let Some(parts) = rest.split_at_checked(usize::from(*length))
        {
            return Ok(self.take(tag, parts));
        }
        Ok(self.take(self.peek(), split_unusual(self.rest, field)?))
    }

    /// As [`Reader::read`], once the next element is known to have this `tag`.
    #[inline(always)]
    pub(crate) fn read_known(&mut self, tag: Tag, field: &'static str) -> Result<Element<'a>, Malformed> {
        if let Some([length @ ..INDEFINITE, rest @ ..]) = self.rest.get(tag.len()..)
            && let Some(parts) = rest.split_at_checked(usize::from(*length))
        {
            return Ok(self.take(tag, parts));
        }
        Ok(self.take(tag, split_unusual(self.rest, field)?))
    }

    #[inline(always)]
    fn take(&mut self, tag: Tag, (content, rest): Parts<'a>) -> Element<'a> {
        let form = self.rest.first().map_or(0, |first| first & CONSTRUCTED);
        self.rest = rest;
        Element { identifier: u64::from(tag.0) | u64::from(form), content }
    }

    /// The next element as it was sent, with its tag and length.
    #[inline]
    pub fn read_whole(&mut self, field: &'static str) -> Result<&'a [u8], Malformed> {
        let from = self.rest;
        self.read(field)?;
        Ok(&from[..from.len() - self.rest.len()])
    }

    /// The next element, if it has this tag.
    #[inline(always)]
    pub fn optional(&mut self, tag: Tag, field: &'static str) -> Result<Option<Element<'a>>, Malformed> {
        let next = if tag.len() <= 2 { Tag::lead(self.rest) } else { self.peek() };
        if tag.is(next) { self.read_known(tag, field).map(Some) } else { Ok(None) }
    }

    /// The next element, which must have this tag.
    #[inline]
    pub fn required(&mut self, tag: Tag, field: &'static str) -> Result<Element<'a>, Malformed> {
        self.optional(tag, field)?.ok_or_else(|| Malformed::at(self.rest, field, "is missing"))
    }

    /// Checks that nothing is left.
    #[inline]
    pub fn finish(self, field: &'static str) -> Result<(), Malformed> {
        if self.is_empty() { Ok(()) } else { Err(Malformed::at(self.rest, field, "has stray octets at its end")) }
    }
}

#[inline(never)]
fn long_tag(octets: &[u8]) -> Tag {
    Tag::split(octets).map_or(Tag::END, |(tag, _)| tag)
}

/// An element's contents, and what follows it.
type Parts<'a> = (&'a [u8], &'a [u8]);

/// The length that an element's header gives, unless it is indefinite, and what follows the header.
#[inline]
fn split_header(octets: &[u8]) -> Result<(Option<usize>, &[u8]), &'static str> {
    let constructed = octets.first().ok_or("is missing")? & CONSTRUCTED != 0;
    let (_, rest) = Tag::split(octets).ok_or("has a tag that is cut short or over four octets long")?;
    Ok(match *rest.split_first().ok_or(CUT_SHORT)?.0 {
        short @ ..INDEFINITE => (Some(usize::from(short)), &rest[1..]),
        INDEFINITE if constructed => (None, &rest[1..]),
        INDEFINITE => return Err("is primitive, and has an indefinite length"),
        long => {
            let (digits, rest) = rest[1..].split_at_checked(usize::from(long - INDEFINITE)).ok_or(CUT_SHORT)?;
            let length =
                digits.iter().try_fold(0, |sum: usize, &digit| Some(sum.checked_mul(256)? | usize::from(digit)));
            (Some(length.ok_or(CUT_SHORT)?), rest)
        }
    })
}

#[cold]
#[inline(never)]
fn split_unusual<'a>(octets: &'a [u8], field: &'static str) -> Result<Parts<'a>, Malformed> {
    // Of the long forms, a message of MAP has room for hardly any other.
    if let [first, 0x81, length, rest @ ..] = octets
        && Tag::short(*first).is_some()
        && let Some(parts) = rest.split_at_checked(usize::from(*length))
    {
        return Ok(parts);
    }
    split_any(octets).map_err(|cause| Malformed::at(octets, field, cause))
}

#[inline(never)]
fn split_any(octets: &[u8]) -> Result<Parts<'_>, &'static str> {
    match split_header(octets)? {
        (Some(length), rest) => rest.split_at_checked(length).ok_or(CUT_SHORT),
        (None, rest) => split_indefinite(rest),
    }
}

/// The contents up to their end-of-contents octets (X.690 8.1.3.6), and what follows those.
fn split_indefinite(octets: &[u8]) -> Result<Parts<'_>, &'static str> {
    let (mut rest, mut depth) = (octets, 1);
    loop {
        match rest {
            [] => return Err("has an indefinite length that never ends"),
            [0, 0, after @ ..] if depth == 1 => return Ok((&octets[..octets.len() - rest.len()], after)),
            [0, 0, after @ ..] => (rest, depth) = (after, depth - 1),
            _ => match split_header(rest)? {
                (Some(length), after) => rest = after.get(length..).ok_or(CUT_SHORT)?,
                _ if depth == MAX_DEPTH => return Err("is nested too deeply"),
                (_, after) => (rest, depth) = (after, depth + 1),
            },
        }
    }
}
