//! `iwf decode`: messages as trees of named fields.

pub mod capture;
mod listing;
mod pasted;
mod signalling;
mod split;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use clap::ValueEnum;
use ss7::{Variant, m3ua};
use wire::{Malformed, Tree};

use self::capture::Frames;
use self::listing::Listing;
use self::signalling::Dissector;
use crate::{Outcome, output};

#[derive(Debug, clap::Args)]
#[command(override_usage = "iwf decode [OPTIONS] <FILE>\n       iwf decode [OPTIONS] <LAYER> <HEX>...")]
pub struct Arguments {
    /// A pcap, a pcapng or a text of hex; - reads standard input. Or the layer of one message: diameter, m3ua, sccp or tcap
    #[arg(value_name = "FILE|LAYER", value_hint = clap::ValueHint::FilePath)]
    source: OsString,
    /// That one message. Spaces, colons, commas and 0x are ignored; - reads standard input
    hex: Vec<String>,
    /// The protocol that each message of a text starts with [default: guessed]
    #[arg(long, ignore_case = true, conflicts_with = "hex")]
    layer: Option<Layer>,
    /// Print JSON: for a file, a line for each message
    #[arg(long)]
    json: bool,
    /// Read SCCP as in an ANSI network, and not as ITU's
    #[arg(long)]
    ansi: bool,
}

/// A message on the command line.
#[derive(Debug, clap::Args)]
pub struct Input {
    /// The protocol that the message starts with
    #[arg(ignore_case = true)]
    pub layer: Layer,
    /// The message. Spaces, colons, commas and 0x are ignored; - reads standard input
    #[arg(required = true)]
    hex: Vec<String>,
}

impl Input {
    pub fn octets(&self) -> Result<Vec<u8>, pasted::BadHex> {
        let pasted = if self.hex == ["-"] { pasted::read(io::stdin()) } else { pasted::parse(&self.hex.join(" ")) };
        pasted.map(|pasted| pasted.octets)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Layer {
    Diameter,
    M3ua,
    Sccp,
    /// A whole message, or a bare component
    Tcap,
}

impl Layer {
    /// Wireshark's name for it too.
    fn name(self) -> &'static str {
        match self {
            Self::Diameter => "diameter",
            Self::M3ua => "m3ua",
            Self::Sccp => "sccp",
            Self::Tcap => "tcap",
        }
    }

    /// The length in the header of a Diameter or M3UA message, if the gateway would take it.
    fn stated_length(self, octets: &[u8]) -> Option<usize> {
        let framing = match self {
            Self::Diameter => diameter::FRAMING,
            Self::M3ua => m3ua::FRAMING,
            Self::Sccp | Self::Tcap => return None,
        };
        let lengths = transport::Framing::HEADER..=framing.max_message;
        (framing.length)(octets.first_chunk()?).filter(|length| lengths.contains(length))
    }
}

/// Why a message can be read no further.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("{}{malformed}", .offset.map(|offset| format!("offset {offset}: ")).unwrap_or_default())]
pub struct Fault {
    /// Unknown inside a string that came in segments.
    offset: Option<usize>,
    malformed: Malformed,
}

/// As much of a message as can be read, with a field for each layer, and its first fault.
pub fn dissect(layer: Layer, variant: Variant, octets: &[u8]) -> (Tree, Option<Fault>) {
    let (layers, fault) = Dissector::new(variant).dissect(layer, octets);
    (Tree::Fields(layers), fault)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let variant = if arguments.ansi { Variant::Ansi } else { Variant::Itu };
    let (source, listing) = (arguments.source.to_string_lossy(), Listing::new(variant, arguments.json));
    let path = Path::new(&arguments.source);
    match (Layer::from_str(&source, true), &arguments.hex[..]) {
        (Ok(layer), [_, ..]) => {
            let (tree, fault) = dissect(layer, variant, &Input { layer, hex: arguments.hex.clone() }.octets()?);
            output::print_tree(&tree, arguments.json)?;
            fault.map_or(Ok(()), |fault| Err(fault.into()))
        }
        (_, []) if output::is_standard(path) => list(io::stdin(), listing, arguments.layer),
        (_, []) if path.exists() => {
            let listed = File::open(path).map_err(Into::into).and_then(|file| list(file, listing, arguments.layer));
            listed.map_err(|why| format!("{source}: {why}").into())
        }
        (Ok(_), []) => Err(format!("{source} needs a message in hex after it, or - to read one").into()),
        (Err(_), more) => match pasted::parse(&format!("{source} {}", more.join(" "))) {
            Ok(pasted) => listing.text(&pasted, arguments.layer),
            Err(_) if more.is_empty() => Err(format!("there is no file {source}").into()),
            Err(_) => Err("give one file, or one of diameter, m3ua, sccp and tcap and then a message in hex".into()),
        },
    }
}

fn list(mut source: impl Read, listing: Listing, layer: Option<Layer>) -> Outcome {
    let mut magic = Vec::new();
    source.by_ref().take(4).read_to_end(&mut magic)?;
    let whole = magic.as_slice().chain(source);
    match Frames::of(&magic) {
        Some(format) => listing.capture(format, whole),
        None => listing.text(&pasted::read(whole)?, layer),
    }
}
