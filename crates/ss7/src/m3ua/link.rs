//! One link: its connection, its timers, and the requests that it makes.

use std::fmt;

use transport::{ConnectionId, Established, Service, Transport};
use wire::{Counters, Instant, RateLimit};

use super::association::{Aim, AspState, Association};
use super::data::PreparedHeader;
use super::elsewhere::Way;
use super::routes::LEAST_ROOM;
use super::{
    Connection, Counted, Data, DestinationStatus, Kind, Label, LinkId, LinkSettings, LinkState, LinkStatus, SI_SCCP,
    Settings, Tag, Timers, Writer,
};
use crate::{PointCode, Variant};

/// The most ERRs that a link sends in a second.
const ERRORS_PER_SECOND: u32 = 100;

/// What the links of a node share.
#[derive(Debug)]
pub(super) struct Node {
    pub point_code: PointCode,
    pub variant: Variant,
    pub headroom_percent: u8,
    pub timers: Timers,
    pub service: Service,
    pub stopping: bool,
    /// Whether a link or a destination has changed since the routes were worked out.
    pub routes_stale: bool,
    pub counters: Counters<Counted>,
    pub log: RateLimit,
    pub scratch: Vec<u8>,
}

/// What a link has at hand while it deals with an event.
pub(super) struct Context<'a> {
    pub io: &'a mut dyn Transport,
    pub now: Instant,
    pub node: &'a mut Node,
}

#[derive(Debug)]
pub(super) enum Phase {
    Closed { connect_at: Instant },
    Connecting(ConnectionId),
    Up(Association),
}

#[derive(Debug)]
pub(super) struct Link {
    pub id: LinkId,
    pub settings: LinkSettings,
    pub header: PreparedHeader,
    pub phase: Phase,
    /// What the worker that holds its connection last said, if it is elsewhere.
    pub told: Option<Way>,
    /// Whether an operator keeps it out of service.
    pub blocked: bool,
    /// In the order of their point codes.
    pub destinations: Vec<DestinationStatus>,
    pub received: u64,
    pub sent: u64,
    pub errors: RateLimit,
    /// The state as last noted, and since when.
    noted: (LinkState, Instant),
}

impl Link {
    pub(super) fn new(id: LinkId, settings: LinkSettings, node: &Settings) -> Self {
        let label = Label {
            opc: node.point_code,
            dpc: settings.point_code,
            service_indicator: SI_SCCP,
            network_indicator: node.network_indicator,
            priority: 0,
            sls: 0,
        };
        let LinkSettings { network_appearance, routing_context, .. } = settings;
        let mut destinations: Vec<_> = settings.point_codes().map(DestinationStatus::new).collect();
        destinations.sort_by_key(|destination| destination.point_code);
        destinations.dedup_by_key(|destination| destination.point_code);
        Self {
            id,
            settings,
            header: Data { network_appearance, routing_context, label, payload: &[] }.prepare(),
            phase: Phase::Closed { connect_at: Instant::NEVER },
            told: None,
            blocked: false,
            destinations,
            received: 0,
            sent: 0,
            errors: RateLimit::new(ERRORS_PER_SECOND, ERRORS_PER_SECOND),
            noted: (LinkState::Closed, Instant::ZERO),
        }
    }

    #[inline]
    pub(super) fn association(&self) -> Option<&Association> {
        if let Phase::Up(association) = &self.phase { Some(association) } else { None }
    }

    #[inline]
    pub(super) fn association_mut(&mut self) -> Option<&mut Association> {
        if let Phase::Up(association) = &mut self.phase { Some(association) } else { None }
    }

    #[inline]
    pub(super) fn connection(&self) -> Option<ConnectionId> {
        match self.phase {
            Phase::Closed { .. } => None,
            Phase::Connecting(connection) | Phase::Up(Association { connection, .. }) => Some(connection),
        }
    }

    #[inline]
    pub(super) fn destination(&self, point_code: PointCode) -> Option<&DestinationStatus> {
        let at = self.destinations.binary_search_by_key(&point_code, |destination| destination.point_code);
        self.destinations.get(at.ok()?)
    }

    pub(super) fn state(&self) -> LinkState {
        match &self.phase {
            Phase::Closed { .. } => LinkState::Closed,
            Phase::Connecting(_) => LinkState::Connecting,
            Phase::Up(association) if association.is_stopping() => LinkState::Stopping,
            Phase::Up(association) => match association.state() {
                AspState::Down => LinkState::Down,
                AspState::Inactive => LinkState::Inactive,
                AspState::Active => LinkState::Active,
            },
        }
    }

    pub(super) fn status(&self) -> LinkStatus<'_> {
        let Self { id, ref settings, ref destinations, received, sent, blocked, noted: (state, since), .. } = *self;
        LinkStatus { id, settings, state, blocked, since, connection: self.connection(), destinations, received, sent }
    }

    /// Draws the consequences of a change of state, if there was one.
    pub(super) fn note_state(&mut self, cx: &mut Context<'_>) {
        let (old, new) = (self.noted.0, self.state());
        if old == new {
            return;
        }
        self.noted = (new, cx.now);
        if let Some(association) = self.association_mut().filter(|_| new != LinkState::Down) {
            association.come_up_by = Instant::NEVER;
        }
        // What a peer said of its destinations holds no longer than the service in which it said it.
        if old == LinkState::Active || new == LinkState::Closed {
            self.destinations.iter_mut().for_each(|known| *known = DestinationStatus::new(known.point_code));
        }
        if old == LinkState::Active || new == LinkState::Active {
            cx.node.routes_stale = true;
            cx.node.counters.count(if new == LinkState::Active { Counted::Activated } else { Counted::Deactivated });
            if cx.node.log.allow(cx.now) {
                tracing::info!(link = self.settings.name, "M3UA link is {}", new.name());
            }
        }
    }

    /// Counts something amiss, and logs it unless the log is busy.
    pub(super) fn report(&self, cx: &mut Context<'_>, counted: Counted, what: impl fmt::Display) {
        cx.node.counters.count(counted);
        if cx.node.log.allow(cx.now) {
            tracing::warn!(link = self.settings.name, "M3UA: {what}");
        }
    }

    /// Sends a management message.
    pub(super) fn send(&self, cx: &mut Context<'_>, kind: Kind, parameters: impl FnOnce(Writer<'_>) -> Writer<'_>) {
        let Some(association) = self.association() else { return };
        cx.node.scratch.clear();
        parameters(Writer::new(&mut cx.node.scratch, kind));
        if cx.io.send(association.connection, 0, &cx.node.scratch).is_err() {
            cx.node.counters.count(Counted::SendFailed);
        }
    }

    pub(super) fn connect(&mut self, cx: &mut Context<'_>) {
        let Connection::Connect { remote, local } = &self.settings.connection else { return };
        match cx.io.connect(cx.node.service, remote, local.as_ref()) {
            Ok(connection) => self.phase = Phase::Connecting(connection),
            Err(error) => self.lost(cx, error),
        }
    }

    pub(super) fn connected(&mut self, cx: &mut Context<'_>, connection: ConnectionId, established: &Established<'_>) {
        let headroom = cx.io.room(connection).unwrap_or(0) / 100 * usize::from(cx.node.headroom_percent);
        self.phase = Phase::Up(Association::new(connection, established, headroom, cx.now, &cx.node.timers));
        self.request(cx);
    }

    /// The connection is gone, or could not be made.
    pub(super) fn lost(&mut self, cx: &mut Context<'_>, why: impl fmt::Display) {
        match self.phase {
            _ if cx.node.stopping || self.blocked => {}
            Phase::Up(_) => self.report(cx, Counted::ConnectionLost, format_args!("connection lost: {why}")),
            _ => self.report(cx, Counted::ConnectFailed, format_args!("cannot connect: {why}")),
        }
        let again = !cx.node.stopping && !self.blocked && self.settings.connection.listener().is_none();
        self.phase =
            Phase::Closed { connect_at: if again { cx.now + cx.node.timers.reconnect } else { Instant::NEVER } };
    }

    fn abort(&mut self, cx: &mut Context<'_>, why: &str) {
        if let Some(connection) = self.connection() {
            cx.io.abort(connection);
        }
        self.lost(cx, why);
    }

    /// Sends the request that brings this end a step nearer to its aim, if any, and starts T(ack).
    pub(super) fn request(&mut self, cx: &mut Context<'_>) {
        let LinkSettings { asp_id, routing_context, traffic_mode, .. } = self.settings;
        let initiates = self.settings.initiates();
        let Some(association) = self.association_mut() else { return };
        association.request_at = cx.now + cx.node.timers.ack;
        match (association.aim, association.own) {
            (Aim::Inactive, _) => self.send(cx, Kind::ASPIA, |m| m.number(Tag::ROUTING_CONTEXT, routing_context)),
            (Aim::Down, _) => self.send(cx, Kind::ASPDN, |m| m),
            (_, AspState::Down) if initiates => self.send(cx, Kind::ASPUP, |m| m.number(Tag::ASP_IDENTIFIER, asp_id)),
            (Aim::Active, AspState::Inactive) => self.send(cx, Kind::ASPAC, |m| {
                m.number(Tag::TRAFFIC_MODE_TYPE, traffic_mode.map(|mode| mode.0))
                    .number(Tag::ROUTING_CONTEXT, routing_context)
            }),
            _ => association.request_at = Instant::NEVER,
        }
    }

    /// Takes the next step of leaving service: ASPIA, ASPDN, and then the end of the connection.
    pub(super) fn withdraw(&mut self, cx: &mut Context<'_>) {
        let Some(association) = self.association_mut() else { return self.abort(cx, "stopped") };
        association.aim = match (association.aim, association.state()) {
            (Aim::Down, _) | (_, AspState::Down) => {
                cx.io.close(association.connection);
                return self.lost(cx, "stopped");
            }
            (Aim::Inactive, _) | (_, AspState::Inactive) => Aim::Down,
            _ => Aim::Inactive,
        };
        self.request(cx);
    }

    pub(super) fn poll(&mut self, cx: &mut Context<'_>) {
        match &self.phase {
            Phase::Closed { connect_at } if *connect_at <= cx.now => self.connect(cx),
            Phase::Up(association) if association.come_up_by <= cx.now => self.abort(cx, "the ASP did not come up"),
            Phase::Up(association) if association.request_at <= cx.now && association.is_stopping() => {
                self.withdraw(cx)
            }
            Phase::Up(association) if association.request_at <= cx.now => self.request(cx),
            _ => {}
        }
        self.poll_heartbeat(cx);
        self.poll_destinations(cx);
    }

    fn poll_heartbeat(&mut self, cx: &mut Context<'_>) {
        let sent = self.sent;
        let (Some(association), Some(period)) = (self.association_mut(), cx.node.timers.heartbeat) else { return };
        if association.heartbeat_at <= cx.now {
            association.heartbeat_at = cx.now + period;
            association.silence += 1;
            let room = cx.io.room(association.connection).filter(|&room| room < association.headroom + LEAST_ROOM);
            let before = std::mem::replace(&mut association.clogged, room.map(|room| (sent, room)));
            let stuck = before.zip(room).is_some_and(|(before, room)| before.0 == sent && before.1 >= room);
            match association.silence {
                _ if stuck => self.abort(cx, "the peer does not read"),
                1 => {}
                2 => self.send(cx, Kind::BEAT, |m| m),
                _ => self.abort(cx, "the peer does not answer BEAT"),
            }
        }
    }

    pub(super) fn deadline(&self) -> Instant {
        match &self.phase {
            Phase::Closed { connect_at } => *connect_at,
            Phase::Connecting(_) => Instant::NEVER,
            Phase::Up(association) => {
                self.destinations.iter().map(DestinationStatus::deadline).fold(association.deadline(), Instant::min)
            }
        }
    }
}
