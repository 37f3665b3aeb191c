//! Playing a tape through a DPDK port: to a gateway, or to the floor.
//!
//! Only the near end is timed. Between its bursts the far end puts the next frames on the ring and takes the last off.

use std::sync::Barrier;
use std::thread;
use std::time::{Duration, Instant};

use engine::{Gateway, Traffic};
use net::{Port, Steered};
use runtime::driver::dpdk::{self, Queue};

use crate::site::{self, Host};
use crate::tape::{Burst, Tape};
use crate::{Result, cpus};

/// An Ethernet header and an IPv4 header.
const BELOW_SCTP: usize = 34;
const PROTOCOL: usize = 23;
const SCTP: u8 = 132;

/// What takes a worker's bursts.
trait Server: Send {
    fn serve(&mut self, near: &mut [Steered<impl Port>; 1], burst: &Burst<'_>);
}

impl Server for Host<Gateway> {
    #[inline]
    fn serve(&mut self, near: &mut [Steered<impl Port>; 1], burst: &Burst<'_>) {
        self.settle(near, burst.now);
    }
}

/// No protocol work: each frame received has its CRC32c checked, and each frame that the gateway sent is copied from a
/// buffer in the cache and given one.
#[repr(align(128))]
struct Floor {
    source: Vec<u8>,
    damaged: usize,
}

impl Server for Floor {
    #[inline]
    fn serve(&mut self, [Steered { port, .. }]: &mut [Steered<impl Port>; 1], burst: &Burst<'_>) {
        while port.receive(|frame| self.damaged += usize::from(!is_sound(frame))) > 0 {}
        for length in burst.sent() {
            let Some(frame) = port.buffer().map(|buffer| &mut buffer[..length]) else { break };
            frame.copy_from_slice(&self.source[..length]);
            sctp::packet::set_checksum(&mut frame[BELOW_SCTP..]);
            port.send(length, None);
        }
        port.flush();
    }
}

fn is_sound(frame: &[u8]) -> bool {
    let end = BELOW_SCTP - 20 + usize::from(u16::from_be_bytes([frame[16], frame[17]]));
    frame[12..14] != [8, 0] || frame[PROTOCOL] != SCTP || sctp::packet::checksum_is_valid(&frame[BELOW_SCTP..end])
}

/// A worker's queue, and the one at the other end of its ring. No two share a cache line.
#[derive(Debug)]
#[repr(align(128))]
struct Lane<P> {
    far: Queue,
    near: [Steered<P>; 1],
}

impl<P: Port> Lane<P> {
    /// Returns what `measure` says of the serving. It fails unless `server` sends frames of the recorded lengths.
    fn play<T>(
        &mut self,
        server: &mut impl Server,
        burst: &Burst<'_>,
        measure: impl FnOnce(&mut dyn FnMut()) -> T,
    ) -> Result<T> {
        for frame in burst.received() {
            self.far.buffer().ok_or("the ring is full")?[..frame.len()].copy_from_slice(frame);
            self.far.send(frame.len(), None);
        }
        self.far.flush();
        let measured = measure(&mut || server.serve(&mut self.near, burst));
        let (mut recorded, mut same) = (burst.sent(), true);
        while self.far.receive(|frame| same &= recorded.next() == Some(frame.len())) > 0 {}
        if !same || recorded.len() > 0 {
            return Err(format!("the burst at {:?} did not give the frames that were recorded", burst.now).into());
        }
        Ok(measured)
    }
}

/// A function of its own, so that a profiler can be told to count inside it alone.
#[inline(never)]
fn timed(burst: &mut dyn FnMut()) -> Duration {
    let started = Instant::now();
    burst();
    started.elapsed()
}

/// A lane for each worker of a tape. The first is played on the calling thread, which is [the gateway's](cpus::take).
#[derive(Debug)]
pub struct Ports<P>(Vec<Lane<P>>);

impl Ports<Queue> {
    pub fn of_dpdk(workers: usize) -> Result<Self> {
        let [far, near] = dpdk::ring_pairs(&cpus::dpdk_settings(), workers as u16)?;
        Ok(Self::new(far, near))
    }
}

impl<P: Port + Send> Ports<P> {
    pub fn new(far: Vec<Queue>, near: Vec<P>) -> Self {
        Self(far.into_iter().zip(site::steered(near)).map(|(far, near)| Lane { far, near }).collect())
    }

    /// Nanoseconds for each transaction of the tape, and the gateway's workers as it has left them.
    pub fn gateway(&mut self, tape: &Tape) -> Result<(f64, Vec<Host<Gateway>>)> {
        let (mut workers, _) = tape.load.site().start_gateway()?;
        let (time, mut answered) = (self.play(tape, &mut workers)?, 0);
        for tally in workers.iter().map(|worker| worker.application.tally()) {
            if let Some((name, _)) = tally.failures.iter().chain(tally.discards.iter()).find(|&(_, count)| count > 0) {
                return Err(format!("the gateway has counted {name}, as it did not in the recording").into());
            }
            answered += tally.traffic.get(Traffic::DiameterAnswered);
        }
        if answered < tape.transactions { Err("the gateway has answered too few".into()) } else { Ok((time, workers)) }
    }

    /// Nanoseconds for the frames of each transaction.
    pub fn floor(&mut self, tape: &Tape) -> Result<f64> {
        let floor = |lane: &Lane<P>| Floor { source: vec![0x5a; lane.far.hardware().max_frame], damaged: 0 };
        let mut floors: Vec<_> = self.0.iter().map(floor).collect();
        let time = self.play(tape, &mut floors)?;
        if floors.iter().any(|floor| floor.damaged > 0) { Err("a frame has a bad checksum".into()) } else { Ok(time) }
    }

    /// The workers warm up in turn, as they were recorded. Then they run side by side, and the slowest one counts.
    fn play(&mut self, tape: &Tape, servers: &mut [impl Server]) -> Result<f64> {
        let lanes = self.0.iter_mut().zip(servers).enumerate();
        let mut workers: Vec<_> = lanes.map(|(worker, (lane, server))| (lane, server, tape.bursts(worker))).collect();
        for _ in 0..tape.measured.start {
            for (lane, server, bursts) in &mut workers {
                lane.play(*server, &bursts.next().ok_or("the tape is cut short")?, |serve| serve())?;
            }
        }

        let start = &Barrier::new(workers.len());
        let mut runs = workers.into_iter().enumerate().map(|(worker, (lane, server, bursts))| {
            let cpu = cpus::nth(worker);
            move || {
                let taken = cpus::take(cpu);
                start.wait();
                taken.and_then(|()| bursts.map(|burst| lane.play(server, &burst, timed)).sum::<Result<Duration>>())
            }
        });
        let first = runs.next().ok_or("there is no worker")?;
        let slowest = thread::scope(|scope| {
            let others: Vec<_> = runs.map(|run| scope.spawn(run)).collect();
            others.into_iter().map(cpus::join).fold(first(), |slowest, time| Ok(slowest?.max(time?)))
        })?;
        Ok(slowest.as_nanos() as f64 / tape.transactions as f64)
    }
}
