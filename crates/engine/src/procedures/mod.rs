//! The procedures of TS 29.305, and those of D, Zh and Wx, a file each: which mappings make up each direction.
//!
//! To add one, write its file, and name it in the lists below.

mod assignment;
mod authentication;
mod cancel;
mod delete;
mod download;
mod equipment;
mod insert;
mod multimedia;
mod notify;
mod purge;
mod reset;
mod sms;
mod update;
mod vlr;

use diameter::peer::Received;
use diameter::{Command, Envelope, Group, Header, Message};
use map::{ContextName, IsdnAddress};
use mapping::{Context, Unmappable};
use ss7::sccp::{self, Ssn};
use wire::Number;

use crate::Interfaces;
use crate::failure::{Cause, Failure};
use crate::to_diameter::Service;
use crate::to_map::{Awaited, ToMap};
use crate::turn::{Dialogues, Turn};

macro_rules! to_map {
    ($($module:ident :: $procedure:ident,)+) => {
        /// A procedure from Diameter to MAP that is under way.
        #[derive(Debug)]
        pub enum Pending { $($procedure($module::$procedure),)+ }

        impl Pending {
            #[inline]
            pub fn get(&self) -> &dyn Awaited {
                match self { $(Self::$procedure(procedure) => procedure,)+ }
            }

            #[inline]
            pub fn get_mut(&mut self) -> &mut dyn Awaited {
                match self { $(Self::$procedure(procedure) => procedure,)+ }
            }
        }

        $(impl From<$module::$procedure> for Pending {
            #[inline]
            fn from(procedure: $module::$procedure) -> Self {
                Self::$procedure(procedure)
            }
        })+

        /// Hands a request to the procedure of its command.
        #[inline]
        pub fn accept<'a>(turn: &mut Turn<'a>, dialogues: &mut Dialogues, request: &Received<'a>, again: bool) {
            $(if serves::<$module::$procedure>(&request.message) {
                return turn.accept::<$module::$procedure>(dialogues, request, again);
            })+
            turn.turn_down(request, Cause::Unsupported.into(), None);
        }
    };
}

to_map! {
    authentication::Authentication,
    update::Update,
    cancel::Cancel,
    purge::Purge,
    insert::Insert,
    delete::Delete,
    reset::Reset,
    notify::Notify,
    equipment::EquipmentCheck,
    multimedia::MultimediaAuth,
    assignment::ServerAssignment,
}

static ON_GR: &[Service] = &[
    authentication::SEND_AUTHENTICATION_INFO,
    authentication::SEND_PARAMETERS,
    update::UPDATE_GPRS_LOCATION,
    cancel::CANCEL_LOCATION,
    purge::PURGE_MS,
    insert::INSERT_SUBSCRIBER_DATA,
    insert::ACTIVATE_TRACE_MODE,
    insert::PROVIDE_SUBSCRIBER_INFO,
    delete::DELETE_SUBSCRIBER_DATA,
    delete::DEACTIVATE_TRACE_MODE,
    reset::RESET,
    notify::READY_FOR_SM,
];

static ON_D: &[Service] = &[
    authentication::SEND_AUTHENTICATION_INFO,
    authentication::SEND_PARAMETERS,
    vlr::UPDATE_LOCATION,
    vlr::RESTORE_DATA,
    vlr::PURGE_MS,
    vlr::READY_FOR_SM,
    sms::CANCEL_LOCATION,
    sms::INSERT_SUBSCRIBER_DATA,
    sms::DELETE_SUBSCRIBER_DATA,
    sms::RESET,
];

/// The services of one interface of MAP. Gr and D share contexts, in which the same operation means different things.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Catalogue {
    Gr,
    D,
    /// Of an interface that is not served.
    Empty,
}

impl Catalogue {
    /// For a dialogue that another node opens.
    #[inline]
    pub fn of(interfaces: Interfaces, header: &sccp::Header<'_>, context: ContextName) -> Self {
        let is_vlr = |address: sccp::Address<'_>| matches!(address.ssn(), Some(Ssn::VLR | Ssn::MSC));
        match interfaces {
            Interfaces { s6a: false, .. } => Self::Empty,
            Interfaces { d: true, .. }
                if is_vlr(header.called) || is_vlr(header.calling) || context == ContextName::NETWORK_LOC_UP =>
            {
                Self::D
            }
            Interfaces { wx: true, .. } if is_vlr(header.called) => Self::Empty,
            _ => Self::Gr,
        }
    }

    /// The operations that the gateway performs in a context.
    pub fn services_of(self, context: ContextName) -> impl Iterator<Item = &'static Service> {
        let services = match self {
            Self::Gr => ON_GR,
            Self::D => ON_D,
            Self::Empty => &[],
        };
        services.iter().filter(move |service| service.context == context)
    }
}

#[inline]
fn serves<P: ToMap>(request: &Message<'_>) -> bool {
    let Header { command, application, .. } = request.header;
    command == P::Request::CODE
        && (application == P::Request::APPLICATION || P::OTHER_APPLICATIONS.contains(&application))
}

/// Reads a MAP parameter, and counts the fields of later releases in it. A fault in it is of kind `cause`.
#[inline]
pub fn decode<'a, T: ber::Value<'a>>(cx: &'a Context, parameter: &'a [u8], cause: Cause) -> Result<T, Failure> {
    let mut decoder = ber::Decoder::new(&cx.arena);
    let value = decoder.decode(parameter).map_err(|malformed| Failure::malformed(cause, malformed));
    cx.count_if(decoder.unknown_fields() > 0, mapping::Dropped::UnknownMapField);
    value
}

/// The body of a request that a dialogue has kept.
pub fn kept_body<'a, R: Group<'a>>(cx: &'a Context, request: &'a [u8]) -> Result<R, Failure> {
    let body = Message::parse(request).and_then(|request| request.tolerant().body(&cx.arena));
    body.map_err(|error| Failure::malformed(Cause::Unmappable, error))
}

pub fn kept_envelope<'a>(cx: &'a Context, request: &'a [u8]) -> Envelope<'a> {
    Message::unchecked(request).map(|request| request.envelope(&cx.arena)).unwrap_or_default()
}

/// The number in the field `name` of an argument.
fn number(address: IsdnAddress, name: &'static str) -> Result<Number, Unmappable> {
    address.number().map_err(|_| Unmappable::invalid(name))
}
