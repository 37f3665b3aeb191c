//! The contract between signalling protocols and the drivers that carry them.
//!
//! A driver is a [`Transport`], and runs an [`Application`]: it tells it the time and each [`Event`], and the
//! application calls back to connect and to send. So the same gateway, or simulated node, runs on DPDK, on the kernel's
//! sockets, and in [`memory`] on virtual time.
//!
//! ```
//! let stp: transport::Endpoint = "sctp://10.0.0.2,10.0.1.2:2905".parse()?;
//! assert_eq!((stp.protocol, stp.addresses.len(), stp.port), (transport::Protocol::Sctp, 2, 2905));
//! # Ok::<(), transport::BadEndpoint>(())
//! ```

mod connection;
mod endpoint;
mod framing;
pub mod memory;
mod path;
pub mod post;

use std::net::IpAddr;

pub use connection::{ConnectionId, ConnectionMap, Connections};
pub use endpoint::{BadEndpoint, Endpoint, Protocol};
pub use framing::{Framer, Framing, Unframed};
pub use path::{Path, PathState};
use wire::Instant;

/// Which part of an application a listener or a connection belongs to. The application chooses the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner(pub u16);

/// What a listener or a connection carries, and for whom.
#[derive(Clone, Copy, Debug)]
pub struct Service {
    pub owner: Owner,
    /// The payload protocol identifier sent on SCTP. Any is accepted.
    pub ppid: u32,
    pub framing: Framing,
}

/// Connections that carry whole messages.
///
/// No call blocks, and none calls the application back: what follows from one comes later, as an [`Event`].
pub trait Transport {
    /// Accepts connections at `local`. Each is announced by [`Happening::Up`].
    fn listen(&mut self, service: Service, local: &Endpoint) -> Result<(), OpenError>;

    /// Starts to connect, from `local` if given (where port 0 is any). [`Happening::Up`] or [`Happening::Down`]
    /// follows.
    fn connect(
        &mut self,
        service: Service,
        remote: &Endpoint,
        local: Option<&Endpoint>,
    ) -> Result<ConnectionId, OpenError>;

    /// Queues a whole message, or none of it. Messages of one `stream` arrive in order; TCP has one stream, and ignores
    /// the number.
    fn send(&mut self, connection: ConnectionId, stream: u16, message: &[u8]) -> Result<(), SendError>;

    /// How many more octets `send` would queue. `None` for a connection that is not up, or is ending.
    fn room(&self, connection: ConnectionId) -> Option<usize>;

    /// Delivers what is queued, then ends the connection. No more events come for it.
    fn close(&mut self, connection: ConnectionId);

    /// Ends the connection at once. No more events come for it.
    fn abort(&mut self, connection: ConnectionId);

    /// Whether the peer has shown a trusted certificate for the DNS name `host`. Only [`Protocol::Tls`] has any.
    fn certified(&self, _connection: ConnectionId, _host: &str) -> bool {
        false
    }

    /// The paths of a connection over SCTP, for an operator. The primary comes first.
    fn paths(&self, _connection: ConnectionId) -> Vec<Path> {
        Vec::new()
    }

    /// Whether so much input waits that some will soon be dropped. It is for [`Application::poll`] to ask.
    fn is_behind(&self) -> bool {
        false
    }

    /// The name and value of each of its counters, for an operator.
    fn counts(&self) -> Vec<(&'static str, u64)> {
        Vec::new()
    }
}

/// What a driver runs.
pub trait Application {
    /// Called once, first: the place to listen.
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError>;

    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'_>);

    /// Called after each burst of events, and at the deadline that it last returned. A polling driver calls it on every
    /// turn of its loop, so it is cheap when nothing is due.
    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled;
}

/// What [`Application::poll`] did, and what it waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polled {
    /// Whether there was work: such a turn counts as busy time.
    pub worked: bool,
    pub deadline: Instant,
    /// Whether the application has ended. The driver sends what is queued, and returns.
    pub finished: bool,
}

impl Polled {
    pub fn idle_until(deadline: Instant) -> Self {
        Self { worked: false, deadline, finished: false }
    }
}

/// Something that happened on a connection.
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    pub owner: Owner,
    pub connection: ConnectionId,
    pub what: Happening<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Happening<'a> {
    Up(&'a Established<'a>),
    /// One whole message, borrowed from the frame where it lay in one. Over SCTP its length field is unchecked.
    Message {
        stream: u16,
        bytes: &'a [u8],
    },
    /// The connection is gone, or never came up. A peer's restart is `Down`, and then `Up` with another id.
    Down(Closed),
}

/// A connection that has come up.
#[derive(Clone, Copy, Debug)]
pub struct Established<'a> {
    pub protocol: Protocol,
    /// Whether the peer connected to a listener of ours.
    pub accepted: bool,
    pub local: &'a [IpAddr],
    pub local_port: u16,
    /// The address that completed the handshake. Others that an SCTP peer lists prove nothing about it.
    pub remote: IpAddr,
    pub remote_port: u16,
    /// The outbound streams; one on TCP.
    pub streams: u16,
}

/// Why a connection ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Closed {
    #[error("the peer closed it")]
    ByPeer,
    #[error("the peer refused or reset it")]
    Reset,
    #[error("the peer restarted")]
    Restarted,
    #[error("the peer does not answer")]
    Unreachable,
    #[error("the peer broke the protocol: {0}")]
    Violation(&'static str),
}

/// Why a listener or a connection could not be opened.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{endpoint}: {cause}")]
pub struct OpenError {
    pub endpoint: Box<Endpoint>,
    pub cause: String,
}

impl OpenError {
    pub fn new(endpoint: &Endpoint, cause: impl ToString) -> Self {
        Self { endpoint: Box::new(endpoint.clone()), cause: cause.to_string() }
    }
}

/// Why a message was not queued.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SendError {
    #[error("the connection is not up")]
    NotConnected,
    #[error("the send buffer is full")]
    Full,
    #[error("the message is too long, empty, or for a stream that does not exist")]
    Invalid,
}
