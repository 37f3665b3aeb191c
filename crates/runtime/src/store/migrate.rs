//! Giving one store the assignments of the other. The source is left as it is, so a move can be repeated.

use std::fmt::Display;

use engine::StoreError;
use engine::routing::{Identities, Identity, Tables};

use super::etcd::{self, Error, Listing, Registry};
use super::{Record, Store};

const MAX_CONFLICTS_SHOWN: usize = 20;
/// How often others may get in the way of an upload.
const MAX_ATTEMPTS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moved {
    pub added: usize,
    pub already_there: usize,
}

/// Gateways may be using etcd meanwhile. None of them could start again with an assignment that `tables` contradict.
pub fn move_to_etcd(file: &Store, etcd: &etcd::Settings, tables: &Tables) -> Result<Moved, StoreError> {
    let records = file.records()?;
    records.iter().try_for_each(|record| tables.allow(&record.identity))?;
    let (_, added) = upload(&mut Registry::new(etcd), &records, file.path().display())?;
    Ok(Moved { added, already_there: records.len() - added })
}

pub fn move_to_sqlite(file: &mut Store, etcd: &etcd::Settings) -> Result<Moved, StoreError> {
    let Listing { records, is_marked, .. } = Registry::new(etcd).list()?;
    if !is_marked {
        return Err(StoreError(format!("etcd has no store of identities under {}", etcd.prefix)));
    }
    let new = missing(&records, "etcd", &identities(&file.records()?), file.path().display())?;
    file.add(&new)?;
    Ok(Moved { added: new.len(), already_there: records.len() - new.len() })
}

/// Adds to etcd those of a file's `records` that it lacks. Gives what it had before, and how many were added.
pub(super) fn upload(
    registry: &mut Registry,
    records: &[Record],
    file: impl Display,
) -> Result<(Listing, usize), Error> {
    let mut added = 0;
    'attempt: for _ in 0..MAX_ATTEMPTS {
        let listing = registry.list()?;
        let new = missing(records, &file, &listing.identities, "etcd")?;
        if !listing.is_marked {
            registry.mark()?;
            continue;
        }
        for batch in new.chunks(Registry::MAX_CLAIM) {
            if !registry.claim(batch)?.is_empty() {
                continue 'attempt;
            }
            added += batch.len();
        }
        return Ok((listing, added));
    }
    Err(Error::Unavailable("others kept storing the same assignments. Try again".into()))
}

/// Those of `records` that are not `held`. It is an error if any is contradicted there.
pub(super) fn missing(
    records: &[Record],
    source: impl Display,
    held: &Identities,
    holder: impl Display,
) -> Result<Vec<Record>, Error> {
    let (mut new, mut conflicts) = (Vec::new(), Vec::new());
    for record @ Record { identity: identity @ Identity { host, number, .. }, .. } in records {
        match held.has(identity) {
            Ok(true) => {}
            Ok(false) => new.push(record.clone()),
            Err(conflict) => conflicts.push(format!("{source} gives {number} to {host:?}, but in {holder} {conflict}")),
        }
    }
    if conflicts.is_empty() {
        return Ok(new);
    }
    let count = conflicts.len();
    conflicts.truncate(MAX_CONFLICTS_SHOWN);
    let conflicts = conflicts.join("\n");
    Err(Error::Contents(format!("{conflicts}\nThe stores disagree on {count} in all. Delete the wrong one of each")))
}

/// A store has no host or number twice.
pub(super) fn identities(records: &[Record]) -> Identities {
    let mut all = Identities::default();
    records.iter().for_each(|record| drop(all.add(record.identity.clone())));
    all
}
