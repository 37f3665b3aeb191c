//! D from a VLR, whose subscribers live in an HSS or an HLR.

use diameter::s6a::{
    CancellationType, Clr, NetworkAccessMode, Pua, PuaFlags, RatType, SmsRegisterRequest, SubscriptionData,
    SupportedFeatures, Ula, UlaFlags, Ulr,
};
use diameter::s6c::{ServingNode, Sra, Srr, SrrFlags};
use diameter::{Command, Tbcd, VendorId};
use ss7::sccp::Ssn;

use super::{Case, Checked, Download, Operation, Parameter, Procedure, imsi, mobility, profile, update};
use crate::asn1::*;
use crate::world::visited;

pub const UPDATE: Operation = Operation::v3(2, 1, Ssn::HLR).on_d();
pub const RESTORE: Operation = Operation::v3(57, 1, Ssn::HLR).on_d();
/// The nodes whose numbers these are.
const MSC: u32 = 2;
const SGSN: u32 = 4;

/// Whether an argument has the Restoration Indicator (TS 29.002 8.1.2.3, 8.10.3.3).
pub fn asks_for_nodes(operation: i32, argument: &[u8]) -> bool {
    let indicator = match operation {
        code if code == UPDATE.code => {
            rasn::ber::decode(argument).map(|it: UpdateLocationArg| it.restoration_indicator)
        }
        code if code == RESTORE.code => rasn::ber::decode(argument).map(|it: RestoreDataArg| it.restoration_indicator),
        _ => return false,
    };
    matches!(indicator, Ok(Some(())))
}

/// What an HLR then inserts besides. Every subscriber has an MME, and half of them an SGSN.
pub fn nodes(case: Case, parameter: Parameter<'_>) -> Checked {
    parameter.is(InsertSubscriberDataArg {
        sgsn_number: case.either().then(|| isdn_address(visited::node_number(SGSN))),
        mme_name: Some(visited::MME_HOST.as_bytes().into()),
        ..Default::default()
    })
}

pub fn circuit_profile(case: Case) -> InsertSubscriberDataArg {
    const ORDINARY_SUBSCRIBER: [u8; 1] = [0x0a];
    InsertSubscriberDataArg {
        category: Some(ORDINARY_SUBSCRIBER.into()),
        network_access_mode: None,
        charging_characteristics: None,
        ..profile::part(case, 1)
    }
}

static PROFILE: Download = Download {
    parts: &[|case, parameter| parameter.is(circuit_profile(case))],
    acknowledgement: |_, parameter| parameter.has_nothing(),
};

static RESTORED_PROFILE: Download = Download {
    parts: &[|case, parameter| {
        const PACKET_AND_CIRCUIT: u8 = 0;
        parameter.is(InsertSubscriberDataArg { network_access_mode: Some(PACKET_AND_CIRCUIT), ..circuit_profile(case) })
    }],
    ..PROFILE
};

pub static UPDATE_LOCATION: Procedure = Procedure {
    name: "update_location_vlr",
    request: |case, body| {
        let ulr = ulr(case, MSC, body.arena);
        body.is(ulr)
    },
    answer: |case, body| {
        let network_access_mode = Some(NetworkAccessMode::PACKET_AND_CIRCUIT);
        let data = SubscriptionData { network_access_mode, ..*profile::subscription_data(case, body.arena) };
        let subscription_data = Some(&*body.arena.put(data));
        body.is(Ula { ula_flags: Some(UlaFlags::SEPARATION_INDICATION), subscription_data, ..Ula::EMPTY })
    },
    operation: UPDATE.downloading(&PROFILE),
    argument: |case, parameter| parameter.is(update_argument(case, false)),
    result: Some(hlr_number),
    ..update::UPDATE_LOCATION
};

pub static RESTORING_UPDATE: Procedure = Procedure {
    name: "update_restoring",
    argument: |case, parameter| parameter.is(update_argument(case, true)),
    companion: Some(&ROUTING_INFO),
    ..UPDATE_LOCATION
};

pub static RESTORE_DATA: Procedure = Procedure {
    name: "restore_data",
    request: |case, body| {
        // The operation names no MSC.
        let ulr = ulr(case, visited::SERVING_NODE, body.arena);
        body.is(ulr)
    },
    operation: RESTORE.downloading(&RESTORED_PROFILE),
    argument: |case, parameter| parameter.is(RestoreDataArg { imsi: imsi(case), restoration_indicator: flag(true) }),
    ..RESTORING_UPDATE
};

static ROUTING_INFO: Procedure = Procedure {
    header: Srr::REQUEST,
    request: |case, body| {
        let sc_address = Some(Tbcd(body.arena.copy(&visited::gateway_number(1).tbcd())));
        body.is(Srr { user_name: Some(case.subscriber.imsi()), sc_address, srr_flags: Some(SrrFlags(7)) })
    },
    answer: |case, body| {
        let (mme_name, mme_realm) = (Some(visited::MME_HOST.into()), Some(visited::REALM.into()));
        let sgsn_number = Some(Tbcd(body.arena.copy(&visited::node_number(SGSN).tbcd())));
        body.is(Sra {
            serving_node: Some(ServingNode { mme_name, mme_realm, sgsn_number: None }),
            additional_serving_node: case.either().then_some(ServingNode { sgsn_number, ..ServingNode::EMPTY }),
        })
    },
    ..UPDATE_LOCATION
};

pub static PURGE: Procedure = Procedure {
    name: "purge_vlr",
    answer: |case, body| {
        body.is(Pua { pua_flags: Some(PuaFlags::EMPTY.with(PuaFlags::FREEZE_P_TMSI, case.either())), ..Pua::EMPTY })
    },
    operation: mobility::PURGE.operation.on_d(),
    argument: |case, parameter| {
        parameter.is(PurgeMsArgOfVlr { imsi: imsi(case), vlr_number: isdn_address(visited::serving_number()) })
    },
    result: Some(|case, parameter| parameter.is(PurgeMsResForVlr { freeze_tmsi: flag(case.either()) })),
    ..mobility::PURGE
};

pub static CANCEL: Procedure = Procedure {
    name: "cancel_vlr",
    request: |case, body| {
        let cancellation_type = CancellationType::SGSN_UPDATE_PROCEDURE;
        body.is(Clr { user_name: case.subscriber.imsi(), cancellation_type, ..Clr::EMPTY })
    },
    operation: Operation::v3(3, 2, Ssn::VLR),
    argument: |case, parameter| {
        parameter.is(CancelLocationArg { imsi: imsi(case), cancellation_type: Enumeration(0), type_of_update: None })
    },
    ..mobility::CANCEL
};

fn ulr(case: Case, msc: u32, arena: &wire::Arena) -> Ulr<'_> {
    const fn list(feature_list_id: u32, feature_list: u32) -> SupportedFeatures {
        SupportedFeatures { vendor_id: VendorId::TGPP, feature_list_id, feature_list }
    }
    /// Barrings, zones and short messages.
    const FEATURES: &[SupportedFeatures] = &[list(1, 0x03e0_03ff), list(2, 2)];
    Ulr {
        user_name: case.subscriber.imsi(),
        supported_features: FEATURES,
        rat_type: RatType::UTRAN,
        visited_plmn_id: visited::PLMN,
        sgsn_number: Some(Tbcd(arena.copy(&visited::node_number(msc).tbcd()))),
        sms_register_request: Some(SmsRegisterRequest::SMS_REGISTRATION_REQUIRED),
        ..Ulr::EMPTY
    }
}

fn update_argument(case: Case, restores: bool) -> UpdateLocationArg {
    UpdateLocationArg {
        imsi: imsi(case),
        msc_number: isdn_address(visited::node_number(MSC)),
        vlr_number: isdn_address(visited::serving_number()),
        restoration_indicator: flag(restores),
        ..Default::default()
    }
}

/// The result of UpdateLocation, and of RestoreData.
pub fn hlr_number(case: Case, parameter: Parameter<'_>) -> Checked {
    parameter.is(UpdateLocationRes { hlr_number: isdn_address(case.subscriber.home().hlr_number) })
}
