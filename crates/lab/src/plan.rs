//! What a run is to do.

use std::str::FromStr;
use std::time::Duration;

use crate::names::names;
use crate::procedures::Scripts;
use crate::world::{SUBSCRIBERS, visited};

/// The scenarios of TR 29.805.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scenario {
    /// An MME, and HLRs that have only quintuplets or triplets, and GPRS data.
    PreRelease8Hlr = 1,
    /// An MME checks equipment with an EIR, and does nothing else.
    Eir,
    #[default]
    Release8Hlr,
    /// An MME and HSSs, with two gateways and SS7 between them.
    BackToBack,
    /// A MAP SGSN and HSSs.
    SgsnToHss,
}

impl Scenario {
    pub const ALL: [Self; 5] = [Self::PreRelease8Hlr, Self::Eir, Self::Release8Hlr, Self::BackToBack, Self::SgsnToHss];

    pub fn number(self) -> u8 {
        self as u8
    }

    pub fn description(self, mix: Mix) -> &'static str {
        match self {
            Self::Release8Hlr if mix == Mix::Zh => "BSF to Release 8 HLRs",
            Self::Release8Hlr if mix == Mix::Wx => "AAA server to Release 8 HLRs",
            Self::SgsnToHss if mix == Mix::D => "VLR to HSSs",
            Self::PreRelease8Hlr => "MME to HLRs from before Release 8",
            Self::Eir => "MME to EIR",
            Self::Release8Hlr => "MME to Release 8 HLRs",
            Self::BackToBack => "MME to HSSs through two gateways",
            Self::SgsnToHss => "SGSN to HSSs",
        }
    }

    pub fn speaks_diameter(self, side: Side) -> bool {
        match side {
            Side::Serving => self != Self::SgsnToHss,
            Side::Home => matches!(self, Self::BackToBack | Self::SgsnToHss),
        }
    }
}

impl FromStr for Scenario {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.into_iter().find(|scenario| text.parse() == Ok(scenario.number()));
        found.ok_or("the scenarios are 1 to 5")
    }
}

/// The two ends of every procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The MME, the SGSN, the VLR, the BSF or the AAA server.
    Serving,
    /// The HLRs and the EIR, or the HSSs.
    Home,
}

names!(Side, "the sides are serving and home", { Serving = "serving", Home = "home" });

impl Side {
    pub const BOTH: [Self; 2] = [Self::Serving, Self::Home];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mix {
    Auth,
    /// A location update alone.
    Update,
    /// An authentication, and then a location update.
    #[default]
    Attach,
    /// Every procedure of the scenario.
    Hub,
    /// An MME that registers for short messages too or, where the home is an HSS, a VLR.
    D,
    /// A BSF.
    Zh,
    /// An AAA server, on Wx and SWx.
    Wx,
}

impl Mix {
    /// The scenarios in which it can run.
    pub fn scenarios(self) -> &'static [Scenario] {
        match self {
            Self::Auth | Self::Update | Self::Attach | Self::Hub => &Scenario::ALL,
            Self::D => &[Scenario::Release8Hlr, Scenario::SgsnToHss],
            Self::Zh | Self::Wx => &[Scenario::Release8Hlr],
        }
    }

    pub(crate) fn interfaces(self) -> engine::Interfaces {
        engine::Interfaces { d: self == Self::D, zh: self == Self::Zh, wx: self == Self::Wx, ..Default::default() }
    }

    /// The name of the serving node, where that speaks Diameter.
    pub(crate) fn serving_host(self) -> &'static str {
        match self {
            Self::Zh => visited::BSF_HOST,
            Self::Wx => visited::AAA_HOST,
            _ => visited::MME_HOST,
        }
    }
}

names!(Mix, "the mixes are auth, update, attach, hub, d, zh and wx", {
    Auth = "auth", Update = "update", Attach = "attach", Hub = "hub", D = "d", Zh = "zh", Wx = "wx",
});

/// How much of a message has to be as the lab expects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Checks {
    /// Every field, name and address is as this project's gateway makes it.
    #[default]
    Exact,
    /// Only what no gateway is free to choose: the identifiers, the result, the subscriber, and its vectors or profile.
    Essential,
}

names!(Checks, "the checks are exact or essential", { Exact = "exact", Essential = "essential" });

/// When requests are sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// So many transactions are kept open, up to [`Pace::MAX_OPEN`].
    Window(u32),
    /// So many are sent each second, whatever comes back. Latency counts from when each was due.
    Rate(u32),
}

impl Pace {
    /// Nothing is sent: the nodes only answer.
    pub const IDLE: Self = Self::Window(0);
    /// Enough to keep both cores busy, and far less than the links' buffers hold.
    pub const USUAL_WINDOW: u32 = 256;
    /// Half of the subscribers are always free, so the search for one is short.
    pub const MAX_OPEN: u32 = SUBSCRIBERS / 2;

    pub fn rate(self) -> Option<u32> {
        if let Self::Rate(rate) = self { Some(rate) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub scenario: Scenario,
    pub mix: Mix,
    pub checks: Checks,
    pub pace: Pace,
    /// How long requests are sent. Default: 5 s.
    pub duration: Duration,
    /// Nothing new is started after so many requests. Default: no limit.
    pub count: u64,
    /// How long the home side is silent, from a quarter into the run or from its first second. Default: never.
    pub stall: Duration,
    /// How long a gateway waits for an answer. Default: 3 s, so that a run with a stall ends soon.
    pub timeout: Duration,
    /// Those of the gateway next to the serving node.
    pub limits: engine::Limits,
}

impl Plan {
    /// How many take turns: a million, or twice as many as can be in a transaction at one time.
    pub fn subscribers(&self) -> u32 {
        let open = match self.pace {
            Pace::Window(window) => window,
            Pace::Rate(rate) => (f64::from(rate) * self.timeout.min(self.duration).as_secs_f64()) as u32,
        };
        2 * open.clamp(500_000, Pace::MAX_OPEN)
    }

    /// Whether a side has any procedure to start.
    pub fn has_requests_from(&self, side: Side) -> bool {
        Scripts::new(self.scenario, self.mix).procedures().iter().any(|procedure| procedure.initiator() == side)
    }

    /// How long after the last request an answer is still awaited.
    pub fn patience(&self) -> Duration {
        self.timeout + Duration::from_secs(2)
    }
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            scenario: Scenario::default(),
            mix: Mix::default(),
            checks: Checks::default(),
            pace: Pace::Window(Pace::USUAL_WINDOW),
            duration: Duration::from_secs(5),
            count: u64::MAX,
            stall: Duration::ZERO,
            timeout: Duration::from_secs(3),
            limits: engine::Limits::default(),
        }
    }
}
