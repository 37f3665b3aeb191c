//! TS 29.305 8.5.1 to 8.5.4: InsertSubscriberData and ActivateTraceMode, each in a dialogue of its own, and IDR.

use diameter::avp;
use diameter::s6a::{FeatureList1, Ida, IdaFlags, Idr, IdrFlags, SubscriptionData};
use map::{
    ActivateTraceModeArg, ActivateTraceModeRes, InsertSubscriberDataArg, InsertSubscriberDataRes,
    RegionalSubscriptionResponse,
};
use wire::Imsi;

use crate::profile::{self, Dropped, MapProfile, Occasion, Profile, trace};
use crate::{Context, Features, Unmappable, vlr};

/// 8.5.1. Only the first argument of a dialogue needs an IMSI, so the caller gives it.
pub fn idr<'a>(imsi: Imsi, arg: &InsertSubscriberDataArg<'a>, cx: &'a Context) -> Result<Idr<'a>, Unmappable> {
    let Profile { subscription_data, reset_ids } = Profile::from_change(arg, cx)?;
    let flags = IdrFlags::EMPTY
        .with(IdrFlags::UE_REACHABILITY_REQUEST, arg.ue_reachability_request_indicator)
        .with(IdrFlags::P_CSCF_RESTORATION_REQUEST, arg.pcscf_restoration_request);
    Ok(Idr { user_name: imsi, supported_features: &[], subscription_data, idr_flags: flags.non_empty(), reset_ids })
}

/// 8.5.2: the result for `arg`, from the successful answer to its IDR.
pub fn insert_subscriber_data_res<'a>(
    arg: &InsertSubscriberDataArg<'a>,
    ida: &Ida<'_>,
    cx: &'a Context,
) -> InsertSubscriberDataRes<'a> {
    let features = Features::from_diameter(ida.supported_features);
    let mut res = profile::insert_subscriber_data_res(arg, features, Occasion::StandAlone, cx);
    let restricted = ida.ida_flags.unwrap_or_default().contains(IdaFlags::NETWORK_NODE_AREA_RESTRICTED);
    // A node that finds its area restricted supports regional subscription, whether or not it says so.
    if restricted && arg.regional_subscription_data.is_some() {
        res.regional_subscription_response = Some(RegionalSubscriptionResponse::NETWORK_NODE_AREA_RESTRICTED);
    }
    cx.count_if(restricted && arg.regional_subscription_data.is_none(), Dropped::AreaRestricted);
    res
}

/// An IDR that has Trace-Data alone: the reverse of 8.5.3.
pub fn trace_idr<'a>(imsi: Imsi, arg: &ActivateTraceModeArg<'a>, cx: &'a Context) -> Result<Idr<'a>, Unmappable> {
    let data = SubscriptionData { trace_data: Some(trace::trace_data(arg, cx)?), ..Default::default() };
    Ok(Idr { user_name: imsi, subscription_data: cx.arena.put(data), ..Default::default() })
}

/// The result for an ActivateTraceMode, from the successful answer to its IDR.
pub fn activate_trace_mode_res<'a>(ida: &Ida<'_>) -> ActivateTraceModeRes<'a> {
    let trace_support_indicator = Features::from_diameter(ida.supported_features).list_1.contains(FeatureList1::TRACE);
    ActivateTraceModeRes { extension_container: None, trace_support_indicator }
}

/// The operations of 8.5.3 that an IDR asks for. It may ask for a ProvideSubscriberInfo besides (8.5.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arguments<'a> {
    pub insert: Option<InsertSubscriberDataArg<'a>>,
    pub trace: Option<ActivateTraceModeArg<'a>>,
}

/// 8.5.3. An IDR that asks for nothing that MAP has becomes an insertion of nothing, so the node still answers it.
pub fn arguments<'a>(idr: &Idr<'a>, cx: &'a Context) -> Result<Arguments<'a>, Unmappable> {
    let flags = idr.idr_flags.unwrap_or_default();
    // TS 29.272 5.2.2.1.2: a serving node is unable to comply with this.
    if flags.contains(IdrFlags::CURRENT_LOCATION_REQUEST) && !flags.contains(IdrFlags::EPS_LOCATION_INFORMATION_REQUEST)
    {
        return Err(Unmappable::unsupported(avp::IDR_FLAGS));
    }
    let profile = Profile { subscription_data: idr.subscription_data, reset_ids: idr.reset_ids };
    let MapProfile { mut insert, trace } = profile.change_to_map(cx)?;
    if trace.is_none() && idr.subscription_data.trace_data.is_some() {
        return Err(Unmappable::invalid(avp::TRACE_REFERENCE));
    }
    insert.ue_reachability_request_indicator = flags.contains(IdrFlags::UE_REACHABILITY_REQUEST);
    insert.pcscf_restoration_request = flags.contains(IdrFlags::P_CSCF_RESTORATION_REQUEST);
    cx.count_if(flags.contains(IdrFlags::REMOVE_SMS_REGISTRATION), Dropped::RemoveSmsRegistration);

    let asks_for_info = flags.intersects(
        IdrFlags::T_ADS_DATA_REQUEST
            | IdrFlags::EPS_USER_STATE_REQUEST
            | IdrFlags::EPS_LOCATION_INFORMATION_REQUEST
            | IdrFlags::LOCAL_TIME_ZONE_REQUEST,
    );
    let inserts = insert != InsertSubscriberDataArg::default() || !(asks_for_info || trace.is_some());
    let imsi = Some(idr.user_name);
    Ok(Arguments {
        insert: inserts.then_some(InsertSubscriberDataArg { imsi, ..insert }),
        trace: trace.map(|trace| ActivateTraceModeArg { imsi, ..trace }),
    })
}

/// 8.5.4: what the results of all the operations for one IDR have said. A result without a parameter adds nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Results {
    features: Features,
    returned_services: bool,
    returned_barrings: FeatureList1,
    zones_refused: bool,
    /// `None` until an insertion has a result: 8.5.8 has no IDA-Flags.
    flags: Option<IdaFlags>,
}

impl Results {
    pub fn add(&mut self, res: &InsertSubscriberDataRes<'_>) {
        let features = Features::from_map(res.supported_features, res.ext_supported_features);
        self.features.list_1 = self.features.list_1 | features.list_1;
        self.features.list_2 = self.features.list_2 | features.list_2;
        self.returned_services |= res.teleservice_list.or(res.bearer_service_list).is_some()
            || res.ss_list.is_some()
            || res.odb_general_data.is_some();
        self.returned_barrings =
            self.returned_barrings | profile::barring::features_of(res.odb_general_data.unwrap_or_default().categories);
        self.zones_refused |= res
            .regional_subscription_response
            .is_some_and(|response| response != RegionalSubscriptionResponse::NETWORK_NODE_AREA_RESTRICTED);
        // The clause says regionalSubscNotSupported. The flag's meaning, and 8.6.4, say this.
        let restricted =
            res.regional_subscription_response == Some(RegionalSubscriptionResponse::NETWORK_NODE_AREA_RESTRICTED);
        let flags = IdaFlags::EMPTY.with(IdaFlags::NETWORK_NODE_AREA_RESTRICTED, restricted);
        self.flags = Some(self.flags.unwrap_or_default() | flags);
    }

    pub fn add_trace(&mut self, res: &ActivateTraceModeRes<'_>) {
        if res.trace_support_indicator {
            self.features.list_1 = self.features.list_1 | FeatureList1::TRACE;
        }
    }

    /// A VLR names no features (TS 29.002 8.8.1.3), so it has those of its ULR, less what it has just returned. It
    /// cannot be expected to bar packet services.
    #[must_use]
    pub fn of_vlr(self) -> Self {
        let packet = FeatureList1::ODB_ALL_APN | FeatureList1::ODB_HPLMN_APN | FeatureList1::ODB_VPLMN_APN;
        let lacking = self.returned_barrings.with(packet, false).with(FeatureList1::REG_SUB, self.zones_refused);
        Self { features: Features { list_1: vlr::FEATURES.list_1.with(lacking, false), ..vlr::FEATURES }, ..self }
    }

    /// The answer when all have succeeded. That of 8.5.8 has none of its AVPs, so the two can be laid together.
    pub fn ida(self, cx: &Context) -> Ida<'_> {
        cx.count_if(self.returned_services, Dropped::ReturnedServices);
        cx.count_if(self.zones_refused, Dropped::RegionalSubscriptionResponse);
        Ida { supported_features: self.features.to_diameter(cx), ida_flags: self.flags, ..Default::default() }
    }
}
