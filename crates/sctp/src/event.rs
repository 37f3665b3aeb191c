//! What an endpoint tells its user.

use std::net::IpAddr;

/// Names an association. Once that has ended the identifier matches nothing, even if its index is used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AssociationId {
    pub(crate) index: u32,
    pub(crate) generation: u32,
}

impl AssociationId {
    /// A number below [`Config::max_associations`](crate::Config::max_associations) that no other live association has.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }
}

/// The user's own mark on a listener or an association. An accepted association has its listener's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UserTag(pub u64);

/// Something that happened on an association.
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    pub association: AssociationId,
    pub user_tag: UserTag,
    pub what: Happening<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Happening<'a> {
    Up(&'a Established<'a>),
    Message(Message<'a>),
    /// An address of the peer has stopped answering, or answers again (8.2).
    Path {
        remote: IpAddr,
        active: bool,
    },
    /// The association is gone, or never came up. A peer's restart is `Down`, and then `Up` with another identifier and
    /// the same tag.
    Down(Closed),
}

/// One whole message. If it came in one chunk and in its turn, it is borrowed from the packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message<'a> {
    pub stream: u16,
    pub ppid: u32,
    pub bytes: &'a [u8],
}

/// An association that has come up.
#[derive(Clone, Copy, Debug)]
pub struct Established<'a> {
    /// Whether the peer began it, at a listener or by restarting. If not, `connect` returned its identifier.
    pub accepted: bool,
    pub local: &'a [IpAddr],
    pub local_port: u16,
    /// The address that completed the handshake. Others that the peer lists prove nothing about it.
    pub remote: IpAddr,
    pub remote_port: u16,
    pub outbound_streams: u16,
    pub inbound_streams: u16,
}

/// Why an association ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Closed {
    /// Whichever side began it, everything sent was delivered.
    #[error("it was shut down")]
    Shutdown,
    #[error("the peer refused or aborted it")]
    Aborted,
    #[error("the peer restarted")]
    Restarted,
    #[error("the peer does not answer")]
    Unreachable,
    #[error("the peer broke the protocol: {0}")]
    Violation(&'static str),
}
