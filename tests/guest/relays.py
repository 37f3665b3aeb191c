"""osmo-stp and freeDiameter, with an HLR and an MME behind them. For the guest only: both listen on every address."""

import contextlib
import itertools
import subprocess
from pathlib import Path

from harness.connection import Endpoint, wait_for
from harness.diameter_node import AIR, SUCCESS, UNABLE_TO_DELIVER, Pending
from harness.example import MME_HOST
from harness.guest import GATEWAY_ADDRESSES
from harness.m3ua import Association
from harness.site import Site
from harness.values import air, eps_result, eps_vector, tbcd

STP, AGENT = Endpoint("sctp", "127.0.0.1", 2905), Endpoint("sctp", "127.0.0.1", 3868)
HLR_PORT, HLR_ROUTING_CONTEXT = 2907, 2

_subscribers = itertools.count(1)


def new_imsi() -> str:
    return f"00102{next(_subscribers):010}"


class Daemon:
    def __init__(self, logs: Path, *command: str) -> None:
        self._command, self._log = command, logs / f"{command[0]}.log"
        self.start()

    def start(self) -> None:
        with self._log.open("ab") as log:
            self._process = subprocess.Popen(self._command, cwd=Path(__file__).parent, stdout=log, stderr=log)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()


def hlr_association() -> Association:
    association = Association(STP.connect(HLR_PORT), HLR_ROUTING_CONTEXT)
    association.activate()
    return association


def gateway_associations() -> dict[str, list[str]]:
    """The kernel's id of each association with the gateway, and the gateway's addresses in it."""
    rows = [row.replace("*", "").split() for row in Path("/proc/net/sctp/assocs").read_text().splitlines()[1:]]
    found = {row[6]: sorted(set(row) & set(GATEWAY_ADDRESSES)) for row in rows}
    return {association: addresses for association, addresses in found.items() if addresses}


class Relays:
    def __init__(self, logs: Path, stp_configuration: str = "osmo-stp.cfg") -> None:
        self.stp = Daemon(logs, "osmo-stp", "-c", stp_configuration)
        self.agent = Daemon(logs, "freeDiameterd", "-c", "freediameter.conf")
        self.site = Site(AGENT, hlr_association())
        self.mme = self.site.connect(MME_HOST)

    def authenticate(self, count: int) -> list[Pending]:
        """Sends AIRs, each for a new subscriber."""
        return [self.mme.send(AIR, air(new_imsi())) for _ in range(count)]

    def serve(self, count: int = 1, patience: float = 30) -> None:
        """Gives vectors that tell whose they are."""
        for _ in range(count):
            call = self.site.hlr.accept(patience).expect("sendAuthenticationInfo")
            call.finish(eps_result(call.argument["imsi"]))

    @staticmethod
    def was_served(request: Pending) -> bool:
        """Whether the answer is the subscriber's own vector. The only other answer allowed is that there was no way."""
        answer = request.answer(patience=30)
        if answer.result != SUCCESS:
            assert answer.result == UNABLE_TO_DELIVER, answer
            return False
        vector = eps_vector(tbcd(request.request.avps["User-Name"]))
        assert answer.avps["Authentication-Info"]["E-UTRAN-Vector"]["KASME"] == vector["kasme"], answer
        return True

    def await_service(self) -> None:
        def attempt() -> bool:
            (request,) = self.authenticate(1)
            while not request.is_answered:
                with contextlib.suppress(TimeoutError):
                    self.serve(patience=0.2)
            return self.was_served(request)

        wait_for("the gateway to reach both relays", attempt, 60)
