//! The wire format (section 3): readers that borrow from the packet, and the checksum.
//!
//! ```
//! use sctp::packet::{Chunk, Packet, checksum_is_valid, set_checksum};
//!
//! let mut bytes = [0x0b, 0x59, 0x0b, 0x59, 0, 0, 0, 7, 0, 0, 0, 0, 11, 0, 0, 4];
//! set_checksum(&mut bytes);
//! assert!(checksum_is_valid(&bytes));
//! let packet = Packet::parse(&bytes)?;
//! assert_eq!((packet.destination_port, packet.verification_tag), (2905, 7));
//! for chunk in packet.chunks() {
//!     assert_eq!(chunk?.parse()?, Chunk::CookieAck);
//! }
//! # Ok::<(), wire::Malformed>(())
//! ```

mod checksum;
mod chunk;
mod codes;
mod tlv;
pub(crate) mod write;

pub use checksum::{checksum, checksum_is_valid, set_checksum};
pub use chunk::{Chunk, Data, Init, Sack};
pub use codes::{CauseCode, ChunkType, ParameterType, Unrecognized};
pub use tlv::{Chunks, Parameter, Parameters, RawChunk};
use wire::Malformed;

/// The length of the common header.
pub const HEADER_LEN: usize = 12;

/// 3.1: the common header, and the chunks after it, not yet read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packet<'a> {
    pub source_port: u16,
    pub destination_port: u16,
    pub verification_tag: u32,
    body: &'a [u8],
}

impl<'a> Packet<'a> {
    /// Reads the common header. The checksum is not looked at.
    #[inline]
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Malformed> {
        let (header, body) = fixed::<HEADER_LEN>(bytes, "SCTP common header")?;
        Ok(Self {
            source_port: u16_at(header, 0),
            destination_port: u16_at(header, 2),
            verification_tag: u32_at(header, 4),
            body,
        })
    }

    #[inline]
    pub fn chunks(&self) -> Chunks<'a> {
        Chunks(self.body)
    }
}

/// Splits off the fields of fixed length.
#[inline]
fn fixed<'a, const N: usize>(bytes: &'a [u8], field: &'static str) -> Result<(&'a [u8; N], &'a [u8]), Malformed> {
    bytes.split_first_chunk().ok_or_else(|| Malformed::at(bytes, field, "is cut short"))
}

#[inline]
pub(crate) fn u16_at<const N: usize>(fields: &[u8; N], at: usize) -> u16 {
    u16::from_be_bytes(*fields[at..].first_chunk().unwrap_or(&[0; 2]))
}

#[inline]
pub(crate) fn u32_at<const N: usize>(fields: &[u8; N], at: usize) -> u32 {
    u32::from_be_bytes(*fields[at..].first_chunk().unwrap_or(&[0; 4]))
}

/// 3.2: chunks and parameters are padded to a multiple of four octets.
#[inline]
pub(crate) fn padded(len: usize) -> usize {
    (len + 3) & !3
}
