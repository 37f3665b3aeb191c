//! One worker of the gateway: procedures, dialogues, routing and timers, without I/O.
//!
//! A [`Gateway`] is a [`transport::Application`]: a driver hands it messages and the time. It takes no lock and, in
//! steady traffic, allocates nothing. What is slow it passes to its two [`Controller`]s, which other threads run.
//!
//! ```
//! use engine::{Gateway, Settings, Start};
//! use transport::{Application, memory::Network};
//!
//! let diameter = diameter::peer::Settings::new("iwf.example.org", "example.org");
//! let m3ua = ss7::m3ua::Settings::new(ss7::PointCode(1), Vec::new());
//! let settings = Settings::new(diameter, m3ua, "15550100001".parse()?);
//! let (mut gateway, _controllers) = Gateway::new(settings, Default::default(), Start::fixed(1))?;
//!
//! let (mut host, now) = (Network::default().host("10.0.0.1".parse()?), wire::Instant::ZERO);
//! gateway.start(&mut host, now)?;
//! gateway.drain();
//! assert!(host.turn(now, &mut gateway).finished);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod admission;
mod control;
mod counters;
mod crew;
mod dialogue;
mod failure;
mod gateway;
mod interfaces;
mod naming;
pub mod observe;
mod procedures;
mod reload;
pub mod routing;
mod settings;
mod signalling;
mod start;
mod table;
mod to_diameter;
mod to_map;
mod turn;

pub use control::{Bell, Controller, IdentityStore, NotStored, StoreError};
pub use counters::{Discard, Tally, Traffic};
pub use crew::{Assignment, Wake};
pub use failure::Cause;
pub use gateway::Gateway;
pub use interfaces::Interfaces;
pub use reload::{Change, ReloadError, Reloader};
pub use settings::{InsertMode, Limits, MapSettings, Overrides, Settings, VectorParts};
pub use start::{Start, StartError};
pub use table::{Share, TICK};
