"""One subscription, as TS 29.002 and as TS 29.272 write it. No two fields of a kind have one value."""

from typing import Any

from .avps import Avps
from .example import PARTNER_REALM
from .map_codec import PRESENT, Bits
from .values import ip, isdn, labels, mask, tbcd

Pair = tuple[dict[str, Any], Avps]
"""Fields of a MAP type, and the AVPs that say the same."""

hexadecimal = bytes.fromhex
GATEWAY_NAME = f"topon.s5.pgw7.node.{PARTNER_REALM}"


def joined(*pairs: Pair) -> Pair:
    return merged([fields for fields, _ in pairs]), merged([avps for _, avps in pairs])


def merged(parts: list[dict[str, Any]]) -> dict[str, Any]:
    """What parts add up to (TS 29.002 8.8.1.3): lists grow, and a field that repeats must not change."""
    whole: dict[str, Any] = {}
    for name in dict.fromkeys(name for part in parts for name in part):
        values = [part[name] for part in parts if name in part]
        if isinstance(values[0], dict):
            whole[name] = merged(values)
        elif isinstance(values[0], list):
            whole[name] = [item for value in values for item in value]
        else:
            assert all(value == values[0] for value in values), name
            whole[name] = values[0]
    return whole


def _ambr(up: int, down: int) -> Pair:
    return (
        {"ambr": {"max-RequestedBandwidth-UL": up, "max-RequestedBandwidth-DL": down}},
        {"AMBR": {"Max-Requested-Bandwidth-UL": up, "Max-Requested-Bandwidth-DL": down}},
    )


def _apn_oi(name: str) -> Pair:
    return {"apn-oi-Replacement": labels(name)}, {"APN-OI-Replacement": name}


def _within(field: str, pair: Pair) -> Pair:
    return {field: pair[0]}, pair[1]


def apn_configuration(context: int, *, pdn_type: int = 1, may_pre_empt: bool = False) -> Pair:
    name, qci, priority = f"apn{context}.example", 5 + context % 5, 1 + context % 15
    return (
        {
            "contextId": context,
            "pdn-Type": bytes([pdn_type]),
            "apn": labels(name),
            "eps-qos-Subscribed": {
                "qos-Class-Identifier": qci,
                "allocation-Retention-Priority": {
                    "priority-level": priority,
                    "pre-emption-capability": may_pre_empt,
                    "pre-emption-vulnerability": not may_pre_empt,
                },
            },
        },
        {
            "Context-Identifier": context,
            "PDN-Type": pdn_type - 1,
            "Service-Selection": name,
            "EPS-Subscribed-QoS-Profile": {
                "QoS-Class-Identifier": qci,
                "Allocation-Retention-Priority": {
                    "Priority-Level": priority,
                    "Pre-emption-Capability": int(not may_pre_empt),
                    "Pre-emption-Vulnerability": int(may_pre_empt),
                },
            },
        },
    )


def pdp_context(context: int) -> Pair:
    name, ipv4, qos = f"pdp{context}.example", hexadecimal("f121"), bytes([0x1B, 0x42, context % 19])
    return (
        {"pdp-ContextId": context, "pdp-Type": ipv4, "qos-Subscribed": qos, "apn": labels(name)},
        {"Context-Identifier": context, "PDP-Type": ipv4, "QoS-Subscribed": qos, "Service-Selection": name},
    )


def _repeated(pairs: list[Pair]) -> tuple[list[Any], Any]:
    return [fields for fields, _ in pairs], [avps for _, avps in pairs] if len(pairs) > 1 else pairs[0][1]


def apn_profile(configurations: list[Pair], *, default: int, complete: bool = True) -> Pair:
    fields, avps = _repeated(configurations)
    mark = {"completeDataListIncluded": PRESENT} if complete else {}
    return (
        {
            "eps-SubscriptionData": {
                "apn-ConfigurationProfile": {"defaultContext": default, "epsDataList": fields} | mark
            }
        },
        {
            "APN-Configuration-Profile": {
                "Context-Identifier": default,
                "All-APN-Configurations-Included-Indicator": int(not complete),
                "APN-Configuration": avps,
            }
        },
    )


def gprs_profile(contexts: list[Pair], *, complete: bool = True) -> Pair:
    fields, avps = _repeated(contexts)
    mark = {"completeDataListIncluded": PRESENT} if complete else {}
    return (
        {"gprsSubscriptionData": {"gprsDataList": fields} | mark},
        {"GPRS-Subscription-Data": {"Complete-Data-List-Included-Indicator": int(not complete), "PDP-Context": avps}},
    )


_FULL_APN = joined(
    apn_configuration(3, pdn_type=3, may_pre_empt=True),
    _ambr(1_000_003, 3_000_000_003),
    _apn_oi("apn.mnc002.mcc001.gprs"),
    (
        {"servedPartyIP-IPv4-Address": ip("10.1.2.3"), "servedPartyIP-IPv6-Address": ip("2001:db8:1::")},
        {"Served-Party-IP-Address": ["10.1.2.3", "2001:db8:1::"]},
    ),
    (
        {"pdn-gw-Identity": {"pdn-gw-ipv4-Address": ip("192.0.2.1"), "pdn-gw-ipv6-Address": ip("2001:db8::2")}},
        {"MIP6-Agent-Info": {"MIP-Home-Agent-Address": ["192.0.2.1", "2001:db8::2"]}},
    ),
    ({"pdn-gw-AllocationType": "dynamic"}, {"PDN-GW-Allocation-Type": 1}),
    ({"vplmnAddressAllowed": PRESENT}, {"VPLMN-Dynamic-Address-Allowed": 1}),
    ({"chargingCharacteristics": hexadecimal("0403")}, {"3GPP-Charging-Characteristics": "0403"}),
    (
        {"specificAPNInfoList": [{"apn": labels("own"), "pdn-gw-Identity": {"pdn-gw-ipv4-Address": ip("192.0.2.4")}}]},
        {"Specific-APN-Info": {"Service-Selection": "own", "MIP6-Agent-Info": {"MIP-Home-Agent-Address": "192.0.2.4"}}},
    ),
    ({"sipto-Permission": "siptoAboveRanNotAllowed"}, {"SIPTO-Permission": 1}),
    ({"lipa-Permission": "lipaConditional"}, {"LIPA-Permission": 2}),
    ({"restoration-Priority": b"\x0b"}, {"Restoration-Priority": 11}),
    ({"sipto-local-network-Permission": "siptoAtLocalNetworkAllowed"}, {"SIPTO-Local-Network-Permission": 0}),
)

NAMED_GATEWAY: Pair = (
    {"pdn-gw-Identity": {"pdn-gw-name": labels(GATEWAY_NAME)}},
    {
        "MIP6-Agent-Info": {
            "MIP-Home-Agent-Host": {"Destination-Realm": PARTNER_REALM, "Destination-Host": GATEWAY_NAME}
        }
    },
)

_LATER_APN = joined(
    apn_configuration(4, pdn_type=4),
    NAMED_GATEWAY,
    (
        {"wlan-offloadability": {"wlan-offloadability-EUTRAN": "allowed", "wlan-offloadability-UTRAN": "notAllowed"}},
        {"WLAN-offloadability": {"WLAN-offloadability-EUTRAN": 1, "WLAN-offloadability-UTRAN": 0}},
    ),
    ({"non-IP-PDN-Type-Indicator": PRESENT}, {"Non-IP-PDN-Type-Indicator": 1}),
    ({"nIDD-Mechanism": "sCEF-based-data-delivery"}, {"Non-IP-Data-Delivery-Mechanism": 1}),
    (
        {"pdn-ConnectionContinuity": "disconnectPDN-ConnectionWithoutReactivationRequest"},
        {"PDN-Connection-Continuity": 2},
    ),
)

_QOS = {
    "qos-Subscribed": hexadecimal("1b421f"),
    "ext-QoS-Subscribed": hexadecimal("027396fefe7482ffff"),
    "ext2-QoS-Subscribed": hexadecimal("106a01"),
    "ext3-QoS-Subscribed": hexadecimal("4b02"),
    "ext4-QoS-Subscribed": hexadecimal("25"),
}

_FULL_PDP = joined(
    _ambr(1_000_007, 2_000_007),
    _apn_oi("pdp.mnc002.mcc001.gprs"),
    (_QOS, {"QoS-Subscribed": b"".join(_QOS.values())}),
    ({"pdp-ContextId": 7, "apn": labels("wap.example")}, {"Context-Identifier": 7, "Service-Selection": "wap.example"}),
    ({"pdp-Type": hexadecimal("f121")}, {"PDP-Type": hexadecimal("f121")}),
    ({"pdp-Address": ip("10.7.7.7")}, {"PDP-Address": "10.7.7.7"}),
    ({"ext-pdp-Type": hexadecimal("f18d")}, {"Ext-PDP-Type": hexadecimal("f18d")}),
    ({"ext-pdp-Address": ip("2001:db8:7::")}, {"Ext-PDP-Address": "2001:db8:7::"}),
    ({"vplmnAddressAllowed": PRESENT}, {"VPLMN-Dynamic-Address-Allowed": 1}),
    ({"pdp-ChargingCharacteristics": hexadecimal("0207")}, {"3GPP-Charging-Characteristics": "0207"}),
    ({"sipto-Permission": "siptoAboveRanAllowed"}, {"SIPTO-Permission": 0}),
    ({"lipa-Permission": "lipaOnly"}, {"LIPA-Permission": 1}),
    ({"restoration-Priority": b"\x0d"}, {"Restoration-Priority": 13}),
    ({"sipto-local-network-Permission": "siptoAtLocalNetworkNotAllowed"}, {"SIPTO-Local-Network-Permission": 1}),
)

MSISDN: Pair = ({"msisdn": isdn("15550277001")}, {"MSISDN": tbcd("15550277001")})

BARRING: Pair = (
    {
        "subscriberStatus": "operatorDeterminedBarring",
        "odb-Data": {"odb-GeneralData": Bits(1, 6, 8, 16, size=29), "odb-HPLMN-Data": Bits(0, 1, 3, size=4)},
    },
    {"Subscriber-Status": 1, "Operator-Determined-Barring": mask(4, 6, 8, 1), "HPLMN-ODB": mask(0, 1, 3)},
)

ZONES: Pair = (
    {"regionalSubscriptionData": [b"\x01\x02", b"\x03\x04"]},
    {"Regional-Subscription-Zone-Code": [b"\x01\x02", b"\x03\x04"]},
)

GENERAL = joined(
    MSISDN,
    BARRING,
    ZONES,
    ({"networkAccessMode": "onlyPacket"}, {"Network-Access-Mode": 2}),
    ({"chargingCharacteristics": hexadecimal("0801")}, {"3GPP-Charging-Characteristics": "0801"}),
    (
        {"accessRestrictionData": Bits(1, 2, 5), "ext-AccessRestrictionData": Bits(1, size=2)},
        {"Access-Restriction-Data": mask(1, 2, 5, 9)},
    ),
    ({"roamingRestrictedInSgsnDueToUnsupportedFeature": PRESENT}, {"Roaming-Restricted-Due-To-Unsupported-Feature": 0}),
    (
        {
            "csg-SubscriptionDataList": [
                {"csg-Id": Bits(0, 26, size=27), "expirationDate": hexadecimal("f1020304")},
                {"csg-Id": Bits(3, size=27), "lipa-AllowedAPNList": [labels("lan")], "plmn-Id": hexadecimal("00f130")},
            ]
        },
        {
            "CSG-Subscription-Data": [
                {"CSG-Id": 0x8000_0020, "Expiration-Date": hexadecimal("f1020304")},
                {"CSG-Id": 0x1000_0000, "Service-Selection": "lan", "Visited-PLMN-Id": hexadecimal("00f130")},
            ]
        },
    ),
)

EPS = joined(
    _within("eps-SubscriptionData", _apn_oi("ue.mnc002.mcc001.gprs")),
    _within("eps-SubscriptionData", _ambr(50_000_001, 4_000_000_001)),
    _within("eps-SubscriptionData", ({"rfsp-id": 256}, {"RAT-Frequency-Selection-Priority-ID": 256})),
    _within("eps-SubscriptionData", ({"stn-sr": isdn("155502880022")}, {"STN-SR": tbcd("155502880022")})),
    _within("eps-SubscriptionData", ({"mps-EPSPriority": PRESENT}, {"MPS-Priority": mask(1)})),
    _within("eps-SubscriptionData", ({"subscribed-vsrvcc": PRESENT}, {"Subscribed-VSRVCC": 0})),
    apn_profile([_FULL_APN, apn_configuration(2, pdn_type=2), _LATER_APN], default=3),
)

GPRS = gprs_profile([pdp_context(6), _FULL_PDP])

SHORT_MESSAGES: Pair = (
    {
        "teleserviceList": [b"\x21", b"\x22"],
        "provisionedSS": [
            (
                "callBarringInfo",
                {
                    "ss-Code": code,
                    "callBarringFeatureList": [{"basicService": ("ext-Teleservice", b"\x20"), "ss-Status": status}],
                },
            )
            for code, status in ((b"\x92", b"\x04"), (b"\x93", b"\x05"))
        ],
    },
    {
        "Teleservice-List": {"TS-Code": [b"\x21", b"\x22"]},
        "Call-Barring-Info": [{"SS-Code": b"\x92", "SS-Status": b"\x04"}, {"SS-Code": b"\x93", "SS-Status": b"\x05"}],
    },
)

_PRIVACY = joined(
    ({"ss-Code": b"\xb3", "ss-Status": b"\x05"}, {"SS-Code": b"\xb3", "SS-Status": b"\x05"}),
    ({"notificationToMSUser": "notifyAndVerify-LocationAllowedIfNoResponse"}, {"Notification-To-UE-User": 1}),
    (
        {
            "externalClientList": [
                {
                    "clientIdentity": {"externalAddress": isdn("15550299003")},
                    "gmlc-Restriction": "home-Country",
                    "notificationToMSUser": "locationNotAllowed",
                }
            ]
        },
        {
            "External-Client": {
                "Client-Identity": tbcd("15550299003"),
                "GMLC-Restriction": 1,
                "Notification-To-UE-User": 3,
            }
        },
    ),
)

LOCATION_SERVICES: Pair = (
    {
        "lcsInformation": {
            "gmlc-List": [isdn("15550299001"), isdn("15550299002")],
            "lcs-PrivacyExceptionList": [
                {"ss-Code": b"\xb1", "ss-Status": b"\x01"},
                {"ss-Code": b"\xb2", "ss-Status": b"\x0d"},
                _PRIVACY[0],
                {"ss-Code": b"\xb4", "ss-Status": b"\x04", "plmnClientList": ["o-andM-HPLMN", "anonymousLocation"]},
            ],
            "molr-List": [{"ss-Code": b"\xc1", "ss-Status": b"\x07"}],
            "add-lcs-PrivacyExceptionList": [
                {
                    "ss-Code": b"\xb5",
                    "ss-Status": b"\x06",
                    "serviceTypeList": [{"serviceTypeIdentity": 9, "gmlc-Restriction": "gmlc-List"}],
                }
            ],
        }
    },
    {
        "LCS-Info": {
            "GMLC-Number": [tbcd("15550299001"), tbcd("15550299002")],
            "LCS-PrivacyException": [
                {"SS-Code": b"\xb1", "SS-Status": b"\x01"},
                {"SS-Code": b"\xb2", "SS-Status": b"\x0d"},
                _PRIVACY[1],
                {"SS-Code": b"\xb4", "SS-Status": b"\x04", "PLMN-Client": [1, 3]},
                {
                    "SS-Code": b"\xb5",
                    "SS-Status": b"\x06",
                    "3GPP-Service-Type": {"ServiceTypeIdentity": 9, "GMLC-Restriction": 0},
                },
            ],
            "MO-LR": {"SS-Code": b"\xc1", "SS-Status": b"\x07"},
        }
    },
)

SINCE_RELEASE_8 = joined(
    ({"additionalMSISDN": isdn("15550277002")}, {"A-MSISDN": tbcd("15550277002")}),
    ({"subscribedPeriodicRAUTAUtimer": 3240}, {"Subscribed-Periodic-RAU-TAU-Timer": 3240}),
    ({"vplmnLIPAAllowed": PRESENT}, {"VPLMN-LIPA-Allowed": 1}),
    ({"mdtUserConsent": True}, {"MDT-User-Consent": 1}),
    ({"psAndSMS-OnlyServiceProvision": PRESENT, "smsInSGSNAllowed": PRESENT}, {"Subscription-Data-Flags": mask(0, 1)}),
    ({"ueUsageType": hexadecimal("00000081")}, {"UE-Usage-Type": 129}),
    ({"dl-Buffering-Suggested-Packet-Count": -1}, {"DL-Buffering-Suggested-Packet-Count": -1}),
    ({"iab-Operation-Allowed-Indicator": PRESENT}, {"IAB-Operation-Permission": 0}),
    (
        {"adjacentAccessRestrictionDataList": [{"plmnId": hexadecimal("00f140"), "accessRestrictionData": Bits(0, 4)}]},
        {"Adjacent-Access-Restriction-Data": {"Visited-PLMN-Id": hexadecimal("00f140"), "Access-Restriction-Data": 17}},
    ),
    (
        {"imsi-Group-Id-List": [{"group-Service-Id": 77, "plmnId": hexadecimal("00f150"), "local-Group-ID": b"ab"}]},
        {"IMSI-Group-Id": {"Group-Service-Id": 77, "Group-PLMN-Id": hexadecimal("00f150"), "Local-Group-Id": b"ab"}},
    ),
    (
        {"eDRX-Cycle-Length-List": [{"rat-Type": "nb-iot", "eDRX-Cycle-Length-Value": b"\x09"}]},
        {"eDRX-Cycle-Length": {"RAT-Type": 1005, "eDRX-Cycle-Length-Value": b"\x09"}},
    ),
)

PARTS = {
    "general": GENERAL,
    "eps": EPS,
    "gprs": GPRS,
    "short messages": SHORT_MESSAGES,
    "location services": LOCATION_SERVICES,
    "since release 8": SINCE_RELEASE_8,
}

_TRACED = {"sgsn": "medium", "mme": "medium", "pgw": "medium"}

# TS 32.422 5: the octets list the network elements in MAP's order, each with its first bit the least significant.
TRACE: Pair = (
    {
        "traceReference": hexadecimal("1234"),
        "omc-Id": isdn("15550266001"),
        "traceReference2": hexadecimal("00f120"),
        "traceDepthList": {f"{element}-TraceDepth": depth for element, depth in _TRACED.items()},
        "traceNE-TypeList": Bits(2, 6, 8, size=10),
        "traceInterfaceList": {"sgsn-List": Bits(1, 9, size=11), "mme-List": Bits(0, 2), "pgw-List": Bits(3, 7)},
        "traceEventList": {"sgsn-List": Bits(0, 2), "mme-List": Bits(1, 5), "pgw-List": Bits(1)},
        "traceCollectionEntity": b"\x04" + ip("192.0.2.66"),
    },
    {
        "Trace-Data": {
            "Trace-Reference": hexadecimal("00f120 001234"),
            "Trace-Depth": 1,
            "Trace-NE-Type-List": hexadecimal("44 01"),
            "Trace-Interface-List": hexadecimal("0000 00 0202 00 00 00 05 00 88 00"),
            "Trace-Event-List": hexadecimal("0000 00 0500 00 00 22 20"),
            "OMC-Id": isdn("15550266001"),
            "Trace-Collection-Entity": "192.0.2.66",
        }
    },
)
TRACE_REFERENCES = {field: TRACE[0][field] for field in ("traceReference", "traceReference2")}
"""What deactivates that trace."""
