//! D towards an HLR: an MME that is registered for short messages too.

use diameter::s6a::{
    Ida, Idr, IdrFlags, SmsRegisterRequest, SubscriptionData, SupportedFeatures, TeleserviceList, Ula, UlaFlags, Ulr,
};
use diameter::{Command, Tbcd, VendorId};

use super::{Download, Procedure, imsi, map_features, mobility, profile, update, vlr};
use crate::asn1::*;
use crate::world::visited;

const TELEPHONY: [u8; 1] = [0x11];
const SHORT_MESSAGE_MT: [u8; 1] = [0x21];
/// The node of the MME's own number, to which short messages go.
const MME_FOR_SMS: u32 = 3;

/// Its ULA has the teleservices that came on D, which are not those that came on Gr.
pub static UPDATE_LOCATION: Procedure = Procedure {
    name: "update_location_sms",
    request: |case, body| {
        let ulr = update::ulr(case, body.arena);
        let mme_number_for_mt_sms = Some(Tbcd(body.arena.copy(&visited::node_number(MME_FOR_SMS).tbcd())));
        let sms_register_request = Some(SmsRegisterRequest::SMS_REGISTRATION_REQUIRED);
        body.is(Ulr { mme_number_for_mt_sms, sms_register_request, ..ulr })
    },
    answer: |case, body| {
        const SMS_IN_MME: SupportedFeatures =
            SupportedFeatures { vendor_id: VendorId::TGPP, feature_list_id: 2, feature_list: 1 };
        let teleservice_list = Some(TeleserviceList { ts_codes: &[&SHORT_MESSAGE_MT] });
        let data =
            body.arena.put(SubscriptionData { teleservice_list, ..*profile::subscription_data(case, body.arena) });
        let ula = Ula {
            supported_features: &[SMS_IN_MME],
            ula_flags: Some(UlaFlags::SEPARATION_INDICATION | UlaFlags::MME_REGISTERED_FOR_SMS),
            subscription_data: Some(data),
            ..Ula::EMPTY
        };
        body.carries(ula, profile::essence)
    },
    argument: |case, parameter| {
        parameter.is(UpdateGprsLocationArg {
            mme_number_for_mt_sms: Some(isdn_address(visited::node_number(MME_FOR_SMS))),
            sms_register_request: Some(0),
            ..update::update_argument(case)
        })
    },
    companion: Some(&REGISTRATION),
    ..update::UPDATE_LOCATION
};

static CIRCUIT_PROFILE: Download = Download {
    parts: &[|case, parameter| {
        let teleservice_list = Some(vec![TELEPHONY.into(), SHORT_MESSAGE_MT.into()]);
        parameter.is(InsertSubscriberDataArg { teleservice_list, ..vlr::circuit_profile(case) })
    }],
    acknowledgement: |_, parameter| {
        let teleservice_list = Some(vec![TELEPHONY.into()]);
        // The MME is not traced as an MSC.
        parameter.is(InsertSubscriberDataRes { teleservice_list, supported_features: map_features(false) })
    },
};

static REGISTRATION: Procedure = Procedure {
    operation: vlr::UPDATE.downloading(&CIRCUIT_PROFILE),
    argument: |case, parameter| {
        parameter.is(UpdateLocationArg {
            imsi: imsi(case),
            msc_number: isdn_address(visited::node_number(MME_FOR_SMS)),
            vlr_number: isdn_address(visited::serving_number()),
            vlr_capability: Some(VlrCapability::default()),
            restoration_indicator: None,
            mme_diameter_address: Some(NetworkNodeDiameterAddress {
                diameter_name: visited::MME_HOST.as_bytes().into(),
                diameter_realm: visited::REALM.as_bytes().into(),
            }),
        })
    },
    result: Some(vlr::hlr_number),
    ..update::UPDATE_LOCATION
};

pub static PURGE: Procedure = Procedure { name: "purge_sms", companion: Some(&vlr::PURGE), ..mobility::PURGE };

/// The subscriber has moved to a VLR, and stays with the MME for all else.
pub static CANCEL: Procedure = Procedure {
    name: "cancel_sms",
    header: Idr::REQUEST,
    request: |case, body| {
        let idr_flags = Some(IdrFlags::REMOVE_SMS_REGISTRATION);
        body.is(Idr { user_name: case.subscriber.imsi(), idr_flags, ..Idr::EMPTY })
    },
    answer: |_, body| body.is(Ida::EMPTY),
    ..vlr::CANCEL
};
