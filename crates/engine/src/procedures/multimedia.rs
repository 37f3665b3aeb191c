//! Zh, Wx and SWx: vectors for a BSF or an AAA server.

use diameter::cx::{self, Mar};
use diameter::{ApplicationId, Writer};
use mapping::cx::{self as rules, Scheme, Wanted};
use wire::Imsi;

use super::authentication::{CONTEXT, OPERATION, ask_for_triplets, with_vectors};
use crate::dialogue::Script;
use crate::failure::{Cause, Failure};
use crate::to_map::{Addressee, Awaited, Call, Shape, ToMap, Transcript};

#[derive(Debug)]
pub struct MultimediaAuth {
    imsi: Imsi,
    wanted: Wanted,
}

impl ToMap for MultimediaAuth {
    type Request<'a> = Mar<'a>;
    const ADDRESSEE: Addressee = Addressee::Hlr;
    const OTHER_APPLICATIONS: &[ApplicationId] = &cx::APPLICATIONS;
    const KEEPS_REQUEST: bool = true;

    fn subscriber(mar: &Mar<'_>) -> Option<Imsi> {
        rules::imsi(mar.user_name)
    }

    fn start<'a>(call: &Call<'a>, mar: &Mar<'a>, script: &mut Script) -> Result<Self, Failure> {
        let (imsi, wanted) = (Self::subscriber(mar).ok_or(Cause::NoImsi)?, Wanted::of(mar, call.application)?);
        // A MAR names no network. Its sender is in that of its number, or else in the subscriber's home.
        let plmn = call.networks.range_of(*call.number).or(call.networks.home_of(*imsi)).map(|route| route.plmn);
        script.invoke(CONTEXT, OPERATION, &rules::send_authentication_info_arg(imsi, mar, &wanted, plmn)?);
        Ok(Self { imsi, wanted })
    }
}

impl Awaited for MultimediaAuth {
    fn shape(&self) -> Shape {
        Shape::Rounds
    }

    fn fall_back(&self, said: &Transcript<'_>, script: &mut Script) -> Result<(), Failure> {
        ask_for_triplets(self.imsi, self.wanted.may_fall_back(), said, script)
    }

    fn answer(&self, said: &Transcript<'_>, answer: &mut Writer<'_>) -> Result<(), Failure> {
        let anid = match self.wanted.scheme {
            Scheme::EapAkaPrime => said.request::<Mar<'_>>()?.anid,
            _ => None,
        };
        with_vectors(said, |result| {
            answer.body(&rules::maa(result, &self.wanted, anid.unwrap_or_default(), said.cx)?.ok_or(Cause::NoVectors)?);
            Ok(())
        })
    }
}
