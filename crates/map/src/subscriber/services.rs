//! Basic and supplementary services, and barring by the operator (TS 29.002 17.7.1).

use ber::{Decoder, Element, Field, Octets, Opaque, Tag, Value, support};
use wire::{Malformed, Tree};

use crate::{IsdnAddress, SsCode};

ber::sequence! {
    pub struct ExtForwFeature<'a> {
        basic_service "basicService": Option<ExtBasicServiceCode<'a>>,
        [4] ss_status "ss-Status": ExtSsStatus<'a>,
        [5] forwarded_to_number "forwardedToNumber": Option<IsdnAddress>,
        [8] forwarded_to_subaddress "forwardedToSubaddress": Option<IsdnSubaddressString<'a>>,
        [6] forwarding_options "forwardingOptions": Option<ExtForwOptions<'a>>,
        [7] no_reply_condition_time "noReplyConditionTime": Option<u8> where 1..=100,
        [9] extension_container "extensionContainer": Option<Opaque<'a>>,
        ...
        [10] long_forwarded_to_number "longForwardedToNumber": Option<FtnAddressString<'a>>,
    }

    pub struct ExtForwInfo<'a> {
        ss_code "ss-Code": SsCode,
        forwarding_feature_list "forwardingFeatureList": &'a [ExtForwFeature<'a>] where 1..=32,
        [0] extension_container "extensionContainer": Option<Opaque<'a>>,
        ...
    }

    pub struct ExtCallBarringFeature<'a> {
        basic_service "basicService": Option<ExtBasicServiceCode<'a>>,
        [4] ss_status "ss-Status": ExtSsStatus<'a>,
        extension_container "extensionContainer": Option<Opaque<'a>>,
        ...
    }

    pub struct ExtCallBarInfo<'a> {
        ss_code "ss-Code": SsCode,
        call_barring_feature_list "callBarringFeatureList": &'a [ExtCallBarringFeature<'a>] where 1..=32,
        extension_container "extensionContainer": Option<Opaque<'a>>,
        ...
    }

    pub struct ExtSsData<'a> {
        ss_code "ss-Code": SsCode,
        [4] ss_status "ss-Status": ExtSsStatus<'a>,
        ss_subscription_option "ss-SubscriptionOption": Option<SsSubscriptionOption>,
        basic_service_group_list "basicServiceGroupList": Option<&'a [ExtBasicServiceCode<'a>]> where 1..=32,
        [5] extension_container "extensionContainer": Option<Opaque<'a>>,
        ...
    }

    pub struct OdbData<'a> {
        odb_general_data "odb-GeneralData": GeneralBarring,
        odb_hplmn_data "odb-HPLMN-Data": Option<OdbHplmnData>,
        extension_container "extensionContainer": Option<Opaque<'a>>,
        ...
    }
}

ber::choice! {
    pub enum ExtBasicServiceCode<'a> {
        [2] ExtBearerService "ext-BearerService": ExtBearerServiceCode<'a>,
        [3] ExtTeleservice "ext-Teleservice": ExtTeleserviceCode<'a>,
    }

    pub enum SsSubscriptionOption {
        [2] CliRestrictionOption "cliRestrictionOption": CliRestrictionOption,
        [1] OverrideCategory "overrideCategory": OverrideCategory,
    }

    pub enum ExtSsInfo<'a> {
        [0] ForwardingInfo "forwardingInfo": ExtForwInfo<'a>,
        [1] CallBarringInfo "callBarringInfo": ExtCallBarInfo<'a>,
        [2] CugInfo "cug-Info": Opaque<'a>,
        [3] SsData "ss-Data": ExtSsData<'a>,
        [4] EmlppInfo "emlpp-Info": Opaque<'a>,
    }
}

ber::enumerated! {
    pub struct CliRestrictionOption {
        PERMANENT "permanent" = 0,
        TEMPORARY_DEFAULT_RESTRICTED "temporaryDefaultRestricted" = 1,
        TEMPORARY_DEFAULT_ALLOWED "temporaryDefaultAllowed" = 2,
    }

    pub struct OverrideCategory {
        OVERRIDE_ENABLED "overrideEnabled" = 0,
        OVERRIDE_DISABLED "overrideDisabled" = 1,
    }
}

ber::bits! {
    pub struct OdbGeneralData where 15.. {
        ALL_OG_CALLS_BARRED "allOG-CallsBarred" = 0,
        INTERNATIONAL_OG_CALLS_BARRED "internationalOGCallsBarred" = 1,
        INTERNATIONAL_OG_CALLS_NOT_TO_HPLMN_COUNTRY_BARRED "internationalOGCallsNotToHPLMN-CountryBarred" = 2,
        INTERZONAL_OG_CALLS_BARRED "interzonalOGCallsBarred" = 6,
        INTERZONAL_OG_CALLS_NOT_TO_HPLMN_COUNTRY_BARRED "interzonalOGCallsNotToHPLMN-CountryBarred" = 7,
        INTERZONAL_OG_CALLS_AND_INTERNATIONAL_OG_CALLS_NOT_TO_HPLMN_COUNTRY_BARRED "interzonalOGCallsAndInternationalOGCallsNotToHPLMN-CountryBarred" = 8,
        PREMIUM_RATE_INFORMATION_OG_CALLS_BARRED "premiumRateInformationOGCallsBarred" = 3,
        PREMIUM_RATE_ENTERTAINEMENT_OG_CALLS_BARRED "premiumRateEntertainementOGCallsBarred" = 4,
        SS_ACCESS_BARRED "ss-AccessBarred" = 5,
        ALL_ECT_BARRED "allECT-Barred" = 9,
        CHARGEABLE_ECT_BARRED "chargeableECT-Barred" = 10,
        INTERNATIONAL_ECT_BARRED "internationalECT-Barred" = 11,
        INTERZONAL_ECT_BARRED "interzonalECT-Barred" = 12,
        DOUBLY_CHARGEABLE_ECT_BARRED "doublyChargeableECT-Barred" = 13,
        MULTIPLE_ECT_BARRED "multipleECT-Barred" = 14,
        ALL_PACKET_ORIENTED_SERVICES_BARRED "allPacketOrientedServicesBarred" = 15,
        ROAMER_ACCESS_TO_HPLMN_AP_BARRED "roamerAccessToHPLMN-AP-Barred" = 16,
        ROAMER_ACCESS_TO_VPLMN_AP_BARRED "roamerAccessToVPLMN-AP-Barred" = 17,
        ROAMING_OUTSIDE_PLMN_OG_CALLS_BARRED "roamingOutsidePLMNOG-CallsBarred" = 18,
        ALL_IC_CALLS_BARRED "allIC-CallsBarred" = 19,
        ROAMING_OUTSIDE_PLMN_IC_CALLS_BARRED "roamingOutsidePLMNIC-CallsBarred" = 20,
        ROAMING_OUTSIDE_PLMN_COUNTRY_IC_CALLS_BARRED "roamingOutsidePLMNICountryIC-CallsBarred" = 21,
        ROAMING_OUTSIDE_PLMN_BARRED "roamingOutsidePLMN-Barred" = 22,
        ROAMING_OUTSIDE_PLMN_COUNTRY_BARRED "roamingOutsidePLMN-CountryBarred" = 23,
        REGISTRATION_ALL_CF_BARRED "registrationAllCF-Barred" = 24,
        REGISTRATION_CF_NOT_TO_HPLMN_BARRED "registrationCFNotToHPLMN-Barred" = 25,
        REGISTRATION_INTERZONAL_CF_BARRED "registrationInterzonalCF-Barred" = 26,
        REGISTRATION_INTERZONAL_CF_NOT_TO_HPLMN_BARRED "registrationInterzonalCFNotToHPLMN-Barred" = 27,
        REGISTRATION_INTERNATIONAL_CF_BARRED "registrationInternationalCF-Barred" = 28,
    }

    pub struct OdbHplmnData where 4.. {
        PLMN_SPECIFIC_BARRING_TYPE1 "plmn-SpecificBarringType1" = 0,
        PLMN_SPECIFIC_BARRING_TYPE2 "plmn-SpecificBarringType2" = 1,
        PLMN_SPECIFIC_BARRING_TYPE3 "plmn-SpecificBarringType3" = 2,
        PLMN_SPECIFIC_BARRING_TYPE4 "plmn-SpecificBarringType4" = 3,
    }
}

pub type ExtBearerServiceCode<'a> = Octets<'a, 1, 5>;
pub type ExtTeleserviceCode<'a> = Octets<'a, 1, 5>;
pub type ExtSsStatus<'a> = Octets<'a, 1, 5>;
pub type IsdnSubaddressString<'a> = Octets<'a, 1, 21>;
pub type ExtForwOptions<'a> = Octets<'a, 1, 5>;
pub type FtnAddressString<'a> = Octets<'a, 1, 15>;

/// ODB-GeneralData as it is sent. Version 2 has only the first six categories, in exactly six bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GeneralBarring {
    pub categories: OdbGeneralData,
    pub of_version_2: bool,
}

impl GeneralBarring {
    const VERSION_2_BITS: u32 = 6;

    /// As much of it as version 2 has.
    pub fn in_version_2(self) -> Self {
        Self { categories: OdbGeneralData(self.categories.0 % (1 << Self::VERSION_2_BITS)), of_version_2: true }
    }
}

impl From<OdbGeneralData> for GeneralBarring {
    fn from(categories: OdbGeneralData) -> Self {
        Self { categories, of_version_2: false }
    }
}

impl<'a> Value<'a> for GeneralBarring {
    const TAG: Tag = Tag::BIT_STRING;
    const EMPTY: Self = Self { categories: Value::EMPTY, of_version_2: false };

    fn read(&mut self, element: Element<'a>, field: &Field, decoder: &mut Decoder<'a>) -> Result<(), Malformed> {
        self.of_version_2 = matches!(*element.content, [unused, _] if u32::from(unused) == 8 - Self::VERSION_2_BITS);
        self.categories.read(element, field, decoder)
    }

    fn write(&self, tag: Tag, out: &mut Vec<u8>) {
        match self.of_version_2 {
            true => support::write_bits(self.categories.0, Self::VERSION_2_BITS, tag, out),
            false => self.categories.write(tag, out),
        }
    }

    fn tree(&self) -> Tree {
        self.categories.tree()
    }
}
