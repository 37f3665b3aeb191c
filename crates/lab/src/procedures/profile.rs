//! A subscriber's profile: a number, short messages, and the APNs `internet` and `ims` for both GPRS and EPS.

use std::collections::BTreeSet;
use std::net::IpAddr;

use diameter::Tbcd;
use diameter::s6a::{self, Included, Preemption};
use rasn::types::OctetString;
use wire::Arena;

use super::{Case, Checked, Download, Parameter, ParameterForm, map_features};
use crate::asn1::*;

pub const DOWNLOAD: Download = Download {
    parts: &[
        |case, parameter| parameter.is(part(case, 1)),
        |case, parameter| parameter.is(part(case, 2)),
        |case, parameter| parameter.is(part(case, 3)),
    ],
    acknowledgement: |_, parameter| {
        parameter.is(InsertSubscriberDataRes { teleservice_list: None, supported_features: map_features(true) })
    },
};

const SHORT_MESSAGES: [[u8; 1]; 2] = [[0x21], [0x22]];
const IETF_IPV4: [u8; 2] = [0xf1, 0x21];
const ONLY_PACKET: u8 = 2;

/// Bits a second, up and down.
pub type Rates = (u32, u32);

struct Apn {
    context: u8,
    name: &'static str,
    address: Option<[u8; 4]>,
    /// TS 24.008 10.5.6.5: interactive, retention priority 2, and 8640 kbit/s each way.
    qos: [u8; 12],
    class: u8,
    priority: u8,
    rates: Rates,
}

/// For an HLR from before Release 8, the EPS values are those that TS 23.401 annex E makes of `qos`.
fn apns(case: Case) -> [Apn; 2] {
    let [_, a, b, c] = case.subscriber.index().to_be_bytes();
    let qos = |handling: u8| [0x23, 0x92, 0x1f, 0x02, 0x73, 0x96, 0xfe, 0xfe, 0x74, 0x48 | handling, 0xff, 0xff];
    let (address, rates) = (Some([10, a, b, c]), (8_640_000, 8_640_000));
    let internet = Apn { context: 1, name: "internet", address, qos: qos(3), class: 8, priority: 6, rates };
    let ims = Apn { context: 2, name: "ims", address: None, qos: qos(1), class: 6, ..internet };
    if case.pre_release_8() {
        return [internet, ims];
    }
    [Apn { class: 9, priority: 9, rates: ue_rates(case), ..internet }, Apn { class: 5, priority: 2, ..ims }]
}

pub fn ue_rates(case: Case) -> Rates {
    let megabits = 10 + case.subscriber.draw(3) as u32 % 290;
    if case.pre_release_8() { (17_280_000, 17_280_000) } else { (megabits * 250_000, megabits * 1_000_000) }
}

pub fn ambr((up, down): Rates) -> s6a::Ambr {
    s6a::Ambr { max_requested_bandwidth_ul: up, max_requested_bandwidth_dl: down, ..s6a::Ambr::EMPTY }
}

pub fn map_ambr((up, down): Rates) -> Ambr {
    Ambr { max_requested_bandwidth_ul: up, max_requested_bandwidth_dl: down }
}

pub fn msisdn(case: Case, arena: &Arena) -> Tbcd<'_> {
    Tbcd(arena.copy(&case.subscriber.msisdn().tbcd()))
}

/// What any gateway brings across of it: the MSISDN, and the names of the APNs.
pub fn essence<'a>(ula: &s6a::Ula<'a>) -> Option<(Option<Tbcd<'a>>, BTreeSet<&'a str>)> {
    let data = ula.subscription_data?;
    let apns = data.apn_configuration_profile.unwrap_or_default().apn_configurations;
    Some((data.msisdn, apns.iter().map(|apn| apn.service_selection).collect()))
}

pub fn subscription_data(case: Case, arena: &Arena) -> &s6a::SubscriptionData<'_> {
    let (apns, release_8) = (apns(case), !case.pre_release_8());
    let configuration = |apn: &Apn| s6a::ApnConfiguration {
        context_identifier: apn.context.into(),
        served_party_ip_addresses: arena.collect(apn.address.map(IpAddr::from)),
        pdn_type: s6a::PdnType::IPV4,
        service_selection: apn.name,
        eps_subscribed_qos_profile: Some(s6a::EpsSubscribedQosProfile {
            qos_class_identifier: apn.class.into(),
            allocation_retention_priority: s6a::AllocationRetentionPriority {
                priority_level: apn.priority.into(),
                preemption_capability: release_8.then_some(Preemption::DISABLED),
                preemption_vulnerability: release_8.then_some(Preemption::ENABLED),
            },
        }),
        ambr: Some(ambr(apn.rates)),
        ..s6a::ApnConfiguration::EMPTY
    };
    let context = |apn: &Apn| s6a::PdpContext {
        context_identifier: apn.context.into(),
        pdp_type: &IETF_IPV4,
        pdp_address: apn.address.map(IpAddr::from),
        qos_subscribed: arena.copy(&apn.qos),
        service_selection: apn.name,
        ..s6a::PdpContext::EMPTY
    };
    arena.put(s6a::SubscriptionData {
        subscriber_status: Some(s6a::SubscriberStatus::SERVICE_GRANTED),
        msisdn: Some(msisdn(case, arena)),
        network_access_mode: Some(s6a::NetworkAccessMode::ONLY_PACKET),
        teleservice_list: Some(s6a::TeleserviceList { ts_codes: &[&SHORT_MESSAGES[0], &SHORT_MESSAGES[1]] }),
        charging_characteristics: Some("0800"),
        ambr: Some(ambr(ue_rates(case))),
        apn_configuration_profile: Some(s6a::ApnConfigurationProfile {
            context_identifier: 1,
            all_apn_configurations_included_indicator: Included::ALL,
            apn_configurations: arena.collect(apns.iter().map(configuration)),
            ..s6a::ApnConfigurationProfile::EMPTY
        }),
        gprs_subscription_data: Some(s6a::GprsSubscriptionData {
            complete_data_list_included_indicator: Included::ALL,
            pdp_contexts: arena.collect(apns.iter().map(context)),
        }),
        ..s6a::SubscriptionData::EMPTY
    })
}

/// One of its three parts, from 1. An HLR without EPS data sends a PDP context in each of the last two.
pub fn part(case: Case, number: i8) -> InsertSubscriberDataArg {
    let (apns, nothing) = (apns(case), InsertSubscriberDataArg::default());
    let gprs = |first, apns: &[Apn]| InsertSubscriberDataArg {
        gprs_subscription_data: Some(GprsSubscriptionData {
            complete_data_list_included: flag(first),
            gprs_data_list: apns.iter().map(pdp_context).collect(),
        }),
        ..Default::default()
    };
    match (number, case.pre_release_8()) {
        (1, _) => InsertSubscriberDataArg {
            msisdn: Some(isdn_address(case.subscriber.msisdn())),
            subscriber_status: Some(0),
            teleservice_list: Some(SHORT_MESSAGES.map(Into::into).into()),
            network_access_mode: Some(ONLY_PACKET),
            charging_characteristics: Some([0x08, 0].into()),
            ..nothing
        },
        (2, true) => gprs(true, &apns[..1]),
        (_, true) => gprs(false, &apns[1..]),
        (2, false) => gprs(true, &apns),
        (_, false) => InsertSubscriberDataArg {
            eps_subscription_data: Some(EpsSubscriptionData {
                ambr: Some(map_ambr(ue_rates(case))),
                apn_configuration_profile: Some(ApnConfigurationProfile {
                    default_context: 1,
                    complete_data_list_included: flag(true),
                    eps_data_list: apns.iter().map(apn_configuration).collect(),
                }),
            }),
            ..nothing
        },
    }
}

fn label(name: &str) -> OctetString {
    [&[name.len() as u8], name.as_bytes()].concat().into()
}

fn pdp_context(apn: &Apn) -> PdpContext {
    let [a, b, c, extension @ ..] = apn.qos;
    PdpContext {
        pdp_context_id: apn.context,
        pdp_type: IETF_IPV4.into(),
        pdp_address: apn.address.map(Into::into),
        qos_subscribed: [a, b, c].into(),
        apn: label(apn.name),
        ext_qos_subscribed: extension.into(),
    }
}

fn apn_configuration(apn: &Apn) -> ApnConfiguration {
    const IPV4: [u8; 1] = [1];
    ApnConfiguration {
        context_id: apn.context,
        pdn_type: IPV4.into(),
        served_party_ip_ipv4_address: apn.address.map(Into::into),
        apn: label(apn.name),
        eps_qos_subscribed: EpsQosSubscribed {
            qos_class_identifier: apn.class,
            allocation_retention_priority: AllocationRetentionPriority {
                priority_level: apn.priority,
                pre_emption_capability: false,
                pre_emption_vulnerability: true,
            },
        },
        ambr: map_ambr(apn.rates),
    }
}

/// Checks what the InsertSubscriberData of a dialogue have brought, however it was cut, against what `parts` bring.
pub fn check_whole(case: Case, parts: impl Iterator<Item = ParameterForm>, heard: &[u8]) -> Checked {
    let (mut whole, mut octets) = (InsertSubscriberDataArg::default(), Vec::new());
    for part in parts {
        part(case, Parameter::Write(&mut octets))?;
        join(&mut whole, rasn::ber::decode(&octets).map_err(|error| error.to_string())?)?;
    }
    let heard = Parameter::to_check(case, heard);
    heard.holds("the MSISDN", whole.msisdn.as_deref())?;
    for context in whole.gprs_subscription_data.iter().flat_map(|data| &data.gprs_data_list) {
        heard.holds("an APN", [&context.apn])?;
    }
    heard.comes_in_parts(whole, join)
}

/// Stores a part as an SGSN does (TS 29.002 8.8.1.3): a list that says it is complete replaces the one before.
fn join(whole: &mut InsertSubscriberDataArg, part: InsertSubscriberDataArg) -> Checked {
    replace(&mut whole.imsi, part.imsi);
    replace(&mut whole.msisdn, part.msisdn);
    replace(&mut whole.category, part.category);
    replace(&mut whole.sgsn_number, part.sgsn_number);
    replace(&mut whole.mme_name, part.mme_name);
    replace(&mut whole.subscriber_status, part.subscriber_status);
    replace(&mut whole.teleservice_list, part.teleservice_list);
    replace(&mut whole.network_access_mode, part.network_access_mode);
    replace(&mut whole.charging_characteristics, part.charging_characteristics);
    match (&mut whole.gprs_subscription_data, part.gprs_subscription_data) {
        (Some(held), Some(more)) if more.complete_data_list_included.is_none() => {
            held.gprs_data_list.extend(more.gprs_data_list);
        }
        (held, new) => replace(held, new),
    }
    if let Some(eps) = part.eps_subscription_data {
        let held = whole.eps_subscription_data.get_or_insert_default();
        replace(&mut held.ambr, eps.ambr);
        match (&mut held.apn_configuration_profile, eps.apn_configuration_profile) {
            (Some(held), Some(more)) if more.complete_data_list_included.is_none() => {
                held.default_context = more.default_context;
                held.eps_data_list.extend(more.eps_data_list);
            }
            (held, new) => replace(held, new),
        }
    }
    Ok(())
}

fn replace<T>(held: &mut Option<T>, new: Option<T>) {
    *held = new.or(held.take());
}
