//! Simulated nodes, a load generator and its reports.
//!
//! A [`Plan`] names a scenario and its load, and a [`Topology`] has the settings of everything in it. [`Nodes`] are the
//! MME or SGSN and the HLRs or HSSs, as one [`transport::Application`] that checks every request and answer. [`run()`]
//! puts them on a driver, with a gateway of its own or facing the one of a [`Config`]. They run as well on virtual time:
//!
//! ```
//! use lab::{Nodes, Plan, Topology, Wiring};
//! use transport::{Application, memory::Network};
//!
//! let plan = Plan { count: 100, ..Plan::default() };
//! let (here, there) = ("10.0.0.1".parse()?, "10.0.0.2".parse()?);
//! let topology = Topology::new(&plan, &Wiring::sctp(plan.scenario, here, there, there));
//! let lab::GatewaySettings { settings, tables } = topology.gateways[0].clone();
//! let (mut gateway, _controllers) = engine::Gateway::new(settings, tables, engine::Start::fixed(1))?;
//! let mut nodes = Nodes::new(&plan, &topology)?;
//!
//! let (network, now) = (Network::default(), wire::Instant::ZERO);
//! let (mut nodes_io, mut gateway_io) = (network.host(here), network.host(there));
//! gateway.start(&mut gateway_io, now)?;
//! nodes.start(&mut nodes_io, now)?;
//! while nodes_io.turn(now, &mut nodes).worked | gateway_io.turn(now, &mut gateway).worked {}
//! nodes.begin(now);
//! while nodes_io.turn(now, &mut nodes).worked | gateway_io.turn(now, &mut gateway).worked {}
//! assert_eq!(nodes.score().total.answered, 100);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod asn1;
mod config;
pub mod example;
mod names;
mod nodes;
mod plan;
mod procedures;
mod report;
mod run;
mod topology;
pub mod world;

pub use config::Config;
pub use nodes::{Counts, Nodes, Score};
pub use plan::{Checks, Mix, Pace, Plan, Scenario, Side};
pub use report::{Captured, Latency, Report};
pub use run::{Driver, Error, Gateway, Options, OwnGateway, Progress, Tamper, free_ports, run};
pub use topology::{GatewaySettings, Joint, NodeSettings, Topology, Wiring};
