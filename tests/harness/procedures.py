"""Whole procedures between an MME and an HLR, checked from end to end, and steps that tests share."""

from typing import Any

from . import profile
from .avps import Avps
from .diameter_node import AIR, CLR, PUR, ULR, DiameterNode, Pending, Request
from .example import HLR, MME, VISITOR
from .map_codec import PRESENT
from .ss7_node import Call, Dialogue, Ss7Node
from .tcap import GPRS_LOCATION_UPDATE, INFO_RETRIEVAL, LOCATION_CANCELLATION, MS_PURGING
from .values import air, eps_result, eps_vector, isdn, tbcd, ulr, vector_avps

UPDATED = {"hlr-Number": isdn(HLR.digits)}
"""The plainest UpdateGprsLocationRes."""
WITHDRAWAL = {"identity": ("imsi", tbcd(VISITOR)), "cancellationType": "subscriptionWithdraw"}
"""A CancelLocationArg."""


def insert(dialogue: Dialogue, argument: dict[str, Any]) -> Any:
    """Sends one InsertSubscriberData within a dialogue, and returns its result."""
    dialogue.proceed(dialogue.invoke("insertSubscriberData", argument))
    return dialogue.result()


def receive_profile(dialogue: Dialogue) -> tuple[list[dict[str, Any]], Any]:
    """As an SGSN, acknowledges each InsertSubscriberData of a location update. Returns them and the update's result."""
    parts = []
    while (component := dialogue.component()).kind == "invoke":
        assert component.name == "insertSubscriberData"
        parts.append(component.value)
        if not dialogue.is_over:
            Call(dialogue, component).acknowledge()
    assert (component.kind, component.name) == ("returnResult", "updateGprsLocation"), component
    assert dialogue.received[-1].kind == "end"
    return parts, component.value


def serve_vector(hlr: Ss7Node, request: Pending) -> dict[str, Any]:
    """Answers the SendAuthenticationInfo that an AIR becomes, checks the AIA, and returns the argument."""
    imsi = request.request.avps["User-Name"]
    call = hlr.expect(INFO_RETRIEVAL, "sendAuthenticationInfo")
    assert call.argument["imsi"] == tbcd(imsi)
    call.finish(eps_result(imsi))
    assert request.success() == vector_for(imsi)
    return dict(call.argument)


def vector_for(imsi: str) -> Avps:
    return {"Authentication-Info": {"E-UTRAN-Vector": vector_avps([eps_vector(imsi)])}}


def serve_profile(hlr: Ss7Node, request: Pending) -> dict[str, Any]:
    """Answers the UpdateGprsLocation that a ULR becomes, checks the ULA, and returns the argument."""
    call = hlr.expect(GPRS_LOCATION_UPDATE, "updateGprsLocation")
    assert call.argument["imsi"] == tbcd(request.request.avps["User-Name"])
    inserts, subscription = zip(profile.GENERAL, profile.GPRS, profile.EPS, strict=True)
    for argument in inserts:
        insert(call.dialogue, argument)
    call.finish(UPDATED)
    assert request.success() == {"ULA-Flags": 0, "Subscription-Data": profile.merged(list(subscription))}
    return dict(call.argument)


def attach(mme: DiameterNode, hlr: Ss7Node) -> None:
    serve_vector(hlr, mme.send(AIR, air()))
    assert serve_profile(hlr, mme.send(ULR, ulr()))["sgsn-Number"] == isdn(MME.digits)


def cancel(mme: DiameterNode, hlr: Ss7Node) -> Request:
    dialogue = hlr.call(LOCATION_CANCELLATION, "cancelLocation", WITHDRAWAL)
    request = mme.expect(CLR)
    assert request.content == {"User-Name": VISITOR, "Cancellation-Type": 2}
    request.reply()
    assert dialogue.final_result() == {}
    return request


def purge(mme: DiameterNode, hlr: Ss7Node) -> None:
    request = mme.send(PUR, {"User-Name": VISITOR})
    call = hlr.expect(MS_PURGING, "purgeMS")
    assert call.argument == {"imsi": tbcd(VISITOR), "sgsn-Number": isdn(MME.digits)}
    call.finish({"freezeM-TMSI": PRESENT})
    assert request.success() == {"PUA-Flags": 1}
