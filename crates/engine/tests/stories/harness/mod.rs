//! One gateway on virtual time, between scripted Diameter nodes and a scripted STP with SS7 nodes behind it.

mod crowd;
mod diameter_nodes;
mod messages;
mod site;
mod ss7_nodes;
mod world;

use std::collections::VecDeque;
pub use std::time::Duration;

pub use crowd::*;
pub use diameter::Outcome;
use diameter::{Group, Header};
pub use diameter_nodes::*;
use engine::{Gateway, ReloadError, Start};
pub use map::{ContextName, ErrorCode, Operation};
pub use messages::*;
pub use site::Cost;
use site::{Site, Socket};
use ss7::sccp;
pub use ss7::tcap::{Diagnostic, Dialogue, InvokeId, Problem, Transaction};
pub use ss7_nodes::*;
use wire::{Arena, Instant};
pub use world::*;

/// Whatever a story reads lives as long as the test does.
pub fn arena() -> &'static Arena {
    thread_local!(static ARENA: &'static Arena = Box::leak(Box::default()));
    ARENA.with(|arena| *arena)
}

pub struct Network {
    pub now: Instant,
    site: Site,
    peers: Vec<Socket>,
    stp: Vec<Socket>,
    wires: transport::memory::Network,
    world: World,
    /// The link that the STP sends on.
    pub link: usize,
    /// How many SCCP messages the gateway has sent on each link.
    pub carried: [usize; 2],
    /// Whether the gateway gets no time.
    held: bool,
    /// Whether the control threads get no time.
    pub paused: bool,
    /// The Diameter peer that does not read.
    pub deaf: Option<Node>,
    /// What the gateway has sent, and no story has looked at yet.
    pub mail: VecDeque<Mail>,
    pub sccp: VecDeque<Signal>,
    requests: u32,
}

impl Network {
    pub fn up() -> Self {
        Self::with(|_| ())
    }

    pub fn with(change: impl FnOnce(&mut World)) -> Self {
        let mut world = World::new();
        change(&mut world);
        let wires = transport::memory::Network::default();
        let stp =
            (0..world.settings.m3ua.links.len()).map(|link| Socket::listening(&wires, &stp_endpoint(link))).collect();
        let site = Site::start(&wires, &world, Start { store: Box::new(world.disk.clone()), ..Start::fixed(1) });
        let peers = PEERS
            .iter()
            .map(|peer| Socket::calling(&wires, peer.address(), &site.endpoint_for(peer.address())))
            .collect();
        let (now, mail, sccp) = (Instant::ZERO, VecDeque::new(), VecDeque::new());
        let mut net = Self {
            now,
            site,
            peers,
            stp,
            wires,
            world: world.clone(),
            link: 0,
            carried: [0; 2],
            held: false,
            paused: false,
            deaf: None,
            mail,
            sccp,
            requests: 0,
        };
        net.settle();
        for peer in PEERS.into_iter().filter(|peer| world.knows(*peer)) {
            net.greet(peer);
        }
        assert!(net.workers().any(|worker| worker.links().is_active()));
        net
    }

    fn greet(&mut self, peer: Node) {
        self.send_octets(peer, &peer.cer());
        assert_eq!(self.outcome(), Outcome::SUCCESS);
    }

    pub fn reconnect(&mut self, peer: Node) {
        self.peers[peer.via] = Socket::calling(&self.wires, peer.address(), &self.site.endpoint_for(peer.address()));
        self.settle();
        self.greet(peer);
    }

    /// The first worker.
    pub fn gateway(&mut self) -> &mut Gateway {
        &mut self.site.workers[0].0
    }

    pub fn workers(&mut self) -> impl Iterator<Item = &mut Gateway> {
        self.site.workers.iter_mut().map(|(gateway, _)| gateway)
    }

    /// All that is sent meanwhile reaches the gateway as one burst.
    pub fn at_once<R>(&mut self, send: impl FnOnce(&mut Self) -> R) -> R {
        self.held = true;
        let result = send(self);
        self.held = false;
        self.settle();
        result
    }

    /// Gives the last worker a changed world, to pass on to the others.
    pub fn reload(&mut self, change: impl FnOnce(&mut World)) -> Result<(), ReloadError> {
        let mut world = self.world.clone();
        change(&mut world);
        let (gateway, io) = self.site.workers.last_mut().expect("a worker");
        let change = gateway.reloader().prepare(world.settings.clone(), world.tables())?;
        gateway.reload(io, self.now, &change);
        (self.world, self.site.assignment) = (world, change.assignment.clone());
        self.settle();
        Ok(())
    }

    pub fn block(&mut self, link: usize, blocked: bool) {
        for (gateway, io) in &mut self.site.workers {
            let id = gateway.links().status().nth(link).expect("a link").id;
            gateway.block(io, self.now, id, blocked);
        }
        self.settle();
    }

    /// Runs everything until nothing moves, and gives the gateway's next deadline.
    pub fn settle(&mut self) -> Instant {
        if self.held {
            return self.now;
        }
        loop {
            let polled = self.site.turn(self.now);
            let mut moved = polled.worked | (!self.paused && self.site.run_controllers());
            for (peer, socket) in PEERS.into_iter().zip(&mut self.peers).filter(|(peer, _)| Some(*peer) != self.deaf) {
                for message in socket.read() {
                    moved = true;
                    let mail = Mail::read(peer, &message);
                    match peer.base_answer(&mail) {
                        Some(answer) => socket.write(0, &answer),
                        None => self.mail.push_back(mail),
                    }
                }
            }
            for (socket, carried) in self.stp.iter_mut().zip(&mut self.carried) {
                for message in socket.read() {
                    moved = true;
                    match acknowledgement(&message) {
                        Some(acknowledgement) => socket.write(0, &acknowledgement),
                        None => self.sccp.extend(Signal::read(&message).inspect(|_| *carried += 1)),
                    }
                }
            }
            if !moved {
                return polled.deadline;
            }
        }
    }

    pub fn run_controllers_alone(&mut self) {
        while self.site.run_controllers() {}
    }

    pub fn turn_once_after(&mut self, time: Duration) {
        self.now += time;
        self.site.turn(self.now);
    }

    /// Lets time pass, waking the gateway only when it has asked to be.
    pub fn advance(&mut self, time: Duration) {
        let end = self.now + time;
        while self.now < end {
            let deadline = self.settle();
            assert!(deadline > self.now, "a deadline that has passed would spin a driver");
            self.now = deadline.min(end);
        }
        self.settle();
    }

    /// Has the driver say that the workers are behind, or no longer, for so many turns of this length.
    pub fn lag(&mut self, behind: bool, turns: u32, each: Duration) {
        self.site.behind = behind;
        for _ in 0..turns {
            self.now += each;
            self.settle();
        }
    }

    pub fn resume(&mut self) {
        self.paused = false;
        self.settle();
    }

    pub fn has_finished(&mut self) -> bool {
        self.settle();
        self.site.turn(self.now).finished
    }

    /// What the gateway has allocated since this was last asked.
    pub fn cost(&mut self) -> Cost {
        std::mem::take(&mut self.site.cost)
    }

    /// A counter, as `group.name`, of all workers together.
    #[track_caller]
    pub fn count(&self, counter: &str) -> u64 {
        let named = self.counters().filter(|&(group, name, _)| counter.split_once('.') == Some((group, name)));
        named.map(|(.., count)| count).reduce(|sum, count| sum + count).expect(counter)
    }

    fn counters(&self) -> impl Iterator<Item = (&'static str, &'static str, u64)> {
        self.site.workers.iter().flat_map(|(gateway, _)| gateway.counters())
    }

    /// Nothing is open, nothing is held, and the story has seen all that was sent.
    #[track_caller]
    pub fn is_at_rest(&mut self) {
        self.is_silent();
        for worker in self.workers() {
            assert_eq!((worker.open_dialogues(), worker.held_octets()), (0, 0));
        }
    }

    #[track_caller]
    pub fn is_silent(&self) {
        assert!(self.mail.is_empty() && self.sccp.is_empty(), "{:?} {:?}", self.mail, self.sccp);
    }

    pub fn send_octets(&mut self, peer: Node, message: &[u8]) {
        self.peers[peer.via].write(0, message);
        self.settle();
    }

    /// Sends a request under new identifiers.
    pub fn send(&mut self, mut request: Request) -> Header {
        self.requests += 1;
        request.header.hop_by_hop.0 = self.requests;
        if request.header.end_to_end.0 == 0 {
            request.header.end_to_end.0 = !self.requests;
        }
        self.send_octets(request.from, &request.octets());
        request.header
    }

    /// Sends a request, and takes the Begin that it becomes.
    #[track_caller]
    pub fn ask(&mut self, request: Request) -> Tcap {
        self.send(request);
        self.hear()
    }

    /// Sends a request that is to be refused at once, for this cause.
    #[track_caller]
    pub fn refuses(&mut self, request: Request, outcome: Outcome, cause: &str) -> Mail {
        let counter = format!("failure.{cause}");
        let (before, asked) = (self.count(&counter), self.send(request));
        let answer = self.take();
        assert_eq!((answer.outcome(), answer.header), (outcome, asked.answer(outcome)), "{answer:?}");
        assert_eq!(self.count(&counter), before + 1, "{answer:?}");
        answer
    }

    /// The next Diameter message from the gateway.
    #[track_caller]
    pub fn take(&mut self) -> Mail {
        let Some(mail) = self.mail.pop_front() else { panic!("no Diameter message: {}", self.troubles()) };
        mail
    }

    #[track_caller]
    pub fn outcome(&mut self) -> Outcome {
        self.take().outcome()
    }

    /// The next Diameter message is a success, with this body.
    #[track_caller]
    pub fn success<B: Group<'static>>(&mut self) -> B {
        let answer = self.take();
        assert_eq!(answer.outcome(), Outcome::SUCCESS, "{answer:?}");
        answer.body()
    }

    /// The node that has a request answers it.
    pub fn reply(&mut self, request: &Mail, outcome: Outcome, body: &impl Group<'static>) {
        self.send_octets(request.at, &request.answer(request.at, outcome, body));
    }

    /// Takes the next request, and answers it with success.
    #[track_caller]
    pub fn grant(&mut self, body: &impl Group<'static>) -> Mail {
        let request = self.take();
        assert!(request.header.is_request(), "{request:?}");
        self.reply(&request, Outcome::SUCCESS, body);
        request
    }

    pub fn crash(&mut self, peer: Node) {
        self.peers[peer.via].io.crash();
        self.settle();
    }

    pub fn crash_stp(&mut self) {
        self.stp[self.link].io.crash();
        self.settle();
    }

    pub fn say_m3ua(&mut self, stream: u16, message: &[u8]) {
        self.stp[self.link].write(stream, message);
        self.settle();
    }

    pub fn say_sccp(&mut self, message: &[u8]) {
        self.say_m3ua(1, &data(message));
    }

    /// Sends a TCAP message, in segments if it needs them.
    pub fn say(&mut self, unit: Unit) {
        self.requests += 1;
        unit.messages(self.requests).iter().for_each(|message| self.say_sccp(message));
    }

    /// The next TCAP message from the gateway. Its segments must follow each other.
    #[track_caller]
    pub fn hear(&mut self) -> Tcap {
        let Some(first) = self.sccp.pop_front() else { panic!("no SCCP message: {}", self.troubles()) };
        let mut data = first.message.data.to_vec();
        let segmentation = first.message.header.segmentation;
        for remaining in (0..segmentation.map_or(0, |first| first.remaining)).rev() {
            let next = self.sccp.pop_front().expect("a further segment").message;
            let expected = segmentation.map(|first| sccp::Segmentation { first: false, remaining, ..first });
            assert_eq!(next.header.segmentation, expected);
            data.extend_from_slice(next.data);
        }
        Tcap::read(first, arena().copy(&data))
    }

    #[track_caller]
    pub fn exchange(&mut self, unit: Unit) -> Tcap {
        self.say(unit);
        self.hear()
    }

    fn troubles(&self) -> String {
        let counters: Vec<_> = self.counters().filter(|&(.., count)| count > 0).collect();
        format!("{counters:?} {:?} {:?}", self.mail, self.sccp)
    }
}
