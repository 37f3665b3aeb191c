//! Several workers on one port, each with a queue and a stack of its own.
//!
//! A connection lives in one stack, and a card's hash sends the paths of one association to different queues. So each
//! peer's addresses belong to one worker, and a frame that reaches another is handed over.

use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;
use transport::post::Post;
use wire::Counter;

use crate::formats::{ethernet, ip};
use crate::{Hardware, Offload, Port};

/// The octets of frames that wait for a worker that has fallen behind. More are dropped, as by a full card.
const WAITING_OCTETS: usize = 4 << 20;
const ICMP_ECHO: u8 = 8;
const ICMPV6_ECHO: u8 = 128;
const NEIGHBOUR_SOLICITATION: u8 = 135;

/// Which worker has the connections with each address.
#[derive(Clone, Debug, Default)]
pub struct Owners {
    pub by_address: HashMap<IpAddr, usize>,
    /// Who takes any other. With no one, their packets are dropped: an address of a peer's that is missing from the
    /// settings must not have a stranger to the association abort it.
    pub otherwise: Option<usize>,
}

wire::counters! {
    /// What has become of frames that were not the worker's own.
    pub enum Steering {
        HandedOver = "frames_handed_over",
        Unowned = "frames_from_unknown_address",
        Overflow = "frames_for_stalled_worker",
    }
}

/// One worker counts, and any thread may read. It is aligned so as to share no cache line with another worker's.
#[derive(Debug, Default)]
#[repr(align(128))]
pub struct SteeringCounters([AtomicU64; Steering::ALL.len()]);

impl SteeringCounters {
    #[inline]
    fn count(&self, what: Steering) {
        let counter = &self.0[what.index()];
        counter.store(counter.load(Ordering::Relaxed) + 1, Ordering::Relaxed);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Steering::ALL.iter().zip(&self.0).map(|(what, counter)| (what.name(), counter.load(Ordering::Relaxed)))
    }
}

enum Reader {
    /// Any worker answers as well as another.
    Any,
    /// Each has neighbours and path MTUs to learn.
    All,
    OwnerOf(IpAddr),
}

/// One worker's queue of a port, which gives that worker its own frames wherever they arrived.
#[derive(Debug)]
pub struct Steered<P> {
    pub port: P,
    pub owners: Arc<Owners>,
    post: Post<()>,
    counters: Arc<SteeringCounters>,
}

impl<P: Port> Steered<P> {
    /// Takes the queues of one port, in the order of their workers.
    pub fn between(queues: Vec<P>, owners: &Arc<Owners>) -> Vec<Self> {
        let posts = Post::between(queues.len(), WAITING_OCTETS);
        let steered = |(port, post)| Self { port, owners: owners.clone(), post, counters: Arc::default() };
        queues.into_iter().zip(posts).map(steered).collect()
    }

    pub fn counters(&self) -> &Arc<SteeringCounters> {
        &self.counters
    }
}

impl<P: Port> Port for Steered<P> {
    fn hardware(&self) -> Hardware {
        self.port.hardware()
    }

    #[inline]
    fn receive(&mut self, mut each: impl FnMut(&[u8])) -> usize {
        let Self { port, owners, post, counters } = self;
        if post.workers() == 1 {
            return port.receive(each);
        }
        let mut frames = port.receive(|frame| {
            let readers = match reader(frame) {
                Reader::Any => post.worker()..post.worker() + 1,
                Reader::All => 0..post.workers(),
                Reader::OwnerOf(source) => match owners.by_address.get(&source).copied().or(owners.otherwise) {
                    Some(owner) => owner..owner + 1,
                    None => return counters.count(Steering::Unowned),
                },
            };
            for worker in readers {
                if worker == post.worker() {
                    each(frame);
                } else {
                    let sent = post.send(worker, (), |out| out.extend_from_slice(frame));
                    counters.count(if sent.is_ok() { Steering::HandedOver } else { Steering::Overflow });
                }
            }
        });
        post.flush(|_| ());
        for _ in 1..post.workers() {
            let Some(mut batch) = post.receive() else { break };
            frames += batch.drain().map(|((), frame)| each(frame)).count();
            post.recycle(batch);
        }
        frames
    }

    #[inline]
    fn is_crowded(&self) -> bool {
        self.port.is_crowded()
    }

    #[inline]
    fn buffer(&mut self) -> Option<&mut [u8]> {
        self.port.buffer()
    }

    #[inline]
    fn send(&mut self, length: usize, offload: Option<Offload>) {
        self.port.send(length, offload);
    }

    #[inline]
    fn flush(&mut self) {
        self.port.flush();
    }
}

/// Who has to see a frame. One that cannot be read is left to be counted where it is.
#[inline]
fn reader(frame: &[u8]) -> Reader {
    let Ok((link, packet)) = ethernet::Header::read(frame) else { return Reader::Any };
    let read = match link.ether_type {
        ethernet::IPV4 => ip::Header::read_v4(packet),
        ethernet::IPV6 => ip::Header::read_v6(packet),
        // A request is answered once. A reply, or an announcement of its sender's own address, is news to all.
        ethernet::ARP if packet.get(7) == Some(&1) && packet.get(14..18) != packet.get(24..28) => return Reader::Any,
        ethernet::ARP => return Reader::All,
        _ => return Reader::Any,
    };
    let Ok((header, payload)) = read else { return Reader::Any };
    match (header.flow.protocol, payload.first()) {
        _ if header.fragment.is_some() => Reader::OwnerOf(header.flow.source),
        (ip::ICMP, Some(&ICMP_ECHO)) | (ip::ICMPV6, Some(&(ICMPV6_ECHO | NEIGHBOUR_SOLICITATION))) => Reader::Any,
        (ip::ICMP | ip::ICMPV6, _) => Reader::All,
        _ => Reader::OwnerOf(header.flow.source),
    }
}
