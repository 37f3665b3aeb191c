use ss7::sccp::*;
use ss7::{PointCode, Variant};
use wire::Digits;

use crate::{octets, written};

pub fn hlr() -> AddressBuf {
    AddressBuf::e214(Variant::Itu, Ssn::HLR, digits("155502001234567"))
}

pub fn sgsn() -> AddressBuf {
    AddressBuf::e164(Variant::Itu, Ssn::SGSN, digits("155501000012"))
}

fn digits(text: &str) -> Digits {
    text.parse().unwrap()
}

fn parse(bytes: &[u8]) -> Message<'_> {
    Message::parse(bytes, Variant::Itu).unwrap()
}

#[test]
fn a_udt_between_international_titles() {
    let (hlr, sgsn) = (hlr(), sgsn());
    let header = Header::unitdata(hlr.as_address(), sgsn.as_address());
    let bytes = octets("09 81 03 10 1b  0d 12 06 00 71 04 5155200021436507  0b 12 95 00 12 04 515510000021  02 aabb");
    assert_eq!(written(|out| header.write(out, MTP3_SIF, |out| out.extend([0xaa, 0xbb])).unwrap()), bytes);
    assert_eq!(parse(&bytes), Message { header, data: &[0xaa, 0xbb] });
    assert_eq!(header.called.numbering_plan(), Some(NumberingPlan::E214));
}

#[test]
fn variable_parts_may_stand_in_another_order_than_their_pointers() {
    let bytes = octets("11 00 0f 0d 09 06 01  12 01 04 00  01 aa  02 42 95  02 42 06");
    let Message { header, data } = parse(&bytes);
    assert_eq!((header.called.ssn(), header.calling.ssn()), (Some(Ssn::HLR), Some(Ssn::SGSN)));
    assert_eq!((data, header.importance), (&[0xaa][..], Some(4)));
}

#[test]
fn every_form_of_address_is_written_and_read() {
    use {Routing::GlobalTitle as OnTitle, TitleForm::*, Variant::*};
    let (e164, international) = (NumberingPlan::E164, NatureOfAddress::INTERNATIONAL);
    let title = |form, text| Some(GlobalTitle { form, digits: digits(text) });
    let (hlr, itu_code, ansi_code) = (Some(Ssn::HLR), Some(PointCode(0x1234)), Some(PointCode(0x01_0203)));
    for (variant, routing, point_code, ssn, title, text) in [
        (Itu, Routing::Ssn, None, hlr, None, "42 06"),
        (Itu, Routing::Ssn, itu_code, hlr, None, "43 3412 06"),
        (Itu, Routing::Ssn, itu_code, None, None, "41 3412"),
        (Itu, OnTitle, None, None, title(Nature(international), "123"), "04 84 2103"),
        (Itu, OnTitle, None, hlr, title(Nature(international), "1230"), "06 06 04 2103"),
        (Itu, OnTitle, None, hlr, title(Translation(9), "1234"), "0a 06 09 2143"),
        (Itu, OnTitle, None, hlr, title(Plan(9, e164), "123"), "0e 06 09 11 2103"),
        (Itu, OnTitle, itu_code, hlr, title(Full(0, e164, international), "1230"), "13 3412 06 00 12 04 2103"),
        (Ansi, Routing::Ssn, None, hlr, None, "c1 06"),
        (Ansi, Routing::Ssn, ansi_code, hlr, None, "c3 06 030201"),
        (Ansi, OnTitle, ansi_code, None, title(Plan(9, e164), "123"), "86 030201 09 11 2103"),
        (Ansi, OnTitle, None, hlr, title(Translation(10), "1234"), "89 06 0a 2143"),
        (Ansi, OnTitle, itu_code, hlr, title(Nature(international), "12"), "07 3412 06 04 21"),
    ] {
        let bytes = octets(text);
        let read = Address::parse(&bytes, variant, "address").unwrap();
        assert_eq!((read.routing(), read.point_code(), read.ssn(), read.title()), (routing, point_code, ssn, title));
        assert_eq!(AddressBuf::new(variant, routing, point_code, ssn, title).as_address().octets(), bytes);
        assert_eq!(read.to_buf().unwrap().as_address(), read);
    }
}

#[test]
fn the_quick_constructor_agrees_with_the_general_one_at_every_length() {
    for (variant, length) in [Variant::Itu, Variant::Ansi].into_iter().flat_map(|it| (0..=16).map(move |n| (it, n))) {
        let digits = digits("9876543210987654").prefix(length);
        let form = TitleForm::Full(0, NumberingPlan::E164, NatureOfAddress::INTERNATIONAL);
        let general =
            AddressBuf::new(variant, Routing::GlobalTitle, None, Some(Ssn::EIR), Some(GlobalTitle { form, digits }));
        assert_eq!(AddressBuf::e164(variant, Ssn::EIR, digits), general);
        assert_eq!(general.as_address().digits(), Some(digits));
    }
    assert_eq!(size_of::<AddressBuf>(), 24);
}

#[test]
fn a_title_that_is_no_number_has_no_digits_and_still_goes_back_unchanged() {
    for text in ["12 06 00 12 04 b1", "12 06 00 12 04 111111111111111111", "3e 06 ffff", "12 06 00"] {
        let bytes = octets(text);
        let kept = Address::parse(&bytes, Variant::Itu, "address").unwrap().to_buf().unwrap();
        assert_eq!((kept.as_address().digits(), kept.as_address().octets()), (None, &bytes[..]));
    }
    assert_eq!(Address::parse(&[0x12; 23], Variant::Itu, "address").unwrap().to_buf(), None);
}

#[test]
fn a_message_is_returned_only_if_it_asked_to_be_and_never_twice() {
    let bytes = octets("11 80 01 04 06 08 00  02 42 06  02 42 95  01 aa");
    let Message { header, data } = parse(&bytes);
    let returned = header.returned(ReturnCause::UNEQUIPPED_USER).unwrap();
    let back = written(|out| returned.write(out, MTP3_SIF, |out| out.extend(data)).unwrap());
    assert_eq!(back, octets("12 04 0f 04 06 08 00  02 42 95  02 42 06  01 aa"));
    assert_eq!(header.hop_counter, 1);
    assert_eq!(parse(&back).header.returned(ReturnCause::UNQUALIFIED), None);
    assert_eq!(parse(&octets("09 01 03 05 07 02 4206 02 4295 01 aa")).header.returned(ReturnCause::UNQUALIFIED), None);
}

#[test]
fn a_ludt_has_two_octets_for_each_pointer_and_for_its_length() {
    let bytes =
        [octets("13 01 0f 0700 0800 0900 3501  02 4206  02 4295  2c01"), vec![0xaa; 300], octets("12 01 07 00")]
            .concat();
    let Message { header, data } = parse(&bytes);
    assert_eq!((header.format, header.importance, data.len()), (Format::Ludt, Some(7), 300));
    assert_eq!(written(|out| header.write(out, 4096, |out| out.extend(data)).unwrap()), bytes);
}

#[test]
fn capacity_is_exactly_what_fits() {
    let (hlr, sgsn) = (hlr(), sgsn());
    let udt = Header::unitdata(hlr.as_address(), sgsn.as_address());
    let (xudt, ludt) = (Header { format: Format::Xudt, ..udt }, Header { format: Format::Ludt, ..udt });
    let important = Header { importance: Some(1), ..xudt };
    for (header, limit, capacity) in
        [(udt, 272, 236), (udt, 4096, 255), (xudt, 272, 234), (important, 272, 227), (ludt, 4096, 3952), (udt, 10, 0)]
    {
        assert_eq!(header.capacity(limit), capacity);
        let (data, mut out) = (vec![0xaa; capacity + 1], Vec::new());
        let oversize = header.write(&mut out, limit, |out| out.extend(&data)).unwrap_err();
        assert_eq!(out[oversize.data], data);
        if capacity > 0 {
            let full = written(|out| header.write(out, limit, |out| out.extend(&data[1..])).unwrap());
            assert!(full.len() + 4 <= limit);
            assert_eq!(parse(&full), Message { header, data: &data[1..] });
        }
    }
}

#[test]
fn each_fault_has_its_place_and_cause() {
    for (text, offset, told) in [
        ("01 00", 0, "SCCP message type is not UDT, XUDT, LUDT or the return of one"),
        ("09 00 03 05", 0, "SCCP message is cut short"),
        ("09 02 03 05 07 02 4206 02 4295 01 aa", 1, "SCCP protocol class is not 0 or 1"),
        (
            "09 00 00 05 07 02 4206 02 4295 01 aa",
            2,
            "called party address has a pointer that leads outside the message",
        ),
        ("09 00 03 05 07 02 4206 02 4395 01 aa", 9, "calling party address is shorter than its indicator says"),
        ("09 00 03 05 07 02 4206 02 4295 02 aa", 11, "SCCP user data runs past the end of the message"),
        ("11 00 0f 04 06 08 09 02 4206 02 4295 01 aa 10 01 00", 15, "SCCP optional parameter has a wrong length"),
    ] {
        let bytes = octets(text);
        let fault = Message::parse(&bytes, Variant::Itu).unwrap_err();
        assert_eq!((fault.place.offset_in(&bytes), fault.to_string().as_str()), (Some(offset), told));
    }
}

#[test]
fn a_subsystem_test_is_answered_only_for_a_subsystem_in_service() {
    let bytes = octets("09 00 03 05 07 02 4201 02 4201 05 03 95 0100 00");
    assert!(parse(&bytes).is_management());
    let test = Management::parse(parse(&bytes).data, Variant::Itu).unwrap();
    let allowed = test.answer(&[Ssn::SGSN]).unwrap();
    assert_eq!(
        written(|out| allowed.write(out, Variant::Itu, PointCode(1), PointCode(2))),
        octets("09 00 03 07 0b 04 43 0200 01  04 43 0100 01  05 01 95 0100 00")
    );
    assert_eq!((test.answer(&[Ssn::HLR]), allowed.answer(&[Ssn::SGSN])), (None, None));
    assert!(Management { ssn: Ssn::MANAGEMENT, ..test }.answer(&[]).is_some());
}

#[test]
fn addresses_by_value_give_the_same_unitdata_as_borrowed_ones() {
    let addresses = [hlr(), sgsn(), AddressBuf::subsystem(Variant::Itu, Some(PointCode(5)), Ssn::EIR)];
    for (called, calling) in addresses.iter().flat_map(|called| addresses.iter().map(move |calling| (called, calling)))
    {
        for data in [&[1; 9][..], &[2; 255]] {
            let (mut by_value, mut borrowed) = (vec![0xee], vec![0xee]);
            let header = Header::unitdata(called.as_address(), calling.as_address());
            assert_eq!(
                Header::write_unitdata([called, calling], &mut by_value, MTP3_SIF, |out| out.extend(data)),
                header.write(&mut borrowed, MTP3_SIF, |out| out.extend(data))
            );
            assert_eq!(by_value, borrowed);
        }
    }
}
