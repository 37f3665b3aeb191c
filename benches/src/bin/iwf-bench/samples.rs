//! The messages of one attach, as the gateway and the lab's nodes send them.

use std::net::{IpAddr, Ipv4Addr};

use bench::{Result, site};
use diameter::{ApplicationId, Header};
use engine::{Gateway, Start};
use lab::{GatewaySettings, Mix, Nodes, Plan, Topology, Wiring};
use ss7::tcap::{self, Component};
use ss7::{Variant, m3ua, sccp};
use transport::memory::{Host, Network};
use transport::{Application, Happening};
use wire::Instant;

#[derive(Debug)]
pub struct Samples {
    /// AIR, AIA, ULR and ULA.
    pub diameter: [Vec<u8>; 4],
    /// The arguments and results of the authentication and of the update, with three insertions before the last.
    pub map: [Vec<u8>; 10],
}

impl Samples {
    pub fn of_an_attach() -> Result<Self> {
        let plan = Plan { mix: Mix::Attach, count: 1, ..Plan::default() };
        let [here, there] = [1, 2].map(|host| IpAddr::from(Ipv4Addr::new(10, 0, 0, host)));
        let mut topology = Topology::new(&plan, &Wiring::sctp(plan.scenario, here, there, there));
        let mut nodes = Nodes::new(&plan, &topology)?;
        let GatewaySettings { settings, tables } = topology.gateways.remove(0);
        let (mut gateway, _) = Gateway::new(settings, tables, Start::fixed(1))?;
        let network = Network::default();
        let (mut far, mut near, mut heard) = (network.host(here), network.host(there), Vec::new());
        gateway.start(&mut near, Instant::ZERO)?;
        nodes.start(&mut far, Instant::ZERO)?;
        while turn(&mut far, &mut nodes, &mut heard) | turn(&mut near, &mut gateway, &mut heard) {}
        nodes.begin(Instant::ZERO);
        while turn(&mut far, &mut nodes, &mut heard) | turn(&mut near, &mut gateway, &mut heard) {}
        site::check(nodes.score())?;

        let is_s6a = |message: &Vec<u8>| Header::peek(message).is_some_and(|it| it.application == ApplicationId::S6A);
        let map: Vec<_> = heard.iter().filter_map(|message| parameter(message)).collect();
        heard.retain(is_s6a);
        let both = heard.try_into().ok().zip(map.try_into().ok());
        Ok(both.map(|(diameter, map)| Self { diameter, map }).ok_or("an attach has other messages than it had")?)
    }
}

fn turn(host: &mut Host, application: &mut impl Application, heard: &mut Vec<Vec<u8>>) -> bool {
    let served = host.serve(|io, event| {
        if let Happening::Message { bytes, .. } = event.what {
            heard.push(bytes.to_vec());
        }
        application.handle(io, Instant::ZERO, event);
    });
    served | application.poll(host, Instant::ZERO).worked
}

/// That of the first component in an M3UA message.
fn parameter(message: &[u8]) -> Option<Vec<u8>> {
    let data = m3ua::Data::read(&m3ua::Message::parse(message).ok()?).ok()?;
    let tcap = tcap::Message::parse(sccp::Message::parse(data.payload, Variant::Itu).ok()?.data).ok()?;
    match tcap.components().next()?.ok()? {
        Component::Invoke { parameter, .. } | Component::ReturnResult { parameter, .. } => Some(parameter?.to_vec()),
        _ => None,
    }
}
