//! SCTP's associations as the application's connections.

use std::net::IpAddr;

use sctp::{AssociationId, UserTag};
use transport::{
    Application, Closed, ConnectionId, Connections, Established, Event, Happening, Owner, Protocol, SendError, Service,
    Transport,
};
use wire::{Instant, RateLimit};

use crate::Count;
use crate::io::Io;

#[derive(Debug)]
pub struct Associations {
    /// Those that the application knows of, and has not closed.
    open: Connections<(AssociationId, Service)>,
    /// The same, by the index of the association.
    known: Vec<Option<Known>>,
    /// By the user tag, which outlasts an association whose peer restarts.
    services: Vec<Service>,
    log: RateLimit,
}

#[derive(Clone, Copy, Debug)]
struct Known {
    association: AssociationId,
    connection: ConnectionId,
    owner: Owner,
    max_message: usize,
}

impl Associations {
    /// Its connection ids leave the first `reserved` places to TCP.
    pub fn new(reserved: usize, limit: usize) -> Self {
        let open = Connections::after(reserved, limit);
        Self { open, known: vec![None; limit], services: Vec::new(), log: RateLimit::for_log() }
    }

    #[inline]
    pub fn get(&self, id: ConnectionId) -> Option<AssociationId> {
        self.open.get(id).map(|&(association, _)| association)
    }

    pub fn tag(&mut self, service: Service) -> UserTag {
        // Only the limit of its framing matters here, since SCTP keeps messages apart.
        let key = |service: &Service| (service.owner, service.ppid, service.framing.max_message);
        let known = self.services.iter().position(|known| key(known) == key(&service));
        UserTag(known.unwrap_or_else(|| {
            self.services.push(service);
            self.services.len() - 1
        }) as u64)
    }

    /// There is room for as many as SCTP can have.
    pub fn insert(&mut self, association: AssociationId, tag: UserTag) -> Option<ConnectionId> {
        let service = *self.services.get(tag.0 as usize)?;
        let connection = self.open.insert((association, service)).ok()?;
        let known = Known { association, connection, owner: service.owner, max_message: service.framing.max_message };
        *self.known.get_mut(association.index())? = Some(known);
        Some(connection)
    }

    pub fn remove(&mut self, id: ConnectionId) -> Option<AssociationId> {
        let (association, _) = self.open.remove(id)?;
        self.known.get_mut(association.index())?.take_if(|known| known.connection == id);
        Some(association)
    }

    #[inline]
    fn find(&self, association: AssociationId) -> Option<Known> {
        self.known.get(association.index())?.filter(|known| known.association == association)
    }

    /// `None` if the connection is no association.
    #[inline(always)]
    pub fn send(
        &self,
        sctp: &mut sctp::Endpoint,
        id: ConnectionId,
        stream: u16,
        message: &[u8],
    ) -> Option<Result<(), SendError>> {
        let (association, service) = self.open.get(id)?;
        Some(sctp.send(*association, stream, service.ppid, message).map_err(|error| match error {
            sctp::SendError::NotEstablished => SendError::NotConnected,
            sctp::SendError::Full => SendError::Full,
            sctp::SendError::InvalidLength | sctp::SendError::InvalidStream => SendError::Invalid,
        }))
    }

    fn log_path(&mut self, remote: IpAddr, active: bool, now: Instant) {
        match (self.log.allow(now), active) {
            (true, true) => tracing::info!(%remote, "an SCTP path answers again"),
            (true, false) => tracing::warn!(%remote, "an SCTP path does not answer"),
            (false, _) => {}
        }
    }
}

impl Io<'_> {
    #[inline(always)]
    pub fn report_sctp(&mut self, event: sctp::Event<'_>, now: Instant, application: &mut impl Application) {
        match (event.what, self.layers.associations.find(event.association)) {
            (sctp::Happening::Message(sctp::Message { stream, bytes, .. }), Some(known))
                if bytes.len() <= known.max_message =>
            {
                let what = Happening::Message { stream, bytes };
                application.handle(self, now, Event { owner: known.owner, connection: known.connection, what });
            }
            _ => self.report_news(event, now, application),
        }
    }

    /// Anything but a message that can be delivered.
    #[cold]
    fn report_news(&mut self, event: sctp::Event<'_>, now: Instant, application: &mut impl Application) {
        let associations = &mut self.layers.associations;
        if matches!(event.what, sctp::Happening::Up(up) if up.accepted) {
            associations.insert(event.association, event.user_tag);
        }
        let Some(Known { connection, owner, .. }) = associations.find(event.association) else { return };
        let what = match event.what {
            sctp::Happening::Message(_) => {
                self.layers.host.counters.count(Count::SctpMessageTooLong);
                self.abort(connection);
                Happening::Down(Closed::Violation("a message is longer than the limit"))
            }
            sctp::Happening::Up(up) => Happening::Up(&Established {
                protocol: Protocol::Sctp,
                accepted: up.accepted,
                local: up.local,
                local_port: up.local_port,
                remote: up.remote,
                remote_port: up.remote_port,
                streams: up.outbound_streams,
            }),
            sctp::Happening::Path { remote, active } => return associations.log_path(remote, active, now),
            sctp::Happening::Down(why) => {
                associations.remove(connection);
                Happening::Down(match why {
                    sctp::Closed::Shutdown => Closed::ByPeer,
                    sctp::Closed::Aborted => Closed::Reset,
                    sctp::Closed::Restarted => Closed::Restarted,
                    sctp::Closed::Unreachable => Closed::Unreachable,
                    sctp::Closed::Violation(cause) => Closed::Violation(cause),
                })
            }
        };
        application.handle(self, now, Event { owner, connection, what });
    }
}
