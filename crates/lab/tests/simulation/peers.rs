//! The lab's nodes, watched by an audit, and made slow or restarted at will.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash};

use lab::Nodes;
use transport::{
    Application, Closed, ConnectionId, Endpoint, Event, Happening, OpenError, Owner, Polled, SendError, Service,
    Transport,
};
use wire::Instant;

use crate::audit::Audit;
use crate::setup::{JOINTS, TWIN, joint_of};

/// The nodes' end of a joint.
#[derive(Default)]
pub struct Line {
    /// It has one at a time.
    connection: Option<(Owner, ConnectionId)>,
    /// Until then the node reads nothing there, though its transport acknowledges all.
    pub slow_until: Instant,
    unread: VecDeque<(u16, Vec<u8>)>,
}

impl Line {
    pub fn is_up(&self) -> bool {
        self.connection.is_some()
    }
}

/// All that is seen of the nodes' connections.
#[derive(Default)]
pub struct Watch {
    /// By joint.
    pub lines: [Line; JOINTS],
    /// One for the serving side, and one for the home.
    pub audits: [Audit; 2],
    aloud: bool,
}

impl Watch {
    fn joint_of(&self, connection: ConnectionId) -> Option<usize> {
        self.lines.iter().position(|line| line.connection.is_some_and(|(_, own)| own == connection))
    }

    fn lose(&mut self, connection: ConnectionId) {
        let Some(joint) = self.joint_of(connection) else { return };
        self.audits[joint % TWIN].connection_lost(joint);
        self.lines[joint] = Line { slow_until: self.lines[joint].slow_until, ..Line::default() };
    }

    /// The octets are as `iwf decode` takes them.
    fn tell(&self, now: Instant, joint: usize, verb: &str, octets: &[u8]) {
        if self.aloud {
            let hex: String = octets.iter().map(|octet| format!("{octet:02x}")).collect();
            println!("{:>12.6?} joint {joint} {verb} {hex}", now - Instant::ZERO);
        }
    }
}

pub struct Peers {
    pub nodes: Nodes,
    pub watch: Watch,
    /// Of every message that has come, and its time.
    pub fingerprint: DefaultHasher,
}

impl Peers {
    pub fn new(nodes: Nodes, aloud: bool) -> Self {
        Self { nodes, watch: Watch { aloud, ..Watch::default() }, fingerprint: DefaultHasher::new() }
    }

    /// Has a node abort its connection. If the gateway does not hear that, it is as if the node had restarted.
    pub fn abort(&mut self, io: &mut dyn Transport, now: Instant, joint: usize) {
        if let Some((owner, connection)) = self.watch.lines[joint].connection {
            io.abort(connection);
            self.handle(io, now, Event { owner, connection, what: Happening::Down(Closed::Reset) });
        }
    }

    fn read(&mut self, io: &mut dyn Transport, now: Instant, joint: usize) {
        while let Line { connection: Some((owner, connection)), slow_until, ref mut unread } = self.watch.lines[joint]
            && slow_until <= now
            && let Some((stream, octets)) = unread.pop_front()
        {
            self.watch.tell(now, joint, "reads", &octets);
            if let Some(bytes) = &self.watch.audits[joint % TWIN].received(now, &octets) {
                let event = Event { owner, connection, what: Happening::Message { stream, bytes } };
                self.nodes.handle(&mut Watched { io, now, watch: &mut self.watch }, now, event);
            }
        }
    }
}

impl Application for Peers {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        self.nodes.start(&mut Watched { io, now, watch: &mut self.watch }, now)
    }

    fn handle(&mut self, io: &mut dyn Transport, now: Instant, event: Event<'_>) {
        let Event { owner, connection, what } = event;
        let mut joint = self.watch.joint_of(connection);
        match what {
            Happening::Message { stream, bytes } => {
                (now.as_nanos(), bytes).hash(&mut self.fingerprint);
                self.watch.lines[joint.unwrap()].unread.push_back((stream, bytes.to_vec()));
                return self.read(io, now, joint.unwrap());
            }
            Happening::Up(up) => {
                self.watch.lines[*joint.insert(joint_of(up.remote))].connection = Some((owner, connection))
            }
            Happening::Down(_) => self.watch.lose(connection),
        }
        if let Some(joint) = joint {
            self.watch.tell(now, joint, &format!("is {what:?}"), &[]);
        }
        self.nodes.handle(&mut Watched { io, now, watch: &mut self.watch }, now, event);
    }

    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        (0..JOINTS).for_each(|joint| self.read(io, now, joint));
        let polled = self.nodes.poll(&mut Watched { io, now, watch: &mut self.watch }, now);
        let wakings = self.watch.lines.iter().filter(|line| !line.unread.is_empty()).map(|line| line.slow_until);
        Polled { deadline: wakings.fold(polled.deadline, Instant::min), ..polled }
    }
}

/// The nodes' transport, which tells the audits what they send.
struct Watched<'a> {
    io: &'a mut dyn Transport,
    now: Instant,
    watch: &'a mut Watch,
}

impl Transport for Watched<'_> {
    fn listen(&mut self, service: Service, local: &Endpoint) -> Result<(), OpenError> {
        self.io.listen(service, local)
    }

    fn connect(&mut self, service: Service, to: &Endpoint, from: Option<&Endpoint>) -> Result<ConnectionId, OpenError> {
        self.io.connect(service, to, from)
    }

    fn send(&mut self, connection: ConnectionId, stream: u16, message: &[u8]) -> Result<(), SendError> {
        self.io.send(connection, stream, message)?;
        let joint = self.watch.joint_of(connection).unwrap();
        self.watch.tell(self.now, joint, "sends", message);
        self.watch.audits[joint % TWIN].sent(self.now, joint, message);
        Ok(())
    }

    fn room(&self, connection: ConnectionId) -> Option<usize> {
        self.io.room(connection)
    }

    fn close(&mut self, connection: ConnectionId) {
        self.watch.lose(connection);
        self.io.close(connection);
    }

    fn abort(&mut self, connection: ConnectionId) {
        self.watch.lose(connection);
        self.io.abort(connection);
    }
}
