//! What the benchmarks and the instruction budget share: a gateway's traffic, recorded once and played again.
//! `docs/performance.md` has the method.

pub mod apart;
pub mod cpus;
pub mod replay;
pub mod site;
pub mod tape;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
