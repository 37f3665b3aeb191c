//! A Diameter node that sends one message over and over, and expects another.

use std::io::{self, BufReader, BufWriter, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::thread;
use std::time::{Duration, Instant};

use bench::Result;
use diameter::base::CapabilitiesExchange;
use diameter::{ApplicationId, CommandCode, Envelope, Header, Message, Outcome, Text, VendorId, Writer};
use wire::Arena;

const PATIENCE: Duration = Duration::from_secs(10);
const BUFFER: usize = 1 << 16;

/// The host and the realm that a message is from.
pub fn origin(message: &[u8]) -> Result<(String, String)> {
    let arena = Arena::new();
    let envelope = Message::parse(message).map_err(|why| why.to_string())?.envelope(&arena);
    let name = |name: Option<diameter::Identity<'_>>| name?.as_str().map(str::to_owned);
    Ok(name(envelope.origin_host).zip(name(envelope.origin_realm)).ok_or("a message has no origin")?)
}

pub struct Peer {
    input: BufReader<TcpStream>,
    output: BufWriter<TcpStream>,
    /// The last one read.
    message: Vec<u8>,
}

impl Peer {
    /// Takes the relay's connection as the node that sends `own`, and waits until the relay has it open.
    pub fn accept(listener: &TcpListener, own: &[u8]) -> Result<Self> {
        listener.set_nonblocking(true)?;
        let limit = Instant::now() + PATIENCE;
        let stream = loop {
            match listener.accept() {
                Ok((stream, _)) => break stream,
                Err(why) if Instant::now() > limit => return Err(format!("it does not connect: {why}").into()),
                Err(_) => thread::sleep(Duration::from_millis(2)),
            }
        };
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let input = BufReader::with_capacity(BUFFER, stream.try_clone()?);
        let mut peer = Self { input, output: BufWriter::with_capacity(BUFFER, stream), message: Vec::new() };

        let ((host, realm), mut out) = (origin(own)?, Vec::new());
        let (origin_host, origin_realm) = (Some(host.as_str().into()), Some(realm.as_str().into()));
        let name = Envelope { origin_host, origin_realm, ..Envelope::default() };
        let capabilities = CapabilitiesExchange {
            host_ip_addresses: &[Ipv4Addr::LOCALHOST.into()],
            vendor_ids: &[VendorId::IETF],
            product_name: Some(Text(b"iwf bench")),
            auth_application_ids: &[ApplicationId::S6A],
            ..CapabilitiesExchange::EMPTY
        };
        let cea = peer.read()?.answer(Outcome::SUCCESS);
        Writer::new(&mut out, cea).outcome(Outcome::SUCCESS).envelope(&name).body(&capabilities).finish();
        let dwr = Header::request(CommandCode::DEVICE_WATCHDOG, ApplicationId::COMMON);
        Writer::new(&mut out, dwr).envelope(&name).finish();
        peer.output.write_all(&out)?;
        match peer.read()? {
            dwa if dwa == dwr.answer(Outcome::SUCCESS) => Ok(peer),
            other => Err(format!("it has sent {other:?} in place of a DWA").into()),
        }
    }

    /// Queues `message` under another header. It goes when there is nothing left to read.
    pub fn send(&mut self, header: Header, message: &[u8]) -> io::Result<()> {
        self.message.clear();
        self.message.extend_from_slice(message);
        header.overwrite(&mut self.message);
        self.output.write_all(&self.message)
    }

    /// The header of the next message, which must have every AVP of `expected` unchanged. The relay adds its own after
    /// them. There is none if the relay has gone.
    pub fn expect(&mut self, expected: &[u8]) -> Result<Option<Header>> {
        use io::ErrorKind::{BrokenPipe, ConnectionReset, UnexpectedEof};
        match self.read() {
            Ok(header) if self.message[Header::LEN..].starts_with(&expected[Header::LEN..]) => Ok(Some(header)),
            Ok(_) => {
                Err(format!("it has relayed something else: {:?}", Message::parse(&self.message).map(|it| it.avps()))
                    .into())
            }
            Err(why) if matches!(why.kind(), UnexpectedEof | ConnectionReset | BrokenPipe) => Ok(None),
            Err(why) => Err(format!("it relays nothing: {why}").into()),
        }
    }

    fn read(&mut self) -> io::Result<Header> {
        if self.input.buffer().is_empty() {
            self.output.flush()?;
        }
        self.message.resize(Header::LEN, 0);
        self.input.read_exact(&mut self.message)?;
        let length = self.message.first_chunk().and_then(diameter::FRAMING.length).ok_or(io::ErrorKind::InvalidData)?;
        self.message.resize(length, 0);
        self.input.read_exact(&mut self.message[Header::LEN..])?;
        Ok(Header::peek(&self.message).ok_or(io::ErrorKind::InvalidData)?)
    }
}
