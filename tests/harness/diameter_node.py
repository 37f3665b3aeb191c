"""An MME, an HSS, a BSF or an AAA server, whose messages python-diameter writes and reads."""

import itertools
import socket
from dataclasses import dataclass
from typing import NamedTuple

from diameter.message import Message, MessageHeader

from .avps import TGPP, Avps, build, read
from .connection import PATIENCE, Connection, Inbox
from .example import AGENT_HOST

APPLICATIONS = S6A, S13, S6C, ZH, WX, SWX = 16777251, 16777252, 16777312, 16777221, 16777219, 16777265
CER, DWR, DPR = 257, 280, 282
ULR, CLR, AIR, IDR, DSR, PUR, RSR, NOR, ECR = range(316, 325)
SAR, MAR, SRR = 301, 303, 8388647
REQUEST, PROXIABLE = 0x80, 0x40
NO_STATE_MAINTAINED = 1
PPID = 46

# What addresses a message, as opposed to what it says.
_ENVELOPE = {
    *("Session-Id", "Vendor-Specific-Application-Id", "Auth-Session-State", "Origin-Host", "Origin-Realm"),
    *("Destination-Host", "Destination-Realm", "Result-Code", "Experimental-Result", "Route-Record"),
    "OC-Supported-Features",
}

_identifiers = itertools.count(1)


class Result(NamedTuple):
    code: int
    experimental: bool = False

    def avps(self) -> Avps:
        if self.experimental:
            return {"Experimental-Result": {"Vendor-Id": TGPP, "Experimental-Result-Code": self.code}}
        return {"Result-Code": self.code}


SUCCESS = Result(2001)
UNABLE_TO_DELIVER = Result(3002)
TOO_BUSY = Result(3004)
AVP_UNSUPPORTED = Result(5001)
INVALID_AVP_VALUE = Result(5004)
MISSING_AVP = Result(5005)
UNABLE_TO_COMPLY = Result(5012)
AUTHENTICATION_DATA_UNAVAILABLE = Result(4181, experimental=True)
USER_UNKNOWN = Result(5001, experimental=True)
ROAMING_NOT_ALLOWED = Result(5004, experimental=True)
UNKNOWN_EPS_SUBSCRIPTION = Result(5420, experimental=True)
RAT_NOT_ALLOWED = Result(5421, experimental=True)
EQUIPMENT_UNKNOWN = Result(5422, experimental=True)


class Received:
    def __init__(self, octets: bytes) -> None:
        message = Message.from_bytes(octets, plain_msg=True)
        self.header: MessageHeader = message.header
        self.avps = read(message.avps)

    def __repr__(self) -> str:
        return f"{self.header.command_code} {self.avps}"

    @property
    def content(self) -> Avps:
        """The AVPs that a mapping fills."""
        return {name: value for name, value in self.avps.items() if name not in _ENVELOPE}

    @property
    def result(self) -> Result:
        match self.avps.get("Result-Code"), self.avps.get("Experimental-Result"):
            case int(code), None:
                return Result(code)
            case None, {"Vendor-Id": 10415, "Experimental-Result-Code": code}:
                return Result(code, experimental=True)
        raise AssertionError(f"not exactly one result in {self}")


@dataclass
class Pending:
    """A request that a node has sent."""

    node: "DiameterNode"
    request: Received

    def is_answered_by(self, message: Received) -> bool:
        sent, header = self.request.header, message.header
        return bool(not header.is_request and header.hop_by_hop_identifier == sent.hop_by_hop_identifier)

    @property
    def is_answered(self) -> bool:
        return any(map(self.is_answered_by, self.node.inbox.items))

    def answer(self, patience: float = PATIENCE) -> Received:
        """The answer, checked against what RFC 6733 6.2 and TS 29.272 7.1 ask of every answer."""
        answer = self.node.inbox.take(f"the answer to {self.request}", self.is_answered_by, patience)
        for field in "command_code", "application_id", "end_to_end_identifier":
            assert getattr(answer.header, field) == getattr(self.request.header, field), field
        # freeDiameter clears the P bit in the errors that it makes itself.
        assert (
            answer.header.is_proxyable == self.request.header.is_proxyable or answer.avps["Origin-Host"] == AGENT_HOST
        )
        assert answer.header.is_error == (answer.result.code // 1000 == 3), answer
        assert {"Origin-Host", "Origin-Realm"} <= answer.avps.keys(), answer
        assert not {"Destination-Host", "Destination-Realm"} & answer.avps.keys(), answer
        if answer.header.application_id:
            assert next(iter(answer.avps.items())) == ("Session-Id", self.request.avps["Session-Id"]), answer
            assert answer.header.is_error or answer.avps["Auth-Session-State"] == NO_STATE_MAINTAINED, answer
        return answer

    def success(self) -> Avps:
        answer = self.answer()
        assert answer.result == SUCCESS, answer
        return answer.content


class Request(Received):
    """A request that a node has received."""

    def __init__(self, octets: bytes, node: "DiameterNode") -> None:
        super().__init__(octets)
        self._node = node

    def reply(self, avps: Avps | None = None, result: Result = SUCCESS) -> None:
        header = Message(self.header).to_answer().header
        header.is_error = result.code // 1000 == 3
        session = {name: self.avps[name] for name in ("Session-Id", "Auth-Session-State") if name in self.avps}
        answer = session | result.avps() | self._node.origin | (avps or {})
        self._node.connection.send(Message(header, build(answer)).as_bytes())


class DiameterNode:
    """Opens with a capabilities exchange, and answers watchdogs by itself."""

    def __init__(self, opened: socket.socket, host: str, realm: str, destination: Avps) -> None:
        self.origin = {"Origin-Host": host, "Origin-Realm": realm}
        self._destination = destination
        self.inbox: Inbox[Received] = Inbox()
        self.connection = Connection(opened, slice(1, 4), PPID, self._deliver)
        self.connection.start()
        capabilities = {
            "Host-IP-Address": opened.getsockname()[0],
            "Vendor-Id": 0,
            "Product-Name": "python-diameter",
            "Supported-Vendor-Id": TGPP,
            "Vendor-Specific-Application-Id": [{"Vendor-Id": TGPP, "Auth-Application-Id": id} for id in APPLICATIONS],
        }
        self._send(CER, REQUEST, 0, self.origin | capabilities).success()
        self.synchronise()

    def _deliver(self, octets: bytes) -> None:
        header = MessageHeader.from_bytes(octets)
        if not header.is_request:
            self.inbox.put(Received(octets))
        elif header.command_code in (DWR, DPR):
            Request(octets, self).reply()
        else:
            self.inbox.put(Request(octets, self))

    def _send(self, command: int, flags: int, application: int, avps: Avps) -> Pending:
        identifier = next(_identifiers)
        header = MessageHeader(1, 0, flags, command, application, identifier, identifier + 0x5000_0000)
        return self.replay(Message(header, build(avps)).as_bytes())

    def replay(self, octets: bytes) -> Pending:
        self.connection.send(octets)
        return Pending(self, Received(octets))

    def send(self, command: int, avps: Avps, application: int = S6A) -> Pending:
        """Sends a request. `avps` add to the envelope or replace parts of it; an empty list leaves one out."""
        envelope = {
            "Session-Id": f"{self.origin['Origin-Host']};1;{next(_identifiers)}",
            "Auth-Session-State": NO_STATE_MAINTAINED,
        }
        application = S13 if command == ECR else application
        return self._send(command, REQUEST | PROXIABLE, application, envelope | self.origin | self._destination | avps)

    def expect(self, command: int, application: int = S6A) -> Request:
        request = self.inbox.take(f"command {command}", lambda message: message.header.is_request)
        assert isinstance(request, Request)
        assert (request.header.command_code, request.header.application_id) == (command, application), request
        assert request.header.is_proxyable
        assert next(iter(request.avps)) == "Session-Id", request
        assert request.avps["Auth-Session-State"] == NO_STATE_MAINTAINED, request
        return request

    def synchronise(self) -> None:
        """Returns once the far end has read all that this node sent, and this node all that came before."""
        self._send(DWR, REQUEST, 0, self.origin).success()

    def is_idle(self) -> bool:
        self.synchronise()
        return not self.inbox.items

    def close(self) -> None:
        self.connection.close()
