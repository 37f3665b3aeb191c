//! M3UA (RFC 4666): its messages, and the [`Links`] of a node.

mod association;
mod codes;
mod data;
mod describe;
mod destination;
mod elsewhere;
mod link;
mod links;
mod management;
mod message;
mod routes;
mod settings;
mod ssnm;
mod status;

pub use codes::{ErrorCode, Kind, Status, Tag, TrafficMode};
pub use data::{Data, Label, SI_SCCP};
pub use destination::{Availability, DestinationStatus};
pub use elsewhere::Standing;
pub use links::{Counted, Inbound, Links};
pub use message::{FRAMING, Fault, MAX_MESSAGE, Message, PPID, Parameter, Writer};
pub use routes::{Route, Target, Traffic, Unroutable};
pub use settings::{BadSettings, Connection, LinkSettings, MAX_LINKS, MAX_REACHABLE, Role, Settings, Timers};
pub use status::{LinkId, LinkState, LinkStatus};
