//! TS 29.305 8.8: NOR, and updateGprsLocation and readyForSM.
//!
//! No answer has a field to map: success is an empty NOA, an empty ReadyForSM-Res, or [`update_gprs_location_res`].

use ber::Boolean;
use diameter::avp;
use diameter::s6a::{AlertReason, Nor, NorFlags, Support, Ula};
use map::{
    AddInfo, ContextId, EpsInfo, IsrInformation, PdnGwUpdate, ReadyForSmArg, SgsnCapability, UpdateGprsLocationArg,
    UpdateGprsLocationRes,
};
use wire::Number;

use crate::update::{self, Sgsn};
use crate::{Context, Dropped, Unmappable, convert};

/// The operations that a NOR comes to. With neither, it tells nothing that an HLR keeps, and is answered with success.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notification<'a> {
    pub update_gprs_location: Option<UpdateGprsLocationArg<'a>>,
    pub ready_for_sm: Option<ReadyForSmArg<'a>>,
}

/// TS 29.305 8.8.1: NOR to UpdateGprsLocationArg and ReadyForSM-Arg.
pub fn notification<'a>(nor: &Nor<'a>, sgsn: Sgsn, cx: &'a Context) -> Result<Notification<'a>, Unmappable> {
    cx.count_if(nor.visited_network_identifier.is_some(), Dropped::VisitedNetworkIdentifier);
    cx.count_if(!nor.monitoring_event_config_statuses.is_empty(), Dropped::MonitoringEvents);
    cx.count_if(nor.emergency_services.is_some(), Dropped::EmergencyServices);
    Ok(Notification {
        update_gprs_location: update_gprs_location_arg(nor, sgsn, cx)?,
        ready_for_sm: ready_for_sm_arg(nor, cx),
    })
}

fn update_gprs_location_arg<'a>(
    nor: &Nor<'a>,
    sgsn: Sgsn,
    cx: &'a Context,
) -> Result<Option<UpdateGprsLocationArg<'a>>, Unmappable> {
    let flags = nor.nor_flags.unwrap_or_default();
    let homogeneous = nor.homogeneous_support_of_ims_voice_over_ps_sessions;
    let homogeneous_updated = flags.contains(NorFlags::HOMOGENEOUS_SUPPORT_OF_IMS_VOICE_OVER_PS_SESSIONS);
    let imeisv = cx.or_count(nor.terminal_information, |terminal| convert::imei(&terminal, cx).ok(), Dropped::Imei);
    let news = UpdateGprsLocationArg {
        sgsn_capability: (homogeneous_updated || homogeneous.is_some()).then(|| {
            &*cx.arena.put(SgsnCapability {
                homogeneous_support_of_ims_voice_over_ps_sessions: homogeneous
                    .map(|support| Boolean(support == Support::SUPPORTED)),
                update_of_homogeneous_support_of_ims_voice_over_ps_sessions: true,
                ..Default::default()
            })
        }),
        add_info: imeisv.map(|imeisv| AddInfo { imeisv, skip_subscriber_data_update: true }),
        eps_info: eps_info(nor, cx)?,
        skip_subscriber_data_update: true,
        area_restricted: flags.contains(NorFlags::SGSN_AREA_RESTRICTED),
        ue_reachable_indicator: flags.intersects(NorFlags::UE_REACHABLE_FROM_MME | NorFlags::UE_REACHABLE_FROM_SGSN),
        ue_srvcc_capability: nor.ue_srvcc_capability.map(convert::ue_srvcc_capability),
        removal_of_mme_registration_for_sms: flags.contains(NorFlags::REMOVAL_OF_MME_REGISTRATION_FOR_SMS),
        ..Default::default()
    };
    if news == (UpdateGprsLocationArg { skip_subscriber_data_update: true, ..Default::default() }) {
        return Ok(None);
    }
    // The clause has every NOR come from an MME. Later flags can show that one does not.
    let from_sgsn = flags.intersects(NorFlags::SGSN_AREA_RESTRICTED | NorFlags::UE_REACHABLE_FROM_SGSN)
        || homogeneous_updated && !flags.contains(NorFlags::S6A_S6D_INDICATOR);
    Ok(Some(UpdateGprsLocationArg {
        imsi: nor.user_name,
        sgsn_number: sgsn.number.into(),
        sgsn_address: convert::gsn_address(sgsn.address, cx),
        // An SRVCC capability alone would pass for a location update. ISR information without `updateLocation` cannot.
        eps_info: if is_notification(&news) { news.eps_info } else { Some(EpsInfo::IsrInformation(IsrInformation(0))) },
        serving_node_type_indicator: !from_sgsn,
        ..news
    }))
}

/// `eps-info` holds a PDN gateway or ISR information, not both.
fn eps_info<'a>(nor: &Nor<'a>, cx: &'a Context) -> Result<Option<EpsInfo<'a>>, Unmappable> {
    let single_registration = nor.nor_flags.unwrap_or_default().contains(NorFlags::SINGLE_REGISTRATION_INDICATION);
    let Some(agent) = nor.mip6_agent_info else {
        cx.count_if(nor.service_selection.is_some() || nor.context_identifier.is_some(), Dropped::ApnWithoutPdnGw);
        return Ok(single_registration.then_some(EpsInfo::IsrInformation(IsrInformation::CANCEL_SGSN)));
    };
    cx.count_if(single_registration, Dropped::SingleRegistration);
    let identity = convert::pdn_gw_identity(&agent, cx).ok_or_else(|| Unmappable::invalid(avp::MIP6_AGENT_INFO))?;
    let apn = |name| convert::labels(name, cx).ok_or_else(|| Unmappable::invalid(avp::SERVICE_SELECTION));
    let update = PdnGwUpdate {
        apn: nor.service_selection.map(apn).transpose()?,
        pdn_gw_identity: Some(cx.arena.put(identity)),
        context_id: cx.or_count(nor.context_identifier, ContextId::new, Dropped::NotifiedContextIdentifier),
        extension_container: None,
    };
    Ok(Some(EpsInfo::PdnGwUpdate(update)))
}

fn ready_for_sm_arg<'a>(nor: &Nor<'_>, cx: &'a Context) -> Option<ReadyForSmArg<'a>> {
    let flags = nor.nor_flags.unwrap_or_default();
    if nor.alert_reason.is_none()
        && !flags.intersects(NorFlags::READY_FOR_SM_FROM_SGSN | NorFlags::READY_FOR_SM_FROM_MME)
    {
        cx.count_if(nor.maximum_ue_availability_time.is_some(), Dropped::MaximumUeAvailabilityTime);
        return None;
    }
    Some(ReadyForSmArg {
        imsi: nor.user_name,
        alert_reason: match nor.alert_reason {
            Some(AlertReason::UE_MEMORY_AVAILABLE) => map::AlertReason::MEMORY_AVAILABLE,
            _ => map::AlertReason::MS_PRESENT,
        },
        alert_reason_indicator: flags.contains(NorFlags::READY_FOR_SM_FROM_SGSN),
        extension_container: None,
        additional_alert_reason_indicator: false,
        maximum_ue_availability_time: nor.maximum_ue_availability_time.map(|time| convert::map_time(time, cx)),
    })
}

/// Whether an UpdateGprsLocation becomes a NOR (TS 29.305 8.8.2) and not a ULR (8.2.3).
pub fn is_notification(arg: &UpdateGprsLocationArg<'_>) -> bool {
    let only_equipment = arg.add_info.is_some_and(|add| add.skip_subscriber_data_update);
    only_equipment
        || match arg.eps_info {
            Some(EpsInfo::PdnGwUpdate(_)) => true,
            // An attach needs the profile, which only a ULA brings.
            Some(EpsInfo::IsrInformation(isr)) => {
                !isr.contains(IsrInformation::UPDATE_LOCATION)
                    && !isr.contains(IsrInformation::INITIAL_ATTACH_INDICATOR)
            }
            None => {
                arg.area_restricted
                    || arg.ue_reachable_indicator
                    || arg.removal_of_mme_registration_for_sms
                    || homogeneous_support_updated(arg) && arg.skip_subscriber_data_update
            }
        }
}

fn homogeneous_support_updated(arg: &UpdateGprsLocationArg<'_>) -> bool {
    arg.sgsn_capability.is_some_and(|capability| capability.update_of_homogeneous_support_of_ims_voice_over_ps_sessions)
}

fn tells_more_than_a_nor(arg: &UpdateGprsLocationArg<'_>) -> bool {
    let capability = SgsnCapability {
        homogeneous_support_of_ims_voice_over_ps_sessions: None,
        update_of_homogeneous_support_of_ims_voice_over_ps_sessions: false,
        ..arg.sgsn_capability.copied().unwrap_or_default()
    };
    let told = UpdateGprsLocationArg {
        imsi: arg.imsi,
        sgsn_number: arg.sgsn_number,
        sgsn_address: arg.sgsn_address,
        extension_container: arg.extension_container,
        sgsn_capability: arg.sgsn_capability,
        add_info: arg.add_info,
        eps_info: arg.eps_info,
        serving_node_type_indicator: arg.serving_node_type_indicator,
        skip_subscriber_data_update: arg.skip_subscriber_data_update,
        area_restricted: arg.area_restricted,
        ue_reachable_indicator: arg.ue_reachable_indicator,
        ue_srvcc_capability: arg.ue_srvcc_capability,
        removal_of_mme_registration_for_sms: arg.removal_of_mme_registration_for_sms,
        ..Default::default()
    };
    told != *arg || capability != SgsnCapability::default()
}

/// TS 29.305 8.8.2: UpdateGprsLocationArg to NOR.
pub fn nor<'a>(arg: &UpdateGprsLocationArg<'a>, cx: &'a Context) -> Result<Nor<'a>, Unmappable> {
    cx.count_if(arg.extension_container.is_some(), Dropped::ExtensionContainer);
    cx.count_if(tells_more_than_a_nor(arg), Dropped::UpdateInNotification);
    let (update, isr) = match arg.eps_info {
        Some(EpsInfo::PdnGwUpdate(update)) => (update, IsrInformation(0)),
        Some(EpsInfo::IsrInformation(isr)) => (PdnGwUpdate::default(), isr),
        None => (PdnGwUpdate::default(), IsrInformation(0)),
    };
    let (mme, homogeneous_updated) = (arg.serving_node_type_indicator, homogeneous_support_updated(arg));
    let flags = NorFlags::EMPTY
        .with(NorFlags::SINGLE_REGISTRATION_INDICATION, isr.contains(IsrInformation::CANCEL_SGSN))
        .with(NorFlags::SGSN_AREA_RESTRICTED, arg.area_restricted)
        .with(NorFlags::UE_REACHABLE_FROM_MME, arg.ue_reachable_indicator && mme)
        .with(NorFlags::UE_REACHABLE_FROM_SGSN, arg.ue_reachable_indicator && !mme)
        .with(NorFlags::HOMOGENEOUS_SUPPORT_OF_IMS_VOICE_OVER_PS_SESSIONS, homogeneous_updated)
        .with(NorFlags::S6A_S6D_INDICATOR, homogeneous_updated && mme)
        .with(NorFlags::REMOVAL_OF_MME_REGISTRATION_FOR_SMS, arg.removal_of_mme_registration_for_sms);
    let agent = |identity| convert::mip6_agent_info(identity, cx).ok_or_else(|| Unmappable::invalid("pdn-gw-Identity"));
    let apn = |apn: map::Apn| convert::dotted(&apn, cx).ok_or_else(|| Unmappable::invalid("apn"));
    let homogeneous = arg.sgsn_capability.and_then(|node| node.homogeneous_support_of_ims_voice_over_ps_sessions);
    Ok(Nor {
        user_name: arg.imsi,
        terminal_information: convert::added_terminal(arg.add_info, cx),
        mip6_agent_info: update.pdn_gw_identity.map(agent).transpose()?,
        context_identifier: update.context_id.map(|id| id.get().into()),
        service_selection: update.apn.map(apn).transpose()?,
        ue_srvcc_capability: arg.ue_srvcc_capability.map(convert::srvcc_support),
        nor_flags: flags.non_empty(),
        homogeneous_support_of_ims_voice_over_ps_sessions: homogeneous
            .filter(|_| homogeneous_updated)
            .map(convert::support),
        ..Nor::EMPTY
    })
}

/// ReadyForSM-Arg to NOR. Without `alertReasonIndicator` it is from an MME (TS 29.002 12.4.3).
pub fn nor_from_ready_for_sm(arg: &ReadyForSmArg<'_>, cx: &Context) -> Nor<'static> {
    cx.count_if(arg.extension_container.is_some(), Dropped::ExtensionContainer);
    cx.count_if(arg.additional_alert_reason_indicator, Dropped::AdditionalAlertReason);
    let flags =
        if arg.alert_reason_indicator { NorFlags::READY_FOR_SM_FROM_SGSN } else { NorFlags::READY_FOR_SM_FROM_MME };
    Nor {
        user_name: arg.imsi,
        alert_reason: Some(match arg.alert_reason {
            map::AlertReason::MEMORY_AVAILABLE => AlertReason::UE_MEMORY_AVAILABLE,
            _ => AlertReason::UE_PRESENT,
        }),
        nor_flags: Some(flags),
        maximum_ue_availability_time: arg.maximum_ue_availability_time.map(convert::time),
        ..Nor::EMPTY
    }
}

/// A NOA that is a success to UpdateGprsLocationRes. `hlr_number` stands for the HSS.
pub fn update_gprs_location_res(hlr_number: Number) -> UpdateGprsLocationRes<'static> {
    update::update_gprs_location_res(&Ula::EMPTY, hlr_number)
}
