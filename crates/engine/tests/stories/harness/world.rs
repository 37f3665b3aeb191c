//! Who is where.
//!
//! | network | IMSIs | numbers | nodes |
//! |---|---|---|---|
//! | visited | 001 01 | 155501 | the MME and the EIR |
//! | legacy | 001 02 | 155502, 166602 | an HLR that is addressed by IMSI, and the SGSN |
//! | modern | 001 03 | 155503 | the HSS |
//! | numbered | 001 04 | 155504 | an HLR that is addressed by its number |

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use diameter::peer::{self, PeerSettings};
use engine::routing::{Identity, Network, Route, Tables};
use engine::{Bell, IdentityStore, NotStored, Settings, StoreError};
use ss7::{PointCode, m3ua};
use transport::{Endpoint, Protocol};
use wire::{Digits, Number, PlmnId};

use super::{HSS, MME, Node, PEERS, RELAY};

pub const GATEWAY_HOST: &str = "iwf.hub.example";
pub const GATEWAY_NUMBER: &str = "15550900001";
pub const MME_NUMBER: &str = "15550100001";
pub const EIR_NUMBER: &str = "15550100009";
pub const HLR_NUMBER: &str = "15550200001";
pub const SGSN_NUMBER: &str = "15550200002";
pub const HSS_NUMBER: &str = "15550300001";
pub const OTHER_HLR_NUMBER: &str = "15550400001";
pub const HLR_HOST: &str = "ss7-15550200001.legacy.example";
pub const SGSN_HOST: &str = "ss7-15550200002.legacy.example";
pub const GATEWAY_CODE: PointCode = PointCode(1);
pub const STP_CODE: PointCode = PointCode(2);
/// Positions in [`World::networks`].
pub const LEGACY: usize = 1;
pub const MODERN: usize = 2;
/// Just past the default timeout of either side.
pub const TIMEOUT: Duration = Duration::from_millis(15_500);

pub fn gateway_endpoint() -> Endpoint {
    Endpoint::new(Protocol::Sctp, [10, 0, 0, 1].into(), 3868)
}

pub fn stp_endpoint(link: usize) -> Endpoint {
    Endpoint::new(Protocol::Sctp, [10, 0, 0, 2 + link as u8].into(), 2905)
}

#[track_caller]
pub fn parsed<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().expect(text)
}

#[derive(Clone)]
pub struct World {
    pub settings: Settings,
    pub networks: [Network; 4],
    /// The positions of the networks that the tables have, in their order there.
    pub listed: Vec<usize>,
    pub hlr_numbers: [Option<Number>; 4],
    pub disk: Disk,
    pub crew: Crew,
}

/// How many workers there are, and whether the connections are dealt out among them.
#[derive(Clone, Copy, Debug)]
pub struct Crew {
    pub workers: usize,
    pub by_address: bool,
}

impl World {
    pub fn new() -> Self {
        let mut diameter = peer::Settings::new(GATEWAY_HOST, "hub.example");
        diameter.listen = vec![gateway_endpoint()];
        diameter.peers = PEERS.iter().map(|peer| PeerSettings::accepted(peer.host, [peer.address()])).collect();
        let relay = &mut diameter.peers[RELAY.via];
        (relay.relay, relay.priority, relay.realms) = (true, 2, vec![parsed("*.example")]);
        let link = m3ua::Connection::Connect { remote: stp_endpoint(0), local: None };
        let m3ua = m3ua::Settings::new(GATEWAY_CODE, vec![m3ua::LinkSettings::new("stp", link, STP_CODE)]);
        let mut settings = Settings::new(diameter, m3ua, parsed(GATEWAY_NUMBER));
        settings.limits.dialogues = 1024;
        settings.map.eir_number = Some(parsed(EIR_NUMBER));
        let network =
            |name: &str| Network { name: name.into(), realm: format!("{name}.example"), ..Network::default() };
        Self {
            settings,
            networks: ["visited", "legacy", "modern", "numbered"].map(network),
            listed: vec![0, 1, 2, 3],
            hlr_numbers: [None, None, None, Some(parsed(OTHER_HLR_NUMBER))],
            disk: Disk::default(),
            crew: Crew { workers: 1, by_address: false },
        }
    }

    /// Adds a link to the STP's second address.
    pub fn add_link(&mut self) {
        let link = m3ua::Connection::Connect { remote: stp_endpoint(1), local: None };
        self.settings.m3ua.links.push(m3ua::LinkSettings::new("second", link, STP_CODE));
    }

    pub(super) fn knows(&self, node: Node) -> bool {
        self.settings.diameter.peers.iter().any(|peer| peer.host == node.host)
    }

    pub fn tables(&self) -> Tables {
        let mut tables = Tables::default();
        let mut ids = [None; 4];
        self.listed.iter().for_each(|&at| ids[at] = Some(tables.networks.add(self.networks[at].clone())));
        for (at, numbers) in [(0, "155501"), (1, "155502"), (1, "166602"), (2, "155503"), (3, "155504")] {
            let imsi_prefix: Digits = parsed(&format!("0010{}", at + 1));
            let (plmn, number_prefix) = (PlmnId::new(imsi_prefix).expect("MCC and MNC"), parsed(numbers));
            let (Some(network), hlr_number) = (ids[at], self.hlr_numbers[at]) else { continue };
            let route = Route { network, imsi_prefix, plmn, number_prefix, hlr_number };
            tables.networks.add_route(route).expect("no conflict");
        }
        for (node, number) in [(MME, MME_NUMBER), (HSS, HSS_NUMBER)] {
            let identity = Identity { host: node.host.into(), realm: node.realm.into(), number: parsed(number) };
            tables.identities.add(identity).expect("no conflict");
        }
        tables
    }
}

/// A store that a story can look into, break, and keep over a restart.
#[derive(Clone, Default)]
pub struct Disk(Arc<Mutex<Contents>>);

#[derive(Default)]
pub struct Contents {
    pub identities: Vec<Identity>,
    pub full: bool,
    /// What other gateways have assigned, and this one finds only by asking.
    pub elsewhere: Vec<Identity>,
    pub news: Vec<Identity>,
    pub bell: Bell,
}

impl Contents {
    fn find(&mut self, wanted: impl Fn(&Identity) -> bool) -> bool {
        self.news.extend(self.elsewhere.iter().filter(|held| wanted(held)).cloned());
        self.elsewhere.iter().any(wanted)
    }
}

impl Disk {
    pub fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().expect("no panic")
    }
}

impl IdentityStore for Disk {
    fn load(&mut self) -> Result<Vec<Identity>, StoreError> {
        self.contents().identities.load()
    }

    fn insert(&mut self, identity: &Identity) -> Result<(), NotStored> {
        let mut contents = self.contents();
        if contents.full {
            return Err(StoreError("the disk is full".into()).into());
        }
        if contents.find(|held| held.host == identity.host || held.number == identity.number) {
            return Err(NotStored::Taken);
        }
        IdentityStore::insert(&mut contents.identities, identity)
    }

    fn news(&mut self) -> Vec<Identity> {
        std::mem::take(&mut self.contents().news)
    }

    fn seek(&mut self, number: wire::Number) {
        self.contents().find(|held| held.number == number);
    }

    fn bell(&self) -> Bell {
        self.contents().bell.clone()
    }
}
