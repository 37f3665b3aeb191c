//! The hosts: the gateway's, which counts what it allocates, and the sockets of the scripted nodes.

use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use engine::{Assignment, Controller, Gateway, Start};
use transport::memory::{Host, Network};
use transport::{
    Application, ConnectionId, Endpoint, Happening, OpenError, Owner, Polled, SendError, Service, Transport,
};
use wire::Instant;

use super::{Crew, World, gateway_endpoint};

const SERVICE: Service = Service { owner: Owner(0), ppid: 0, framing: diameter::FRAMING };

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// How often the worker has allocated.
    pub allocations: u64,
    /// The octets that the worker and the control threads have allocated.
    pub octets: u64,
}

impl Cost {
    fn of<R>(&mut self, on_worker: bool, work: impl FnOnce() -> R) -> R {
        let mut result = None;
        let measured = allocation_counter::measure(|| result = Some(work()));
        self.allocations += if on_worker { measured.count_total } else { 0 };
        self.octets += measured.bytes_total;
        result.expect("the work was done")
    }
}

pub struct Site {
    pub workers: Vec<(Gateway, Host)>,
    pub assignment: Arc<Assignment>,
    pub cost: Cost,
    /// Whether the driver says that input is piling up.
    pub behind: bool,
    controllers: [Controller; 2],
    /// Whether a worker has been sent post.
    woken: Arc<AtomicBool>,
}

impl Site {
    pub fn start(wires: &Network, world: &World, start: Start) -> Self {
        let assignment = match world.crew {
            Crew { workers, by_address: true } => Assignment::by_address(&world.settings, workers),
            Crew { workers, by_address: false } => Assignment::to_first(workers),
        };
        let woken = Arc::new(AtomicBool::new(false));
        let flag = woken.clone();
        let wake = Arc::new(move |_: usize| flag.store(true, Ordering::Relaxed));
        let made = Gateway::crew(world.settings.clone(), Arc::new(world.tables()), start, assignment.clone(), wake);
        let (gateways, controllers) = made.expect("sound settings");
        let host = |gateway| (gateway, wires.host(gateway_endpoint().addresses[0]));
        let mut workers: Vec<_> = gateways.into_iter().map(host).collect();
        for (worker, (gateway, io)) in workers.iter_mut().enumerate() {
            gateway.start(&mut Uncounted(io, worker, false), Instant::ZERO).expect("a free address");
        }
        Self { workers, assignment: assignment.into(), cost: Cost::default(), behind: false, controllers, woken }
    }

    /// Where the frames from an address are steered.
    pub fn endpoint_for(&self, source: IpAddr) -> Endpoint {
        of_worker(&gateway_endpoint(), self.assignment.addresses().get(&source).copied().unwrap_or(0))
    }

    /// Gives each worker a turn.
    pub fn turn(&mut self, now: Instant) -> Polled {
        let (cost, mut all) = (&mut self.cost, Polled { finished: true, ..Polled::idle_until(Instant::NEVER) });
        for (worker, (gateway, io)) in self.workers.iter_mut().enumerate() {
            let served =
                io.serve(|io, event| cost.of(true, || gateway.handle(&mut Uncounted(io, worker, false), now, event)));
            let polled = cost.of(true, || gateway.poll(&mut Uncounted(io, worker, self.behind), now));
            all.worked |= served | polled.worked | self.woken.swap(false, Ordering::Relaxed);
            (all.deadline, all.finished) = (all.deadline.min(polled.deadline), all.finished && polled.finished);
        }
        all
    }

    pub fn run_controllers(&mut self) -> bool {
        self.cost.of(false, || self.controllers.iter_mut().any(Controller::work))
    }
}

/// In memory two hosts cannot listen at one endpoint, so each worker has a port of its own.
fn of_worker(endpoint: &Endpoint, worker: usize) -> Endpoint {
    Endpoint { port: endpoint.port + worker as u16, ..endpoint.clone() }
}

/// A worker's host, its number, and whether it is behind. The network in memory copies each message, which is no allocation of the gateway's.
struct Uncounted<'a>(&'a mut dyn Transport, usize, bool);

impl Transport for Uncounted<'_> {
    fn listen(&mut self, service: Service, local: &Endpoint) -> Result<(), OpenError> {
        self.0.listen(service, &of_worker(local, self.1))
    }

    fn connect(&mut self, service: Service, to: &Endpoint, from: Option<&Endpoint>) -> Result<ConnectionId, OpenError> {
        self.0.connect(service, to, from)
    }

    fn send(&mut self, connection: ConnectionId, stream: u16, message: &[u8]) -> Result<(), SendError> {
        let mut sent = Ok(());
        allocation_counter::opt_out(|| sent = self.0.send(connection, stream, message));
        sent
    }

    fn room(&self, connection: ConnectionId) -> Option<usize> {
        self.0.room(connection)
    }

    fn is_behind(&self) -> bool {
        self.2
    }

    fn close(&mut self, connection: ConnectionId) {
        self.0.close(connection);
    }

    fn abort(&mut self, connection: ConnectionId) {
        self.0.abort(connection);
    }
}

pub struct Socket {
    pub io: Host,
    connection: Option<ConnectionId>,
}

impl Socket {
    pub fn listening(wires: &Network, at: &Endpoint) -> Self {
        let mut io = wires.host(at.addresses[0]);
        io.listen(SERVICE, at).expect("a free address");
        Self { io, connection: None }
    }

    pub fn calling(wires: &Network, from: IpAddr, to: &Endpoint) -> Self {
        let mut io = wires.host(from);
        Self { connection: io.connect(SERVICE, to, None).ok(), io }
    }

    pub fn read(&mut self) -> Vec<Vec<u8>> {
        let mut messages = Vec::new();
        self.io.serve(|_, event| match event.what {
            Happening::Up(_) => self.connection = Some(event.connection),
            Happening::Message { bytes, .. } => messages.push(bytes.to_vec()),
            Happening::Down(_) => self.connection = None,
        });
        messages
    }

    pub fn write(&mut self, stream: u16, message: &[u8]) {
        self.io.send(self.connection.expect("a connection"), stream, message).expect("room");
    }
}
