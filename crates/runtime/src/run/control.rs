//! The control threads. Nothing wakes them, since that would be a system call on the worker: they poll.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use engine::Controller;

/// How long a thread stays awake after a job, since jobs come in runs.
const SPIN: Duration = Duration::from_micros(50);
const FIRST_SLEEP: Duration = Duration::from_micros(200);
/// The most that the first job after a lull waits.
const LONGEST_SLEEP: Duration = Duration::from_millis(2);

/// They end when this is dropped.
#[derive(Debug, Default)]
pub struct ControlThreads {
    ended: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl ControlThreads {
    /// Takes the `cores` in turn. With none, the threads are not pinned.
    pub fn spawn(controllers: impl IntoIterator<Item = Controller>, cores: &[usize]) -> io::Result<Self> {
        let (mut control, mut cores) = (Self::default(), cores.iter().copied().cycle());
        for controller in controllers {
            let (ended, core) = (control.ended.clone(), cores.next());
            control.threads.push(spawn_on(controller.name(), core, move || serve(controller, &ended))?);
        }
        Ok(control)
    }
}

impl Drop for ControlThreads {
    fn drop(&mut self) {
        self.ended.store(true, Ordering::Relaxed);
        for thread in self.threads.drain(..) {
            // A panic has been reported where it happened.
            thread.join().ok();
        }
    }
}

/// Starts a thread that keeps to `core`, if there is one.
pub fn spawn_on(name: &str, core: Option<usize>, run: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    thread::Builder::new().name(name.into()).spawn(move || {
        pin(core);
        run();
    })
}

fn pin(core: Option<usize>) {
    if core.is_some_and(|id| !crate::driver::pin_thread(id)) {
        tracing::warn!(
            thread = thread::current().name(),
            core,
            "a control thread cannot have its CPU, and runs on any"
        );
    }
}

fn serve(mut controller: Controller, ended: &AtomicBool) {
    let mut last_work = Instant::now();
    while !ended.load(Ordering::Relaxed) {
        if controller.work() {
            last_work = Instant::now();
            continue;
        }
        match last_work.elapsed() {
            idle if idle < SPIN => std::hint::spin_loop(),
            idle => thread::sleep((idle / 8).clamp(FIRST_SLEEP, LONGEST_SLEEP)),
        }
    }
}

/// The CPUs that the calling thread may use, other than the workers'. None if the workers are not pinned.
pub fn cores_beside(workers: &[usize]) -> Vec<usize> {
    allowed_cores().filter(|core| !workers.is_empty() && !workers.contains(core)).collect()
}

pub fn allowed_cores() -> impl Iterator<Item = usize> {
    core_affinity::get_core_ids().into_iter().flatten().map(|core| core.id)
}
