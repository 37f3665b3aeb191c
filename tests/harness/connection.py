"""Framed messages over the kernel's TCP or SCTP, and waiting for them."""

import contextlib
import socket
import struct
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

T = TypeVar("T")
Transport = Literal["tcp", "sctp"]

PATIENCE = 10.0
"""Seconds to wait for something that should come at once. Only a failing test waits that long."""

SCTP_SNDRCV = 1
SCTP_NODELAY = 3


def wait_for(what: str, attempt: Callable[[], T | None], patience: float = PATIENCE, pause: float = 0.01) -> T:
    """Repeats `attempt` until it gives something."""
    deadline = time.monotonic() + patience
    while not (found := attempt()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {patience} s for {what}")
        time.sleep(pause)
    return found


@dataclass(frozen=True)
class Endpoint:
    transport: Transport
    address: str
    port: int

    def __str__(self) -> str:
        return f"{self.transport}://{self.address}:{self.port}"

    def _socket(self) -> socket.socket:
        protocol, no_delay = {
            "tcp": (socket.IPPROTO_TCP, socket.TCP_NODELAY),
            "sctp": (socket.IPPROTO_SCTP, SCTP_NODELAY),
        }[self.transport]
        opened = socket.socket(socket.AF_INET, socket.SOCK_STREAM, protocol)
        opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        opened.setsockopt(protocol, no_delay, 1)
        opened.settimeout(3 * PATIENCE)
        return opened

    def listen(self) -> socket.socket:
        listener = self._socket()
        listener.bind((self.address, self.port))
        listener.listen()
        return listener

    def connect(self, source_port: int = 0) -> socket.socket:
        """Connects as soon as someone listens."""

        def attempt() -> socket.socket | None:
            opened = self._socket()
            try:
                if source_port:
                    opened.bind((self.address, source_port))
                opened.connect((self.address, self.port))
            except OSError:
                opened.close()
                return None
            return opened

        return wait_for(f"a listener at {self}", attempt, 3 * PATIENCE)


class Inbox(Generic[T]):
    """What a connection's thread has received and the test has not yet taken."""

    def __init__(self) -> None:
        self.items: list[T] = []
        self._changed = threading.Condition()

    def put(self, item: T) -> None:
        with self._changed:
            self.items.append(item)
            self._changed.notify_all()

    def take(self, what: str, wanted: Callable[[T], bool] = lambda _: True, patience: float = PATIENCE) -> T:
        with self._changed:
            if not self._changed.wait_for(lambda: any(map(wanted, self.items)), patience):
                raise TimeoutError(f"waited {patience} s for {what}; received instead: {self.items}")
            return self.items.pop([wanted(item) for item in self.items].index(True))


class Connection:
    """A socket whose messages, each with its length at `length_field`, go to `deliver` on a thread of their own."""

    def __init__(self, opened: socket.socket, length_field: slice, ppid: int, deliver: Callable[[bytes], None]) -> None:
        opened.settimeout(None)
        self._socket = opened
        self._ppid = ppid
        self._sending = threading.Lock()
        self._reader = threading.Thread(target=self._read, args=(length_field, deliver), daemon=True)

    def start(self) -> None:
        self._reader.start()

    def _read(self, length_field: slice, deliver: Callable[[bytes], None]) -> None:
        with contextlib.suppress(OSError), self._socket.makefile("rb") as stream:
            while len(head := stream.read(length_field.stop)) == length_field.stop:
                deliver(head + stream.read(int.from_bytes(head[length_field]) - len(head)))

    def send(self, message: bytes, stream: int = 0) -> None:
        with self._sending:
            if self._socket.proto == socket.IPPROTO_SCTP:
                sndrcvinfo = struct.pack("=H6xI20x", stream, socket.htonl(self._ppid))
                self._socket.sendmsg([message], [(socket.IPPROTO_SCTP, SCTP_SNDRCV, sndrcvinfo)])
            else:
                self._socket.sendall(message)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._reader.join(PATIENCE)
        self._socket.close()
