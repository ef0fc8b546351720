"""What clients find at the nodes of a cluster that is well."""

import concurrent.futures
import signal
import time

import msgpack
import pytest

import cluster
import invented
import stream
import wire
from horizond import wait_for
from invented import EPOCH_S
from story import Story
from stream import ORIGIN, OVERHEAD
from test_daemon_reload import reload, write_eop
from web_server import reply, serving


@pytest.fixture
def nodes(home, lone_nats):
    with cluster.Cluster(home, lone_nats) as running:
        yield running


def in_order(sightings):
    return sorted(sightings, key=lambda each: (each["observer"], each["object"]))


def test_any_node_answers_for_any_observer_as_a_daemon_alone_does(nodes, daemon):
    story = Story(nodes, daemon)
    first, second = nodes.start(2)
    story.begin(first)
    seq = story.chapter(second)["seq"]
    story.check(seq)
    for node in nodes.nodes:
        for op, fields in [("observer.list", {}), ("object.list", {}), ("positions", {}),
                           ("look", {"observer": "rider", "object": "7"}),
                           ("passes", {"start": EPOCH_S, "end": EPOCH_S + 600})]:
            assert node.call(op, **fields) == daemon.call(op, **fields)
        for fields in [{"object": "9"}, *({"observer": site["id"]} for site in story.sites[:-1])]:
            answer, alone = node.call("visible", **fields), daemon.call("visible", **fields)
            assert answer["seq"] == seq
            assert in_order(answer["visible"]) == in_order(alone["visible"])
        status, alone = node.call("status"), daemon.call("status")
        for key in ("observers", "objects", "visible_pairs", "time", "seq", "reports"):
            assert status[key] == alone[key]
        assert sum(each["observers"] for each in status["cluster"]["nodes"]) == alone["observers"]
    assert "cluster" not in alone


def test_a_reply_is_that_of_a_daemon_alone_and_follows_its_events(nodes, daemon):
    first, second = nodes.start(2)
    subscriber = second.subscriber()
    late = {**OVERHEAD, "time": EPOCH_S - 5}
    for op, fields in [
            ("observer.put", {"observers": [ORIGIN, *invented.sites(20)]}),
            ("object.load", {"data": invented.catalog(50), "group": "g"}),
            ("object.load", {"data": invented.catalog(50), "group": "g"}),
            ("position", {"reports": [OVERHEAD, late, {**late, "id": "gone", "ttl_s": 1}]}),
            ("position", {"reports": [{**OVERHEAD, "id": "7"}]}),
            ("observer.put", {"observers": [{"id": "rider", "on": "nothing"}]}),
            ("clock.advance", {"to": EPOCH_S + 900}),
            ("clock.advance", {"to": EPOCH_S}),
            ("object.remove", {"ids": ["1", "plane", "unknown"]}),
            ("observer.remove", {"ids": ["site-001", "unknown"]})]:
        message = {"op": op, **fields}
        assert first.client.ask(message) == daemon.client.ask(message)
        first, second = second, first
    seq = daemon.call("status")["seq"]
    wait_for(lambda: first.call("status")["seq"] == seq)  # the last change went through the other
    assert subscriber.until(seq) == stream.replay(first)


def test_a_node_says_that_an_event_is_gone_only_while_it_is_in_touch(nodes, lone_nats):
    node, = nodes.start(1)
    wait_for(lambda: node.client.ask({"op": "replay", "after": 100})["error"]["code"] == "gone")
    lone_nats.stop()
    wait_for(lambda: not node.call("status")["cluster"]["in_touch"])
    with pytest.raises(wire.Refused, match="busy: after: this node may not have heard"):
        node.call("replay", after=100)


def test_reports_on_one_ingest_socket_reach_every_shard_in_order(nodes, daemon):
    story = Story(nodes, daemon)
    first, second = nodes.start(2)
    story.change(first, "observer.put", observers=story.sites)
    for node in (first, daemon):
        pusher = node.pusher()
        for site in story.sites * 20:
            pusher.push({"op": "position", "reports": [{**site, "id": "plane", "height_m": 9000}]})
    wait_for(lambda: second.call("status")["reports"] == daemon.call("status")["reports"] == 800)
    story.check(story.advance(second, 0)["seq"])
    assert first.call("status")["ingest_failures"] == 0


def test_a_durable_consumer_takes_one_observer_whatever_its_id(nodes):
    node, = nodes.start(1)
    tokens = {"a.b": "a%2Eb", "a": "a", "*": "%2A", "> 100%": "%3E%20100%25",
              "Tromsø": "Troms%C3%B8"}
    node.call("observer.put", observers=[{**ORIGIN, "id": each} for each in tokens])
    with nodes.nats() as nats:
        for number, token in enumerate(tokens.values()):
            nats.add_consumer("horizon_events", f"c{number}", "horizon.vis." + token)
        for x_m, kind in [(6.4e6, "rise"), (-6.4e6, "set")]:
            place = {"id": "plane", "ecef_m": [x_m, 0, 0]}
            nodes.delivered(node.call("position", reports=[place])["seq"])
            for number, observer in enumerate(tokens):
                (_, body), = nats.pull("horizon_events", f"c{number}")
                assert [(e["observer"], e["kind"]) for e in body["events"]] == [(observer, kind)]


def test_changes_to_one_object_through_two_nodes_all_count(nodes):
    def join_groups(node):
        for number in range(25):
            node.call("object.load", data=invented.catalog(3), group=f"{node.name}-{number}")

    nodes.start(2)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        list(pool.map(join_groups, nodes.nodes))
    for node in nodes.nodes:
        assert [len(each["groups"]) for each in node.call("object.list")["objects"]] == [50] * 3


def test_a_change_larger_than_a_nats_message(nodes):
    first, second = nodes.start(2)
    first.call("observer.put", observers=invented.sites(8))
    seq = first.call("object.load", data=invented.catalog(6000))["seq"]
    with nodes.nats() as nats:
        assert msgpack.unpackb(nats.last_message("horizon_log", "horizon.log.part"))["count"] > 4
    assert stream.listed(second, "object") == stream.listed(first, "object")
    assert stream.fold(set(), nodes.delivered(seq)) == stream.computed(second)


def test_what_a_node_sends_after_losing_its_shards_is_void(nodes):
    first, = nodes.start(1)
    first.call("observer.put", observers=[ORIGIN])
    first.call("position", reports=[OVERHEAD])
    with nodes.nats() as nats:
        first.process.send_signal(signal.SIGSTOP)
        second = nodes.admit(nodes.launch())
        record = msgpack.unpackb(nats.last_message("horizon_log", "horizon.log.events"))
        nodes.wait_until_even([second])
        rise = b"\1\0" + bytes(8) + b"origin\0phantom\0"
        for number in (1, record["number"] + 1):
            late = msgpack.packb({**record, "number": number, "events": rise})
            assert "error" not in nats.request("horizon.log.events", late)
        nats.request("horizon.log.changes", b"not a record")
    first.process.send_signal(signal.SIGCONT)
    assert second.call("object.remove", ids=["plane"])["seq"] == 2
    assert [event["object"] for event in nodes.delivered(2)] == ["plane", "plane"]
    assert "passing over record" in second.log()


def test_a_node_stops_working_on_a_shard_whose_lease_is_taken(home, lone_nats):
    with cluster.Cluster(home, lone_nats, settings="[cluster]\nshards = 1\n") as nodes:
        node, = nodes.start(1)
        node.call("observer.put", observers=[ORIGIN])
        with nodes.nats() as nats:
            def steal():
                nats.request("$KV.horizon_leases.shard.0", b"another")
                return node.call("status")["cluster"]["unheld_shards"]

            assert wait_for(steal) == [0]
            with concurrent.futures.ThreadPoolExecutor() as pool:
                asked = pool.submit(node.requester().call, "position", reports=[OVERHEAD])
                wait_for(lambda: steal() and asked.done())
            assert (asked.result()["seq"], asked.result()["late_shards"]) == (0, 1)
            seen = steal() and node.call("visible", observer="origin")
            assert len(seen["visible"]) == 1 and "seq" not in seen
        assert [event["cause"] for event in nodes.delivered(1)] == ["added"]


@pytest.mark.parametrize("clock", [(), ("--start", invented.EPOCH, "--speed", "50")],
                         ids=["real", "fast"])
def test_a_running_clock_gives_every_crossing_once_through_a_kill(home, lone_nats, clock):
    with cluster.Cluster(home, lone_nats, clock) as nodes:
        first, second = nodes.start(2)
        first.call("observer.put", observers=invented.sites(10 if clock else 100))
        epoch_s = EPOCH_S if clock else time.time() // 60 * 60
        seq = first.call("object.load", data=invented.catalog(400, epoch_s=epoch_s))["seq"]
        start_s = stream.replay(first)[0]["time"]
        subscriber = first.subscriber()
        for event in subscriber.until(subscriber.seq + 5):
            assert clock or event["time"] <= time.time()
        nodes.stop(second, signal.SIGKILL)
        end_s = first.call("look", observer="site-000", object="1")["time"] + (200 if clock else 4)
        status = wait_for(lambda: (now := first.call("status"))["time"] > end_s and now)
        crossings = nodes.crossings(status["seq"], end_s)
        passes = first.call("passes", start=start_s, end=end_s, limit=100000)["passes"]
        assert crossings and status["seq"] > seq
        stream.assert_same_crossings(crossings, passes)


def test_one_node_refreshes_the_sources_and_the_next_keeps_to_their_interval(home, lone_nats):
    with serving() as web:
        web.replies["all"] = reply(invented.catalog(4).encode())
        (home / "few.tle").write_text(invented.catalog(1, first=50))
        settings = (f"[source all]\nurl = {web.url}/all\ninterval_s = 1000\n"
                    f"[source few]\nfile = {home}/few.tle\ninterval_s = 0.1\n")
        with cluster.Cluster(home, lone_nats, settings=settings) as nodes:
            nodes.start(2)
            wait_for(lambda: all("last_success" in node.call("status")["sources"][0]
                                 and node.call("status")["objects"] == 5 for node in nodes.nodes))
            on_duty, = (node for node in nodes.nodes
                        if node.call("status")["cluster"]["refreshes_sources"])
            nodes.stop(on_duty)
            (home / "few.tle").write_text(invented.catalog(1, first=60))
            wait_for(lambda: stream.listed(nodes.nodes[0], "object").keys() == {*"1234", "60"})
            assert len(web.requests) == 1


def test_new_earth_orientation_reaches_the_shards(home, lone_nats, start_daemon):
    def last_claim():
        with nodes.nats() as nats:
            return nats.last_message("horizon_log", "horizon.log.claim")

    write_eop(home, -0.8)
    clock = (*cluster.HELD_CLOCK, "--eop", home / "eop.csv")
    with cluster.Cluster(home, lone_nats, clock) as nodes:
        story = Story(nodes, start_daemon(*clock))
        first, _ = nodes.start(2)
        story.begin(first)
        passes = first.call("passes", start=EPOCH_S, end=EPOCH_S + 600)["passes"]
        for each in [each for each in passes if "rise" in each][:8]:
            story.advance(first, each["rise"] + 0.002 - story.time_s)
            write_eop(home, 0.8 if "-0.8" in (home / "eop.csv").read_text() else -0.8)
            reload(story.alone, "is new")
            for node in nodes.nodes:
                before = last_claim()
                reload(node, "is new")
                wait_for(lambda: last_claim() != before)
            seq = stream.settle(story.alone)
            wait_for(lambda: stream.settle(first) == seq)
            if any(event["cause"] == "updated" for event in stream.replay(first)):
                break
        else:
            pytest.fail("no pair depended on the orientation")
        story.check(story.advance(first, 600)["seq"])


def test_clusters_of_different_names_share_nats_and_nothing_else(nodes, home):
    first, = nodes.start(1)
    (home / "other.conf").write_text("[cluster]\nname = other\n")
    other = nodes.admit(nodes.launch(None, "--config", home / "other.conf"))
    other.call("observer.put", observers=[ORIGIN])
    other.call("position", reports=[OVERHEAD])
    with nodes.nats() as nats:
        wait_for(lambda: nats.last_message("other_events", "other.vis.origin"))
    with pytest.raises(wire.Refused, match="not_found"):
        first.call("visible", observer="origin")


def test_a_node_that_disagrees_with_the_cluster_says_what_to_set(nodes, home):
    nodes.start(1)
    for settings, wanted in [("[cluster]\nshards = 7", "[cluster] shards = 32"),
                             ("[body]\nradii_m = 1e6, 1e6, 1e6", "radii_m = 6378137, 6378137, ")]:
        (home / "odd.conf").write_text(settings + "\n")
        assert wanted in nodes.refusal("--config", home / "odd.conf")
    assert "simulated clock; give --speed 0" in nodes.refusal("--speed", "2")
    (home / "odd.conf").write_text("[cluster]\nname = new\nreplicas = 3\n")
    assert "server is not in a cluster" in nodes.refusal("--config", home / "odd.conf")
