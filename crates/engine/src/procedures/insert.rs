//! TS 29.305 8.5: inserting subscriber data, starting a trace, and asking after a subscriber.

use diameter::s6a::Idr;
use diameter::{Message, Writer};
use map::{ContextName, InsertSubscriberDataArg, Operation};
use mapping::insert::{self as rules, Results};
use mapping::profile::{Refused, TraceDefaults};
use mapping::{Unmappable, subscriber_info};
use ss7::sccp::Ssn;
use wire::Imsi;

use crate::dialogue::Script;
use crate::failure::{Cause, Detail, Failure};
use crate::to_diameter::{Forward, Invoked, Recall, Service};
use crate::to_map::{Addressee, Awaited, Call, ToMap, Transcript};

const INSERT: Operation = Operation::INSERT_SUBSCRIBER_DATA;
const TRACE: Operation = Operation::ACTIVATE_TRACE_MODE;
const PROVIDE: Operation = Operation::PROVIDE_SUBSCRIBER_INFO;

#[derive(Debug)]
pub struct Insert {
    to_vlr: bool,
}

impl ToMap for Insert {
    type Request<'a> = Idr<'a>;
    const ADDRESSEE: Addressee = Addressee::ServingNode;

    fn subscriber(idr: &Idr<'_>) -> Option<Imsi> {
        Some(idr.user_name)
    }

    fn start<'a>(call: &Call<'a>, idr: &Idr<'a>, script: &mut Script) -> Result<Self, Failure> {
        let idr = &if call.to_vlr { mapping::vlr::idr(idr, call.cx) } else { *idr };
        let arguments = rules::arguments(idr, call.cx)?;
        if let Some(insert) = &arguments.insert {
            script.invoke(ContextName::SUBSCRIBER_DATA_MNGT, INSERT, insert);
        }
        if let Some(trace) = &arguments.trace {
            script.invoke(ContextName::TRACING, TRACE, trace);
        }
        if let Some(provide) = &subscriber_info::provide_subscriber_info_arg(idr, call.cx) {
            script.invoke(ContextName::SUBSCRIBER_INFO_ENQUIRY, PROVIDE, provide);
        }
        Ok(Self { to_vlr: call.to_vlr })
    }
}

impl Awaited for Insert {
    fn answer(&self, said: &Transcript<'_>, answer: &mut Writer<'_>) -> Result<(), Failure> {
        let mut results = Results::default();
        said.results(INSERT).try_for_each(|result| result.map(|result| results.add(&result)))?;
        said.results(TRACE).try_for_each(|result| result.map(|result| results.add_trace(&result)))?;
        answer.body(&if self.to_vlr { results.of_vlr() } else { results }.ida(said.cx));
        if let Some(provided) = said.results(PROVIDE).next() {
            answer.body(&subscriber_info::ida(&provided?, said.cx));
        }
        Ok(())
    }
}

/// Version 2's argument and result are the first fields of version 3's.
pub const INSERT_SUBSCRIBER_DATA: Service = Service {
    versions: 2..=3,
    stays_open: true,
    ..Service::new(Ssn::SGSN, ContextName::SUBSCRIBER_DATA_MNGT, INSERT, insert_idr, inserted)
};
pub const ACTIVATE_TRACE_MODE: Service = Service::new(Ssn::SGSN, ContextName::TRACING, TRACE, trace_idr, traced);
pub const PROVIDE_SUBSCRIBER_INFO: Service =
    Service::new(Ssn::SGSN, ContextName::SUBSCRIBER_INFO_ENQUIRY, PROVIDE, provide_idr, provided);

/// The argument of the dialogue's next InsertSubscriberData, and whom it is about.
pub fn next_part<'a>(
    invoked: &Invoked<'a>,
    recall: &mut Recall,
) -> Result<(Imsi, &'a InsertSubscriberDataArg<'a>), Failure> {
    let argument = recall.insertion.accept(invoked.argument, invoked.cx).map_err(|refused| match refused {
        Refused::Malformed(malformed) => Failure::malformed(Cause::BadRequest, malformed),
        Refused::Overlap(_) => {
            Failure { cause: Cause::Overlap, detail: Detail::Error(Refused::OVERLAP, Cause::Overlap.outcome()) }
        }
    })?;
    Ok((argument.imsi.or(recall.subscriber).ok_or(Unmappable::missing("imsi"))?, argument))
}

fn insert_idr(invoked: &Invoked<'_>, recall: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let (imsi, argument) = next_part(invoked, recall)?;
    Ok(Forward::new(&rules::idr(imsi, argument, invoked.cx)?, Some(imsi), body))
}

fn inserted<'a>(invoked: &Invoked<'a>, answer: &Message<'a>, script: &mut Script) -> Result<(), Failure> {
    script.result(INSERT, &rules::insert_subscriber_data_res(invoked.argument()?, &invoked.body(answer)?, invoked.cx));
    Ok(())
}

/// An `omc-Id` is a number and no IP address, so the gateway's own address stands for the collection entity.
pub fn trace_defaults(invoked: &Invoked<'_>) -> TraceDefaults {
    TraceDefaults { network: invoked.sender.plmn, collection_entity: invoked.settings.address }
}

fn trace_idr(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let argument = trace_defaults(invoked).activation(invoked.argument()?, invoked.cx);
    let imsi = argument.imsi.ok_or(Unmappable::missing("imsi"))?;
    Ok(Forward::new(&rules::trace_idr(imsi, &argument, invoked.cx)?, Some(imsi), body))
}

fn traced<'a>(invoked: &Invoked<'a>, answer: &Message<'a>, script: &mut Script) -> Result<(), Failure> {
    script.result(TRACE, &rules::activate_trace_mode_res(&invoked.body(answer)?));
    Ok(())
}

fn provide_idr(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let idr = subscriber_info::idr(&invoked.argument()?, invoked.cx);
    Ok(Forward::new(&idr, Some(idr.user_name), body))
}

fn provided<'a>(invoked: &Invoked<'a>, answer: &Message<'a>, script: &mut Script) -> Result<(), Failure> {
    script.result(PROVIDE, &subscriber_info::provide_subscriber_info_res(&invoked.body(answer)?, invoked.cx));
    Ok(())
}
