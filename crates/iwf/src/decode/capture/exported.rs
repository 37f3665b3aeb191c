//! Wireshark's exported PDUs: a message with the name of its dissector in front, in place of the layers below it.

use clap::ValueEnum;

use crate::decode::Layer;

const END_OF_OPTIONS: u16 = 0;
const DISSECTOR_NAME: u16 = 12;

pub fn write(layer: Layer, message: &[u8]) -> Vec<u8> {
    let mut name = layer.name().as_bytes().to_vec();
    name.resize(name.len().next_multiple_of(4), 0);
    let header = |tag: u16, length: usize| [tag.to_be_bytes(), (length as u16).to_be_bytes()].concat();
    [&header(DISSECTOR_NAME, name.len()), &name, &header(END_OF_OPTIONS, 0), message].concat()
}

pub fn read(mut frame: &[u8]) -> Option<(Layer, &[u8])> {
    let mut layer = None;
    loop {
        let (&[a, b, c, d], rest) = frame.split_first_chunk()?;
        let (value, rest) = rest.split_at_checked(u16::from_be_bytes([c, d]).into())?;
        match u16::from_be_bytes([a, b]) {
            END_OF_OPTIONS => return Some((layer?, rest)),
            DISSECTOR_NAME => layer = Layer::from_str(str::from_utf8(value).ok()?.trim_end_matches('\0'), true).ok(),
            _ => {}
        }
        frame = rest;
    }
}
