"""TLS with client certificates, against Python's ssl module and certificates made on the spot."""

import concurrent.futures
import contextlib
import socket
import ssl
import struct
import time

import pytest

import horizond
import wire
from invented import EPOCH, sites

TLS = "tls+tcp://127.0.0.1:0"


@pytest.fixture
def start_secure(home, certificates, monkeypatch, start_daemon):
    def start(**files):
        monkeypatch.setattr(horizond.Daemon, "requester", lambda self: self.keep(
            wire.Requester(self.request_url, certificates.context())))
        return start_daemon("--request", TLS, "--ingest", TLS, "--events", TLS, "--start", EPOCH,
                            "--speed", "0", *certificates.flags(**files))

    return start


def doors(daemon):
    return [(daemon.request_url, wire.REQ), (daemon.ingest_url, wire.PUSH),
            (daemon.events_url, wire.SUB)]


def assert_all_listen(daemon, certificates):
    for url, protocol in doors(daemon)[1:]:
        daemon.keep(wire.Connection(url, protocol, certificates.context()))
    # nng greets a peer even after it has stopped accepting, so each must be seen to work.
    pusher, subscriber = daemon.connections[-2:]
    client = daemon.requester()
    client.call("observer.put", observers=[{"id": "home", "lat_deg": 0, "lon_deg": 0}])
    assert subscriber.receive_frame().startswith(b"beat\0")
    report = {"id": "plane", "lat_deg": 0, "lon_deg": 0, "height_m": 1e4}
    pusher.send_frame(wire.encode({"op": "position", "reports": [report]}))
    horizond.wait_for(lambda: client.call("status")["objects"] == 1)
    horizond.wait_for(lambda: subscriber.receive_frame().startswith(b"vis/home\0"))


@pytest.mark.parametrize("name", ["daemon", "rsa"])
def test_all_three_sockets_serve_a_certified_client(start_secure, certificates, name):
    assert_all_listen(start_secure(cert=f"{name}.crt", key=f"{name}.key"), certificates)


@pytest.mark.parametrize("name", [None, "stranger", "expired"])
def test_other_clients_are_refused(start_secure, certificates, name):
    daemon = start_secure()
    for url, protocol in doors(daemon):
        with pytest.raises((ssl.SSLError, ConnectionError)):
            wire.Connection(url, protocol, certificates.context(name))
    assert_all_listen(daemon, certificates)


def test_a_client_without_tls_is_refused(start_secure, certificates):
    daemon = start_secure()
    for url, protocol in doors(daemon):
        with pytest.raises(ConnectionError):
            wire.Connection(url, protocol)
    assert_all_listen(daemon, certificates)


def test_large_messages_pass_both_ways(start_secure):
    daemon = start_secure()
    request = b'{"op": "status"' + b" " * ((64 << 20) - 16) + b"}"
    daemon.client.send(request)
    assert b'"stream"' in daemon.client.receive_bytes()[1]
    observers = sites(20000)
    daemon.call("observer.put", observers=observers)
    listed = daemon.call("observer.list", limit=len(observers))["observers"]
    assert sorted(each["id"] for each in listed) == sorted(each["id"] for each in observers)


def client_hello(context):
    outgoing = ssl.MemoryBIO()
    with contextlib.suppress(ssl.SSLWantReadError):
        context.wrap_bio(ssl.MemoryBIO(), outgoing, server_hostname="localhost").do_handshake()
    return outgoing.read()


def test_listeners_outlive_peers_that_leave_at_any_point(start_secure, certificates):
    daemon = start_secure()
    context = certificates.context()
    hello = client_hello(context)

    def come_and_go(url):
        for tls, said in [(None, b""), (None, hello[:20]), (None, hello), (context, b""),
                          (context, b"\0SP")] * 6:
            for reset in (False, True):
                with wire.dial(url, tls) as peer:
                    peer.sendall(said)
                    peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                                    struct.pack("ii", reset, 0))

    with concurrent.futures.ThreadPoolExecutor() as pool:
        list(pool.map(come_and_go, [url for url, _ in doors(daemon)]))
    assert_all_listen(daemon, certificates)


def test_listeners_outlive_peers_that_leave_with_their_last_word(start_secure, certificates):
    daemon = start_secure()
    context = certificates.context()
    for url, _ in doors(daemon) * 20:
        incoming, outgoing = ssl.MemoryBIO(), ssl.MemoryBIO()
        session = context.wrap_bio(incoming, outgoing, server_hostname="localhost")
        with wire.dial(url) as peer:
            peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            flights = 0
            while flights < 2:
                if flights:
                    incoming.write(peer.recv(1 << 16))
                with contextlib.suppress(ssl.SSLWantReadError):
                    session.do_handshake()
                flights += bool(outgoing.pending)
                peer.sendall(outgoing.read())
            # Leave while the daemon checks our certificate, having read it.
            time.sleep(0.001)
    assert_all_listen(daemon, certificates)


def test_silent_peers_hold_up_neither_others_nor_the_end(start_secure, certificates):
    daemon = start_secure()
    for url, _ in doors(daemon) * 20:
        daemon.keep(wire.dial(url))
    assert_all_listen(daemon, certificates)
    daemon.stop()


def test_silent_peers_are_hung_up_on_and_idle_clients_are_not(start_secure, certificates):
    daemon = start_secure()
    mute, halting = (daemon.keep(wire.dial(daemon.request_url)) for _ in range(2))
    halting.sendall(client_hello(certificates.context()))
    for peer in (mute, halting):
        with contextlib.suppress(ConnectionError):
            while peer.recv(1 << 16):
                pass
    assert daemon.call("status")["ok"]
    assert_all_listen(daemon, certificates)


@pytest.mark.parametrize("files, message", [
    ({"ca": None}, "no authority is given"),
    ({"cert": "absent.crt"}, "absent.crt: No such file"),
    ({"key": "."}, "Is a directory"),
    ({"ca": "/dev/null"}, "TLS authority /dev/null: is not a PEM file"),
    ({"cert": "daemon.key"}, "daemon.key: is not an RSA or ECDSA certificate"),
    ({"ca": "authority.key"}, "authority.key: is not an RSA or ECDSA certificate"),
    ({"key": "daemon.crt"}, "daemon.crt: is not an RSA or ECDSA private key"),
    ({"key": "client.key"}, "client.key: does not belong to the certificate"),
    ({"key": "rsa.key"}, "rsa.key: does not belong to the certificate"),
    ({"key": "locked.key"}, "locked.key: needs a passphrase"),
    ({"cert": "expired.crt", "key": "expired.key"}, "expired.crt: has expired"),
])
def test_a_bad_file_is_named_in_one_line(home, certificates, files, message):
    result = horizond.run(home, "--events", TLS, *certificates.flags(**files))
    assert (result.returncode, result.stderr.count("\n")) == (1, 1) and message in result.stderr
