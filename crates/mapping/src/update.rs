//! TS 29.305 8.2: ULR and ULA, and updateGprsLocation. The subscriber's data are mapped by [`profile`](crate::profile).

use std::net::IpAddr;

use ber::{Boolean, non_empty};
use diameter::avp;
use diameter::s6a::{
    FeatureList1, FeatureList2, PlmnList, RatType, SmsRegisterRequest, SubscriptionData, Support, Ula, UlaFlags, Ulr,
    UlrFlags,
};
use map::{
    AddInfo, EpsInfo, IsrInformation, SgsnCapability, SupportedRatTypes, UpdateGprsLocationArg, UpdateGprsLocationRes,
    UsedRatType,
};
use wire::{Number, PlmnId};

use crate::{Context, Dropped, Features, Unmappable, convert};

/// The longest EPLMN-List or AdjacentPLMN-List.
const MAX_PLMNS: usize = 50;

/// How the gateway shows a Diameter node to an HLR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sgsn {
    /// The number that stands for the node.
    pub number: Number,
    /// The gateway's own (TS 29.002 8.1.7.3): a relay hides that of the node.
    pub address: IpAddr,
}

/// TS 29.305 8.2.1: ULR to UpdateGprsLocationArg.
pub fn update_gprs_location_arg<'a>(
    ulr: &Ulr<'a>,
    sgsn: Sgsn,
    cx: &'a Context,
) -> Result<UpdateGprsLocationArg<'a>, Unmappable> {
    const CARRIED: UlrFlags = UlrFlags(0xff);
    cx.count_if(!CARRIED.contains(ulr.ulr_flags), Dropped::UlrFlags);
    cx.count_if(ulr.sgsn_number.is_some(), Dropped::SgsnNumber);
    cx.count_if(!ulr.active_apns.is_empty(), Dropped::ActiveApn);
    cx.count_if(ulr.sgs_mme_identity.is_some(), Dropped::SgsMmeIdentity);
    cx.count_if(ulr.coupled_node_diameter_id.is_some(), Dropped::CoupledNodeDiameterId);
    cx.count_if(ulr.supported_services.is_some(), Dropped::SupportedServices);

    let flag = |flag| ulr.ulr_flags.contains(flag);
    let used_rat_type = convert::used_rat_type(ulr.rat_type, cx);
    let isr = IsrInformation::UPDATE_LOCATION
        .with(IsrInformation::CANCEL_SGSN, flag(UlrFlags::SINGLE_REGISTRATION_INDICATION))
        .with(IsrInformation::INITIAL_ATTACH_INDICATOR, flag(UlrFlags::INITIAL_ATTACH_INDICATOR));
    let imeisv = cx.or_count(ulr.terminal_information, |terminal| convert::imei(&terminal, cx).ok(), Dropped::Imei);
    let mme_number = ulr
        .mme_number_for_mt_sms
        .map(|number| convert::isdn_address(number).ok_or_else(|| Unmappable::invalid(avp::MME_NUMBER_FOR_MT_SMS)));
    Ok(UpdateGprsLocationArg {
        imsi: ulr.user_name,
        sgsn_number: sgsn.number.into(),
        sgsn_address: convert::gsn_address(sgsn.address, cx),
        sgsn_capability: Some(cx.arena.put(sgsn_capability(ulr, used_rat_type, cx))),
        ps_lcs_not_supported_by_ue: flag(UlrFlags::PS_LCS_NOT_SUPPORTED_BY_UE),
        v_gmlc_address: ulr.gmlc_address.map(|address| convert::gsn_address(address, cx)),
        add_info: imeisv.map(|imeisv| AddInfo { imeisv, skip_subscriber_data_update: false }),
        eps_info: (flag(UlrFlags::S6A_S6D_INDICATOR) || isr != IsrInformation::UPDATE_LOCATION)
            .then_some(EpsInfo::IsrInformation(isr)),
        serving_node_type_indicator: flag(UlrFlags::S6A_S6D_INDICATOR),
        skip_subscriber_data_update: flag(UlrFlags::SKIP_SUBSCRIBER_DATA),
        used_rat_type,
        gprs_subscription_data_not_needed: !flag(UlrFlags::GPRS_SUBSCRIPTION_DATA_INDICATOR),
        node_type_indicator: flag(UlrFlags::NODE_TYPE_INDICATOR),
        ue_srvcc_capability: ulr.ue_srvcc_capability.map(convert::ue_srvcc_capability),
        eplmn_list: map_plmns(ulr.equivalent_plmn_list, cx),
        mme_number_for_mt_sms: mme_number.transpose()?,
        sms_register_request: ulr.sms_register_request.map(|request| map::SmsRegisterRequest(request.0.cast_signed())),
        sms_only: flag(UlrFlags::SMS_ONLY_INDICATION),
        adjacent_plmn_list: map_plmns(ulr.adjacent_plmns, cx),
        ..Default::default()
    })
}

fn sgsn_capability<'a>(ulr: &Ulr<'_>, rat: Option<UsedRatType>, cx: &Context) -> SgsnCapability<'a> {
    let Features { list_1, list_2 } = Features::from_diameter(ulr.supported_features);
    // MAP has fields of their own for these two.
    let others = Features {
        list_1: list_1.with(FeatureList1::T_ADS_DATA_RETRIEVAL, false),
        list_2: list_2.with(FeatureList2::RESET_IDS, false),
    };
    let (supported_features, ext_supported_features) = others.to_map(cx);
    SgsnCapability {
        gprs_enhancements_support_indicator: true,
        // A RAT's bit has the number of its value.
        supported_rat_types_indicator: rat.map(|rat| SupportedRatTypes(1 << rat.0)),
        supported_features,
        t_ads_data_retrieval: list_1.contains(FeatureList1::T_ADS_DATA_RETRIEVAL),
        homogeneous_support_of_ims_voice_over_ps_sessions: ulr
            .homogeneous_support_of_ims_voice_over_ps_sessions
            .map(|support| Boolean(support == Support::SUPPORTED)),
        // Diameter has had both from its first release.
        cancellation_type_initial_attach: true,
        msisdn_less_operation_supported: true,
        reset_ids_supported: list_2.contains(FeatureList2::RESET_IDS),
        ext_supported_features,
        ..Default::default()
    }
}

fn map_plmns<'a>(list: Option<PlmnList<'a>>, cx: &Context) -> Option<&'a [PlmnId]> {
    let plmns = list?.visited_plmn_ids;
    cx.count_if(plmns.len() > MAX_PLMNS, Dropped::SurplusPlmns);
    non_empty(plmns.get(..MAX_PLMNS).unwrap_or(plmns))
}

/// TS 29.305 8.2.2: UpdateGprsLocationRes to ULA, with what the dialogue's InsertSubscriberData came to, if any.
pub fn ula<'a>(
    res: &UpdateGprsLocationRes<'_>,
    ulr_flags: UlrFlags,
    subscription_data: Option<&'a SubscriptionData<'a>>,
    reset_ids: &'a [&'a [u8]],
    cx: &Context,
) -> Ula<'a> {
    let skips = ulr_flags.contains(UlrFlags::SKIP_SUBSCRIBER_DATA);
    cx.count_if(skips && subscription_data.is_some(), Dropped::SkippedProfile);
    let flags = UlaFlags::EMPTY
        .with(UlaFlags::SEPARATION_INDICATION, res.sgsn_mme_separation_supported)
        .with(UlaFlags::MME_REGISTERED_FOR_SMS, res.mme_registered_for_sms);
    Ula {
        error_diagnostic: None,
        supported_features: &[],
        ula_flags: Some(flags),
        subscription_data: subscription_data.filter(|_| !skips),
        reset_ids,
    }
}

/// TS 29.305 8.2.3: UpdateGprsLocationArg to ULR, unless it [is a notification](crate::notify::is_notification).
///
/// `visited_plmn_id` is the network of its `sgsn-Number`, and `default_rat` serves a node that names no RAT.
pub fn ulr<'a>(
    arg: &UpdateGprsLocationArg<'a>,
    visited_plmn_id: PlmnId,
    default_rat: RatType,
    cx: &'a Context,
) -> Ulr<'a> {
    let capability = arg.sgsn_capability.copied().unwrap_or_default();
    count_what_ulr_lacks(arg, &capability, cx);
    let Features { list_1, list_2 } =
        Features::from_map(capability.supported_features, capability.ext_supported_features);
    let features = Features {
        list_1: list_1.with(FeatureList1::T_ADS_DATA_RETRIEVAL, capability.t_ads_data_retrieval),
        list_2: list_2.with(FeatureList2::RESET_IDS, capability.reset_ids_supported),
    };
    let plmns = |visited_plmn_ids| PlmnList { visited_plmn_ids };
    Ulr {
        user_name: arg.imsi,
        supported_features: features.to_diameter(cx),
        terminal_information: convert::added_terminal(arg.add_info, cx),
        rat_type: cx.or_count(arg.used_rat_type, convert::rat_type, Dropped::RatType).unwrap_or(default_rat),
        ulr_flags: ulr_flags(arg),
        ue_srvcc_capability: arg.ue_srvcc_capability.map(convert::srvcc_support),
        visited_plmn_id,
        sgsn_number: (!arg.serving_node_type_indicator).then(|| convert::tbcd(arg.sgsn_number, cx)),
        homogeneous_support_of_ims_voice_over_ps_sessions: capability
            .homogeneous_support_of_ims_voice_over_ps_sessions
            .map(convert::support),
        gmlc_address: cx.or_count(arg.v_gmlc_address, convert::gsn_ip, Dropped::GmlcAddress),
        equivalent_plmn_list: arg.eplmn_list.map(plmns),
        mme_number_for_mt_sms: arg.mme_number_for_mt_sms.map(|number| convert::tbcd(number, cx)),
        sms_register_request: arg.sms_register_request.map(|request| SmsRegisterRequest(request.0.cast_unsigned())),
        adjacent_plmns: arg.adjacent_plmn_list.map(plmns),
        ..Ulr::EMPTY
    }
}

fn ulr_flags(arg: &UpdateGprsLocationArg<'_>) -> UlrFlags {
    let isr = |bit| matches!(arg.eps_info, Some(EpsInfo::IsrInformation(isr)) if isr.contains(bit));
    // TS 29.272 7.3.7: a standalone MME does not ask for GPRS data.
    let has_sgsn = !arg.serving_node_type_indicator || arg.node_type_indicator;
    UlrFlags::EMPTY
        .with(UlrFlags::SINGLE_REGISTRATION_INDICATION, isr(IsrInformation::CANCEL_SGSN))
        .with(UlrFlags::S6A_S6D_INDICATOR, arg.serving_node_type_indicator)
        .with(UlrFlags::SKIP_SUBSCRIBER_DATA, arg.skip_subscriber_data_update)
        .with(UlrFlags::GPRS_SUBSCRIPTION_DATA_INDICATOR, has_sgsn && !arg.gprs_subscription_data_not_needed)
        .with(UlrFlags::NODE_TYPE_INDICATOR, arg.node_type_indicator)
        .with(UlrFlags::INITIAL_ATTACH_INDICATOR, isr(IsrInformation::INITIAL_ATTACH_INDICATOR))
        .with(UlrFlags::PS_LCS_NOT_SUPPORTED_BY_UE, arg.ps_lcs_not_supported_by_ue)
        .with(UlrFlags::SMS_ONLY_INDICATION, arg.sms_only)
}

fn count_what_ulr_lacks(arg: &UpdateGprsLocationArg<'_>, capability: &SgsnCapability<'_>, cx: &Context) {
    cx.count_if(arg.extension_container.or(capability.extension_container).is_some(), Dropped::ExtensionContainer);
    cx.count_if(capability.solsa_support_indicator, Dropped::SolsaSupport);
    cx.count_if(
        capability.super_charger_supported_in_serving_network_entity.is_some() || arg.inform_previous_network_entity,
        Dropped::SuperCharger,
    );
    cx.count_if(
        capability.supported_camel_phases.is_some() || capability.offered_camel4_csis.is_some(),
        Dropped::CamelSupport,
    );
    cx.count_if(capability.supported_lcs_capability_sets.is_some() || arg.lgd_support_indicator, Dropped::LcsSupport);
    cx.count_if(capability.sms_call_barring_support_indicator, Dropped::SmsCallBarringSupport);
    cx.count_if(arg.eps_subscription_data_not_needed, Dropped::EpsSubscriptionDataNotNeeded);
    cx.count_if(arg.sgsn_name.or(arg.sgsn_realm).is_some(), Dropped::SgsnName);
    cx.count_if(
        arg.area_restricted || arg.ue_reachable_indicator || arg.removal_of_mme_registration_for_sms,
        Dropped::NotificationInUpdate,
    );
}

/// TS 29.305 8.2.4: ULA to UpdateGprsLocationRes. `hlr_number` stands for the HSS.
pub fn update_gprs_location_res(ula: &Ula<'_>, hlr_number: Number) -> UpdateGprsLocationRes<'static> {
    let flags = ula.ula_flags.unwrap_or_default();
    UpdateGprsLocationRes {
        hlr_number: hlr_number.into(),
        extension_container: None,
        add_capability: true,
        sgsn_mme_separation_supported: flags.contains(UlaFlags::SEPARATION_INDICATION),
        mme_registered_for_sms: flags.contains(UlaFlags::MME_REGISTERED_FOR_SMS),
    }
}
