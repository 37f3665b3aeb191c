//! One endpoint, and a peer whose every octet is written out in the test.

use std::net::IpAddr;
use std::time::Duration;

use sctp::Config;
use sctp::packet::{Chunk, Init, set_checksum};
use wire::Instant;

use crate::lab::{Frame, Node, PORT, ip};

pub const PEER: &str = "10.0.0.1";
pub const OURS: &str = "10.0.0.2";
pub const PEER_TAG: u32 = 0x1122_3344;
/// The fixed fields of the peer's INIT or INIT ACK: its tag, a window of 65,536, 4 streams each way, and TSN 1.
pub const OFFER: &str = "11223344 00010000 0004 0004 00000001";
pub const NOTHING: [&str; 0] = [];

pub fn octets(text: &str) -> Vec<u8> {
    hex::decode(text.replace([' ', '\n'], "")).unwrap()
}

/// A chunk in hexadecimal, given its type and flags, and its value.
pub fn chunk(head: &str, value: &str) -> String {
    let len = 4 + octets(value).len();
    format!("{head}{len:04x}{value}{}", "00".repeat(len.next_multiple_of(4) - len))
}

pub fn data(flags: u8, tsn: u32, stream: u16, ssn: u16, text: &str) -> String {
    chunk(&format!("00{flags:02x}"), &format!("{tsn:08x}{stream:04x}{ssn:04x}00000003{}", hex::encode(text)))
}

pub fn sack(cumulative: u32, window: u32, gaps: &[(u16, u16)]) -> String {
    let blocks: String = gaps.iter().map(|(start, end)| format!("{start:04x}{end:04x}")).collect();
    chunk("0300", &format!("{cumulative:08x}{window:08x}{:04x}0000{blocks}", gaps.len()))
}

pub fn packet(tag: u32, chunks: &str) -> Vec<u8> {
    let mut bytes = octets(&format!("{PORT:04x}{PORT:04x}{tag:08x}00000000{chunks}"));
    set_checksum(&mut bytes);
    bytes
}

/// The chunks of each frame, in words of four octets.
pub fn words(frames: &[Frame]) -> Vec<String> {
    frames.iter().map(|frame| frame.bytes[12..].chunks(4).map(hex::encode).collect::<Vec<_>>().join(" ")).collect()
}

pub fn offer_in(frame: &Frame) -> Init<'_> {
    match frame.chunks().next().unwrap().parse() {
        Ok(Chunk::Init(init) | Chunk::InitAck(init)) => init,
        other => panic!("{other:?} is no INIT or INIT ACK"),
    }
}

pub struct Script {
    pub now: Instant,
    pub node: Node,
    /// The endpoint's tag, once it has told it.
    pub tag: u32,
}

impl Script {
    /// The endpoint's first TSN is 0x100.
    pub fn new(config: Config) -> Self {
        Self { now: Instant::ZERO, node: Node::new(Config { initial_tsn: Some(0x100), ..config }, 3, &[OURS]), tag: 0 }
    }

    pub fn listening(config: Config) -> Self {
        let mut script = Self::new(config);
        script.node.listen();
        script
    }

    /// The endpoint has sent its INIT.
    pub fn connecting() -> Self {
        let mut script = Self::new(Config::default());
        script.node.connect(&[ip(PEER)]);
        script.tag = offer_in(&script.turn()[0]).initiate_tag;
        script
    }

    pub fn up_with(config: Config) -> Self {
        let mut script = Self::listening(config);
        let echo = script.init(OFFER);
        assert_eq!(script.say(&echo), ["0b000004"]);
        script
    }

    pub fn up() -> Self {
        Self::up_with(Config::default())
    }

    /// Sends an INIT, notes the tag in the answer, and returns the COOKIE ECHO.
    pub fn init(&mut self, value: &str) -> String {
        self.init_from(ip(PEER), value)
    }

    pub fn init_from(&mut self, source: IpAddr, value: &str) -> String {
        self.node.receive(self.now, source, ip(OURS), &packet(0, &chunk("0100", value)));
        let answer = self.turn();
        let offer = offer_in(&answer[0]);
        self.tag = offer.initiate_tag;
        chunk("0a00", &hex::encode(offer.parameters.flatten().find(|parameter| parameter.code == 7).unwrap().value))
    }

    pub fn turn(&mut self) -> Vec<Frame> {
        self.node.turn(self.now)
    }

    /// Gives the endpoint a packet, and leaves its answer waiting.
    pub fn give(&mut self, tag: u32, chunks: &str) {
        self.node.receive(self.now, ip(PEER), ip(OURS), &packet(tag, chunks));
    }

    pub fn say_tagged(&mut self, tag: u32, chunks: &str) -> Vec<Frame> {
        self.give(tag, chunks);
        self.turn()
    }

    /// Gives the endpoint a packet with its tag, and returns the chunks that it answers with.
    pub fn say(&mut self, chunks: &str) -> Vec<String> {
        words(&self.say_tagged(self.tag, chunks))
    }

    pub fn wait(&mut self, duration: Duration) -> Vec<String> {
        self.now += duration;
        words(&self.turn())
    }

    /// The messages delivered since it was last asked.
    pub fn texts(&mut self) -> Vec<String> {
        self.node.heard.messages.drain(..).map(|(_, bytes)| String::from_utf8(bytes).unwrap()).collect()
    }
}
