//! No key leaves a traced message, however the message is damaged.

use diameter::{ApplicationId, CommandCode, Header, Writer, avp};
use engine::observe::Masked;

/// Every octet of a secret is this, and no other octet is.
const KEY: u8 = 0xee;

fn element(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&[tag, 0x81][..1 + usize::from(content.len() > 127)], &[content.len() as u8], &content].concat()
}

fn vector(tag: u8, lengths: &[usize]) -> Vec<u8> {
    element(tag, &[&lengths.iter().flat_map(|&length| element(0x04, &[&vec![KEY; length]])).collect::<Vec<_>>()])
}

fn end(component: &[u8]) -> Vec<u8> {
    let accepted =
        b"\x6b\x26\x28\x24\x06\x07\x00\x11\x86\x05\x01\x01\x01\xa0\x19\x61\x17\xa1\x09\x06\x07\x04\x00\x00\x01\x00\
        \x0e\x03\xa2\x03\x02\x01\x00\xa3\x05\xa1\x03\x02\x01\x00";
    element(0x64, &[&[0x49, 1, 5], accepted, &element(0x6c, &[component])])
}

fn result(operation: u8, parameter: &[u8]) -> Vec<u8> {
    end(&element(0xa2, &[&[2, 1, 1], &element(0x30, &[&[2, 1, operation], parameter])]))
}

fn map_messages() -> Vec<Vec<u8>> {
    let (triplet, quintuplet, eps) = (&[16, 4, 8], &[16, 8, 16, 16, 16], &[16, 8, 16, 32]);
    let imsi = element(0x80, &[&[0, 1, 0x12, 0x32, 0x54, 0x76, 0x98, 0xf0]]);
    let argument = element(0x30, &[&imsi, &[2, 1, 1], &vector(0x30, &[16, 14]), &[0x83, 1, 16]]);
    let in_pieces = element(0x24, &[&element(0x04, &[&[KEY; 8]]).repeat(2)]);
    vec![
        end(&element(0xa1, &[&[2, 1, 1, 2, 1, 56], &argument])),
        result(
            56,
            &element(0xa3, &[&element(0xa1, &[&vector(0x30, quintuplet)]), &element(0xa2, &[&vector(0x30, eps)])]),
        ),
        result(56, &element(0x30, &[&vector(0x30, triplet).repeat(2)])),
        result(56, &element(0x30, &[&element(0x30, &[&in_pieces, &vector(0x30, &[4, 8])[2..]])])),
        result(56, &[&[0xa3, 0x80, 0xa2, 0x80][..], &vector(0x30, eps), &[0; 4]].concat()),
        result(9, &element(0x30, &[&imsi, &vector(0xa1, triplet), &element(0x84, &[&[KEY; 16]])])),
    ]
}

/// An answer with every secret AVP, in a group and in Failed-AVP.
fn diameter_message() -> Vec<u8> {
    let mut secrets = Vec::new();
    for secret in [avp::RAND, avp::XRES, avp::AUTN, avp::KASME, avp::KC, avp::SRES, avp::RESYNCHRONIZATION_INFO] {
        secret.write_data(&[KEY; 14], &mut secrets);
    }
    let mut out = Vec::new();
    let header = Header::request(CommandCode::AUTHENTICATION_INFORMATION, ApplicationId::S6A);
    let mut message = Writer::new(&mut out, header);
    message.avp(avp::ERROR_MESSAGE, diameter::Text(b"text")).avp(avp::FAILED_AVP, diameter::Opaque(&secrets[..84]));
    message.avp(avp::PROXY_INFO, diameter::Opaque(&secrets[84..]));
    message.finish();
    out
}

fn blanked(message: &[u8]) -> Masked {
    Masked { octets: message.iter().map(|&octet| if octet == KEY { 0 } else { octet }).collect(), withheld: false }
}

#[test]
fn a_sound_message_loses_its_secrets_and_nothing_else() {
    for message in map_messages() {
        assert_eq!(Masked::tcap(&message), blanked(&message), "{}", hex::encode(&message));
    }
    assert_eq!(Masked::diameter(&diameter_message()), blanked(&diameter_message()));
}

/// Each message that differs in one octet of those `open` to change, and each that is cut short.
fn damaged(message: &[u8], open: impl Fn(usize) -> bool) -> impl Iterator<Item = Vec<u8>> {
    let changed = (0..message.len()).filter(move |&at| message[at] != KEY && open(at)).flat_map(move |at| {
        (0..=u8::MAX)
            .filter(|&octet| octet != KEY)
            .map(move |octet| [&message[..at], &[octet], &message[at + 1..]].concat())
    });
    changed.chain((0..message.len()).map(|length| message[..length].to_vec()))
}

#[test]
fn no_damage_to_a_tcap_message_shows_a_secret() {
    for damaged in map_messages().iter().flat_map(|message| damaged(message, |_| true)) {
        let masked = Masked::tcap(&damaged).octets;
        assert!(masked.len() == damaged.len() && !masked.contains(&KEY), "{}", hex::encode(damaged));
    }
}

#[test]
fn no_damage_to_a_diameter_message_shows_a_secret_but_to_give_it_another_name() {
    let message = diameter_message();
    let is_code_of_secret =
        |at: usize| message.get(at - at % 4 + 8..).is_some_and(|it| it.starts_with(&[0, 0, 0x28, 0xaf]));
    for damaged in damaged(&message, |at| !is_code_of_secret(at)) {
        let masked = Masked::diameter(&damaged).octets;
        assert!(masked.len() == damaged.len() && !masked.contains(&KEY), "{}", hex::encode(damaged));
    }
}

#[test]
fn an_unknown_operation_or_avp_is_withheld() {
    let send_identification = result(55, &element(0xa3, &[&element(0xa0, &[&vector(0x30, &[16, 4, 8])])]));
    let digest_ha1 = [&diameter_message()[..20], &[0, 0, 0, 121, 0x40, 0, 0, 24], &[KEY; 16]].concat();
    for masked in [Masked::tcap(&send_identification), Masked::diameter(&digest_ha1)] {
        assert!(masked.withheld && !masked.octets.contains(&KEY));
    }
}
