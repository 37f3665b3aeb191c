//! Signalling network management: a link's messages about the state of destinations (RFC 4666 3.4, 4.5).

use super::association::AspState;
use super::destination::Affected;
use super::link::{Context, Link};
use super::{Availability, Counted, DestinationStatus, ErrorCode, Kind, Message, SI_SCCP, Tag};

impl Link {
    /// Only configured point codes are tracked, so a peer can fill no table.
    pub(super) fn ssnm(&mut self, cx: &mut Context<'_>, message: &Message<'_>) -> Result<(), ErrorCode> {
        self.check_scope(message)?;
        if self.association().is_none_or(|association| association.state() == AspState::Down) {
            return Err(ErrorCode::UNEXPECTED_MESSAGE);
        }
        let affected = message.find(Tag::AFFECTED_POINT_CODE).ok_or(ErrorCode::MISSING_PARAMETER)?;
        let mut affected: Vec<_> = affected.numbers().map(Affected).collect();
        let (now, timers) = (cx.now, cx.node.timers);
        let (counted, availability) = match message.kind {
            Kind::DAUD => {
                self.answer_audit(cx, &affected);
                return Ok(());
            }
            Kind::SCON => {
                let level = message.number(Tag::CONGESTION_INDICATIONS).map(|indications| indications as u8);
                self.each_affected(&mut affected, |destination| destination.congest(level, now, &timers));
                self.report(cx, Counted::Scon, "the peer reports congestion");
                return Ok(());
            }
            Kind::DUPU => {
                let user = message.number(Tag::USER_CAUSE).ok_or(ErrorCode::MISSING_PARAMETER)? as u16;
                if affected.iter().any(|entry| entry.mask() != 0) {
                    return Err(ErrorCode::INVALID_PARAMETER_VALUE);
                }
                affected.retain(|_| user == SI_SCCP.into());
                (Counted::Dupu, Availability::SccpUnavailable)
            }
            Kind::DUNA => (Counted::Duna, Availability::Unavailable),
            Kind::DRST => (Counted::Drst, Availability::Restricted),
            _ => (Counted::Dava, Availability::Available),
        };
        cx.node.counters.count(counted);
        let mut changed = Vec::new();
        self.each_affected(&mut affected, |destination| {
            if destination.set(availability, now, &timers) {
                changed.push(destination.point_code.0);
            }
        });
        cx.node.routes_stale |= !changed.is_empty();
        if !changed.is_empty() && cx.node.log.allow(now) {
            tracing::info!(link = self.settings.name, point_codes = ?changed, "M3UA: now {}", availability.name());
        }
        Ok(())
    }

    /// Visits each destination that any entry covers, in one pass over both lists.
    fn each_affected(&mut self, affected: &mut [Affected], mut visit: impl FnMut(&mut DestinationStatus)) {
        affected.sort_by_key(|entry| *entry.range().start());
        let mut ranges = affected.iter().map(|entry| entry.range()).peekable();
        for destination in &mut self.destinations {
            while ranges.next_if(|range| *range.end() < destination.point_code).is_some() {}
            if ranges.peek().is_some_and(|range| range.contains(&destination.point_code)) {
                visit(destination);
            }
        }
    }

    /// This node relays nothing, so its own point code is all that is available through it (4.5.3).
    fn answer_audit(&self, cx: &mut Context<'_>, affected: &[Affected]) {
        let own = cx.node.point_code;
        let (covering, others): (Vec<Affected>, Vec<_>) =
            affected.iter().partition(|entry| entry.range().contains(&own));
        if !covering.is_empty() {
            self.send_ssnm(cx, Kind::DAVA, &own.0.to_be_bytes());
        }
        if !others.is_empty() {
            self.send_ssnm(cx, Kind::DUNA, &others.iter().flat_map(|entry| entry.0.to_be_bytes()).collect::<Vec<_>>());
        }
    }

    /// Lets congestion and a DUPU lapse, and audits what is not available.
    pub(super) fn poll_destinations(&mut self, cx: &mut Context<'_>) {
        let mut audited = Vec::new();
        for destination in &mut self.destinations {
            let before = destination.availability;
            if destination.poll(cx.now, &cx.node.timers) {
                audited.extend_from_slice(&destination.point_code.0.to_be_bytes());
            }
            cx.node.routes_stale |= destination.availability != before;
        }
        if !audited.is_empty() {
            self.send_ssnm(cx, Kind::DAUD, &audited);
        }
    }

    fn send_ssnm(&self, cx: &mut Context<'_>, kind: Kind, affected: &[u8]) {
        self.send(cx, kind, |message| {
            message
                .number(Tag::NETWORK_APPEARANCE, self.settings.network_appearance)
                .number(Tag::ROUTING_CONTEXT, self.settings.routing_context)
                .octets(Tag::AFFECTED_POINT_CODE, affected)
        });
    }
}
