//! What every codec shares: time, digit strings, errors that know their place, counters and named trees.
//!
//! A decoded message borrows its strings from the frame and its lists from an [`Arena`], so it is `Copy`, and costs
//! no allocation once the arena has grown to the traffic.
//!
//! ```
//! let imsi: wire::Imsi = "001021234567890".parse()?;
//! assert_eq!(*imsi.tbcd(), [0x00, 0x01, 0x12, 0x32, 0x54, 0x76, 0x98, 0xf0]);
//! # Ok::<(), wire::BadDigits>(())
//! ```

mod arena;
mod counters;
mod digits;
mod identifiers;
mod malformed;
mod octets;
mod rate;
mod time;
mod tree;

pub use arena::Arena;
pub use counters::{Counter, Counters};
pub use digits::{BadDigits, Digits};
pub use identifiers::{Imsi, Number, PlmnId};
pub use malformed::{Malformed, Place};
pub use octets::{Inline, append_both};
pub use rate::{RateLimit, SharedRateLimit};
pub use time::Instant;
pub use tree::{Describe, Tree};
