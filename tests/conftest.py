"""Each test gets a gateway of its own, started when the test first asks for a node."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")

from harness.diameter_node import DiameterNode  # noqa: E402
from harness.example import HSS_HOST, MME_HOST  # noqa: E402
from harness.gateway import BINARY, Gateway  # noqa: E402
from harness.site import TO_SGSN, Site, on_loopback  # noqa: E402
from harness.ss7_node import Ss7Node  # noqa: E402


@pytest.fixture
def gateway(tmp_path: Path) -> Iterator[Gateway]:
    """Not yet started. A fixture that changes its settings must come before the nodes in a test's arguments."""
    if not BINARY.exists():
        pytest.exit(f"there is no {BINARY}: run `cargo build -p iwf`, or set IWF", returncode=1)
    gateway = Gateway(tmp_path)
    yield gateway
    gateway.stop()


@pytest.fixture
def closing() -> Iterator[contextlib.ExitStack]:
    """For what has to be ended after the test."""
    with contextlib.ExitStack() as stack:
        yield stack


@pytest.fixture
def start(gateway: Gateway, closing: contextlib.ExitStack) -> Callable[[], Site]:
    return lambda: closing.enter_context(contextlib.closing(on_loopback(gateway)))


@pytest.fixture
def impatient(gateway: Gateway, request: pytest.FixtureRequest) -> None:
    """The gateway gives up on a silent node within a second. A test whose node first has to answer asks for longer."""
    for side in "diameter", "map":
        gateway.settings[side]["answer_timeout"] = getattr(request, "param", "1s")


@pytest.fixture
def site(start: Callable[[], Site]) -> Site:
    return start()


@pytest.fixture
def mme(site: Site) -> DiameterNode:
    return site.connect(MME_HOST)


@pytest.fixture
def hss(site: Site) -> DiameterNode:
    return site.connect(HSS_HOST, to=TO_SGSN)


@pytest.fixture
def hlr(site: Site) -> Ss7Node:
    return site.hlr


@pytest.fixture
def sgsn(site: Site) -> Ss7Node:
    return site.sgsn


@pytest.fixture
def eir(site: Site) -> Ss7Node:
    return site.eir
