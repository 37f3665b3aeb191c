use std::net::{IpAddr, Ipv4Addr};
use std::time::Duration;

use diameter::peer::Rate;
use diameter::s6a::RatType;
use diameter::{Outcome, peer};
use map::ErrorCode;
use ss7::{PointCode, m3ua, sccp};
use wire::Number;

use crate::routing::NumberPool;
use crate::{Cause, Interfaces, Share};

/// How a gateway behaves.
#[derive(Clone, Debug)]
pub struct Settings {
    /// Its own name, and its peers. The gateway sets `applications`, `owner`, `seed` and `origin_state_id`.
    pub diameter: peer::Settings,
    pub m3ua: m3ua::Settings,
    pub interfaces: Interfaces,
    /// Its own number. It also stands for a Diameter node that has none, wherever nothing has to find that node again.
    pub global_title: Number,
    /// What an HLR is given as `sgsn-Address` (TS 29.002 8.1.7.3), and an MME for a trace without a collection entity.
    pub address: IpAddr,
    /// The identifiers that are this gateway's to give out. Default: all.
    pub share: Share,
    /// The wait for the answer to a Diameter request. Default: 15 s.
    pub diameter_timeout: Duration,
    pub map: MapSettings,
    /// Numbers for Diameter nodes that the tables do not have. Default: none.
    pub number_pools: Vec<NumberPool>,
    pub limits: Limits,
    pub overrides: Overrides,
}

impl Settings {
    pub fn new(diameter: peer::Settings, m3ua: m3ua::Settings, global_title: Number) -> Self {
        Self {
            diameter,
            m3ua,
            interfaces: Interfaces::default(),
            global_title,
            address: Ipv4Addr::LOCALHOST.into(),
            share: Share::WHOLE,
            diameter_timeout: Duration::from_secs(15),
            map: MapSettings::default(),
            number_pools: Vec::new(),
            limits: Limits::default(),
            overrides: Overrides::default(),
        }
    }
}

/// The wait for a step that a request can do without, as a share of the usual wait: the sender is waiting too.
pub(crate) fn optional_wait(usual: Duration) -> Duration {
    usual / 4
}

#[derive(Clone, Debug)]
pub struct MapSettings {
    /// The time for all the SS7 signalling that one Diameter message gives rise to. Default: 15 s, the least of MAP's
    /// medium timer (TS 29.002 17.1.2).
    pub timeout: Duration,
    /// Where equipment identities are checked. Default: nowhere.
    pub eir_number: Option<Number>,
    /// Default: that of any link, whose peer routes on the number.
    pub eir_point_code: Option<PointCode>,
    /// The number that every dialogue goes under in SCCP, so that its messages find this one of several instances.
    /// Default: that of the Diameter node that the dialogue is for.
    pub calling_party: Option<Number>,
    /// The longest signalling information field that is sent: an SCCP message and its routing label. Default: 272,
    /// which crosses any network.
    pub max_message: usize,
    pub insert_mode: InsertMode,
    pub vector_parts: VectorParts,
    /// How long a node's refusal of a version is remembered. Default: an hour.
    pub version_expiry: Duration,
    /// The access of a subscriber whose SGSN names none. Default: UTRAN.
    pub default_rat: RatType,
    pub reassembly: sccp::ReassemblyLimits,
}

impl MapSettings {
    /// What `max_message` may be: from room for two addresses and a dialogue portion, to broadband MTP3's limit.
    pub const MAX_MESSAGE: std::ops::RangeInclusive<usize> = 120..=4091;
}

impl Default for MapSettings {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(15),
            eir_number: None,
            eir_point_code: None,
            calling_party: None,
            max_message: sccp::MTP3_SIF,
            insert_mode: InsertMode::default(),
            vector_parts: VectorParts::default(),
            version_expiry: Duration::from_secs(3600),
            default_rat: RatType::UTRAN,
            reassembly: sccp::ReassemblyLimits::default(),
        }
    }
}

/// How a profile in several InsertSubscriberData is sent (TR 29.805 5.3.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InsertMode {
    /// Each part waits for the acknowledgement of the one before.
    #[default]
    Acknowledged,
    /// Up to 31 parts are under way at once.
    Burst,
}

/// How vectors that do not fit one message are sent in version 3. Older versions know only partial results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum VectorParts {
    /// A result in a TC-CONTINUE, which the SGSN answers by asking for more (TS 29.002 8.5.2).
    #[default]
    Rounds,
    /// ReturnResultNotLast.
    PartialResults,
}

/// Past any of these a new request is answered as busy, and what is open goes on.
#[derive(Clone, Debug)]
pub struct Limits {
    /// Each worker's open dialogues. Default: 1,000,000. Memory is taken only as they are opened.
    pub dialogues: usize,
    /// The octets that each worker's open dialogues hold beyond their slots: profiles, vectors, requests. Default: 1 GiB.
    pub held_octets: usize,
    /// The jobs of each worker that wait for each control thread. Default: 4,096.
    pub jobs: usize,
    /// New requests from all peers together. Default: no limit.
    pub rate: Option<Rate>,
}

impl Limits {
    pub const MAX_DIALOGUES: usize = 7_000_000;
}

impl Default for Limits {
    fn default() -> Self {
        Self { dialogues: 1_000_000, held_octets: 1 << 30, jobs: 4096, rate: None }
    }
}

/// The operator's choices where TS 29.305 asks for "an appropriate" result.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// The Diameter result for a failure of the gateway's own finding.
    pub causes: Vec<(Cause, Outcome)>,
    /// The Diameter result for a MAP error.
    pub map_errors: Vec<(ErrorCode, Outcome)>,
    /// The MAP error for a Diameter result.
    pub outcomes: Vec<(Outcome, ErrorCode)>,
}

/// The value that goes with `key` in one of the lists of [`Overrides`].
pub(crate) fn overridden<K: PartialEq, V: Copy>(list: &[(K, V)], key: K) -> Option<V> {
    list.iter().find(|(held, _)| *held == key).map(|&(_, value)| value)
}
