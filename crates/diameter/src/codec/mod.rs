//! How AVPs are read and written, and the macros that declare them.

mod error;
mod group;
mod macros;
mod raw;
mod strings;
mod value;

pub use error::{Cause, DecodeError};
pub use group::{Command, Group, MAX_REPEATS, Reader};
pub(crate) use macros::{avps, command, enumerated, flags, group, member};
pub(crate) use raw::pad;
pub use raw::{AvpId, Avps, RawAvp};
pub use strings::{Identity, Opaque, Secret, Tbcd, Text};
pub use value::{Avp, Definition, Format, Time, Value};
