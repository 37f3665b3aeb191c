//! Wx and SWx: a subscriber's profile for an AAA server.

use diameter::cx::Sar;
use diameter::s6a::FeatureList1;
use diameter::{ApplicationId, Writer};
use map::{ApplicationContext, ContextName, Operation, RestoreDataArg, RestoreDataRes};
use mapping::profile::Profile;
use mapping::{Features, cx as rules};
use ss7::sccp::Ssn;
use wire::{Imsi, Number};

use super::download::Download;
use crate::dialogue::{Script, Step};
use crate::failure::{Cause, Failure};
use crate::to_map::{Addressee, Awaited, Call, Invoke, ToMap, Transcript};

const CONTEXT: ContextName = ContextName::NETWORK_LOC_UP;
const OPERATION: Operation = Operation::RESTORE_DATA;

#[derive(Debug)]
pub struct ServerAssignment {
    wants_profile: bool,
    application: ApplicationId,
    apns_from_gprs: bool,
    imsi: Imsi,
}

impl ServerAssignment {
    fn download(&self) -> Download {
        // An HLR that is told of a barring or a zone that its VLR does not apply may restrict the subscriber for it.
        let features = Features { list_1: FeatureList1::BARRINGS | FeatureList1::REG_SUB, ..Default::default() };
        Download { imsi: self.imsi, features }
    }
}

impl ToMap for ServerAssignment {
    type Request<'a> = Sar<'a>;
    const ADDRESSEE: Addressee = Addressee::Hlr;
    const OTHER_APPLICATIONS: &[ApplicationId] = &[ApplicationId::WX];
    const SUBSYSTEM: Ssn = Ssn::VLR;

    fn subscriber(sar: &Sar<'_>) -> Option<Imsi> {
        rules::imsi(sar.user_name)
    }

    fn start<'a>(call: &Call<'a>, sar: &Sar<'a>, script: &mut Script) -> Result<Self, Failure> {
        let imsi = Self::subscriber(sar).ok_or(Cause::NoImsi)?;
        let argument = rules::restore_data_arg(imsi, sar, call.cx)?;
        if let Some(argument) = &argument {
            script.invoke(CONTEXT, OPERATION, argument);
        }
        // Wx names an APN and no more, which a PDP context tells as well.
        let apns_from_gprs =
            call.application == ApplicationId::WX || call.home.is_some_and(|home| home.derive_apn_configurations);
        Ok(Self { wants_profile: argument.is_some(), application: call.application, apns_from_gprs, imsi })
    }
}

impl Awaited for ServerAssignment {
    fn fall_back(&self, said: &Transcript<'_>, script: &mut Script) -> Result<(), Failure> {
        if !matches!(said.version, 2 | 3) {
            return Err(Cause::NoCommonVersion.into());
        }
        let argument = RestoreDataArg { imsi: self.imsi, ..Default::default() };
        script.invoke_in(ApplicationContext::new(CONTEXT, said.version), OPERATION, &argument);
        Ok(())
    }

    fn acknowledge(&self, invoke: Invoke<'_>, out: &mut Vec<u8>) -> Step {
        self.download().acknowledge(invoke, out)
    }

    fn answered_by(&self, said: &Transcript<'_>) -> Option<Number> {
        said.required::<RestoreDataRes<'_>>(OPERATION).ok()?.hlr_number.number().ok()
    }

    fn answer(&self, said: &Transcript<'_>, answer: &mut Writer<'_>) -> Result<(), Failure> {
        if self.wants_profile {
            said.required::<RestoreDataRes<'_>>(OPERATION)?;
            let (parts, _) = self.download().parts(said)?;
            // An answer without a profile would grant access that nothing has vouched for.
            let parts = ber::non_empty(parts).ok_or(mapping::Unmappable::missing("insertSubscriberData"))?;
            let profile = Profile::from_parts(parts, None, self.apns_from_gprs, said.cx)?;
            answer.body(&rules::saa(profile.subscription_data, self.application, said.cx));
        }
        Ok(())
    }
}
