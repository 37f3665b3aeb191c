//! What an HLR is told of its subscriber data (TS 29.002 8.8.1.3, TS 29.305 8.5.2).

use ber::{Octet, Octets, Opaque};
use diameter::s6a::{CallBarringInfo, FeatureList1, Ida, IdaFlags, Idr, IdrFlags};
use map::*;
use mapping::profile::{Insertion, Refused, acknowledge_trace};
use mapping::{Features, insert};

use crate::{collected, context, dropped, id, imsi, supporting};

const TELEPHONY: ExtTeleserviceCode = Octets::of(&[0x11]);
const SHORT_MESSAGE_MO: ExtTeleserviceCode = Octets::of(&[0x22]);
const CFU: SsCode = Octet(0x21);
const CLIP: SsCode = Octet(0x11);
const CUG: SsCode = Octet(0x61);
const BAOC: SsCode = Octet(0x92);
const BAIC: SsCode = Octet(0x9a);
const UNIVERSAL: SsCode = Octet(0xb1);

/// A subscriber of an HLR that sends the services of the circuit domain too.
fn with_every_kind_of_service() -> InsertSubscriberDataArg<'static> {
    let feature = |teleservice, status| ExtCallBarringFeature {
        basic_service: Some(ExtBasicServiceCode::ExtTeleservice(teleservice)),
        ss_status: Octets::of(status),
        extension_container: None,
    };
    let features = vec![feature(SHORT_MESSAGE_MO, &[0x05]), feature(TELEPHONY, &[0x04])].leak();
    let barring = |ss_code| ExtCallBarInfo { ss_code, call_barring_feature_list: features, extension_container: None };
    let services = vec![
        ExtSsInfo::ForwardingInfo(ExtForwInfo {
            ss_code: CFU,
            forwarding_feature_list: vec![Default::default()].leak(),
            extension_container: None,
        }),
        ExtSsInfo::CallBarringInfo(barring(BAOC)),
        ExtSsInfo::CallBarringInfo(barring(BAIC)),
        ExtSsInfo::CugInfo(Opaque(&[0x30, 0x00])),
        ExtSsInfo::SsData(ExtSsData { ss_code: CLIP, ..Default::default() }),
        ExtSsInfo::SsData(ExtSsData { ss_code: UNIVERSAL, ..Default::default() }),
    ];
    InsertSubscriberDataArg {
        category: Some(Octet(0x0a)),
        bearer_service_list: Some(&const { [Octets::of(&[0x1f])] }),
        teleservice_list: Some(&[TELEPHONY, SHORT_MESSAGE_MO]),
        provisioned_ss: Some(services.leak()),
        ..Default::default()
    }
}

fn acknowledge(
    insertion: &mut Insertion,
    arg: InsertSubscriberDataArg<'_>,
    features: FeatureList1,
) -> Result<InsertSubscriberDataRes<'static>, Refused> {
    insertion.acknowledge(ber::encoded(&arg).leak(), supporting(features), context())
}

#[test]
fn only_the_services_of_short_messages_are_passed_on() {
    let cx = context();
    let data = collected(&[with_every_kind_of_service()], cx);
    assert_eq!(data.teleservice_list.unwrap().ts_codes, [[0x22]]);
    assert_eq!(data.call_barring_infos, [CallBarringInfo { ss_code: &[BAOC.0], ss_status: &[0x05] }]);
    assert_eq!(dropped(cx), [("category", 1), ("bearer_service", 1), ("teleservice", 1), ("supplementary_service", 5)]);
}

#[test]
fn a_location_update_ignores_what_is_for_a_vlr_and_returns_the_rest() {
    let res = acknowledge(&mut Insertion::default(), with_every_kind_of_service(), FeatureList1::EMPTY);
    let returned = InsertSubscriberDataRes {
        teleservice_list: Some(&[TELEPHONY]),
        ss_list: Some(&[BAIC, UNIVERSAL]),
        ..Default::default()
    };
    assert_eq!(res, Ok(returned));
}

#[test]
fn a_change_returns_every_service_that_was_not_passed_on() {
    let arg = with_every_kind_of_service();
    let returned = InsertSubscriberDataRes {
        teleservice_list: Some(&[TELEPHONY]),
        bearer_service_list: arg.bearer_service_list,
        ss_list: Some(&[CFU, BAIC, CUG, CLIP, UNIVERSAL]),
        ..Default::default()
    };
    assert_eq!(insert::insert_subscriber_data_res(&arg, &Ida::default(), context()), returned);
}

#[test]
fn barring_and_zones_that_the_mme_does_not_support_are_returned() {
    use OdbGeneralData as Odb;
    let (packets, others) =
        (Odb::ALL_PACKET_ORIENTED_SERVICES_BARRED, Odb::ALL_OG_CALLS_BARRED | Odb::SS_ACCESS_BARRED);
    let arg = InsertSubscriberDataArg {
        odb_data: Some(OdbData { odb_general_data: (packets | others).into(), ..Default::default() }),
        regional_subscription_data: Some(&[&[0, 1]]),
        ..Default::default()
    };
    let told = |features| {
        let res = acknowledge(&mut Insertion::default(), arg, features).unwrap();
        (res.odb_general_data.map(|barring| barring.categories), res.regional_subscription_response)
    };
    let no_zones = Some(RegionalSubscriptionResponse::REGIONAL_SUBSC_NOT_SUPPORTED);
    assert_eq!(told(FeatureList1::ODB_ALL_APN), (Some(others), no_zones));
    assert_eq!(told(FeatureList1(u32::MAX)), (Some(Odb::SS_ACCESS_BARRED), None));
}

#[test]
fn what_a_dialogue_has_already_brought_is_refused() {
    let pdp_contexts = |ids: &[u32]| {
        let contexts = ids.iter().map(|&number| PdpContext { pdp_context_id: id(number), ..Default::default() });
        let gprs = GprsSubscriptionData { gprs_data_list: contexts.collect::<Vec<_>>().leak(), ..Default::default() };
        InsertSubscriberDataArg { gprs_subscription_data: Some(Box::leak(gprs.into())), ..Default::default() }
    };
    let classes = [LcsPrivacyClass { ss_code: UNIVERSAL, ..Default::default() }];
    let lcs = LcsInformation { lcs_privacy_exception_list: Some(&classes), ..Default::default() };
    let lcs = InsertSubscriberDataArg { lcs_information: Some(&lcs), ..Default::default() };
    let zones = InsertSubscriberDataArg { regional_subscription_data: Some(&[&[0, 1]]), ..Default::default() };

    let mut insertion = Insertion::default();
    let mut refusal = |arg| acknowledge(&mut insertion, arg, FeatureList1::EMPTY).err();
    assert_eq!([zones, lcs, pdp_contexts(&[1, 50])].map(&mut refusal), [None; 3]);
    assert_eq!(refusal(zones), Some(Refused::Overlap("regionalSubscriptionData")));
    assert_eq!(refusal(lcs), Some(Refused::Overlap("lcsInformation")));
    assert_eq!(refusal(pdp_contexts(&[2, 50])), Some(Refused::Overlap("gprsSubscriptionData")));
    assert_eq!(refusal(pdp_contexts(&[2])), None, "a refused part leaves nothing behind");
}

#[test]
fn a_malformed_part_is_refused_and_a_later_releases_field_is_counted() {
    let (cx, mut insertion) = (context(), Insertion::default());
    let refused = insertion.acknowledge(&[0x30, 0x02, 0x82, 0x00], Features::default(), cx).unwrap_err();
    assert_eq!(refused.to_string(), "category has the wrong size");
    assert_eq!(insertion.acknowledge(&[0x30, 0x03, 0x9f, 0x63, 0x00], Features::default(), cx), Ok(Default::default()));
    assert_eq!(dropped(cx), [("unknown_profile_field", 1)]);
}

#[test]
fn a_trace_needs_a_collection_entity_and_an_mme_that_traces() {
    let gsm = ActivateTraceModeArg::default();
    let eps = ActivateTraceModeArg {
        trace_reference2: Some(&[0x00, 0xf1, 0x10]),
        trace_collection_entity: Some(Octets::of(&[4, 192, 0, 2, 1])),
        ..gsm
    };
    let supported = |arg, features| acknowledge_trace(arg, supporting(features)).map(|res| res.trace_support_indicator);
    assert_eq!(supported(&eps, FeatureList1::TRACE), Ok(true));
    assert_eq!(supported(&eps, FeatureList1::EMPTY), Err(ErrorCode::FACILITY_NOT_SUPPORTED));
    assert_eq!(supported(&gsm, FeatureList1::TRACE), Err(ErrorCode::FACILITY_NOT_SUPPORTED));
    assert_eq!(insert::trace_idr(imsi(), &gsm, context()).unwrap_err().to_string(), "traceReference2 is missing");
}

#[test]
fn support_of_tracing_crosses_in_the_answer() {
    for trace_support_indicator in [false, true] {
        let (res, mut results) =
            (ActivateTraceModeRes { trace_support_indicator, ..Default::default() }, insert::Results::default());
        results.add_trace(&res);
        assert_eq!(insert::activate_trace_mode_res(&results.ida(context())), res);
    }
}

#[test]
fn an_idr_without_data_is_an_insertion_unless_it_asks_about_the_subscriber() {
    let inserted = |flags| {
        let idr = Idr { user_name: imsi(), idr_flags: Some(flags), ..Default::default() };
        insert::arguments(&idr, context()).unwrap().insert
    };
    assert_eq!(inserted(IdrFlags::EMPTY), Some(InsertSubscriberDataArg { imsi: Some(imsi()), ..Default::default() }));
    assert_eq!(inserted(IdrFlags::EPS_USER_STATE_REQUEST), None);
    let both = inserted(IdrFlags::EPS_USER_STATE_REQUEST | IdrFlags::UE_REACHABILITY_REQUEST).unwrap();
    assert_eq!((both.ue_reachability_request_indicator, both.pcscf_restoration_request), (true, false));
}

#[test]
fn the_current_location_cannot_be_asked_for_without_the_location() {
    let idr = Idr { user_name: imsi(), idr_flags: Some(IdrFlags::CURRENT_LOCATION_REQUEST), ..Default::default() };
    assert_eq!(insert::arguments(&idr, context()).unwrap_err().outcome(), diameter::Outcome::UNABLE_TO_COMPLY);
}

#[test]
fn what_an_sgsn_returns_has_no_place_in_an_ida() {
    let (cx, mut results) = (context(), insert::Results::default());
    results.add(&InsertSubscriberDataRes {
        ss_list: Some(&[BAOC]),
        regional_subscription_response: Some(RegionalSubscriptionResponse::TOO_MANY_ZONE_CODES),
        ..Default::default()
    });
    assert_eq!(results.ida(cx), Ida { ida_flags: Some(IdaFlags::EMPTY), ..Default::default() });
    assert_eq!(dropped(cx), [("returned_services", 1), ("regional_subscription_response", 1)]);
}

#[test]
fn a_restricted_area_is_told_only_in_answer_to_zones() {
    let cx = context();
    let ida = Ida { ida_flags: Some(IdaFlags::NETWORK_NODE_AREA_RESTRICTED), ..Default::default() };
    assert_eq!(insert::insert_subscriber_data_res(&Default::default(), &ida, cx), Default::default());
    assert_eq!(dropped(cx), [("area_restricted", 1)]);
}
