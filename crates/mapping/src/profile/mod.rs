//! The subscription profile, both ways (TS 29.305 8.2.2, 8.2.4).
//!
//! In a location update, an [`Insertion`] acknowledges each InsertSubscriberData as it comes, and
//! [`Profile::from_parts`] makes one profile of those it accepted. The other way, [`Profile::to_map`] makes one
//! argument, and [`split`] cuts it to fit.
//!
//! A value that the other side cannot hold is left out and counted as [`Dropped`]; in a list, the item that needs it
//! is. Only what a subscriber cannot be served without makes a profile [`Unmappable`].

mod acknowledge;
#[cfg(feature = "arbitrary")]
pub mod arbitrary;
pub(crate) mod barring;
mod dropped;
mod eps;
mod from_gprs;
mod gprs;
mod lcs;
mod lists;
mod mdt;
mod merge;
pub(crate) mod services;
mod split;
mod to_diameter;
mod to_map;
pub(crate) mod trace;
pub(crate) mod values;

use diameter::s6a::{Included, SubscriptionData};
use map::{ActivateTraceModeArg, InsertSubscriberDataArg};

pub(crate) use acknowledge::insert_subscriber_data_res;
pub use acknowledge::{Insertion, Refused, acknowledge_trace};
pub use dropped::Dropped;
pub use merge::merge;
pub use split::{PartSizes, split};
pub use trace::TraceDefaults;

use crate::{Context, Unmappable};

/// When subscriber data is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occasion {
    LocationUpdate,
    /// In a dialogue of its own, because something has changed.
    StandAlone,
}

/// What a ULA or an IDR says of a subscription.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profile<'a> {
    pub subscription_data: &'a SubscriptionData<'a>,
    pub reset_ids: &'a [&'a [u8]],
}

/// The same in MAP. Neither argument has an IMSI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MapProfile<'a> {
    pub insert: InsertSubscriberDataArg<'a>,
    pub trace: Option<ActivateTraceModeArg<'a>>,
}

impl<'a> Profile<'a> {
    /// TS 29.305 8.2.2: all that an HLR sent in a location update, in the order that it was sent.
    ///
    /// With `apns_from_gprs`, a subscriber who has no APN configuration gets those that the PDP contexts imply.
    pub fn from_parts(
        parts: &[&'a InsertSubscriberDataArg<'a>],
        trace: Option<&ActivateTraceModeArg<'a>>,
        apns_from_gprs: bool,
        cx: &'a Context,
    ) -> Result<Self, Unmappable> {
        let arg = merge(parts, &cx.arena);
        let data = to_diameter::subscription_data(arg, cx)?;
        data.trace_data = cx.or_count(trace, |trace| trace::trace_data(trace, cx).ok(), Dropped::ActivateTraceMode);

        // A location update has the whole profile (TS 29.002 8.8.1.3), whether or not the HLR says so.
        if let Some(gprs) = &mut data.gprs_subscription_data {
            gprs.complete_data_list_included_indicator = Included::ALL;
        }
        match &mut data.apn_configuration_profile {
            Some(profile) => profile.all_apn_configurations_included_indicator = Included::ALL,
            None if apns_from_gprs => from_gprs::add_eps_profile(data, cx),
            None => {}
        }
        Ok(Self { subscription_data: data, reset_ids: lists::reset_ids(arg, cx) })
    }

    /// TS 29.305 8.5.1: a change to a subscription.
    pub(crate) fn from_change(arg: &InsertSubscriberDataArg<'a>, cx: &'a Context) -> Result<Self, Unmappable> {
        Ok(Self { subscription_data: to_diameter::subscription_data(arg, cx)?, reset_ids: lists::reset_ids(arg, cx) })
    }

    /// TS 29.305 8.5.3: a change to a subscription.
    pub(crate) fn change_to_map(self, cx: &'a Context) -> Result<MapProfile<'a>, Unmappable> {
        to_map::count_cleared_flags(self.subscription_data, cx);
        self.to_map(cx)
    }

    /// TS 29.305 8.2.4.
    pub fn to_map(self, cx: &'a Context) -> Result<MapProfile<'a>, Unmappable> {
        let trace = |trace| trace::activate_trace_mode_arg(trace, cx);
        Ok(MapProfile {
            insert: to_map::insert_subscriber_data_arg(self, cx)?,
            trace: cx.or_count(self.subscription_data.trace_data, trace, Dropped::TraceData),
        })
    }
}
