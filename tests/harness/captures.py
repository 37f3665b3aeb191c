"""Frames and capture files, laid out by hand so that a test can cut, repeat and reorder them."""

import ipaddress
import struct
from collections.abc import Callable, Iterable

TCP, UDP, SCTP = 6, 17, 132
SYN, ACK = 0x02, 0x10
ENDING, BEGINNING = 1, 2
M3UA_PPID, DIAMETER_PPID = 3, 46
V4, V6 = ("192.0.2.1", "192.0.2.2"), ("2001:db8::1", "2001:db8::2")
ETHERNET = 1
SECONDS = 1_700_000_000
"""Frame n is n seconds and a quarter after this."""


def tcp(sequence: int, data: bytes = b"", flags: int = ACK, acknowledged: int = 0, *, back: bool = False) -> bytes:
    ports = (3868, 40000) if back else (40000, 3868)
    return struct.pack("!HHIIBBHHH", *ports, sequence % 2**32, acknowledged, 5 << 4, flags, 65535, 0, 0) + data


def data(tsn: int, ppid: int, payload: bytes, flags: int = BEGINNING | ENDING) -> bytes:
    header = struct.pack("!BBHIHHI", 0, flags, 16 + len(payload), tsn % 2**32, 1, 0, ppid)
    return header + payload + bytes(-len(payload) % 4)


def sctp(*chunks: bytes) -> bytes:
    return struct.pack("!HHII", 2905, 2905, 0x1234, 0) + b"".join(chunks)


def ip(protocol: int, payload: bytes, ends: tuple[str, ...] = V4, offset: int = 0, *, more: bool = False) -> bytes:
    """Its checksum is left for the card to fill in."""
    addresses = b"".join(ipaddress.ip_address(end).packed for end in ends)
    if ":" not in ends[0]:
        place = more << 13 | offset // 8
        return struct.pack("!BBHHHBBH", 0x45, 0, 20 + len(payload), 7, place, 64, protocol, 0) + addresses + payload
    if offset or more:
        protocol, payload = 44, struct.pack("!BxHI", protocol, offset | more, 7) + payload
    return struct.pack("!IHBB", 6 << 28, len(payload), protocol, 64) + addresses + payload


def _ether_type(packet: bytes) -> bytes:
    return b"\x08\x00" if packet[0] >> 4 == 4 else b"\x86\xdd"


def ethernet(packet: bytes, tags: str = "") -> bytes:
    return (bytes.fromhex("020000000002 020000000001" + tags) + _ether_type(packet) + packet).ljust(60, b"\0")


LINKS: dict[str, tuple[int, Callable[[bytes], bytes]]] = {
    "ethernet": (ETHERNET, ethernet),
    "vlan": (ETHERNET, lambda packet: ethernet(packet, "81000064")),
    "two vlans": (ETHERNET, lambda packet: ethernet(packet, "88a80007 81000064")),
    "cooked": (113, lambda packet: bytes.fromhex("0000 0001 0006 0200000000010000") + _ether_type(packet) + packet),
    "cooked 2": (
        276,
        lambda packet: _ether_type(packet) + bytes.fromhex("0000 00000002 0001 00 06 0200000000010000") + packet,
    ),
    "raw": (101, lambda packet: packet),
    "bsd loopback": (0, lambda packet: struct.pack("<I", 2 if packet[0] >> 4 == 4 else 30) + packet),
    "openbsd loopback": (108, lambda packet: struct.pack("!I", 2 if packet[0] >> 4 == 4 else 24) + packet),
}


def pcap(frames: Iterable[bytes], link: int = ETHERNET, order: str = "<", *, nanoseconds: bool = False) -> bytes:
    magic, quarter = (0xA1B23C4D, 250_000_000) if nanoseconds else (0xA1B2C3D4, 250_000)
    return struct.pack(f"{order}IHHiIII", magic, 2, 4, 0, 0, 262144, link) + b"".join(
        struct.pack(f"{order}4I", SECONDS + number, quarter, len(frame), len(frame)) + frame
        for number, frame in enumerate(frames, 1)
    )


def pcapng(frames: Iterable[bytes], order: str) -> bytes:
    """With a clock that ticks 1,024 times a second."""

    def block(kind: int, layout: str, *fields: int, rest: bytes = b"") -> bytes:
        body = struct.pack(order + layout, *fields) + rest + bytes(-len(rest) % 4)
        return struct.pack(f"{order}II", kind, len(body) + 12) + body + struct.pack(f"{order}I", len(body) + 12)

    blocks = [block(0x0A0D0D0A, "IHHq", 0x1A2B3C4D, 1, 0, -1), block(1, "HxxIHHB7x", ETHERNET, 0, 9, 1, 0x80 | 10)]
    for number, frame in enumerate(frames, 1):
        ticks = divmod((SECONDS + number) * 1024 + 256, 2**32)
        blocks.append(block(6, "5I", 0, *ticks, len(frame), len(frame), rest=frame))
    return b"".join(blocks)
