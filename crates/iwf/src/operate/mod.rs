//! The subcommands that talk to a running gateway.

pub mod ctl;
mod table;
pub mod top;
pub mod trace;

use std::io;
use std::path::{Path, PathBuf};

use runtime::operate::{Client, SERVICE_CONFIG};

/// Which gateway is meant.
#[derive(Debug, clap::Args)]
struct Target {
    /// The configuration that the gateway runs [default: iwf.toml, or without that /etc/iwf/iwf.toml]
    #[arg(short, long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Its control socket, in place of the configuration
    #[arg(long, global = true, value_name = "PATH")]
    socket: Option<PathBuf>,
}

impl Target {
    fn socket(&self) -> io::Result<PathBuf> {
        let usual = [Path::new("iwf.toml"), Path::new(SERVICE_CONFIG)];
        let config = self.config.as_deref().or(usual.into_iter().find(|path| path.exists())).unwrap_or(usual[0]);
        self.socket.clone().map_or_else(|| Client::socket_of(config), Ok)
    }
}
