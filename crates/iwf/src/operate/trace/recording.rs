//! A trace as pcapng. Each message is a packet, and each Diameter peer an interface, as is the whole SS7 side.

use std::error::Error;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use pcap_file::DataLink;
use pcap_file::pcapng::PcapNgWriter;
use pcap_file::pcapng::blocks::enhanced_packet::{EnhancedPacketBlock, EnhancedPacketOption};
use pcap_file::pcapng::blocks::interface_description::{InterfaceDescriptionBlock, InterfaceDescriptionOption};
use runtime::operate::{Parties, Traced, TracedMessage};
use ss7::Variant;
use ss7::sccp::{Address, Header};

use crate::decode::Layer;
use crate::decode::capture::{INBOUND, OUTBOUND, exported};
use crate::output;

const SS7_SIDE: &str = "ss7";
/// The writer counts time in these: 10 to the power of minus 9.
const NANOSECONDS: u8 = 9;
const WITHHELD: &str = "A part that could not be read has been replaced by zeros, since it might hold keys";

pub struct Recording {
    /// Its blocks are passed on whole, so Ctrl-C leaves a sound file.
    writer: PcapNgWriter<Vec<u8>>,
    /// Standard output if there is none.
    file: Option<(PathBuf, File)>,
    interfaces: Vec<String>,
    /// Since the last packet.
    missed: u64,
}

impl Recording {
    pub fn create(path: &Path) -> Result<Self, Box<dyn Error>> {
        let file = if !output::is_standard(path) {
            let opened = File::options().write(true).create(true).truncate(true).mode(0o600).open(path);
            Some((path.into(), opened.map_err(|why| unwritable(path, &why))?))
        } else if io::stdout().is_terminal() {
            return Err("a capture is not for a terminal. Name a file, or pipe it to `wireshark -k -i -`".into());
        } else {
            None
        };
        let mut recording = Self { writer: PcapNgWriter::new(Vec::new())?, file, interfaces: Vec::new(), missed: 0 };
        // Wireshark does not start on a pipe until it has an interface.
        recording.interface(SS7_SIDE)?;
        Ok(recording)
    }

    /// Says whether the reader is still there.
    pub fn add(&mut self, traced: &Traced) -> Result<bool, Box<dyn Error>> {
        match traced {
            Traced::Began => {}
            Traced::Missed(count) => self.missed += count,
            Traced::Message(message) => self.packet(message)?,
        }
        let blocks = std::mem::take(self.writer.get_mut());
        Ok(match &mut self.file {
            Some((path, file)) => file.write_all(&blocks).map(|()| true).map_err(|why| unwritable(path, &why))?,
            None => output::offer_octets(&blocks)?,
        })
    }

    fn interface(&mut self, name: &str) -> Result<u32, Box<dyn Error>> {
        if let Some(known) = self.interfaces.iter().position(|known| known == name) {
            return Ok(known as u32);
        }
        let options =
            vec![InterfaceDescriptionOption::IfName(name.into()), InterfaceDescriptionOption::IfTsResol(NANOSECONDS)];
        let linktype = DataLink::WIRESHARK_UPPER_PDU;
        self.writer.write_pcapng_block(InterfaceDescriptionBlock { linktype, snaplen: 0, options })?;
        self.interfaces.push(name.into());
        Ok(self.interfaces.len() as u32 - 1)
    }

    fn packet(&mut self, message: &TracedMessage) -> Result<(), Box<dyn Error>> {
        let (interface, data) = match message.parties.as_ref().map(|parties| in_sccp(parties, &message.octets)) {
            None => (message.node.as_deref().unwrap_or("diameter"), exported::write(Layer::Diameter, &message.octets)),
            Some(Some(sccp)) => (SS7_SIDE, exported::write(Layer::Sccp, &sccp)),
            Some(None) => (SS7_SIDE, exported::write(Layer::Tcap, &message.octets)),
        };
        let options = [
            Some(EnhancedPacketOption::Flags(if message.sent { OUTBOUND } else { INBOUND })),
            Some(std::mem::take(&mut self.missed)).filter(|&count| count > 0).map(EnhancedPacketOption::DropCount),
            message.withheld.then(|| EnhancedPacketOption::Comment(WITHHELD.into())),
        ];
        let packet = EnhancedPacketBlock {
            interface_id: self.interface(interface)?,
            timestamp: message.time,
            original_len: data.len() as u32,
            data: data.into(),
            options: options.into_iter().flatten().collect(),
        };
        Ok(self.writer.write_pcapng_block(packet).map(drop)?)
    }
}

/// One SCCP message, however many segments it took, unless it is too long for any.
fn in_sccp(parties: &Parties, tcap: &[u8]) -> Option<Vec<u8>> {
    let variant = if parties.ansi { Variant::Ansi } else { Variant::Itu };
    let [called, calling] =
        [&parties.called, &parties.calling].map(|octets| Address::parse(octets, variant, "address"));
    Header::unitdata(called.ok()?, calling.ok()?).unsegmented(tcap)
}

fn unwritable(path: &Path, why: &io::Error) -> String {
    format!("cannot write {}: {why}", path.display())
}
