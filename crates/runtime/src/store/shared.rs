//! A store that instances share: etcd decides, and each keeps a copy in memory and in its SQLite file.
//!
//! A thread follows etcd. Once a request has failed, no other waits for etcd until that thread has reached it again,
//! and has put back whatever it may have lost.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use engine::routing::{Identities, Identity};
use engine::{Bell, IdentityStore, NotStored, StoreError};
use wire::Number;

use super::etcd::{self, Error, Registry};
use super::migrate::{identities, missing, upload};
use super::{Record, Store};
use crate::operate::locked;

/// The least time from one attempt to follow etcd to the next.
const RETRY: Duration = Duration::from_millis(250);
/// The same while the contents need the operator, since each attempt then reads them all.
const RETRY_CONTENTS: Duration = Duration::from_secs(2);

pub struct SharedStore {
    registry: Registry,
    replica: Arc<Replica>,
    /// How many of the replica's records the engine has had.
    told: usize,
}

/// Tells whether an instance can use etcd.
#[derive(Debug)]
pub struct Health(Arc<Replica>);

impl Health {
    pub fn is_up(&self) -> bool {
        !self.0.is_troubled()
    }
}

#[derive(Debug)]
struct Replica {
    known: Mutex<Known>,
    /// The file, and how many of the records it has. It is locked apart, so that the news need not wait for the disk.
    file: Mutex<(Store, usize)>,
    path: PathBuf,
    /// Why etcd cannot be used.
    trouble: Mutex<Option<Error>>,
    bell: Bell,
    is_closed: AtomicBool,
}

#[derive(Debug)]
struct Known {
    /// In the order in which they were learnt.
    records: Vec<Record>,
    identities: Identities,
}

impl SharedStore {
    /// Opens it even if etcd is down, but not if etcd contradicts the file. Its thread runs on `core`, if there is one.
    pub fn open(file: Store, etcd: &etcd::Settings, core: Option<usize>) -> Result<Self, StoreError> {
        let records = file.records()?;
        let replica = Arc::new(Replica {
            path: file.path().into(),
            file: Mutex::new((file, records.len())),
            known: Mutex::new(Known { identities: identities(&records), records }),
            trouble: Mutex::default(),
            bell: Bell::default(),
            is_closed: AtomicBool::new(false),
        });
        let mut registry = Registry::new(etcd);
        let seen = match replica.reconcile(&mut registry) {
            Err(error @ Error::Contents(_)) => return Err(error.into()),
            reconciled => replica.note(reconciled),
        };
        let followed = replica.clone();
        let spawned = crate::run::spawn_on("iwf-etcd", core, move || followed.follow(registry, seen));
        spawned.map_err(|why| StoreError(format!("cannot start a thread: {why}")))?;
        Ok(Self { registry: Registry::new(etcd), replica, told: 0 })
    }

    pub fn health(&self) -> Health {
        Health(self.replica.clone())
    }

    /// Asks etcd, unless it is known to be down.
    fn ask<T>(&mut self, ask: impl FnOnce(&mut Registry, &Replica) -> Result<T, Error>) -> Option<T> {
        if self.replica.is_troubled() {
            return None;
        }
        self.replica.note(ask(&mut self.registry, &self.replica))
    }
}

impl IdentityStore for SharedStore {
    fn load(&mut self) -> Result<Vec<Identity>, StoreError> {
        self.told = 0;
        Ok(self.news())
    }

    fn insert(&mut self, identity: &Identity) -> Result<(), NotStored> {
        let record = [Record::new(identity.clone())];
        let won = self.ask(|registry, replica| {
            let holders = registry.claim(&record)?;
            replica.learn(if holders.is_empty() { &record } else { &holders }).map(|()| holders.is_empty())
        });
        if won.ok_or(NotStored::Unavailable)? { Ok(()) } else { Err(NotStored::Taken) }
    }

    fn news(&mut self) -> Vec<Identity> {
        let records = &locked(&self.replica.known).records;
        records[std::mem::replace(&mut self.told, records.len())..].iter().map(|it| it.identity.clone()).collect()
    }

    fn seek(&mut self, number: Number) {
        self.ask(|registry, replica| replica.learn(&registry.find(number)?));
    }

    fn bell(&self) -> Bell {
        self.replica.bell.clone()
    }
}

impl Drop for SharedStore {
    /// Nobody waits for the thread, which may be waiting for etcd.
    fn drop(&mut self) {
        self.replica.is_closed.store(true, Ordering::Relaxed);
    }
}

impl Replica {
    fn is_troubled(&self) -> bool {
        locked(&self.trouble).is_some()
    }

    /// `seen` is the revision up to which all is known, if there is one.
    fn follow(&self, mut registry: Registry, mut seen: Option<u64>) {
        while !self.is_closed.load(Ordering::Relaxed) {
            let started = Instant::now();
            seen = match seen.filter(|_| !self.is_troubled()) {
                Some(mut revision) => {
                    let resumable = self.note(registry.watch(&mut revision, |records| self.learn(&records)));
                    (resumable == Some(true)).then_some(revision)
                }
                None => self.note(self.reconcile(&mut registry)),
            };
            let needs_operator = matches!(*locked(&self.trouble), Some(Error::Contents(_)));
            thread::sleep(if needs_operator { RETRY_CONTENTS } else { RETRY.saturating_sub(started.elapsed()) });
        }
    }

    /// Gives etcd and the copy each what only the other has, and returns the revision to watch from.
    fn reconcile(&self, registry: &mut Registry) -> Result<u64, Error> {
        let records = locked(&self.known).records.clone();
        let (listing, added) = upload(registry, &records, self.path.display())?;
        if added > 0 {
            tracing::warn!(added, "etcd lacked assignments of this instance's copy, and has been given them");
        }
        self.learn(&listing.records)?;
        if locked(&self.trouble).take().is_some() {
            tracing::info!("etcd is back");
        }
        Ok(listing.revision)
    }

    fn learn(&self, records: &[Record]) -> Result<(), Error> {
        let mut known = locked(&self.known);
        for record in missing(records, "etcd", &known.identities, self.path.display())? {
            // It may have come under both its keys.
            if known.identities.add(record.identity.clone()).is_ok() {
                known.records.push(record);
                self.bell.ring();
            }
        }
        drop(known);
        self.save();
        Ok(())
    }

    /// What cannot be written now is written with the next. It is safe in etcd.
    fn save(&self) {
        let (file, saved) = &mut *locked(&self.file);
        let unsaved = locked(&self.known).records[*saved..].to_vec();
        if !unsaved.is_empty() {
            match file.add(&unsaved) {
                Ok(()) => *saved += unsaved.len(),
                Err(error) => tracing::error!(%error, "the copy of etcd is falling behind"),
            }
        }
    }

    /// A trouble is logged when it begins, and when it becomes one for the operator.
    fn note<T>(&self, outcome: Result<T, Error>) -> Option<T> {
        let note = |error: Error| {
            let before = locked(&self.trouble).replace(error.clone());
            if before.is_none_or(|before| before != error && matches!(error, Error::Contents(_))) {
                tracing::error!(why = ?error.to_string(), "new nodes get no number for now, and known ones go on");
            }
        };
        outcome.map_err(note).ok()
    }
}
