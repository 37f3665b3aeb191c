//! The lab on the kernel's TCP, which every host has.

use std::io;
use std::net::{IpAddr, Ipv4Addr, TcpListener};

use engine::Assignment;
use transport::{Endpoint, Protocol};

use super::own::{Layout, Seat};
use super::stage::Stage;
use super::{Error, OwnGateway};
use crate::{Joint, Plan, Topology, Wiring};

const LOOPBACK: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);

pub fn lay_out(plan: &Plan, own: &OwnGateway, stage: &Stage) -> Result<Layout, Error> {
    if own.capture.is_some() {
        return Err(Error::NeedsFrames("a capture"));
    }
    if own.loss > 0.0 {
        return Err(Error::NeedsFrames("loss"));
    }
    Ok(Layout {
        topology: Topology::new(plan, &free_ports().map_err(Error::Ports)?),
        assignments: vec![Assignment::to_first(own.workers); stage.gateways.len()],
        seats: (0..=own.workers * stage.gateways.len()).map(|_| Seat::Kernel).collect(),
        finish: Box::new(|| Ok(None)),
    })
}

/// TCP on the loopback interface, at ports that are free just now.
pub fn free_ports() -> io::Result<Wiring> {
    let bind = || TcpListener::bind((LOOPBACK, 0));
    let joint = |socket: &TcpListener| -> io::Result<_> {
        Ok(Joint { listener: Endpoint::new(Protocol::Tcp, LOOPBACK, socket.local_addr()?.port()), caller: LOOPBACK })
    };
    // All are held at once, so that they differ.
    let [serving, home, between] = [bind()?, bind()?, bind()?];
    Ok(Wiring { serving: joint(&serving)?, home: joint(&home)?, between: joint(&between)? })
}
