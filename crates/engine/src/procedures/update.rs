//! TS 29.305 8.2: location update.

use diameter::s6a::{FeatureList1, Ula, Ulr, UlrFlags};
use diameter::{CommandCode, Message, Writer};
use map::{ContextName, Operation, UpdateGprsLocationArg, UpdateGprsLocationRes};
use mapping::profile::Profile;
use mapping::update::{self as rules, Sgsn};
use mapping::{Features, notify};
use ss7::sccp::Ssn;
use wire::{Imsi, Number};

use super::download::Download;
use super::{number, sms};
use crate::dialogue::{Script, Step};
use crate::failure::{Cause, Failure};
use crate::to_diameter::{Forward, Invoked, Recall, Service};
use crate::to_map::{Addressee, Awaited, Call, Invoke, ToMap, Transcript};

pub const CONTEXT: ContextName = ContextName::GPRS_LOCATION_UPDATE;
pub const OPERATION: Operation = Operation::UPDATE_GPRS_LOCATION;

#[derive(Debug)]
pub struct Update {
    flags: UlrFlags,
    apns_from_gprs: bool,
    registers_for_sms: bool,
    download: Download,
}

impl ToMap for Update {
    type Request<'a> = Ulr<'a>;
    const ADDRESSEE: Addressee = Addressee::Hlr;
    const REGISTERS: bool = true;

    fn subscriber(ulr: &Ulr<'_>) -> Option<Imsi> {
        Some(ulr.user_name)
    }

    fn start<'a>(call: &Call<'a>, ulr: &Ulr<'a>, script: &mut Script) -> Result<Self, Failure> {
        let sgsn = Sgsn { number: call.number, address: call.settings.address };
        let apns_from_gprs = call.home.is_some_and(|home| home.derive_apn_configurations);
        let mut argument = rules::update_gprs_location_arg(ulr, sgsn, call.cx)?;
        argument.gprs_subscription_data_not_needed &= !apns_from_gprs;
        script.invoke(CONTEXT, OPERATION, &argument);
        Ok(Self {
            flags: ulr.ulr_flags,
            apns_from_gprs,
            registers_for_sms: call.settings.interfaces.d && mapping::sms::registers(ulr),
            download: Download { imsi: ulr.user_name, features: Features::from_diameter(ulr.supported_features) },
        })
    }

    fn has_sequel(&self) -> bool {
        self.registers_for_sms
    }
}

impl Awaited for Update {
    fn acknowledge(&self, invoke: Invoke<'_>, out: &mut Vec<u8>) -> Step {
        self.download.acknowledge(invoke, out)
    }

    fn sequel(&mut self, said: &Transcript<'_>, script: &mut Script) -> Result<Option<Ssn>, Failure> {
        self.download.parts(said)?;
        if said.required::<UpdateGprsLocationRes<'_>>(OPERATION)?.mme_registered_for_sms {
            return Ok(None);
        }
        // The MME is traced as an MME alone.
        let features = &mut self.download.features.list_1;
        *features = features.with(FeatureList1::TRACE, false);
        sms::register(said, script).map(Some)
    }

    fn answered_by(&self, said: &Transcript<'_>) -> Option<Number> {
        said.required::<UpdateGprsLocationRes<'_>>(OPERATION).ok()?.hlr_number.number().ok()
    }

    fn answer(&self, said: &Transcript<'_>, answer: &mut Writer<'_>) -> Result<(), Failure> {
        let (parts, trace) = self.download.parts(said)?;
        let has_data = !parts.is_empty() || trace.is_some();
        let profile = has_data.then(|| Profile::from_parts(parts, trace, self.apns_from_gprs, said.cx)).transpose()?;
        let (data, reset_ids) = profile.map(|profile| (profile.subscription_data, profile.reset_ids)).unzip();
        let ula = rules::ula(&said.required(OPERATION)?, self.flags, data, reset_ids.unwrap_or_default(), said.cx);
        match said.sequel() {
            Some(sequel) => answer.body(&sms::registered(ula, &self.download, &sequel)?),
            None => answer.body(&ula),
        };
        Ok(())
    }
}

pub const UPDATE_GPRS_LOCATION: Service =
    Service { names_hss: true, ..Service::new(Ssn::HLR, CONTEXT, OPERATION, request, respond) };

/// The operation serves a notification too (8.8.2).
fn request(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let argument: UpdateGprsLocationArg<'_> = invoked.argument()?;
    let sgsn = number(argument.sgsn_number, "sgsn-Number")?;
    let forward = if notify::is_notification(&argument) {
        Forward::new(&notify::nor(&argument, invoked.cx)?, Some(argument.imsi), body)
    } else {
        let visited = invoked.networks.range_of(*sgsn).ok_or(Cause::ForeignOrigin)?.plmn;
        let ulr = rules::ulr(&argument, visited, invoked.settings.map.default_rat, invoked.cx);
        Forward::new(&ulr, Some(argument.imsi), body)
    };
    Ok(forward.by(sgsn))
}

fn respond<'a>(invoked: &Invoked<'a>, answer: &Message<'a>, script: &mut Script) -> Result<(), Failure> {
    if answer.header.command == CommandCode::NOTIFY {
        script.result(OPERATION, &notify::update_gprs_location_res(invoked.number));
        return Ok(());
    }
    let ula: Ula<'_> = invoked.body(answer)?;
    if let Some(subscription_data) = ula.subscription_data {
        let profile = Profile { subscription_data, reset_ids: ula.reset_ids }.to_map(invoked.cx)?;
        // A trace starts first, so that it takes in the rest.
        if let Some(trace) = &profile.trace {
            script.invoke(CONTEXT, Operation::ACTIVATE_TRACE_MODE, trace);
        }
        script.invoke(CONTEXT, Operation::INSERT_SUBSCRIBER_DATA, &profile.insert);
    }
    script.result(OPERATION, &rules::update_gprs_location_res(&ula, invoked.number));
    Ok(())
}
