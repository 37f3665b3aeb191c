use ss7::tcap::*;

use crate::{octets, written};

const CONTEXT: &[u8] = &[4, 0, 0, 1, 0, 14, 3];
const SYNTAX: &str = "06 07 00118605010101";
const NAME: &str = "a1 09 06 07 04000001000e03";
const ID: InvokeId = InvokeId(1);

/// An End with a result, in which every constructed element has an indefinite length.
pub const INDEFINITE: &str = "64 80 49 01 07
    6b 80 28 80 06 07 00118605010101 a0 80 61 80 a1 80 06 07 04000001000e03 0000 a2 80 020100 0000
    a3 80 a1 80 020100 0000 0000 0000 0000 0000 0000
    6c 80 a2 80 020101 30 80 020138 a3 80 a0 80 0000 0000 0000 0000 0000 0000";

/// An element around some hex.
fn tlv(tag: &str, content: &str) -> String {
    format!("{tag} {:02x} {content}", octets(content).len())
}

fn begin_with(pdu: &str) -> Vec<u8> {
    octets(&tlv("62", &format!("48 01 07 {}", tlv("6b", &tlv("28", &format!("{SYNTAX} {}", tlv("a0", pdu)))))))
}

fn dialogue_of(bytes: &[u8]) -> Result<Option<Dialogue<'_>>, DialogueFault<'_>> {
    Message::parse(bytes).unwrap().dialogue()
}

#[test]
fn each_message_type_against_its_octets() {
    let (otid, dtid) = (0x0102_0304.into(), TransactionId::new(&[9]).unwrap());
    let (refusal, abort) =
        (Dialogue::refuse(CONTEXT, Diagnostic::CONTEXT_NOT_SUPPORTED), Transaction::Abort { dtid, cause: None });
    let invoke = Some(Component::invoke(ID, 56));
    let aare = format!("6b2a 2828 {SYNTAX} a01d 611b 80020780 {NAME}");
    for (transaction, dialogue, component, text) in [
        (
            Transaction::Begin { otid },
            Some(Dialogue::request(CONTEXT)),
            invoke,
            format!("6230 480401020304 6b1e 281c {SYNTAX} a011 600f 80020780 {NAME} 6c08 a106 020101 020138"),
        ),
        (Transaction::Continue { otid, dtid }, None, None, "6509 480401020304 490109".into()),
        (
            Transaction::End { dtid },
            Some(Dialogue::accept(CONTEXT)),
            None,
            format!("642f 490109 {aare} a203020100 a305a103020100"),
        ),
        (abort, Some(refusal), None, format!("672f 490109 {aare} a203020101 a305a103020102")),
        (
            abort,
            Some(Dialogue::abort(AbortSource::USER)),
            None,
            format!("6717 490109 6b12 2810 {SYNTAX} a005 6403 800100"),
        ),
        (abort, None, None, "6703 490109".into()),
        (
            Transaction::Abort { dtid, cause: Some(PAbortCause::RESOURCE_LIMITATION) },
            None,
            None,
            "6706 490109 4a0104".into(),
        ),
        (
            Transaction::Unidirectional,
            Some(Dialogue::request(CONTEXT)),
            invoke,
            format!("612a 6b1e 281c 060700118605010201 a011 600f 80020780 {NAME} 6c08 a106 020101 020138"),
        ),
    ] {
        let bytes = octets(&text);
        let components = |out: &mut Vec<u8>| component.iter().for_each(|component| component.write(out));
        assert_eq!(written(|out| transaction.write(out, dialogue.as_ref(), components)), bytes);
        let message = Message::parse(&bytes).unwrap();
        assert_eq!((message.transaction, message.dialogue()), (transaction, Ok(dialogue)));
        assert_eq!(message.components().next(), component.map(Ok));
    }
}

#[test]
fn several_components_of_every_type_in_one_message() {
    let (parameter, local) = (Some(&[0x04, 0x01, 0xaa][..]), Code::Local);
    let components = [
        (
            Component::Invoke { id: InvokeId(-128), linked: Some(ID), operation: local(591), parameter },
            "a10d 020180 800101 0202024f 0401aa",
        ),
        (
            Component::Invoke { id: ID, linked: None, operation: Code::Global(&[0x2a]), parameter: None },
            "a106 020101 06012a",
        ),
        (
            Component::ReturnResult { id: ID, last: false, operation: Some(local(56)), parameter },
            "a70b 020101 3006 020138 0401aa",
        ),
        (Component::ReturnResult { id: ID, last: true, operation: None, parameter: None }, "a203 020101"),
        (Component::ReturnError { id: ID, error: local(34), parameter }, "a309 020101 020122 0401aa"),
        (Component::Reject { id: Some(ID), problem: Problem::MISTYPED_RESULT }, "a406 020101 820102"),
        (Component::Reject { id: None, problem: Problem::UNRECOGNIZED_COMPONENT }, "a405 0500 800100"),
    ];
    let bytes = octets(&tlv("64", &format!("490107 {}", tlv("6c", &components.map(|(_, text)| text).concat()))));
    let (message, components) = (Message::parse(&bytes).unwrap(), components.map(|(component, _)| component));
    assert_eq!(message.components().collect::<Vec<_>>(), components.map(Ok));
    assert_eq!(
        written(|out| message.transaction.write(out, None, |out| components.iter().for_each(|it| it.write(out)))),
        bytes
    );
}

#[test]
fn a_result_without_a_parameter_names_no_operation() {
    assert_eq!(written(|out| Component::result(ID, 7).write_with(out, |_| {})), octets("a203 020101"));
}

#[test]
fn transaction_ids_have_one_to_four_octets_and_go_back_as_they_came() {
    for id in ["00", "0000", "000000", "00000000"] {
        let otid = Message::parse(&octets(&tlv("62", &tlv("48", id)))).unwrap().transaction.otid().unwrap();
        assert_eq!(
            written(|out| Transaction::End { dtid: otid }.write(out, None, |_| {})),
            octets(&tlv("64", &tlv("49", id)))
        );
        assert_eq!((otid.to_u32().is_some(), otid == 0.into()), (id.len() == 8, id.len() == 8));
    }
}

#[test]
fn lengths_may_be_long_or_indefinite_at_any_depth() {
    let long = "64820056 49810107
        6b812f 28812c 06810700118605010101 a0811f 61811c a1810a 06810704000001000e03 a28103020100 a38106 a18103020100
        6c840000001a a2820016 02810101 308300000d 02810138 a3820005 a083000000";
    for (text, parameter) in [(INDEFINITE, "a380 a080 0000 0000"), (long, "a3820005 a083000000")] {
        let (bytes, parameter) = (octets(text), octets(parameter));
        let message = Message::parse(&bytes).unwrap();
        assert_eq!(message.dialogue(), Ok(Some(Dialogue::accept(CONTEXT))));
        let result = Component::ReturnResult {
            id: ID,
            last: true,
            operation: Some(Code::Local(56)),
            parameter: Some(&parameter),
        };
        assert_eq!(message.components().collect::<Vec<_>>(), [Ok(result)]);
    }
}

#[test]
fn the_protocol_version_may_be_left_out() {
    assert_eq!(dialogue_of(&begin_with(&tlv("60", NAME))), Ok(Some(Dialogue::request(CONTEXT))));
}

#[test]
fn another_protocol_version_is_refused_and_any_other_fault_aborted() {
    let (version_2, no_name) = (begin_with(&tlv("60", &format!("80020640 {NAME}"))), begin_with("6004 80020780"));
    let refusal = Dialogue::refuse(CONTEXT, Diagnostic::NO_COMMON_DIALOGUE_PORTION);
    assert_eq!(dialogue_of(&version_2).unwrap_err().answer(), refusal);
    assert_eq!(dialogue_of(&no_name).unwrap_err().answer(), Dialogue::abort(AbortSource::PROVIDER));
}

#[test]
fn user_information_that_is_unknown_or_malformed_does_not_stop_a_dialogue() {
    let map = "280d 060704000001010101 a002 a000";
    for (information, found) in [
        (tlv("be", map), true),
        (tlv("be", &format!("280a 06022a03 020101 8101ff {map}")), true),
        (tlv("be", "28 7f 00"), false),
        (tlv("be", ""), false),
        ("be 7f 00".into(), false),
    ] {
        let bytes = begin_with(&tlv("60", &format!("{NAME} {information}")));
        let dialogue = dialogue_of(&bytes).unwrap().unwrap();
        assert_eq!(dialogue.context(), Some(CONTEXT));
        assert_eq!(dialogue.user_information().find(&[4, 0, 0, 1, 1, 1, 1]), found.then_some(&[0xa0, 0][..]));
    }
    assert_eq!(written(|out| External::write(out, &[4, 0, 0, 1, 1, 1, 1], |out| out.extend([0xa0, 0]))), octets(map));
}

#[test]
fn a_faulty_message_gives_the_ids_that_can_be_derived_and_the_cause() {
    use PAbortCause as Cause;
    for (text, otid, dtid, cause) in [
        ("", None, None, Cause::UNRECOGNIZED_MESSAGE_TYPE),
        ("6306 480101 490102", Some(1), Some(2), Cause::UNRECOGNIZED_MESSAGE_TYPE),
        ("6281ff 480101", Some(1), None, Cause::BADLY_FORMATTED_TRANSACTION_PORTION),
        ("6207 48050101010101", None, None, Cause::BADLY_FORMATTED_TRANSACTION_PORTION),
        ("6508 480101 490102 6c05", Some(1), Some(2), Cause::BADLY_FORMATTED_TRANSACTION_PORTION),
        ("6206 480101 490102", Some(1), None, Cause::INCORRECT_TRANSACTION_PORTION),
        ("6503 480101", Some(1), None, Cause::INCORRECT_TRANSACTION_PORTION),
        ("6406 480101 490102", None, Some(2), Cause::INCORRECT_TRANSACTION_PORTION),
    ] {
        let fault = Message::parse(&octets(text)).unwrap_err();
        let [otid, dtid] = [otid, dtid].map(|id| TransactionId::new(&[id?]));
        assert_eq!((fault.otid, fault.dtid, fault.cause), (otid, dtid, cause), "{text}");
        assert_eq!(fault.abort(), otid.map(|dtid| Transaction::Abort { dtid, cause: Some(cause) }));
    }
}

#[test]
fn a_faulty_component_gives_its_reject_and_is_the_last() {
    for (text, id, problem, answer) in [
        ("a503 020101", None, Problem::UNRECOGNIZED_COMPONENT, false),
        ("a103 020101", Some(ID), Problem::MISTYPED_COMPONENT, false),
        ("a107 02020100 020138", None, Problem::MISTYPED_COMPONENT, false),
        ("a206 020101 020138", Some(ID), Problem::MISTYPED_COMPONENT, true),
        ("a308 020101 020122 3005", Some(ID), Problem::BADLY_STRUCTURED_COMPONENT, true),
        ("a17f 020101", Some(ID), Problem::BADLY_STRUCTURED_COMPONENT, false),
    ] {
        let bytes = octets(&format!("a203 020100 {text} a203 020102"));
        let [Ok(_), Err(fault)] = Components::new(&bytes).collect::<Vec<_>>()[..] else { panic!("{text}") };
        assert_eq!((fault.reject(), fault.is_answer()), (Some(Component::Reject { id, problem }), answer), "{text}");
    }
    assert_eq!(Components::new(&octets("a403 020101")).next().unwrap().unwrap_err().reject(), None);
}

#[test]
fn capacity_is_exactly_what_fits_across_every_change_of_length_form() {
    let transaction = Transaction::Continue { otid: 1.into(), dtid: TransactionId::new(&[1, 2]).unwrap() };
    let informed = Dialogue::request(&[0x2a]).with(UserInformation(&[0; 120]));
    let linked = Component::Invoke { id: ID, linked: Some(ID), operation: Code::Local(-129), parameter: None };
    for (dialogue, component) in [
        (None, Component::invoke(ID, 7)),
        (Some(Dialogue::accept(CONTEXT)), Component::result_not_last(ID, 128)),
        (Some(Dialogue::abort(AbortSource::USER)), Component::error(ID, 1)),
        (Some(informed), linked),
    ] {
        let size = |length| {
            let component = |out: &mut Vec<u8>| component.write_with(out, |out| out.extend(vec![0; length]));
            written(|out| transaction.write(out, dialogue.as_ref(), component)).len()
        };
        for limit in size(1)..500 {
            let capacity = component.capacity(transaction.capacity(dialogue.as_ref(), limit));
            assert!(size(capacity) <= limit && size(capacity + 1) > limit, "{component:?} within {limit}");
        }
    }
}

#[test]
fn a_component_around_a_parameter_of_any_length_is_the_one_that_is_written_piece_by_piece() {
    let ids = [ID, InvokeId(-128)];
    let kinds = [Component::invoke, Component::result, Component::result_not_last, Component::error];
    for (id, code) in ids.into_iter().flat_map(|id| [-1, 0, 56, 127, 128].map(|code| (id, code))) {
        for (component, length) in kinds.iter().flat_map(|kind| (0..300).map(move |length| (kind(id, code), length))) {
            let parameter = vec![7; length];
            let by_piece = written(|out| component.write_with(out, |out| out.extend(&parameter)));
            assert_eq!(written(|out| component.write_around(&parameter, out)), by_piece, "{component:?}, {length}");
        }
    }
}
