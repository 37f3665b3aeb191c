"""One end of an M3UA association (RFC 4666), on pycrate's message formats."""

import socket
from typing import Any

from pycrate_mobile import M3UA, SIGTRAN

from .connection import PATIENCE, Connection, Inbox

# Class and type.
NTFY, DATA, DUNA, DAVA, DAUD = (0, 1), (1, 1), (2, 1), (2, 2), (2, 3)
ASPUP, ASPDN, BEAT, ASPUP_ACK, ASPDN_ACK, BEAT_ACK = ((3, type) for type in range(1, 7))
ASPAC, ASPIA, ASPAC_ACK, ASPIA_ACK = ((4, type) for type in range(1, 5))
_REPLIES = {ASPUP: ASPUP_ACK, ASPDN: ASPDN_ACK, BEAT: BEAT_ACK, ASPAC: ASPAC_ACK, ASPIA: ASPIA_ACK, DAUD: DAVA}

ROUTING_CONTEXT, HEARTBEAT_DATA, STATUS, AFFECTED_POINT_CODE, PROTOCOL_DATA = 0x6, 0x9, 0xD, 0x12, 0x210
AS_ACTIVE = bytes.fromhex("00010003")
SCCP, PPID = 3, 3
GATEWAY_POINT_CODE, OWN_POINT_CODE = 1, 2


class Association:
    """Acknowledges the far end's management messages by itself."""

    def __init__(self, opened: socket.socket, routing_context: int) -> None:
        self._routing_context = {ROUTING_CONTEXT: routing_context.to_bytes(4)}
        self._management: Inbox[tuple[int, int]] = Inbox()
        self.data: Inbox[Any] = Inbox()
        self.titles: dict[str, int] = {}
        """The global titles that are translated to another point code than the gateway's usual one."""
        self._connection = Connection(opened, slice(4, 8), PPID, self._deliver)
        self._connection.start()

    def await_asp(self) -> None:
        """As a signalling gateway, waits until the far end is active and knows it."""
        self._await(ASPAC)
        self.synchronise()

    def activate(self) -> None:
        """As an ASP, comes up and goes active."""
        self._send(ASPUP, {})
        self._await(ASPUP_ACK)
        self._send(ASPAC, self._routing_context)
        self._await(ASPAC_ACK)

    def synchronise(self) -> None:
        self._send(BEAT, {HEARTBEAT_DATA: b"sync"})
        self._await(BEAT_ACK)

    def announce(self, state: tuple[int, int]) -> None:
        """Sends DUNA or DAVA for this end's point code."""
        self._send(state, self._routing_context | {AFFECTED_POINT_CODE: OWN_POINT_CODE.to_bytes(4)})
        self.synchronise()

    def _await(self, kind: tuple[int, int]) -> None:
        self._management.take(f"M3UA message {kind}", lambda received: received == kind)

    def _send(self, kind: tuple[int, int], parameters: dict[int, bytes]) -> None:
        message = SIGTRAN.SIGTRAN(
            val={
                "Header": {"Class": kind[0], "Type": kind[1]},
                "Params": [{"Tag": tag, "Val": value} for tag, value in parameters.items()],
            }
        )
        self._connection.send(message.to_bytes(), stream=int(kind == DATA))

    def _deliver(self, octets: bytes) -> None:
        message = SIGTRAN.SIGTRAN()
        message.from_bytes(octets)
        kind = (message["Header"]["Class"](), message["Header"]["Type"]())
        parameters = {parameter["Tag"](): parameter["Val"]() for parameter in message["Params"]}
        if kind == DATA:
            self.data.put(parameters)
            return
        if kind in _REPLIES:
            self._send(_REPLIES[kind], parameters)
        if kind == ASPAC:
            self._send(NTFY, {STATUS: AS_ACTIVE} | self._routing_context)
        self._management.put(kind)

    def send(self, sccp: bytes, called: str = "") -> None:
        label = {"OPC": OWN_POINT_CODE, "DPC": self.titles.get(called, GATEWAY_POINT_CODE), "SI": SCCP, "Data": sccp}
        self._send(DATA, self._routing_context | {PROTOCOL_DATA: M3UA.ProtocolData(val=label).to_bytes()})

    def receive(self, patience: float = PATIENCE) -> bytes:
        parameters = self.data.take("an SCCP message", patience=patience)
        assert parameters[ROUTING_CONTEXT] == self._routing_context[ROUTING_CONTEXT]
        data = M3UA.ProtocolData()
        data.from_bytes(parameters[PROTOCOL_DATA])
        assert data["OPC"]() in (self.titles.values() or [GATEWAY_POINT_CODE])
        assert (data["DPC"](), data["SI"]()) == (OWN_POINT_CODE, SCCP)
        return bytes(data["Data"]())

    def close(self) -> None:
        self._connection.close()
