//! One argument from the several of a dialogue (TS 29.002 8.8.1.3).

use map::*;
use wire::Arena;

use super::lcs;

/// Builds a struct from parts, naming every field by its rule: `last` takes the last value sent, `any` is a flag,
/// and `joined` is a list that later parts add to. The fields after those are given as usual.
macro_rules! merged {
    ($type:ident from $parts:ident in $arena:ident;
        $(last: $($last:ident),+;)? $(any: $($any:ident),+;)? $(joined: $($joined:ident),+;)? { $($rest:tt)* }
    ) => {{
        let whole = $arena.put($type {
            $($($last: None,)+)?
            $($($any: false,)+)?
            $($($joined: None,)+)?
            $($rest)*
        });
        for part in $parts {
            $($(if part.$last.is_some() { whole.$last = part.$last })+)?
            $($(whole.$any |= part.$any;)+)?
            $($(if whole.$joined.is_none() && part.$joined.is_some() {
                whole.$joined = joined($parts.iter().filter_map(|part| part.$joined), $arena);
            })+)?
        }
        whole
    }};
}

/// What a serving node holds after it has received `parts` in this order. Its lists may be longer than MAP allows.
pub fn merge<'a>(parts: &[&'a InsertSubscriberDataArg<'a>], arena: &'a Arena) -> &'a InsertSubscriberDataArg<'a> {
    if let [whole] = parts {
        return whole;
    }
    // "Service granted" lifts the barring of an earlier part.
    let barring = parts
        .iter()
        .rfind(|part| part.odb_data.is_some() || part.subscriber_status == Some(SubscriberStatus::SERVICE_GRANTED));
    merged! {
        InsertSubscriberDataArg from parts in arena;
        last: imsi, msisdn, category, subscriber_status, regional_subscription_data, vbs_subscription_data,
            vgcs_subscription_data, vlr_camel_subscription_info, extension_container, naea_preferred_ci,
            network_access_mode, lsa_information, ist_alert_timer, super_charger_supported_in_hlr, mc_ss_info,
            cs_allocation_retention_priority, sgsn_camel_subscription_info, charging_characteristics,
            access_restriction_data, ics_indicator, sgsn_number, mme_name, subscribed_periodic_rau_tau_timer,
            mdt_user_consent, subscribed_periodic_lau_timer, additional_msisdn, ue_usage_type,
            dl_buffering_suggested_packet_count, ext_access_restriction_data;
        any: roaming_restriction_due_to_unsupported_feature, roaming_restricted_in_sgsn_due_to_unsupported_feature,
            lmu_indicator, ue_reachability_request_indicator, vplmn_lipa_allowed, ps_and_sms_only_service_provision,
            sms_in_sgsn_allowed, cs_to_ps_srvcc_allowed_indicator, pcscf_restoration_request,
            user_plane_integrity_protection_indicator, iab_operation_allowed_indicator;
        joined: bearer_service_list, teleservice_list, provisioned_ss, csg_subscription_data_list,
            vplmn_csg_subscription_data_list, adjacent_access_restriction_data_list, imsi_group_id_list,
            reset_id_list, edrx_cycle_length_list;
        {
            odb_data: barring.and_then(|part| part.odb_data),
            gprs_subscription_data: nested(parts.iter().filter_map(|part| part.gprs_subscription_data), gprs, arena),
            lcs_information: nested(parts.iter().filter_map(|part| part.lcs_information), lcs_information, arena),
            eps_subscription_data: nested(parts.iter().filter_map(|part| part.eps_subscription_data), eps, arena),
        }
    }
}

/// Merges a field that has fields of its own, if more than one part has it.
#[inline]
fn nested<'a, T: Copy>(
    parts: impl Iterator<Item = &'a T> + Clone,
    merge: impl FnOnce(&[&'a T], &'a Arena) -> &'a T,
    arena: &'a Arena,
) -> Option<&'a T> {
    let mut ahead = parts.clone();
    let first = ahead.next()?;
    Some(if ahead.next().is_none() { first } else { merge(arena.collect(parts), arena) })
}

#[inline]
fn joined<'a, T: Copy>(mut lists: impl Iterator<Item = &'a [T]>, arena: &'a Arena) -> Option<&'a [T]> {
    let first = lists.next()?;
    let Some(second) = lists.next() else { return Some(first) };
    Some(arena.collect([first, second].into_iter().chain(lists).flatten().copied()))
}

/// Joins lists of contexts. A context takes the place of an earlier one with its identifier.
fn by_context<'a, T: Copy>(
    lists: impl Iterator<Item = &'a [T]> + Clone,
    id: impl Fn(&T) -> ContextId,
    arena: &'a Arena,
) -> &'a [T] {
    let mut contexts = arena.list(lists.clone().map(<[T]>::len).sum::<usize>().min(ContextId::MAX.into()));
    for context in lists.flatten() {
        match contexts.iter_mut().find(|earlier| id(earlier) == id(context)) {
            Some(earlier) => *earlier = *context,
            None => contexts.push(*context),
        }
    }
    contexts.into_bump_slice()
}

fn gprs<'a>(parts: &[&'a GprsSubscriptionData<'a>], arena: &'a Arena) -> &'a GprsSubscriptionData<'a> {
    merged! {
        GprsSubscriptionData from parts in arena;
        last: extension_container, apn_oi_replacement;
        any: complete_data_list_included;
        {
            gprs_data_list: by_context(parts.iter().map(|part| part.gprs_data_list), |pdp| pdp.pdp_context_id, arena),
        }
    }
}

fn lcs_information<'a>(parts: &[&'a LcsInformation<'a>], arena: &'a Arena) -> &'a LcsInformation<'a> {
    let classes = arena.collect(parts.iter().flat_map(|part| lcs::privacy_classes(part)).copied());
    merged! {
        LcsInformation from parts in arena;
        joined: gmlc_list, molr_list;
        {
            ..lcs::with_privacy_classes(classes)
        }
    }
}

fn eps<'a>(parts: &[&'a EpsSubscriptionData<'a>], arena: &'a Arena) -> &'a EpsSubscriptionData<'a> {
    let profiles = parts.iter().filter_map(|part| part.apn_configuration_profile.as_ref());
    merged! {
        EpsSubscriptionData from parts in arena;
        last: apn_oi_replacement, rfsp_id, ambr, stn_sr, extension_container;
        any: mps_cs_priority, mps_eps_priority, subscribed_vsrvcc;
        {
            apn_configuration_profile: nested(profiles, apn_configuration_profile, arena).copied(),
        }
    }
}

fn apn_configuration_profile<'a>(
    parts: &[&'a ApnConfigurationProfile<'a>],
    arena: &'a Arena,
) -> &'a ApnConfigurationProfile<'a> {
    merged! {
        ApnConfigurationProfile from parts in arena;
        last: extension_container, additional_default_context;
        any: complete_data_list_included;
        {
            default_context: parts.last().map(|part| part.default_context).unwrap_or_default(),
            eps_data_list: by_context(parts.iter().map(|part| part.eps_data_list), |apn| apn.context_id, arena),
        }
    }
}
