//! Traffic that is recorded once, and then played to a gateway with nothing else running.
//!
//! A gateway does the same again when it has the same seeds, frames and times. So the lab's nodes talk to one on virtual
//! time, checking every message, and what it was sent is kept. Playing that to a fresh gateway costs no load generator,
//! and the result is the gateway's time alone.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{BufRead, Write};
use std::ops::Range;
use std::time::Duration;

use engine::Traffic;
use lab::world::Subscriber;
use lab::{Mix, Nodes, Pace, Plan};
use net::{Direction, Tap};
use transport::{Application, ConnectionId, Event, Happening, OpenError, Owner, Polled, Transport};
use wire::Instant;

use crate::Result;
use crate::site::{self, Host, Site};

/// The virtual time between two bursts.
const STEP: Duration = Duration::from_micros(20);
const TIMEOUT: Duration = Duration::from_secs(15);
/// The most transactions before the measured ones, in which windows open and buffers grow.
pub const WARM_UP: u64 = 10_000;
/// The requests in a relay's burst. A worker that got more might hand some over, depending on what another is doing at
/// that moment, and no two runs would be the same.
const RELAYED_BURST: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Load {
    pub mix: Mix,
    /// The transactions to measure, for each worker.
    pub count: u64,
    /// Whether a packet has as many messages as fit, or one.
    pub bundled: bool,
    /// How many of a worker's messages the HLRs let wait before they answer the oldest.
    pub waiting: u32,
    /// So many workers have a relay each. With none, one worker has the MME as its peer.
    pub relays: usize,
}

impl Load {
    pub const AUTH: Self = Self { mix: Mix::Auth, count: 1_000_000, bundled: true, waiting: 1_000, relays: 0 };
    pub const UNBUNDLED: Self = Self { bundled: false, count: 500_000, ..Self::AUTH };
    pub const UPDATE: Self = Self { mix: Mix::Update, count: 250_000, ..Self::AUTH };

    pub fn workers(&self) -> usize {
        self.relays.max(1)
    }

    /// Its gateway has room for hardly more dialogues than wait, so what is set aside for them grows with them.
    pub fn site(&self) -> Site {
        let limits = engine::Limits { dialogues: self.waiting.max(10_000) as usize + 1_000, ..Default::default() };
        let plan = Plan { mix: self.mix, duration: Duration::MAX, timeout: TIMEOUT, limits, ..Plan::default() };
        let steady = Pace::Rate(RELAYED_BURST * (1_000_000 / STEP.as_micros() as u32));
        let mut site = match self.relays {
            0 => Site::direct(Plan { pace: Pace::Window(Pace::USUAL_WINDOW + self.waiting), ..plan }),
            workers => Site::relayed(Plan { pace: steady, ..plan }, workers),
        };
        site.sctp.max_data_chunks_per_packet = if self.bundled { usize::MAX } else { 1 };
        site
    }
}

/// What a worker gets and gives in one burst.
#[derive(Clone, Copy, Debug)]
pub struct Burst<'a> {
    pub now: Instant,
    received: &'a [u8],
    sent: &'a [[u8; 2]],
}

impl<'a> Burst<'a> {
    pub fn received(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let mut rest = self.received;
        std::iter::from_fn(move || take_piece(&mut rest))
    }

    /// The lengths of the frames that it sent.
    pub fn sent(&self) -> impl ExactSizeIterator<Item = usize> + use<'a> {
        self.sent.iter().map(|&length| u16::from_ne_bytes(length).into())
    }
}

fn put_piece(out: &mut Vec<u8>, piece: &[u8]) {
    out.extend_from_slice(&(piece.len() as u32).to_ne_bytes());
    out.extend_from_slice(piece);
}

fn take_piece<'a>(octets: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (&length, rest) = octets.split_first_chunk()?;
    let piece;
    (piece, *octets) = rest.split_at_checked(u32::from_ne_bytes(length) as usize)?;
    Some(piece)
}

#[derive(Debug)]
pub struct Tape {
    pub load: Load,
    /// The bursts of steady traffic, which are the last, and the transactions of all workers that end in them.
    pub measured: Range<usize>,
    pub transactions: u64,
    /// For each worker, two pieces a burst: the frames received as pieces, and the lengths of those sent.
    tracks: Vec<Vec<u8>>,
}

impl Tape {
    /// It fails unless every answer is right.
    pub fn record(load: Load) -> Result<Self> {
        let (site, workers) = (load.site(), load.workers());
        let (mut gateway, _) = site.start_gateway()?;
        let slow = |nodes| Slow { nodes, waiting: VecDeque::new(), limit: load.waiting as usize, clock: Instant::ZERO };
        let mut nodes = (0..workers).map(|worker| site.start_nodes(worker, slow)).collect::<Result<Vec<_>>>()?;
        let pieces: Vec<RefCell<[Vec<u8>; 2]>> = vec![RefCell::default(); workers];
        let cables = pieces.iter().map(|pieces| {
            let [far, near] = site::cable();
            let note = |direction, frame: &[u8]| match direction {
                Direction::Received => put_piece(&mut pieces.borrow_mut()[0], frame),
                Direction::Sent => pieces.borrow_mut()[1].extend((frame.len() as u16).to_ne_bytes()),
            };
            ([far], Tap::new(near, note))
        });
        let (mut far, near): (Vec<_>, Vec<_>) = cables.unzip();
        let mut near = site::steered(near);

        let mut tape = Self { load, measured: 0..0, transactions: 0, tracks: vec![Vec::new(); workers] };
        let warm = (load.count.min(WARM_UP) + u64::from(load.waiting)) * workers as u64;
        let (mut now, mut begun, mut before) = (Instant::ZERO, false, 0);
        loop {
            now += STEP;
            let mut answered = 0;
            for ((host, far), worker) in nodes.iter_mut().zip(&mut far).zip(&gateway) {
                let arrived = worker.application.tally().traffic.get(Traffic::DiameterRequest);
                if arrived == host.application.nodes.score().total.sent {
                    host.application.clock += STEP;
                }
                host.turn(far, now);
                site::check(host.application.nodes.score())?;
                answered += host.application.nodes.score().total.answered;
            }
            begun = begun || begin_if_connected(&mut nodes);
            if answered == 0 && now > Instant::ZERO + TIMEOUT {
                return Err("the gateway does not carry the load".into());
            } else if answered < warm {
                (tape.measured.start, before) = (tape.measured.end, answered);
            } else if answered >= warm + load.count * workers as u64 {
                return Ok(Self { transactions: answered - before, ..tape });
            }

            for (worker, track) in tape.tracks.iter_mut().enumerate() {
                gateway[worker].settle(&mut near[worker], now);
                for piece in pieces[worker].borrow_mut().iter_mut() {
                    put_piece(track, piece);
                    piece.clear();
                }
            }
            tape.measured.end += 1;
        }
    }

    pub fn bursts(&self, worker: usize) -> impl Iterator<Item = Burst<'_>> + Send {
        let (mut rest, mut now) = (&self.tracks[worker][..], Instant::ZERO);
        std::iter::from_fn(move || {
            now += STEP;
            Some(Burst { now, received: take_piece(&mut rest)?, sent: take_piece(&mut rest)?.as_chunks().0 })
        })
    }

    /// The frames received and sent for each measured transaction.
    pub fn frames_per_transaction(&self) -> f64 {
        let bursts = (0..self.tracks.len()).flat_map(|worker| self.bursts(worker).skip(self.measured.start));
        bursts.map(|burst| burst.received().count() + burst.sent().len()).sum::<usize>() as f64
            / self.transactions as f64
    }

    /// For [`Tape::read`] in another process of the same program: a line of JSON, and the tracks.
    pub fn write(&self, out: &mut impl Write) -> Result<()> {
        let Load { mix, count, bundled, waiting, relays } = self.load;
        let lengths: Vec<_> = self.tracks.iter().map(Vec::len).collect();
        let head = (mix.to_string(), count, bundled, waiting, relays, &self.measured, self.transactions, lengths);
        writeln!(out, "{}", serde_json::to_string(&head)?)?;
        Ok(self.tracks.iter().try_for_each(|track| out.write_all(track))?)
    }

    pub fn read(input: &mut impl BufRead) -> Result<Self> {
        let mut line = String::new();
        input.read_line(&mut line)?;
        let (mix, count, bundled, waiting, relays, measured, transactions, lengths): (
            String,
            _,
            _,
            _,
            _,
            _,
            _,
            Vec<_>,
        ) = serde_json::from_str(&line)?;
        let mut tracks: Vec<_> = lengths.into_iter().map(|length| vec![0; length]).collect();
        tracks.iter_mut().try_for_each(|track| input.read_exact(track))?;
        Ok(Self { load: Load { mix: mix.parse()?, count, bundled, waiting, relays }, measured, transactions, tracks })
    }
}

/// Each worker's nodes start at a subscriber of their own.
fn begin_if_connected(all: &mut [Host<Slow>]) -> bool {
    let connected = all.iter().all(|host| host.application.nodes.are_connected());
    if connected {
        let firsts = (0..).step_by(500_000).filter_map(Subscriber::new);
        for (Host { application: slow, .. }, first) in all.iter_mut().zip(firsts) {
            slow.nodes.begin_with(first, slow.clock);
        }
    }
    connected
}

/// The nodes, with HLRs that take their time once the links are up.
struct Slow {
    nodes: Nodes,
    waiting: VecDeque<(Owner, ConnectionId, u16, Box<[u8]>)>,
    limit: usize,
    /// The nodes' own. It stands while SCTP holds requests back, so that those of two bursts never come as one.
    clock: Instant,
}

impl Application for Slow {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> std::result::Result<(), OpenError> {
        self.nodes.start(io, now)
    }

    fn handle(&mut self, io: &mut dyn Transport, _: Instant, event: Event<'_>) {
        let now = self.clock;
        // Management keeps to stream 0.
        let Happening::Message { stream: stream @ 1.., bytes } = event.what else {
            return self.nodes.handle(io, now, event);
        };
        if event.owner == Nodes::SERVING || self.limit == 0 {
            return self.nodes.handle(io, now, event);
        }
        self.waiting.push_back((event.owner, event.connection, stream, bytes.into()));
        if let Some((owner, connection, stream, bytes)) =
            (self.waiting.len() > self.limit).then(|| self.waiting.pop_front()).flatten()
        {
            self.nodes.handle(io, now, Event { owner, connection, what: Happening::Message { stream, bytes: &bytes } });
        }
    }

    fn poll(&mut self, io: &mut dyn Transport, _: Instant) -> Polled {
        self.nodes.poll(io, self.clock)
    }
}
