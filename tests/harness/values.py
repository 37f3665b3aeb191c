"""Values as each side writes them, and the requests that many tests start from."""

import hashlib
import ipaddress
from typing import Any

from .avps import TGPP, Avps
from .example import HOME_PLMN, SGSN, TRAVELLER, VISITOR

UTRAN, GERAN, EUTRAN = 1000, 1001, 1004
S6A_INDICATOR = 2
TERMINAL = {"IMEI": "35209900176148", "Software-Version": "23"}


def tbcd(digits: str) -> bytes:
    digits += "f" * (len(digits) % 2)
    return bytes.fromhex("".join(high + low for low, high in zip(digits[::2], digits[1::2], strict=True)))


IMEISV = tbcd("3520990017614823")


def isdn(digits: str) -> bytes:
    """An international E.164 number as an ISDN-AddressString."""
    return b"\x91" + tbcd(digits)


def labels(name: str) -> bytes:
    return b"".join(bytes([len(label)]) + label.encode() for label in name.split("."))


def ip(address: str) -> bytes:
    return ipaddress.ip_address(address).packed


def gsn_address(address: str) -> bytes:
    """TS 23.003 5.1: two bits of type and six of length, then the address."""
    return (b"\x50" if ":" in address else b"\x04") + ip(address)


def mask(*bits: int) -> int:
    return sum(1 << bit for bit in bits)


def features(*bits: int, list_id: int = 1) -> Avps:
    return {"Vendor-Id": TGPP, "Feature-List-ID": list_id, "Feature-List": mask(*bits)}


def octets(seed: object, length: int) -> bytes:
    """Octets that differ with the seed."""
    return hashlib.shake_128(str(seed).encode()).digest(length)


def _vector(seed: object, **lengths: int) -> dict[str, bytes]:
    return {field: octets((seed, field), length) for field, length in lengths.items()}


def eps_vector(seed: object) -> dict[str, bytes]:
    return _vector(("eps", seed), rand=16, xres=8, autn=16, kasme=32)


def eps_result(seed: object) -> dict[str, Any]:
    """A SendAuthenticationInfoRes with one vector."""
    return {"eps-AuthenticationSetList": [eps_vector(seed)]}


def quintuplet(seed: object) -> dict[str, bytes]:
    return _vector(("umts", seed), rand=16, xres=12, ck=16, ik=16, autn=16)


def triplet(seed: object) -> dict[str, bytes]:
    return _vector(("gsm", seed), rand=16, sres=4, kc=8)


def vector_avps(vectors: list[dict[str, bytes]]) -> Any:
    """MAP's vectors as numbered E-UTRAN-Vector, UTRAN-Vector or GERAN-Vector AVPs."""
    names = {"ck": "Confidentiality-Key", "ik": "Integrity-Key", "kc": "Kc"}
    avps = [
        {"Item-Number": number} | {names.get(field, field.upper()): value for field, value in vector.items()}
        for number, vector in enumerate(vectors, 1)
    ]
    return avps if len(avps) > 1 else avps[0]


def air(imsi: str = VISITOR, *, eutran: Avps | None = None, utran: Avps | None = None) -> Avps:
    """An AIR, for one EPS vector unless it says otherwise."""
    if eutran is None and utran is None:
        eutran = {"Number-Of-Requested-Vectors": 1}
    groups = {"Requested-EUTRAN-Authentication-Info": eutran, "Requested-UTRAN-GERAN-Authentication-Info": utran}
    requested = {name: group for name, group in groups.items() if group is not None}
    return {"User-Name": imsi, **requested, "Visited-PLMN-Id": HOME_PLMN}


def ulr(imsi: str = VISITOR, flags: int = S6A_INDICATOR) -> Avps:
    return {"User-Name": imsi, "RAT-Type": EUTRAN, "ULR-Flags": flags, "Visited-PLMN-Id": HOME_PLMN}


def send_authentication_info_arg(count: int = 1) -> dict[str, Any]:
    """As an SGSN from before Release 8 sends it."""
    return {"imsi": tbcd(TRAVELLER), "numberOfRequestedVectors": count}


def purge_ms_arg() -> dict[str, Any]:
    return {"imsi": tbcd(TRAVELLER), "sgsn-Number": isdn(SGSN.digits)}


def update_gprs_location_arg() -> dict[str, Any]:
    """As an SGSN from before Release 8 sends it."""
    return {"imsi": tbcd(TRAVELLER), "sgsn-Number": isdn(SGSN.digits), "sgsn-Address": gsn_address("192.0.2.77")}
