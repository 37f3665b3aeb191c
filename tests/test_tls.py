"""Diameter over tls://, with OpenSSL at the far end by way of Python's ssl."""

import contextlib
import select
import socket
import ssl
import threading
import urllib.request

import pytest
from diameter.message import Message

from harness.avps import build
from harness.connection import PATIENCE, Endpoint, wait_for
from harness.diameter_node import CER, S6A, DiameterNode, Received
from harness.example import HOME_REALM, HSS_HOST, MME_HOST
from harness.gateway import free_port
from harness.procedures import attach, cancel
from harness.programs import certify, require
from harness.site import TO_HLR, Site, accept_asp

GATEWAY_HOST = f"iwf.{HOME_REALM}"


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    """A directory with NAME.pem and NAME.key. The authority has signed all but the stranger's."""
    require("openssl")
    directory = tmp_path_factory.mktemp("certificates")
    certify(directory, "authority", "/CN=authority", "-addext", "keyUsage=keyCertSign")
    for name, host in {"iwf": GATEWAY_HOST, "mme": MME_HOST, "hss": HSS_HOST, "stranger": MME_HOST}.items():
        signer = [] if name == "stranger" else ["-CA", "authority.pem", "-CAkey", "authority.key"]
        leaf = ["-addext", f"subjectAltName=DNS:{host}", "-addext", "basicConstraints=critical,CA:FALSE"]
        certify(directory, name, f"/CN={name}", *leaf, *signer)
    return directory


def context(certificates, name, protocol):
    made = ssl.SSLContext(protocol)
    made.verify_mode = ssl.CERT_REQUIRED
    made.load_verify_locations(certificates / "authority.pem")
    made.load_cert_chain(certificates / f"{name}.pem", certificates / f"{name}.key")
    return made


def in_the_clear(secured):
    """A plain socket that leads to `secured`, since a node reads and writes on two threads and OpenSSL allows one."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        plain = socket.create_connection(listener.getsockname())
        inner = listener.accept()[0]

    def carry():
        secured.setblocking(False)
        with secured, inner, contextlib.suppress(OSError):
            while True:
                for source in select.select([secured, inner], [], [])[0]:
                    with contextlib.suppress(ssl.SSLWantReadError):
                        if not (data := source.recv(1 << 16)):
                            return
                        (inner if source is secured else secured).sendall(data)

    threading.Thread(target=carry, daemon=True).start()
    return plain


@pytest.fixture
def port(gateway, certificates):
    """The gateway listens here, with TLS alone."""
    files = {"certificate": "iwf.pem", "key": "iwf.key", "authorities": "authority.pem"}
    gateway.settings["diameter"]["tls"] = {key: str(certificates / name) for key, name in files.items()}
    gateway.settings["metrics"] = {"listen": "127.0.0.1:0"}
    return free_port()


@pytest.fixture
def start(gateway, port):
    with contextlib.ExitStack() as closing:

        def start():
            with Endpoint("tcp", "127.0.0.1", 0).listen() as stp:
                gateway.settings["diameter"]["listen"] = [f"tls://127.0.0.1:{port}"]
                gateway.settings["m3ua"]["link"][0]["connect"] = f"tcp://127.0.0.1:{stp.getsockname()[1]}"
                gateway.start()
                site = Site(Endpoint("tcp", "127.0.0.1", port), accept_asp(stp))
            closing.callback(site.close)
            return site

        yield start


def dial(certificates, port, name, version=ssl.TLSVersion.TLSv1_3):
    client = context(certificates, name, ssl.PROTOCOL_TLS_CLIENT)
    client.minimum_version = client.maximum_version = version
    return client.wrap_socket(Endpoint("tcp", "127.0.0.1", port).connect(), server_hostname=GATEWAY_HOST)


@pytest.mark.parametrize("version", [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3])
def test_an_mme_attaches_over_tls(gateway, certificates, port, hlr, version):
    mme = DiameterNode(in_the_clear(dial(certificates, port, "mme", version)), MME_HOST, HOME_REALM, TO_HLR)
    with contextlib.closing(mme):
        attach(mme, hlr)
        cancel(mme, hlr)
    assert gateway.counters()["transport.tls_secured"] == 1


def test_a_certificate_for_another_host_is_refused(gateway, certificates, port, site):
    with (
        in_the_clear(dial(certificates, port, "hss")) as opened,
        pytest.raises(AssertionError, match="'Result-Code': 3010"),
    ):
        DiameterNode(opened, MME_HOST, HOME_REALM, TO_HLR)
    assert gateway.ctl("status")["peers_okay"] == 0


def test_a_certificate_of_no_known_authority_is_refused_and_counted(gateway, certificates, port, site):
    with dial(certificates, port, "stranger") as secured, pytest.raises(ssl.SSLError, match="ALERT"):
        secured.recv(1)
    assert gateway.counters()["transport.tls_failed"] == 1
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://{gateway.ctl('status')['metrics']}/metrics") as page:
        assert b'iwf_events_total{group="transport",name="tls_failed"} 1\n' in page.read()


def test_the_gateway_connects_to_a_peer_over_tls(gateway, certificates, start):
    with Endpoint("tcp", "127.0.0.1", 0).listen() as listener:
        gateway.settings["diameter"]["peer"][1]["connect"] = f"tls://127.0.0.1:{listener.getsockname()[1]}"
        start()
        opened = listener.accept()[0]
    opened.settimeout(PATIENCE)
    with context(certificates, "hss", ssl.PROTOCOL_TLS_SERVER).wrap_socket(opened, server_side=True) as secured:
        assert secured.getpeercert()["subjectAltName"] == (("DNS", GATEWAY_HOST),)
        cer = Received(secured.recv(1 << 16))
        assert (cer.header.command_code, cer.avps["Origin-Host"]) == (CER, GATEWAY_HOST)
        cea = {"Result-Code": 2001, "Origin-Host": HSS_HOST, "Origin-Realm": HOME_REALM, "Host-IP-Address": "127.0.0.1"}
        cea |= {"Vendor-Id": 0, "Product-Name": "python-diameter", "Auth-Application-Id": S6A}
        secured.sendall(Message(Message(cer.header).to_answer().header, build(cea)).as_bytes())
        wait_for("the peer to be open", lambda: gateway.ctl("peers")[1]["state"] == "okay")
