//! Reading the configuration again, and handing it to the workers.

use std::collections::BTreeSet;
use std::net::IpAddr;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use engine::{Assignment, Change, ReloadError, Reloader};

use super::errands::{Crew, Unanswered};
use super::{Refusal, locked};
use crate::config::Config;
use crate::driver::tls::Credentials;
use crate::run::notify;

#[derive(Debug)]
pub struct Reloads {
    file: PathBuf,
    reloader: Reloader,
    fixed: [(&'static str, String); 5],
    credentials: Option<Credentials>,
    /// The addresses whose frames are steered to a worker. With none, one worker takes all.
    steered: BTreeSet<IpAddr>,
    /// A change that some worker may not have yet. The lock is held through a reload.
    undelivered: Mutex<Option<Arc<Change>>>,
    /// In lower case. The workers also keep the peers that have been removed.
    hosts: Mutex<BTreeSet<String>>,
    refused: AtomicU64,
}

/// What only a restart can change, beyond what the engine refuses.
fn fixed(config: &Config) -> [(&'static str, String); 5] {
    [
        ("the dataplane, [sctp] or [tcp]", format!("{:?}", config.dataplane)),
        ("TLS, or of the addresses that may use it,", format!("{:?}", config.tls)),
        ("the store", format!("{:?}", (&config.store, &config.etcd))),
        ("[log]", format!("{:?}", config.log)),
        ("[control] or [metrics]", format!("{:?}", config.operations)),
    ]
}

fn credentials(config: &Config) -> Option<Credentials> {
    config.tls.as_ref().map(|tls| tls.credentials.clone())
}

fn hosts(config: &Config) -> BTreeSet<String> {
    config.gateway.diameter.peers.iter().map(|peer| peer.host.to_ascii_lowercase()).collect()
}

impl Reloads {
    pub fn new(config: &Config, reloader: Reloader, assignment: &Assignment) -> Self {
        Self {
            file: config.file.clone(),
            reloader,
            fixed: fixed(config),
            credentials: credentials(config),
            steered: assignment.addresses().keys().copied().collect(),
            undelivered: Mutex::default(),
            hosts: Mutex::new(hosts(config)),
            refused: AtomicU64::new(0),
        }
    }

    pub fn has_peer(&self, host: &str) -> bool {
        locked(&self.hosts).contains(&host.to_ascii_lowercase())
    }

    pub fn refused(&self) -> u64 {
        self.refused.load(Ordering::Relaxed)
    }

    /// Gives the number of reloads so far, once every worker has this one.
    pub fn reload(&self, crew: &Crew) -> Result<u64, Refusal> {
        let mut undelivered = locked(&self.undelivered);
        notify::reloading(|| self.replace(crew, &mut undelivered))
    }

    fn replace(&self, crew: &Crew, undelivered: &mut Option<Arc<Change>>) -> Result<u64, Refusal> {
        let prepared = deliver(crew, undelivered).map_err(Refusal::from).and_then(|_| self.prepare());
        *undelivered = Some(prepared.map_err(|why| {
            self.refused.fetch_add(1, Ordering::Relaxed);
            tracing::error!(why = ?why.to_string(), "a reload was refused");
            format!("{why}\nThe gateway keeps the configuration that it had.")
        })?);
        let reloads = deliver(crew, undelivered).inspect_err(|why| tracing::error!(%why, "a reload is delayed"))?;
        tracing::info!(reloads, "reloaded");
        Ok(reloads)
    }

    fn prepare(&self) -> Result<Arc<Change>, Refusal> {
        let config = Config::load(&self.file)?;
        config.log_remarks();
        if let Some(what) = self.needs_restart(&config) {
            return Err(ReloadError::NeedsRestart(what).into());
        }
        let hosts = hosts(&config);
        let change = self.reloader.prepare(config.gateway, config.tables)?;
        *locked(&self.hosts) = hosts;
        Ok(change)
    }

    fn needs_restart(&self, config: &Config) -> Option<String> {
        let changed = self.fixed.iter().zip(fixed(config)).find(|(old, new)| *old != new);
        let mut addresses = config.gateway.diameter.peers.iter().flat_map(|peer| peer.allowed_addresses());
        let unsteered = addresses.find(|at| !self.steered.is_empty() && !self.steered.contains(&at.to_canonical()));
        changed
            .map(|(_, (what, _))| what.into())
            .or_else(|| (self.credentials != credentials(config)).then(|| "the TLS certificates".into()))
            .or_else(|| unsteered.map(|new| format!("the peers' addresses (to add {new}) with several DPDK workers")))
    }
}

/// A worker ignores a change that it already has.
fn deliver(crew: &Crew, undelivered: &mut Option<Arc<Change>>) -> Result<u64, Unanswered> {
    let change = undelivered.clone();
    let reloads = crew.ask(move |gateway, io, now| {
        change.iter().for_each(|change| gateway.reload(io, now, change));
        gateway.reloads()
    })?;
    *undelivered = None;
    Ok(reloads.into_iter().min().unwrap_or(0))
}
