//! A visited network with an MME and an SGSN, and a home network with an HSS and an HLR.

use diameter::peer::{self, PeerSettings};
use engine::routing::{Identity, Network, Route, Tables};
use engine::{InsertMode, Interfaces, Limits, Settings, VectorParts};
use ss7::m3ua::{self, LinkSettings};
use transport::Endpoint;
use wire::PlmnId;

use crate::stp;

pub const VISITED: &str = "visited.example";
pub const HOME: &str = "home.example";
/// The host and realm of each peer. The last is a relay.
pub const AGENTS: [(&str, &str); 3] =
    [("mme.visited.example", VISITED), ("hss.home.example", HOME), ("dra.visited.example", VISITED)];
pub const AGENT_ADDRESS: [u8; 4] = [10, 0, 0, 9];

pub const MME: &str = "15550100101";
pub const SGSN: &str = "15550100301";
pub const SGSN_HOST: &str = "ss7-15550100301.visited.example";
pub const HSS: &str = "15550200201";
pub const HLR: &str = "15550200001";
pub const STRANGER: &str = "4477009001";

pub fn listener() -> Endpoint {
    "sctp://10.0.0.1:3868".parse().unwrap()
}

pub fn settings(link: LinkSettings, [burst, partial, narrow, cramped, everything, ..]: [bool; 8]) -> Settings {
    let mut peers = peer::Settings::new("iwf.visited.example", VISITED);
    peers.listen = vec![listener()];
    peers.peers = AGENTS.map(|(host, _)| PeerSettings::accepted(host, [AGENT_ADDRESS.into()])).into();
    peers.peers[1].overload_control = true;
    peers.peers[2].relay = true;
    peers.peers[2].realms = vec!["*".parse().unwrap()];

    let mut settings = Settings::new(peers, m3ua::Settings::new(stp::OWN, vec![link]), "15550100001".parse().unwrap());
    settings.number_pools = vec!["15550100500-15550100501".parse().unwrap(), "15550200500".parse().unwrap()];
    settings.map.eir_number = "15550100900".parse().ok();
    settings.map.insert_mode = if burst { InsertMode::Burst } else { InsertMode::Acknowledged };
    settings.map.vector_parts = if partial { VectorParts::PartialResults } else { VectorParts::Rounds };
    settings.interfaces = Interfaces { d: everything, zh: everything, wx: everything, ..Interfaces::default() };
    if narrow {
        settings.map.max_message = *engine::MapSettings::MAX_MESSAGE.start();
    }
    let (dialogues, held_octets, jobs) = if cramped { (2, 2000, 2) } else { (64, 1 << 20, 32) };
    settings.limits = Limits { dialogues, held_octets, jobs, rate: None };
    settings
}

pub fn tables([.., derives, by_title]: [bool; 8]) -> Tables {
    let mut tables = Tables::default();
    for (index, realm, node) in [(1, VISITED, MME), (2, HOME, HSS)] {
        let network = tables.networks.add(Network {
            name: realm.into(),
            realm: realm.into(),
            derive_eps_vectors: derives,
            derive_apn_configurations: derives,
            ..Network::default()
        });
        let route = Route {
            network,
            imsi_prefix: format!("0010{index}").parse().unwrap(),
            plmn: PlmnId([0x00, 0xf1, index << 4]),
            number_prefix: node[..6].parse().unwrap(),
            hlr_number: HLR.parse().ok().filter(|_| realm == HOME && !by_title),
        };
        tables.networks.add_route(route).unwrap();
        let host = AGENTS[usize::from(index) - 1].0.into();
        tables.identities.add(Identity { host, realm: realm.into(), number: node.parse().unwrap() }).unwrap();
    }
    tables
}
