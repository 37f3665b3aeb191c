//! A profile in several InsertSubscriberData.

use diameter::s6a::{FeatureList1, Included, SubscriberStatus};
use map::*;
use mapping::Context;
use mapping::profile::{Insertion, PartSizes, Profile, arbitrary, merge, split};

use crate::{collected, context, dropped, id, imsi, supporting};

fn apn(number: u32, name: &'static [u8; 2]) -> ApnConfiguration<'static> {
    ApnConfiguration {
        context_id: id(number),
        pdn_type: ber::Octet(1),
        apn: ber::Octets::of(name),
        ..Default::default()
    }
}

fn with_apns(
    default: u32,
    apns: &[ApnConfiguration<'static>],
    cx: &'static Context,
) -> InsertSubscriberDataArg<'static> {
    let profile = ApnConfigurationProfile {
        default_context: id(default),
        eps_data_list: cx.arena.copy(apns),
        ..Default::default()
    };
    let eps = EpsSubscriptionData { apn_configuration_profile: Some(profile), ..Default::default() };
    InsertSubscriberDataArg { eps_subscription_data: Some(cx.arena.put(eps)), ..Default::default() }
}

fn apn_profile<'a>(arg: &InsertSubscriberDataArg<'a>) -> Option<ApnConfigurationProfile<'a>> {
    arg.eps_subscription_data?.apn_configuration_profile
}

#[test]
fn random_profiles_come_back_the_same_at_any_size() {
    let (mut most_apns, mut most_pdp_contexts) = (0, 0);
    for seed in 0..300 {
        let cx = Context::new();
        let profile = arbitrary::profile(seed, &cx.arena);
        let mapped = profile.to_map(&cx).unwrap();
        let sent = InsertSubscriberDataArg { imsi: (seed % 2 == 0).then(imsi), ..mapped.insert };
        let later = [0, 60, 150, 230, 1000, 3900, 100_000][seed as usize % 7] + seed as usize % 23;
        let encoded = split(&sent, PartSizes { first: later.saturating_sub(50), later });

        let (mut insertion, features) = (Insertion::default(), supporting(FeatureList1::EMPTY));
        let acknowledge = |part: &Vec<u8>| insertion.acknowledge(part, features, &cx).is_ok();
        assert!(encoded.iter().all(acknowledge), "seed {seed}");
        let parts: Vec<_> = encoded.iter().map(|part| ber::decode(part, &cx.arena).unwrap()).collect();
        let trace = mapped.trace.map(|trace| ber::decode(cx.arena.copy(&ber::encoded(&trace)), &cx.arena).unwrap());
        assert_eq!(Profile::from_parts(&parts, trace, false, &cx), Ok(profile), "seed {seed}");
        assert_eq!(*merge(&parts, &cx.arena), sent, "seed {seed}");
        assert_eq!(dropped(&cx), [], "seed {seed}");

        assert!(parts[1..].iter().all(|part| part.imsi.is_none()), "seed {seed}");
        let mut apn_lists =
            parts.iter().filter_map(|part| apn_profile(part)).map(|list| list.complete_data_list_included);
        let mut pdp_lists =
            parts.iter().filter_map(|part| part.gprs_subscription_data).map(|list| list.complete_data_list_included);
        assert!(apn_lists.next() != Some(false) && !apn_lists.any(|complete| complete), "seed {seed}");
        assert!(pdp_lists.next() != Some(false) && !pdp_lists.any(|complete| complete), "seed {seed}");
        for (at, part) in parts.iter().enumerate() {
            let size = if at == 0 { later.saturating_sub(50) } else { later };
            // It is cut again on the same occasion, which the IMSI tells and which then takes a part of its own.
            let again = InsertSubscriberDataArg { imsi: sent.imsi, ..**part };
            let indivisible = || {
                split(&again, PartSizes { first: 0, later: 0 }).len() == 1 + usize::from(at > 0 && sent.imsi.is_some())
            };
            assert!(encoded[at].len() <= size || indivisible(), "seed {seed}, part {at}");
        }
        most_apns = most_apns.max(apn_profile(&sent).map_or(0, |list| list.eps_data_list.len()));
        most_pdp_contexts =
            most_pdp_contexts.max(sent.gprs_subscription_data.map_or(0, |list| list.gprs_data_list.len()));
    }
    assert_eq!((most_apns, most_pdp_contexts), (50, 50));
}

#[test]
fn parts_are_filled_and_a_change_sends_its_default_apn_first() {
    let cx = context();
    let apns = [apn(1, b"\x01a"), apn(2, b"\x01b"), apn(3, b"\x01c")];
    let change = InsertSubscriberDataArg { imsi: Some(imsi()), ..with_apns(3, &apns, cx) };
    let two = ber::encoded(&with_apns(3, &apns[..2], cx));
    let first = ber::encoded(&InsertSubscriberDataArg { imsi: Some(imsi()), ..with_apns(3, &apns[2..], cx) });
    assert_eq!(split(&change, PartSizes { first: first.len(), later: two.len() }), [first, two]);
}

#[test]
fn an_empty_argument_is_one_part() {
    assert_eq!(split(&Default::default(), PartSizes { first: 0, later: 0 }), [[0x30, 0x00]]);
}

#[test]
fn a_later_apn_configuration_replaces_the_one_with_its_identifier() {
    let cx = context();
    let parts = [with_apns(1, &[apn(1, b"\x01a"), apn(2, b"\x01b")], cx), with_apns(2, &[apn(1, b"\x01c")], cx)];
    let profile = collected(&parts, cx).apn_configuration_profile.unwrap();
    let names: Vec<_> = profile.apn_configurations.iter().map(|apn| apn.service_selection).collect();
    assert_eq!((names, profile.context_identifier), (vec!["c", "b"], 2));
    assert_eq!(profile.all_apn_configurations_included_indicator, Included::ALL);
}

#[test]
fn service_granted_lifts_the_barring_of_an_earlier_part() {
    let barred = InsertSubscriberDataArg {
        subscriber_status: Some(map::SubscriberStatus::OPERATOR_DETERMINED_BARRING),
        odb_data: Some(OdbData { odb_general_data: OdbGeneralData::ALL_OG_CALLS_BARRED.into(), ..Default::default() }),
        ..Default::default()
    };
    let granted = InsertSubscriberDataArg {
        subscriber_status: Some(map::SubscriberStatus::SERVICE_GRANTED),
        ..Default::default()
    };
    let data = collected(&[barred, granted], context());
    assert_eq!(
        (data.subscriber_status, data.operator_determined_barring),
        (Some(SubscriberStatus::SERVICE_GRANTED), None)
    );
}

#[test]
fn a_change_keeps_its_location_services_in_one_part() {
    let classes = [0xb1, 0xb2].map(|code| LcsPrivacyClass { ss_code: ber::Octet(code), ..Default::default() });
    let lcs = LcsInformation { lcs_privacy_exception_list: Some(&classes), ..Default::default() };
    let parts_with_lcs = |imsi| {
        let arg = InsertSubscriberDataArg { imsi, lcs_information: Some(&lcs), ..Default::default() };
        split(&arg, PartSizes { first: 0, later: 0 }).len() - usize::from(imsi.is_some())
    };
    assert_eq!((parts_with_lcs(None), parts_with_lcs(Some(imsi()))), (2, 1));
}
