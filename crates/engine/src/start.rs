//! Making a gateway's workers and controllers.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use diameter::Drmp;
use diameter::peer::overload::Reacting;
use diameter::peer::{self, Peers};
use rand::rngs::StdRng;
use rand::{RngCore, SeedableRng};
use ss7::m3ua::{self, Links};
use wire::{Counters, Instant};

use crate::admission::{Admission, DEFAULT_PRIORITY, Rates};
use crate::control::{Assigner, Controller, Desk, IdentityStore, Lanes, Shaper, StoreError};
use crate::counters::Tally;
use crate::crew::{Assignment, Crew, Stage, Wake};
use crate::dialogue::Drawer;
use crate::gateway::{DIAMETER, SS7};
use crate::observe::{Statistics, Tracer};
use crate::reload::locked;
use crate::routing::Tables;
use crate::table::Table;
use crate::to_diameter::Sessions;
use crate::to_map::Originals;
use crate::turn::Node;
use crate::{Change, Gateway, Reloader, Settings, Share};

/// What a gateway takes from the world when it starts.
pub struct Start {
    /// Everything that must not be guessed follows from it.
    pub seed: [u8; 32],
    /// The time since 1970 at [`Instant::ZERO`].
    pub epoch: Duration,
    pub store: Box<dyn IdentityStore>,
}

impl Start {
    /// The same each time, and storing nothing: for tests and dry runs.
    pub fn fixed(seed: u8) -> Self {
        Self { seed: [seed; 32], epoch: Duration::from_secs(1 << 30), store: Box::new(Vec::new()) }
    }
}

impl std::fmt::Debug for Start {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Start").field("epoch", &self.epoch).finish_non_exhaustive()
    }
}

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error(transparent)]
    Diameter(#[from] peer::BadSettings),
    #[error(transparent)]
    M3ua(#[from] m3ua::BadSettings),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("instances times workers, each rounded up to a power of two, may be at most {}", Share::MAX_COUNT)]
    TooManyWorkers,
}

impl Gateway {
    /// Makes a gateway of one worker, and the controllers that have to run beside it.
    pub fn new(settings: Settings, tables: Arc<Tables>, start: Start) -> Result<(Self, [Controller; 2]), StartError> {
        let (mut workers, controllers) =
            Self::crew(settings, tables, start, Assignment::to_first(1), Arc::new(|_| ()))?;
        Ok((workers.remove(0), controllers))
    }

    /// Makes the workers of one gateway, and the controllers that they share.
    pub fn crew(
        settings: Settings,
        tables: Arc<Tables>,
        start: Start,
        assignment: Assignment,
        wake: Wake,
    ) -> Result<(Vec<Self>, [Controller; 2]), StartError> {
        let (mut random, started) = (StdRng::from_seed(start.seed), start.epoch.as_secs() as u32);
        let (limits, count, assignment) = (&settings.limits, assignment.workers(), Arc::new(assignment));
        let store_bell = start.store.bell();
        let assigner = Assigner::new(&settings, tables.clone(), start.store)?;
        let (assigned, rates) = (assigner.assigned(), Arc::new(Rates::new(limits, &tables.networks)));
        let (places, shaper) = (&settings.diameter.peers, Shaper::new(&settings, random.next_u32()));
        let change = Change {
            number: 0,
            settings: settings.clone(),
            places: places.clone(),
            tables: tables.clone(),
            assignment: assignment.clone(),
            rates: rates.clone(),
        };
        let reloader = Reloader {
            current: Arc::new(Mutex::new(change.into())),
            assigner: Arc::new(Mutex::new(assigner)),
            shaper: Arc::new(Mutex::new(shaper)),
            retired: Arc::default(),
        };
        let (shaping, assigning) = (reloader.shaper.clone(), reloader.assigner.clone());
        let (shapers, first) =
            Desk::for_each_of(count, "iwf-shaper", limits.jobs, move |job| locked(&shaping).run(job));
        let (assigners, second) =
            Desk::for_each_of(count, "iwf-numbers", limits.jobs, move |query| locked(&assigning).run(query));

        let mut workers = Vec::with_capacity(count);
        for (crew, (shaper, assigner)) in
            Crew::of(&assignment, settings.share, &wake).into_iter().zip(shapers.into_iter().zip(assigners))
        {
            let share = settings.share.part(workers.len(), count).ok_or(StartError::TooManyWorkers)?;
            let mut settings = settings.clone();
            assignment.adapt(workers.len(), &mut settings, places);
            settings.diameter = peer::Settings {
                applications: settings.interfaces.applications(),
                owner: DIAMETER,
                seed: random.next_u64(),
                origin_state_id: Some(started),
                ..settings.diameter
            };
            let node = Node {
                peers: Peers::new(settings.diameter.clone())?,
                links: Links::new(settings.m3ua.clone(), SS7)?,
                crew,
                admission: Admission::new(limits, rates.clone(), start.epoch),
                overloaded_peers: Reacting::new(DEFAULT_PRIORITY, random.next_u64()),
                sessions: Sessions::new(started, random.next_u32(), share),
                asked: Default::default(),
                originals: Originals::default(),
                drawer: Drawer::default(),
                tally: Tally::default(),
                statistics: Statistics::new(places.len(), tables.networks.all().len()),
                tracer: Tracer::default(),
                shaper,
                assigner,
                store_bell: store_bell.clone(),
                lanes: Lanes::new(limits.jobs),
                versions: Arc::default(),
                assigned: assigned.clone(),
                reassembly_due: Instant::NEVER,
                reassembly_counters: Counters::default(),
                out: Vec::new(),
                parts: Vec::new(),
            };
            let dialogues = Table::new(Admission::dialogues_for(limits, Drmp::PRIORITY_0), share, &mut random);
            workers.push(Self {
                settings,
                tables: tables.clone(),
                cx: mapping::Context::new(),
                dialogues,
                node,
                stage: Stage::Serving,
                reloader: reloader.clone(),
                reloads: 0,
            });
        }
        Ok((workers, [first, second]))
    }
}
