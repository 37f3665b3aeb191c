//! What ports keep in DPDK's memory: pools of buffers, and rings.

use std::ffi::{CString, c_int};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU32, Ordering};

use dpdk_sys as sys;

use crate::{BURST, Eal, Error};

/// The buffers in each lcore's cache of a pool.
pub(crate) const CACHE: u32 = 256;
/// What a worker may hold outside the descriptors: a cache, which DPDK lets grow by half, and a burst each way.
pub(crate) const HELD_BY_A_WORKER: u32 = 2 * CACHE + 2 * BURST as u32;
/// Some drivers refuse smaller buffers, or split frames over them.
const LEAST_ROOM: u16 = 2048;

/// DPDK tells its objects apart by their names.
pub(crate) fn unique_name() -> CString {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    CString::new(format!("iwf{}", NEXT.fetch_add(1, Ordering::Relaxed))).unwrap_or_default()
}

fn out_of_memory(what: impl std::fmt::Display) -> Error {
    Error::last(format_args!("allocate {what}")).advise("Give DPDK more huge pages, or with --no-huge a larger -m")
}

#[derive(Debug)]
pub(crate) struct Pool(NonNull<sys::rte_mempool>);

// SAFETY: a mempool is made for many threads: each lcore has its own cache, and the ring behind them is atomic.
unsafe impl Send for Pool {}
// SAFETY: as above.
unsafe impl Sync for Pool {}

impl Pool {
    /// Buffers of at least `room` octets, enough to fill `descriptors` while `workers` hold all that they can.
    pub fn new(_: &Eal, descriptors: u32, workers: u32, room: u16, socket: c_int) -> Result<Self, Error> {
        let count = descriptors + workers * HELD_BY_A_WORKER;
        // Intel's cards count a buffer in whole KiB.
        let size = room.max(LEAST_ROOM).next_multiple_of(1024) + sys::RTE_PKTMBUF_HEADROOM as u16;
        // SAFETY: the EAL runs, and the name is copied.
        let pool = unsafe { sys::pool_create(unique_name().as_ptr(), count, CACHE, size, socket) };
        NonNull::new(pool).map(Self).ok_or_else(|| out_of_memory(format_args!("{count} buffers of {size} octets")))
    }

    #[inline]
    pub fn as_ptr(&self) -> *mut sys::rte_mempool {
        self.0.as_ptr()
    }

    pub fn available(&self) -> usize {
        // SAFETY: the pool lives, and counting is allowed while others use it.
        unsafe { sys::rte_mempool_avail_count(self.as_ptr()) as usize }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        // SAFETY: each port and queue that can hold its buffers keeps the pool alive, so they are all gone.
        unsafe { sys::rte_mempool_free(self.as_ptr()) }
    }
}

/// A ring with one producer and one consumer.
#[derive(Debug)]
pub(crate) struct Ring(NonNull<sys::rte_ring>);

// SAFETY: this handle only frees the ring. Its two ends are used through two queues, each by one thread at a time.
unsafe impl Send for Ring {}
// SAFETY: as above.
unsafe impl Sync for Ring {}

impl Ring {
    /// `size` is a power of two, and one more than it holds.
    pub fn new(_: &Eal, size: u32) -> Result<Self, Error> {
        let flags = sys::RING_F_SP_ENQ | sys::RING_F_SC_DEQ;
        // SAFETY: the EAL runs, and the name is copied.
        let ring = unsafe { sys::rte_ring_create(unique_name().as_ptr(), size, sys::SOCKET_ID_ANY, flags) };
        NonNull::new(ring).map(Self).ok_or_else(|| out_of_memory(format_args!("a ring of {size}")))
    }

    #[inline]
    pub fn count(&self) -> u32 {
        // SAFETY: the ring lives, and any thread may read its two indexes.
        unsafe { sys::rte_ring_count(self.as_ptr()) }
    }

    pub fn as_ptr(&self) -> *mut sys::rte_ring {
        self.0.as_ptr()
    }
}

impl Drop for Ring {
    fn drop(&mut self) {
        // SAFETY: the ports on both ends keep the ring alive, so they are closed.
        unsafe { sys::rte_ring_free(self.as_ptr()) }
    }
}
