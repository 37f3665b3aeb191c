//! How a peer's connection starts and ends, and the timers that drive it (RFC 6733 5.6).

use transport::{Closed, ConnectionId, Transport};
use wire::{Counter, Instant};

use super::link::{Link, Socket};
use super::messages::Base;
use super::routing::Routes;
use super::state::{Capabilities, State};
use super::watchdog::{Action, Watchdog, jittered};
use super::{EndCause, Hop, Limits, Lost, PeerCounter, PeerId, Peers};
use crate::DisconnectCause;

/// The losses kept for a caller that does not collect them. One `poll` finds fewer.
const MAX_LOST: usize = 4 * Limits::MAX_PEERS;

impl Peers {
    /// Starts a graceful stop: open peers get a DPR, and no connection is made or accepted any more.
    pub fn disconnect_all(&mut self, io: &mut dyn Transport, now: Instant, cause: DisconnectCause) {
        self.stopping = true;
        self.strangers.drain(..).for_each(|stranger| io.abort(stranger.socket.connection));
        for id in self.ids() {
            self.disconnect(io, now, id, cause, EndCause::Stopping);
        }
    }

    /// Sends an open peer a DPR that says `told`, and gives up any other connection with it.
    pub(super) fn disconnect(
        &mut self,
        io: &mut dyn Transport,
        now: Instant,
        id: PeerId,
        told: DisconnectCause,
        cause: EndCause,
    ) {
        self.drop_candidate(io, id);
        match self.peers[id.index()].link().map(|link| link.closing) {
            Some(None) => {
                self.send_base(io, id, Base::Dpr(told));
                self.start_closing(now, id, cause);
            }
            Some(Some(_)) => {}
            None => self.abort(io, now, id, cause),
        }
    }

    /// Whether no connection is left.
    pub fn all_closed(&self) -> bool {
        self.strangers.is_empty() && self.peers.iter().all(|peer| peer.state.connection().is_none())
    }

    pub(super) fn wake_at(&mut self, deadline: Instant) {
        self.due = self.due.min(deadline);
    }

    pub(super) fn enter(&mut self, id: PeerId, state: State) {
        self.wake_at(state.deadline());
        if let Some(connection) = state.connection() {
            self.owners.insert(connection, id);
        }
        self.peers[id.index()].state = state;
    }

    pub(super) fn connect(&mut self, io: &mut dyn Transport, now: Instant, id: PeerId) {
        let settings = &self.peers[id.index()].settings;
        let Some(remote) = settings.connect.as_ref().filter(|_| !settings.elsewhere) else {
            return self.enter(id, State::Closed { connect_at: Instant::NEVER });
        };
        match io.connect(self.service(), remote, settings.local.as_ref()) {
            Ok(connection) => {
                self.enter(id, State::WaitConnAck { connection, deadline: now + self.settings.timers.handshake });
            }
            Err(error) => {
                self.note(now, PeerCounter::ConnectFailed, Some(id), &error);
                self.ended(io, now, id, EndCause::CannotConnect);
            }
        }
    }

    /// Puts a connection into service, after our CEA or the peer's.
    pub(super) fn open(&mut self, io: &mut dyn Transport, now: Instant, id: PeerId, socket: Socket, new: Capabilities) {
        let peer = &mut self.peers[id.index()];
        let same_run = new.origin_state_id.is_some() && new.origin_state_id == peer.capabilities.origin_state_id;
        let new_realm = new.realm != peer.capabilities.realm;
        let reopen = peer.must_reopen(socket.accepted);
        peer.previous = peer.previous.filter(|_| same_run);
        (peer.capabilities, peer.since, peer.credit) = (new, now, 0);
        peer.backoff = self.settings.timers.first_reconnect;
        if self.log_limits[PeerCounter::Opened.index()].allow(now) {
            tracing::info!(peer = peer.settings.host, remote = %socket.remote, "Diameter: the connection is open");
            if !peer.is_vouched_for() {
                tracing::warn!(
                    peer = peer.settings.host,
                    realm = peer.capabilities.realm,
                    "Diameter: its name is not under its realm, so it is no route to that and no subscriber's home. \
                     If it should be, set its realms"
                );
            } else if !peer.settings.relay && !peer.serves(peer.capabilities.realm.as_str().into()) {
                tracing::warn!(
                    peer = peer.settings.host,
                    realm = peer.capabilities.realm,
                    "Diameter: its realms leave out the one that it names, so messages from that are refused"
                );
            }
        }
        self.counters.count(PeerCounter::Opened);
        if new_realm {
            self.routes = Routes::new(&self.peers);
        }
        let tw = jittered(self.settings.timers.watchdog, &mut self.random);
        let watchdog = if reopen { Watchdog::reopen(now, tw) } else { Watchdog::okay(now, tw) };
        self.enter(id, State::Open(Link::new(socket, watchdog)));
        if reopen {
            self.send_base(io, id, Base::Dwr);
        }
    }

    pub(super) fn start_closing(&mut self, now: Instant, id: PeerId, cause: EndCause) {
        let deadline = now + self.settings.timers.closing;
        if let Some(link) = self.peers[id.index()].link_mut() {
            link.closing.get_or_insert((deadline, cause));
        }
        self.wake_at(deadline);
    }

    pub(super) fn connection_down(&mut self, io: &mut dyn Transport, now: Instant, down: ConnectionId, why: Closed) {
        let owner = self.owners.remove(down);
        if let Closed::Violation(_) = why {
            self.note(now, PeerCounter::Unframed, owner, &why);
        }
        let Some(id) = owner else { return self.strangers.retain(|stranger| stranger.socket.connection != down) };
        let peer = &mut self.peers[id.index()];
        if peer.candidate.take_if(|candidate| candidate.socket.connection == down).is_some() {
            return;
        }
        let closing = peer.link().map(|link| link.closing);
        if closing.is_none() {
            self.note(now, PeerCounter::ConnectFailed, Some(id), &why);
        }
        self.ended(io, now, id, closing.flatten().map_or(EndCause::Transport(why), |(_, cause)| cause));
    }

    /// Resets the peer's connection.
    pub(super) fn abort(&mut self, io: &mut dyn Transport, now: Instant, id: PeerId, cause: EndCause) {
        if let Some(connection) = self.peers[id.index()].state.connection() {
            io.abort(connection);
        }
        self.ended(io, now, id, cause);
    }

    /// Closes the peer's connection, once the transport has delivered what it holds.
    pub(super) fn close(&mut self, io: &mut dyn Transport, now: Instant, id: PeerId, cause: EndCause) {
        if let Some(connection) = self.peers[id.index()].state.connection() {
            io.close(connection);
        }
        self.ended(io, now, id, cause);
    }

    /// The peer's connection is gone. A candidate takes its place, or else the next attempt is timed.
    fn ended(&mut self, io: &mut dyn Transport, now: Instant, id: PeerId, cause: EndCause) {
        let (peer, timers) = (&mut self.peers[id.index()], self.settings.timers);
        let connect_at = match cause {
            _ if self.stopping || peer.removed || peer.settings.connect.is_none() => Instant::NEVER,
            EndCause::Disconnected(cause) if cause != DisconnectCause::REBOOTING => now + timers.unwelcome,
            _ => now + peer.backoff.min(timers.reconnect),
        };
        peer.backoff = peer.backoff.saturating_mul(2).min(timers.reconnect);
        peer.failure = Some(cause);
        let old = std::mem::replace(&mut peer.state, State::Closed { connect_at });
        if let Some(connection) = old.connection() {
            self.owners.remove(connection);
        }
        if let State::Open(link) = old {
            (peer.previous, peer.ended, peer.since) = (Some(link.socket.connection), Some(cause), now);
            self.counters.add(PeerCounter::AnswerLost, link.unsent_answers());
            if matches!(cause, EndCause::Stopping | EndCause::Reconfigured) {
                tracing::info!(peer = peer.settings.host, "Diameter: the connection has ended: {cause}");
                self.counters.count(PeerCounter::Closed);
            } else {
                self.note(now, PeerCounter::Closed, Some(id), &format_args!("the connection has ended: {cause}"));
            }
            self.report(Hop { peer: id, connection: link.socket.connection }, cause);
        }
        self.wake_at(connect_at);
        if let Some(candidate) = self.peers[id.index()].candidate.take() {
            self.accept(io, now, id, candidate);
        }
    }

    fn report(&mut self, hop: Hop, cause: EndCause) {
        if self.lost.len() == MAX_LOST {
            self.lost.pop_front();
        }
        self.lost.push_back(Lost { hop, cause });
    }

    pub(super) fn run_timers(&mut self, io: &mut dyn Transport, now: Instant) {
        self.expire_strangers(io, now);
        let mut due = self.strangers.front().map_or(Instant::NEVER, |stranger| stranger.deadline);
        for id in self.ids() {
            let peer = &self.peers[id.index()];
            if peer.candidate.as_ref().is_some_and(|candidate| candidate.deadline <= now) {
                self.abort(io, now, id, EndCause::Replaced);
            } else if peer.state.deadline() <= now {
                self.timeout(io, now, id);
            }
            due = due.min(self.peers[id.index()].deadline());
        }
        self.due = due;
    }

    fn timeout(&mut self, io: &mut dyn Transport, now: Instant, id: PeerId) {
        match &mut self.peers[id.index()].state {
            State::Closed { .. } => self.connect(io, now, id),
            State::WaitConnAck { .. } | State::WaitCea { .. } => {
                self.note(now, PeerCounter::HandshakeTimeout, Some(id), &EndCause::HandshakeTimeout);
                self.abort(io, now, id, EndCause::HandshakeTimeout);
            }
            &mut State::Open(Link { closing: Some((_, cause)), .. }) => self.close(io, now, id, cause),
            State::Open(link) => {
                let hop = Hop { peer: id, connection: link.socket.connection };
                match link.watchdog.elapsed(now, jittered(self.settings.timers.watchdog, &mut self.random)) {
                    Some(Action::SendWatchdog) => self.send_base(io, id, Base::Dwr),
                    Some(Action::Failover) => {
                        self.note(now, PeerCounter::Suspect, Some(id), &EndCause::Silent);
                        self.report(hop, EndCause::Silent);
                    }
                    Some(Action::CloseConnection) => {
                        self.counters.count(PeerCounter::WatchdogExpired);
                        self.abort(io, now, id, EndCause::Silent);
                    }
                    None => {}
                }
            }
        }
    }
}
