//! The frames of a pcap or pcapng file, read one at a time.

use std::io::{ErrorKind, Read};
use std::time::Duration;

use pcap_file::pcap::PcapReader;
use pcap_file::pcapng::blocks::enhanced_packet::EnhancedPacketOption;
use pcap_file::pcapng::blocks::interface_description::{InterfaceDescriptionBlock, InterfaceDescriptionOption};
use pcap_file::pcapng::{Block, PcapNgReader};
use pcap_file::{DataLink, PcapError, TsResolution};

use super::Frame;

/// The two lowest bits of a packet's flags.
pub const INBOUND: u32 = 1;
pub const OUTBOUND: u32 = 2;

const PCAPNG: u32 = 0x0a0d_0d0a;
/// With microseconds, and with nanoseconds.
const PCAP: [u32; 2] = [0xa1b2_c3d4, 0xa1b2_3c4d];
const NANOS_PER_SECOND: u128 = 1_000_000_000;

#[derive(Debug, thiserror::Error)]
#[error("{}", match .0 {
    PcapError::IoError(why) if why.kind() == ErrorKind::UnexpectedEof => "the capture is cut short".into(),
    PcapError::IoError(why) => format!("cannot read the capture: {why}"),
    other => format!("the capture is damaged ({other})"),
})]
pub struct BadCapture(#[from] PcapError);

#[derive(Clone, Copy, Debug)]
pub enum Frames {
    Pcap,
    Pcapng,
}

impl Frames {
    /// The format of a file that starts so, if it is a capture.
    pub fn of(start: &[u8]) -> Option<Self> {
        match u32::from_be_bytes(*start.first_chunk()?) {
            PCAPNG => Some(Self::Pcapng),
            magic => (PCAP.contains(&magic) || PCAP.contains(&magic.swap_bytes())).then_some(Self::Pcap),
        }
    }

    /// Hands over each frame for as long as `each` wants more.
    pub fn read(self, file: impl Read, each: impl FnMut(&Frame<'_>) -> bool) -> Result<(), BadCapture> {
        Ok(match self {
            Self::Pcap => pcap(file, each),
            Self::Pcapng => pcapng(file, each),
        }?)
    }
}

fn pcap(file: impl Read, mut each: impl FnMut(&Frame<'_>) -> bool) -> Result<(), PcapError> {
    let mut reader = PcapReader::new(file)?;
    // The upper bits tell of a frame check sequence, which IP's own length leaves out anyway.
    let link = DataLink::from(u32::from(reader.header().datalink) & 0xffff);
    let unit = Duration::from_nanos(if reader.header().ts_resolution == TsResolution::MicroSecond { 1000 } else { 1 });
    // A checked packet is refused if the snapshot length has cut it.
    while let Some(packet) = reader.next_raw_packet().transpose()? {
        let time = Some(Duration::from_secs(packet.ts_sec.into()) + unit * packet.ts_frac);
        let is_cut = packet.incl_len < packet.orig_len;
        if !each(&Frame { link, octets: &packet.data, is_cut, time, interface: None, direction: None }) {
            break;
        }
    }
    Ok(())
}

fn pcapng(file: impl Read, mut each: impl FnMut(&Frame<'_>) -> bool) -> Result<(), PcapError> {
    let (mut reader, mut interfaces) = (PcapNgReader::new(file)?, Vec::new());
    while let Some(block) = reader.next_block().transpose()? {
        let (id, octets, length, ticks, options) = match &block {
            // The reader takes every tick for a nanosecond.
            Block::EnhancedPacket(it) => {
                (it.interface_id, &it.data, it.original_len, Some(it.timestamp.as_nanos()), &it.options[..])
            }
            Block::SimplePacket(it) => (0, &it.data, it.original_len, None, &[][..]),
            Block::Packet(it) => (it.interface_id.into(), &it.data, it.original_len, None, &[][..]),
            Block::InterfaceDescription(described) => {
                interfaces.push(Interface::new(described));
                continue;
            }
            Block::SectionHeader(_) => {
                interfaces.clear();
                continue;
            }
            _ => continue,
        };
        let interface = interfaces.get(id as usize).ok_or(PcapError::InvalidInterfaceId(id))?;
        let frame = Frame {
            link: interface.link,
            octets,
            is_cut: octets.len() < length as usize,
            time: ticks.and_then(|ticks| interface.time(ticks)),
            interface: interface.name.as_deref(),
            direction: options.iter().find_map(direction),
        };
        if !each(&frame) {
            break;
        }
    }
    Ok(())
}

fn direction(option: &EnhancedPacketOption<'_>) -> Option<&'static str> {
    let EnhancedPacketOption::Flags(flags) = option else { return None };
    [(INBOUND, "received"), (OUTBOUND, "sent")].iter().find(|(bits, _)| flags & 3 == *bits).map(|&(_, name)| name)
}

struct Interface {
    link: DataLink,
    name: Option<String>,
    /// None if no number holds them.
    ticks_per_second: Option<u128>,
    offset_seconds: u64,
}

impl Interface {
    fn new(described: &InterfaceDescriptionBlock<'_>) -> Self {
        let mut this =
            Self { link: described.linktype, name: None, ticks_per_second: Some(1_000_000), offset_seconds: 0 };
        for option in &described.options {
            match *option {
                InterfaceDescriptionOption::IfName(ref name) => this.name = Some(name.trim_end_matches('\0').into()),
                InterfaceDescriptionOption::IfTsResol(power) => {
                    this.ticks_per_second = u128::checked_pow(if power < 0x80 { 10 } else { 2 }, (power & 0x7f).into());
                }
                InterfaceDescriptionOption::IfTsOffset(seconds) => this.offset_seconds = seconds,
                _ => {}
            }
        }
        this
    }

    fn time(&self, ticks: u128) -> Option<Duration> {
        let nanos = ticks * NANOS_PER_SECOND / self.ticks_per_second?;
        // The offset has a sign.
        let seconds = ((nanos / NANOS_PER_SECOND) as u64).wrapping_add(self.offset_seconds);
        Some(Duration::new(seconds, (nanos % NANOS_PER_SECOND) as u32))
    }
}
