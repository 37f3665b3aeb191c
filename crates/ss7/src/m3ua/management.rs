//! How a link answers everything but sound DATA (RFC 4666 4.3.4).

use super::association::{Aim, AspState};
use super::link::{Context, Link};
use super::{Counted, Data, ErrorCode, Kind, LinkState, Message, Status, Tag, TrafficMode};

/// The octets of an offending message that an ERR quotes (3.8.1).
const QUOTED: usize = 40;
/// The classes up to this one are supported. Routing keys are not registered dynamically.
const CLASS_ASPTM: u8 = 4;

/// What the other links of the node have to learn from a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Done,
    /// The peer has yet to be told the state of its application server.
    CameUp,
    /// The peer has taken all traffic of its application server.
    Overrides,
}

impl Link {
    /// Whether a DATA belongs on this link, as it stands.
    #[inline]
    pub(super) fn admit(&self, data: &Data<'_>) -> Result<(), ErrorCode> {
        if !self.association().is_some_and(|association| association.takes_data()) {
            Err(ErrorCode::UNEXPECTED_MESSAGE)
        } else if differ(self.settings.routing_context, data.routing_context) {
            Err(ErrorCode::INVALID_ROUTING_CONTEXT)
        } else if differ(self.settings.network_appearance, data.network_appearance) {
            Err(ErrorCode::INVALID_NETWORK_APPEARANCE)
        } else {
            Ok(())
        }
    }

    pub(super) fn manage(&mut self, cx: &mut Context<'_>, stream: u16, bytes: &[u8]) -> Outcome {
        let checked = Message::parse(bytes).and_then(|message| match message.kind {
            Kind::DATA => Data::read(&message).map(|_| message),
            _ => message.check().map(|()| message),
        });
        let code = match checked.map(|message| (message.kind, self.obey(cx, stream, &message))) {
            Ok((_, Ok(outcome))) => return outcome,
            Ok((kind, Err(code))) => {
                self.report(cx, Counted::Refused, format_args!("refused {kind}: {code}"));
                code
            }
            Err(fault) => {
                self.report(cx, Counted::Malformed, fault);
                fault.code
            }
        };
        self.send_error(cx, code, bytes);
        Outcome::Done
    }

    fn send_error(&mut self, cx: &mut Context<'_>, code: ErrorCode, offender: &[u8]) {
        // An ERR is never answered with one, however faulty.
        if offender.get(2..4) == Some(&Kind::ERR.0.to_be_bytes()) || !self.errors.allow(cx.now) {
            return;
        }
        let message = Message::parse(offender).ok().filter(|message| message.check().is_ok());
        let echo = |tag| message?.find(tag).map(|parameter| parameter.value);
        let appearance = echo(Tag::NETWORK_APPEARANCE).filter(|_| code == ErrorCode::INVALID_NETWORK_APPEARANCE);
        self.send(cx, Kind::ERR, |error| {
            error
                .number(Tag::ERROR_CODE, code.0)
                .octets(Tag::ROUTING_CONTEXT, echo(Tag::ROUTING_CONTEXT))
                .octets(Tag::NETWORK_APPEARANCE, appearance)
                .octets(Tag::DIAGNOSTIC_INFORMATION, &offender[..offender.len().min(QUOTED)])
        });
    }

    fn obey(&mut self, cx: &mut Context<'_>, stream: u16, message: &Message<'_>) -> Result<Outcome, ErrorCode> {
        let is_leaving = self.state() == LinkState::Stopping;
        match message.kind {
            Kind::DATA => self.admit(&Data::read(message).map_err(|fault| fault.code)?)?,
            Kind::ERR => {
                let code = ErrorCode(message.number(Tag::ERROR_CODE).unwrap_or_default());
                self.report(cx, Counted::ErrorReceived, format_args!("the peer reports {code}"));
            }
            Kind::BEAT => {
                let data = message.find(Tag::HEARTBEAT_DATA).map(|parameter| parameter.value);
                self.send(cx, Kind::BEAT_ACK, |ack| ack.octets(Tag::HEARTBEAT_DATA, data));
            }
            Kind::BEAT_ACK => {}
            Kind::ASPUP | Kind::ASPDN if stream != 0 => return Err(ErrorCode::INVALID_STREAM_IDENTIFIER),
            Kind::ASPUP | Kind::ASPAC if is_leaving => return Err(ErrorCode::REFUSED_MANAGEMENT_BLOCKING),
            Kind::ASPUP => return self.peer_up(cx),
            Kind::ASPAC => return self.peer_active(cx, message),
            Kind::ASPIA => self.peer_withdraws(cx, message, AspState::Inactive, Kind::ASPIA_ACK)?,
            Kind::ASPDN => self.peer_withdraws(cx, message, AspState::Down, Kind::ASPDN_ACK)?,
            Kind::ASPUP_ACK => self.raised(cx, AspState::Inactive)?,
            Kind::ASPAC_ACK => self.check_scope(message).and_then(|()| self.raised(cx, AspState::Active))?,
            Kind::ASPIA_ACK => self.check_scope(message).map(|()| self.lowered(cx, AspState::Inactive))?,
            Kind::ASPDN_ACK => self.lowered(cx, AspState::Down),
            Kind::NTFY => self.notified(cx, message)?,
            Kind::DUNA | Kind::DAVA | Kind::DRST | Kind::DUPU | Kind::SCON | Kind::DAUD => self.ssnm(cx, message)?,
            other if other.class() <= CLASS_ASPTM => return Err(ErrorCode::UNSUPPORTED_MESSAGE_TYPE),
            _ => return Err(ErrorCode::UNSUPPORTED_MESSAGE_CLASS),
        }
        Ok(Outcome::Done)
    }

    /// Whether a message is about this link's application server and network.
    pub(super) fn check_scope(&self, message: &Message<'_>) -> Result<(), ErrorCode> {
        if let (Some(own), Some(named)) = (self.settings.routing_context, message.find(Tag::ROUTING_CONTEXT))
            && !named.numbers().any(|context| context == own)
        {
            return Err(ErrorCode::INVALID_ROUTING_CONTEXT);
        }
        if differ(self.settings.network_appearance, message.number(Tag::NETWORK_APPEARANCE)) {
            return Err(ErrorCode::INVALID_NETWORK_APPEARANCE);
        }
        Ok(())
    }

    /// The routing contexts of a request that its acknowledgement names: this link's, or all if it has none.
    fn served_contexts(&self, request: &Message<'_>) -> Option<Vec<u8>> {
        let named = request.find(Tag::ROUTING_CONTEXT)?.value;
        Some(self.settings.routing_context.map_or_else(|| named.to_vec(), |own| own.to_be_bytes().to_vec()))
    }

    /// Tells a peer that this end serves of its application server's state (4.3.4.5).
    pub(super) fn notify(&self, cx: &mut Context<'_>, status: Status) {
        if !self.settings.initiates() {
            let context = self.settings.routing_context;
            self.send(cx, Kind::NTFY, |m| m.number(Tag::STATUS, status.0).number(Tag::ROUTING_CONTEXT, context));
        }
    }

    /// 4.3.4.1
    fn peer_up(&mut self, cx: &mut Context<'_>) -> Result<Outcome, ErrorCode> {
        let Some(association) = self.association_mut() else { return Ok(Outcome::Done) };
        let before = std::mem::replace(&mut association.peer, AspState::Inactive);
        self.send(cx, Kind::ASPUP_ACK, |ack| ack);
        match before {
            AspState::Down => Ok(Outcome::CameUp),
            AspState::Inactive => Ok(Outcome::Done),
            AspState::Active => Err(ErrorCode::UNEXPECTED_MESSAGE),
        }
    }

    /// 4.3.4.3
    fn peer_active(&mut self, cx: &mut Context<'_>, request: &Message<'_>) -> Result<Outcome, ErrorCode> {
        self.check_scope(request).map_err(|_| ErrorCode::NO_CONFIGURED_AS_FOR_ASP)?;
        let (asked, configured) = (request.number(Tag::TRAFFIC_MODE_TYPE), self.settings.traffic_mode);
        let mode = asked.map(TrafficMode).or(configured).unwrap_or(TrafficMode::LOADSHARE);
        if differ(configured, Some(mode)) || !matches!(mode, TrafficMode::OVERRIDE | TrafficMode::LOADSHARE) {
            return Err(ErrorCode::UNSUPPORTED_TRAFFIC_MODE_TYPE);
        }
        let up = self.association_mut().filter(|association| association.state() != AspState::Down);
        let association = up.ok_or(ErrorCode::UNEXPECTED_MESSAGE)?;
        association.overrides = mode == TrafficMode::OVERRIDE;
        let before = std::mem::replace(&mut association.peer, AspState::Active);
        let contexts = self.served_contexts(request);
        self.send(cx, Kind::ASPAC_ACK, |ack| {
            ack.number(Tag::TRAFFIC_MODE_TYPE, asked).octets(Tag::ROUTING_CONTEXT, contexts.as_deref())
        });
        if before != AspState::Active {
            self.notify(cx, Status::AS_ACTIVE);
        }
        Ok(if mode == TrafficMode::OVERRIDE { Outcome::Overrides } else { Outcome::Done })
    }

    /// Whether the peer holds all traffic of its application server.
    pub(super) fn is_overriding(&self) -> bool {
        self.association().is_some_and(|association| association.overrides && association.peer == AspState::Active)
    }

    /// Another process of the peer's application server has taken its traffic (4.3.4.3).
    pub(super) fn overridden(&mut self, cx: &mut Context<'_>) {
        if let Some(association) = self.association_mut().filter(|association| association.peer == AspState::Active) {
            association.peer = AspState::Inactive;
            self.notify(cx, Status::ALTERNATE_ASP_ACTIVE);
        }
    }

    /// ASPIA or ASPDN (4.3.4.2, 4.3.4.4). An end that initiates asks again after T(ack).
    fn peer_withdraws(
        &mut self,
        cx: &mut Context<'_>,
        request: &Message<'_>,
        state: AspState,
        ack: Kind,
    ) -> Result<(), ErrorCode> {
        self.check_scope(request)?;
        if let Some(association) = self.association_mut() {
            association.lower(state);
            association.request_at = association.request_at.min(cx.now + cx.node.timers.ack);
        }
        let contexts = self.served_contexts(request);
        self.send(cx, ack, |ack| ack.octets(Tag::ROUTING_CONTEXT, contexts.as_deref()));
        Ok(())
    }

    /// ASPUP ACK or ASPAC ACK.
    fn raised(&mut self, cx: &mut Context<'_>, state: AspState) -> Result<(), ErrorCode> {
        let initiates = self.settings.initiates();
        let Some(association) = self.association_mut().filter(|association| !association.is_stopping()) else {
            return Ok(());
        };
        let before = association.own;
        if !initiates || (before, state) == (AspState::Down, AspState::Active) {
            return Err(ErrorCode::UNEXPECTED_MESSAGE);
        }
        if before != state {
            association.own = state;
            self.request(cx);
        }
        if state < before { Err(ErrorCode::UNEXPECTED_MESSAGE) } else { Ok(()) }
    }

    /// ASPIA ACK or ASPDN ACK. An ASP that did not ask for it makes its way back (4.3.4.2, 4.3.4.4): at once if it was
    /// active, and else when T(ack) runs out, lest a peer that refuses in this way be asked without pause.
    fn lowered(&mut self, cx: &mut Context<'_>, state: AspState) {
        let Some(association) = self.association_mut() else { return };
        let was_active = association.own == AspState::Active;
        association.lower(state);
        match (association.aim, state) {
            (Aim::Down, AspState::Inactive) => {}
            (Aim::Down | Aim::Inactive, _) => self.withdraw(cx),
            _ if was_active => self.request(cx),
            _ => association.request_at = association.request_at.min(cx.now + cx.node.timers.ack),
        }
    }

    /// 4.3.4.5
    fn notified(&mut self, cx: &mut Context<'_>, message: &Message<'_>) -> Result<(), ErrorCode> {
        let status = Status(message.number(Tag::STATUS).ok_or(ErrorCode::MISSING_PARAMETER)?);
        // A gateway tells an ASP of every application server that it could serve.
        let concerned = self.check_scope(message).is_ok();
        let Some(association) = self.association_mut().filter(|_| concerned) else { return Ok(()) };
        match (association.aim, status) {
            (Aim::Active, Status::ALTERNATE_ASP_ACTIVE) if association.own != AspState::Down => {
                association.lower(AspState::Inactive);
                association.aim = Aim::Standby;
                self.report(cx, Counted::Overridden, "another ASP has taken over");
            }
            (Aim::Standby, Status::AS_PENDING | Status::AS_INACTIVE | Status::INSUFFICIENT_ASP_RESOURCES) => {
                association.aim = Aim::Active;
                self.request(cx);
            }
            _ => {}
        }
        Ok(())
    }
}

/// Whether both are stated, and disagree.
#[inline]
fn differ<T: PartialEq>(own: Option<T>, named: Option<T>) -> bool {
    own.zip(named).is_some_and(|(own, named)| own != named)
}
