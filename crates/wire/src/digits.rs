use std::fmt;
use std::str::FromStr;

use crate::Inline;

/// Up to 16 decimal digits in one register.
///
/// The layout is that of TBCD (TS 29.002 17.7.8) read as a little-endian number: the first digit is the lowest
/// nibble, and unused nibbles are the filler `F`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Digits(u64);

/// Why a text or a TBCD string is not the identifier that it should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadDigits {
    #[error("has a character that is not a decimal digit")]
    NotADigit,
    #[error("has fewer than {0} digits")]
    TooShort(u8),
    #[error("has more than {0} digits")]
    TooLong(u8),
}

const LOW_BITS: u64 = 0x1111_1111_1111_1111;

/// The filler for every nibble from `len` on.
#[inline]
const fn filler(len: usize) -> u64 {
    if len >= Digits::MAX { 0 } else { u64::MAX << (4 * len) }
}

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Eight characters as nibbles, if all are digits.
#[inline]
fn eight_digits(text: [u8; 8]) -> Option<u64> {
    let digits = u64::from_le_bytes(text) ^ ZEROS;
    let beyond_nine = (digits | digits.wrapping_add(0x0606_0606_0606_0606)) & 0xf0f0_f0f0_f0f0_f0f0;
    let pairs = (digits | digits >> 4) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs | pairs >> 8) & 0x0000_ffff_0000_ffff;
    (beyond_nine == 0).then_some((fours | fours >> 16) & 0xffff_ffff)
}

/// Eight nibbles as characters.
#[inline]
fn eight_characters(nibbles: u32) -> u64 {
    let fours = (u64::from(nibbles) | u64::from(nibbles) << 16) & 0x0000_ffff_0000_ffff;
    let pairs = (fours | fours << 8) & 0x00ff_00ff_00ff_00ff;
    (pairs | pairs << 4) & 0x0f0f_0f0f_0f0f_0f0f | ZEROS
}

impl Digits {
    pub const MAX: usize = 16;
    pub const EMPTY: Self = Self(u64::MAX);
    const TOO_LONG: BadDigits = BadDigits::TooLong(Self::MAX as u8);

    #[inline]
    pub fn from_ascii(text: &[u8]) -> Result<Self, BadDigits> {
        if text.len() > Self::MAX {
            return Err(Self::TOO_LONG);
        }
        if let (Some(&head), Some(&tail)) = (text.first_chunk(), text.last_chunk()) {
            // The two overlap, and agree where they do.
            let (head, tail) = eight_digits(head).zip(eight_digits(tail)).ok_or(BadDigits::NotADigit)?;
            return Ok(Self(head | tail << (4 * (text.len() - 8)) | filler(text.len())));
        }
        let (mut nibbles, mut highest) = (u64::MAX, 0);
        for character in text.iter().rev() {
            let digit = character.wrapping_sub(b'0');
            highest = highest.max(digit);
            nibbles = nibbles << 4 | u64::from(digit);
        }
        if highest > 9 { Err(BadDigits::NotADigit) } else { Ok(Self(nibbles)) }
    }

    /// Reads TBCD. The digits end at the first filler, and only fillers may follow it.
    #[inline]
    pub fn from_tbcd(octets: &[u8]) -> Result<Self, BadDigits> {
        Self::checked(Self::nibbles(octets)?)
    }

    /// Reads BCD whose odd or even length is told apart from it, as in a global title (Q.713 3.4.2.3).
    #[inline]
    pub fn from_bcd(octets: &[u8], odd: bool) -> Result<Self, BadDigits> {
        Self::checked(Self::nibbles(octets)? | filler((2 * octets.len()).saturating_sub(odd.into())))
    }

    #[inline]
    fn nibbles(octets: &[u8]) -> Result<u64, BadDigits> {
        if octets.len() > Self::MAX / 2 {
            return Err(Self::TOO_LONG);
        }
        if let (Some(&head), Some(&tail)) = (octets.first_chunk(), octets.last_chunk()) {
            let [head, tail] = [head, tail].map(|four| u64::from(u32::from_le_bytes(four)));
            return Ok(head | tail << (8 * (octets.len() - 4)) | filler(2 * octets.len()));
        }
        Ok(octets.iter().rev().fold(u64::MAX, |nibbles, &octet| nibbles << 8 | u64::from(octet)))
    }

    #[inline]
    fn checked(nibbles: u64) -> Result<Self, BadDigits> {
        let above_nine = (nibbles >> 3) & (nibbles >> 2 | nibbles >> 1) & LOW_BITS;
        // Every bit from the first such nibble on.
        let unused = above_nine | above_nine.wrapping_neg();
        if nibbles & unused == unused { Ok(Self(nibbles)) } else { Err(BadDigits::NotADigit) }
    }

    /// No digit is all ones, and the fillers are, so a digit's nibble has the highest zero.
    #[inline]
    pub const fn len(self) -> usize {
        (67 - self.0.leading_ones() as usize) / 4
    }

    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The first `len` digits, or all if there are fewer.
    #[inline]
    pub const fn prefix(self, len: usize) -> Self {
        Self(self.0 | filler(len))
    }

    /// What follows the first `len` digits.
    #[inline]
    pub const fn skip(self, len: usize) -> Self {
        if len >= Self::MAX { Self::EMPTY } else { Self(self.0 >> (4 * len) | filler(Self::MAX - len)) }
    }

    /// These digits and then `more`, cut at [`Digits::MAX`].
    #[inline]
    pub const fn join(self, more: Self) -> Self {
        let len = self.len();
        if len == Self::MAX { self } else { Self(self.0 & !filler(len) | more.0 << (4 * len)) }
    }

    #[inline]
    pub fn starts_with(self, prefix: Self) -> bool {
        self.prefix(prefix.len()) == prefix
    }

    /// Each digit's value.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = u8> {
        (0..self.len()).map(move |at| (self.0 >> (4 * at)) as u8 & 0xf)
    }

    /// A number that no other string of digits has.
    #[inline]
    pub const fn key(self) -> u64 {
        self.0
    }

    /// TBCD, with the filler `F` after an odd count.
    #[inline]
    pub fn tbcd(self) -> Inline<8> {
        Inline::prefix(self.0.to_le_bytes(), self.len().div_ceil(2))
    }

    /// BCD as in a global title, with the filler `0` after an odd count.
    #[inline]
    pub fn bcd(self) -> Inline<8> {
        Inline::prefix((self.0 & !filler(self.len())).to_le_bytes(), self.len().div_ceil(2))
    }

    #[inline]
    pub fn ascii(self) -> Inline<16> {
        let [low, high] = [self.0 as u32, (self.0 >> 32) as u32].map(|half| u128::from(eight_characters(half)));
        Inline::prefix((low | high << 64).to_le_bytes(), self.len())
    }
}

impl Default for Digits {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl FromStr for Digits {
    type Err = BadDigits;

    fn from_str(text: &str) -> Result<Self, BadDigits> {
        Self::from_ascii(text.as_bytes())
    }
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(str::from_utf8(&self.ascii()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn an_odd_count_ends_in_the_filler_of_its_format() {
        let digits: Digits = "15550".parse().unwrap();
        assert_eq!(*digits.tbcd(), [0x51, 0x55, 0xf0]);
        assert_eq!(*digits.bcd(), [0x51, 0x55, 0x00]);
    }

    #[test]
    fn what_is_not_digits_is_refused() {
        assert_eq!(Digits::from_ascii(b"12a"), Err(BadDigits::NotADigit));
        assert_eq!(Digits::from_ascii(b"12/"), Err(BadDigits::NotADigit));
        for (at, other) in (0..15).flat_map(|at| (0..=255u8).filter(|c| !c.is_ascii_digit()).map(move |c| (at, c))) {
            let mut text = [b'9'; 15];
            text[at] = other;
            assert_eq!(Digits::from_ascii(&text), Err(BadDigits::NotADigit));
        }
        assert_eq!(Digits::from_ascii(&[b'1'; 17]), Err(BadDigits::TooLong(16)));
        assert_eq!(Digits::from_tbcd(&[0xa1]), Err(BadDigits::NotADigit));
        assert_eq!(Digits::from_tbcd(&[0xf1, 0x32]), Err(BadDigits::NotADigit));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn digits_behave_as_their_text(text in "[0-9]{0,16}", more in "[0-9]{0,16}", cut in 0..18usize) {
            let digits: Digits = text.parse().unwrap();
            let (head, tail) = text.split_at(cut.min(text.len()));
            prop_assert_eq!(&digits.to_string(), &text);
            prop_assert_eq!(Digits::from_tbcd(&digits.tbcd()), Ok(digits));
            prop_assert_eq!(Digits::from_bcd(&digits.bcd(), text.len() % 2 == 1), Ok(digits));
            prop_assert_eq!(Ok(digits.prefix(cut)), head.parse());
            prop_assert_eq!(Ok(digits.skip(cut)), tail.parse());
            let joined: String = text.chars().chain(more.chars()).take(16).collect();
            prop_assert_eq!(Ok(digits.join(more.parse().unwrap())), joined.parse());
        }
    }
}
