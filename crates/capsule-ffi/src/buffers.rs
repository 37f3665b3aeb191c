//! Packet buffers, their pools, and the bursts that carry them.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::mem::offset_of;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use dpdk_sys as sys;
pub use dpdk_sys::{RTE_MBUF_DEFAULT_BUF_SIZE, rte_mempool};

/// The start of an mbuf. Later releases wrap these fields in anonymous unions, so they are named here by their places.
#[derive(Debug)]
#[repr(C)]
pub struct rte_mbuf {
    pub buf_addr: *mut c_void,
    _iova: u64,
    pub data_off: u16,
    _flags: [u16; 9],
    pub pkt_len: u32,
    pub data_len: u16,
    _hash: [u16; 6],
    pub buf_len: u16,
    pub pool: *mut rte_mempool,
}

const _: () = assert!(
    offset_of!(rte_mbuf, buf_addr) == sys::MBUF_BUF_ADDR
        && offset_of!(rte_mbuf, data_off) == sys::MBUF_DATA_OFF
        && offset_of!(rte_mbuf, pkt_len) == sys::MBUF_PKT_LEN
        && offset_of!(rte_mbuf, data_len) == sys::MBUF_DATA_LEN
        && offset_of!(rte_mbuf, buf_len) == sys::MBUF_BUF_LEN
        && offset_of!(rte_mbuf, pool) == sys::MBUF_POOL
);

struct Retired(*mut rte_mempool);

// SAFETY: a mempool is made for many threads.
unsafe impl Send for Retired {}

/// Capsule frees its pools while the far end of a ring may still hold their buffers. So they are kept for the next run.
static RETIRED: Mutex<Vec<Retired>> = Mutex::new(Vec::new());

thread_local!(static UNSENT: Arc<AtomicU64> = Arc::default());

/// Counts the frames that capsule drops on this thread because a transmit queue is full. It does not say so itself.
pub fn unsent() -> Arc<AtomicU64> {
    UNSENT.with(Arc::clone)
}

pub unsafe fn rte_pktmbuf_pool_create(
    name: *const c_char,
    count: c_uint,
    cache: c_uint,
    _private: u16,
    room: u16,
    node: c_int,
) -> *mut rte_mempool {
    let mut retired = RETIRED.lock().unwrap_or_else(PoisonError::into_inner);
    match retired.iter().position(|&Retired(pool)| ((*pool).size, (*pool).socket_id) == (count, node)) {
        Some(position) => retired.swap_remove(position).0,
        None => sys::pool_create(name, count, cache, room, node),
    }
}

pub unsafe fn rte_mempool_free(pool: *mut rte_mempool) {
    RETIRED.lock().unwrap_or_else(PoisonError::into_inner).push(Retired(pool));
}

/// Capsule calls this for the frames that a transmit queue did not take.
pub unsafe fn _rte_mempool_put_bulk(_pool: *mut rte_mempool, mbufs: *const *mut c_void, count: c_uint) {
    UNSENT.with(|unsent| unsent.fetch_add(count.into(), Ordering::Relaxed));
    sys::rte_pktmbuf_free_bulk(mbufs.cast_mut().cast(), count);
}

/// On a thread that is not its own, capsule has no pool.
#[inline]
pub unsafe fn _rte_pktmbuf_alloc_bulk(pool: *mut rte_mempool, mbufs: *mut *mut rte_mbuf, count: c_uint) -> c_int {
    if pool.is_null() { -(sys::ENOENT as c_int) } else { sys::rte_pktmbuf_alloc_bulk(pool, mbufs.cast(), count) }
}

#[inline]
pub unsafe fn _rte_pktmbuf_alloc(pool: *mut rte_mempool) -> *mut rte_mbuf {
    let mut mbuf = std::ptr::null_mut();
    _rte_pktmbuf_alloc_bulk(pool, &mut mbuf, 1);
    mbuf
}

#[inline]
pub unsafe fn _rte_pktmbuf_free(mbuf: *mut rte_mbuf) {
    sys::rte_pktmbuf_free(mbuf.cast());
}

#[inline]
pub unsafe fn _rte_eth_rx_burst(port: u16, queue: u16, mbufs: *mut *mut rte_mbuf, count: u16) -> u16 {
    sys::rte_eth_rx_burst(port, queue, mbufs.cast(), count)
}

#[inline]
pub unsafe fn _rte_eth_tx_burst(port: u16, queue: u16, mbufs: *mut *mut rte_mbuf, count: u16) -> u16 {
    sys::rte_eth_tx_burst(port, queue, mbufs.cast(), count)
}
