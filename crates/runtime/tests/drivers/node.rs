//! Two ends of a conversation: a client that sends its messages, and a server that sends them back.

use std::collections::VecDeque;
use std::net::IpAddr;
use std::sync::mpsc;
use std::time::Duration;

use runtime::driver::Counts;
use transport::{
    Application, Closed, ConnectionId, Endpoint, Event, Framing, Happening, OpenError, Owner, Polled, Protocol,
    SendError, Service, Transport,
};
use wire::Instant;

pub const LONGEST: usize = 150_000;
pub const SERVICE: Service = Service {
    owner: Owner(7),
    ppid: 46,
    framing: Framing {
        length: |&[a, b, c, d, ..]| Some(u32::from_be_bytes([a, b, c, d]) as usize),
        max_message: LONGEST,
    },
};
/// Ends a test that would hang.
const PATIENCE: Duration = Duration::from_secs(120);

pub type Message = (u16, Vec<u8>);

pub fn message(length: usize) -> Vec<u8> {
    (length as u32).to_be_bytes().into_iter().chain((4..length).map(|at| (at + length) as u8)).collect()
}

/// More than any send buffer holds, from the shortest message to the longest.
pub fn traffic(streams: u16) -> Vec<Message> {
    let lengths = (0..2000).map(|number| if number % 60 == 59 { LONGEST } else { 8 + number * 7 % 700 });
    (0..streams).cycle().zip(lengths.map(message)).collect()
}

/// Only the messages of one stream keep their order.
pub fn by_stream(mut messages: Vec<Message>) -> Vec<Message> {
    messages.sort_by_key(|&(stream, _)| stream);
    messages
}

pub fn counted(counts: &Counts, name: &str) -> u64 {
    counts.iter().find(|(known, _)| *known == name).unwrap().1
}

#[derive(Debug, PartialEq)]
pub struct Up {
    pub protocol: Protocol,
    pub accepted: bool,
    pub local: Vec<IpAddr>,
    pub remote: IpAddr,
}

#[derive(Default)]
pub struct Node {
    pub listen: Option<Endpoint>,
    pub listening: Option<mpsc::Sender<()>>,
    pub remote: Option<Endpoint>,
    pub local: Option<Endpoint>,
    pub to_send: VecDeque<Message>,
    pub echoes: bool,
    /// It closes when it has sent everything and heard this many messages.
    pub awaits: Option<usize>,
    pub connection: Option<ConnectionId>,
    pub room_before_up: Option<usize>,
    pub up: Option<Up>,
    /// As they were at the latest message.
    pub paths: Vec<transport::Path>,
    pub heard: Vec<Message>,
    pub down: Option<Closed>,
    pub was_held_back: bool,
    pub finished: bool,
    pub started: Instant,
}

impl Node {
    pub fn server(at: &Endpoint) -> Self {
        Self { listen: Some(at.clone()), echoes: true, ..Self::default() }
    }

    pub fn client(to: &Endpoint, messages: &[Message]) -> Self {
        let to_send = messages.iter().cloned().collect();
        Self { remote: Some(to.clone()), to_send, awaits: Some(messages.len()), ..Self::default() }
    }
}

impl Application for Node {
    fn start(&mut self, io: &mut dyn Transport, now: Instant) -> Result<(), OpenError> {
        self.started = now;
        if let Some(local) = &self.listen {
            io.listen(SERVICE, local)?;
        }
        if let Some(listening) = self.listening.take() {
            listening.send(()).unwrap();
        }
        if let Some(remote) = &self.remote {
            let opening = io.connect(SERVICE, remote, self.local.as_ref())?;
            self.room_before_up = io.room(opening);
        }
        Ok(())
    }

    fn handle(&mut self, io: &mut dyn Transport, _: Instant, event: Event<'_>) {
        assert!(event.owner == SERVICE.owner && !self.finished);
        match event.what {
            Happening::Up(up) => {
                assert_eq!(io.send(event.connection, 0, &[]), Err(SendError::Invalid));
                if up.protocol == Protocol::Sctp {
                    assert_eq!(io.send(event.connection, up.streams, &message(8)), Err(SendError::Invalid));
                }
                self.connection = Some(event.connection);
                let local = up.local.to_vec();
                self.up = Some(Up { protocol: up.protocol, accepted: up.accepted, local, remote: up.remote });
            }
            Happening::Message { stream, bytes } => {
                self.paths = io.paths(event.connection);
                self.heard.push((stream, bytes.to_vec()));
                self.to_send.extend(self.echoes.then(|| (stream, bytes.to_vec())));
            }
            Happening::Down(why) => (self.down, self.finished) = (Some(why), true),
        }
    }

    fn poll(&mut self, io: &mut dyn Transport, now: Instant) -> Polled {
        assert!(now < self.started + PATIENCE, "stuck after hearing {} messages", self.heard.len());
        let mut worked = false;
        if let Some(connection) = self.connection.filter(|_| !self.finished) {
            while let Some((stream, message)) = self.to_send.front() {
                if io.send(connection, *stream, message) == Err(SendError::Full) {
                    self.was_held_back = true;
                    break;
                }
                self.to_send.pop_front();
                worked = true;
            }
            if self.to_send.is_empty() && self.awaits == Some(self.heard.len()) {
                io.close(connection);
                self.finished = true;
            }
        }
        Polled { worked, deadline: Instant::NEVER, finished: self.finished }
    }
}
