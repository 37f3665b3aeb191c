//! The kinds of string that AVPs hold. All borrow from the frame.

use std::fmt;

use wire::{Digits, Tree};

use super::value::read_with;
use super::{Avp, Cause, DecodeError, Format, RawAvp, Reader, Value};

const HEX: Format = Format::Simple(|data| Ok(Tree::hex(data)));
const TEXT: Format = Format::Simple(|data| Ok(Tree::text(String::from_utf8_lossy(data))));
const DIGITS: Format = Format::Simple(|data| Ok(Digits::from_tbcd(data).map_or_else(|_| Tree::hex(data), Tree::text)));

/// OctetString.
impl<'a> Value<'a> for &'a [u8] {
    const EMPTY: Self = &[];
    const FORMAT: Format = HEX;

    read_with!(Ok::<_, Cause>);

    #[inline(always)]
    fn write(&self, avp: Avp<Self>, out: &mut Vec<u8>) {
        avp.write_data(self, out);
    }
}

/// UTF8String.
impl<'a> Value<'a> for &'a str {
    const EMPTY: Self = "";
    const FORMAT: Format = TEXT;

    read_with!(|data| str::from_utf8(data).map_err(|_| Cause::InvalidValue));

    #[inline(always)]
    fn write(&self, avp: Avp<Self>, out: &mut Vec<u8>) {
        avp.write_data(self.as_bytes(), out);
    }
}

/// A size that it `usually` has, a multiple of four, is copied without a call.
macro_rules! string {
    ($(#[$meta:meta])* $name:ident, $format:expr $(, usually $size:literal)*) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Default, Eq)]
        pub struct $name<'a>(pub &'a [u8]);

        impl<'a> Value<'a> for $name<'a> {
            const EMPTY: Self = Self(&[]);
            const FORMAT: Format = $format;

            read_with!(|data| Ok::<_, Cause>(Self(data)));

            #[inline(always)]
            fn write(&self, avp: Avp<Self>, out: &mut Vec<u8>) {
                $(if let Ok(usual) = <&[u8; $size]>::try_from(self.0) {
                    return avp.id.write_header(avp.mandatory, $size, usual, out);
                })*
                avp.write_data(self.0, out);
            }
        }
    };
}

string! {
    /// A UTF8String that is only passed on, and so is not checked.
    #[derive(PartialEq)]
    Text, TEXT
}

string! {
    /// A DiameterIdentity: the name of a host or a realm. Letter case does not count in comparisons.
    Identity, TEXT
}

string! {
    /// An international number in TBCD, with no octet for nature and plan (TS 29.329 6.3.2).
    #[derive(Debug, PartialEq)]
    Tbcd, DIGITS
}

string! {
    /// A key or another part of a vector. Neither `Debug` nor a tree shows it.
    #[derive(PartialEq)]
    Secret, Format::Secret, usually 16, usually 32, usually 8
}

string! {
    /// The members of a grouped AVP, unread.
    #[derive(PartialEq)]
    Opaque, Format::Grouped
}

impl Identity<'_> {
    /// The names that it lies under, from the nearest: `b.c` and `c` for `a.b.c`.
    pub fn domains(self) -> impl Iterator<Item = Self> {
        self.0.iter().enumerate().filter(|&(_, &octet)| octet == b'.').map(move |(at, _)| Self(&self.0[at + 1..]))
    }

    pub fn is_under(self, realm: Identity<'_>) -> bool {
        self.domains().any(|domain| domain == realm)
    }
}

impl PartialEq for Identity<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0.eq_ignore_ascii_case(other.0)
    }
}

macro_rules! readable {
    ($($name:ident),+) => {$(
        impl<'a> $name<'a> {
            /// `None` if it is not UTF-8.
            #[inline]
            pub fn as_str(self) -> Option<&'a str> {
                str::from_utf8(self.0).ok()
            }
        }

        impl<'a> From<&'a str> for $name<'a> {
            #[inline]
            fn from(text: &'a str) -> Self {
                Self(text.as_bytes())
            }
        }

        /// Escapes all but printable ASCII, so a peer cannot forge a line of a log.
        impl fmt::Display for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.escape_ascii().fmt(f)
            }
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "\"{self}\"")
            }
        }
    )+};
}

readable!(Text, Identity);

impl fmt::Debug for Secret<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Secret({} octets)", self.0.len())
    }
}

impl fmt::Debug for Opaque<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Opaque({} octets)", self.0.len())
    }
}
