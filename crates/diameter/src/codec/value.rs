//! An AVP's definition, and the types of its data (RFC 6733 4.2, 4.3).

use std::marker::PhantomData;
use std::net::{IpAddr, Ipv4Addr};

use wire::{Imsi, PlmnId, Tree};

use super::{AvpId, Cause, DecodeError, RawAvp, Reader};

/// What an AVP's data can be.
pub trait Value<'a>: Copy {
    /// What a required member is by default.
    const EMPTY: Self;
    const FORMAT: Format;
    /// The fewest octets that the data can have.
    const MIN_LEN: usize = 0;

    fn read(avp: RawAvp<'a>, reader: Reader<'a>) -> Result<Self, DecodeError<'a>>;

    /// Appends a whole AVP with this value.
    fn write(&self, avp: Avp<Self>, out: &mut Vec<u8>);
}

/// How data is shown to people.
#[derive(Clone, Copy, Debug)]
pub enum Format {
    Grouped,
    /// A key or another part of a vector, which is never shown.
    Secret,
    Simple(fn(&[u8]) -> Result<Tree, Cause>),
}

/// An AVP whose data is a `T`. The known ones are in [`avp`](crate::avp).
#[derive(Clone, Copy, Debug)]
pub struct Avp<T> {
    pub id: AvpId,
    /// Whether it is sent with the M bit. On receipt the bit of a known AVP does not matter.
    pub mandatory: bool,
    value: PhantomData<T>,
}

/// An entry of the dictionary.
#[derive(Clone, Copy, Debug)]
pub struct Definition {
    pub id: AvpId,
    pub name: &'static str,
    pub mandatory: bool,
    pub format: Format,
    pub min_len: usize,
}

impl<'a, T: Value<'a>> Avp<T> {
    pub const fn new(id: AvpId, mandatory: bool) -> Self {
        Self { id, mandatory, value: PhantomData }
    }

    pub(crate) const fn named(self, name: &'static str) -> Definition {
        Definition { id: self.id, name, mandatory: self.mandatory, format: T::FORMAT, min_len: T::MIN_LEN }
    }

    /// Appends this AVP with `value`.
    #[inline(always)]
    pub fn write(self, value: T, out: &mut Vec<u8>) {
        value.write(self, out);
    }

    /// Appends this AVP with data that is already encoded.
    #[inline(always)]
    pub fn write_data(self, data: &[u8], out: &mut Vec<u8>) {
        self.id.write(self.mandatory, data, out);
    }

    /// Appends this AVP around whatever `members` appends.
    #[inline(always)]
    pub fn write_group(self, out: &mut Vec<u8>, members: impl FnOnce(&mut Vec<u8>)) {
        let start = out.len();
        self.id.write_header(self.mandatory, 0, &[], out);
        members(out);
        let whole = &mut out[start..];
        let word = super::raw::flags_and_length(self.id.flags(self.mandatory), whole.len());
        whole[4..8].copy_from_slice(&word);
    }

    /// The same AVP, held by another type.
    #[inline(always)]
    pub(crate) const fn cast<U: Value<'a>>(self) -> Avp<U> {
        Avp::new(self.id, self.mandatory)
    }
}

/// The `read` of a type that is made from the data alone, by a function that gives a [`Cause`].
macro_rules! read_with {
    ($parse:expr) => {
        #[inline(always)]
        fn read(avp: RawAvp<'a>, _: Reader<'a>) -> Result<Self, DecodeError<'a>> {
            $parse(avp.data).map_err(|cause| DecodeError::in_avp(cause, avp))
        }
    };
}
pub(super) use read_with;

#[inline(always)]
fn exactly<const N: usize>(data: &[u8]) -> Result<[u8; N], Cause> {
    data.try_into().map_err(|_| Cause::InvalidLength)
}

macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl<'a> Value<'a> for $integer {
            const EMPTY: Self = 0;
            const FORMAT: Format = Format::Simple(|data| Ok(Tree::Integer(Self::from_be_bytes(exactly(data)?).into())));
            const MIN_LEN: usize = size_of::<Self>();

            read_with!(|data| exactly(data).map(Self::from_be_bytes));

            #[inline(always)]
            fn write(&self, avp: Avp<Self>, out: &mut Vec<u8>) {
                avp.id.write_header(avp.mandatory, size_of::<Self>(), &self.to_be_bytes(), out);
            }
        }
    )+};
}

integers!(u32, i32, u64);

/// Seconds since 1900, which wrap in 2036 (RFC 6733 4.3.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Time(pub u32);

impl<'a> Value<'a> for Time {
    const EMPTY: Self = Self(0);
    const FORMAT: Format = u32::FORMAT;
    const MIN_LEN: usize = 4;

    read_with!(|data| exactly(data).map(u32::from_be_bytes).map(Self));

    #[inline]
    fn write(&self, avp: Avp<Self>, out: &mut Vec<u8>) {
        avp.cast().write(self.0, out);
    }
}

const FAMILY_IPV4: [u8; 2] = [0, 1];
const FAMILY_IPV6: [u8; 2] = [0, 2];

fn address(data: &[u8]) -> Result<IpAddr, Cause> {
    match data.split_first_chunk() {
        Some((&FAMILY_IPV4, octets)) => exactly::<4>(octets).map(IpAddr::from),
        Some((&FAMILY_IPV6, octets)) => exactly::<16>(octets).map(IpAddr::from),
        Some(_) => Err(Cause::InvalidValue),
        None => Err(Cause::InvalidLength),
    }
}

/// Address (RFC 6733 4.3.1). Another family than IP is shown, but not read.
impl<'a> Value<'a> for IpAddr {
    const EMPTY: Self = Self::V4(Ipv4Addr::UNSPECIFIED);
    const FORMAT: Format = Format::Simple(|data| Ok(address(data).map_or_else(|_| Tree::hex(data), Tree::text)));
    const MIN_LEN: usize = 6;

    read_with!(address);

    fn write(&self, avp: Avp<Self>, out: &mut Vec<u8>) {
        let [high, low] = if self.is_ipv4() { FAMILY_IPV4 } else { FAMILY_IPV6 };
        match self {
            Self::V4(address) => {
                let [a, b, c, d] = address.octets();
                avp.id.write_header(avp.mandatory, 6, &[high, low, a, b, c, d, 0, 0], out);
            }
            Self::V6(address) => {
                avp.id.write_header(avp.mandatory, 18, &[high, low], out);
                wire::append_both(address.octets(), &[0; 2], out);
            }
        }
    }
}

/// The User-Name of S6a and S13. Other applications have other names there, so any text is shown.
impl<'a> Value<'a> for Imsi {
    const EMPTY: Self = Self::EMPTY;
    const FORMAT: Format = super::Text::FORMAT;

    read_with!(|data| Self::from_ascii(data).map_err(|_| Cause::InvalidValue));

    #[inline(always)]
    fn write(&self, avp: Avp<Self>, out: &mut Vec<u8>) {
        avp.id.write_header(avp.mandatory, self.len(), &[], out);
        self.ascii().append_to(out);
        super::raw::pad(self.len(), out);
    }
}

impl<'a> Value<'a> for PlmnId {
    const EMPTY: Self = Self([0; 3]);
    const FORMAT: Format =
        Format::Simple(|data| Ok(exactly(data).map_or_else(|_| Tree::hex(data), |octets| Tree::text(Self(octets)))));
    const MIN_LEN: usize = 3;

    read_with!(|data| exactly(data).map(Self).map_err(|_| Cause::InvalidValue));

    #[inline(always)]
    fn write(&self, avp: Avp<Self>, out: &mut Vec<u8>) {
        let [a, b, c] = self.0;
        avp.id.write_header(avp.mandatory, 3, &[a, b, c, 0], out);
    }
}
