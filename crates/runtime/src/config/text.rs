//! Files as editors and spreadsheets save them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::Mistake;

/// The longest file: room for a million rows.
const MAX_FILE: u64 = 256 << 20;

pub fn octets(path: &Path) -> io::Result<Vec<u8>> {
    let mut octets = Vec::new();
    if File::open(path)?.take(MAX_FILE + 1).read_to_end(&mut octets)? as u64 > MAX_FILE {
        return Err(io::Error::other(format!("it is longer than {} MiB", MAX_FILE >> 20)));
    }
    Ok(octets)
}

/// The text of a file, with `\n` for every end of line, and a remark if some of its letters are in doubt.
pub fn read(path: &Path) -> io::Result<(String, Option<Mistake>)> {
    let octets = octets(path)?;
    let (text, encoding, is_damaged) = encoding(&octets).decode(&octets);
    let text =
        tidy(&text).ok_or_else(|| io::Error::other("it is not text. Save it as UTF-8, and a spreadsheet as CSV"))?;
    let doubt = if ![UTF_8, UTF_16BE, UTF_16LE].contains(&encoding) {
        Some((None, format!("it is not UTF-8, and has been taken for {}", encoding.name())))
    } else {
        let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).map(|before| before + 1);
        is_damaged.then(|| (line, format!("a character is not sound {}", encoding.name())))
    };
    let remark =
        doubt.map(|(line, doubt)| Mistake::new(path, line, doubt + ". If a name looks wrong, save the file as UTF-8"));
    Ok((text, remark))
}

/// The text of some octets, if they are text.
pub fn decode(octets: &[u8]) -> Option<String> {
    tidy(&encoding(octets).decode(octets).0)
}

fn tidy(text: &str) -> Option<String> {
    let text = Some(text).filter(|text| !text.contains('\0'))?;
    // DOS ends a file with Ctrl-Z, and a second conversion leaves a second byte-order mark.
    Some(text.trim_matches(['\u{feff}', '\x1a']).replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// For a file without a byte-order mark. All that has a meaning is ASCII, so a wrong guess at a legacy code page
/// changes only how a name is shown.
fn encoding(octets: &[u8]) -> &'static Encoding {
    let start = &octets[..octets.len().min(256)];
    let [even, odd] = [0, 1].map(|first| start.iter().skip(first).step_by(2).filter(|&&octet| octet == 0).count());
    if even.max(odd) > start.len() / 8 {
        return if even > odd { UTF_16BE } else { UTF_16LE };
    }
    // A stray octet does not make UTF-8 anything else.
    let sound: usize = octets.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray: usize = octets.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if sound >= stray * 2 {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(octets, true);
    detector.guess(None, Utf8Detection::Deny)
}
