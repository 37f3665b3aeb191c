//! TLS 1.2 and 1.3 on TCP, between any driver and any application.
//!
//! [`Tls`] wraps an application, which may then listen on and connect to `tls://` endpoints. It hears that such a
//! connection is up once the peer has shown a certificate from a trusted authority. Whether that names the right peer
//! is for the application to ask, with [`Transport::certified`].

mod credentials;
mod layer;
mod session;

use std::mem;
use std::time::Duration;

use net::IpNet;
use transport::{
    Application, Closed, ConnectionId, Established, Event, Happening, OpenError, Polled, Protocol, SendError, Service,
    Transport, Unframed,
};
use wire::{Counters, Instant, RateLimit};

pub use self::credentials::{BadCredentials, Credentials};
use self::layer::{Layer, Sessions};
use self::session::Session;
use super::ends::Ends;

#[derive(Clone, Debug)]
pub struct Settings {
    pub credentials: Credentials,
    /// The networks from which a handshake is taken: by default any. Naming the peers' keeps strangers from using up
    /// the rate.
    pub accept_from: Option<Vec<IpNet>>,
    /// The handshakes that peers may start in a second, and at once: 50. Each holds up the worker for its signatures.
    pub handshakes_per_second: u32,
    /// How long a handshake may take: 10 s.
    pub handshake_timeout: Duration,
}

impl Settings {
    pub fn new(credentials: Credentials) -> Self {
        Self { credentials, accept_from: None, handshakes_per_second: 50, handshake_timeout: Duration::from_secs(10) }
    }
}

wire::counters! {
    pub enum Counted {
        Secured = "tls_secured",
        Stranger = "tls_refused_address",
        OverHandshakeRate = "tls_refused_handshake_rate",
        HandshakeTimedOut = "tls_handshake_timed_out",
        /// A certificate that is not trusted, an alert from the peer, or anything that is not sound TLS.
        Failed = "tls_failed",
        Unframed = "tls_unframed",
        /// The peer asked for answers from TLS itself, and did not read them.
        Stalled = "tls_stalled",
    }
}

type Ending = fn(&mut Layer<'_>, ConnectionId);
/// The peer gets what waits, with any alert.
const CLOSE: Ending = |layer, id| layer.close(id);
const ABORT: Ending = |layer, id| layer.abort(id);
/// For a session whose TCP is gone.
const FORGET: Ending = |layer, id| drop(layer.sessions.open.remove(id));

/// An application, with TLS under it.
#[derive(Debug)]
pub struct Tls<A> {
    pub application: A,
    sessions: Sessions,
    accept_from: Option<Vec<IpNet>>,
    handshakes: RateLimit,
    handshake_timeout: Duration,
    /// No later than any handshake's deadline.
    expire_at: Instant,
    plaintext: Vec<u8>,
    log: RateLimit,
}

impl<A: Application> Tls<A> {
    pub fn new(settings: &Settings, application: A) -> Self {
        Self {
            application,
            sessions: Sessions::new(settings.credentials.clone()),
            accept_from: settings.accept_from.clone(),
            handshakes: RateLimit::new(settings.handshakes_per_second, settings.handshakes_per_second),
            handshake_timeout: settings.handshake_timeout,
            expire_at: Instant::NEVER,
            plaintext: Vec::new(),
            log: RateLimit::for_log(),
        }
    }

    pub fn counters(&self) -> &Counters<Counted> {
        &self.sessions.counters
    }

    fn accept(&mut self, now: Instant, service: Service, up: &Established<'_>) -> Result<Session, Counted> {
        if self.accept_from.as_ref().is_some_and(|known| !known.iter().any(|network| network.contains(&up.remote))) {
            return Err(Counted::Stranger);
        } else if !self.handshakes.allow(now) {
            return Err(Counted::OverHandshakeRate);
        }
        Ok(Session::new(self.sessions.credentials.server().map_err(|_| Counted::Failed)?, service, false))
    }

    fn begin(&mut self, io: &mut dyn Transport, now: Instant, id: ConnectionId, up: &Established<'_>) {
        let Some(session) = self.sessions.open.get_mut(id) else { return };
        let deadline = now + self.handshake_timeout;
        session.handshake = Some((Ends::new(&Established { protocol: Protocol::Tls, ..*up }), deadline));
        self.expire_at = self.expire_at.min(deadline);
        self.flush(io, now, id);
    }

    fn receive(&mut self, io: &mut dyn Transport, now: Instant, id: ConnectionId, ciphertext: &[u8]) {
        let Some(session) = self.sessions.open.get_mut(id) else { return };
        let mut plaintext = mem::take(&mut self.plaintext);
        plaintext.clear();
        match session.decrypt(ciphertext, &mut plaintext) {
            Ok(closed) => {
                self.deliver(io, now, id, &plaintext);
                if closed { self.end(io, now, id, Closed::ByPeer, CLOSE) } else { self.flush(io, now, id) }
            }
            Err(error) => {
                self.sessions.counters.count(Counted::Failed);
                if self.log.allow(now) {
                    let peer = session.handshake.as_ref().map(|(ends, _)| ends.established().remote);
                    tracing::warn!(?peer, ?error, "TLS failed");
                }
                self.end(io, now, id, cause(&error), CLOSE);
            }
        }
        self.plaintext = plaintext;
    }

    fn deliver(&mut self, io: &mut dyn Transport, now: Instant, id: ConnectionId, plaintext: &[u8]) {
        let Some(session) = self.sessions.open.get_mut(id).filter(|session| session.is_secured()) else { return };
        let (mut framer, framing) = (mem::take(&mut session.framer), session.service.framing);
        if let Some((ends, _)) = session.handshake.take() {
            session.known = true;
            self.sessions.counters.count(Counted::Secured);
            self.tell(io, now, id, Happening::Up(&ends.established()));
        }
        let fed =
            framer.feed(&framing, plaintext, |bytes| self.tell(io, now, id, Happening::Message { stream: 0, bytes }));
        if let Err(Unframed(why)) = fed {
            self.sessions.counters.count(Counted::Unframed);
            self.end(io, now, id, Closed::Violation(why), ABORT);
        } else if let Some(session) = self.sessions.open.get_mut(id) {
            session.framer = framer;
        }
    }

    fn flush(&mut self, io: &mut dyn Transport, now: Instant, id: ConnectionId) {
        let Some(session) = self.sessions.open.get_mut(id) else { return };
        // A TCP that is not connected is about to say why.
        if let Err(SendError::Full | SendError::Invalid) = session.flush(io, id, &mut self.sessions.records) {
            self.sessions.counters.count(Counted::Stalled);
            self.end(io, now, id, Closed::Unreachable, ABORT);
        }
    }

    fn expire(&mut self, io: &mut dyn Transport, now: Instant) {
        let deadlines = self.sessions.open.iter().filter_map(|(id, session)| Some((id, session.handshake.as_ref()?.1)));
        let (late, waiting): (Vec<_>, Vec<_>) = deadlines.partition(|&(_, deadline)| deadline <= now);
        self.expire_at = waiting.into_iter().map(|(_, deadline)| deadline).min().unwrap_or(Instant::NEVER);
        for (id, _) in late {
            self.sessions.counters.count(Counted::HandshakeTimedOut);
            self.end(io, now, id, Closed::Unreachable, ABORT);
        }
    }

    fn tell(&mut self, io: &mut dyn Transport, now: Instant, connection: ConnectionId, what: Happening<'_>) {
        if let Some(owner) = self.sessions.open.get(connection).map(|session| session.service.owner) {
            self.application.handle(&mut self.sessions.over(io), now, Event { owner, connection, what });
        }
    }

    /// Ends a session, and tells the application if it knew of it.
    fn end(&mut self, io: &mut dyn Transport, now: Instant, id: ConnectionId, why: Closed, how: Ending) {
        let Some(&Session { known, service, .. }) = self.sessions.open.get(id).map(Box::as_ref) else { return };
        let layer = &mut self.sessions.over(io);
        how(layer, id);
        if known {
            self.application.handle(
                layer,
                now,
                Event { owner: service.owner, connection: id, what: Happening::Down(why) },
            );
        }
    }
}

impl<A: Application> Application for Tls<A> {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        self.application.start(&mut self.sessions.over(io), now)
    }

    #[inline]
    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'_>) {
        let id = event.connection;
        if let Happening::Up(up) = event.what
            && let Some(service) = self.sessions.listened_for(event.owner, up)
        {
            match self.accept(now, service, up) {
                Ok(session) => self.sessions.open.insert(id, Box::new(session)),
                Err(refusal) => {
                    self.sessions.counters.count(refusal);
                    if self.log.allow(now) {
                        tracing::warn!(peer = %up.remote, ?refusal, "a TLS connection was refused");
                    }
                    return io.abort(id);
                }
            }
        }
        match event.what {
            _ if self.sessions.open.get(id).is_none() => {
                self.application.handle(&mut self.sessions.over(io), now, event)
            }
            Happening::Up(up) => self.begin(io, now, id, up),
            Happening::Message { bytes, .. } => self.receive(io, now, id, bytes),
            Happening::Down(why) => self.end(io, now, id, why, FORGET),
        }
    }

    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        let due = self.expire_at <= now;
        if due {
            self.expire(io, now);
        }
        let polled = self.application.poll(&mut self.sessions.over(io), now);
        let worked = polled.worked || due || !self.sessions.to_flush.is_empty();
        while let Some(id) = self.sessions.to_flush.pop() {
            self.flush(io, now, id);
        }
        Polled { worked, deadline: polled.deadline.min(self.expire_at), ..polled }
    }
}

fn cause(error: &rustls::Error) -> Closed {
    match error {
        rustls::Error::AlertReceived(_) => Closed::Reset,
        rustls::Error::InvalidCertificate(_) | rustls::Error::NoCertificatesPresented => {
            Closed::Violation("it has no certificate that we trust")
        }
        _ => Closed::Violation("it does not speak sound TLS 1.2 or 1.3"),
    }
}
