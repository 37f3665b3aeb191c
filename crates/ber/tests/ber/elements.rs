//! Tags, lengths and integers, against X.690.

use ber::{Element, MAX_DEPTH, Reader, Tag, write};

use crate::octets;

fn read(text: &str) -> Result<Element<'static>, &'static str> {
    Reader::new(octets(text)).read("element").map_err(|fault| fault.cause)
}

fn written(write: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut out = vec![0xee];
    write(&mut out);
    out.split_off(1)
}

#[test]
fn every_form_of_a_length_gives_the_same_contents() {
    for form in ["30 02 0500", "30 8102 0500", "30 8400000002 0500", "30 80 0500 0000"] {
        let element = read(form).unwrap();
        assert_eq!(
            (element.tag(), element.is_constructed(), element.content),
            (Tag::SEQUENCE, true, &[5, 0][..]),
            "{form}"
        );
    }
}

#[test]
fn zeros_inside_an_element_do_not_end_an_indefinite_length() {
    let mut reader = Reader::new(octets("30 80 a0 80 04020000 0000 0000 0500"));
    assert_eq!(reader.read_whole("outer").unwrap(), octets("30 80 a0 80 04020000 0000 0000"));
    assert_eq!(reader.peek(), Tag::NULL);
}

#[test]
fn tag_numbers_from_31_take_more_octets() {
    for (number, text) in [(30, "9e00"), (31, "9f1f00"), (127, "9f7f00"), (128, "9f810000"), (201, "9f814900")] {
        assert_eq!(read(text).unwrap().tag(), Tag::context(number));
        assert_eq!(written(|out| write::primitive(out, Tag::context(number), &[])), octets(text));
    }
}

#[test]
fn a_broken_header_is_refused_with_its_cause() {
    for (text, cause) in [
        ("", "is missing"),
        ("9f81", "has a tag that is cut short or over four octets long"),
        ("9f8181810100", "has a tag that is cut short or over four octets long"),
        ("04", "runs past the end of what contains it"),
        ("04 02 00", "runs past the end of what contains it"),
        ("04 89 01 0000000000000000", "runs past the end of what contains it"),
        ("30 80 04 88 ffffffffffffffff", "runs past the end of what contains it"),
        ("04 80 0000", "is primitive, and has an indefinite length"),
        ("30 80 0500", "has an indefinite length that never ends"),
    ] {
        assert_eq!(read(text), Err(cause), "{text}");
    }
}

#[test]
fn indefinite_lengths_nest_up_to_the_limit() {
    let nested = |depth| "3080".repeat(depth) + &"0000".repeat(depth);
    assert_eq!(read(&nested(MAX_DEPTH)).unwrap().content.len(), 4 * (MAX_DEPTH - 1));
    assert_eq!(read(&nested(MAX_DEPTH + 1)), Err("is nested too deeply"));
}

#[test]
fn a_length_is_written_in_the_fewest_octets() {
    for (len, header) in [(127, "7f"), (128, "8180"), (255, "81ff"), (256, "820100"), (65536, "83010000")] {
        let content: Vec<u8> = (0..len).map(|at| at as u8).collect();
        let expected = |tag| [&[tag], octets(header), &content].concat();
        assert_eq!(written(|out| write::primitive(out, Tag::OCTET_STRING, &content)), expected(0x04));
        assert_eq!(
            written(|out| write::constructed(out, Tag::application(2), |out| out.extend(&content))),
            expected(0x62)
        );
    }
}

#[test]
fn an_integer_takes_the_fewest_octets_that_keep_its_sign() {
    for (value, text) in [
        (0, "020100"),
        (127, "02017f"),
        (128, "02020080"),
        (-128, "020180"),
        (-129, "0202ff7f"),
        (0x7fff_ffff, "02047fffffff"),
        (0x8000_0000, "02050080000000"),
        (i64::MIN, "02088000000000000000"),
    ] {
        assert_eq!(written(|out| write::integer(out, Tag::INTEGER, value)), octets(text));
        assert_eq!(read(text).unwrap().integer("integer"), Ok(value));
    }
}
