//! All the messages of a capture or of a text, printed as they are found.

use std::error::Error;
use std::io::{self, Read};

use ss7::Variant;
use ss7::sccp::{Discarded, Reassembler};
use wire::{Instant, Tree};

use super::Layer;
use super::capture::{Frame, Frames, Message, Traffic};
use super::pasted::Pasted;
use super::signalling::Dissector;
use super::split::{Kind, Piece, Splitter};
use crate::{Outcome, output};

pub struct Listing {
    variant: Variant,
    json: bool,
    traffic: Traffic,
    segments: Reassembler,
    /// The fields that say where the latest frame or line is.
    place: Tree,
    now: Instant,
    messages: u64,
    faulty: u64,
    /// Whether standard output still has a reader.
    is_read: io::Result<bool>,
}

impl Listing {
    pub fn new(variant: Variant, json: bool) -> Self {
        let (traffic, segments, now) = Default::default();
        Self { variant, json, traffic, segments, place: Tree::fields(), now, messages: 0, faulty: 0, is_read: Ok(true) }
    }

    pub fn capture(mut self, format: Frames, file: impl Read) -> Outcome {
        let mut frames = 0_u64;
        let read = format.read(file, |frame| {
            frames += 1;
            self.place = Tree::fields()
                .with("frame", frames)
                .with_some("time", frame.time.map(output::timestamp).as_deref())
                .with_some("interface", frame.interface)
                .with_some("direction", frame.direction);
            self.now = Instant::ZERO + frame.time.unwrap_or_default();
            self.traffic.add(frame);
            self.print_found()
        });
        self.finish(read.err().map(|why| format!("{why} after {frames} whole frames").into()))
    }

    pub fn text(mut self, pasted: &Pasted, layer: Option<Layer>) -> Outcome {
        for Piece { line, kind, octets } in (Splitter { pasted, layer, variant: self.variant }).pieces() {
            self.place = Tree::fields().with("line", line as u64);
            match kind {
                Some(Kind::Message(layer)) => self.print(&Message { layer, ends: None, octets: octets.into() }),
                Some(Kind::Frame(link)) => {
                    self.traffic.add(&Frame {
                        link,
                        octets,
                        is_cut: false,
                        time: None,
                        interface: None,
                        direction: None,
                    });
                }
                None => {
                    self.faulty += 1;
                    output::complain(format!(
                        "line {line}: this starts no frame or message that is known. Try --layer"
                    ));
                }
            }
            if !self.print_found() {
                break;
            }
        }
        self.finish(None)
    }

    /// Says whether to go on.
    fn print_found(&mut self) -> bool {
        std::mem::take(&mut self.traffic.found.messages).iter().for_each(|message| self.print(message));
        matches!(self.is_read, Ok(true))
    }

    fn print(&mut self, Message { layer, ends, octets }: &Message) {
        self.segments.poll(self.now, |_, _| ());
        let (layers, fault) =
            Dissector::new(self.variant).joining(&mut self.segments, self.now).dissect(*layer, octets);
        let tree = self.place.clone();
        let tree = tree
            .with_some("from", ends.map(|it| Tree::text(it.from)))
            .with_some("to", ends.map(|it| Tree::text(it.to)));
        let tree = layers.into_iter().fold(tree, |tree, (name, layer)| tree.with(name, layer));
        let tree = tree.with_some("fault", fault.map(Tree::text));
        let gap = if self.messages > 0 { "\n" } else { "" };
        (self.messages, self.faulty) = (self.messages + 1, self.faulty + u64::from(fault.is_some()));
        if matches!(self.is_read, Ok(true)) {
            let text = if self.json {
                serde_json::to_string(&tree).map(|line| line + "\n")
            } else {
                Ok(format!("{gap}{tree}"))
            };
            self.is_read = text.map_err(io::Error::from).and_then(output::offer);
        }
    }

    fn finish(mut self, damage: Option<Box<dyn Error>>) -> Outcome {
        self.traffic.finish();
        self.print_found();
        if !self.is_read? {
            return Ok(());
        }
        let given_up = [Discarded::Superseded, Discarded::TooLong, Discarded::Full, Discarded::TimedOut];
        let given_up: u64 = given_up.map(|why| self.segments.counters().get(why)).iter().sum();
        self.traffic.found.lose("SCCP messages that lack a segment", self.segments.held().0 + given_up as usize);
        for (what, count) in &self.traffic.found.lost {
            output::complain(format!("not decoded: {what}: {count}"));
        }
        match (damage, self.faulty, self.messages) {
            (Some(damage), ..) => Err(damage),
            (None, 1.., _) => Err(format!("messages with a fault: {}", self.faulty).into()),
            (None, 0, 0) => Err("there is no Diameter or M3UA message in it".into()),
            (None, 0, _) => Ok(()),
        }
    }
}
