//! insertSubscriberData (TS 29.002 8.8.1, 17.7.1).

use ber::{Boolean, Flag, Octet, Octets, Opaque};
use wire::{Imsi, PlmnId};

use crate::{
    AgeIndicator, Apn, ChargingCharacteristics, CsgId, DiameterIdentity, EpsSubscriptionData, ExtBearerServiceCode,
    ExtSsInfo, ExtSupportedFeatures, ExtTeleserviceCode, GeneralBarring, GprsSubscriptionData, IsdnAddress,
    LcsInformation, OdbData, OfferedCamel4Csis, ResetId, SsCode, SupportedCamelPhases, SupportedFeatures, Time,
    UeUsageType, UsedRatType, ZoneCode,
};

ber::sequence! {
    pub struct InsertSubscriberDataArg<'a> {
        [0] imsi "imsi": Option<Imsi>,
        [1] msisdn "msisdn": Option<IsdnAddress>,
        [2] category "category": Option<Octet>,
        [3] subscriber_status "subscriberStatus": Option<SubscriberStatus>,
        [4] bearer_service_list "bearerServiceList": Option<&'a [ExtBearerServiceCode<'a>]> where 1..=50,
        [6] teleservice_list "teleserviceList": Option<&'a [ExtTeleserviceCode<'a>]> where 1..=20,
        [7] provisioned_ss "provisionedSS": Option<&'a [ExtSsInfo<'a>]> where 1..=30,
        [8] odb_data "odb-Data": Option<OdbData<'a>>,
        [9] roaming_restriction_due_to_unsupported_feature "roamingRestrictionDueToUnsupportedFeature": Flag,
        [10] regional_subscription_data "regionalSubscriptionData": Option<&'a [ZoneCode<'a>]> where 1..=10,
        [11] vbs_subscription_data "vbsSubscriptionData": Option<Opaque<'a>>,
        [12] vgcs_subscription_data "vgcsSubscriptionData": Option<Opaque<'a>>,
        [13] vlr_camel_subscription_info "vlrCamelSubscriptionInfo": Option<Opaque<'a>>,
        [14] extension_container "extensionContainer": Option<Opaque<'a>>,
        ...
        [15] naea_preferred_ci "naea-PreferredCI": Option<Opaque<'a>>,
        [16] gprs_subscription_data "gprsSubscriptionData": Option<&'a GprsSubscriptionData<'a>>,
        [23] roaming_restricted_in_sgsn_due_to_unsupported_feature "roamingRestrictedInSgsnDueToUnsupportedFeature": Flag,
        [24] network_access_mode "networkAccessMode": Option<NetworkAccessMode>,
        [25] lsa_information "lsaInformation": Option<Opaque<'a>>,
        [21] lmu_indicator "lmu-Indicator": Flag,
        [22] lcs_information "lcsInformation": Option<&'a LcsInformation<'a>>,
        [26] ist_alert_timer "istAlertTimer": Option<u8> where 15..=255,
        [27] super_charger_supported_in_hlr "superChargerSupportedInHLR": Option<AgeIndicator<'a>>,
        [28] mc_ss_info "mc-SS-Info": Option<Opaque<'a>>,
        [29] cs_allocation_retention_priority "cs-AllocationRetentionPriority": Option<Octet>,
        [17] sgsn_camel_subscription_info "sgsn-CAMEL-SubscriptionInfo": Option<Opaque<'a>>,
        [18] charging_characteristics "chargingCharacteristics": Option<ChargingCharacteristics<'a>>,
        [19] access_restriction_data "accessRestrictionData": Option<AccessRestrictionData>,
        [20] ics_indicator "ics-Indicator": Option<Boolean>,
        [31] eps_subscription_data "eps-SubscriptionData": Option<&'a EpsSubscriptionData<'a>>,
        [32] csg_subscription_data_list "csg-SubscriptionDataList": Option<&'a [CsgSubscriptionData<'a>]> where 1..=50,
        [33] ue_reachability_request_indicator "ue-ReachabilityRequestIndicator": Flag,
        [34] sgsn_number "sgsn-Number": Option<IsdnAddress>,
        [35] mme_name "mme-Name": Option<DiameterIdentity<'a>>,
        [36] subscribed_periodic_rau_tau_timer "subscribedPeriodicRAUTAUtimer": Option<u32>,
        [37] vplmn_lipa_allowed "vplmnLIPAAllowed": Flag,
        [38] mdt_user_consent "mdtUserConsent": Option<Boolean>,
        [39] subscribed_periodic_lau_timer "subscribedPeriodicLAUtimer": Option<u32>,
        [40] vplmn_csg_subscription_data_list "vplmn-Csg-SubscriptionDataList": Option<&'a [CsgSubscriptionData<'a>]> where 1..=50,
        [41] additional_msisdn "additionalMSISDN": Option<IsdnAddress>,
        [42] ps_and_sms_only_service_provision "psAndSMS-OnlyServiceProvision": Flag,
        [43] sms_in_sgsn_allowed "smsInSGSNAllowed": Flag,
        [44] cs_to_ps_srvcc_allowed_indicator "cs-to-ps-SRVCC-Allowed-Indicator": Flag,
        [45] pcscf_restoration_request "pcscf-Restoration-Request": Flag,
        [46] adjacent_access_restriction_data_list "adjacentAccessRestrictionDataList": Option<&'a [AdjacentAccessRestrictionData]> where 1..=50,
        [47] imsi_group_id_list "imsi-Group-Id-List": Option<&'a [ImsiGroupId<'a>]> where 1..=50,
        [48] ue_usage_type "ueUsageType": Option<UeUsageType<'a>>,
        [49] user_plane_integrity_protection_indicator "userPlaneIntegrityProtectionIndicator": Flag,
        [50] dl_buffering_suggested_packet_count "dl-Buffering-Suggested-Packet-Count": Option<i32> where -1..=2147483647,
        [51] reset_id_list "reset-Id-List": Option<&'a [ResetId<'a>]> where 1..=50,
        [52] edrx_cycle_length_list "eDRX-Cycle-Length-List": Option<&'a [EdrxCycleLength]> where 1..=8,
        [53] ext_access_restriction_data "ext-AccessRestrictionData": Option<ExtAccessRestrictionData>,
        [54] iab_operation_allowed_indicator "iab-Operation-Allowed-Indicator": Flag,
    }

    pub struct InsertSubscriberDataRes<'a> {
        [1] teleservice_list "teleserviceList": Option<&'a [ExtTeleserviceCode<'a>]> where 1..=20,
        [2] bearer_service_list "bearerServiceList": Option<&'a [ExtBearerServiceCode<'a>]> where 1..=50,
        [3] ss_list "ss-List": Option<&'a [SsCode]> where 1..=30,
        [4] odb_general_data "odb-GeneralData": Option<GeneralBarring>,
        [5] regional_subscription_response "regionalSubscriptionResponse": Option<RegionalSubscriptionResponse>,
        [6] supported_camel_phases "supportedCamelPhases": Option<SupportedCamelPhases>,
        [7] extension_container "extensionContainer": Option<Opaque<'a>>,
        ...
        [8] offered_camel4_csis "offeredCamel4CSIs": Option<OfferedCamel4Csis>,
        [9] supported_features "supportedFeatures": Option<SupportedFeatures>,
        [10] ext_supported_features "ext-SupportedFeatures": Option<ExtSupportedFeatures>,
    }

    pub struct CsgSubscriptionData<'a> {
        csg_id "csg-Id": CsgId,
        expiration_date "expirationDate": Option<Time<'a>>,
        extension_container "extensionContainer": Option<Opaque<'a>>,
        ...
        [0] lipa_allowed_apn_list "lipa-AllowedAPNList": Option<&'a [Apn<'a>]> where 1..=50,
        [1] plmn_id "plmn-Id": Option<PlmnId>,
    }

    pub struct AdjacentAccessRestrictionData {
        [0] plmn_id "plmnId": PlmnId,
        [1] access_restriction_data "accessRestrictionData": AccessRestrictionData,
        ...
        [2] ext_access_restriction_data "ext-AccessRestrictionData": Option<ExtAccessRestrictionData>,
    }

    pub struct ImsiGroupId<'a> {
        [0] group_service_id "group-Service-Id": u32,
        [1] plmn_id "plmnId": PlmnId,
        [2] local_group_id "local-Group-ID": LocalGroupId<'a>,
        ...
    }

    pub struct EdrxCycleLength {
        [0] rat_type "rat-Type": UsedRatType,
        [1] edrx_cycle_length_value "eDRX-Cycle-Length-Value": Octet,
        ...
    }
}

ber::enumerated! {
    pub struct SubscriberStatus {
        SERVICE_GRANTED "serviceGranted" = 0,
        OPERATOR_DETERMINED_BARRING "operatorDeterminedBarring" = 1,
    }

    pub struct NetworkAccessMode {
        PACKET_AND_CIRCUIT "packetAndCircuit" = 0,
        ONLY_CIRCUIT "onlyCircuit" = 1,
        ONLY_PACKET "onlyPacket" = 2,
    }

    pub struct RegionalSubscriptionResponse {
        NETWORK_NODE_AREA_RESTRICTED "networkNode-AreaRestricted" = 0,
        TOO_MANY_ZONE_CODES "tooManyZoneCodes" = 1,
        ZONE_CODES_CONFLICT "zoneCodesConflict" = 2,
        REGIONAL_SUBSC_NOT_SUPPORTED "regionalSubscNotSupported" = 3,
    }
}

ber::bits! {
    pub struct AccessRestrictionData where 2.. {
        UTRAN_NOT_ALLOWED "utranNotAllowed" = 0,
        GERAN_NOT_ALLOWED "geranNotAllowed" = 1,
        GAN_NOT_ALLOWED "ganNotAllowed" = 2,
        I_HSPA_EVOLUTION_NOT_ALLOWED "i-hspa-evolutionNotAllowed" = 3,
        WB_E_UTRAN_NOT_ALLOWED "wb-e-utranNotAllowed" = 4,
        HO_TO_NON_3GPP_ACCESS_NOT_ALLOWED "ho-toNon3GPP-AccessNotAllowed" = 5,
        NB_IOT_NOT_ALLOWED "nb-iotNotAllowed" = 6,
        ENHANCED_COVERAGE_NOT_ALLOWED "enhancedCoverageNotAllowed" = 7,
    }

    pub struct ExtAccessRestrictionData where 1.. {
        NR_AS_SECONDARY_RAT_NOT_ALLOWED "nrAsSecondaryRATNotAllowed" = 0,
        UNLICENSED_SPECTRUM_AS_SECONDARY_RAT_NOT_ALLOWED "unlicensedSpectrumAsSecondaryRATNotAllowed" = 1,
    }
}

pub type LocalGroupId<'a> = Octets<'a, 1, 10>;
