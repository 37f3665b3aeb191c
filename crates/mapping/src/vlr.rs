//! The D interface from a VLR whose subscriber lives in a Diameter HSS. No standard defines it.
//!
//! An HSS gives a profile only to the node that it registers, as the MME or as the SGSN. The VLR takes the SGSN's
//! place, so that the MME, beside which it serves a UE over SGs, stays.

use ber::{Octet, Octets};
use diameter::s6a::{
    Dsr, DsrFlags, FeatureList1 as List1, FeatureList2, Idr, NetworkAccessMode, PlmnList, Pua, PuaFlags, RatType,
    SmsRegisterRequest, SubscriptionData, SubscriptionDataFlags, Ula, Ulr, UlrFlags,
};
use diameter::s6c::{Sra, Srr, SrrFlags};
use map::{
    CancelLocationArg, CancellationType, InsertSubscriberDataArg, IsdnAddress, PurgeMsRes, RestoreDataArg,
    RestoreDataRes, UpdateLocationArg, UpdateLocationRes,
};
use wire::{Number, PlmnId};

use crate::profile::Profile;
use crate::{Context, Dropped, Features, Unmappable, convert};

/// The calling party's category that every subscriber has, since S6a has none (Q.763 3.11).
const ORDINARY_SUBSCRIBER: Octet = Octet(0x0a);

/// Every barring, those of packet services too, lest the HSS refuse a subscriber who has one; zones; short messages.
pub(crate) const FEATURES: Features = Features {
    list_1: List1(
        List1::BARRINGS.0
            | List1::REG_SUB.0
            | List1::SM_MO_PP.0
            | List1::BARRING_OUTGOING_CALLS.0
            | List1::BAOC.0
            | List1::BOIC.0
            | List1::BOIC_EX_HC.0,
    ),
    list_2: FeatureList2::SMS_IN_SGSN,
};

/// RestoreDataArg as an UpdateLocationArg, for the rest of this module. `sender` is the VLR's address.
pub fn from_restore_data<'a>(arg: &RestoreDataArg<'a>, sender: Number) -> UpdateLocationArg<'a> {
    UpdateLocationArg {
        imsi: arg.imsi,
        msc_number: sender.into(),
        vlr_number: sender.into(),
        lmsi: arg.lmsi,
        extension_container: arg.extension_container,
        vlr_capability: arg.vlr_capability,
        restoration_indicator: arg.restoration_indicator,
        ..Default::default()
    }
}

/// The SRR that finds the subscriber's MME and SGSN, if the VLR asks for them. `gateway` stands as the service centre.
pub fn srr<'a>(arg: &UpdateLocationArg<'_>, gateway: Number, cx: &'a Context) -> Option<Srr<'a>> {
    arg.restoration_indicator.then(|| Srr {
        user_name: Some(arg.imsi),
        sc_address: Some(convert::tbcd(gateway.into(), cx)),
        srr_flags: Some(SrrFlags::GPRS_INDICATOR | SrrFlags::SM_RP_PRI | SrrFlags::SINGLE_ATTEMPT_DELIVERY),
    })
}

/// UpdateLocationArg to a ULR on S6d. Its SGSN-Number is the MSC's, which is where short messages go.
pub fn ulr<'a>(arg: &UpdateLocationArg<'a>, visited_plmn_id: PlmnId, rat_type: RatType, cx: &'a Context) -> Ulr<'a> {
    let capability = arg.vlr_capability.copied().unwrap_or_default();
    cx.count_if(arg.extension_container.or(capability.extension_container).is_some(), Dropped::ExtensionContainer);
    cx.count_if(capability.supported_camel_phases.is_some(), Dropped::CamelSupport);
    cx.count_if(arg.lmsi.is_some(), Dropped::Lmsi);
    cx.count_if(arg.paging_area.is_some(), Dropped::PagingArea);
    cx.count_if(arg.mme_diameter_address.is_some(), Dropped::ServingNodeName);
    let skips = arg.skip_subscriber_data_update || arg.add_info.is_some_and(|add| add.skip_subscriber_data_update);
    Ulr {
        user_name: arg.imsi,
        supported_features: FEATURES.to_diameter(cx),
        terminal_information: convert::added_terminal(arg.add_info, cx),
        rat_type,
        ulr_flags: UlrFlags::EMPTY.with(UlrFlags::SKIP_SUBSCRIBER_DATA, skips),
        visited_plmn_id,
        sgsn_number: Some(convert::tbcd(arg.msc_number, cx)),
        gmlc_address: cx.or_count(arg.v_gmlc_address, convert::gsn_ip, Dropped::GmlcAddress),
        equivalent_plmn_list: arg.eplmn_list.map(|visited_plmn_ids| PlmnList { visited_plmn_ids }),
        // TS 29.272 7.3.162: it does not go with Skip-Subscriber-Data.
        sms_register_request: (!skips).then_some(SmsRegisterRequest::SMS_REGISTRATION_REQUIRED),
        ..Ulr::EMPTY
    }
}

/// Whether the subscriber may use a VLR, if only for short messages.
pub fn is_subscribed(ula: &Ula<'_>) -> bool {
    ula.subscription_data.is_none_or(|data| {
        let flags = data.subscription_data_flags.unwrap_or_default();
        data.network_access_mode != Some(NetworkAccessMode::ONLY_PACKET)
            || flags.contains(SubscriptionDataFlags::PS_AND_SMS_ONLY_SERVICE_PROVISION)
    })
}

/// Whether the subscriber has no MSISDN, and the VLR has not said that it can do without (TS 29.002 8.1.2.3).
pub fn lacks_msisdn(arg: &UpdateLocationArg<'_>, ula: &Ula<'_>) -> bool {
    ula.subscription_data.is_some_and(|data| data.msisdn.is_none())
        && !arg.vlr_capability.is_some_and(|vlr| vlr.msisdn_less_operation_supported)
}

/// In a restoration the VLR is also told whether the subscriber has packet access (TS 29.002 8.8.1.3).
pub fn network_access_mode(ula: &Ula<'_>) -> Option<map::NetworkAccessMode> {
    let has_both = ula.subscription_data?.network_access_mode? == NetworkAccessMode::PACKET_AND_CIRCUIT;
    has_both.then_some(map::NetworkAccessMode::PACKET_AND_CIRCUIT)
}

/// Version 2 has only the first six categories of barring.
pub fn limit_to_version_2(insert: &mut InsertSubscriberDataArg<'_>, cx: &Context) {
    if let Some(odb) = &mut insert.odb_data {
        let all = odb.odb_general_data;
        odb.odb_general_data = all.in_version_2();
        cx.count_if(odb.odb_general_data.categories != all.categories, crate::profile::Dropped::OdbCategory);
    }
}

/// The InsertSubscriberDataArg within `arg`'s dialogue, unless there is nothing to insert.
///
/// It has the MME's name and the SGSN's number if `sra` has, and the Restoration Indicator is set (TS 29.002 8.8.1.3).
pub fn insert_subscriber_data_arg<'a>(
    arg: &UpdateLocationArg<'_>,
    ula: &Ula<'a>,
    sra: &Sra<'a>,
    cx: &'a Context,
) -> Result<Option<InsertSubscriberDataArg<'a>>, Unmappable> {
    let mut insert = InsertSubscriberDataArg::default();
    if let Some(data) = ula.subscription_data {
        let profile = Profile { subscription_data: cx.arena.put(circuit_data(data)), reset_ids: &[] };
        insert = InsertSubscriberDataArg { category: Some(ORDINARY_SUBSCRIBER), ..profile.to_map(cx)?.insert };
    }
    if arg.restoration_indicator {
        let nodes = || [sra.serving_node, sra.additional_serving_node].into_iter().flatten();
        let name = nodes().find_map(|node| node.mme_name);
        insert.mme_name = cx.or_count(name, |name| Octets::new(name.0), Dropped::ServingNodeName);
        // What the HSS holds as the SGSN may be this VLR's earlier registration.
        let is_other = |number: &IsdnAddress| ![arg.msc_number.tbcd, arg.vlr_number.tbcd].contains(&number.tbcd);
        insert.sgsn_number = nodes().filter_map(|node| convert::isdn_address(node.sgsn_number?)).find(is_other);
    }
    Ok((insert != InsertSubscriberDataArg::default()).then_some(insert))
}

/// What a VLR keeps of a subscription.
fn circuit_data<'a>(data: &SubscriptionData<'a>) -> SubscriptionData<'a> {
    SubscriptionData {
        subscriber_status: data.subscriber_status,
        msisdn: data.msisdn,
        operator_determined_barring: data.operator_determined_barring,
        hplmn_odb: data.hplmn_odb,
        regional_subscription_zone_codes: data.regional_subscription_zone_codes,
        access_restriction_data: data.access_restriction_data,
        teleservice_list: data.teleservice_list,
        call_barring_infos: data.call_barring_infos,
        csg_subscription_data: data.csg_subscription_data,
        ..Default::default()
    }
}

/// `hlr_number` stands for the HSS.
pub fn update_location_res(arg: &UpdateLocationArg<'_>, hlr_number: Number) -> UpdateLocationRes<'static> {
    UpdateLocationRes { hlr_number: hlr_number.into(), add_capability: arg.add_info.is_some(), ..Default::default() }
}

pub fn restore_data_res(hlr_number: Number) -> RestoreDataRes<'static> {
    RestoreDataRes { hlr_number: hlr_number.into(), ..Default::default() }
}

/// PUA to PurgeMS-Res: the identity that the HSS freezes for its SGSN is the VLR's TMSI.
pub fn purge_ms_res(pua: &Pua<'_>) -> PurgeMsRes<'static> {
    PurgeMsRes {
        freeze_tmsi: pua.pua_flags.unwrap_or_default().contains(PuaFlags::FREEZE_P_TMSI),
        ..Default::default()
    }
}

/// A CancelLocationArg without what only an SGSN is told (TS 29.002 8.1.3.3).
pub fn cancel_location_arg<'a>(arg: &CancelLocationArg<'a>) -> CancelLocationArg<'a> {
    let withdrawal = arg.cancellation_type.filter(|&why| why == CancellationType::SUBSCRIPTION_WITHDRAW);
    CancelLocationArg {
        identity: arg.identity,
        cancellation_type: withdrawal.or(Some(CancellationType::UPDATE_PROCEDURE)),
        ..Default::default()
    }
}

/// What an IDR changes in a VLR. Its requests concern packet services, and are left out.
pub fn idr<'a>(idr: &Idr<'a>, cx: &'a Context) -> Idr<'a> {
    let subscription_data = &*cx.arena.put(circuit_data(idr.subscription_data));
    let has_more = subscription_data != idr.subscription_data || idr.idr_flags.unwrap_or_default().0 != 0;
    cx.count_if(has_more, Dropped::PacketData);
    Idr { user_name: idr.user_name, subscription_data, ..Idr::EMPTY }
}

/// What a DSR withdraws in a VLR.
pub fn dsr<'a>(dsr: &Dsr<'a>, cx: &Context) -> Dsr<'a> {
    let kept = DsrFlags::REGIONAL_SUBSCRIPTION | DsrFlags::CSG_DELETED | DsrFlags::SMS;
    cx.count_if(!kept.contains(dsr.dsr_flags), Dropped::PacketData);
    Dsr { dsr_flags: DsrFlags(dsr.dsr_flags.0 & kept.0), ..*dsr }
}
