//! The AVPs that all commands share.

use crate::codec::member;
use crate::{
    AuthSessionState, Avps, Cause, DecodeError, Drmp, ExperimentalResult, Identity, OcOlr, OcSupportedFeatures, Opaque,
    Outcome, RawAvp, Reader, Text, Value, avp,
};

/// The AVPs that route a message and say how it ended. All are optional, so that any request can be answered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Envelope<'a> {
    pub session_id: Option<Text<'a>>,
    pub drmp: Option<Drmp>,
    /// Of an answer with both Result-Code and Experimental-Result, the first that is a failure.
    pub outcome: Option<Outcome>,
    pub auth_session_state: Option<AuthSessionState>,
    pub origin_host: Option<Identity<'a>>,
    pub origin_realm: Option<Identity<'a>>,
    pub destination_host: Option<Identity<'a>>,
    pub destination_realm: Option<Identity<'a>>,
    pub oc_supported_features: Option<OcSupportedFeatures>,
    /// An answer may have a report of each type (RFC 7683 5.2.3).
    pub oc_olrs: &'a [OcOlr],
    pub error_message: Option<Text<'a>>,
    /// They go back in the answer, in this order (RFC 6733 6.2).
    pub proxy_infos: &'a [Opaque<'a>],
    pub route_records: &'a [Identity<'a>],
}

impl<'a> Envelope<'a> {
    /// Checks for what a request must have to be routed and answered (TS 29.272 7.2). `message` is the request.
    ///
    /// Auth-Session-State can have but one value, so its absence is forgiven.
    #[inline]
    pub fn check_request(&self, message: &[u8]) -> Result<(), DecodeError<'a>> {
        let missing = match self {
            Self { session_id: None | Some(Text([])), .. } => avp::SESSION_ID.id,
            Self { origin_host: None | Some(Identity([])), .. } => avp::ORIGIN_HOST.id,
            Self { origin_realm: None | Some(Identity([])), .. } => avp::ORIGIN_REALM.id,
            Self { destination_realm: None, .. } => avp::DESTINATION_REALM.id,
            _ => return Ok(()),
        };
        Err(DecodeError::missing(missing, message))
    }

    /// Appends the AVPs that are present, Session-Id first (RFC 6733 8.8).
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        member!(write optional self.session_id, avp::SESSION_ID, out);
        member!(write optional self.drmp, avp::DRMP, out);
        if let Some(outcome) = self.outcome {
            outcome.write(out);
        }
        member!(write optional self.auth_session_state, avp::AUTH_SESSION_STATE, out);
        member!(write optional self.origin_host, avp::ORIGIN_HOST, out);
        member!(write optional self.origin_realm, avp::ORIGIN_REALM, out);
        member!(write optional self.destination_host, avp::DESTINATION_HOST, out);
        member!(write optional self.destination_realm, avp::DESTINATION_REALM, out);
        member!(write optional self.oc_supported_features, avp::OC_SUPPORTED_FEATURES, out);
        member!(write repeated self.oc_olrs, avp::OC_OLR, out);
        member!(write optional self.error_message, avp::ERROR_MESSAGE, out);
        member!(write repeated self.proxy_infos, avp::PROXY_INFO, out);
        member!(write repeated self.route_records, avp::ROUTE_RECORD, out);
    }

    /// Reads as much of it as can be read, passing over every faulty AVP.
    pub(crate) fn salvage(avps: Avps<'a>, reader: Reader<'a>) -> Self {
        let mut envelope = Self::default();
        for avp in avps.flatten() {
            let _ = envelope.take(avp, reader);
        }
        envelope
    }

    /// Reads an AVP that is no member of the body.
    #[inline(always)]
    pub(crate) fn take(&mut self, avp: RawAvp<'a>, reader: Reader<'a>) -> Result<(), DecodeError<'a>> {
        match avp.id {
            id if id == avp::SESSION_ID.id => reader.once(&mut self.session_id, avp),
            id if id == avp::AUTH_SESSION_STATE.id => reader.once(&mut self.auth_session_state, avp),
            id if id == avp::ORIGIN_HOST.id => reader.once(&mut self.origin_host, avp),
            id if id == avp::ORIGIN_REALM.id => reader.once(&mut self.origin_realm, avp),
            id if id == avp::DESTINATION_HOST.id => reader.once(&mut self.destination_host, avp),
            id if id == avp::DESTINATION_REALM.id => reader.once(&mut self.destination_realm, avp),
            id if id == avp::DRMP.id => reader.once(&mut self.drmp, avp),
            id if id == avp::OC_SUPPORTED_FEATURES.id => reader.once(&mut self.oc_supported_features, avp),
            id if id == avp::ERROR_MESSAGE.id => reader.once(&mut self.error_message, avp),
            id if id == avp::OC_OLR.id => append(&mut self.oc_olrs, avp, reader),
            id if id == avp::PROXY_INFO.id => append(&mut self.proxy_infos, avp, reader),
            id if id == avp::ROUTE_RECORD.id => append(&mut self.route_records, avp, reader),
            id if id == avp::RESULT_CODE.id => Value::read(avp, reader).map(|code| self.conclude(Outcome::Base(code))),
            id if id == avp::EXPERIMENTAL_RESULT.id => Value::read(avp, reader)
                .map(|ExperimentalResult { vendor_id, code }| self.conclude(Outcome::Experimental(vendor_id, code))),
            // Everyday AVPs that say nothing new, kept from the look-up in the dictionary.
            id if id == avp::VENDOR_SPECIFIC_APPLICATION_ID.id || id == avp::ORIGIN_STATE_ID.id => Ok(()),
            _ => reader.skip(avp),
        }
    }

    #[inline]
    fn conclude(&mut self, outcome: Outcome) {
        if self.outcome.is_none_or(Outcome::is_success) {
            self.outcome = Some(outcome);
        }
    }
}

impl Envelope<'_> {
    /// The most Route-Records, Proxy-Infos or OC-OLRs in a message. Each agent on the way adds one at most.
    pub const MAX_HOPS: usize = 32;
}

#[inline(always)]
fn append<'a, T: Value<'a>>(list: &mut &'a [T], avp: RawAvp<'a>, reader: Reader<'a>) -> Result<(), DecodeError<'a>> {
    if list.len() >= Envelope::MAX_HOPS {
        return Err(DecodeError::in_avp(Cause::OccursTooManyTimes, avp));
    }
    *list = lengthened(list, T::read(avp, reader)?, reader.arena);
    Ok(())
}

/// Copying is the fastest way for the one or two entries that a list has.
#[inline(never)]
fn lengthened<'a, T: Copy>(list: &[T], last: T, arena: &'a wire::Arena) -> &'a [T] {
    let longer = arena.filled(list.len() + 1, last);
    longer[..list.len()].copy_from_slice(list);
    longer
}
