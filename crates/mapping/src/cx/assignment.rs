//! SAR and SAA, and restoreData: the one operation that gets a profile from an HLR and moves no registration.

use diameter::cx::{
    Access, ApnAuthorized, ApnBarringType, Non3gppUserData, Saa, Sar, ServerAssignmentType as Type, SubscriptionId,
    SubscriptionIdType, WlanUserData,
};
use diameter::s6a::{
    Allowed, ApnConfiguration, OperatorDeterminedBarring as Barring, SubscriberStatus, SubscriptionData,
};
use diameter::{ApplicationId, Text, avp};
use map::RestoreDataArg;
use wire::{Digits, Imsi};

use crate::{Context, Dropped, Unmappable};

/// SAR to RestoreDataArg, or `None` for one that only tells what an HLR does not keep.
pub fn restore_data_arg(
    imsi: Imsi,
    sar: &Sar<'_>,
    cx: &Context,
) -> Result<Option<RestoreDataArg<'static>>, Unmappable> {
    cx.count_if(sar.mip6_agent_info.is_some(), Dropped::PdnGwOfAaaServer);
    match sar.server_assignment_type {
        Type::NO_ASSIGNMENT | Type::REGISTRATION | Type::RE_REGISTRATION | Type::AAA_USER_DATA_REQUEST => {
            Ok(Some(RestoreDataArg { imsi, ..Default::default() }))
        }
        Type::TIMEOUT_DEREGISTRATION
        | Type::USER_DEREGISTRATION
        | Type::ADMINISTRATIVE_DEREGISTRATION
        | Type::AUTHENTICATION_FAILURE
        | Type::AUTHENTICATION_TIMEOUT
        | Type::PGW_UPDATE => Ok(None),
        _ => Err(Unmappable::invalid(avp::SERVER_ASSIGNMENT_TYPE)),
    }
}

/// The SAA of Wx or SWx for what the dialogue's InsertSubscriberData came to.
///
/// MAP has no subscription to WLAN, so access follows that to packet services.
pub fn saa<'a>(data: &SubscriptionData<'a>, application: ApplicationId, cx: &'a Context) -> Saa<'a> {
    let is_barred = data.subscriber_status == Some(SubscriberStatus::OPERATOR_DETERMINED_BARRING);
    let barring = data.operator_determined_barring.filter(|_| is_barred).unwrap_or_default();
    let access = if barring.contains(Barring::ALL_APN) { Access::BARRED } else { Access::ALLOWED };
    let subscription_id = cx
        .or_count(data.msisdn, |msisdn| Digits::from_tbcd(msisdn.0).ok(), crate::profile::Dropped::Msisdn)
        .map(|msisdn| SubscriptionId {
            subscription_id_type: SubscriptionIdType::END_USER_E164,
            subscription_id_data: Text(cx.arena.copy(&msisdn.ascii())),
        });
    let profile = data.apn_configuration_profile;
    let apns = profile.unwrap_or_default().apn_configurations;
    if application == ApplicationId::WX {
        let apns_authorized = cx.arena.collect(apns.iter().map(|apn| ApnAuthorized {
            wlan_apn_id: apn.service_selection,
            apn_barring_type: if barring.contains(Barring::HPLMN_APN) {
                ApnBarringType::HOME_BARRED_WHEN_ROAMING
            } else if barring.contains(Barring::VPLMN_APN)
                || apn.vplmn_dynamic_address_allowed != Some(Allowed::ALLOWED)
            {
                ApnBarringType::VISITED_BARRED
            } else {
                ApnBarringType::NO_BARRING
            },
        }));
        let user_data = WlanUserData {
            subscription_id,
            wlan_access: access,
            wlan_3gpp_ip_access: access,
            apns_authorized,
            wlan_direct_ip_access: access,
        };
        return Saa { wlan_user_data: Some(user_data), non_3gpp_user_data: None };
    }
    let at_home = |apn: &ApnConfiguration<'a>| ApnConfiguration { vplmn_dynamic_address_allowed: None, ..*apn };
    let apns = if barring.contains(Barring::VPLMN_APN) { cx.arena.collect(apns.iter().map(at_home)) } else { apns };
    cx.count_if(barring.contains(Barring::HPLMN_APN), crate::profile::Dropped::OdbCategory);
    let user_data = Non3gppUserData {
        subscription_id,
        non_3gpp_ip_access: Some(access),
        non_3gpp_ip_access_apn: Some(access),
        ambr: data.ambr,
        charging_characteristics: data.charging_characteristics,
        context_identifier: profile.map(|profile| profile.context_identifier),
        apn_oi_replacement: data.apn_oi_replacement,
        apn_configurations: apns,
    };
    Saa { wlan_user_data: None, non_3gpp_user_data: Some(user_data) }
}
