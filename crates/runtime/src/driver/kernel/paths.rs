//! What Linux tells of an association's paths (RFC 6458 8.2.1, 8.2.2 and 9.3).

use std::ffi::c_int;
use std::io;
use std::mem::offset_of;
use std::net::IpAddr;
use std::time::Duration;

use socket2::Socket;
use transport::{Path, PathState};

use super::sctp_calls::{option, tick};

const SCTP_GET_PEER_ADDRS: c_int = 108;
/// Room for `sctp_getaddrs` with 146 addresses of IPv6.
const ADDRESSES_LENGTH: usize = 4096;
const ADDR_NUM: usize = 4;
const ADDRS: usize = 8;

const STATUS_LENGTH: usize = 176;
const SSTAT_OUTSTRMS: usize = 18;
const SSTAT_PRIMARY: usize = 24;

const PATH_LENGTH: usize = 152;
const SPINFO_ADDRESS: usize = 4;
/// The state, the congestion window, the round-trip time, the timeout and the MTU follow, four octets each.
const SPINFO_STATE: usize = 132;
const SCTP_INACTIVE: u32 = 0;
const SCTP_PF: u32 = 1;
const SCTP_UNCONFIRMED: u32 = 3;

fn field<const N: usize>(octets: &[u8], at: usize) -> [u8; N] {
    std::array::from_fn(|offset| octets.get(at + offset).copied().unwrap_or(0))
}

/// The address in the `sockaddr_in` or `sockaddr_in6` that these octets start with, and that structure's length.
fn address(octets: &[u8]) -> (IpAddr, usize) {
    use libc::{sockaddr_in, sockaddr_in6};
    match c_int::from(u16::from_ne_bytes(field(octets, 0))) {
        libc::AF_INET => (field::<4>(octets, offset_of!(sockaddr_in, sin_addr)).into(), size_of::<sockaddr_in>()),
        _ => (field::<16>(octets, offset_of!(sockaddr_in6, sin6_addr)).into(), size_of::<sockaddr_in6>()),
    }
}

/// The outbound streams, and the primary path: where the peer's INIT came from, or the first address that we dialled.
/// `getpeername` gives the last of those.
pub fn status(socket: &Socket) -> io::Result<(u16, IpAddr)> {
    let status = option(socket, libc::SCTP_STATUS, [0; STATUS_LENGTH])?;
    Ok((u16::from_ne_bytes(field(&status, SSTAT_OUTSTRMS)), address(&status[SSTAT_PRIMARY + SPINFO_ADDRESS..]).0))
}

/// The primary comes first.
pub fn all(socket: &Socket) -> io::Result<Vec<Path>> {
    let (listed, (_, primary)) = (option(socket, SCTP_GET_PEER_ADDRS, [0; ADDRESSES_LENGTH])?, status(socket)?);
    let (mut rest, mut paths) = (&listed[ADDRS..], Vec::new());
    for _ in 0..u32::from_ne_bytes(field(&listed, ADDR_NUM)) {
        let (remote, length) = address(rest);
        let (socket_address, after) = rest.split_at_checked(length).ok_or(io::ErrorKind::InvalidData)?;
        let mut question = [0; PATH_LENGTH];
        question[SPINFO_ADDRESS..][..length].copy_from_slice(socket_address);
        paths.push(path(&option(socket, libc::SCTP_GET_PEER_ADDR_INFO, question)?, remote, remote == primary));
        rest = after;
    }
    paths.sort_by_key(|path| !path.primary);
    Ok(paths)
}

fn path(info: &[u8; PATH_LENGTH], remote: IpAddr, primary: bool) -> Path {
    let [state, cwnd, srtt, rto, mtu] =
        std::array::from_fn(|at| u32::from_ne_bytes(field(info, SPINFO_STATE + 4 * at)));
    Path {
        local: None,
        remote: remote.to_canonical(),
        state: match state {
            SCTP_INACTIVE | SCTP_PF => PathState::Inactive,
            SCTP_UNCONFIRMED => PathState::Unconfirmed,
            _ => PathState::Active,
        },
        primary,
        in_use: None,
        // Linux gives it in ticks of its clock, where RFC 6458 has milliseconds.
        rtt: tick().map(|tick| tick * srtt).filter(|_| srtt > 0),
        rto: Duration::from_millis(rto.into()),
        mtu: mtu as usize,
        cwnd: cwnd as usize,
        in_flight: None,
    }
}
