//! The type-length-value layout that chunks, parameters and error causes share (3.2).

use std::net::IpAddr;

use wire::Malformed;

use super::{CauseCode, ChunkType, ParameterType, padded, u16_at};

/// An element's type field, its value, and the whole of it without padding.
type Element<'a> = (u16, &'a [u8], &'a [u8]);

/// Takes the first element off `rest`. Nothing is left after an error.
#[inline]
fn take<'a>(rest: &mut &'a [u8], field: &'static str) -> Option<Result<Element<'a>, Malformed>> {
    let bytes = std::mem::take(rest);
    let Some(header) = bytes.first_chunk::<4>() else {
        return (!bytes.is_empty()).then(|| Err(Malformed::at(bytes, field, "has no whole header")));
    };
    let len = usize::from(u16_at(header, 2));
    let Some(value) = bytes.get(4..len) else {
        let cause = if len < 4 { "is shorter than its own header" } else { "runs past the end" };
        return Some(Err(Malformed::at(bytes, field, cause)));
    };
    *rest = bytes.get(padded(len)..).unwrap_or_default();
    Some(Ok((u16_at(header, 0), value, &bytes[..len])))
}

/// The chunks of a packet. It ends after an error.
#[derive(Clone, Debug)]
pub struct Chunks<'a>(pub(super) &'a [u8]);

/// A chunk whose value has not been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RawChunk<'a> {
    pub kind: ChunkType,
    pub flags: u8,
    pub value: &'a [u8],
    /// The header and the value.
    pub bytes: &'a [u8],
}

impl Chunks<'_> {
    /// The type of the next chunk, whether or not that is whole.
    #[inline]
    pub fn next_kind(&self) -> Option<ChunkType> {
        self.0.first().copied().map(ChunkType)
    }
}

impl<'a> Iterator for Chunks<'a> {
    type Item = Result<RawChunk<'a>, Malformed>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(take(&mut self.0, "SCTP chunk")?.map(|(code, value, bytes)| {
            let [kind, flags] = code.to_be_bytes();
            RawChunk { kind: ChunkType(kind), flags, value, bytes }
        }))
    }
}

/// The parameters or error causes of a chunk. It ends after an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameters<'a>(pub(super) &'a [u8]);

/// A parameter, whose code is a [`ParameterType`], or an error cause, whose code is a [`CauseCode`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter<'a> {
    pub code: u16,
    pub value: &'a [u8],
    /// The header and the value.
    pub bytes: &'a [u8],
}

impl<'a> Parameters<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The information of the first error cause with this code.
    pub(crate) fn cause(self, code: CauseCode) -> Option<&'a [u8]> {
        self.flatten().find(|cause| cause.code == code.0).map(|cause| cause.value)
    }
}

impl<'a> Iterator for Parameters<'a> {
    type Item = Result<Parameter<'a>, Malformed>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(take(&mut self.0, "SCTP parameter")?.map(|(code, value, bytes)| Parameter { code, value, bytes }))
    }
}

impl Parameter<'_> {
    /// The address, if this is a sound IPv4 or IPv6 Address parameter.
    pub fn address(&self) -> Option<IpAddr> {
        match ParameterType(self.code) {
            ParameterType::IPV4_ADDRESS => <[u8; 4]>::try_from(self.value).ok().map(IpAddr::from),
            ParameterType::IPV6_ADDRESS => <[u8; 16]>::try_from(self.value).ok().map(IpAddr::from),
            _ => None,
        }
    }
}
