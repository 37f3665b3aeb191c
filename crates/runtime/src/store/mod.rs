//! The numbers that were assigned to Diameter nodes: in an SQLite file, or in etcd with the file as a copy.

pub mod etcd;
mod migrate;
mod shared;
mod sqlite;

use std::path::Path;
use std::time::SystemTime;

use engine::routing::{Identity, is_domain_name};
use engine::{IdentityStore, StoreError};

pub use self::migrate::{Moved, move_to_etcd, move_to_sqlite};
pub(crate) use self::shared::Health;
use self::shared::SharedStore;
pub use self::sqlite::Store;

/// The store that a configuration names, with the health of its etcd. Any thread of its own runs on `core`.
pub(crate) fn open(
    path: Option<&Path>,
    etcd: Option<&etcd::Settings>,
    core: Option<usize>,
) -> Result<(Box<dyn IdentityStore>, Option<Health>), StoreError> {
    Ok(match (path.map(Store::open).transpose()?, etcd) {
        (Some(copy), Some(etcd)) => {
            let shared = SharedStore::open(copy, etcd, core)?;
            let health = shared.health();
            (Box::new(shared), Some(health))
        }
        (Some(file), None) => (Box::new(file), None),
        (None, _) => (Box::new(Vec::new()), None),
    })
}

/// An assignment, as both stores keep it.
#[derive(Clone, Debug)]
struct Record {
    identity: Identity,
    /// In RFC 3339, for the operator alone.
    assigned_at: String,
}

impl Record {
    fn new(identity: Identity) -> Self {
        let now = SystemTime::now().max(SystemTime::UNIX_EPOCH);
        Self { identity, assigned_at: humantime::format_rfc3339_seconds(now).to_string() }
    }

    /// Unless it is damaged.
    fn checked(host: &str, realm: &str, number: &str, assigned_at: &str) -> Option<Self> {
        let identity = Identity { host: host.into(), realm: realm.into(), number: number.parse().ok()? };
        (is_domain_name(host) && is_domain_name(realm)).then(|| Self { identity, assigned_at: assigned_at.into() })
    }
}
