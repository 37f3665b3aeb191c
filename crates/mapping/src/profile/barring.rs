//! Barring by the operator, and restrictions of access.

use diameter::s6a::{self, FeatureList1, OperatorDeterminedBarring as Barring, SubscriptionData};
use map::{ExtAccessRestrictionData, GeneralBarring, OdbData, OdbGeneralData as Odb, OdbHplmnData};

use super::Dropped;
use crate::Context;

/// Each category that both sides have (TS 29.272 7.3.30), and the feature that tells a node supports it (7.3.10).
const CATEGORIES: [(Odb, Barring, FeatureList1); 9] = [
    (Odb::ALL_PACKET_ORIENTED_SERVICES_BARRED, Barring::ALL_APN, FeatureList1::ODB_ALL_APN),
    (Odb::ROAMER_ACCESS_TO_HPLMN_AP_BARRED, Barring::HPLMN_APN, FeatureList1::ODB_HPLMN_APN),
    (Odb::ROAMER_ACCESS_TO_VPLMN_AP_BARRED, Barring::VPLMN_APN, FeatureList1::ODB_VPLMN_APN),
    (Odb::ALL_OG_CALLS_BARRED, Barring::ALL_OG, FeatureList1::ODB_ALL_OG),
    (Odb::INTERNATIONAL_OG_CALLS_BARRED, Barring::ALL_INTERNATIONAL_OG, FeatureList1::ODB_ALL_INTERNATIONAL_OG),
    (
        Odb::INTERNATIONAL_OG_CALLS_NOT_TO_HPLMN_COUNTRY_BARRED,
        Barring::ALL_INTERNATIONAL_OG_NOT_TO_HPLMN_COUNTRY,
        FeatureList1::ODB_ALL_INTERNATIONAL_OG_NOT_TO_HPLMN_COUNTRY,
    ),
    (Odb::INTERZONAL_OG_CALLS_BARRED, Barring::ALL_INTERZONAL_OG, FeatureList1::ODB_ALL_INTERZONAL_OG),
    (
        Odb::INTERZONAL_OG_CALLS_NOT_TO_HPLMN_COUNTRY_BARRED,
        Barring::ALL_INTERZONAL_OG_NOT_TO_HPLMN_COUNTRY,
        FeatureList1::ODB_ALL_INTERZONAL_OG_NOT_TO_HPLMN_COUNTRY,
    ),
    (
        Odb::INTERZONAL_OG_CALLS_AND_INTERNATIONAL_OG_CALLS_NOT_TO_HPLMN_COUNTRY_BARRED,
        Barring::ALL_INTERZONAL_OG_AND_INTERNATIONAL_OG_NOT_TO_HPLMN_COUNTRY,
        FeatureList1::ODB_ALL_INTERZONAL_OG_AND_INTERNATIONAL_OG_NOT_TO_HPLMN_COUNTRY,
    ),
];

/// The four types of barring that an operator defines, which have the same bits on both sides.
const HPLMN_TYPES: u32 = 0xf;

/// Access-Restriction-Data has the 8 bits of accessRestrictionData, and then the 2 of ext-AccessRestrictionData.
const RESTRICTION_BITS: u32 = 8;
const EXT_RESTRICTION_BITS: u32 = 2;

pub(super) fn operator_determined_barring(odb: Odb, cx: &Context) -> Barring {
    let barring = CATEGORIES.iter().fold(Barring::EMPTY, |all, &(bit, flag, _)| all.with(flag, odb.contains(bit)));
    cx.count_if(barring.0.count_ones() < odb.0.count_ones(), Dropped::OdbCategory);
    barring
}

pub(super) fn hplmn_odb(odb: OdbHplmnData, cx: &Context) -> s6a::HplmnOdb {
    cx.count_if(odb.0 > HPLMN_TYPES.into(), Dropped::OdbCategory);
    s6a::HplmnOdb(odb.0 as u32 & HPLMN_TYPES)
}

pub(super) fn odb_data<'a>(data: &SubscriptionData<'_>, cx: &Context) -> Option<OdbData<'a>> {
    let barring = data.operator_determined_barring.or(data.hplmn_odb.and(Some(Barring::EMPTY)))?;
    let odb = CATEGORIES.iter().fold(Odb(0), |all, &(bit, flag, _)| all.with(bit, barring.contains(flag)));
    let unknown_type = data.hplmn_odb.is_some_and(|types| types.0 > HPLMN_TYPES);
    cx.count_if(unknown_type || odb.0.count_ones() < barring.0.count_ones(), Dropped::OdbCategory);
    Some(OdbData {
        odb_general_data: odb.into(),
        odb_hplmn_data: data.hplmn_odb.map(|types| OdbHplmnData((types.0 & HPLMN_TYPES).into())),
        extension_container: None,
    })
}

/// The features that go with these categories.
pub(crate) fn features_of(odb: Odb) -> FeatureList1 {
    CATEGORIES.iter().fold(FeatureList1::EMPTY, |all, &(bit, _, feature)| all.with(feature, odb.contains(bit)))
}

/// Those of `requested` that a node with `features` will not apply, if there are any.
pub(super) fn unsupported_categories(requested: GeneralBarring, features: FeatureList1) -> Option<GeneralBarring> {
    let supported = CATEGORIES.iter().fold(Odb(0), |all, &(bit, _, feature)| all.with(bit, features.contains(feature)));
    let categories = Odb(requested.categories.0 & !supported.0);
    (categories.0 != 0).then_some(GeneralBarring { categories, ..requested })
}

#[inline]
pub(super) fn access_restriction_data(
    data: Option<map::AccessRestrictionData>,
    ext: Option<ExtAccessRestrictionData>,
    cx: &Context,
) -> Option<s6a::AccessRestrictionData> {
    if data.is_none() && ext.is_none() {
        return None;
    }
    let (low, high) = (data.unwrap_or_default().0, ext.unwrap_or_default().0);
    cx.count_if(low >> RESTRICTION_BITS != 0 || high >> EXT_RESTRICTION_BITS != 0, Dropped::AccessRestriction);
    let bits = lowest(low, RESTRICTION_BITS) | lowest(high, EXT_RESTRICTION_BITS) << RESTRICTION_BITS;
    Some(s6a::AccessRestrictionData(bits as u32))
}

pub(super) fn map_access_restriction_data(
    data: s6a::AccessRestrictionData,
    cx: &Context,
) -> (map::AccessRestrictionData, Option<ExtAccessRestrictionData>) {
    let bits = u64::from(data.0);
    cx.count_if(bits >> (RESTRICTION_BITS + EXT_RESTRICTION_BITS) != 0, Dropped::AccessRestriction);
    let ext = lowest(bits >> RESTRICTION_BITS, EXT_RESTRICTION_BITS);
    (map::AccessRestrictionData(lowest(bits, RESTRICTION_BITS)), (ext != 0).then_some(ExtAccessRestrictionData(ext)))
}

fn lowest(bits: u64, count: u32) -> u64 {
    bits & ((1 << count) - 1)
}
