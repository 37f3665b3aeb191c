//! What a BSF asks on Zh, and an AAA server on Wx and SWx. Half of the subscribers with a USIM are out of step.

use diameter::cx::{
    Access, ApnAuthorized, ApnBarringType, AuthenticationMethod, Maa, Mar, Non3gppUserData, Saa, Sar,
    ServerAssignmentType, SipAuthDataItem, SubscriptionId, SubscriptionIdType, WlanUserData,
};
use diameter::{ApplicationId, CommandCode, Header, Secret, Text};
use wire::Arena;

use super::{
    AUTHENTICATION, Body, Case, Checked, Download, Parameter, Procedure, derive_key, imsi, profile, text, vlr,
};
use crate::asn1::*;
use crate::world::visited;

const BSF: u8 = 3;
const WLAN_AAA_SERVER: u8 = 5;
const DIGEST_AKA: &str = "Digest-AKAv1-MD5";
const EAP_AKA: &str = "EAP-AKA";
const EAP_AKA_PRIME: &str = "EAP-AKA'";
const ACCESS_NETWORK: &str = "WLAN";
const TRIPLETS: u32 = 3;

pub static BOOTSTRAP: Procedure = Procedure {
    name: "zh_digest_aka",
    header: Header::request(CommandCode::MULTIMEDIA_AUTH, ApplicationId::ZH),
    request: |case, body| ask_for_quintuplet(case, DIGEST_AKA, body),
    answer: |case, body| give_quintuplet(case, DIGEST_AKA, body),
    argument: |case, parameter| quintuplet_argument(case, BSF, parameter),
    result: Some(|case, parameter| {
        parameter.is(SendAuthenticationInfoRes { quintuplet_list: Some(vec![quintuplet(case)]), ..Default::default() })
    }),
    ..AUTHENTICATION
};

pub static AKA: Procedure = Procedure {
    name: "swx_eap_aka",
    header: Header::request(CommandCode::MULTIMEDIA_AUTH, ApplicationId::SWX),
    request: |case, body| ask_for_quintuplet(case, EAP_AKA, body),
    answer: |case, body| give_quintuplet(case, EAP_AKA, body),
    argument: |case, parameter| quintuplet_argument(case, WLAN_AAA_SERVER, parameter),
    ..BOOTSTRAP
};

pub static AKA_PRIME: Procedure = Procedure {
    name: "swx_eap_aka_prime",
    request: |case, body| ask_for_quintuplet(case, EAP_AKA_PRIME, body),
    answer: |case, body| give_quintuplet(case, EAP_AKA_PRIME, body),
    ..AKA
};

pub static SIM: Procedure = Procedure {
    name: "wx_eap_sim",
    header: Header::request(CommandCode::MULTIMEDIA_AUTH, ApplicationId::WX),
    request: |case, body| {
        let (user_name, sip_auth_data_item) = (user_name(case, body.arena), Some(SIM_ITEM));
        body.is(Mar { user_name, anid: None, sip_auth_data_item, sip_number_auth_items: Some(TRIPLETS) })
    },
    answer: |case, body| {
        let arena = body.arena;
        let items = (1..).zip(triplets(case)).map(|(number, triplet)| SipAuthDataItem {
            sip_item_number: Some(number),
            authentication_information_sim: secret(&[&*triplet.rand, &*triplet.kc], arena),
            authorization_information_sim: secret(&[&*triplet.sres], arena),
            ..SIM_ITEM
        });
        body.carries(Maa { sip_number_auth_items: Some(TRIPLETS), sip_auth_data_items: arena.collect(items) }, vectors)
    },
    argument: |case, parameter| {
        parameter.is(SendAuthenticationInfoArgOfServer {
            imsi: imsi(case),
            number_of_requested_vectors: TRIPLETS as u8,
            resynchronisation_info: None,
            requesting_node_type: WLAN_AAA_SERVER,
            requesting_plmn_id: visited::PLMN.0.into(),
        })
    },
    result: Some(|case, parameter| {
        parameter.is(SendAuthenticationInfoResWithTriplets { triplet_list: triplets(case) })
    }),
    ..AUTHENTICATION
};

const SIM_ITEM: SipAuthDataItem<'_> =
    SipAuthDataItem { authentication_method: Some(AuthenticationMethod::WLAN_EAP_SIM), ..SipAuthDataItem::EMPTY };

/// The HLR is one that gives an AAA server its packet data too.
static PROFILE: Download = Download {
    acknowledgement: |_, parameter| {
        let supported_features = Bits::new(26, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
        parameter.is(InsertSubscriberDataRes { teleservice_list: None, supported_features })
    },
    ..profile::DOWNLOAD
};

pub static SWX_ASSIGNMENT: Procedure = Procedure {
    name: "swx_assignment",
    header: Header::request(CommandCode::SERVER_ASSIGNMENT, ApplicationId::SWX),
    request: |case, body| {
        let user_name = user_name(case, body.arena);
        body.is(Sar { user_name, server_assignment_type: ServerAssignmentType::REGISTRATION, ..Sar::EMPTY })
    },
    answer: |case, body| {
        let data = profile::subscription_data(case, body.arena);
        let user_data = Non3gppUserData {
            subscription_id: subscription_id(case, body.arena),
            non_3gpp_ip_access: Some(Access::ALLOWED),
            non_3gpp_ip_access_apn: Some(Access::ALLOWED),
            ambr: data.ambr,
            charging_characteristics: data.charging_characteristics,
            context_identifier: Some(1),
            apn_oi_replacement: None,
            apn_configurations: data.apn_configuration_profile.unwrap_or_default().apn_configurations,
        };
        body.carries(Saa { non_3gpp_user_data: Some(user_data), ..Saa::EMPTY }, |saa| {
            saa.non_3gpp_user_data?.subscription_id
        })
    },
    operation: vlr::RESTORE.downloading(&PROFILE),
    argument: |case, parameter| parameter.is(RestoreDataArg { imsi: imsi(case), restoration_indicator: None }),
    result: Some(vlr::hlr_number),
    companion: None,
};

pub static WX_ASSIGNMENT: Procedure = Procedure {
    name: "wx_assignment",
    header: Header::request(CommandCode::SERVER_ASSIGNMENT, ApplicationId::WX),
    answer: |case, body| {
        let apn = |wlan_apn_id| ApnAuthorized { wlan_apn_id, apn_barring_type: ApnBarringType::VISITED_BARRED };
        let user_data = WlanUserData {
            subscription_id: subscription_id(case, body.arena),
            wlan_access: Access::ALLOWED,
            wlan_3gpp_ip_access: Access::ALLOWED,
            apns_authorized: body.arena.copy(&["internet", "ims"].map(apn)),
            wlan_direct_ip_access: Access::ALLOWED,
        };
        body.carries(Saa { wlan_user_data: Some(user_data), ..Saa::EMPTY }, |saa| saa.wlan_user_data?.subscription_id)
    },
    ..SWX_ASSIGNMENT
};

fn vectors<'a>(maa: &Maa<'a>) -> Vec<SipAuthDataItem<'a>> {
    maa.sip_auth_data_items.iter().map(|&item| SipAuthDataItem { sip_item_number: None, ..item }).collect()
}

fn user_name(case: Case, arena: &Arena) -> Text<'_> {
    text(*case.subscriber.imsi(), arena).into()
}

fn subscription_id(case: Case, arena: &Arena) -> Option<SubscriptionId<'_>> {
    let subscription_id_data = text(*case.subscriber.msisdn(), arena).into();
    Some(SubscriptionId { subscription_id_type: SubscriptionIdType::END_USER_E164, subscription_id_data })
}

fn secret<'a>(parts: &[&[u8]], arena: &'a Arena) -> Option<Secret<'a>> {
    Some(Secret(arena.collect(parts.iter().copied().flatten().copied())))
}

fn triplets(Case { subscriber, .. }: Case) -> Vec<AuthenticationTriplet> {
    let triplet = |purpose| AuthenticationTriplet {
        rand: subscriber.octets(purpose).into(),
        sres: subscriber.octets(purpose + 1).into(),
        kc: subscriber.octets(purpose + 2).into(),
    };
    (1..=TRIPLETS).map(|item| triplet(item << 8)).collect()
}

fn quintuplet(Case { subscriber, .. }: Case) -> AuthenticationQuintuplet {
    let mut autn: [u8; 16] = subscriber.octets(10);
    // The AMF's separation bit (TS 33.102 annex H).
    autn[6] = 0x80;
    let [rand, ck, ik] = [11, 12, 13].map(|purpose| subscriber.octets(purpose).into());
    AuthenticationQuintuplet { rand, xres: subscriber.octets(14).into(), ck, ik, autn: autn.into() }
}

fn resynchronisation(case: Case) -> Option<ResynchronisationInfo> {
    let subscriber = case.subscriber;
    case.either()
        .then(|| ResynchronisationInfo { rand: subscriber.octets(15).into(), auts: subscriber.octets(16).into() })
}

fn ask_for_quintuplet(case: Case, scheme: &'static str, body: Body<'_>) -> Checked {
    let (arena, is_bsf) = (body.arena, scheme == DIGEST_AKA);
    let realm = case.subscriber.home().realm.strip_prefix("epc").unwrap_or_default();
    let private_identity = [user_name(case, arena).0, b"@ims", realm.as_bytes()].into_iter().flatten().copied();
    let item = SipAuthDataItem {
        sip_authentication_scheme: Some(scheme),
        sip_authorization: resynchronisation(case).and_then(|info| secret(&[&*info.rand, &*info.auts], arena)),
        ..SipAuthDataItem::EMPTY
    };
    body.is(Mar {
        user_name: if is_bsf { Text(arena.collect(private_identity)) } else { user_name(case, arena) },
        anid: (scheme == EAP_AKA_PRIME).then_some(ACCESS_NETWORK),
        sip_auth_data_item: Some(item),
        sip_number_auth_items: (!is_bsf).then_some(1),
    })
}

fn quintuplet_argument(case: Case, requesting_node_type: u8, parameter: Parameter<'_>) -> Checked {
    parameter.is(SendAuthenticationInfoArgOfServer {
        imsi: imsi(case),
        number_of_requested_vectors: 1,
        resynchronisation_info: resynchronisation(case),
        requesting_node_type,
        requesting_plmn_id: visited::PLMN.0.into(),
    })
}

fn give_quintuplet(case: Case, scheme: &'static str, body: Body<'_>) -> Checked {
    let (arena, vector, counted) = (body.arena, quintuplet(case), (scheme != DIGEST_AKA).then_some(1));
    let mut keys = [*vector.ck, *vector.ik].concat();
    if scheme == EAP_AKA_PRIME {
        // TS 33.402 A.2.
        keys = derive_key(&keys, 0x20, ACCESS_NETWORK.as_bytes(), &*vector.autn).to_vec();
    }
    let item = SipAuthDataItem {
        sip_item_number: counted,
        sip_authentication_scheme: Some(scheme),
        sip_authenticate: secret(&[&*vector.rand, &*vector.autn], arena),
        sip_authorization: secret(&[&*vector.xres], arena),
        confidentiality_key: secret(&[&keys[..16]], arena),
        integrity_key: secret(&[&keys[16..]], arena),
        ..SipAuthDataItem::EMPTY
    };
    body.carries(Maa { sip_number_auth_items: counted, sip_auth_data_items: arena.copy(&[item]) }, vectors)
}
