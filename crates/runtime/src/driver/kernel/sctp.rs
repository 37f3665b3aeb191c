//! Linux's SCTP on one-to-one sockets (RFC 6458). Structures are laid out as in `<linux/sctp.h>`, field by field.

use std::ffi::c_int;
use std::io;
use std::net::IpAddr;
use std::time::Duration;

use socket2::{Domain, Protocol, Socket, Type};
use transport::{Closed, Endpoint};

use super::sctp_calls::set_option;

const SCTP_SOCKOPT_BINDX_ADD: c_int = 100;
const SCTP_SOCKOPT_CONNECTX: c_int = 110;
const SPP_HB_ENABLE: u32 = 1;
const SCTP_ASSOC_CHANGE: u16 = 0x8001;
const SCTP_RESTART: u16 = 2;
/// A one-to-one socket ignores the association's id.
const ANY_ASSOCIATION: &[u8] = &[0; 4];
/// A `sockaddr_storage` of zeros stands for every path.
const EVERY_PATH: &[u8] = &[0; 128];

pub fn open(domain: Domain, config: &sctp::Config) -> io::Result<Socket> {
    config.check().map_err(io::Error::other)?;
    let socket = Socket::new(domain, Type::STREAM, Some(Protocol::SCTP)).map_err(explain)?;
    let set = |name, fields: &[&[u8]]| set_option(&socket, name, &fields.concat());
    let long = |value: u128| u32::try_from(value).unwrap_or(u32::MAX).to_ne_bytes();
    let short = |value: u128| u16::try_from(value).unwrap_or(u16::MAX).to_ne_bytes();
    let millis = |time: Duration| long(time.as_millis());
    let (on, unchanged) = (&long(1), &long(0));

    let streams = [config.outbound_streams, config.inbound_streams].map(u16::to_ne_bytes).concat();
    let attempts = short(u128::from(config.max_init_retransmits) + 1);
    set(libc::SCTP_INITMSG, &[&streams, &attempts, &short(config.rto_max.as_millis())])?;
    let rto = [config.rto_initial, config.rto_max, config.rto_min].map(millis).concat();
    set(libc::SCTP_RTOINFO, &[ANY_ASSOCIATION, &rto])?;
    let (retransmits, cookie_life) = (short(config.association_max_retransmits.into()), millis(config.cookie_life));
    set(libc::SCTP_ASSOCINFO, &[ANY_ASSOCIATION, &retransmits, &[0; 2], unchanged, unchanged, &cookie_life])?;
    let (heartbeat, retransmits) = (millis(config.heartbeat_interval), short(config.path_max_retransmits.into()));
    let flags = SPP_HB_ENABLE.to_ne_bytes();
    set(
        libc::SCTP_PEER_ADDR_PARAMS,
        &[ANY_ASSOCIATION, EVERY_PATH, &heartbeat, &retransmits, unchanged, unchanged, &flags, &[0; 6]],
    )?;
    // A SACK for every second packet, or for each if it is not to be delayed.
    let packets = long(if config.sack_delay.as_millis() == 0 { 1 } else { 2 });
    set(libc::SCTP_DELAYED_SACK, &[ANY_ASSOCIATION, &millis(config.sack_delay), &packets])?;
    set(libc::SCTP_MAX_BURST, &[ANY_ASSOCIATION, &long(config.max_burst as u128)])?;
    set(libc::SCTP_NODELAY, &[on])?;
    set(libc::SCTP_RECVRCVINFO, &[on])?;
    // Not sctp_data_io_event, but sctp_association_event: nothing else tells of a restart.
    set(libc::SCTP_EVENTS, &[&[0, 1]])?;
    socket.set_send_buffer_size(config.send_buffer)?;
    socket.set_recv_buffer_size(config.receive_window)?;
    Ok(socket)
}

fn explain(error: io::Error) -> io::Error {
    match error.raw_os_error() {
        Some(libc::EPROTONOSUPPORT | libc::ESOCKTNOSUPPORT) => io::Error::other(
            "this kernel has no SCTP. Load it with `modprobe sctp`, use tcp://, or use the dpdk driver, which has its own",
        ),
        _ => error,
    }
}

pub fn bindx(socket: &Socket, local: &Endpoint) -> io::Result<()> {
    set_option(socket, SCTP_SOCKOPT_BINDX_ADD, &socket_addresses(local))
}

pub fn connectx(socket: &Socket, remote: &Endpoint) -> io::Result<()> {
    set_option(socket, SCTP_SOCKOPT_CONNECTX, &socket_addresses(remote))
}

/// A `sockaddr_in` or a `sockaddr_in6` for each address, with nothing between them.
fn socket_addresses(endpoint: &Endpoint) -> Vec<u8> {
    let start = |family: c_int| [(family as libc::sa_family_t).to_ne_bytes(), endpoint.port.to_be_bytes()].concat();
    let each = endpoint.addresses.iter().flat_map(|address| match address {
        IpAddr::V4(address) => [&start(libc::AF_INET)[..], &address.octets(), &[0; 8]].concat(),
        IpAddr::V6(address) => [&start(libc::AF_INET6)[..], &[0; 4], &address.octets(), &[0; 4]].concat(),
    });
    each.collect()
}

/// Whether a notification tells of a restart. Any other end of an association is an error or the end of the stream.
pub fn ending(notification: &[u8]) -> Option<Closed> {
    let &[a, b, _, _, _, _, _, _, c, d] = notification.first_chunk()?;
    let (kind, state) = (u16::from_ne_bytes([a, b]), u16::from_ne_bytes([c, d]));
    (kind == SCTP_ASSOC_CHANGE && state == SCTP_RESTART).then_some(Closed::Restarted)
}
