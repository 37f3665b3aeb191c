//! What UpdateGprsLocation carries: a location update (TS 29.305 8.2), and the news of another terminal (8.8).

use diameter::s6a::{Noa, Nor, RatType, Ula, UlaFlags, Ulr, UlrFlags};
use diameter::{Command, Tbcd};
use ss7::sccp::Ssn;
use wire::Arena;

use super::{Case, FEATURES, Operation, Procedure, imsi, map_features, profile, terminal};
use crate::asn1::*;
use crate::plan::Side;
use crate::world::visited;

const UPDATE_GPRS_LOCATION: Operation = Operation::v3(23, 32, Ssn::HLR);

/// The [`profile`] comes in its dialogue, before the result. On LTE the serving node is a combined MME and SGSN.
pub static UPDATE_LOCATION: Procedure = Procedure {
    name: "update_location",
    header: Ulr::REQUEST,
    request: |case, body| {
        let ulr = ulr(case, body.arena);
        body.is(ulr)
    },
    answer: |case, body| {
        let flags = UlaFlags::EMPTY.with(UlaFlags::SEPARATION_INDICATION, !case.pre_release_8());
        let data = profile::subscription_data(case, body.arena);
        body.carries(Ula { ula_flags: Some(flags), subscription_data: Some(data), ..Ula::EMPTY }, profile::essence)
    },
    operation: UPDATE_GPRS_LOCATION.downloading(&profile::DOWNLOAD),
    argument: |case, parameter| parameter.is(update_argument(case)),
    result: Some(|case, parameter| parameter.is(result(case, !case.pre_release_8()))),
    companion: None,
};

pub static NOTIFY_TERMINAL: Procedure = Procedure {
    name: "notify_terminal",
    header: Nor::REQUEST,
    request: |case, body| {
        let terminal_information = Some(terminal(case, body.arena));
        body.is(Nor { user_name: case.subscriber.imsi(), terminal_information, ..Nor::EMPTY })
    },
    answer: |_, body| body.is(Noa::EMPTY),
    operation: UPDATE_GPRS_LOCATION,
    argument: |case, parameter| {
        parameter.is(UpdateGprsLocationArg {
            serving_node_type_indicator: flag(case.scenario.speaks_diameter(Side::Serving)),
            skip_subscriber_data_update: flag(true),
            ..argument(case, true)
        })
    },
    result: Some(|case, parameter| parameter.is(result(case, false))),
    companion: None,
};

/// Whether an argument of UpdateGprsLocation asks for no profile.
pub fn skips_data(argument: &[u8]) -> bool {
    rasn::ber::decode(argument).is_ok_and(|it: UpdateGprsLocationArg| it.skip_subscriber_data_update.is_some())
}

pub fn ulr(case: Case, arena: &Arena) -> Ulr<'_> {
    let lte = case.on_lte();
    let flags = UlrFlags::GPRS_SUBSCRIPTION_DATA_INDICATOR | UlrFlags::INITIAL_ATTACH_INDICATOR;
    Ulr {
        user_name: case.subscriber.imsi(),
        supported_features: FEATURES,
        terminal_information: Some(terminal(case, arena)),
        rat_type: if lte { RatType::EUTRAN } else { RatType::UTRAN },
        ulr_flags: flags.with(UlrFlags::S6A_S6D_INDICATOR | UlrFlags::NODE_TYPE_INDICATOR, lte),
        visited_plmn_id: visited::PLMN,
        sgsn_number: (!lte).then(|| Tbcd(arena.copy(&visited::serving_number().tbcd()))),
        ..Ulr::EMPTY
    }
}

pub fn update_argument(case: Case) -> UpdateGprsLocationArg {
    const UTRAN: u8 = 0;
    const E_UTRAN: u8 = 4;
    const UPDATE_AND_INITIAL_ATTACH: [usize; 2] = [0, 2];
    let rat = if case.on_lte() { E_UTRAN } else { UTRAN };
    UpdateGprsLocationArg {
        sgsn_capability: Some(SgsnCapability {
            supported_rat_types_indicator: Bits::new(5, &[rat.into()]),
            supported_features: map_features(true),
            ..Default::default()
        }),
        eps_info: Some(EpsInfo { isr_information: Bits::new(3, &UPDATE_AND_INITIAL_ATTACH) }),
        serving_node_type_indicator: flag(case.on_lte()),
        used_rat_type: Some(rat),
        node_type_indicator: flag(case.on_lte()),
        ..argument(case, false)
    }
}

fn argument(case: Case, skip_data: bool) -> UpdateGprsLocationArg {
    let imeisv = tbcd(case.subscriber.imeisv());
    UpdateGprsLocationArg {
        imsi: imsi(case),
        sgsn_number: isdn_address(visited::serving_number()),
        sgsn_address: gsn_address(visited::SGSN_ADDRESS),
        add_info: Some(AddInfo { imeisv, skip_subscriber_data_update: flag(skip_data) }),
        ..Default::default()
    }
}

fn result(case: Case, separation: bool) -> UpdateGprsLocationRes {
    UpdateGprsLocationRes {
        hlr_number: isdn_address(case.subscriber.home().hlr_number),
        add_capability: flag(true),
        sgsn_mme_separation_supported: flag(separation),
    }
}
