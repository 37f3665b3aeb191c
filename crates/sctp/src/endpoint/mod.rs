//! The endpoint: the user's calls (11.1), and the bookkeeping that follows each.

mod handshake;
mod icmp;
mod input;
mod open;
mod output;
mod table;
mod timers;

use std::fmt;

pub use open::OpenError;
pub use output::Outgoing;
use wire::{Counters, Instant};

use crate::association::Association;
use crate::context::Context;
use crate::cookie::Secrets;
use crate::packet::CauseCode;
use crate::{
    AssociationId, BadConfig, Closed, Config, Count, Established, Event, Happening, SendError, State, Status, Usage,
    UserTag,
};

/// The user's handler, where it is not worth compiling the code again for each.
type Handler<'a> = &'a mut dyn FnMut(&mut Endpoint, Event<'_>);

/// The listeners and associations of one thread.
///
/// A handler is given the endpoint with each event, and may send on, shut down or abort any association, also the one
/// that the event is about.
pub struct Endpoint {
    cx: Context,
    table: table::Table,
    timers: timers::Timers,
    ready: output::Ready,
    listeners: Vec<open::Listener>,
    secrets: Secrets,
}

impl Endpoint {
    /// Tags, TSNs, ports, nonces and cookie secrets all come from `seed`: outside tests, take it from the system.
    pub fn new(config: Config, seed: [u8; 32]) -> Result<Self, BadConfig> {
        config.check()?;
        Ok(Self {
            table: table::Table::new(config.max_associations),
            cx: Context::new(config, seed),
            timers: timers::Timers::default(),
            ready: output::Ready::default(),
            listeners: Vec::new(),
            secrets: Secrets::default(),
        })
    }

    /// Queues a whole message, or none of it, for ordered delivery on `stream`.
    #[inline(always)]
    pub fn send(&mut self, id: AssociationId, stream: u16, ppid: u32, message: &[u8]) -> Result<(), SendError> {
        let association = self.table.get_mut(id).filter(|association| association.state == State::Established);
        let queued = association.ok_or(SendError::NotEstablished)?.sender.push(&self.cx.config, stream, ppid, message);
        match queued {
            Ok(()) => {
                self.cx.count(Count::MessagesOut);
                self.ready.enter(id.index());
            }
            Err(SendError::Full) => self.cx.count(Count::SendBufferFull),
            Err(_) => {}
        }
        queued
    }

    /// How many more octets the send buffer takes as one message; each further message costs up to 19 more than its
    /// length. `None` for an association that is not established.
    #[inline]
    pub fn room(&self, id: AssociationId) -> Option<usize> {
        let association = self.table.get(id).filter(|association| association.state == State::Established);
        association.map(|association| association.sender.room(&self.cx.config))
    }

    /// Delivers what is queued, then ends the association. Messages go on arriving until [`Happening::Down`].
    ///
    /// One that is not yet up is aborted.
    pub fn shutdown(&mut self, id: AssociationId) {
        let Some(association) = self.table.get_mut(id) else { return };
        if association.state.is_connecting() {
            self.abort(id);
        } else if association.state == State::Established {
            association.state = State::ShutdownPending;
            self.ready.enter(id.index());
        }
    }

    /// Ends the association at once. No more events come for it.
    pub fn abort(&mut self, id: AssociationId) {
        if let Some(association) = self.remove(id) {
            association.post_abort(&mut self.cx, CauseCode::USER_INITIATED_ABORT, &[]);
            self.cx.count(Count::AbortedByUser);
        }
    }

    /// When [`Endpoint::poll`] should next be called. Ask after pulling the output, which starts timers.
    #[inline]
    pub fn deadline(&self) -> Instant {
        self.timers.first().map_or(Instant::NEVER, |(deadline, _)| deadline)
    }

    /// Acts on the timers that have run out. It costs a comparison when there are none.
    #[inline]
    pub fn poll(&mut self, now: Instant, mut handler: impl FnMut(&mut Self, Event<'_>)) {
        self.cx.now = now;
        while let Some((_, index)) = self.timers.first().filter(|&(deadline, _)| deadline <= now) {
            self.expire(index, &mut handler);
        }
    }

    fn expire(&mut self, index: usize, handler: Handler<'_>) {
        self.timers.remove(index);
        let Some((id, association)) = self.table.at(index) else { return };
        match association.poll(&mut self.cx) {
            Ok(()) => self.settle(id, handler),
            Err(why) => self.close(id, why, handler),
        }
    }

    pub fn counters(&self) -> &Counters<Count> {
        &self.cx.counters
    }

    pub fn status(&self, id: AssociationId) -> Option<Status> {
        Some(self.table.get(id)?.status(&self.cx.config))
    }

    /// What the endpoint holds. It visits every association.
    pub fn usage(&self) -> Usage {
        Usage {
            associations: self.table.len(),
            address_pairs: self.table.flows(),
            timers: self.timers.len(),
            control_packets: self.cx.control.len(),
            unacknowledged: self.table.iter().map(|association| association.sender.buffered()).sum(),
            held: self.cx.held,
        }
    }

    fn is_full(&self) -> bool {
        self.table.len() >= self.cx.config.max_associations
    }

    /// Follows anything that happened to an association: queues it for output, sets its timer, and reports its paths.
    #[inline(always)]
    fn settle(&mut self, id: AssociationId, handler: Handler<'_>) {
        while let Some(association) = self.table.get_mut(id) {
            if association.wants_output() {
                self.ready.enter(id.index());
            }
            self.timers.wake_by(id.index(), association.deadline());
            let Some((remote, active)) = association.take_path_change(&self.cx.config) else { return };
            self.cx.counters.add(Count::PathsDown, u64::from(!active));
            let user_tag = association.user_tag;
            handler(self, Event { association: id, user_tag, what: Happening::Path { remote, active } });
        }
    }

    fn announce(&mut self, id: AssociationId, accepted: bool, handler: Handler<'_>) {
        let Some(association) = self.table.get(id) else { return };
        let (user_tag, local) = (association.user_tag, association.local.clone());
        let established = Established {
            accepted,
            local: &local,
            local_port: association.ports.local,
            remote: association.current_envelope().flow.remote,
            remote_port: association.ports.remote,
            outbound_streams: association.sender.streams(),
            inbound_streams: association.receiver.ordering.streams(),
        };
        handler(self, Event { association: id, user_tag, what: Happening::Up(&established) });
    }

    fn remove(&mut self, id: AssociationId) -> Option<Box<Association>> {
        let association = self.table.remove(id)?;
        self.timers.remove(id.index());
        self.cx.held -= association.receiver.ordering.held();
        Some(association)
    }

    #[cold]
    fn close(&mut self, id: AssociationId, why: Closed, handler: Handler<'_>) {
        if let Some(association) = self.remove(id) {
            self.report_down(id, association.user_tag, why, handler);
        }
    }

    fn report_down(&mut self, id: AssociationId, user_tag: UserTag, why: Closed, handler: Handler<'_>) {
        self.cx.count(match why {
            Closed::Shutdown => Count::ShutDown,
            Closed::Aborted => Count::AbortedByPeer,
            Closed::Restarted => Count::PeerRestarts,
            Closed::Unreachable => Count::PeerUnreachable,
            Closed::Violation(_) => Count::ProtocolViolations,
        });
        handler(self, Event { association: id, user_tag, what: Happening::Down(why) });
    }
}

/// Shows neither secrets nor messages.
impl fmt::Debug for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Endpoint")
            .field("usage", &self.usage())
            .field("counters", self.counters())
            .finish_non_exhaustive()
    }
}
