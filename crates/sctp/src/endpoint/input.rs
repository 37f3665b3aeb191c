//! A packet's way in: the checksum (6.8), the tag (8.5), the chunks, and packets out of the blue (8.4).

use std::net::IpAddr;

use wire::Instant;

use super::{Endpoint, Handler};
use crate::address::{Flow, Ports};
use crate::association::{Next, Via};
use crate::packet::write::{self, REFLECTED};
use crate::packet::{CauseCode, Chunk, ChunkType, Chunks, Data, Packet, checksum_is_valid};
use crate::receiver::Owed;
use crate::{AssociationId, Closed, Count, Event, Happening, Message, State};

impl Endpoint {
    /// Takes in an SCTP packet, with neither its IP header nor the link's padding.
    #[inline]
    pub fn receive(
        &mut self,
        now: Instant,
        source: IpAddr,
        destination: IpAddr,
        packet: &[u8],
        handler: impl FnMut(&mut Self, Event<'_>),
    ) {
        if checksum_is_valid(packet) {
            self.receive_verified(now, source, destination, packet, handler);
        } else {
            self.cx.count(Count::PacketsIn);
            self.cx.count(Count::BadChecksum);
        }
    }

    #[inline]
    fn receive_verified(
        &mut self,
        now: Instant,
        source: IpAddr,
        destination: IpAddr,
        packet: &[u8],
        mut handler: impl FnMut(&mut Self, Event<'_>),
    ) {
        self.cx.now = now;
        self.cx.count(Count::PacketsIn);
        let Ok(packet) = Packet::parse(packet) else { return self.cx.count(Count::Malformed) };
        let ports = Ports { local: packet.destination_port, remote: packet.source_port };
        let (flow, tag) = (Flow { local: destination, remote: source, ports }, packet.verification_tag);
        let chunks = packet.chunks();
        if matches!(chunks.next_kind(), Some(ChunkType::DATA | ChunkType::SACK))
            && let Some((id, via)) = self.table.recall(&flow, tag)
        {
            self.read_packet(id, via, chunks, &mut handler);
        } else {
            self.receive_unusual(source, destination, ports, &packet, &mut handler);
        }
    }

    #[cold]
    fn receive_unusual(
        &mut self,
        remote: IpAddr,
        local: IpAddr,
        ports: Ports,
        packet: &Packet<'_>,
        mut handler: Handler<'_>,
    ) {
        let (flow, mut chunks) = (Flow { local, remote, ports }, packet.chunks());
        if let Some((id, via)) = self.identify(&flow, packet.verification_tag, &mut chunks, handler) {
            self.read_packet(id, via, chunks, &mut handler);
        }
    }

    #[inline]
    fn read_packet(
        &mut self,
        id: AssociationId,
        via: Via,
        chunks: Chunks<'_>,
        handler: &mut impl FnMut(&mut Self, Event<'_>),
    ) {
        match self.read_chunks(id, via, chunks, handler) {
            Ok(()) => self.settle(id, handler),
            Err(why) => self.close(id, why, handler),
        }
    }

    /// The handler may end the association, so that is looked up again for each chunk.
    #[inline]
    fn read_chunks(
        &mut self,
        id: AssociationId,
        via: Via,
        chunks: Chunks<'_>,
        handler: &mut impl FnMut(&mut Self, Event<'_>),
    ) -> Result<(), Closed> {
        let mut had_data = false;
        for chunk in chunks {
            let Some(association) = self.table.get_mut(id) else { return Ok(()) };
            let Ok(raw) = chunk.inspect_err(|_| self.cx.count(Count::Malformed)) else { break };
            if raw.kind != ChunkType::DATA {
                match association.on_control(&mut self.cx, via, &{ raw })? {
                    Next::Continue => {}
                    Next::Announce => self.announce(id, false, handler),
                    Next::Stop => break,
                }
                continue;
            }
            let Ok(data) = Data::parse(&raw).inspect_err(|_| self.cx.count(Count::Malformed)) else { break };
            had_data = true;
            let in_turn = association.on_data(&mut self.cx, via, &data)?;
            let (user_tag, has_kept) = (association.user_tag, association.receiver.ordering.has_kept());
            if in_turn {
                self.cx.count(Count::MessagesIn);
                let message = Message { stream: data.stream, ppid: data.ppid, bytes: data.user_data };
                handler(self, Event { association: id, user_tag, what: Happening::Message(message) });
            }
            if has_kept {
                self.deliver_kept(id, handler)?;
            }
        }
        if let Some(association) = self.table.get_mut(id) {
            association.end_packet(&mut self.cx, via, had_data);
        }
        Ok(())
    }

    fn deliver_kept(&mut self, id: AssociationId, handler: Handler<'_>) -> Result<(), Closed> {
        while let Some(association) = self.table.get_mut(id) {
            let next = association.receiver.next_message(&mut self.cx);
            let Some(kept) = next.map_err(|how| association.violation(&mut self.cx, how))? else { break };
            self.cx.count(Count::MessagesIn);
            let what = Happening::Message(Message { stream: kept.stream, ppid: kept.ppid, bytes: &kept.bytes });
            let user_tag = association.user_tag;
            handler(self, Event { association: id, user_tag, what });
            if let Some(association) = self.table.get_mut(id) {
                association.receiver.ordering.recycle(kept);
            }
        }
        Ok(())
    }

    /// Deals with the packets that 8.5.1 excepts, and those of no association. Returns the association that should read
    /// what is left of `chunks`.
    fn identify(
        &mut self,
        flow: &Flow,
        tag: u32,
        chunks: &mut Chunks<'_>,
        handler: Handler<'_>,
    ) -> Option<(AssociationId, Via)> {
        let mut rest = chunks.clone();
        let Some(Ok(first)) = rest.next().map(|raw| raw?.parse()) else { return self.discard(Count::Malformed) };
        if !flow.is_unicast() {
            return self.discard(Count::BadAddress);
        }
        let alone = rest.next_kind().is_none();
        match first {
            Chunk::Init(_) | Chunk::InitAck(_) if !alone => self.cx.count(Count::Malformed),
            Chunk::Init(init) if tag == 0 => self.on_init(flow, init),
            _ if tag == 0 => self.cx.count(Count::BadVerificationTag),
            Chunk::Init(_) => self.cx.count(Count::BadVerificationTag),
            Chunk::InitAck(init) => self.on_init_ack(flow, tag, init, handler),
            Chunk::CookieEcho(cookie) => {
                let id = self.on_cookie_echo(flow, tag, cookie, handler)?;
                let association = self.table.get_mut(id)?;
                // 5.1.5 step 7
                if rest.clone().flatten().any(|chunk| chunk.kind == ChunkType::DATA) {
                    association.receiver.owe(Owed::Soon);
                }
                *chunks = rest;
                return Some((id, association.via(flow)?));
            }
            Chunk::Abort { reflected: true, .. } => self.on_reflected(flow, tag, Closed::Aborted, handler),
            Chunk::ShutdownComplete { reflected: true } => self.on_reflected(flow, tag, Closed::Shutdown, handler),
            _ => match self.table.by_flow(flow) {
                Some((_, found)) if first == Chunk::ShutdownAck && found.state.is_connecting() => {
                    self.on_out_of_the_blue(flow, tag, chunks.clone());
                }
                Some(_) => return self.table.by_tag(flow, tag).or_else(|| self.discard(Count::BadVerificationTag)),
                None => self.on_out_of_the_blue(flow, tag, chunks.clone()),
            },
        }
        None
    }

    pub(super) fn discard<T>(&mut self, why: Count) -> Option<T> {
        self.cx.count(why);
        None
    }

    /// 8.5.1 B and C: an ABORT or a SHUTDOWN COMPLETE from a peer that no longer has the association.
    fn on_reflected(&mut self, flow: &Flow, tag: u32, why: Closed, handler: Handler<'_>) {
        match self.table.by_flow(flow) {
            None => self.cx.count(Count::OutOfTheBlue),
            Some((_, found)) if found.peer_tag != tag => self.cx.count(Count::BadVerificationTag),
            // An address that the peer listed may be some other host's here, which aborts the HEARTBEAT that probes it.
            Some((_, found)) if !found.is_confirmed(flow.remote) => self.cx.count(Count::UnexpectedChunks),
            // An ABORT now only answers a packet that the peer got after it had completed the shutdown.
            Some((id, found)) if found.state == State::ShutdownAckSent => self.close(id, Closed::Shutdown, handler),
            Some((id, _)) if why == Closed::Aborted => self.close(id, why, handler),
            Some(_) => self.cx.count(Count::UnexpectedChunks),
        }
    }

    /// 8.4
    fn on_out_of_the_blue(&mut self, flow: &Flow, tag: u32, chunks: Chunks<'_>) {
        self.cx.count(Count::OutOfTheBlue);
        let (mut shutdown_ack, mut silent) = (false, false);
        for chunk in chunks {
            match chunk.and_then(|raw| raw.parse()) {
                Ok(Chunk::Abort { .. }) | Err(_) => return,
                Ok(Chunk::ShutdownAck) => shutdown_ack = true,
                Ok(Chunk::ShutdownComplete { .. } | Chunk::CookieAck) => silent = true,
                Ok(Chunk::Error { causes }) => silent |= causes.cause(CauseCode::STALE_COOKIE).is_some(),
                Ok(_) => {}
            }
        }
        if shutdown_ack || !silent {
            let kind = if shutdown_ack { ChunkType::SHUTDOWN_COMPLETE } else { ChunkType::ABORT };
            self.reflect(flow, tag, kind);
        }
    }

    /// Answers a packet of no association, with the tag that it bore.
    pub(super) fn reflect(&mut self, flow: &Flow, tag: u32, kind: ChunkType) {
        self.cx.answer(self.cx.envelope(*flow, tag), |out| write::chunk_with(out, kind, REFLECTED, |_| {}));
    }
}
