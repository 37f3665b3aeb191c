//! The mixes: which procedures are run, and how often.

use super::{AUTHENTICATION, INSERT, Procedure, mobility, servers, sms, subscriber_data, trace, update, vlr};
use crate::plan::{Mix, Scenario};
use crate::world::{NETWORKS, Subscriber};

/// What a subscriber does: each procedure starts when the one before has succeeded.
pub type Script = &'static [&'static Procedure];

static ATTACH: [&Procedure; 2] = [&AUTHENTICATION, &update::UPDATE_LOCATION];

/// Each script, its share of the subscribers, and the scenarios that lack it.
static HUB: [(Script, usize, &[u8]); 13] = [
    (&[&AUTHENTICATION], 35, &[]),
    (&ATTACH, 25, &[]),
    (&[&mobility::CANCEL], 10, &[]),
    (&[&mobility::CHECK_IMEI], 8, &[4, 5]),
    (&[&mobility::PURGE], 5, &[]),
    (&[&INSERT], 4, &[]),
    (&[&subscriber_data::SUBSCRIBER_INFO], 4, &[]),
    (&[&update::NOTIFY_TERMINAL], 2, &[]),
    (&[&mobility::NOTIFY_READY_FOR_SM], 2, &[]),
    (&[&subscriber_data::DELETE], 2, &[]),
    (&[&trace::ACTIVATE], 1, &[1]),
    (&[&trace::DEACTIVATE], 1, &[1]),
    (&[&mobility::RESET], 1, &[]),
];

static SMS_IN_MME: [Script; 3] = [&[&AUTHENTICATION, &sms::UPDATE_LOCATION], &[&sms::CANCEL], &[&sms::PURGE]];
static VLR: [Script; 5] = [
    &[&AUTHENTICATION, &vlr::UPDATE_LOCATION],
    &[&vlr::RESTORING_UPDATE],
    &[&vlr::RESTORE_DATA],
    &[&vlr::CANCEL],
    &[&vlr::PURGE],
];
static BSF: [Script; 1] = [&[&servers::BOOTSTRAP]];
static AAA_SERVER: [Script; 3] = [
    &[&servers::SIM, &servers::WX_ASSIGNMENT],
    &[&servers::AKA, &servers::SWX_ASSIGNMENT],
    &[&servers::AKA_PRIME, &servers::SWX_ASSIGNMENT],
];

/// Which subscriber does what. The node that receives a request knows from this what it should be.
#[derive(Debug)]
pub struct Scripts(Vec<Script>);

impl Scripts {
    pub fn new(scenario: Scenario, mix: Mix) -> Self {
        static EQUIPMENT: [&Procedure; 1] = [&mobility::CHECK_IMEI];
        let rows = HUB.iter().filter(|(.., lacking)| !lacking.contains(&scenario.number()));
        Self(match mix {
            _ if scenario == Scenario::Eir => vec![&EQUIPMENT],
            Mix::Auth => vec![&ATTACH[..1]],
            Mix::Update => vec![&ATTACH[1..]],
            Mix::Attach => vec![&ATTACH],
            Mix::D if scenario == Scenario::SgsnToHss => VLR.into(),
            Mix::D => SMS_IN_MME.into(),
            Mix::Zh => BSF.into(),
            Mix::Wx => AAA_SERVER.into(),
            Mix::Hub => rows.flat_map(|&(script, share, _)| std::iter::repeat_n(script, share)).collect(),
        })
    }

    #[inline]
    pub fn of(&self, subscriber: Subscriber) -> Script {
        // A prime above any number of shares: each run of that many subscribers has every share once, well mixed.
        const STRIDE: u32 = 137;
        // Each round of the networks starts one further on, so that every network gets every script.
        let turn = subscriber.index() + subscriber.index() / NETWORKS;
        self.0[(turn * STRIDE % self.0.len() as u32) as usize]
    }

    /// Each procedure once.
    pub fn procedures(&self) -> Vec<&'static Procedure> {
        Self::procedures_of([self])
    }

    pub fn procedures_of<'a>(mixes: impl IntoIterator<Item = &'a Self>) -> Vec<&'static Procedure> {
        let mut all = Vec::<&Procedure>::new();
        for &procedure in mixes.into_iter().flat_map(|scripts| &scripts.0).copied().flatten() {
            if !all.iter().any(|known| known.is(procedure)) {
                all.push(procedure);
            }
        }
        all
    }
}
