//! Hex as people paste it: from Wireshark, a log, a dump with offsets, or an array in source code.

use std::io::{self, Read};

/// The most text that is read.
const MAX_TEXT: usize = 16 << 20;

#[derive(Debug, thiserror::Error)]
pub enum BadHex {
    #[error("{}offset {offset}: {character:?} is not a hex digit", on_line(*.line))]
    NotADigit { line: Option<usize>, offset: usize, character: char },
    #[error("offset {0}: the last octet has only one hex digit")]
    OddLength(usize),
    #[error(
        "line {line}: the dump does not go on at offset {expected:#x}. It needs offsets in hex, and no line left out (-v)"
    )]
    Discontinuous { line: usize, expected: usize },
    #[error("offset 0: the message is empty")]
    Empty,
    #[error("there is more than {} MiB of text", MAX_TEXT >> 20)]
    TooLong,
    #[error("it is neither pcap, pcapng nor text. If it is compressed, unpack it into `iwf decode -`")]
    NotText,
    #[error("cannot read it: {0}")]
    Unreadable(#[from] io::Error),
}

fn on_line(line: Option<usize>) -> String {
    line.map(|line| format!("line {line}, ")).unwrap_or_default()
}

#[derive(Debug)]
pub struct Pasted {
    pub octets: Vec<u8>,
    /// The offset and the number of each line that starts with an octet.
    pub lines: Vec<(usize, usize)>,
}

pub fn read(source: impl Read) -> Result<Pasted, BadHex> {
    let mut octets = Vec::new();
    let length = source.take(MAX_TEXT as u64 + 1).read_to_end(&mut octets)?;
    let text = runtime::config::decode_text(&octets).ok_or(BadHex::NotText)?;
    if length > MAX_TEXT { Err(BadHex::TooLong) } else { parse(&text) }
}

pub fn parse(text: &str) -> Result<Pasted, BadHex> {
    let (mut nibbles, mut lines) = (Vec::new(), Vec::new());
    let (is_dump, mut dump_start) = (text.lines().filter_map(dump_line).any(|(offset, _)| offset == 0), 0);
    let is_one_line = text.trim().lines().nth(1).is_none();
    for (line, mut text) in (1..).zip(without_comments(text).lines()) {
        let before = nibbles.len();
        if is_dump {
            match dump_line(text) {
                Some((0, octets)) => (dump_start, text) = (before, octets),
                Some((offset, octets)) if offset == (before - dump_start) / 2 => text = octets,
                // Tools put a summary above each dump, and the length below it.
                None if !text.trim().contains(' ') || add(text, &mut Vec::new()).is_err() => continue,
                _ => return Err(BadHex::Discontinuous { line, expected: (before - dump_start) / 2 }),
            }
        }
        // What declares an array, or names a value. xxd -i declares the array's length too.
        let text = match text.split_once(['=', '{']) {
            Some((name, _)) if name.trim_end().ends_with("_len") => continue,
            Some((_, value)) => value,
            None => text,
        };
        add(text, &mut nibbles).map_err(|character| BadHex::NotADigit {
            line: Some(line).filter(|_| !is_one_line),
            offset: nibbles.len() / 2,
            character,
        })?;
        if nibbles.len() > before && before.is_multiple_of(2) {
            lines.push((before / 2, line));
        }
    }
    match nibbles.as_chunks() {
        ([], []) => Err(BadHex::Empty),
        (octets, []) => Ok(Pasted { octets: octets.iter().map(|[high, low]| high << 4 | low).collect(), lines }),
        (octets, _) => Err(BadHex::OddLength(octets.len())),
    }
}

/// Adds the digits of a line, or gives the character that is none.
fn add(line: &str, nibbles: &mut Vec<u8>) -> Result<(), char> {
    // The b of a Python literal is no digit.
    let line = line.trim_start();
    let line = line.strip_prefix('b').filter(|rest| rest.starts_with(['"', '\''])).unwrap_or(line);
    let is_gap =
        |character: char| character.is_whitespace() || ":,;-\\\"'`‘’“”[]{}()\u{feff}\u{200b}".contains(character);
    for word in line.split(is_gap) {
        let prefixed = ["0x", "0X", "x"].iter().find_map(|prefix| word.strip_prefix(prefix));
        // Source code writes the octet 05 as 0x5.
        if prefixed.is_some_and(|digits| digits.len() == 1) {
            nibbles.push(0);
        }
        for character in prefixed.unwrap_or(word).chars() {
            nibbles.push(character.to_digit(16).ok_or(character)? as u8);
        }
    }
    Ok(())
}

/// A comment runs to the end of its line, or to the `*/` on it. The text column of a dump may seem to have one.
fn without_comments(text: &str) -> String {
    let bare = |mut line: &str| {
        let mut bare = String::new();
        while let Some(start) =
            line.find(['#', '/']).filter(|&at| ["#", "//", "/*"].iter().any(|it| line[at..].starts_with(it)))
        {
            bare += &line[..start];
            line =
                line[start..].strip_prefix("/*").and_then(|rest| rest.rsplit_once("*/")).map_or("", |(_, after)| after);
        }
        bare + line + "\n"
    };
    text.lines().map(bare).collect()
}

/// The offset and the hex of a line as Wireshark, tcpdump, xxd, hexdump -C and od -t x1 write it, without its text.
fn dump_line(line: &str) -> Option<(usize, &str)> {
    let (offset, rest) = line.trim_start().split_once(char::is_whitespace)?;
    let (digits, rest) = (offset.trim_start_matches("0x").trim_end_matches(':'), rest.trim_start());
    let is_octets = |word: &str| word.len().is_multiple_of(2) && word.bytes().all(|digit| digit.is_ascii_hexdigit());
    let first = rest.split_whitespace().next().filter(|word| is_octets(word))?;
    if !(4..=8).contains(&digits.len()) || first.len() > 2 && !offset.ends_with(':') {
        return None;
    }
    // Two spaces come before the text, and may come after the eighth octet.
    let (mut end, mut octets) = (0, 0);
    for word in rest.split([' ', '\t']) {
        let is_middle = octets == 8 && first.len() == 2 && !rest[..end].ends_with("  ");
        if !is_octets(word) || word.is_empty() && !is_middle {
            break;
        }
        (end, octets) = ((end + word.len() + 1).min(rest.len()), octets + word.len() / 2);
    }
    Some((usize::from_str_radix(digits, 16).ok()?, &rest[..end]))
}
