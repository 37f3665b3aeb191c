//! TS 29.305 8.8: notifications. An UpdateGprsLocation that is one is told apart in [`update`].

use diameter::Message;
use diameter::s6a::Nor;
use map::{ContextName, Operation, ReadyForSmRes};
use mapping::notify as rules;
use mapping::update::Sgsn;
use ss7::sccp::Ssn;
use ss7::tcap::Problem;
use wire::Imsi;

use super::{sms, update};
use crate::dialogue::{Part, Script, Step};
use crate::failure::Failure;
use crate::to_diameter::{Forward, Invoked, Recall, Service};
use crate::to_map::{Addressee, Awaited, Call, Invoke, ToMap, Transcript};

const READY: Operation = Operation::READY_FOR_SM;

#[derive(Debug)]
pub struct Notify {
    /// Whose registration for short messages ends too.
    leaves_sms: Option<Imsi>,
}

impl ToMap for Notify {
    type Request<'a> = Nor<'a>;
    const ADDRESSEE: Addressee = Addressee::Hlr;
    const REGISTERS: bool = true;

    fn subscriber(nor: &Nor<'_>) -> Option<Imsi> {
        Some(nor.user_name)
    }

    fn start<'a>(call: &Call<'a>, nor: &Nor<'a>, script: &mut Script) -> Result<Self, Failure> {
        let notification =
            rules::notification(nor, Sgsn { number: call.number, address: call.settings.address }, call.cx)?;
        if let Some(update) = &notification.update_gprs_location {
            script.invoke(update::CONTEXT, update::OPERATION, update);
        }
        if let Some(ready) = &notification.ready_for_sm {
            script.invoke(ContextName::MWD_MNGT, READY, ready);
        }
        Ok(Self { leaves_sms: (call.settings.interfaces.d && mapping::sms::deregisters(nor)).then_some(nor.user_name) })
    }

    fn has_sequel(&self) -> bool {
        self.leaves_sms.is_some()
    }
}

impl Awaited for Notify {
    fn sequel(&mut self, said: &Transcript<'_>, script: &mut Script) -> Result<Option<Ssn>, Failure> {
        Ok(self.leaves_sms.map(|imsi| sms::deregister(imsi, said, script)))
    }

    /// An old HLR takes the operation for a location update, and sends the data that the node already has.
    fn acknowledge(&self, Invoke { cx, operation, .. }: Invoke<'_>, _: &mut Vec<u8>) -> Step {
        if !matches!(operation, Operation::INSERT_SUBSCRIBER_DATA | Operation::ACTIVATE_TRACE_MODE) {
            return Step::Reject(Problem::UNRECOGNIZED_OPERATION);
        }
        cx.count(mapping::Dropped::DataAfterNotification);
        Step::Result(operation, Part::Last)
    }
}

pub const READY_FOR_SM: Service = Service::new(Ssn::HLR, ContextName::MWD_MNGT, READY, nor, noted);

fn nor(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let nor = rules::nor_from_ready_for_sm(&invoked.argument()?, invoked.cx);
    Ok(Forward::new(&nor, Some(nor.user_name), body))
}

fn noted(_: &Invoked<'_>, _: &Message<'_>, script: &mut Script) -> Result<(), Failure> {
    script.result(READY, &ReadyForSmRes::default());
    Ok(())
}
