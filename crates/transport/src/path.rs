use std::net::IpAddr;
use std::time::Duration;

/// The way to one address of an SCTP peer. What a driver cannot tell is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path {
    pub local: Option<IpAddr>,
    pub remote: IpAddr,
    pub state: PathState,
    pub primary: bool,
    /// Whether data goes this way now.
    pub in_use: Option<bool>,
    /// The smoothed round-trip time, once there has been a round trip.
    pub rtt: Option<Duration>,
    pub rto: Duration,
    pub mtu: usize,
    /// The congestion window, in octets.
    pub cwnd: usize,
    pub in_flight: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathState {
    Active,
    Inactive,
    /// The peer has listed the address, and has yet to answer at it (RFC 9260 5.4).
    Unconfirmed,
}

impl PathState {
    pub const ALL: [Self; 3] = [Self::Active, Self::Inactive, Self::Unconfirmed];

    pub fn name(self) -> &'static str {
        match self {
            Self::Active => "active",
            Self::Inactive => "inactive",
            Self::Unconfirmed => "unconfirmed",
        }
    }
}
