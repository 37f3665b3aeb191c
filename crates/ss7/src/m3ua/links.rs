//! All links of a node, as its application uses them.

use transport::{
    ConnectionId, ConnectionMap, Established, Event, Happening, OpenError, Owner, SendError, Service, Transport,
};
use wire::{Counters, Instant, RateLimit};

use super::link::{Context, Link, Node};
use super::management::Outcome;
use super::routes::{Lots, Routes};
use super::{
    BadSettings, Data, FRAMING, Kind, LinkId, LinkState, LinkStatus, Message, PPID, Route, SI_SCCP, Settings, Standing,
    Status, Target, Traffic, Unroutable,
};
use crate::{PointCode, Variant};

wire::counters! {
    /// What happens on a node's links, apart from DATA that passes.
    pub enum Counted {
        Activated = "link_activated",
        Deactivated = "link_deactivated",
        Overridden = "link_overridden",
        ConnectFailed = "connect_failed",
        ConnectionLost = "connection_lost",
        /// No vacant link allows the peer's address.
        ConnectionRefused = "connection_refused",
        Malformed = "malformed",
        /// A sound message that was out of place.
        Refused = "message_refused",
        NotSccp = "not_sccp",
        ErrorReceived = "error_received",
        Duna = "duna",
        Dava = "dava",
        Drst = "drst",
        Dupu = "dupu",
        Scon = "scon",
        NoRoute = "no_route",
        Congested = "congested",
        SendFailed = "send_failed",
    }
}

/// An SCCP message that came in a DATA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inbound<'a> {
    pub link: LinkId,
    pub opc: PointCode,
    /// Not compared with the node's own: a node may answer to several.
    pub dpc: PointCode,
    pub sls: u8,
    pub payload: &'a [u8],
}

impl Inbound<'_> {
    /// Where an answer goes.
    #[inline]
    pub fn origin(&self) -> Target {
        Target::Prefer(self.link, self.opc)
    }
}

/// A node's M3UA links: it keeps them in service, takes SCCP messages out of what arrives, and picks a link for what
/// leaves.
///
/// To send, [`select`](Self::select) a route, [`write`](Self::write) the message and [`send`](Self::send) it.
#[derive(Debug)]
pub struct Links {
    links: Vec<Link>,
    by_connection: ConnectionMap<LinkId>,
    routes: Routes,
    node: Node,
    /// No link has anything to do before this.
    deadline: Instant,
}

impl Links {
    /// The links' events will carry `owner`.
    pub fn new(mut settings: Settings, owner: Owner) -> Result<Self, BadSettings> {
        settings.check()?;
        let links = (0..=u8::MAX).map(LinkId).zip(std::mem::take(&mut settings.links));
        let links: Vec<_> = links.map(|(id, link)| Link::new(id, link, &settings)).collect();
        let node = Node {
            point_code: settings.point_code,
            variant: settings.variant,
            headroom_percent: settings.headroom_percent,
            timers: settings.timers,
            service: Service { owner, ppid: PPID, framing: FRAMING },
            stopping: false,
            routes_stale: false,
            counters: Counters::default(),
            log: RateLimit::for_log(),
            scratch: Vec::new(),
        };
        let (routes, by_connection) = (Routes::of(&links), ConnectionMap::default());
        Ok(Self { links, by_connection, routes, node, deadline: Instant::NEVER })
    }

    /// Listens, and starts to connect. A connection that cannot be made is tried again, and is no error.
    pub fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        let mut listening = Vec::new();
        for local in self.own().filter_map(|link| link.settings.connection.listener()) {
            if !listening.contains(&local) {
                io.listen(self.node.service, local)?;
                listening.push(local);
            }
        }
        self.update_all(io, now, Link::connect);
        Ok(())
    }

    /// Takes an event of the links' owner. Anything but an SCCP message is dealt with here.
    #[inline(always)]
    pub fn receive<'m>(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'m>) -> Option<Inbound<'m>> {
        if let Happening::Message { bytes, .. } = event.what
            && let Some(link) = self.by_connection.get(event.connection).and_then(|id| self.links.get_mut(id.index()))
            && let Ok(message @ Message { kind: Kind::DATA, .. }) = Message::parse(bytes)
            && let Ok(data @ Data { label, payload, .. }) = Data::read(&message)
            && link.admit(&data).is_ok()
        {
            link.association_mut()?.silence = 0;
            link.received += 1;
            if label.service_indicator != SI_SCCP {
                self.node.counters.count(Counted::NotSccp);
                return None;
            }
            return Some(Inbound { link: link.id, opc: label.opc, dpc: label.dpc, sls: label.sls, payload });
        }
        self.manage(io, now, event);
        None
    }

    #[cold]
    fn manage(&mut self, io: &mut dyn Transport, now: Instant, Event { connection, what, .. }: Event<'_>) {
        match (what, self.by_connection.get(connection).copied()) {
            (Happening::Up(established), known) => {
                if let Some(id) = known.or_else(|| self.accept(io, now, connection, established)) {
                    self.update(io, now, id, |link, cx| link.connected(cx, connection, established));
                }
            }
            (Happening::Down(why), Some(id)) => self.update(io, now, id, |link, cx| link.lost(cx, why)),
            (Happening::Message { stream, bytes }, Some(id)) => {
                let outcome = self.update(io, now, id, |link, cx| {
                    link.association_mut()?.silence = 0;
                    Some(link.manage(cx, stream, bytes))
                });
                self.follow_up(io, now, id, outcome.unwrap_or(Outcome::Done));
            }
            (_, None) => {}
        }
        self.refresh_routes();
    }

    /// Does what a message comes to for the application server of its link.
    fn follow_up(&mut self, io: &mut dyn Transport, now: Instant, id: LinkId, outcome: Outcome) {
        match outcome {
            Outcome::Done => {}
            Outcome::CameUp => {
                let taken = mates(&self.links, id).any(Link::is_overriding);
                let status = if taken { Status::AS_ACTIVE } else { Status::AS_INACTIVE };
                self.links[id.index()].notify(&mut Context { io, now, node: &mut self.node }, status);
            }
            Outcome::Overrides => {
                let taken = self.links[id.index()].settings.server();
                self.update_all(io, now, |link, cx| {
                    if link.id != id && link.settings.server() == taken {
                        link.overridden(cx);
                    }
                });
            }
        }
    }

    /// The link for a connection that a peer has made.
    fn accept(
        &mut self,
        io: &mut dyn Transport,
        now: Instant,
        connection: ConnectionId,
        established: &Established<'_>,
    ) -> Option<LinkId> {
        let vacant = |link: &&Link| link.connection().is_none() && !link.blocked && !self.node.stopping;
        let id =
            self.own().filter(vacant).find(|link| link.settings.connection.admits(established)).map(|link| link.id);
        if id.is_none() {
            io.abort(connection);
            self.node.counters.count(Counted::ConnectionRefused);
            if self.node.log.allow(now) {
                let Established { remote, remote_port, .. } = established;
                tracing::warn!(%remote, remote_port, "M3UA: refused a connection that no vacant link allows");
            }
            // A peer that has restarted resets its old connection when something comes on it, which frees the link.
            let cx = &mut Context { io, now, node: &mut self.node };
            for link in self.links.iter().filter(|link| link.settings.connection.admits(established)) {
                link.send(cx, Kind::BEAT, |m| m);
            }
        }
        id
    }

    /// Runs the timers, and tells when to call again. A call of `receive` or `stop` may bring that forward.
    #[inline]
    pub fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Instant {
        if self.deadline <= now {
            self.deadline = Instant::NEVER;
            self.update_all(io, now, Link::poll);
        }
        self.deadline
    }

    /// Takes every link out of service, with ASPIA and ASPDN. It takes at most twice T(ack).
    pub fn stop(&mut self, io: &mut dyn Transport, now: Instant) {
        if !std::mem::replace(&mut self.node.stopping, true) {
            self.update_all(io, now, Link::withdraw);
        }
    }

    /// Takes one link out of service as [`Links::stop`] does, and keeps it so; or lets it return.
    pub fn block(&mut self, io: &mut dyn Transport, now: Instant, id: LinkId, blocked: bool) {
        if self.own().any(|link| link.id == id && link.blocked != blocked) && !self.node.stopping {
            self.update(io, now, id, |link, cx| {
                link.blocked = blocked;
                match link.connection() {
                    _ if blocked => link.withdraw(cx),
                    None => link.connect(cx),
                    // It is still on its way out, and connects again from there.
                    Some(_) => {}
                }
            });
            self.refresh_routes();
        }
    }

    /// Whether [`Links::stop`] has run its course.
    pub fn is_stopped(&self) -> bool {
        self.node.stopping && self.links.iter().all(|link| link.connection().is_none())
    }

    /// Lets a link act, and keeps the indexes in step with it.
    fn update<R>(
        &mut self,
        io: &mut dyn Transport,
        now: Instant,
        id: LinkId,
        act: impl FnOnce(&mut Link, &mut Context<'_>) -> R,
    ) -> R {
        let (link, cx) = (&mut self.links[id.index()], &mut Context { io, now, node: &mut self.node });
        if let Some(connection) = link.connection() {
            self.by_connection.remove(connection);
        }
        let was_active = link.state() == LinkState::Active;
        let result = act(link, cx);
        link.note_state(cx);
        if let Some(connection) = link.connection() {
            self.by_connection.insert(connection, id);
        }
        self.deadline = self.deadline.min(link.deadline());
        if was_active && link.state() != LinkState::Active && !cx.node.stopping {
            call_on_standby(&self.links, cx, id);
        }
        result
    }

    #[cold]
    fn update_all(&mut self, io: &mut dyn Transport, now: Instant, act: impl Fn(&mut Link, &mut Context<'_>)) {
        for id in (0..=u8::MAX).map(LinkId).take(self.links.len()) {
            if !self.links[id.index()].settings.elsewhere {
                self.update(io, now, id, &act);
            }
        }
        self.refresh_routes();
    }

    fn own(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| !link.settings.elsewhere)
    }

    /// Brings `standing` up to date for a link of this node's own, and says whether that changed it.
    pub fn update_standing(&self, io: &dyn Transport, id: LinkId, standing: &mut Standing) -> bool {
        self.links[id.index()].update_standing(io, standing)
    }

    /// Takes the news of a link that is [`elsewhere`](super::LinkSettings::elsewhere).
    pub fn adopt(&mut self, id: LinkId, standing: &Standing) {
        if let Some(link) = self.links.get_mut(id.index()).filter(|link| link.settings.elsewhere) {
            link.adopt(standing);
            self.routes = Routes::of(&self.links);
        }
    }

    fn refresh_routes(&mut self) {
        if std::mem::take(&mut self.node.routes_stale) {
            self.routes = Routes::of(&self.links);
        }
    }

    /// Picks the way to `target`. One `key` gives one link, SLS and stream for as long as the same links are available,
    /// which keeps a dialogue's messages in order.
    #[inline(always)]
    pub fn select(
        &mut self,
        io: &dyn Transport,
        target: Target,
        key: u32,
        traffic: Traffic,
    ) -> Result<Route, Unroutable> {
        let lots = Lots::draw(key, self.node.variant);
        self.routes.select(&self.links, io, target, lots, traffic).inspect_err(|why| {
            self.node.counters.count(match why {
                Unroutable::NoRoute => Counted::NoRoute,
                Unroutable::Congested => Counted::Congested,
            });
        })
    }

    /// Appends a DATA for a route of these links, around the SCCP message that `payload` appends.
    #[inline]
    pub fn write<R>(&self, route: &Route, out: &mut Vec<u8>, payload: impl FnOnce(&mut Vec<u8>) -> R) -> R {
        self.links[route.link.index()].header.write(out, route.dpc, route.sls, payload)
    }

    /// Sends a DATA that was written for this route.
    #[inline]
    pub fn send(&mut self, io: &mut dyn Transport, route: &Route, message: &[u8]) -> Result<(), SendError> {
        let sent = io.send(route.connection, route.stream, message);
        match sent {
            Ok(()) => self.links[route.link.index()].sent += 1,
            Err(_) => self.node.counters.count(Counted::SendFailed),
        }
        sent
    }

    #[inline]
    pub fn variant(&self) -> Variant {
        self.node.variant
    }

    #[inline]
    pub fn point_code(&self) -> PointCode {
        self.node.point_code
    }

    /// Whether any link is active.
    pub fn is_active(&self) -> bool {
        self.links.iter().any(|link| link.state() == LinkState::Active)
    }

    pub fn status(&self) -> impl ExactSizeIterator<Item = LinkStatus<'_>> {
        self.links.iter().map(Link::status)
    }

    pub fn counters(&self) -> &Counters<Counted> {
        &self.node.counters
    }
}

/// The other links to the application server of a link.
fn mates(links: &[Link], id: LinkId) -> impl Iterator<Item = &Link> {
    let server = links[id.index()].settings.server();
    links.iter().filter(move |link| link.id != id && link.settings.server() == server)
}

/// A link has left service. If it was its server's last, those that stand by are told to take over (4.3.2, 4.3.4.5).
fn call_on_standby(links: &[Link], cx: &mut Context<'_>, id: LinkId) {
    if !mates(links, id).any(Link::sends_data) {
        let standing_by = mates(links, id).filter(|mate| mate.state() == LinkState::Inactive);
        standing_by.for_each(|mate| mate.notify(cx, Status::AS_PENDING));
    }
}
