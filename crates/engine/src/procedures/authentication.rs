//! TS 29.305 8.1: authentication vectors.

use diameter::s6a::{Aia, Air};
use diameter::{Message, Writer};
use map::{ApplicationContext, ContextName, Operation, SendAuthenticationInfoArg, SendAuthenticationInfoRes};
use mapping::authentication::{self as rules, EpsVectors, Vectors, Wanted};
use ss7::sccp::Ssn;
use wire::Imsi;

use crate::dialogue::{Part, Script, Step};
use crate::failure::{Cause, Failure};
use crate::to_diameter::{Forward, Invoked, Recall, Service};
use crate::to_map::{Addressee, Awaited, Call, Shape, ToMap, Transcript};

pub const CONTEXT: ContextName = ContextName::INFO_RETRIEVAL;
pub const OPERATION: Operation = Operation::SEND_AUTHENTICATION_INFO;

#[derive(Debug)]
pub struct Authentication {
    imsi: Imsi,
    wanted: Wanted,
}

impl ToMap for Authentication {
    type Request<'a> = Air<'a>;
    const ADDRESSEE: Addressee = Addressee::Hlr;

    fn subscriber(air: &Air<'_>) -> Option<Imsi> {
        Some(air.user_name)
    }

    #[inline]
    fn start<'a>(call: &Call<'a>, air: &Air<'a>, script: &mut Script) -> Result<Self, Failure> {
        let derived = call.home.is_some_and(|home| home.derive_eps_vectors);
        let wanted = Wanted::of(air, if derived { EpsVectors::FromQuintuplets } else { EpsVectors::FromHome })?;
        script.invoke(CONTEXT, OPERATION, &rules::send_authentication_info_arg(air, &wanted, call.cx)?);
        Ok(Self { imsi: air.user_name, wanted })
    }
}

impl Awaited for Authentication {
    fn shape(&self) -> Shape {
        Shape::Rounds
    }

    fn fall_back(&self, said: &Transcript<'_>, script: &mut Script) -> Result<(), Failure> {
        ask_for_triplets(self.imsi, self.wanted.may_fall_back(), said, script)
    }

    fn answer(&self, said: &Transcript<'_>, answer: &mut Writer<'_>) -> Result<(), Failure> {
        with_vectors(said, |result| {
            answer.body(&rules::aia(result, &self.wanted, said.cx).map_err(|_| Cause::NoVectors)?);
            Ok(())
        })
    }
}

/// Writes the operation of version 1 or 2, if triplets are `of_use`.
pub fn ask_for_triplets(imsi: Imsi, of_use: bool, said: &Transcript<'_>, script: &mut Script) -> Result<(), Failure> {
    let context = ApplicationContext::new(CONTEXT, said.version);
    match said.version {
        2 if of_use => script.invoke_in(context, OPERATION, &rules::send_authentication_info_arg_v2(imsi)),
        1 if of_use => script.invoke_in(context, Operation::SEND_PARAMETERS, &rules::send_parameters_arg(imsi)),
        _ => return Err(Cause::NoCommonVersion.into()),
    }
    Ok(())
}

/// Gives `write` the results of a dialogue of any version, as one of version 3.
#[inline]
pub fn with_vectors(
    said: &Transcript<'_>,
    write: impl FnOnce(&SendAuthenticationInfoRes<'_>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    match said.version {
        1 => {
            let lists = said.results(Operation::SEND_PARAMETERS);
            join(said, lists.map(|list| Ok(rules::result_from_v1(list?, said.cx))), write)
        }
        2 => join(said, said.results(OPERATION).map(|result| result.map(rules::result_from_v2)), write),
        _ => join(said, said.results(OPERATION), write),
    }
}

/// The usual single result is mapped straight from its frame.
#[inline]
fn join<'a>(
    said: &Transcript<'a>,
    mut results: impl Iterator<Item = Result<SendAuthenticationInfoRes<'a>, Failure>>,
    write: impl FnOnce(&SendAuthenticationInfoRes<'_>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let first = results.next().transpose()?.unwrap_or_default();
    let Some(second) = results.next() else { return write(&first) };
    let mut all = Vectors::default();
    for result in [Ok(first), second].into_iter().chain(results) {
        all.add(&result?, said.cx);
    }
    write(&all.result(said.cx))
}

pub const SEND_AUTHENTICATION_INFO: Service =
    Service { versions: 2..=3, ..Service::new(Ssn::HLR, CONTEXT, OPERATION, air, vectors) };
pub const SEND_PARAMETERS: Service =
    Service { versions: 1..=1, operation: Operation::SEND_PARAMETERS, ..SEND_AUTHENTICATION_INFO };

fn air(invoked: &Invoked<'_>, _: &mut Recall, body: &mut Vec<u8>) -> Result<Forward, Failure> {
    let plmn = invoked.sender.plmn;
    let air = match invoked.version {
        1 => rules::air_from_v1(&invoked.argument()?, plmn)?,
        2 => rules::air_from_v2(invoked.argument()?, plmn),
        _ => rules::air(&invoked.argument()?, plmn, invoked.cx),
    };
    Ok(Forward::new(&air, Some(air.user_name), body))
}

fn vectors<'a>(invoked: &Invoked<'a>, answer: &Message<'a>, script: &mut Script) -> Result<(), Failure> {
    let (aia, cx): (Aia<'_>, _) = (invoked.body(answer)?, invoked.cx);
    match invoked.version {
        1 => script.optional_result(Operation::SEND_PARAMETERS, rules::sent_parameter_list(&aia, cx)?.as_ref()),
        2 => script.optional_result(OPERATION, rules::send_authentication_info_res_v2(&aia, cx)?.as_ref()),
        _ => {
            let wanted = Wanted::of(&invoked.request()?, EpsVectors::FromHome)?;
            let result = rules::send_authentication_info_res(&aia, &wanted, cx)?;
            // The prohibition is of MAP's own segmentation. SCCP's is still there for a result that is too long.
            let whole = invoked.argument::<SendAuthenticationInfoArg<'_>>()?.segmentation_prohibited;
            let part = if whole { Part::Last } else { Part::Vectors(wanted) };
            script.push_with(Step::Result(OPERATION, part), |out| ber::encode(&result, out));
        }
    }
    Ok(())
}
