//! One association: its state, and what joins its sender, receiver and paths.

mod input;
mod lifecycle;
mod output;
mod paths;

use std::net::IpAddr;

pub(crate) use input::Next;
pub(crate) use output::Plan;
use rand::Rng;
use wire::Instant;

use crate::address::{Addresses, Flow, Ports};
use crate::context::{Context, Envelope, Start};
use crate::path::Path;
use crate::receiver::{Owed, Receiver};
use crate::sender::Sender;
use crate::{Closed, Config, PathStatus, State, Status, UserTag};

/// A pair of addresses, as positions among an association's paths and local addresses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Via {
    pub path: usize,
    pub source: usize,
}

#[derive(Debug)]
pub(crate) struct Association {
    pub state: State,
    pub user_tag: UserTag,
    pub ports: Ports,
    pub start: Start,
    /// Zero until it is known.
    pub peer_tag: u32,
    /// 5.2.2: a secret that ties a restarting peer's cookie to this association. Never zero.
    pub tie_tags: u64,
    pub local: Addresses,
    /// The primary comes first. They do not change once the association is up.
    pub paths: Vec<Path>,
    /// The path that data takes.
    current: usize,
    /// The way by which DATA last came, and the SACK returns.
    sack_via: Via,
    pub sender: Sender,
    pub receiver: Receiver,
    /// 8.1: the timeouts in a row.
    errors: u32,
    /// T1-init, T1-cookie or T2-shutdown, as the state has it.
    control_at: Instant,
    /// T5-shutdown-guard
    guard_at: Instant,
    /// The chunks of the packet that echoes the cookie, until it is acknowledged.
    cookie_echo: Vec<u8>,
    /// How often the peer has found our cookie stale, and the extra life to ask for, in milliseconds.
    stale_cookies: u32,
    cookie_life_increment: u32,
    /// How many answers the packet being read has provoked.
    answers: u8,
}

impl Association {
    /// An association in COOKIE-WAIT to `remote`, of which at least one address has the family of one of `local`.
    pub fn new(
        cx: &mut Context,
        user_tag: UserTag,
        start: Start,
        ports: Ports,
        local: Addresses,
        remote: &[IpAddr],
    ) -> Self {
        let mut association = Self {
            state: State::CookieWait,
            user_tag,
            ports,
            start,
            peer_tag: 0,
            tie_tags: cx.random.random_range(1..=u64::MAX),
            local,
            paths: Vec::new(),
            current: 0,
            sack_via: Via::default(),
            sender: Sender::new(start.tsn, 0, 0),
            receiver: Receiver::new(0, 0),
            errors: 0,
            control_at: Instant::NEVER,
            guard_at: Instant::NEVER,
            cookie_echo: Vec::new(),
            stale_cookies: 0,
            cookie_life_increment: 0,
            answers: 0,
        };
        association.add_paths(&cx.config, remote, true);
        association
    }

    /// The way by which a packet came, if its addresses and ports are this association's.
    #[inline(always)]
    pub fn via(&self, flow: &Flow) -> Option<Via> {
        let path = self.paths.iter().position(|path| path.remote == flow.remote)?;
        let source = self.local.iter().position(|&local| local == flow.local)?;
        (self.ports == flow.ports).then_some(Via { path, source })
    }

    /// Every pair of addresses that a packet of this association can have.
    pub fn flows(&self) -> impl Iterator<Item = Flow> {
        self.paths.iter().flat_map(move |path| {
            let sources = self.local.iter().filter(|local| local.is_ipv4() == path.remote.is_ipv4());
            sources.map(move |&local| Flow { local, remote: path.remote, ports: self.ports })
        })
    }

    #[inline]
    fn by_path(&self, path: usize) -> Via {
        Via { path, source: self.paths[path].source }
    }

    /// The way to answer a packet: back where it came from, unless that address is unconfirmed (5.4).
    #[inline]
    fn way_back(&self, via: Via) -> Via {
        if self.paths[via.path].confirmed { via } else { self.current_via() }
    }

    #[inline(always)]
    pub fn envelope(&self, via: Via) -> Envelope {
        let path = &self.paths[via.path];
        let flow = Flow { local: self.local[via.source], remote: path.remote, ports: self.ports };
        Envelope { flow, verification_tag: self.peer_tag, mtu: path.mtu }
    }

    /// The way that data takes.
    #[inline]
    pub fn current_via(&self) -> Via {
        self.by_path(self.current)
    }

    pub fn current_envelope(&self) -> Envelope {
        self.envelope(self.current_via())
    }

    /// Whether `plan` may find something to do.
    #[inline]
    pub fn wants_output(&self) -> bool {
        self.receiver.owed >= Owed::Soon || self.sender.has_backlog() || self.state != State::Established
    }

    #[inline]
    pub fn deadline(&self) -> Instant {
        let own = self.control_at.min(self.guard_at).min(self.sender.deadline()).min(self.receiver.deadline());
        self.paths.iter().fold(own, |earliest, path| earliest.min(path.deadline()))
    }

    /// Acts on every timer that has run out. An error ends the association.
    pub fn poll(&mut self, cx: &mut Context) -> Result<(), Closed> {
        self.sender.poll(cx.now);
        self.receiver.poll(cx.now);
        self.poll_control(cx)?;
        (0..self.paths.len()).try_for_each(|index| self.poll_path(cx, index))
    }

    pub fn status(&self, config: &Config) -> Status {
        let describe = |(index, path): (usize, &Path)| PathStatus {
            source: self.local[path.source],
            remote: path.remote,
            confirmed: path.confirmed,
            active: path.is_active(config),
            current: index == self.current,
            mtu: path.mtu,
            cwnd: path.congestion.cwnd,
            in_flight: path.congestion.in_flight,
            srtt: path.srtt,
            rto: path.rto,
        };
        let paths = self.paths.iter().enumerate().map(describe).collect();
        Status { state: self.state, peer_window: self.sender.peer_window(), paths }
    }
}
