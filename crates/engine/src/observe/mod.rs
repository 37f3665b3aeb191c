//! What an operator can see of a worker.

mod inspect;
mod mask;
mod statistics;
mod trace;

pub use inspect::{DialogueStatus, Waiting};
pub use mask::Masked;
pub(crate) use statistics::{Ended, Stamp};
pub use statistics::{LATENCY_BOUNDS, Procedure, ProcedureStatistics, Results, Statistics};
pub(crate) use trace::Tracer;
pub use trace::{Direction, Seen, Side, Trace};
