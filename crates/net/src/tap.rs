//! A port that shows its frames to someone, for a capture.

use crate::{Hardware, Offload, Port};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Received,
    Sent,
}

/// Hands every frame of `port` to `watch`. It fills in checksums in the port's stead, so that they are seen.
#[derive(Debug)]
pub struct Tap<P, F> {
    pub port: P,
    watch: F,
}

impl<P: Port, F: FnMut(Direction, &[u8])> Tap<P, F> {
    pub fn new(port: P, watch: F) -> Self {
        Self { port, watch }
    }
}

impl<P: Port, F: FnMut(Direction, &[u8])> Port for Tap<P, F> {
    fn hardware(&self) -> Hardware {
        self.port.hardware()
    }

    fn receive(&mut self, mut each: impl FnMut(&[u8])) -> usize {
        self.port.receive(|frame| {
            (self.watch)(Direction::Received, frame);
            each(frame);
        })
    }

    fn is_crowded(&self) -> bool {
        self.port.is_crowded()
    }

    fn buffer(&mut self) -> Option<&mut [u8]> {
        self.port.buffer()
    }

    fn send(&mut self, length: usize, offload: Option<Offload>) {
        let Some(buffer) = self.port.buffer() else { return };
        let frame = &mut buffer[..length];
        if let Some(offload) = offload {
            offload.apply(frame);
        }
        (self.watch)(Direction::Sent, frame);
        self.port.send(length, None);
    }

    fn flush(&mut self) {
        self.port.flush();
    }
}
