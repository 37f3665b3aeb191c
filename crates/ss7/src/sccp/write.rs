//! Writing a message, whole or in segments.

use std::ops::Range;

use super::message::{END_OF_OPTIONAL, IMPORTANCE, SEGMENTATION};
use super::{AddressBuf, Format, Header, MAX_HOPS, Segmentation, Service};

/// The signalling information field of narrowband MTP3, routing label included (Q.703 2.3.8). A message within it
/// crosses any network.
pub const MTP3_SIF: usize = 272;
/// The most segments of one message (Q.714 4.1.1.2).
pub const MAX_SEGMENTS: usize = 16;

const MAX_LONG_DATA: usize = 3952;
const MAX_OCTET: usize = u8::MAX as usize;

/// User data that does not fit one message. It is left where it was written, to be segmented; the rest is no message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} octets of user data do not fit one SCCP message", .data.len())]
pub struct Oversize {
    pub data: Range<usize>,
}

/// User data that is empty, or too long even for segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the user data does not fit {MAX_SEGMENTS} SCCP segments")]
pub struct Unsegmentable;

impl Header<'_> {
    #[inline]
    fn optional_len(&self) -> usize {
        match (self.format, self.segmentation.map_or(0, |_| 6) + self.importance.map_or(0, |_| 3)) {
            (Format::Udt, _) | (_, 0) => 0,
            (_, parameters) => parameters + 1,
        }
    }

    /// The most user data under this header, where MTP3 carries `max_sif` octets: see [`MTP3_SIF`].
    #[inline(always)]
    pub fn capacity(&self, max_sif: usize) -> usize {
        let (start, count, width) = self.format.pointers();
        let addresses = 2 + self.called.octets().len() + self.calling.octets().len();
        let optional = self.optional_len();
        let by_format = match self.format {
            Format::Ludt => MAX_LONG_DATA,
            // One octet has to point across the addresses, and in an XUDT with an optional part across the data too.
            _ if addresses + 2 > MAX_OCTET => 0,
            Format::Udt => MAX_OCTET,
            Format::Xudt if optional == 0 => MAX_OCTET - 1,
            Format::Xudt => MAX_OCTET - 2 - addresses,
        };
        let overhead = self.called.variant().label_len() + start + count * width + addresses + width + optional;
        by_format.min(max_sif.saturating_sub(overhead))
    }

    /// Appends a message around the user data that `data` appends.
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>, max_sif: usize, data: impl FnOnce(&mut Vec<u8>)) -> Result<(), Oversize> {
        let message = out.len();
        self.begin(out);
        self.finish(out, message, max_sif, data)
    }

    /// Appends the message of [`Header::unitdata`]. Addresses by value are copied without a call.
    #[inline(always)]
    pub fn write_unitdata(
        [called, calling]: [&AddressBuf; 2],
        out: &mut Vec<u8>,
        max_sif: usize,
        data: impl FnOnce(&mut Vec<u8>),
    ) -> Result<(), Oversize> {
        let (header, message) = (Header::unitdata(called.as_address(), calling.as_address()), out.len());
        called.append_after(header.unitdata_start(), out);
        calling.append_after([header.calling.octets().len() as u8], out);
        out.push(0);
        header.finish(out, message, max_sif, data)
    }

    #[inline(always)]
    fn finish(
        &self,
        out: &mut Vec<u8>,
        message: usize,
        max_sif: usize,
        data: impl FnOnce(&mut Vec<u8>),
    ) -> Result<(), Oversize> {
        let start = out.len();
        data(out);
        let length = out.len() - start;
        if length > self.capacity(max_sif) {
            return Err(Oversize { data: start..out.len() });
        }
        match self.format {
            Format::Udt => out[start - 1] = length as u8,
            _ => self.finish_extended(out, message, start),
        }
        Ok(())
    }

    /// One message for a tool to show or feed in: of this header's format if the data fits that, and else an LUDT.
    pub fn unsegmented(&self, data: &[u8]) -> Option<Vec<u8>> {
        [*self, Self { format: Format::Ludt, hop_counter: MAX_HOPS, ..*self }].into_iter().find_map(|header| {
            let mut out = Vec::new();
            header.write(&mut out, usize::MAX, |out| out.extend_from_slice(data)).ok().map(|()| out)
        })
    }

    #[inline(always)]
    fn code(&self) -> u8 {
        self.format.code() + u8::from(matches!(self.service, Service::Returned(_)))
    }

    /// All of a UDT before its called party's address.
    #[inline(always)]
    fn unitdata_start(&self) -> [u8; 6] {
        let (one, other) = (self.called.octets().len(), self.calling.octets().len());
        [self.code(), self.service.octet(), 3, (3 + one) as u8, (3 + one + other) as u8, one as u8]
    }

    /// All up to the user data, with its length and the pointer to the optional part left at zero.
    #[inline(always)]
    fn begin(&self, out: &mut Vec<u8>) {
        let (called, calling) = (self.called.octets(), self.calling.octets());
        let (one, both) = (called.len(), called.len() + calling.len());
        let (code, service, hops) = (self.code(), self.service.octet(), self.hop_counter);
        match self.format {
            Format::Udt => out.extend_from_slice(&self.unitdata_start()),
            Format::Xudt => {
                out.extend_from_slice(&[code, service, hops, 4, (4 + one) as u8, (4 + both) as u8, 0, one as u8]);
            }
            Format::Ludt => {
                out.extend_from_slice(&[code, service, hops]);
                out.extend([7, 6 + one, 5 + both, 0].into_iter().flat_map(|pointer| (pointer as u16).to_le_bytes()));
                out.push(one as u8);
            }
        }
        out.extend_from_slice(called);
        out.push(calling.len() as u8);
        out.extend_from_slice(calling);
        out.push(0);
        if self.format == Format::Ludt {
            out.push(0);
        }
    }

    fn finish_extended(&self, out: &mut Vec<u8>, message: usize, data: usize) {
        let (start, count, width) = self.format.pointers();
        let (end, pointers_end) = (out.len(), message + start + count * width);
        let mut fill_before =
            |at: usize, value: usize| out[at - width..at].copy_from_slice(&value.to_le_bytes()[..width]);
        fill_before(data, end - data);
        if self.optional_len() > 0 {
            fill_before(pointers_end, end - (pointers_end - 1));
            if let Some(segmentation) = self.segmentation {
                out.extend([SEGMENTATION, 4].into_iter().chain(segmentation.octets()));
            }
            if let Some(importance) = self.importance {
                out.extend([IMPORTANCE, 1, importance & 7]);
            }
            out.push(END_OF_OPTIONAL);
        }
    }

    /// The header of a segment. All go in sequence, and only the first is worth returning (Q.714 4.1.1.2.2).
    fn of_segment(&self, first: bool, remaining: u8, reference: u32) -> Self {
        let in_sequence = matches!(self.service, Service::Data { in_sequence: true, .. });
        let return_on_error = first && matches!(self.service, Service::Data { return_on_error: true, .. });
        Self {
            format: Format::Xudt,
            service: Service::Data { in_sequence: true, return_on_error },
            segmentation: Some(Segmentation { first, in_sequence, remaining, reference }),
            ..*self
        }
    }

    /// The most user data that [`Header::segment`] takes.
    pub fn segmented_capacity(&self, max_sif: usize) -> usize {
        MAX_SEGMENTS * self.of_segment(true, 0, 0).capacity(max_sif)
    }

    /// Cuts user data into as few XUDTs as hold it, to be sent in order on one route. The low 24 bits of `reference`
    /// must differ from those of any other message of the calling party that may still be in reassembly.
    pub fn segment(&self, data: &[u8], max_sif: usize, reference: u32) -> Result<Vec<Vec<u8>>, Unsegmentable> {
        let capacity = self.segmented_capacity(max_sif);
        if data.is_empty() || data.len() > capacity {
            return Err(Unsegmentable);
        }
        // The receiver sizes its buffer by the first segment, so none may be longer.
        let parts = data.chunks(data.len().div_ceil(data.len().div_ceil(capacity / MAX_SEGMENTS)));
        let last = parts.len() - 1;
        let write = |(at, part): (usize, &[u8])| {
            let (header, mut out) = (self.of_segment(at == 0, (last - at) as u8, reference), Vec::new());
            header.write(&mut out, max_sif, |out| out.extend_from_slice(part)).map(|()| out).map_err(|_| Unsegmentable)
        };
        parts.enumerate().map(write).collect()
    }
}
