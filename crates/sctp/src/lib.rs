//! SCTP (RFC 9260) without I/O.
//!
//! An [`Endpoint`] holds listeners and associations. It is given each packet that arrives ([`Endpoint::receive`]) and
//! the time ([`Endpoint::poll`]); at the end of a burst the caller pulls what there is to send
//! ([`Endpoint::next_packet`]) straight into its frames. [`packet`] has the wire format on its own.
//!
//! No extension is offered (ECN, partial reliability, AUTH, ASCONF, I-DATA), so a peer that has them does without.
//!
//! ```
//! use sctp::{Config, Endpoint, Event, Happening, Local, Remote, UserTag};
//! use wire::Instant;
//!
//! fn carry(from: &mut Endpoint, to: &mut Endpoint, mut handler: impl FnMut(&mut Endpoint, Event<'_>)) {
//!     let mut frame = [0; 1500];
//!     while let Some(packet) = from.next_packet(Instant::ZERO) {
//!         let (source, destination) = (packet.source, packet.destination);
//!         let len = packet.write(&mut frame);
//!         to.receive(Instant::ZERO, source, destination, &frame[..len], &mut handler);
//!     }
//! }
//!
//! let (asp_address, stp_address) = (["192.0.2.1".parse()?], ["192.0.2.2".parse()?]);
//! let mut asp = Endpoint::new(Config::default(), [1; 32])?;
//! let mut stp = Endpoint::new(Config::default(), [2; 32])?;
//! stp.listen(UserTag(0), Local { addresses: &stp_address, port: 2905 })?;
//! asp.connect(UserTag(0), Local { addresses: &asp_address, port: 0 }, Remote { addresses: &stp_address, port: 2905 })?;
//!
//! let mut heard = Vec::new();
//! for _ in 0..3 {
//!     carry(&mut asp, &mut stp, |_, event| {
//!         if let Happening::Message(message) = event.what {
//!             heard.extend_from_slice(message.bytes);
//!         }
//!     });
//!     carry(&mut stp, &mut asp, |asp, event| {
//!         if let Happening::Up(_) = event.what {
//!             assert_eq!(asp.send(event.association, 0, 3, b"ASP Up"), Ok(()));
//!         }
//!     });
//! }
//! assert_eq!(heard, b"ASP Up");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod address;
mod association;
mod config;
mod congestion;
mod context;
mod cookie;
mod counters;
mod endpoint;
mod event;
mod offer;
pub mod packet;
mod path;
mod receiver;
mod sender;
mod status;
mod tsn;

pub use address::{Local, MAX_ADDRESSES, Reach, Remote};
pub use config::{BadConfig, Config};
pub use counters::Count;
pub use endpoint::{Endpoint, OpenError, Outgoing};
pub use event::{AssociationId, Closed, Established, Event, Happening, Message, UserTag};
pub use sender::SendError;
pub use status::{PathStatus, State, Status, Usage};
