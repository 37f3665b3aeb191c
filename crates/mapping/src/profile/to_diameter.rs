//! TS 29.305 8.2.2: InsertSubscriberDataArg to Subscription-Data.

use ber::Value;
use diameter::s6a::*;
use map::InsertSubscriberDataArg;

use super::values::*;
use super::{Dropped, barring, eps, gprs, lcs, lists, services};
use crate::convert::tbcd;
use crate::{Context, Unmappable};

pub(super) fn subscription_data<'a>(
    arg: &InsertSubscriberDataArg<'a>,
    cx: &'a Context,
) -> Result<&'a mut SubscriptionData<'a>, Unmappable> {
    if arg.network_access_mode == Some(map::NetworkAccessMode::ONLY_CIRCUIT) {
        return Err(Unmappable::ONLY_CIRCUIT);
    }
    count_ignored(arg, cx);
    let eps = arg.eps_subscription_data.unwrap_or(Value::EMPTY);
    let gprs = arg.gprs_subscription_data;
    let gprs_apn_oi = gprs.and_then(|gprs| gprs.apn_oi_replacement);
    let apn_oi_replacement = eps.apn_oi_replacement.or(gprs_apn_oi);
    cx.count_if(gprs_apn_oi.is_some() && gprs_apn_oi != apn_oi_replacement, Dropped::ApnOiReplacement);
    cx.count_if(
        eps.extension_container.or(gprs.and_then(|gprs| gprs.extension_container)).is_some(),
        Dropped::ProfileExtensionContainer,
    );
    let apn_configuration_profile = match &eps.apn_configuration_profile {
        Some(profile) => eps::apn_configuration_profile(profile, cx)?,
        None => None,
    };
    let mps_priority = MpsPriority::EMPTY
        .with(MpsPriority::MPS_CS_PRIORITY, eps.mps_cs_priority)
        .with(MpsPriority::MPS_EPS_PRIORITY, eps.mps_eps_priority);
    let flags = SubscriptionDataFlags::EMPTY
        .with(SubscriptionDataFlags::PS_AND_SMS_ONLY_SERVICE_PROVISION, arg.ps_and_sms_only_service_provision)
        .with(SubscriptionDataFlags::SMS_IN_SGSN_ALLOWED, arg.sms_in_sgsn_allowed)
        .with(SubscriptionDataFlags::USER_PLANE_INTEGRITY_PROTECTION, arg.user_plane_integrity_protection_indicator);

    Ok(cx.arena.put(SubscriptionData {
        subscriber_status: arg.subscriber_status.map(subscriber_status).transpose()?,
        msisdn: arg.msisdn.map(|number| tbcd(number, cx)),
        a_msisdn: arg.additional_msisdn.map(|number| tbcd(number, cx)),
        stn_sr: eps.stn_sr.map(|number| tbcd(number, cx)),
        ics_indicator: arg.ics_indicator.map(|indicator| Boolean(indicator.0.into())),
        network_access_mode: cx.or_count(
            arg.network_access_mode,
            same_number!(NetworkAccessMode),
            Dropped::NetworkAccessMode,
        ),
        operator_determined_barring: arg
            .odb_data
            .map(|odb| barring::operator_determined_barring(odb.odb_general_data.categories, cx)),
        hplmn_odb: arg.odb_data.and_then(|odb| odb.odb_hplmn_data).map(|types| barring::hplmn_odb(types, cx)),
        regional_subscription_zone_codes: cx
            .arena
            .collect(arg.regional_subscription_data.unwrap_or_default().iter().map(|code| &code[..])),
        access_restriction_data: barring::access_restriction_data(
            arg.access_restriction_data,
            arg.ext_access_restriction_data,
            cx,
        ),
        apn_oi_replacement: apn_oi_text(apn_oi_replacement, cx),
        lcs_info: arg.lcs_information.map(|lcs| lcs::lcs_info(lcs, cx)),
        teleservice_list: services::teleservice_list(arg.teleservice_list, cx),
        call_barring_infos: services::call_barring_infos(arg.provisioned_ss, cx),
        charging_characteristics: charging_text(arg.charging_characteristics, cx),
        ambr: eps.ambr.map(ambr),
        apn_configuration_profile,
        rat_frequency_selection_priority_id: eps.rfsp_id.map(u32::from),
        gprs_subscription_data: gprs.and_then(|gprs| gprs::gprs_subscription_data(gprs, cx)),
        csg_subscription_data: each_avp(
            arg.csg_subscription_data_list,
            |csg| Some(lists::csg(csg, cx)),
            Dropped::CsgSubscriptionData,
            cx,
        ),
        roaming_restricted_due_to_unsupported_feature: arg
            .roaming_restricted_in_sgsn_due_to_unsupported_feature
            .then_some(RoamingRestrictedDueToUnsupportedFeature::RESTRICTED),
        subscribed_periodic_rau_tau_timer: arg.subscribed_periodic_rau_tau_timer,
        mps_priority: mps_priority.non_empty(),
        vplmn_lipa_allowed: allowed(arg.vplmn_lipa_allowed),
        mdt_user_consent: arg.mdt_user_consent.map(|consent| MdtUserConsent(consent.0.into())),
        subscribed_vsrvcc: eps.subscribed_vsrvcc.then_some(SubscribedVsrvcc::VSRVCC_SUBSCRIBED),
        subscription_data_flags: flags.non_empty(),
        adjacent_access_restriction_data: each_avp(
            arg.adjacent_access_restriction_data_list,
            |network| lists::adjacent(network, cx),
            Dropped::AdjacentAccessRestrictionData,
            cx,
        ),
        dl_buffering_suggested_packet_count: arg.dl_buffering_suggested_packet_count,
        imsi_group_ids: each_avp(arg.imsi_group_id_list, lists::imsi_group, Dropped::ImsiGroupId, cx),
        ue_usage_type: arg.ue_usage_type.map(|usage| u32::from_be_bytes(*usage)),
        edrx_cycle_lengths: each_avp(
            arg.edrx_cycle_length_list,
            |cycle| lists::edrx(cycle, cx),
            Dropped::EdrxCycleLength,
            cx,
        ),
        iab_operation_permission: arg.iab_operation_allowed_indicator.then_some(Permission::ALLOWED),
        ..Default::default()
    }))
}

/// Leaving out an unknown status would grant service.
fn subscriber_status(status: map::SubscriberStatus) -> Result<SubscriberStatus, Unmappable> {
    Some(status).and_then(same_number!(SubscriberStatus)).ok_or_else(|| Unmappable::invalid("subscriberStatus"))
}

/// What an IWF ignores (TS 29.002 8.8.1.3), and what else S6a has no AVP for.
#[inline]
fn count_ignored(arg: &InsertSubscriberDataArg<'_>, cx: &Context) {
    cx.count_if(arg.category.is_some(), Dropped::Category);
    cx.count_if(arg.bearer_service_list.is_some(), Dropped::BearerService);
    cx.count_if(arg.roaming_restriction_due_to_unsupported_feature, Dropped::RoamingRestrictionInVlr);
    cx.count_if(arg.vbs_subscription_data.is_some(), Dropped::VbsSubscriptionData);
    cx.count_if(arg.vgcs_subscription_data.is_some(), Dropped::VgcsSubscriptionData);
    cx.count_if(arg.vlr_camel_subscription_info.is_some(), Dropped::CamelSubscriptionInfo);
    cx.count_if(arg.extension_container.is_some(), Dropped::ProfileExtensionContainer);
    cx.count_if(arg.naea_preferred_ci.is_some(), Dropped::NaeaPreferredCi);
    cx.count_if(arg.lsa_information.is_some(), Dropped::LsaInformation);
    cx.count_if(arg.lmu_indicator, Dropped::LmuIndicator);
    cx.count_if(arg.ist_alert_timer.is_some(), Dropped::IstAlertTimer);
    cx.count_if(arg.super_charger_supported_in_hlr.is_some(), Dropped::SuperChargerSupportedInHlr);
    cx.count_if(arg.mc_ss_info.is_some(), Dropped::McSsInfo);
    cx.count_if(arg.cs_allocation_retention_priority.is_some(), Dropped::CsAllocationRetentionPriority);
    cx.count_if(arg.sgsn_camel_subscription_info.is_some(), Dropped::CamelSubscriptionInfo);
    cx.count_if(arg.sgsn_number.is_some(), Dropped::RestorationSgsnNumber);
    cx.count_if(arg.mme_name.is_some(), Dropped::RestorationMmeName);
    cx.count_if(arg.subscribed_periodic_lau_timer.is_some(), Dropped::SubscribedPeriodicLauTimer);
    cx.count_if(arg.vplmn_csg_subscription_data_list.is_some(), Dropped::VplmnCsgSubscriptionData);
    cx.count_if(arg.cs_to_ps_srvcc_allowed_indicator, Dropped::CsToPsSrvcc);
}
