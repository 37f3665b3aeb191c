//! Ethernet, VLAN, ARP, NDP, IP and TCP under the project's SCTP, without I/O.
//!
//! A driver implements [`Port`] for its queues, starts its application with the [`Stack`] as its transport, and then
//! calls [`Stack::turn`] in a loop. The stack is a host with static addresses and routes: it forwards nothing, and
//! takes a packet only on the interface that has its address. A [`cable`] joins two stacks on virtual time.
//!
//! ```
//! use net::{Settings, Stack, cable::Cable};
//! use transport::{Application, Event, Framing, Happening, OpenError, Owner, Polled, Service, Transport};
//! use wire::Instant;
//!
//! #[derive(Default)]
//! struct Greeter(Vec<u8>);
//!
//! impl Application for Greeter {
//!     fn handle(&mut self, io: &mut dyn Transport, _: Instant, event: Event<'_>) {
//!         match event.what {
//!             Happening::Up(_) => assert_eq!(io.send(event.connection, 0, b"greeting"), Ok(())),
//!             Happening::Message { bytes, .. } => self.0.extend(bytes),
//!             Happening::Down(why) => panic!("{why}"),
//!         }
//!     }
//! #   fn start(&mut self, _: &mut dyn Transport, _: Instant) -> Result<(), OpenError> { Ok(()) }
//! #   fn poll(&mut self, _: &mut dyn Transport, _: Instant) -> Polled { Polled::idle_until(Instant::NEVER) }
//! }
//!
//! let (_, ends) = Cable::new(0);
//! let [mut asp_ports, mut stp_ports] = ends.map(|end| [end]);
//! let mut asp = Stack::new(&Settings::with_address("10.0.0.1/24".parse()?), &asp_ports, [1; 32])?;
//! let mut stp = Stack::new(&Settings::with_address("10.0.0.2/24".parse()?), &stp_ports, [2; 32])?;
//! let service = Service { owner: Owner(0), ppid: 3, framing: Framing { length: |_| Some(8), max_message: 8 } };
//! let endpoint = "sctp://10.0.0.2:2905".parse()?;
//! stp.listen(service, &endpoint)?;
//! asp.connect(service, &endpoint, None)?;
//!
//! let mut greeter = Greeter::default();
//! while asp.turn(&mut asp_ports, Instant::ZERO, &mut greeter).worked {
//!     stp.turn(&mut stp_ports, Instant::ZERO, &mut Greeter::default());
//! }
//! assert_eq!(greeter.0, b"greeting");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod associations;
mod backlog;
pub mod cable;
mod counters;
mod formats;
mod host;
mod io;
pub mod limits;
mod neighbours;
mod port;
mod reassembly;
mod routes;
mod settings;
mod stack;
mod steering;
mod tap;
mod tcp;

pub use counters::Count;
pub use formats::ip;
pub use ipnet::IpNet;
pub use port::{BadMac, Hardware, Mac, Offload, Port};
pub use reassembly::Reassembly;
pub use settings::{BadSettings, Interface, NeighbourSettings, Route, Settings, TcpSettings};
pub use stack::Stack;
pub use steering::{Owners, Steered, Steering, SteeringCounters};
pub use tap::{Direction, Tap};
