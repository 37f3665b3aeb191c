//! What the lab puts between a ring and a stack.

use net::{Hardware, Offload, Port};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// One thread's queues of a port. It reads them all and sends on the first, and drops some of what reaches it.
#[derive(Debug)]
pub struct Plug<P> {
    pub queues: Vec<P>,
    pub dropped: u64,
    loss: f64,
    random: SmallRng,
}

impl<P> Plug<P> {
    pub fn new(queues: Vec<P>, loss: f64) -> Self {
        Self { queues, dropped: 0, loss, random: SmallRng::from_os_rng() }
    }
}

impl<P: Port> Port for Plug<P> {
    fn hardware(&self) -> Hardware {
        self.queues[0].hardware()
    }

    #[inline]
    fn receive(&mut self, mut each: impl FnMut(&[u8])) -> usize {
        let mut pass = |frame: &[u8]| match self.loss > 0.0 && self.random.random::<f64>() < self.loss {
            true => self.dropped += 1,
            false => each(frame),
        };
        self.queues.iter_mut().map(|queue| queue.receive(&mut pass)).sum()
    }

    #[inline]
    fn is_crowded(&self) -> bool {
        self.queues.iter().any(Port::is_crowded)
    }

    #[inline]
    fn buffer(&mut self) -> Option<&mut [u8]> {
        self.queues[0].buffer()
    }

    #[inline]
    fn send(&mut self, length: usize, offload: Option<Offload>) {
        self.queues[0].send(length, offload);
    }

    #[inline]
    fn flush(&mut self) {
        self.queues[0].flush();
    }
}
