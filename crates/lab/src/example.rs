//! A ready set of configurations: a gateway with its tables, and the lab's sides around it.

use std::net::{IpAddr, Ipv4Addr};
use std::path::Path;

use diameter::peer;
use engine::routing::Tables;
use ss7::m3ua::{self, Connection};
use transport::{Endpoint, Protocol};

use crate::{GatewaySettings, Joint, Mix, NodeSettings, Plan, Side, Topology, Wiring};

/// The joints of a [`Wiring`], in its order.
const JOINTS: [&str; 3] = ["serving", "home", "between"];

/// What joins the processes.
#[derive(Clone, Copy, Debug)]
pub enum Cabling<'a> {
    /// The kernel's TCP.
    Loopback,
    /// SCTP on DPDK, through shared memory whose sockets are in this directory.
    Memif(&'a Path),
}

impl Cabling<'_> {
    fn joint(self, joint: usize, port: u16) -> Joint {
        let on_cable = |host| IpAddr::from([10, 0, joint as u8, host]);
        let (protocol, listener, caller) = match self {
            Self::Loopback => (Protocol::Tcp, Ipv4Addr::LOCALHOST.into(), Ipv4Addr::LOCALHOST.into()),
            Self::Memif(_) => (Protocol::Sctp, on_cable(1), on_cable(2)),
        };
        Joint { listener: Endpoint::new(protocol, listener, port), caller }
    }

    /// For a process that is at these `ends`: each a joint, and whether it listens there.
    fn dataplane(self, ends: &[(usize, bool)]) -> String {
        let Self::Memif(directory) = self else { return "[dataplane]\ndriver = \"kernel\"\n".into() };
        let port = |(number, &(joint, listens)): (usize, &(usize, bool))| {
            let Joint { listener, caller } = self.joint(joint, 0);
            let (role, address) = if listens { ("server", listener.addresses[0]) } else { ("client", caller) };
            let socket = directory.join(JOINTS[joint]).with_extension("memif");
            let device = format!("net_memif{number},role={role},socket={},socket-abstract=no", socket.display());
            format!("\n[[dataplane.port]]\ndevice = {device:?}\naddresses = [\"{address}/24\"]\n")
        };
        "[dataplane]\ndriver = \"dpdk\"\n\
         # For a card, remove these two lines, name it as the device, and give cores a CPU.\n\
         eal = [\"--no-huge\", \"-m\", \"512\", \"--no-pci\", \"--no-shconf\", \"--no-telemetry\"]\n\
         back_off = true\n"
            .to_owned()
            + &ends.iter().enumerate().map(port).collect::<String>()
    }
}

/// The name and the text of each file. The gateways' come first, in the order in which to start them.
pub fn files(plan: &Plan, cabling: Cabling<'_>) -> Vec<(String, String)> {
    let diameter = Side::BOTH.map(|side| plan.scenario.speaks_diameter(side));
    let ports = match diameter {
        [true, true] => [3868, 3869, 2905],
        [true, false] => [3868, 2905, 0],
        [false, _] => [2905, 3868, 0],
    };
    let [serving, home, between] = [0, 1, 2].map(|joint| cabling.joint(joint, ports[joint]));
    let Topology { serving, home, gateways } = Topology::new(plan, &Wiring { serving, home, between });
    let ends: &[&[_]] = match gateways.len() {
        1 => &[&[(0, true), (1, true)]],
        _ => &[&[(0, true), (2, true)], &[(1, true), (2, false)]],
    };

    let mut files = Vec::new();
    for ((settings, ends), suffix) in gateways.iter().zip(ends).zip(["", "2"]) {
        let table = format!("identities{suffix}.csv");
        files.push((format!("iwf{suffix}.toml"), gateway(plan.mix, settings, &cabling.dataplane(ends), &table)));
        files.push((table, identities(&settings.tables)));
    }
    files.push(("networks.csv".into(), networks(&gateways[0].tables)));
    let nodes = [(Side::Serving, &serving), (Side::Home, &home)];
    for (name, nodes) in [("home", &nodes[1..]), ("serving", &nodes[..1]), ("both", &nodes)] {
        files.push((format!("{name}.toml"), lab(plan, cabling, nodes)));
    }
    files
}

fn gateway(mix: Mix, GatewaySettings { settings, .. }: &GatewaySettings, dataplane: &str, identities: &str) -> String {
    let engine::Settings { diameter, m3ua, global_title, address, map, overrides, .. } = settings;
    let peer::Settings { host, realm, .. } = diameter;
    let more = if matches!(mix, Mix::D | Mix::Zh | Mix::Wx) { format!(", \"{mix}\"") } else { String::new() };
    let results = overrides.causes.iter().map(|(cause, _)| {
        format!(
            "\n# An abort is how the other gateway says that it is busy.\n[results.failure]\n{} = 3004\n",
            wire::Counter::name(*cause)
        )
    });
    format!(
        "# A gateway for the lab's nodes.\n\n\
         [node]\nhost = \"{host}\"\nrealm = \"{realm}\"\npoint_code = {}\nglobal_title = \"{global_title}\"\n\
         address = \"{address}\"\ninterfaces = [\"s6a\", \"s13\"{more}]\n\n{dataplane}\n\
         [diameter]\nlisten = [\"{}\"]\n\n{}\n{}\n[map]\neir_number = \"{}\"\n{}\n\
         [tables]\nnetworks = \"networks.csv\"\nidentities = \"{identities}\"\n",
        m3ua.point_code.0,
        diameter.listen[0],
        peer("", diameter),
        link("", m3ua),
        map.eir_number.unwrap_or_default(),
        results.collect::<String>(),
    )
}

fn lab(plan: &Plan, cabling: Cabling<'_>, nodes: &[(Side, &NodeSettings)]) -> String {
    let node = |(side, settings): &(Side, &NodeSettings)| {
        let rest = match settings {
            NodeSettings::Diameter(own) => {
                format!("host = \"{}\"\nrealm = \"{}\"\n\n{}", own.host, own.realm, peer("node.", own))
            }
            NodeSettings::Map(own) => format!("point_code = {}\n\n{}", own.point_code.0, link("node.", own)),
        };
        format!("\n[[node]]\nside = \"{side}\"\n{rest}")
    };
    format!(
        "# Nodes for `iwf lab`: {}.\n\n\
         [lab]\nscenario = {}\nmix = \"{}\"\n\
         # For a gateway of another make, write \"essential\".\nchecks = \"exact\"\n\
         gateway_timeout = \"15s\"\n\n{}{}",
        plan.scenario.description(plan.mix),
        plan.scenario.number(),
        plan.mix,
        cabling.dataplane(&Vec::from_iter(nodes.iter().map(|&(side, _)| (side as usize, false)))),
        nodes.iter().map(node).collect::<String>(),
    )
}

fn peer(within: &str, settings: &peer::Settings) -> String {
    let peer = &settings.peers[0];
    let way = match &peer.connect {
        Some(remote) => format!("connect = \"{remote}\""),
        None => format!("addresses = [\"{}\"]\nrelay = {}\nweight = {}", peer.addresses[0], peer.relay, peer.weight),
    };
    format!("[[{within}diameter.peer]]\nhost = \"{}\"\n{way}\n", peer.host)
}

fn link(within: &str, settings: &m3ua::Settings) -> String {
    let link = &settings.links[0];
    let way = match &link.connection {
        Connection::Connect { remote, .. } => format!("connect = \"{remote}\""),
        Connection::Listen { local, allowed, .. } => format!("listen = \"{local}\"\naddresses = [\"{}\"]", allowed[0]),
    };
    format!("[[{within}m3ua.link]]\nname = \"{}\"\n{way}\npoint_code = {}\n", link.name, link.point_code.0)
}

fn networks(Tables { networks, .. }: &Tables) -> String {
    let rows = networks.routes().iter().map(|route| {
        let (network, digits) = (networks.get(route.network), route.imsi_prefix.len() - 3);
        let hlr = route.hlr_number.map(|number| number.to_string()).unwrap_or_default();
        let derives = if network.derive_eps_vectors { "yes" } else { "no" };
        let (name, realm, imsis, numbers) = (&network.name, &network.realm, route.imsi_prefix, route.number_prefix);
        format!("{name},{imsis},{digits},{realm},{numbers},{hlr},{derives},{derives}\n")
    });
    "name,imsi_prefix,mnc_digits,realm,number_prefix,hlr_number,derive_eps_vectors,derive_apn_configurations\n"
        .to_owned()
        + &rows.collect::<String>()
}

fn identities(Tables { identities, .. }: &Tables) -> String {
    let rows = identities.iter().map(|node| format!("{},{},{}\n", node.host, node.realm, node.number));
    "host,realm,number\n".to_owned() + &rows.collect::<String>()
}
