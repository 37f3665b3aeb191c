"""`iwf decode FILE`, beside tshark."""

import csv
import itertools
import random
import struct
import subprocess
import textwrap

import pytest
from diameter.message import Message, MessageHeader

from harness import sccp
from harness.avps import build
from harness.captures import (
    BEGINNING,
    DIAMETER_PPID,
    ENDING,
    LINKS,
    M3UA_PPID,
    SCTP,
    SYN,
    TCP,
    UDP,
    V4,
    V6,
    data,
    ethernet,
    ip,
    pcap,
    pcapng,
    sctp,
    tcp,
)
from harness.example import HLR, MME, VISITOR
from harness.gateway import BINARY, REPOSITORY
from harness.programs import require
from harness.values import air
from harness.wireshark import decode, dissect, values

BEGIN = bytes.fromhex(
    "6233 48010a 6b1a 2818 060700118605010101 a00d 600b a109 060704000001000e02 6c12 a110 020101 020138"
    "040800011232547698f0"
)
FIRST_TIME = "2023-11-14T22:13:21.250000Z"


def request(number):
    """An AIR that is told by its hop-by-hop id."""
    avps = build({"Session-Id": f"mme;{number}"} | air(VISITOR))
    return Message(MessageHeader(1, 0, 0xC0, 318, 16777251, number, number), avps).as_bytes()


def m3ua(payload):
    parameter = struct.pack("!HHIIBBBB", 0x210, 16 + len(payload), 1, 2, 3, 0, 0, 0) + payload
    parameter += bytes(-len(parameter) % 4)
    return struct.pack("!4BI", 1, 0, 1, 1, 8 + len(parameter)) + parameter


(UDT,) = sccp.encode(sccp.Unitdata(HLR, MME, BEGIN))
DATA = m3ua(UDT)


def named(messages):
    """A Diameter message by its number, and any other by its innermost layer."""
    return [each["diameter"]["hop_by_hop"] if "diameter" in each else list(each)[-1] for each in messages]


def mixed(ends=V4):
    bundle = sctp(data(1, M3UA_PPID, DATA), data(2, DIAMETER_PPID, request(2)), data(3, M3UA_PPID, DATA))
    return [ip(TCP, tcp(1, request(1)), ends), ip(UDP, bytes(8), ends), ip(SCTP, bundle, ends)]


MIXED = [1, "tcap", 2, "tcap"]


@pytest.fixture
def both(tmp_path):
    """The messages of a sound capture, which tshark must find in the same frames."""

    def read(octets, *options):
        (path := tmp_path / "capture").write_bytes(octets)
        messages, complaints, status = decode(path)
        assert (complaints, status) == ("", 0)
        frames = dissect(path, "diameter.cmd.code", "m3ua.message_class", options=options)
        theirs = [number for number, frame in enumerate(frames, 1) for found in frame.values() for _ in found]
        assert [message["frame"] for message in messages] == theirs
        return messages

    return read


def on_ethernet(protocol, packets, ends=V4):
    return pcap(ethernet(ip(protocol, packet, ends)) for packet in packets)


def run(*command, given=b""):
    require(command[0])
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True).stdout


@pytest.mark.parametrize(("link", "ends"), [*zip(LINKS, itertools.cycle([V4, V6])), ("ethernet", V6), ("raw", V4)])
def test_each_link_type(both, link, ends):
    number, frame = LINKS[link]
    messages = both(pcap(map(frame, mixed(ends)), number))
    assert named(messages) == MIXED
    assert messages[0]["to"] == ("192.0.2.2:3868" if ends == V4 else "[2001:db8::2]:3868")


@pytest.mark.parametrize("order", "<>")
def test_either_byte_order_and_any_clock(order):
    frames = list(map(ethernet, mixed()))
    for octets in pcap(frames, order=order), pcap(frames, order=order, nanoseconds=True), pcapng(frames, order):
        messages = decode(octets).messages
        assert (named(messages), messages[0]["time"]) == (MIXED, FIRST_TIME)


@pytest.mark.parametrize("form", ["pcap", "nsecpcap", "pcapng"])
def test_what_editcap_saves(both, form):
    messages = both(run("editcap", "-F", form, "-", "-", given=pcap(map(ethernet, mixed()))))
    assert (named(messages), messages[0]["time"]) == (MIXED, FIRST_TIME)


def test_a_merged_capture_with_two_link_types_and_a_comment(both, tmp_path):
    (tmp_path / "a").write_bytes(pcap(map(ethernet, mixed())))
    (tmp_path / "b").write_bytes(pcap(mixed(V6)[:1], LINKS["raw"][0], nanoseconds=True))
    merged = run("mergecap", "-a", "-w", "-", tmp_path / "a", tmp_path / "b")
    messages = both(run("editcap", "-a", "1:a remark", "-", "-", given=merged))
    assert (named(messages), messages[-1]["time"]) == ([*MIXED, 1], FIRST_TIME)


def dump(octets):
    return "".join(f"{at:06x} {octets[at : at + 16].hex(' ')}\n" for at in range(0, len(octets), 16))


@pytest.mark.parametrize("options", ["-T 40000,3868", "-S 3868,3868,46", "-6 ::1,::2 -T 1,3868", "-P diameter"])
def test_what_text2pcap_makes(both, options):
    text = dump(request(1)) + dump(request(2))
    assert named(both(run("text2pcap", "-q", *options.split(), "-", "-", given=text.encode()))) == [1, 2]


@pytest.mark.parametrize("size", [9, 100, 1400])
def test_a_tcp_stream_cut_anywhere_as_its_numbers_wrap(both, size):
    stream, first = b"".join(map(request, range(20))), 2**32 - 500
    segments = [tcp(first + at, stream[at : at + size]) for at in range(0, len(stream), size)]
    assert named(both(on_ethernet(TCP, [tcp(first - 1, flags=SYN), *segments]))) == list(range(20))


def test_tcp_segments_that_are_repeated_overlap_or_come_early():
    stream, chance = b"".join(map(request, range(50))), random.Random(1)
    segments = [tcp(1 + at, stream[at : at + chance.randrange(90, 300)]) for at in range(0, len(stream), 90)] * 2
    chance.shuffle(segments)
    messages, complaints, _ = decode(on_ethernet(TCP, [tcp(0, flags=SYN), *segments]))
    assert (named(messages), complaints) == (list(range(50)), "")


@pytest.mark.parametrize("acknowledged", [True, False])
def test_a_capture_that_begins_inside_a_message_and_misses_a_segment(acknowledged):
    stream, length = b"".join(map(request, range(6))), len(request(0))
    frames = [ip(TCP, tcp(at, stream[at:end])) for at, end in [(30, 2 * length + 40), (3 * length + 5, None)]]
    frames += [ip(TCP, tcp(0, acknowledged=len(stream), back=True), V4[::-1])] * acknowledged + mixed(V6)[:1]
    messages, complaints, status = decode(pcap(map(ethernet, frames)))
    assert (named(messages), status) == ([1, 4, 5, 1] if acknowledged else [1, 1, 4, 5], 0)
    assert "gaps in TCP streams: 1\n" in complaints


def test_m3ua_on_tcp_and_a_second_connection_on_the_same_ports():
    up, ack = bytes.fromhex("0100030100000008"), bytes.fromhex("0100030400000008")
    segments = [tcp(0, flags=SYN), tcp(1, up), tcp(9, ack + DATA), tcp(5, flags=SYN), tcp(6, request(1))]
    assert named(decode(on_ethernet(TCP, segments)).messages) == ["m3ua", "m3ua", "tcap", 1]


def test_sctp_fragments_out_of_order_and_a_retransmission(both):
    message, last = request(1), 2**32 - 1
    parts = [(last, message[:40], BEGINNING), (last + 2, message[80:], ENDING), (last + 1, message[40:80], 0)]
    packets = [sctp(data(tsn, DIAMETER_PPID, part, flags)) for tsn, part, flags in parts]
    packets += [sctp(data(2, M3UA_PPID, DATA))] * 2
    assert named(both(on_ethernet(SCTP, packets), "-osctp.tsn_analysis:TRUE", "-osctp.reassembly:TRUE")) == [1, "tcap"]


@pytest.mark.parametrize("ends", [V4, V6])
def test_ip_fragments_and_sctp_over_udp(both, ends):
    packet, other = sctp(data(1, DIAMETER_PPID, request(1))), sctp(data(2, M3UA_PPID, DATA))
    packets = [ip(SCTP, packet[64:], ends, 64), ip(SCTP, packet[:64], ends, more=True)]
    packets.append(ip(UDP, struct.pack("!4H", 9899, 9899, 8 + len(other), 0) + other, ends))
    assert named(both(pcap(map(ethernet, packets)))) == [1, "tcap"]


def test_sccp_segments_are_joined_and_a_missing_one_is_told():
    invokes = BEGIN[-18:] * 30
    long = b"\x62\x82" + (7 + len(invokes)).to_bytes(2) + b"\x48\x01\x0a\x6c\x82" + len(invokes).to_bytes(2) + invokes
    segments = [*sccp.encode(sccp.Unitdata(HLR, MME, long)), sccp.encode(sccp.Unitdata(HLR, MME, long))[0]]
    packets = [sctp(data(tsn, M3UA_PPID, m3ua(segment))) for tsn, segment in enumerate(segments)]
    messages, complaints, _ = decode(on_ethernet(SCTP, packets))
    assert named(messages) == ["user_data", "user_data", "tcap", "user_data"]
    assert len(messages[2]["tcap"]["components"]) == 30
    assert complaints == "iwf: not decoded: SCCP messages that lack a segment: 1\n"


@pytest.mark.parametrize("write", [pcap, lambda frames: pcapng(frames, "<")])
def test_a_file_that_is_cut_short_gives_what_it_has(write):
    octets = write(map(ethernet, mixed()))
    messages, complaints, status = decode(octets[:-9])
    assert (named(messages), complaints, status) == ([1], "iwf: the capture is cut short after 2 whole frames\n", 1)
    assert decode(octets[:10]).complaints == "iwf: the capture is cut short after 0 whole frames\n"


def test_a_snapshot_length_is_named_as_the_cause():
    complaints = decode(run("editcap", "-Fpcap", "-s96", "-", "-", given=pcap(map(ethernet, mixed())))).complaints
    assert "frames cut short by the capture's snapshot length: 2\n" in complaints


@pytest.mark.parametrize(
    ("octets", "told"),
    [
        (pcap([bytes(40)], 127), "frames of the link type IEEE802_11_RADIOTAP: 1"),
        (on_ethernet(TCP, [tcp(1, b"GET / HTTP/1.1\r\n" * 9)]), "iwf: there is no Diameter or M3UA message in it"),
        (on_ethernet(SCTP, [sctp(data(1, 18, b"S1AP"))]), "SCTP messages of other protocols: 1"),
        (on_ethernet(SCTP, [sctp(data(1, 46, request(1)[:-4]))]), "messages with a fault: 1"),
        (b"\x1f\x8b\x08" + bytes(range(200)), "If it is compressed"),
        (b"6403490105\n64034901o5\n", "line 2, offset 9: 'o' is not a hex digit"),
        (b"0000 64 03\n*\n0020 05\n", "line 3: the dump does not go on at offset 0x2"),
        (b"ffff\n", "line 1: this starts no frame or message that is known"),
    ],
    ids=itertools.count(),
)
def test_what_cannot_be_decoded_is_said_so(octets, told):
    _, complaints, status = decode(octets)
    assert (told in complaints, status) == (True, 1), complaints


def test_no_damage_to_a_capture_is_a_panic():
    chance, frames = random.Random(1), list(map(ethernet, mixed() + mixed(V6)))
    for octets in [pcap(frames), pcapng(frames, "<")] * 100:
        damaged = bytearray(octets)
        for _ in range(6):
            damaged[chance.randrange(4, len(damaged))] = chance.choice([0, 1, 0x80, 0xFF, chance.randrange(256)])
        assert decode(bytes(damaged)).status in (0, 1), damaged.hex()


def with_text(octets, line):
    rows = ((at, octets[at : at + 16]) for at in range(0, len(octets), 16))
    return "".join(line(at, row, "".join(chr(c) if 32 <= c < 127 else "." for c in row)) for at, row in rows)


PASTES = {
    "lines": lambda octets: octets.hex() + "\n",
    "wrapped": lambda octets: textwrap.fill(octets.hex(), 60) + "\n",
    "paragraphs": lambda octets: "# A remark\r\n" + textwrap.fill(octets.hex(" ").upper(), 48) + "\r\n\r\n",
    "quoted": lambda octets: f'"{octets.hex(":")}",\n',
    "python": lambda octets: "message = b'" + "".join(f"\\x{octet:02x}" for octet in octets) + "'\n",
    "c": lambda octets: (
        "/* Frame */\nstatic const unsigned char pkt1[9] = {\n"
        + with_text(octets, lambda _, row, text: "".join(f"0x{octet:02x}, " for octet in row) + f"/* {text} */\n")
        + "};\nunsigned int pkt1_len = 53;\n"
    ),
    "od": lambda octets: dump(octets) + f"{len(octets):06x}\n",
    "wireshark": lambda octets: with_text(octets, lambda at, row, text: f"{at:04x}   {row.hex(' '):50}{text}\n"),
    "hexdump": lambda octets: with_text(
        octets, lambda at, row, text: f"{at:08x}  {row[:8].hex(' '):25}{row[8:].hex(' '):25}|{text}|\n"
    ),
    "xxd": lambda octets: with_text(octets, lambda at, row, text: f"{at:08x}: {row.hex(' ', -2):41}{text}\n"),
    "tcpdump": lambda octets: (
        "22:13:21.250000 IP 192.0.2.1.40000 > 192.0.2.2.3868: Flags [.]\n"
        + with_text(octets, lambda at, row, text: f"\t0x{at:04x}:  {row.hex(' ', -2):41}{text}\n")
    ),
}


@pytest.mark.parametrize("paste", PASTES.values(), ids=PASTES)
def test_messages_and_frames_as_people_paste_them(paste):
    text = "".join(map(paste, [request(7), DATA, UDT, BEGIN, request(8) + request(9), *map(ethernet, mixed()[::2])]))
    for encoding in "utf-8", "utf-16":
        messages, complaints, _ = decode(text.encode(encoding))
        assert (named(messages), complaints) == ([7, "tcap", "tcap", "tcap", 8, 9, *MIXED], "")
        assert [list(each)[1] for each in messages[:4]] == ["diameter", "m3ua", "sccp", "tcap"]


def test_tsharks_own_dump(tmp_path):
    (tmp_path / "capture").write_bytes(pcap(map(ethernet, mixed())))
    assert named(decode(run("tshark", "-r", tmp_path / "capture", "-Px")).messages) == MIXED


def test_a_faulty_line_does_not_take_the_next_with_it():
    messages, _, status = decode(b"\n".join(each.hex().encode() for each in (request(1)[:-8], request(2), request(3))))
    assert (named(messages), [each["line"] for each in messages if "fault" in each], status) == ([1, 2, 3], [1], 1)


@pytest.mark.parametrize("faults", [[], ["--loss", "3"]])
def test_the_labs_capture_has_as_many_messages_as_tshark_finds(tmp_path, faults):
    command = [BINARY, "lab", "--mix", "hub", "--count", "300", "--seconds", "60", "--pcap", tmp_path / "lab", *faults]
    if subprocess.run(command, capture_output=True, check=False).returncode and not (tmp_path / "lab").exists():
        pytest.skip("the binary was built without DPDK")
    messages, complaints, status = decode(tmp_path / "lab")
    assert (complaints, status) == ("", 0)
    fields = {"diameter": "diameter.cmd.code", "m3ua": "m3ua.message_class", "tcap": "tcap.tid"}
    frames = dissect(tmp_path / "lab", *fields.values(), "tcap.otid", options=("-osctp.tsn_analysis:TRUE",))
    for layer in "diameter", "m3ua":
        assert sum(layer in each for each in messages) == len(values(frames, fields[layer])) > 300
    ours = [each["tcap"]["otid"] for each in messages if "otid" in each.get("tcap", {})]
    assert sorted(ours) == sorted(otid.replace(":", "") for otid in values(frames, "tcap.otid"))


def test_the_corpus_as_hex_and_as_a_capture(tmp_path):
    if not (corpus := REPOSITORY.parent / "shared/corpus").exists():
        pytest.skip(f"there is no corpus at {corpus}")
    tables = ((corpus / name).read_text().splitlines() for name in ("diameter.tsv", "ss7.tsv"))
    rows = [row for table in tables for row in csv.DictReader(table, delimiter="\t")]
    for layer in "diameter", "m3ua", "sccp", "tcap":
        lines = [row["hex"] for row in rows if row["layer"] == layer]
        messages = decode("\n".join(lines).encode()).messages
        assert [(each["line"], list(each)[1]) for each in messages] == [(n + 1, layer) for n in range(len(lines))]
    packets = [bytes.fromhex(row["hex"]) for row in rows if row["layer"] == "sctp"]
    (capture := tmp_path / "corpus").write_bytes(on_ethernet(SCTP, packets))
    frames = dissect(capture, "m3ua.message_class", "diameter.cmd.code")
    theirs = [number for number, frame in enumerate(frames, 1) for found in frame.values() for _ in found]
    assert [each["frame"] for each in decode(capture).messages] == theirs != []
