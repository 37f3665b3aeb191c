//! Assigning SS7 numbers to Diameter nodes (TR 29.805 4A.2).

use std::collections::HashSet;
use std::iter::Peekable;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use wire::Number;

use super::{Assigned, Query};
use crate::routing::{Identities, Identity, IdentityConflict, Tables};
use crate::{Cause, Settings};

/// How often other gateways may be first with a number before a node is refused.
const MAX_RACES: usize = 100;

/// Where assignments outlive the process. The methods with defaults are for a store that gateways share.
pub trait IdentityStore: Send {
    fn load(&mut self) -> Result<Vec<Identity>, StoreError>;

    /// Returns once the assignment would survive a crash.
    fn insert(&mut self, identity: &Identity) -> Result<(), NotStored>;

    /// The assignments that it has heard of since they were last asked for. It does not wait.
    fn news(&mut self) -> Vec<Identity> {
        Vec::new()
    }

    /// Finds out whether a number has been assigned by now. If so, that is in the news.
    fn seek(&mut self, _number: Number) {}

    /// The bell that it rings when it has news.
    fn bell(&self) -> Bell {
        Bell::default()
    }
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct StoreError(pub String);

#[derive(Clone, Debug, thiserror::Error)]
pub enum NotStored {
    /// The news says how.
    #[error("another gateway has assigned the host or the number")]
    Taken,
    /// The store has logged why.
    #[error("the shared store cannot be used now")]
    Unavailable,
    #[error(transparent)]
    Failed(#[from] StoreError),
}

/// Tells the workers that a store has news, without a lock or a system call. Each clone hears a ring once.
#[derive(Clone, Debug, Default)]
pub struct Bell {
    rings: Arc<AtomicUsize>,
    heard: usize,
}

impl Bell {
    pub fn ring(&self) {
        self.rings.fetch_add(1, Ordering::Release);
    }

    /// If it has rung, `answer` is called until that succeeds.
    #[inline]
    pub(crate) fn listen(&mut self, answer: impl FnOnce() -> bool) {
        let rings = self.rings.load(Ordering::Acquire);
        if rings != self.heard && answer() {
            self.heard = rings;
        }
    }
}

/// A store that forgets, for a gateway without a pool, for dry runs and for tests.
impl IdentityStore for Vec<Identity> {
    fn load(&mut self) -> Result<Vec<Identity>, StoreError> {
        Ok(self.clone())
    }

    fn insert(&mut self, identity: &Identity) -> Result<(), NotStored> {
        self.push(identity.clone());
        Ok(())
    }
}

pub struct Assigner {
    store: Box<dyn IdentityStore>,
    tables: Arc<Tables>,
    assigned: Arc<Identities>,
    /// Other gateways' assignments of numbers that the table gives to other hosts. They are not used while it does.
    withheld: Vec<Identity>,
    /// The numbers of the pools that stand for nothing else. Those that are assigned are passed over when they come up.
    unused: Peekable<Box<dyn Iterator<Item = Number> + Send>>,
}

impl Assigner {
    pub fn new(
        settings: &Settings,
        tables: Arc<Tables>,
        mut store: Box<dyn IdentityStore>,
    ) -> Result<Self, StoreError> {
        let mut assigned = Identities::default();
        store
            .load()?
            .into_iter()
            .try_for_each(|identity| assigned.add(identity))
            .map_err(|twice| StoreError(twice.to_string()))?;
        let none: Box<dyn Iterator<Item = Number> + Send> = Box::new(std::iter::empty());
        let (assigned, unused) = (assigned.into(), none.peekable());
        let mut assigner = Self { store, tables: tables.clone(), assigned, withheld: Vec::new(), unused };
        assigner.reconfigure(settings, tables).map(|()| assigner)
    }

    /// Takes the pools and the tables.
    pub fn reconfigure(&mut self, settings: &Settings, tables: Arc<Tables>) -> Result<(), StoreError> {
        self.assigned.iter().try_for_each(|identity| tables.allow(identity))?;
        if let Some(Identity { host, number, .. }) = self.assigned.named(settings.global_title) {
            return Err(StoreError(format!("{number} was assigned to {host:?}. Choose another global_title")));
        }
        self.tables = tables.clone();
        std::mem::take(&mut self.withheld).into_iter().for_each(|identity| self.hear_of(identity));

        let hlrs = tables.networks.routes().iter().filter_map(|route| route.hlr_number);
        let reserved: HashSet<_> = hlrs.chain(settings.map.eir_number).chain([settings.global_title]).collect();
        let numbers = settings.number_pools.clone().into_iter().flat_map(|pool| pool.numbers());
        let unused: Box<dyn Iterator<Item = Number> + Send> = Box::new(
            numbers.filter(move |&number| !reserved.contains(&number) && tables.identities.named(number).is_none()),
        );
        self.unused = unused.peekable();
        Ok(())
    }

    pub fn assigned(&self) -> Arc<Identities> {
        self.assigned.clone()
    }

    pub fn run(&mut self, query: Query) -> Assigned {
        self.take_news();
        let outcome = match &query {
            Query::NumberFor(parcel) => self.assign(&parcel.host, &parcel.realm),
            &Query::NodeOf { number, .. } if self.assigned.named(number).is_none() => {
                self.store.seek(number);
                self.take_news();
                Ok(())
            }
            Query::NodeOf { .. } | Query::News => Ok(()),
        };
        Assigned { query, outcome, identities: self.assigned() }
    }

    fn take_news(&mut self) {
        self.store.news().into_iter().for_each(|identity| self.hear_of(identity));
    }

    fn hear_of(&mut self, identity: Identity) {
        if let Err(error) = self.tables.allow(&identity) {
            tracing::error!(%error, "the instances differ in their tables of identities, and this one keeps to its own");
        }
        match self.tables.identities.has(&identity) {
            // What is meant for the one node would go to the other.
            Err(IdentityConflict::Number(_)) if !self.withheld.contains(&identity) => self.withheld.push(identity),
            Err(IdentityConflict::Number(_)) => {}
            _ => self.add(identity),
        }
    }

    /// A store refuses what would conflict, but may tell of what this gateway has put there.
    fn add(&mut self, identity: Identity) {
        if self.assigned.admits(&identity).is_ok() {
            Arc::make_mut(&mut self.assigned).add(identity).ok();
        }
    }

    fn assign(&mut self, host: &str, realm: &str) -> Result<(), Cause> {
        for _ in 0..MAX_RACES {
            if self.assigned.number_of(host.as_bytes()).is_some() {
                return Ok(());
            }
            if self.withheld.iter().any(|identity| identity.host.eq_ignore_ascii_case(host)) {
                return Err(Cause::NoNumber);
            }
            while self.unused.next_if(|&number| self.assigned.named(number).is_some()).is_some() {}
            let number = *self.unused.peek().ok_or(Cause::PoolEmpty)?;
            let identity = Identity { host: host.to_owned(), realm: realm.to_owned(), number };
            match self.store.insert(&identity) {
                Ok(()) => {
                    tracing::info!(?host, %number, "a number was assigned");
                    self.add(identity);
                    return Ok(());
                }
                Err(NotStored::Taken) => self.take_news(),
                Err(NotStored::Unavailable) => return Err(Cause::StoreUnavailable),
                Err(NotStored::Failed(error)) => {
                    tracing::error!(%error, "an assignment could not be stored");
                    return Err(Cause::StoreFailed);
                }
            }
        }
        Err(Cause::StoreUnavailable)
    }
}

impl Tables {
    /// An assignment may also have a row in the table of identities, but not be contradicted by one.
    pub fn allow(&self, assigned @ Identity { host, number, .. }: &Identity) -> Result<(), StoreError> {
        self.identities.has(assigned).map(drop).map_err(|conflict| {
            StoreError(format!("{number} was assigned to {host:?}, but {conflict}. Change the table of identities"))
        })
    }
}
