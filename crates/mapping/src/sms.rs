//! The D interface towards an HLR, where an MME is registered as the MSC for short messages (TS 29.002 8.1.2.1).
//!
//! That registration is apart from the one for EPS, and nothing that an HLR says on D touches the latter.

use ber::Octets;
use diameter::s6a::{
    Dsr, FeatureList2, Idr, IdrFlags, Nor, NorFlags, Pur, PurFlags, SmsRegisterRequest, SubscriberStatus,
    SubscriptionData, Ula, UlaFlags, Ulr, UlrFlags,
};
use diameter::{Envelope, Identity, avp};
use map::{
    CancelLocationArgV2, DeleteSubscriberDataArg, InsertSubscriberDataArg, NetworkNodeDiameterAddress, PurgeMsArg,
    UpdateLocationArg, VlrCapability,
};
use wire::{Imsi, Number};

use crate::profile::services::bars_outgoing_calls;
use crate::profile::{Profile, merge};
use crate::{Context, Dropped, Features, Unmappable, cancel, convert, delete};

/// Whether an MME asks to be registered (TS 29.272 5.2.1.1.2). One that prefers not to be leaves the VLR in its place.
#[inline]
pub fn registers(ulr: &Ulr<'_>) -> bool {
    ulr.mme_number_for_mt_sms.is_some()
        && ulr.ulr_flags.contains(UlrFlags::S6A_S6D_INDICATOR)
        && ulr.sms_register_request != Some(SmsRegisterRequest::SMS_REGISTRATION_NOT_PREFERRED)
}

/// Whether a PUR may be an MME's. Whether that was registered, only the HLR knows.
pub fn purges(pur: &Pur<'_>) -> bool {
    pur.pur_flags != Some(PurFlags::UE_PURGED_IN_SGSN)
}

/// Whether an MME gives its registration up (TS 29.272 5.2.5.1.2).
pub fn deregisters(nor: &Nor<'_>) -> bool {
    nor.nor_flags.unwrap_or_default().contains(NorFlags::REMOVAL_OF_MME_REGISTRATION_FOR_SMS)
}

/// ULR to UpdateLocationArg. Short messages go to the MME's own number, and what the HLR has to say to `vlr_number`,
/// which stands for the MME.
pub fn update_location_arg<'a>(
    envelope: &Envelope<'a>,
    ulr: &Ulr<'a>,
    vlr_number: Number,
    cx: &'a Context,
) -> Result<UpdateLocationArg<'a>, Unmappable> {
    let name = |name: Option<Identity<'a>>| Octets::new(name?.0);
    let address = name(envelope.origin_host).zip(name(envelope.origin_realm));
    cx.count_if(address.is_none(), Dropped::ServingNodeName);
    let msc_number = ulr.mme_number_for_mt_sms.and_then(convert::isdn_address);
    Ok(UpdateLocationArg {
        imsi: ulr.user_name,
        msc_number: msc_number.ok_or_else(|| Unmappable::invalid(avp::MME_NUMBER_FOR_MT_SMS))?,
        vlr_number: vlr_number.into(),
        vlr_capability: Some(
            cx.arena.put(VlrCapability { msisdn_less_operation_supported: true, ..Default::default() }),
        ),
        mme_diameter_address: address.map(|(diameter_name, diameter_realm)| {
            &*cx.arena.put(NetworkNodeDiameterAddress { diameter_name, diameter_realm })
        }),
        ..Default::default()
    })
}

/// The PurgeMS-Arg that ends a registration.
pub fn purge_ms_arg(imsi: Imsi, vlr_number: Number) -> PurgeMsArg<'static> {
    PurgeMsArg { imsi, vlr_number: Some(vlr_number.into()), ..Default::default() }
}

/// The ULA of an MME that UpdateLocation has registered, with what the `parts` of that dialogue say of short messages.
///
/// A barring in either dialogue holds. A ULA without a profile gets none, since the MME would take this for all of it.
pub fn registered<'a>(
    ula: Ula<'a>,
    parts: &[&'a InsertSubscriberDataArg<'a>],
    cx: &'a Context,
) -> Result<Ula<'a>, Unmappable> {
    let all = merge(parts, &cx.arena);
    let barring =
        InsertSubscriberDataArg { subscriber_status: all.subscriber_status, odb_data: all.odb_data, ..of(all) };
    let sms = Profile::from_change(&barring, cx)?.subscription_data;
    let barred = Some(SubscriberStatus::OPERATOR_DETERMINED_BARRING);
    let joined = ula.subscription_data.map(|eps| SubscriptionData {
        subscriber_status: if sms.subscriber_status == barred { barred } else { eps.subscriber_status },
        msisdn: eps.msisdn.or(sms.msisdn),
        operator_determined_barring: either(eps.operator_determined_barring, sms.operator_determined_barring),
        hplmn_odb: either(eps.hplmn_odb, sms.hplmn_odb),
        teleservice_list: sms.teleservice_list.or(eps.teleservice_list),
        call_barring_infos: ber::non_empty(sms.call_barring_infos).unwrap_or(eps.call_barring_infos),
        ..*eps
    });
    Ok(Ula {
        supported_features: Features { list_2: FeatureList2::SMS_IN_MME, ..Default::default() }.to_diameter(cx),
        ula_flags: Some(ula.ula_flags.unwrap_or_default() | UlaFlags::MME_REGISTERED_FOR_SMS),
        subscription_data: joined.map(|data| &*cx.arena.put(data)),
        ..ula
    })
}

fn either<T: std::ops::BitOr<Output = T>>(first: Option<T>, second: Option<T>) -> Option<T> {
    first.into_iter().chain(second).reduce(T::bitor)
}

/// What an argument says of short messages alone.
fn of<'a>(arg: &InsertSubscriberDataArg<'a>) -> InsertSubscriberDataArg<'a> {
    InsertSubscriberDataArg {
        msisdn: arg.msisdn,
        teleservice_list: arg.teleservice_list,
        provisioned_ss: arg.provisioned_ss,
        ..Default::default()
    }
}

/// CancelLocation on D to IDR. A CLR would detach the UE (TS 29.272 5.2.1.2.2).
pub fn cancellation_idr(identity: CancelLocationArgV2<'_>) -> Idr<'static> {
    let user_name = cancel::clr_from_v2(identity).user_name;
    Idr { user_name, idr_flags: Some(IdrFlags::REMOVE_SMS_REGISTRATION), ..Idr::EMPTY }
}

/// InsertSubscriberData on D to IDR.
///
/// The operator's barring is left to Gr: an MME replaces it as a whole, and a VLR is not told that of packet services.
pub fn idr<'a>(imsi: Imsi, arg: &InsertSubscriberDataArg<'a>, cx: &'a Context) -> Result<Idr<'a>, Unmappable> {
    let sms = of(arg);
    cx.count_if(InsertSubscriberDataArg { imsi: arg.imsi, ..sms } != *arg, Dropped::CircuitSwitchedData);
    crate::insert::idr(imsi, &sms, cx)
}

/// DeleteSubscriberData on D to DSR, which withdraws call barring alone.
pub fn dsr<'a>(arg: &DeleteSubscriberDataArg<'a>, cx: &'a Context) -> Dsr<'a> {
    let barring = arg.ss_list.unwrap_or_default().iter().copied().filter(|&code| bars_outgoing_calls(code));
    let sms = DeleteSubscriberDataArg {
        imsi: arg.imsi,
        ss_list: ber::non_empty(cx.arena.collect(barring)),
        ..Default::default()
    };
    cx.count_if(sms != *arg, Dropped::CircuitSwitchedData);
    delete::requests(&sms, cx).dsr
}
