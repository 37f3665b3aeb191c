//! Cancellation (TS 29.305 8.3), purging (8.4), reset (8.7), readiness for short messages (8.8) and the IMEI check (8.9).

use diameter::Command;
use diameter::s6a::{
    AlertReason, CancellationType, Cla, Clr, Eca, Ecr, EquipmentStatus, Noa, Nor, NorFlags, Pua, PuaFlags, Pur, Rsa,
    Rsr,
};
use ss7::sccp::Ssn;

use super::{Case, Operation, Procedure, imsi, terminal, text};
use crate::asn1::*;
use crate::world::visited;

/// Half of the subscribers have moved to another SGSN, and half have lost their subscription.
pub static CANCEL: Procedure = Procedure {
    name: "cancel_location",
    header: Clr::REQUEST,
    request: |case, body| {
        let cancellation_type = match case.either() {
            true => CancellationType::SUBSCRIPTION_WITHDRAWAL,
            false => CancellationType::SGSN_UPDATE_PROCEDURE,
        };
        body.is(Clr { user_name: case.subscriber.imsi(), cancellation_type, ..Clr::EMPTY })
    },
    answer: |_, body| body.is(Cla::EMPTY),
    operation: Operation::v3(3, 2, Ssn::SGSN),
    argument: |case, parameter| {
        const SGSN_CHANGE: u8 = 0;
        let withdrawn = case.either();
        parameter.is(CancelLocationArg {
            imsi: imsi(case),
            cancellation_type: Enumeration(withdrawn.into()),
            type_of_update: (!withdrawn).then_some(SGSN_CHANGE),
        })
    },
    result: Some(|_, parameter| parameter.has_nothing()),
    companion: None,
};

pub static PURGE: Procedure = Procedure {
    name: "purge",
    header: Pur::REQUEST,
    request: |case, body| body.is(Pur { user_name: case.subscriber.imsi(), ..Pur::EMPTY }),
    answer: |case, body| {
        let flags = PuaFlags::EMPTY
            .with(PuaFlags::FREEZE_P_TMSI, case.either())
            .with(PuaFlags::FREEZE_M_TMSI, !case.pre_release_8());
        body.is(Pua { pua_flags: Some(flags), ..Pua::EMPTY })
    },
    operation: Operation::v3(67, 27, Ssn::HLR),
    argument: |case, parameter| {
        parameter.is(PurgeMsArg { imsi: imsi(case), sgsn_number: isdn_address(visited::serving_number()) })
    },
    result: Some(|case, parameter| {
        parameter.is(PurgeMsRes { freeze_p_tmsi: flag(case.either()), freeze_m_tmsi: flag(!case.pre_release_8()) })
    }),
    companion: None,
};

/// Its range of IMSIs is one subscriber's, by which the serving node knows it.
pub static RESET: Procedure = Procedure {
    name: "reset",
    header: Rsr::REQUEST,
    request: |case, body| {
        let user_ids = body.arena.copy(&[text(*case.subscriber.imsi(), body.arena)]);
        body.is(Rsr { user_ids, ..Rsr::EMPTY })
    },
    answer: |_, body| body.is(Rsa::EMPTY),
    operation: Operation { version: 2, ..Operation::v3(37, 10, Ssn::SGSN) },
    argument: |case, parameter| {
        let hlr_number = isdn_address(case.subscriber.home().hlr_number);
        parameter.is(ResetArg { hlr_number, hlr_list: vec![imsi(case)] })
    },
    result: None,
    companion: None,
};

pub static NOTIFY_READY_FOR_SM: Procedure = Procedure {
    name: "notify_ready_for_sm",
    header: Nor::REQUEST,
    request: |case, body| {
        let flags = if case.on_lte() { NorFlags::READY_FOR_SM_FROM_MME } else { NorFlags::READY_FOR_SM_FROM_SGSN };
        body.is(Nor {
            user_name: case.subscriber.imsi(),
            alert_reason: Some(if case.either() { AlertReason::UE_MEMORY_AVAILABLE } else { AlertReason::UE_PRESENT }),
            nor_flags: Some(flags),
            ..Nor::EMPTY
        })
    },
    answer: |_, body| body.is(Noa::EMPTY),
    operation: Operation::v3(66, 24, Ssn::HLR),
    argument: |case, parameter| {
        let alert_reason = Enumeration(case.either().into());
        parameter.is(ReadyForSmArg { imsi: imsi(case), alert_reason, alert_reason_indicator: flag(!case.on_lte()) })
    },
    result: Some(|_, parameter| parameter.has_nothing()),
    companion: None,
};

pub static CHECK_IMEI: Procedure = Procedure {
    name: "check_imei",
    header: Ecr::REQUEST,
    request: |case, body| {
        let terminal_information = terminal(case, body.arena);
        body.is(Ecr { terminal_information, user_name: None })
    },
    answer: |case, body| {
        body.carries(Eca { equipment_status: Some(EquipmentStatus(list(case).into())) }, |eca| eca.equipment_status)
    },
    operation: Operation::v3(43, 13, Ssn::EIR),
    argument: |case, parameter| {
        let imei = tbcd(case.subscriber.imeisv());
        parameter.is(CheckImeiArg { imei, requested_equipment_info: Bits::new(2, &[0]) })
    },
    result: Some(|case, parameter| parameter.is(CheckImeiRes { equipment_status: Enumeration(list(case)) })),
    companion: None,
};

/// Permitted, prohibited or tracked: both protocols count them from 0.
fn list(case: Case) -> u8 {
    (case.subscriber.draw(4) % 3) as u8
}
