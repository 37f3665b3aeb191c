//! One turn of the loop.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use transport::{Application, ConnectionId, Endpoint, OpenError, Path, Polled, SendError, Service, Transport};
use wire::{Counters, Instant};

use crate::associations::Associations;
use crate::formats::icmp::{Problem, Report};
use crate::formats::ip::{self, Flow};
use crate::host::{Host, Input};
use crate::io::{Io, Layers};
use crate::tcp::Tcp;
use crate::{BadSettings, Count, Port, Settings};

/// The network stack of one thread, and the [`Transport`] of the application that it runs.
///
/// Listening at `::` takes in both IP versions. On SCTP so does `0.0.0.0`, and an association accepted at either has
/// only the address that its peer called: name the addresses to have several paths.
#[derive(Debug)]
pub struct Stack {
    sctp: sctp::Endpoint,
    pub(crate) layers: Layers,
    /// Whether a port was still crowded after this turn's burst.
    behind: bool,
}

impl Stack {
    /// Tags, cookies, sequence numbers and ports all come from `seed`: outside tests, take it from the system.
    pub fn new(settings: &Settings, ports: &[impl Port], seed: [u8; 32]) -> Result<Self, BadSettings> {
        let mut host = Host::new(settings, ports.iter().map(Port::hardware).collect(), StdRng::from_seed(seed))?;
        let mtu = settings.interfaces.iter().map(|interface| interface.mtu).fold(settings.sctp.mtu, u16::min);
        let routes = host.routes.reaches().collect();
        // Whether a card or the processor sums a packet is decided frame by frame.
        let config = sctp::Config { mtu, routes, checksum_offload: true, ..settings.sctp.clone() };
        let sctp = sctp::Endpoint::new(config, host.random.random())?;
        let tcp = Tcp::new(settings.tcp)?;
        let associations = Associations::new(settings.tcp.max_connections, settings.sctp.max_associations);
        Ok(Self { sctp, layers: Layers { host, tcp, associations }, behind: false })
    }

    /// Runs a burst of frames from each port through the application, then the timers and the application's poll, and
    /// sends all that they queued. `ports` are those that the stack was made with.
    ///
    /// `worked` and `deadline` take in the stack's own. A driver that sleeps wakes at the deadline, or for a frame.
    #[inline]
    pub fn turn(&mut self, ports: &mut [impl Port], now: Instant, application: &mut impl Application) -> Polled {
        let sent = self.counters().get(Count::FramesSent);
        let mut received = 0;
        for (index, port) in ports.iter_mut().enumerate() {
            received += port.receive(|frame| {
                let taken = self.receive(index, frame, now, application);
                self.layers.host.note(taken);
            });
        }
        self.layers.host.counters.add(Count::FramesReceived, received as u64);
        self.behind = received > 0 && ports.iter().any(Port::is_crowded);

        let layers = &mut self.layers;
        self.sctp.poll(now, |sctp, event| Io { sctp, layers }.report_sctp(event, now, application));
        let timed_out = self.report_tcp_timeouts(now, application);
        let polled = application.poll(self, now);

        if self.sctp.has_output() {
            self.transmit_sctp(ports, now);
        }
        let Layers { host, tcp, .. } = &mut self.layers;
        let deadline = tcp.transmit(host, ports, now).min(host.flush(ports, now)).min(self.sctp.deadline());
        let worked = polled.worked || received > 0 || timed_out || self.counters().get(Count::FramesSent) != sent;
        Polled { worked, deadline: deadline.min(polled.deadline), ..polled }
    }

    fn receive(
        &mut self,
        port: usize,
        frame: &[u8],
        now: Instant,
        application: &mut impl Application,
    ) -> Result<(), Count> {
        let (layers, mut reassembled) = (&mut self.layers, Vec::new());
        match layers.host.receive(port, frame, &mut reassembled, now)? {
            Some(Input::Packet(Flow { source, destination, protocol: ip::SCTP }, packet)) => {
                self.sctp.receive(now, source, destination, packet, |sctp, event| {
                    Io { sctp, layers }.report_sctp(event, now, application);
                });
            }
            Some(Input::Packet(flow @ Flow { protocol: ip::TCP, .. }, segment)) => {
                let connection = layers.tcp.receive(&mut layers.host, flow, segment, now)?;
                self.report_tcp(connection, now, application);
            }
            Some(Input::Packet(..)) => return Err(Count::UnknownProtocol),
            Some(Input::Report(report)) => self.receive_report(report, now, application)?,
            None => {}
        }
        Ok(())
    }

    #[cold]
    fn receive_report(
        &mut self,
        Report { flow, quoted, problem }: Report<'_>,
        now: Instant,
        application: &mut impl Application,
    ) -> Result<(), Count> {
        let (Flow { source, destination, protocol }, layers) = (flow, &mut self.layers);
        match (protocol, problem) {
            (ip::SCTP, Problem::TooBig { mtu }) => self.sctp.packet_too_big(now, source, destination, quoted, mtu),
            (ip::SCTP, Problem::UnknownProtocol) => {
                self.sctp.protocol_unreachable(source, destination, quoted, |sctp, event| {
                    Io { sctp, layers }.report_sctp(event, now, application);
                });
            }
            (ip::TCP, Problem::TooBig { mtu }) => layers.tcp.too_big(&mut layers.host, flow, quoted, mtu.into())?,
            _ => return Err(Count::IgnoredIcmp),
        }
        layers.host.counters.count(Count::IcmpErrors);
        Ok(())
    }

    // Out of line, so that an idle turn is a few comparisons.
    #[inline(never)]
    fn transmit_sctp(&mut self, ports: &mut [impl Port], now: Instant) {
        let host = &mut self.layers.host;
        while let Some(packet) = self.sctp.next_packet(now) {
            let flow = Flow { source: packet.source, destination: packet.destination, protocol: ip::SCTP };
            let (limit, path_mtu) = (packet.max_len(), usize::from(packet.mtu));
            if ip::header_length(flow.destination) + limit <= path_mtu {
                host.send(ports, flow, limit, now, |buffer| packet.write(buffer));
            } else {
                host.write_and_queue(flow, Some(path_mtu), now, |buffer| packet.write(buffer));
            }
        }
    }

    /// Of all but SCTP, which has [its own](sctp::Endpoint::counters).
    #[inline]
    pub fn counters(&self) -> &Counters<Count> {
        &self.layers.host.counters
    }

    /// For its counters and its use of memory.
    pub fn sctp(&self) -> &sctp::Endpoint {
        &self.sctp
    }

    /// The state and the paths of a connection over SCTP.
    pub fn sctp_status(&self, connection: ConnectionId) -> Option<sctp::Status> {
        self.sctp.status(self.layers.associations.get(connection)?)
    }

    /// Of both protocols, with those that are opening or closing.
    pub fn connections(&self) -> usize {
        self.sctp.usage().associations + self.layers.tcp.connections()
    }

    #[inline]
    fn io(&mut self) -> Io<'_> {
        Io { sctp: &mut self.sctp, layers: &mut self.layers }
    }
}

impl Transport for Stack {
    fn listen(&mut self, service: Service, local: &Endpoint) -> Result<(), OpenError> {
        self.io().listen(service, local)
    }

    fn connect(&mut self, service: Service, to: &Endpoint, from: Option<&Endpoint>) -> Result<ConnectionId, OpenError> {
        self.io().connect(service, to, from)
    }

    #[inline]
    fn send(&mut self, connection: ConnectionId, stream: u16, message: &[u8]) -> Result<(), SendError> {
        self.io().send(connection, stream, message)
    }

    #[inline]
    fn room(&self, connection: ConnectionId) -> Option<usize> {
        self.layers.room(&self.sctp, connection)
    }

    fn paths(&self, connection: ConnectionId) -> Vec<Path> {
        self.layers.paths(&self.sctp, connection)
    }

    #[inline]
    fn is_behind(&self) -> bool {
        self.behind
    }

    fn counts(&self) -> Vec<(&'static str, u64)> {
        self.counters().iter().chain(self.sctp.counters().iter()).collect()
    }

    fn close(&mut self, connection: ConnectionId) {
        self.io().close(connection);
    }

    fn abort(&mut self, connection: ConnectionId) {
        self.io().abort(connection);
    }
}
