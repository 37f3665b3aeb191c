"""The two networks of example/: Home speaks Diameter, and Partner speaks MAP."""

from typing import NamedTuple

from .sccp import EIR_SSN, HLR_SSN, SGSN_SSN, Address

HOME_REALM = "epc.mnc001.mcc001.3gppnetwork.org"
PARTNER_REALM = "epc.mnc002.mcc001.3gppnetwork.org"
HOME_PLMN, PARTNER_PLMN = bytes.fromhex("00f110"), bytes.fromhex("00f120")

MME_HOST, HSS_HOST, AGENT_HOST = (f"{name}.{HOME_REALM}" for name in ("mme1", "hss", "dra"))
MME, HSS = Address("15550100101", SGSN_SSN), Address("15550100201", HLR_SSN)
HLR, SGSN, EIR = Address("15550200001", HLR_SSN), Address("15550200101", SGSN_SSN), Address("15550100900", EIR_SSN)
HLR_HOST, SGSN_HOST = (f"ss7-{node.digits}.{PARTNER_REALM}" for node in (HLR, SGSN))

VISITOR = "001020123456789"
"""A subscriber of Partner, served by Home's MME."""
TRAVELLER = "001010987654321"
"""A subscriber of Home, served by Partner's SGSN."""


class Instance(NamedTuple):
    """What sets one of several instances of the gateway apart."""

    host: str
    global_title: str
    point_code: int


INSTANCES = tuple(Instance(f"iwf{n}.{HOME_REALM}", f"1555010001{n}", 10 + n) for n in range(2))
