//! Where threads run. The main thread is never pinned, since all that it starts would inherit the pin.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ScopedJoinHandle};

use runtime::driver::{Worker, dpdk};

use crate::Result;

/// The first call is the main thread's.
static ALLOWED: LazyLock<Vec<usize>> =
    LazyLock::new(|| core_affinity::get_core_ids().into_iter().flatten().map(|core| core.id).collect());
static DISTURBED: AtomicBool = AtomicBool::new(false);

pub fn count() -> usize {
    ALLOWED.len()
}

/// The CPUs from the last down, and then round again. The gateway has number 0.
pub fn nth(number: usize) -> usize {
    ALLOWED.iter().rev().cycle().nth(number).copied().unwrap_or(0)
}

pub fn dpdk_settings() -> dpdk::Settings {
    dpdk::Settings::without_hardware(net::Settings::default())
}

/// Makes the calling thread a worker's, as the DPDK driver does.
pub fn take(cpu: usize) -> Result<()> {
    Ok(dpdk::take_thread(&dpdk_settings(), &Worker::new(Some(cpu)))?)
}

/// Runs `work` on a thread of the gateway's CPU.
pub fn as_gateway<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let cpu = nth(0);
    let watched = || {
        let done = take(cpu).and_then(|()| work());
        DISTURBED.fetch_or(has_waited().unwrap_or(false), Ordering::Relaxed);
        done
    };
    thread::scope(|scope| join(scope.spawn(watched)))
}

/// Whether other tasks have held up a thread of [`as_gateway`] since this was last asked. Its times are then too long.
pub fn were_disturbed() -> bool {
    DISTURBED.swap(false, Ordering::Relaxed)
}

/// Whether this thread has waited for its CPU a tenth as long as it has had it.
fn has_waited() -> Option<bool> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    let mut nanos = statistics.split(' ').map(|field| field.parse::<u64>().ok());
    let (ran, waited) = (nanos.next()??, nanos.next()??);
    Some(waited > ran / 10)
}

pub fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|why| std::panic::resume_unwind(why))
}
