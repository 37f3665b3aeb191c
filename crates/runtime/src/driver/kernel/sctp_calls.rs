//! The system calls of RFC 6458 that socket2 does not offer safely. Each takes and gives plain octets and numbers.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::os::fd::AsRawFd;
use std::time::Duration;
use std::{io, mem};

use socket2::Socket;

/// One control message. Its data follows the header unpadded, as the header's size is a multiple of its alignment.
#[repr(C)]
struct Control<T> {
    header: libc::cmsghdr,
    data: T,
}

/// What one call has read.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub length: usize,
    pub stream: u16,
    pub ends_message: bool,
    pub notification: bool,
}

fn checked(status: isize) -> io::Result<usize> {
    usize::try_from(status).map_err(|_| io::Error::last_os_error())
}

/// For options whose value holds no pointer.
pub fn set_option(socket: &Socket, option: c_int, value: &[u8]) -> io::Result<()> {
    let (fd, length) = (socket.as_raw_fd(), value.len() as libc::socklen_t);
    // SAFETY: the kernel reads no more than `length` octets of the slice.
    checked(unsafe { libc::setsockopt(fd, libc::IPPROTO_SCTP, option, value.as_ptr().cast(), length) } as isize)?;
    Ok(())
}

/// For options whose value holds no pointer. The kernel reads `value` for what is asked about.
pub fn option<const N: usize>(socket: &Socket, option: c_int, mut value: [u8; N]) -> io::Result<[u8; N]> {
    let (fd, mut length) = (socket.as_raw_fd(), N as libc::socklen_t);
    // SAFETY: the kernel reads and writes no more than `length` octets of the array.
    let status = unsafe { libc::getsockopt(fd, libc::IPPROTO_SCTP, option, value.as_mut_ptr().cast(), &mut length) };
    checked(status as isize).map(|_| value)
}

/// The period of the kernel's clock.
pub fn tick() -> Option<Duration> {
    let mut period = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the kernel writes only the structure.
    checked(unsafe { libc::clock_getres(libc::CLOCK_MONOTONIC_COARSE, &mut period) } as isize).ok()?;
    period.tv_nsec.try_into().ok().map(Duration::from_nanos)
}

fn message_header<T>(data: &mut libc::iovec, control: &mut Control<T>) -> libc::msghdr {
    // SAFETY: it is integers and pointers, for which zero is a value.
    let mut header: libc::msghdr = unsafe { mem::zeroed() };
    (header.msg_iov, header.msg_iovlen) = (data, 1);
    (header.msg_control, header.msg_controllen) = ((&raw mut *control).cast(), size_of::<Control<T>>() as _);
    header
}

/// Sends a whole message or none of it. With `more`, the kernel holds it back to share a packet with the next.
pub fn send(socket: &Socket, stream: u16, ppid: u32, message: &[u8], more: bool) -> io::Result<()> {
    // SAFETY: it is integers, for which zero is a value.
    let mut control: Control<libc::sctp_sndinfo> = unsafe { mem::zeroed() };
    control.header.cmsg_len = size_of_val(&control) as _;
    (control.header.cmsg_level, control.header.cmsg_type) = (libc::IPPROTO_SCTP, libc::SCTP_SNDINFO);
    // RFC 6458 5.3.4: the kernel does not change the identifier's byte order.
    (control.data.snd_sid, control.data.snd_ppid) = (stream, ppid.to_be());
    let mut data = libc::iovec { iov_base: message.as_ptr().cast_mut().cast(), iov_len: message.len() };
    let header = message_header(&mut data, &mut control);
    let flags = libc::MSG_NOSIGNAL | if more { libc::MSG_MORE } else { 0 };
    // SAFETY: the header points to `message` and to locals, with their lengths, and the kernel only reads them.
    checked(unsafe { libc::sendmsg(socket.as_raw_fd(), &header, flags) })?;
    Ok(())
}

pub fn receive(socket: &Socket, buffer: &mut [u8]) -> io::Result<Part> {
    // SAFETY: it is integers, for which zero is a value.
    let mut control: Control<libc::sctp_rcvinfo> = unsafe { mem::zeroed() };
    let mut data = libc::iovec { iov_base: buffer.as_mut_ptr().cast(), iov_len: buffer.len() };
    let mut header = message_header(&mut data, &mut control);
    // SAFETY: the header points to `buffer` and to locals, with their lengths, and any octets are a value of theirs.
    let length = checked(unsafe { libc::recvmsg(socket.as_raw_fd(), &mut header, 0) })?;
    Ok(Part {
        length,
        // SCTP_RCVINFO is the only control message that is switched on.
        stream: control.data.rcv_sid,
        ends_message: header.msg_flags & libc::MSG_EOR != 0,
        notification: header.msg_flags & libc::MSG_NOTIFICATION != 0,
    })
}
