//! The chunks of a packet that bears an association's tag. An error ends the association.

use super::{Association, Via};
use crate::context::Context;
use crate::packet::{CauseCode, Chunk, ChunkType, Data, RawChunk, Sack, write};
use crate::receiver::{Owed, Verdict};
use crate::{Closed, Count, State};

/// The most packets that one packet may provoke, its SACK apart.
const MAX_ANSWERS: u8 = 4;
/// The most octets of an unrecognized chunk that are sent back.
const MAX_QUOTED: usize = 256;

/// What to do after a control chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    Continue,
    /// Ignore the rest of the packet.
    Stop,
    /// Tell the user that the association is up, and continue.
    Announce,
}

impl Association {
    /// Says whether the chunk is a message to deliver now.
    #[inline(always)]
    pub fn on_data(&mut self, cx: &mut Context, via: Via, data: &Data<'_>) -> Result<bool, Closed> {
        if !self.state.receives_data() {
            cx.count(Count::UnexpectedChunks);
            return Ok(false);
        }
        if data.user_data.is_empty() {
            self.post_abort(cx, CauseCode::NO_USER_DATA, &data.tsn.to_be_bytes());
            return Err(Closed::Violation("a DATA chunk has no user data"));
        }
        let verdict = self.receiver.accept(cx, data).map_err(|how| self.violation(cx, how))?;
        if verdict == Verdict::InvalidStream {
            cx.count(Count::InvalidStream);
            self.complain(cx, via, CauseCode::INVALID_STREAM_IDENTIFIER, &(u32::from(data.stream) << 16).to_be_bytes());
        }
        Ok(verdict == Verdict::Deliver)
    }

    #[inline]
    pub fn on_control(&mut self, cx: &mut Context, via: Via, raw: &RawChunk<'_>) -> Result<Next, Closed> {
        match raw.parse() {
            Ok(Chunk::Sack(sack)) if self.state.sends_data() => {
                self.on_acknowledgement(cx, sack.cumulative_tsn_ack, Some(&sack)).map(|()| Next::Continue)
            }
            Ok(chunk) => self.on_rare(cx, via, raw, chunk),
            Err(_) => {
                cx.count(Count::Malformed);
                Ok(Next::Stop)
            }
        }
    }

    #[inline]
    pub(super) fn on_acknowledgement(
        &mut self,
        cx: &mut Context,
        tsn: u32,
        sack: Option<&Sack<'_>>,
    ) -> Result<(), Closed> {
        let Ok(news) = self.sender.acknowledge(cx, &mut self.paths, tsn, sack) else {
            return Err(self.violation(cx, "a TSN that was never sent is acknowledged"));
        };
        if news || self.sender.is_probing() {
            self.errors = 0;
            self.choose_path(self.current);
        }
        Ok(())
    }

    #[cold]
    fn on_rare(&mut self, cx: &mut Context, via: Via, raw: &RawChunk<'_>, chunk: Chunk<'_>) -> Result<Next, Closed> {
        match (chunk, self.state) {
            (Chunk::Abort { reflected: false, .. }, _) => return Err(Closed::Aborted),
            (Chunk::Abort { reflected: true, .. }, _) => {
                cx.count(Count::BadVerificationTag);
                return Ok(Next::Stop);
            }
            (Chunk::Unknown, _) => {
                cx.count(Count::UnknownChunks);
                let action = raw.kind.if_unrecognized();
                if action.report {
                    self.complain(
                        cx,
                        via,
                        CauseCode::UNRECOGNIZED_CHUNK_TYPE,
                        &raw.bytes[..raw.bytes.len().min(MAX_QUOTED)],
                    );
                }
                return Ok(if action.skip { Next::Continue } else { Next::Stop });
            }
            (Chunk::CookieAck, State::CookieEchoed) => {
                self.paths[self.current].errors = 0;
                self.establish(cx);
                return Ok(Next::Announce);
            }
            (Chunk::Error { causes }, state) => {
                cx.count(Count::ErrorsReceived);
                if let (Some(staleness), State::CookieEchoed) = (causes.cause(CauseCode::STALE_COOKIE), state) {
                    self.on_stale_cookie(cx, staleness)?;
                }
            }
            (Chunk::Heartbeat(_), _) => {
                self.answer(cx, via, |out| write::chunk(out, ChunkType::HEARTBEAT_ACK, raw.value))
            }
            (Chunk::HeartbeatAck(parameters), _) => self.on_heartbeat_ack(cx, parameters),
            (Chunk::Shutdown { cumulative_tsn_ack }, state) if !state.is_connecting() => {
                self.on_shutdown(cx, cumulative_tsn_ack)?;
                return Ok(if self.state == State::ShutdownAckSent { Next::Stop } else { Next::Continue });
            }
            (Chunk::ShutdownAck, State::ShutdownSent | State::ShutdownAckSent) => {
                cx.post(self.envelope(self.way_back(via)), |out| write::chunk(out, ChunkType::SHUTDOWN_COMPLETE, &[]));
                return Err(Closed::Shutdown);
            }
            (Chunk::ShutdownComplete { reflected: false }, State::ShutdownAckSent) => return Err(Closed::Shutdown),
            _ => cx.count(Count::UnexpectedChunks),
        }
        Ok(Next::Continue)
    }

    fn answer(&mut self, cx: &mut Context, via: Via, chunks: impl FnOnce(&mut Vec<u8>)) {
        if self.answers < MAX_ANSWERS && self.state != State::CookieWait {
            self.answers += 1;
            cx.answer(self.envelope(via), chunks);
        } else {
            cx.count(Count::ControlDropped);
        }
    }

    #[cold]
    fn complain(&mut self, cx: &mut Context, via: Via, cause: CauseCode, information: &[u8]) {
        self.answer(cx, self.way_back(via), |out| write::cause(out, ChunkType::ERROR, cause, information));
    }

    /// Called after the last chunk of a packet.
    #[inline]
    pub fn end_packet(&mut self, cx: &mut Context, via: Via, had_data: bool) {
        self.answers = 0;
        if !had_data || !self.state.receives_data() {
            return;
        }
        self.sack_via = self.way_back(via);
        self.receiver.end_packet(cx);
        if self.receiver.owed == Owed::AtOnce && cx.can_answer() {
            self.post_sack(cx);
        }
        if self.state == State::ShutdownSent {
            self.errors = 0;
            self.send_control(cx);
        }
    }

    /// Queues a SACK of this moment, which later packets of the burst do not change.
    fn post_sack(&mut self, cx: &mut Context) {
        let (room, window) = (self.paths[self.sack_via.path].pmdcs(), cx.config.receive_window);
        cx.post(self.envelope(self.sack_via), |out| {
            let start = out.len();
            out.resize(start + room, 0);
            let len = self.receiver.write_sack(window, &mut out[start..]);
            out.truncate(start + len);
        });
    }
}
