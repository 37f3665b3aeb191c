//! How a request ended (RFC 6733 7.1, 7.6; TS 29.272 7.4).

use std::fmt;

use crate::codec::enumerated;
use crate::{ExperimentalResult, VendorId, avp};

enumerated! {
    /// RFC 6733 7.1.
    pub struct ResultCode {
        MULTI_ROUND_AUTH = 1001,
        SUCCESS = 2001,
        LIMITED_SUCCESS = 2002,
        COMMAND_UNSUPPORTED = 3001,
        UNABLE_TO_DELIVER = 3002,
        REALM_NOT_SERVED = 3003,
        TOO_BUSY = 3004,
        LOOP_DETECTED = 3005,
        REDIRECT_INDICATION = 3006,
        APPLICATION_UNSUPPORTED = 3007,
        INVALID_HDR_BITS = 3008,
        INVALID_AVP_BITS = 3009,
        UNKNOWN_PEER = 3010,
        AUTHENTICATION_REJECTED = 4001,
        OUT_OF_SPACE = 4002,
        ELECTION_LOST = 4003,
        AVP_UNSUPPORTED = 5001,
        UNKNOWN_SESSION_ID = 5002,
        AUTHORIZATION_REJECTED = 5003,
        INVALID_AVP_VALUE = 5004,
        MISSING_AVP = 5005,
        RESOURCES_EXCEEDED = 5006,
        CONTRADICTING_AVPS = 5007,
        AVP_NOT_ALLOWED = 5008,
        AVP_OCCURS_TOO_MANY_TIMES = 5009,
        NO_COMMON_APPLICATION = 5010,
        UNSUPPORTED_VERSION = 5011,
        UNABLE_TO_COMPLY = 5012,
        INVALID_BIT_IN_HEADER = 5013,
        INVALID_AVP_LENGTH = 5014,
        INVALID_MESSAGE_LENGTH = 5015,
        INVALID_AVP_BIT_COMBO = 5016,
        NO_COMMON_SECURITY = 5017,
    }

    /// 3GPP's experimental results (TS 29.272 7.4, TS 29.229 6.2.2, and those of Zh, Wx and SWx).
    pub struct ExperimentalCode {
        AUTHENTICATION_DATA_UNAVAILABLE = 4181,
        CAMEL_SUBSCRIPTION_PRESENT = 4182,
        USER_UNKNOWN = 5001,
        ROAMING_NOT_ALLOWED = 5004,
        AUTH_SCHEME_NOT_SUPPORTED = 5006,
        FEATURE_UNSUPPORTED = 5011,
        USER_NO_WLAN_SUBSCRIPTION = 5041,
        IDENTITY_UNKNOWN = 5401,
        UNKNOWN_EPS_SUBSCRIPTION = 5420,
        RAT_NOT_ALLOWED = 5421,
        EQUIPMENT_UNKNOWN = 5422,
        UNKNOWN_SERVING_NODE = 5423,
        USER_NO_NON_3GPP_SUBSCRIPTION = 5450,
    }
}

/// An answer's Result-Code or Experimental-Result. The two share numbers, so only outcomes are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    Base(ResultCode),
    Experimental(VendorId, ExperimentalCode),
}

impl Outcome {
    pub const SUCCESS: Self = Self::Base(ResultCode::SUCCESS);
    pub const COMMAND_UNSUPPORTED: Self = Self::Base(ResultCode::COMMAND_UNSUPPORTED);
    pub const UNABLE_TO_DELIVER: Self = Self::Base(ResultCode::UNABLE_TO_DELIVER);
    pub const REALM_NOT_SERVED: Self = Self::Base(ResultCode::REALM_NOT_SERVED);
    pub const TOO_BUSY: Self = Self::Base(ResultCode::TOO_BUSY);
    pub const LOOP_DETECTED: Self = Self::Base(ResultCode::LOOP_DETECTED);
    pub const APPLICATION_UNSUPPORTED: Self = Self::Base(ResultCode::APPLICATION_UNSUPPORTED);
    pub const AUTHORIZATION_REJECTED: Self = Self::Base(ResultCode::AUTHORIZATION_REJECTED);
    pub const INVALID_AVP_VALUE: Self = Self::Base(ResultCode::INVALID_AVP_VALUE);
    pub const MISSING_AVP: Self = Self::Base(ResultCode::MISSING_AVP);
    pub const UNABLE_TO_COMPLY: Self = Self::Base(ResultCode::UNABLE_TO_COMPLY);

    pub const AUTHENTICATION_DATA_UNAVAILABLE: Self = Self::tgpp(ExperimentalCode::AUTHENTICATION_DATA_UNAVAILABLE);
    pub const CAMEL_SUBSCRIPTION_PRESENT: Self = Self::tgpp(ExperimentalCode::CAMEL_SUBSCRIPTION_PRESENT);
    pub const USER_UNKNOWN: Self = Self::tgpp(ExperimentalCode::USER_UNKNOWN);
    pub const ROAMING_NOT_ALLOWED: Self = Self::tgpp(ExperimentalCode::ROAMING_NOT_ALLOWED);
    pub const UNKNOWN_EPS_SUBSCRIPTION: Self = Self::tgpp(ExperimentalCode::UNKNOWN_EPS_SUBSCRIPTION);
    pub const RAT_NOT_ALLOWED: Self = Self::tgpp(ExperimentalCode::RAT_NOT_ALLOWED);
    pub const EQUIPMENT_UNKNOWN: Self = Self::tgpp(ExperimentalCode::EQUIPMENT_UNKNOWN);
    pub const UNKNOWN_SERVING_NODE: Self = Self::tgpp(ExperimentalCode::UNKNOWN_SERVING_NODE);

    /// An experimental result of 3GPP.
    pub const fn tgpp(code: ExperimentalCode) -> Self {
        Self::Experimental(VendorId::TGPP, code)
    }

    #[inline]
    pub const fn is_success(self) -> bool {
        matches!(self, Self::Base(ResultCode(2000..3000)) | Self::Experimental(_, ExperimentalCode(2000..3000)))
    }

    /// Whether the answer has the E bit (RFC 6733 7.1.3).
    #[inline]
    pub const fn is_protocol_error(self) -> bool {
        matches!(self, Self::Base(ResultCode(3000..4000)))
    }

    /// Appends Result-Code or Experimental-Result.
    #[inline(always)]
    pub fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Base(code) => avp::RESULT_CODE.write(code, out),
            Self::Experimental(vendor_id, code) => {
                avp::EXPERIMENTAL_RESULT.write(ExperimentalResult { vendor_id, code }, out);
            }
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Base(code) => code.fmt(f),
            Self::Experimental(VendorId::TGPP, code) => write!(f, "experimental {code}"),
            Self::Experimental(vendor, code) => write!(f, "experimental {} of vendor {}", code.0, vendor.0),
        }
    }
}
