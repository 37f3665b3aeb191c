use std::sync::Arc;

use dpdk_sys as sys;

use crate::mbuf::Mbuf;
use crate::memory::Pool;
use crate::{Checksums, Port};

/// The most frames that pass to or from a driver in one call.
pub const BURST: usize = 32;

/// A receive queue and a transmit queue of a port, for one worker. Frames are read and written where the port has them.
#[derive(Debug)]
pub struct Queue {
    port_id: u16,
    index: u16,
    max_frame: u16,
    /// The frames that wait for the driver, `..queued`, and then fresh buffers, `queued..held`.
    outgoing: [Mbuf; BURST],
    queued: usize,
    held: usize,
    pool: Arc<Pool>,
    port: Arc<Port>,
}

// SAFETY: DPDK lets any thread use a queue, one at a time. This is the queue's only handle, and owns its mbufs.
unsafe impl Send for Queue {}

impl Queue {
    /// The pool's buffers have room for the port's longest frame.
    pub(crate) fn new(port: Arc<Port>, index: u16, pool: Arc<Pool>) -> Self {
        let (port_id, max_frame) = (port.id(), port.max_frame());
        Self { port_id, index, max_frame, outgoing: [Mbuf::NONE; BURST], queued: 0, held: 0, pool, port }
    }

    pub fn port(&self) -> &Arc<Port> {
        &self.port
    }

    /// Hands over one burst of the frames that have arrived, and says how many they were.
    #[inline]
    pub fn receive(&mut self, mut each: impl FnMut(&[u8])) -> usize {
        let mut burst = [Mbuf::NONE; BURST];
        // SAFETY: the port is started, the queue is ours alone, and the array has room for BURST pointers.
        let count = unsafe { sys::rte_eth_rx_burst(self.port_id, self.index, burst.as_mut_ptr().cast(), BURST as u16) };
        let received = &mut burst[..count.into()];
        if received.is_empty() {
            return 0;
        }
        received.iter().for_each(|mbuf| mbuf.prefetch_header());
        // SAFETY: the driver has given us these mbufs, and no frame is borrowed past the call of `each`.
        unsafe {
            // The whole burst at once, so that its cache misses overlap.
            received.iter().for_each(|mbuf| mbuf.prefetch_frame());
            received.iter().for_each(|mbuf| each(mbuf.frame()));
            free(received);
        }
        count.into()
    }

    /// Whether the receive queue is over a quarter full. Cards and rings can tell; other virtual devices say no.
    #[inline]
    pub fn is_crowded(&self) -> bool {
        // SAFETY: the queue is ours alone, and is not `Sync`.
        unsafe { self.port.is_crowded(self.index) }
    }

    /// Room for the next frame, of [`Port::max_frame`] octets with any content, or `None` while the port takes no more.
    /// It stays the same buffer until [`Queue::send`].
    #[inline]
    pub fn buffer(&mut self) -> Option<&mut [u8]> {
        if self.queued == self.held {
            self.replenish();
        }
        let mbuf = self.outgoing[..self.held].get(self.queued)?;
        // SAFETY: the mbuf is fresh, ours, and has that room. Borrowing `self` keeps it from being sent meanwhile.
        Some(unsafe { mbuf.room(self.max_frame) })
    }

    /// Queues the first `length` octets of the buffer. Only a port that [offloads](Port::offloads_checksums) is asked
    /// for `checksums`.
    ///
    /// # Panics
    /// If [`Queue::buffer`] gave no buffer of that length.
    #[inline]
    pub fn send(&mut self, length: usize, checksums: Option<Checksums>) {
        assert!(self.queued < self.held && length <= self.max_frame.into(), "a frame is sent from its buffer");
        // SAFETY: the mbuf is fresh and ours, and the length is within its room.
        unsafe { self.outgoing[self.queued].seal(length as u16, checksums) };
        self.queued += 1;
    }

    /// Hands what is queued to the driver. What that does not take stays queued, in order.
    #[inline]
    pub fn flush(&mut self) {
        if self.queued == 0 {
            return;
        }
        let frames = self.outgoing.as_mut_ptr().cast();
        // SAFETY: the port is started, the queue is ours alone, and these are sealed mbufs that we own. Those that the
        // driver takes are forgotten below.
        let sent = usize::from(unsafe { sys::rte_eth_tx_burst(self.port_id, self.index, frames, self.queued as u16) });
        self.outgoing.copy_within(sent..self.held, 0);
        self.queued -= sent;
        self.held -= sent;
    }

    /// The buffers that are free in this queue's pool. Counting them is slow.
    pub fn free_buffers(&self) -> usize {
        self.pool.available()
    }

    fn replenish(&mut self) {
        if self.queued == BURST {
            self.flush();
        }
        let vacant = &mut self.outgoing[self.held..];
        let (places, count) = (vacant.as_mut_ptr().cast(), vacant.len() as u32);
        // SAFETY: the pool lives, and there is room for that many pointers. It gives them all, or none.
        if count > 0 && unsafe { sys::rte_pktmbuf_alloc_bulk(self.pool.as_ptr(), places, count) } == 0 {
            self.held = BURST;
        }
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        // SAFETY: these mbufs are ours, and their pool is dropped after this.
        unsafe { free(&mut self.outgoing[..self.held]) }
    }
}

/// The mbufs are the caller's, who never uses them again.
#[inline]
unsafe fn free(mbufs: &mut [Mbuf]) {
    // SAFETY: an `Mbuf` is a pointer to an mbuf, and the caller gives these up.
    unsafe { sys::rte_pktmbuf_free_bulk(mbufs.as_mut_ptr().cast(), mbufs.len() as u32) }
}
