//! D, towards an HLR: an MME's registration for short messages, and what the HLR has to say to it.
//!
//! It begins in the sequel of a ULR, and ends in that of a PUR or a NOR.

use diameter::Outcome;
use diameter::s6a::{Ula, Ulr};
use map::{CancelLocationArg, ContextName, Operation, UpdateLocationRes};
use mapping::sms as rules;
use ss7::sccp::Ssn;
use wire::Imsi;

use super::download::Download;
use super::{cancel, delete, insert, reset};
use crate::dialogue::Script;
use crate::failure::Failure;
use crate::to_diameter::{Forward, Invoked, Recall, Service};
use crate::to_map::Transcript;

pub fn register(said: &Transcript<'_>, script: &mut Script) -> Result<Ssn, Failure> {
    let ulr: Ulr<'_> = said.request()?;
    let argument = rules::update_location_arg(&said.envelope(), &ulr, said.number, said.cx)?;
    script.invoke(ContextName::NETWORK_LOC_UP, Operation::UPDATE_LOCATION, &argument);
    Ok(Ssn::VLR)
}

/// What the successful dialogue of [`register`] makes of a ULA.
pub fn registered<'a>(ula: Ula<'a>, download: &Download, said: &Transcript<'a>) -> Result<Ula<'a>, Failure> {
    said.required::<UpdateLocationRes<'_>>(Operation::UPDATE_LOCATION)?;
    let (parts, _) = download.parts(said)?;
    Ok(rules::registered(ula, parts, said.cx)?)
}

pub fn deregister(imsi: Imsi, said: &Transcript<'_>, script: &mut Script) -> Ssn {
    script.invoke(ContextName::MS_PURGING, Operation::PURGE_MS, &rules::purge_ms_arg(imsi, said.number));
    Ssn::VLR
}

/// After a move to another MME, the cancellation on Gr has already removed the subscriber.
pub const CANCEL_LOCATION: Service = Service {
    ssn: Ssn::VLR,
    request: cancellation_idr,
    as_good_as_success: Some(Outcome::USER_UNKNOWN),
    ..cancel::CANCEL_LOCATION
};
pub const INSERT_SUBSCRIBER_DATA: Service = Service { ssn: Ssn::VLR, request: idr, ..insert::INSERT_SUBSCRIBER_DATA };
pub const DELETE_SUBSCRIBER_DATA: Service = Service { ssn: Ssn::VLR, request: dsr, ..delete::DELETE_SUBSCRIBER_DATA };
pub const RESET: Service = Service { ssn: Ssn::VLR, ..reset::RESET };

fn cancellation_idr(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let idr = rules::cancellation_idr(match invoked.version {
        3 => invoked.argument::<CancelLocationArg<'_>>()?.identity,
        _ => invoked.argument()?,
    });
    Ok(Forward::new(&idr, Some(idr.user_name), body))
}

fn idr(invoked: &Invoked<'_>, recall: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let (imsi, argument) = insert::next_part(invoked, recall)?;
    Ok(Forward::new(&rules::idr(imsi, argument, invoked.cx)?, Some(imsi), body))
}

fn dsr(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let dsr = rules::dsr(&invoked.argument()?, invoked.cx);
    Ok(Forward::new(&dsr, Some(dsr.user_name), body))
}
