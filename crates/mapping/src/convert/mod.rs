//! Values that mean the same on both sides, in other bytes.
//!
//! A conversion gives `None` for a value that the other side cannot hold. Its caller knows the field, and so whether
//! that is an [`Unmappable`](crate::Unmappable) message or a dropped field.

mod addresses;
mod equipment;
mod names;
mod numbers;

pub use addresses::{gsn_address, gsn_ip, mip6_agent_info, pdn_gw_identity, pdp_address, pdp_ip};
pub use equipment::{added_terminal, imei, terminal_information};
pub use names::{dotted, fqdn_text, labels};
pub use numbers::{
    csg_id, isdn_address, map_csg_id, map_time, rat_type, srvcc_support, support, tbcd, time, ue_srvcc_capability,
    used_rat_type,
};
