//! `iwf migrate`: moves the assigned numbers between the SQLite store and etcd.

use std::path::PathBuf;

use runtime::config::Config;
use runtime::store::{self, Moved, Store};

use crate::{Outcome, output};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A configuration with [identities.etcd]
    config: PathBuf,
    /// The store that gets what it lacks. The other is left as it is
    #[arg(long)]
    to: Destination,
    /// Another SQLite file than the configuration's store
    #[arg(long)]
    file: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Destination {
    Etcd,
    Sqlite,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Config { store, etcd, tables, .. } = Config::load(&arguments.config)?;
    let (Some(path), Some(etcd)) = (arguments.file.clone().or(store), etcd) else {
        return Err(format!("{} names no etcd. Add [identities.etcd]", arguments.config.display()).into());
    };
    let (Moved { added, already_there }, destination) = match arguments.to {
        Destination::Etcd if !path.exists() => return Err(format!("there is no {}", path.display()).into()),
        Destination::Etcd => (store::move_to_etcd(&Store::open(&path)?, &etcd, &tables)?, "etcd".into()),
        Destination::Sqlite => (store::move_to_sqlite(&mut Store::open(&path)?, &etcd)?, path.display().to_string()),
    };
    Ok(output::print(format!("{added} added to {destination}, which already had {already_there}.\n"))?)
}
