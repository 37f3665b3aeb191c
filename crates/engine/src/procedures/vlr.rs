//! D, from a VLR whose subscriber lives in an HSS. Its authentication is an SGSN's.

use diameter::s6a::Ula;
use diameter::{Message, Outcome};
use map::{ApplicationContext, ContextName, ErrorCode, Operation, ReadyForSmArg, UpdateLocationArg};
use mapping::{notify as notifications, vlr as rules};
use ss7::sccp::Ssn;

use super::{notify, number, purge};
use crate::dialogue::Script;
use crate::failure::{Cause, Detail, Failure};
use crate::to_diameter::{Forward, Invoked, Recall, Service};

const CONTEXT: ContextName = ContextName::NETWORK_LOC_UP;

/// Version 2's arguments and results are the first fields of version 3's.
pub const UPDATE_LOCATION: Service = Service {
    versions: 2..=3,
    names_hss: true,
    enquiry: Some(srr),
    ..Service::new(Ssn::HLR, CONTEXT, Operation::UPDATE_LOCATION, ulr, updated)
};
pub const RESTORE_DATA: Service = Service { operation: Operation::RESTORE_DATA, ..UPDATE_LOCATION };
pub const PURGE_MS: Service = Service { request: pur, respond: purged, ..purge::PURGE_MS };
pub const READY_FOR_SM: Service = Service { request: nor, ..notify::READY_FOR_SM };

fn argument<'a>(invoked: &Invoked<'a>) -> Result<UpdateLocationArg<'a>, Failure> {
    match invoked.operation {
        Operation::RESTORE_DATA => Ok(rules::from_restore_data(&invoked.argument()?, invoked.sender.number)),
        _ => invoked.argument(),
    }
}

/// It goes first, because the ULR takes the SGSN's place in the HSS.
fn srr(invoked: &Invoked<'_>, body: &mut Vec<u8>) -> Option<Forward> {
    let argument = argument(invoked).ok()?;
    let srr = rules::srr(&argument, invoked.settings.global_title, invoked.cx)?;
    Some(Forward::new(&srr, Some(argument.imsi), body).by(argument.vlr_number.number().ok()?))
}

fn ulr(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let argument = argument(invoked)?;
    let (vlr, msc) = (number(argument.vlr_number, "vlr-Number")?, number(argument.msc_number, "msc-Number")?);
    // Short messages follow the MSC's number, so it may not lead out of the sender's network.
    let visited = invoked.networks.range_of(*vlr).filter(|_| invoked.networks.owns(invoked.sender.network, *msc));
    let visited = visited.ok_or(Cause::ForeignOrigin)?.plmn;
    let ulr = rules::ulr(&argument, visited, invoked.settings.map.default_rat, invoked.cx);
    Ok(Forward::new(&ulr, Some(argument.imsi), body).by(vlr))
}

fn updated<'a>(invoked: &Invoked<'a>, answer: &Message<'a>, script: &mut Script) -> Result<(), Failure> {
    let (argument, ula): (_, Ula<'_>) = (argument(invoked)?, invoked.body(answer)?);
    if !rules::is_subscribed(&ula) {
        let cause = Cause::NoCircuitService;
        return Err(Failure { cause, detail: Detail::Error(ErrorCode::UNKNOWN_SUBSCRIBER, cause.outcome()) });
    }
    if rules::lacks_msisdn(&argument, &ula) {
        let detail = Detail::Outcome(Outcome::ROAMING_NOT_ALLOWED, None);
        return Err(Failure { cause: Cause::NoCircuitService, detail });
    }
    let sra = invoked.enquired().unwrap_or_default();
    if let Some(insert) = &mut rules::insert_subscriber_data_arg(&argument, &ula, &sra, invoked.cx)? {
        match (invoked.version, invoked.operation) {
            (2, _) => rules::limit_to_version_2(insert, invoked.cx),
            (_, Operation::RESTORE_DATA) => insert.network_access_mode = rules::network_access_mode(&ula),
            _ => {}
        }
        script.invoke_in(ApplicationContext::new(CONTEXT, invoked.version), Operation::INSERT_SUBSCRIBER_DATA, insert);
    }
    match invoked.operation {
        Operation::RESTORE_DATA => script.result(invoked.operation, &rules::restore_data_res(invoked.number)),
        _ => script.result(invoked.operation, &rules::update_location_res(&argument, invoked.number)),
    }
    Ok(())
}

fn pur(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let argument = purge::argument(invoked)?;
    let vlr = argument.vlr_number.map_or(Ok(invoked.sender.number), |vlr| number(vlr, "vlr-Number"))?;
    Ok(Forward::new(&mapping::purge::pur(&argument, invoked.cx), Some(argument.imsi), body).by(vlr))
}

fn purged<'a>(invoked: &Invoked<'a>, answer: &Message<'a>, script: &mut Script) -> Result<(), Failure> {
    let result = rules::purge_ms_res(&invoked.body(answer)?);
    script.optional_result(invoked.operation, (invoked.version == 3).then_some(&result));
    Ok(())
}

/// The HSS knows the VLR as its SGSN.
fn nor(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let argument = ReadyForSmArg { alert_reason_indicator: true, ..invoked.argument()? };
    Ok(Forward::new(&notifications::nor_from_ready_for_sm(&argument, invoked.cx), Some(argument.imsi), body))
}
