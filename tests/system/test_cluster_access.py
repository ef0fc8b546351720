"""Credentials and TLS towards NATS."""

import contextlib

import pytest

import cluster
import horizond
import nats_accounts
import nats_servers
from horizond import wait_for
from stream import ORIGIN, OVERHEAD


@contextlib.contextmanager
def guarded(home, settings):
    with nats_servers.Servers(home, settings=settings) as nats:
        with cluster.Cluster(home, nats) as nodes:
            yield nats, nodes


def settings_of(**keys):
    return "[cluster]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def assert_works(nodes, *arguments, **keys):
    nodes.config.write_text(settings_of(**keys))
    node = nodes.admit(nodes.launch(None, *arguments))
    node.call("observer.put", observers=[ORIGIN])
    node.call("position", reports=[OVERHEAD])
    wait_for(lambda: node.call("status")["cluster"]["delivered_seq"] == 1)
    nodes.stop(node)
    return node.log()


def refusal(nodes, *arguments, **keys):
    nodes.config.write_text(settings_of(**keys))
    return nodes.refusal(*arguments)


def test_a_password_is_checked_and_never_shown(home):
    with guarded(home, "authorization { user: u, password: s3cret }") as (nats, nodes):
        in_url = nats.url.replace("//", "//u:s3cret@")
        logs = [refusal(nodes), refusal(nodes, user="u", password="s3cret!"),
                refusal(nodes, "--nats", in_url.replace("u:", "v:"))]
        assert all(f"cannot join the cluster \"horizon\" at {nats.url}: " in log and
                   "uthorization" in log for log in logs), logs
        logs += [assert_works(nodes, user="u", password="s3cret"),
                 assert_works(nodes, "--nats", in_url),
                 horizond.run(home, "--nats", "http://u:s3cret@localhost").stderr]
        assert "s3cret" not in "".join(logs)
        assert "--nats: URL 1 is not nats://HOST:PORT" in logs[-1]


def test_a_token(home):
    with guarded(home, "authorization { token: t0ken }") as (nats, nodes):
        assert "uthorization" in refusal(nodes, token="other")
        assert_works(nodes, token="t0ken")


def test_a_credentials_file(home):
    settings, credentials = nats_accounts.issue(home)
    with guarded(home, settings) as (nats, nodes):
        assert_works(nodes, credentials=credentials)
        _, strange = nats_accounts.issue(home)
        assert "uthorization" in refusal(nodes, credentials=strange)
        strange.write_text("not credentials\n")
        assert "cannot join" in refusal(nodes, credentials=strange)


def test_the_documented_permissions_are_enough(home):
    page = (horizond.ROOT / "docs/cluster.md").read_text()
    permissions = page[page.index("permissions {"):].partition("```")[0]
    settings = f"authorization {{ users: [{{ user: u, password: p\n{permissions}}}] }}"
    with guarded(home, settings) as (nats, nodes):
        assert_works(nodes, user="u", password="p")
        assert "Violation" not in (nats.all[0].home / "log").read_text()


def test_tls_checks_both_ends(home, certificates):
    folder = certificates.directory
    settings = (f'tls {{ cert_file: "{folder}/daemon.crt", key_file: "{folder}/daemon.key",'
                f' ca_file: "{folder}/authority.crt", verify: true, timeout: 30 }}')
    own = {"certificate": folder / "client.crt", "key": folder / "client.key"}
    trust = {"authority": folder / "authority.crt"}
    with guarded(home, settings) as (nats, nodes):
        by_name = "--nats", f"tls://localhost:{nats.all[0].port}"
        assert_works(nodes, *by_name, **own, **trust)
        nodes.config.write_text(settings_of(**trust))
        nameless = nodes.launch(None, *by_name)
        wait_for(lambda: "waiting for NATS" in nameless.log() or "cannot join" in nameless.log())
        nameless.process.kill()
        nameless.process.wait()
        assert "SSL" in refusal(nodes, *by_name, **own, authority=folder / "rival.crt")
        assert "SSL" in refusal(nodes, *by_name, **own)
        assert "SSL" in refusal(nodes, **own, **trust)  # the certificate does not name 127.0.0.1


def test_a_tls_url_never_falls_back_on_plain_text(home, lone_nats):
    with cluster.Cluster(home, lone_nats) as nodes:
        url = lone_nats.url.replace("nats:", "tls:")
        assert "Secure Connection" in refusal(nodes, "--nats", url)


@pytest.mark.parametrize("keys, wanted", [
    ({"user": "u"}, "both user and password"),
    ({"token": "t", "credentials": "c"}, "only one of"),
    ({"credentials": "missing"}, "credentials: cannot read missing"),
    ({"key": "k"}, "both certificate and key"),
    ({"authority": "/dev/null"}, "[cluster] authority: "),
    ({"name": "a.b"}, "node.conf:2: "),
])
def test_mistaken_settings_are_named(home, lone_nats, keys, wanted):
    with cluster.Cluster(home, lone_nats) as nodes:
        assert wanted in refusal(nodes, **keys)
