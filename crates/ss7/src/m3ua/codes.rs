//! The assigned numbers (RFC 4666 3).

use crate::codes::codes;

codes! {
    /// A message's class, in the high octet, and its type (RFC 4666 3.1.2).
    pub struct Kind(u16) {
        ERR = 0x0000 "ERR",
        NTFY = 0x0001 "NTFY",
        DATA = 0x0101 "DATA",
        DUNA = 0x0201 "DUNA",
        DAVA = 0x0202 "DAVA",
        DAUD = 0x0203 "DAUD",
        SCON = 0x0204 "SCON",
        DUPU = 0x0205 "DUPU",
        DRST = 0x0206 "DRST",
        ASPUP = 0x0301 "ASPUP",
        ASPDN = 0x0302 "ASPDN",
        BEAT = 0x0303 "BEAT",
        ASPUP_ACK = 0x0304 "ASPUP ACK",
        ASPDN_ACK = 0x0305 "ASPDN ACK",
        BEAT_ACK = 0x0306 "BEAT ACK",
        ASPAC = 0x0401 "ASPAC",
        ASPIA = 0x0402 "ASPIA",
        ASPAC_ACK = 0x0403 "ASPAC ACK",
        ASPIA_ACK = 0x0404 "ASPIA ACK",
        REG_REQ = 0x0901 "REG REQ",
        REG_RSP = 0x0902 "REG RSP",
        DEREG_REQ = 0x0903 "DEREG REQ",
        DEREG_RSP = 0x0904 "DEREG RSP",
    }
}

impl Kind {
    pub fn class(self) -> u8 {
        self.0.to_be_bytes()[0]
    }
}

codes! {
    /// What a parameter is (RFC 4666 3.2).
    pub struct Tag(u16) {
        INFO_STRING = 0x0004 "info_string",
        ROUTING_CONTEXT = 0x0006 "routing_context",
        DIAGNOSTIC_INFORMATION = 0x0007 "diagnostic_information",
        HEARTBEAT_DATA = 0x0009 "heartbeat_data",
        TRAFFIC_MODE_TYPE = 0x000b "traffic_mode_type",
        ERROR_CODE = 0x000c "error_code",
        STATUS = 0x000d "status",
        ASP_IDENTIFIER = 0x0011 "asp_identifier",
        AFFECTED_POINT_CODE = 0x0012 "affected_point_code",
        CORRELATION_ID = 0x0013 "correlation_id",
        NETWORK_APPEARANCE = 0x0200 "network_appearance",
        USER_CAUSE = 0x0204 "user_cause",
        CONGESTION_INDICATIONS = 0x0205 "congestion_indications",
        CONCERNED_DESTINATION = 0x0206 "concerned_destination",
        ROUTING_KEY = 0x0207 "routing_key",
        REGISTRATION_RESULT = 0x0208 "registration_result",
        DEREGISTRATION_RESULT = 0x0209 "deregistration_result",
        PROTOCOL_DATA = 0x0210 "protocol_data",
    }
}

codes! {
    /// RFC 4666 3.8.1
    pub struct ErrorCode(u32) {
        INVALID_VERSION = 0x01 "Invalid Version",
        UNSUPPORTED_MESSAGE_CLASS = 0x03 "Unsupported Message Class",
        UNSUPPORTED_MESSAGE_TYPE = 0x04 "Unsupported Message Type",
        UNSUPPORTED_TRAFFIC_MODE_TYPE = 0x05 "Unsupported Traffic Mode Type",
        UNEXPECTED_MESSAGE = 0x06 "Unexpected Message",
        PROTOCOL_ERROR = 0x07 "Protocol Error",
        INVALID_STREAM_IDENTIFIER = 0x09 "Invalid Stream Identifier",
        REFUSED_MANAGEMENT_BLOCKING = 0x0d "Refused - Management Blocking",
        ASP_IDENTIFIER_REQUIRED = 0x0e "ASP Identifier Required",
        INVALID_ASP_IDENTIFIER = 0x0f "Invalid ASP Identifier",
        INVALID_PARAMETER_VALUE = 0x11 "Invalid Parameter Value",
        PARAMETER_FIELD_ERROR = 0x12 "Parameter Field Error",
        UNEXPECTED_PARAMETER = 0x13 "Unexpected Parameter",
        DESTINATION_STATUS_UNKNOWN = 0x14 "Destination Status Unknown",
        INVALID_NETWORK_APPEARANCE = 0x15 "Invalid Network Appearance",
        MISSING_PARAMETER = 0x16 "Missing Parameter",
        INVALID_ROUTING_CONTEXT = 0x19 "Invalid Routing Context",
        NO_CONFIGURED_AS_FOR_ASP = 0x1a "No Configured AS for ASP",
    }
}

codes! {
    /// How an application server's traffic is spread over its processes (RFC 4666 3.7.1).
    pub struct TrafficMode(u32) {
        OVERRIDE = 1 "override",
        LOADSHARE = 2 "loadshare",
        BROADCAST = 3 "broadcast",
    }
}

codes! {
    /// What a NTFY tells: its status type, in the high half, and its status information (RFC 4666 3.8.2).
    pub struct Status(u32) {
        AS_INACTIVE = 0x0001_0002 "AS-INACTIVE",
        AS_ACTIVE = 0x0001_0003 "AS-ACTIVE",
        AS_PENDING = 0x0001_0004 "AS-PENDING",
        INSUFFICIENT_ASP_RESOURCES = 0x0002_0001 "Insufficient ASP Resources Active in AS",
        ALTERNATE_ASP_ACTIVE = 0x0002_0002 "Alternate ASP Active",
        ASP_FAILURE = 0x0002_0003 "ASP Failure",
    }
}
