//! The gateway's SCCP and TCAP: what comes in is sorted to its dialogue, and what goes out is fitted to the network.

mod components;
mod receive;
mod send;

pub use components::Said;
pub use receive::{Arrival, node_number};
pub use send::{Dispatch, Whole, write_returned};
use ss7::PointCode;
use ss7::m3ua::{LinkId, Target};

/// Where a message came from.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub link: LinkId,
    pub opc: PointCode,
}

impl Origin {
    #[inline]
    pub fn way_back(self) -> Target {
        Target::Prefer(self.link, self.opc)
    }
}
