//! The settings of the gateways and the nodes of a scenario.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use diameter::peer::{self, PeerSettings};
use engine::routing::{Identity, Network, Route, Tables};
use ss7::PointCode;
use ss7::m3ua::{self, Connection, LinkSettings};
use transport::{Endpoint, Protocol};
use wire::{Digits, Number, PlmnId};

use crate::plan::{Mix, Plan, Scenario, Side};
use crate::world::{Home, digits, visited};

const IPX_REALM: &str = "ipx.example.org";
const RELAY_HOST: &str = "dra.ipx.example.org";
/// A node may start before the gateway listens.
const RECONNECT: Duration = Duration::from_millis(20);

/// One connection of the lab.
#[derive(Clone, Debug)]
pub struct Joint {
    /// Where the gateway listens.
    pub listener: Endpoint,
    /// Where the other end connects from.
    pub caller: IpAddr,
}

impl Joint {
    fn source(&self) -> Endpoint {
        Endpoint::new(self.listener.protocol, self.caller, 0)
    }
}

/// Where the connections run.
#[derive(Clone, Debug)]
pub struct Wiring {
    /// From the serving node to the first gateway.
    pub serving: Joint,
    /// From the homes to the last gateway.
    pub home: Joint,
    /// From the second gateway to the first, where there are two.
    pub between: Joint,
}

impl Wiring {
    /// SCTP on the usual ports, from the nodes to `first` and `last`, which are one gateway unless there are two.
    pub fn sctp(scenario: Scenario, nodes: IpAddr, first: IpAddr, last: IpAddr) -> Self {
        let joint = |gateway, diameter, caller| Joint {
            listener: Endpoint::new(Protocol::Sctp, gateway, if diameter { 3868 } else { 2905 }),
            caller,
        };
        Self {
            serving: joint(first, scenario.speaks_diameter(Side::Serving), nodes),
            home: joint(last, scenario.speaks_diameter(Side::Home), nodes),
            between: joint(first, false, last),
        }
    }
}

#[derive(Clone, Debug)]
pub enum NodeSettings {
    Diameter(peer::Settings),
    Map(m3ua::Settings),
}

/// What a gateway is made from.
#[derive(Clone, Debug)]
pub struct GatewaySettings {
    pub settings: engine::Settings,
    pub tables: Arc<Tables>,
}

/// Everything in a scenario. It may be changed before the nodes and gateways are made from it.
#[derive(Clone, Debug)]
pub struct Topology {
    pub serving: NodeSettings,
    pub home: NodeSettings,
    /// One or two, from the serving node to the homes.
    pub gateways: Vec<GatewaySettings>,
}

impl Topology {
    pub fn new(plan: &Plan, wiring: &Wiring) -> Self {
        let gateway = |diameter_side, ss7| gateway(plan, wiring, diameter_side, ss7);
        let (near, far) = (PointCode(1), PointCode(2));
        let node = |side, joint| match plan.scenario.speaks_diameter(side) {
            true => NodeSettings::Diameter(diameter_node(plan.mix, side, joint)),
            false => NodeSettings::Map(links(far, calling(joint), near)),
        };
        let mut gateways = match plan.scenario {
            Scenario::SgsnToHss => vec![gateway(Side::Home, links(near, listening(&wiring.serving), far))],
            Scenario::BackToBack => vec![
                gateway(Side::Serving, links(near, listening(&wiring.between), far)),
                gateway(Side::Home, links(far, calling(&wiring.between), near)),
            ],
            _ => vec![gateway(Side::Serving, links(near, listening(&wiring.home), far))],
        };
        gateways[0].settings.limits = plan.limits.clone();
        if let Some(second) = gateways.get_mut(1) {
            // An abort is how the first says over SS7 that it is busy.
            second.settings.overrides.causes.push((engine::Cause::ProviderAbort, diameter::Outcome::TOO_BUSY));
        }
        Self { serving: node(Side::Serving, &wiring.serving), home: node(Side::Home, &wiring.home), gateways }
    }
}

fn gateway_host(diameter_side: Side) -> String {
    format!("iwf{}.{IPX_REALM}", diameter_side as u8 + 1)
}

fn gateway(plan: &Plan, wiring: &Wiring, diameter_side: Side, ss7: m3ua::Settings) -> GatewaySettings {
    let (joint, peer) = match diameter_side {
        Side::Serving => {
            (&wiring.serving, PeerSettings { weight: 0, ..PeerSettings::accepted(plan.mix.serving_host(), []) })
        }
        Side::Home => (&wiring.home, PeerSettings { relay: true, ..PeerSettings::accepted(RELAY_HOST, []) }),
    };
    let diameter = peer::Settings {
        listen: vec![joint.listener.clone()],
        peers: vec![PeerSettings { addresses: vec![joint.caller], ..peer }],
        ..peer::Settings::new(gateway_host(diameter_side), IPX_REALM)
    };
    let mut settings = engine::Settings::new(diameter, ss7, visited::gateway_number(diameter_side as u32));
    settings.interfaces = plan.mix.interfaces();
    settings.address = visited::SGSN_ADDRESS.into();
    settings.map.eir_number = Some(visited::eir_number());
    (settings.diameter_timeout, settings.map.timeout) = (plan.timeout, plan.timeout);
    GatewaySettings { settings, tables: tables(plan, diameter_side).into() }
}

fn diameter_node(mix: Mix, side: Side, joint: &Joint) -> peer::Settings {
    let (host, realm) =
        if side == Side::Serving { (mix.serving_host(), visited::REALM) } else { (RELAY_HOST, IPX_REALM) };
    peer::Settings {
        applications: mix.interfaces().applications(),
        product_name: "iwf lab".into(),
        peers: vec![PeerSettings {
            relay: true,
            local: Some(joint.source()),
            ..PeerSettings::connected(gateway_host(side), joint.listener.clone())
        }],
        timers: peer::Timers { first_reconnect: RECONNECT, ..Default::default() },
        ..peer::Settings::new(host, realm)
    }
}

fn listening(joint: &Joint) -> Connection {
    Connection::Listen { local: joint.listener.clone(), allowed: vec![joint.caller], remote_port: None }
}

fn calling(joint: &Joint) -> Connection {
    Connection::Connect { remote: joint.listener.clone(), local: Some(joint.source()) }
}

fn links(own: PointCode, connection: Connection, far: PointCode) -> m3ua::Settings {
    let mut settings = m3ua::Settings::new(own, vec![LinkSettings::new("lab", connection, far)]);
    settings.timers.reconnect = RECONNECT;
    settings
}

/// Every network, and the identities of the Diameter nodes on one side.
fn tables(plan: &Plan, diameter_side: Side) -> Tables {
    let mut tables = Tables::default();
    let mut add_network = |network: Network, imsi_prefix: Digits, number_prefix, hlr_number| {
        let (network, plmn) = (tables.networks.add(network), PlmnId::new(imsi_prefix).expect("an MCC and an MNC"));
        let route = Route { network, imsi_prefix, plmn, number_prefix, hlr_number };
        tables.networks.add_route(route).expect("a prefix of its own");
    };
    let network = |realm: &str, derives| Network {
        name: realm.into(),
        realm: realm.into(),
        derive_eps_vectors: derives,
        derive_apn_configurations: derives,
        ..Network::default()
    };
    add_network(network(visited::REALM, false), digits(visited::IMSI_PREFIX), digits(visited::NUMBER_PREFIX), None);
    for home in Home::all() {
        let (derives, hlr) =
            (plan.scenario == Scenario::PreRelease8Hlr, home.addressed_by_number.then_some(home.hlr_number));
        add_network(network(&home.realm, derives), home.imsi_prefix, home.number_prefix, hlr);
    }

    let mut add_identity = |host: &str, realm: &str, number: Number| {
        tables.identities.add(Identity { host: host.into(), realm: realm.into(), number }).expect("a name of its own");
    };
    match diameter_side {
        Side::Serving => add_identity(plan.mix.serving_host(), visited::REALM, visited::serving_number()),
        Side::Home => Home::all().iter().for_each(|home| add_identity(&home.hss_host, &home.realm, home.hlr_number)),
    }
    tables
}
