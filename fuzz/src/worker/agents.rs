//! The Diameter peers, and the account of their requests.

use std::collections::BTreeMap;

use diameter::{
    ApplicationId, AuthSessionState, CommandCode, EndToEndId, Header, HopByHopId, Identity, Message, Outcome,
    ResultCode, Text, Writer, avp,
};
use transport::memory::{Host, Network};
use transport::{ConnectionId, Happening, Owner, Service, Transport};
use wire::Arena;

use super::scene::{self, AGENTS, HOME, SGSN_HOST, VISITED};
use crate::diameter::with_length;
use crate::steps::Step;
use crate::written;

/// A request that the gateway has sent.
struct Asked {
    agent: usize,
    header: Header,
    session_id: Vec<u8>,
    realm: Vec<u8>,
}

pub struct Agents {
    host: Host,
    connections: [Option<ConnectionId>; 3],
    /// By Hop-by-Hop Identifier: the agent, and the Session-Id that the answer must have, if that is certain.
    unanswered: BTreeMap<u32, (usize, Option<String>)>,
    sent: u32,
    asked: Vec<Asked>,
}

impl Agents {
    pub fn connect(network: &Network) -> Self {
        let host = network.host(scene::AGENT_ADDRESS.into());
        let mut agents = Self { host, connections: [None; 3], unanswered: BTreeMap::new(), sent: 0, asked: Vec::new() };
        (0..AGENTS.len()).for_each(|agent| agents.reconnect(agent));
        agents
    }

    pub fn reconnect(&mut self, agent: usize) {
        self.connections[agent].inspect(|&connection| self.host.abort(connection));
        self.lose(agent);
        let service = Service { owner: Owner(agent as u16), ppid: 46, framing: diameter::FRAMING };
        self.connections[agent] = self.host.connect(service, &scene::listener(), None).ok();
        let cer = written(|out| {
            let mut cer = Writer::new(out, Header::request(CommandCode::CAPABILITIES_EXCHANGE, ApplicationId::COMMON));
            origin(&mut cer, AGENTS[agent]).avp(avp::AUTH_APPLICATION_ID, ApplicationId::RELAY).finish();
        });
        self.send_request(agent, cer, None);
    }

    fn lose(&mut self, agent: usize) {
        self.connections[agent] = None;
        self.unanswered.retain(|_, (sender, _)| *sender != agent);
    }

    /// A sound envelope, and any AVPs.
    pub fn request(&mut self, mut step: Step<'_>) {
        let (agent, command) = (step.pick(&[0, 1, 2]), u32::from(step.octet() % 14));
        let sender = step.pick(&[AGENTS[agent], ("mme2.visited.example", VISITED), ("hss2.home.example", HOME)]);
        let (command, application) = match command {
            ..8 => (CommandCode(316 + command), ApplicationId::S6A),
            8 => (CommandCode::ME_IDENTITY_CHECK, ApplicationId::S13),
            9 => (CommandCode::MULTIMEDIA_AUTH, ApplicationId::ZH),
            10 => (CommandCode::MULTIMEDIA_AUTH, ApplicationId::WX),
            11 => (CommandCode::MULTIMEDIA_AUTH, ApplicationId::SWX),
            12 => (CommandCode::SERVER_ASSIGNMENT, ApplicationId::WX),
            _ => (CommandCode::SERVER_ASSIGNMENT, ApplicationId::SWX),
        };
        let session_id = format!("{};{}", sender.0, self.sent);
        let request = written(|out| {
            let mut request = Writer::new(out, Header::request(command, application));
            request.avp(avp::SESSION_ID, Text(session_id.as_bytes()));
            origin(&mut request, sender).avp(avp::AUTH_SESSION_STATE, AuthSessionState::NO_STATE_MAINTAINED);
            match sender.1 {
                HOME => {
                    request.avp(avp::DESTINATION_HOST, SGSN_HOST.into()).avp(avp::DESTINATION_REALM, VISITED.into())
                }
                _ => request.avp(avp::DESTINATION_REALM, HOME.into()),
            };
            request.raw(step.0).finish();
        });
        self.send_request(agent, request, Some(session_id));
    }

    /// The envelope of an answer to one of the gateway's requests, and any AVPs.
    pub fn answer(&mut self, mut step: Step<'_>) {
        let Some(asked) = step.recent(self.asked.len()).map(|at| &self.asked[at]) else { return };
        let busy = Outcome::Base(ResultCode::TOO_BUSY);
        let outcome = step.pick(&[Some(Outcome::SUCCESS), Some(Outcome::USER_UNKNOWN), Some(busy), None]);
        let host = step.pick(&[AGENTS[asked.agent].0, "hss2.home.example"]);
        let answer = written(|out| {
            let mut answer = Writer::new(out, asked.header.answer(outcome.unwrap_or(Outcome::SUCCESS)));
            answer.avp(avp::SESSION_ID, Text(&asked.session_id));
            outcome.map(|outcome| answer.outcome(outcome));
            answer
                .avp(avp::ORIGIN_HOST, host.into())
                .avp(avp::ORIGIN_REALM, Identity(&asked.realm))
                .raw(step.0)
                .finish();
        });
        self.send(asked.agent, &answer);
    }

    /// Any message. An answer gets the identifiers of one of the gateway's requests.
    pub fn raw(&mut self, mut step: Step<'_>) {
        let (agent, asked) = (step.pick(&[0, 1, 2]), step.recent(self.asked.len()));
        let mut message = with_length(step.0);
        match (Header::peek(&message), asked.map(|at| self.asked[at].header)) {
            (Some(header), _) if header.is_request() => return self.send_request(agent, message, None),
            (Some(header), Some(asked)) => header.with_ids(asked.hop_by_hop, asked.end_to_end).overwrite(&mut message),
            _ => {}
        }
        self.send(agent, &message);
    }

    fn send_request(&mut self, agent: usize, mut request: Vec<u8>, session_id: Option<String>) {
        self.sent += 1;
        Header::peek(&request).unwrap().with_ids(HopByHopId(self.sent), EndToEndId(!self.sent)).overwrite(&mut request);
        if self.send(agent, &request) {
            self.unanswered.insert(self.sent, (agent, session_id));
        }
    }

    fn send(&mut self, agent: usize, message: &[u8]) -> bool {
        self.connections[agent].is_some_and(|connection| self.host.send(connection, 0, message).is_ok())
    }

    /// Reads what has arrived, and says whether there was anything.
    pub fn serve(&mut self) -> bool {
        let mut arrived = Vec::new();
        let served = self.host.serve(|_, event| match event.what {
            Happening::Up(_) => {}
            Happening::Message { bytes, .. } => arrived.push((event.owner, Some(bytes.to_vec()))),
            Happening::Down(_) => arrived.push((event.owner, None)),
        });
        for (Owner(agent), message) in arrived {
            match message {
                Some(message) => self.read(agent.into(), &message),
                None => self.lose(agent.into()),
            }
        }
        served
    }

    fn read(&mut self, agent: usize, octets: &[u8]) {
        let (message, arena) = (Message::parse(octets).unwrap(), Arena::new());
        let (envelope, _) = message.decode::<diameter::base::DeviceWatchdog>(&arena).unwrap();
        let (header, session_id) = (message.header, envelope.session_id.unwrap_or_default().0);
        if !header.is_request() {
            let (sender, expected) = self.unanswered.remove(&header.hop_by_hop.0).expect("a request that awaits it");
            assert_eq!((sender, header.end_to_end.0), (agent, !header.hop_by_hop.0));
            assert!(envelope.outcome.is_some() && expected.is_none_or(|expected| expected.as_bytes() == session_id));
        } else if header.application == ApplicationId::COMMON {
            let mut answer = Vec::new();
            origin(Writer::new(&mut answer, header.answer(Outcome::SUCCESS)).outcome(Outcome::SUCCESS), AGENTS[agent])
                .finish();
            self.send(agent, &answer);
        } else {
            let realm = envelope.destination_realm.unwrap().0.to_vec();
            self.asked.push(Asked { agent, header, session_id: session_id.to_vec(), realm });
        }
    }

    pub fn assert_all_answered(&self) {
        assert!(self.unanswered.is_empty(), "no answer to {:?}", self.unanswered);
    }
}

fn origin<'w, 'o>(message: &'w mut Writer<'o>, (host, realm): (&str, &str)) -> &'w mut Writer<'o> {
    message.avp(avp::ORIGIN_HOST, host.into()).avp(avp::ORIGIN_REALM, realm.into())
}
