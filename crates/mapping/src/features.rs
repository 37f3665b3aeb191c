//! SupportedFeatures (TS 29.002 17.7.1) and Supported-Features (TS 29.272 7.3.10), whose bits are in different orders.

use diameter::VendorId;
use diameter::s6a::{FeatureList1 as List1, FeatureList2 as List2, SupportedFeatures};
use map::{ExtSupportedFeatures as Ext, SupportedFeatures as Map};

use crate::{Context, Dropped};

const LIST_1: [(Map, List1); 31] = [
    (Map::ODB_ALL_APN, List1::ODB_ALL_APN),
    (Map::ODB_HPLMN_APN, List1::ODB_HPLMN_APN),
    (Map::ODB_VPLMN_APN, List1::ODB_VPLMN_APN),
    (Map::ODB_ALL_OG, List1::ODB_ALL_OG),
    (Map::ODB_ALL_INTERNATIONAL_OG, List1::ODB_ALL_INTERNATIONAL_OG),
    (Map::ODB_ALL_INT_OG_NOT_TO_HPLMN_COUNTRY, List1::ODB_ALL_INTERNATIONAL_OG_NOT_TO_HPLMN_COUNTRY),
    (Map::ODB_ALL_INTERZONAL_OG, List1::ODB_ALL_INTERZONAL_OG),
    (Map::ODB_ALL_INTERZONAL_OG_NOT_TO_HPLMN_COUNTRY, List1::ODB_ALL_INTERZONAL_OG_NOT_TO_HPLMN_COUNTRY),
    (
        Map::ODB_ALL_INTERZONAL_OG_AND_INTERNAT_OG_NOT_TO_HPLMN_COUNTRY,
        List1::ODB_ALL_INTERZONAL_OG_AND_INTERNATIONAL_OG_NOT_TO_HPLMN_COUNTRY,
    ),
    (Map::REG_SUB, List1::REG_SUB),
    (Map::TRACE, List1::TRACE),
    (Map::LCS_ALL_PRIV_EXCEP, List1::LCS_ALL_PRIV_EXCEP),
    (Map::LCS_UNIVERSAL, List1::LCS_UNIVERSAL),
    (Map::LCS_CALL_SESSION_RELATED, List1::LCS_CALL_SESSION_RELATED),
    (Map::LCS_CALL_SESSION_UNRELATED, List1::LCS_CALL_SESSION_UNRELATED),
    (Map::LCS_PLMN_OPERATOR, List1::LCS_PLMN_OPERATOR),
    (Map::LCS_SERVICE_TYPE, List1::LCS_SERVICE_TYPE),
    (Map::LCS_ALL_MOLR_SS, List1::LCS_ALL_MOLR_SS),
    (Map::LCS_BASIC_SELF_LOCATION, List1::LCS_BASIC_SELF_LOCATION),
    (Map::LCS_AUTONOMOUS_SELF_LOCATION, List1::LCS_AUTONOMOUS_SELF_LOCATION),
    (Map::LCS_TRANSFER_TO_THIRD_PARTY, List1::LCS_TRANSFER_TO_THIRD_PARTY),
    (Map::SM_MO_PP, List1::SM_MO_PP),
    (Map::BARRING_OUTGOING_CALLS, List1::BARRING_OUTGOING_CALLS),
    (Map::BAOC, List1::BAOC),
    (Map::BOIC, List1::BOIC),
    (Map::BOIC_EX_HC, List1::BOIC_EX_HC),
    (Map::LOCAL_TIME_ZONE_RETRIEVAL, List1::LOCAL_TIME_ZONE_RETRIEVAL),
    (Map::ADDITIONAL_MSISDN, List1::ADDITIONAL_MSISDN),
    (Map::UE_REACHABILITY_NOTIFICATION, List1::UE_REACHABILITY_NOTIFICATION),
    (Map::STATE_LOCATION_INFORMATION_RETRIEVAL, List1::STATE_LOCATION_INFORMATION_RETRIEVAL),
    (Map::PARTIAL_PURGE, List1::PARTIAL_PURGE),
];

const LIST_2: [(Map, List2); 9] = [
    (Map::SMS_IN_MME, List2::SMS_IN_MME),
    (Map::SMS_IN_SGSN, List2::SMS_IN_SGSN),
    (Map::GDD_IN_SGSN, List2::GDD_IN_SGSN),
    (Map::SGSN_CAMEL_CAPABILITY, List2::SGSN_CAMEL_CAPABILITY),
    (Map::PCSCF_RESTORATION, List2::P_CSCF_RESTORATION),
    (Map::DEDICATED_CORE_NETWORKS, List2::DEDICATED_CORE_NETWORKS),
    (Map::NON_IP_PDN_TYPE_APNS, List2::NON_IP_PDN_TYPE_APNS),
    (Map::NON_IP_PDP_TYPE_APNS, List2::NON_IP_PDP_TYPE_APNS),
    (Map::NR_AS_SECONDARY_RAT, List2::NR_AS_SECONDARY_RAT),
];

const EXT_LIST_2: (Ext, List2) =
    (Ext::UNLICENSED_SPECTRUM_AS_SECONDARY_RAT, List2::UNLICENSED_SPECTRUM_AS_SECONDARY_RAT);

/// The features that a node supports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features {
    pub list_1: List1,
    pub list_2: List2,
}

impl Features {
    /// Lists of other vendors, and with other identifiers, are passed over.
    pub fn from_diameter(lists: &[SupportedFeatures]) -> Self {
        let list = |id| {
            let with_id = lists.iter().filter(|list| (list.vendor_id, list.feature_list_id) == (VendorId::TGPP, id));
            with_id.fold(0, |bits, list| bits | list.feature_list)
        };
        Self { list_1: List1(list(1)), list_2: List2(list(2)) }
    }

    pub fn from_map(features: Option<Map>, ext: Option<Ext>) -> Self {
        let features = features.unwrap_or_default();
        let list_1 = LIST_1.iter().fold(List1::EMPTY, |list, &(map, bit)| list.with(bit, features.contains(map)));
        let list_2 = LIST_2.iter().fold(List2::EMPTY, |list, &(map, bit)| list.with(bit, features.contains(map)));
        Self { list_1, list_2: list_2.with(EXT_LIST_2.1, ext.unwrap_or_default().contains(EXT_LIST_2.0)) }
    }

    /// A Supported-Features for each list that is not empty.
    pub fn to_diameter(self, cx: &Context) -> &[SupportedFeatures] {
        let lists = [(1, self.list_1.0), (2, self.list_2.0)].into_iter().filter(|&(_, list)| list != 0);
        cx.arena.collect(lists.map(|(feature_list_id, feature_list)| SupportedFeatures {
            vendor_id: VendorId::TGPP,
            feature_list_id,
            feature_list,
        }))
    }

    /// `supportedFeatures` and `ext-SupportedFeatures`, each absent if it would be empty.
    pub fn to_map(self, cx: &Context) -> (Option<Map>, Option<Ext>) {
        let features =
            LIST_1.iter().fold(Map(0), |features, &(map, bit)| features.with(map, self.list_1.contains(bit)));
        let features =
            LIST_2.iter().fold(features, |features, &(map, bit)| features.with(map, self.list_2.contains(bit)));
        let ext = self.list_2.contains(EXT_LIST_2.1).then_some(EXT_LIST_2.0);
        let known_1 = LIST_1.iter().fold(List1::EMPTY, |known, &(_, bit)| known | bit);
        let known_2 = LIST_2.iter().fold(EXT_LIST_2.1, |known, &(_, bit)| known | bit);
        cx.count_if(!known_1.contains(self.list_1) || !known_2.contains(self.list_2), Dropped::FeatureBits);
        ((features.0 != 0).then_some(features), ext)
    }
}
