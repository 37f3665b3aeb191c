//! `iwf ctl`: one question or order for a running gateway.

use clap::value_parser;
use runtime::operate::{Client, Request};

use super::{Target, table};
use crate::{Outcome, output};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    target: Target,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Clone, Debug, clap::Subcommand)]
enum Command {
    /// Show how the gateway is
    Status,
    /// List the Diameter peers
    Peers,
    /// List the M3UA links
    Links,
    /// List the SCTP paths of the peers and links
    Paths,
    /// List some of the open dialogues
    Dialogues {
        /// The most to show, up to 1000
        #[arg(long, default_value_t = 50, value_parser = value_parser!(u32).range(..=1000))]
        limit: u32,
    },
    /// List the counters, added up over the workers
    Counters {
        /// Include those at zero
        #[arg(long)]
        all: bool,
    },
    /// List the hosts that have numbers, from the table or the pool
    Identities {
        /// The most to show, up to 100000
        #[arg(long, default_value_t = 1000, value_parser = value_parser!(u32).range(..=100_000))]
        limit: u32,
    },
    /// Show where an IMSI or a node's number leads, and why
    Route {
        /// A subscriber's IMSI
        #[arg(long, required_unless_present = "number", conflicts_with = "number")]
        imsi: Option<String>,
        /// A node's E.164 number
        #[arg(long)]
        number: Option<String>,
    },
    /// Take a link out of service, until it is unblocked or the gateway restarts
    Block { link: String },
    /// Let a blocked link return to service
    Unblock { link: String },
    /// Read the configuration again. A bad one is refused, and the old one stays
    Reload,
    /// Refuse new requests, finish what is open, take leave of the peers and exit
    Drain,
}

impl From<Command> for Request {
    fn from(command: Command) -> Self {
        match command {
            Command::Status => Self::Status,
            Command::Peers => Self::Peers,
            Command::Links => Self::Links,
            Command::Paths => Self::Paths,
            Command::Dialogues { limit } => Self::Dialogues { limit: limit as usize },
            Command::Counters { all } => Self::Counters { all },
            Command::Identities { limit } => Self::Identities { limit: limit as usize },
            Command::Route { imsi: Some(imsi), .. } => Self::RouteOfImsi(imsi),
            Command::Route { number, .. } => Self::RouteOfNumber(number.unwrap_or_default()),
            Command::Block { link } => Self::Block { link, blocked: true },
            Command::Unblock { link } => Self::Block { link, blocked: false },
            Command::Reload => Self::Reload,
            Command::Drain => Self::Drain,
        }
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let answer = Client::ask(&arguments.target.socket()?, &arguments.command.clone().into())?;
    Ok(output::print(if arguments.json { format!("{answer:#}\n") } else { table::show(&answer) })?)
}
