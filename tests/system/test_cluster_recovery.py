"""Outages of NATS, restarts of nodes, and the checkpoints that they start from."""

import errno
import shutil
import signal

import msgpack
import pytest

import cluster
import faults
import invented
import stream
import wire
from horizond import wait_for
from story import Story
from stream import ORIGIN, OVERHEAD


def in_touch(node):
    return node.call("status")["cluster"]["in_touch"]


def latest_checkpoint(nodes):
    with nodes.nats() as nats:
        return msgpack.unpackb(nats.last_message("horizon_log", "horizon.log.checkpoint"))


def go_on_until(story, node, condition):
    wait_for(lambda: story.advance(node, 1500) and condition())


def test_without_nats_changes_are_refused_and_queries_go_on(home, lone_nats):
    with cluster.Cluster(home, lone_nats, ("--start", invented.EPOCH, "--speed", "100")) as nodes:
        first, second = nodes.start(2)
        first.call("observer.put", observers=invented.sites(10))
        first.call("object.load", data=invented.catalog(200))
        start_s = stream.replay(first)[0]["time"]
        lone_nats.stop(signal.SIGINT)
        wait_for(lambda: not in_touch(first))
        with pytest.raises(wire.Refused, match=f"storage: nothing was changed: NATS cannot be "
                                               f"reached at {lone_nats.url}"):
            first.call("object.remove", ids=["1"])
        first.pusher().push({"op": "position", "reports": [OVERHEAD]})
        status = wait_for(lambda: (now := first.call("status"))["ingest_failures"] and now)
        assert (status["storage"], status["objects"]) == ("failing", 200)

        seen = first.call("visible", observer="site-000")
        end_s = seen["time"]
        assert seen["visible"] and "seq" not in seen and end_s > status["time"]
        passes = first.call("passes", start=start_s, end=end_s, limit=100000)["passes"]
        assert stream.fold(set(), stream.replay(first)) == stream.snapshot(first)

        lone_nats.start()
        status = wait_for(lambda: (now := second.call("status"))["time"] > end_s and now)
        stream.assert_same_crossings(nodes.crossings(status["seq"], end_s), passes)
        assert cluster.insist(first, "object.remove", ids=["1"])["removed"] == 1
        assert "in touch with the cluster again" in first.log()


def test_an_advance_whose_events_are_cut_off_says_so(home, lone_nats):
    with cluster.Cluster(home, lone_nats) as nodes:
        first, second = nodes.start(2)
        second.process.send_signal(signal.SIGSTOP)
        advancing = first.requester()
        advancing.send({"op": "clock.advance", "to": invented.EPOCH_S + 60})
        wait_for(lambda: first.call("positions")["time"] > invented.EPOCH_S)
        lone_nats.stop()
        reply = advancing.receive()[1]
        # On a very slow machine the stopped node's shards may have been taken over first.
        assert ("the clock has moved, but its events must wait" in reply["error"]["message"]
                if first.call("status")["time"] == invented.EPOCH_S else reply["ok"])


def test_a_node_waits_for_nats_to_start_and_can_be_stopped_meanwhile(home, lone_nats):
    lone_nats.stop()
    with cluster.Cluster(home, lone_nats) as nodes:
        patient, impatient = nodes.launch(), nodes.launch()
        for node in (patient, impatient):
            wait_for(lambda: f"waiting for NATS at {lone_nats.url}: " in node.log())
        impatient.stop()
        assert "ready" not in impatient.log()
        lone_nats.start()
        assert nodes.admit(patient).call("observer.put", observers=[ORIGIN])["seq"] == 0


def test_everything_is_in_nats_once_a_change_is_answered(home, lone_nats, daemon):
    with cluster.Cluster(home, lone_nats) as nodes:
        story = Story(nodes, daemon)
        first, = nodes.start(1)
        story.begin(first)
        story.chapter(first)
        before = first.call("status")["stream"]
        nodes.stop(first, signal.SIGKILL)
        lone_nats.stop(signal.SIGINT)
        lone_nats.start()
        stranger = nodes.admit(nodes.launch())
        assert stranger.call("status")["stream"] == before
        story.check(story.chapter(stranger)["seq"])


def test_a_node_follows_nats_back_to_a_backup(home, lone_nats, daemon):
    def with_all_stopped(work):
        nodes.stop(node)
        lone_nats.stop(signal.SIGINT)
        work()
        lone_nats.start()
        return nodes.restart(node)

    store = lone_nats.all[0].home / "jetstream"
    with cluster.Cluster(home, lone_nats) as nodes:
        story = Story(nodes, daemon)
        node, = nodes.start(1)
        story.begin(node)
        node = with_all_stopped(lambda: shutil.copytree(store, home / "backup"))
        nodes.delivered(node.call("object.remove", ids=list(map(str, range(60))))["seq"])
        node = with_all_stopped(lambda: (shutil.rmtree(store), shutil.move(home / "backup", store)))
        story.check(story.chapter(node)["seq"])


def test_a_restarted_node_replays_what_it_missed_and_a_new_one_starts_late(home, lone_nats, daemon):
    with cluster.Cluster(home, lone_nats, settings="[journal]\nmax_size_mib = 2\n") as nodes:
        story = Story(nodes, daemon)
        first, second = nodes.start(2)
        story.begin(first)
        left_seq = story.chapter(first)["seq"]
        nodes.stop(second)
        go_on_until(story, first, lambda: latest_checkpoint(nodes).get("seq", 0) > left_seq)
        checkpoint = latest_checkpoint(nodes)
        back, new = nodes.restart(second), nodes.admit(nodes.launch())
        assert back.call("status")["trimmed_seq"] == 0
        assert new.call("status")["trimmed_seq"] >= checkpoint["seq"]
        subscribers = first.subscriber(), new.subscriber()
        nodes.stop(first)
        seq = story.chapter(new)["seq"]
        subscribers[1].until(seq)
        assert all(body["prev"] > 0 for _, body in subscribers[1].messages)
        story.check(seq)
        for kind in ("observer", "object"):
            assert stream.listed(new, kind) == stream.listed(daemon, kind)


def test_a_node_left_behind_by_trimming_goes_on_from_a_checkpoint(home, lone_nats, daemon):
    def log_state():
        with nodes.nats() as nats:
            return nats.stream_info("horizon_log")["state"]

    with cluster.Cluster(home, lone_nats, settings="[journal]\nmax_size_mib = 0.05\n") as nodes:
        story = Story(nodes, daemon)
        first, second = nodes.start(2)
        story.begin(first)
        second.process.send_signal(signal.SIGSTOP)
        lone_nats.stop(signal.SIGINT)  # so that nothing more waits in the stopped node's socket
        lone_nats.start()
        left_position = log_state()["last_seq"]
        nodes.wait_until_even([first])
        wait_for(lambda: story.advance(first, 30) and log_state()["first_seq"] > left_position + 1)
        second.process.send_signal(signal.SIGCONT)
        nodes.wait_until_even()
        assert "goes on from a checkpoint" in second.log()
        wait_for(lambda: story.advance(first, 30) and first.call("status")["trimmed_seq"] > 0)
        story.check(story.chapter(second)["seq"])


def test_a_node_whose_disk_is_full_hands_its_shards_over(home, lone_nats, daemon):
    with cluster.Cluster(home, lone_nats) as nodes:
        story = Story(nodes, daemon)
        controls, variables = faults.install(home)
        sound, faulty = nodes.admit(nodes.launch()), nodes.admit(nodes.launch(variables=variables))
        nodes.wait_until_even()
        story.begin(sound)
        controls.write_errno = errno.ENOSPC
        mast = {**story.sites[0], "id": "mast", "height_m": 9000}
        with pytest.raises(wire.Refused, match="storage: "):
            faulty.call("object.put", objects=[mast])
        story.change(sound, "object.put", objects=[mast])
        story.chapter(sound)
        nodes.wait_until_even([sound])
        with pytest.raises(wire.Refused, match="storage: nothing was changed"):
            faulty.call("object.remove", ids=["2"])
        controls.write_errno = 0
        nodes.wait_until_even()
        story.check(story.chapter(faulty)["seq"])


@pytest.mark.parametrize("records", [0, 3000])
def test_a_node_does_not_mistake_another_log_for_its_own(home, lone_nats, records):
    with cluster.Cluster(home, lone_nats) as nodes:
        old, = nodes.start(1)
        old.call("observer.put", observers=[ORIGIN])
        old.call("position", reports=[OVERHEAD])
        nodes.delivered(1)
        with nodes.nats() as nats:
            for _ in range(records):
                nats.publish("horizon.log.tick", msgpack.packb({"node": "filler"}))
            nats.request("horizon.log.tick", msgpack.packb({"node": "filler"}))
            old.call("object.remove", ids=["nothing"])
            nats.api("STREAM.DELETE.horizon_log")
        wait_for(lambda: not in_touch(old))
        nodes.nodes.remove(old)
        new = nodes.admit(nodes.launch())
        assert old.process.wait(wire.PATIENCE_S) == 1
        assert "no longer the log that this node has followed" in old.log()
        again = nodes.restart(old)
        assert (again.call("status")["seq"], again.call("status")["observers"]) == (0, 0)
        new.call("observer.put", observers=[ORIGIN])
        new.call("position", reports=[OVERHEAD])
        with nodes.nats() as nats:
            wait_for(lambda: nats.stream_info("horizon_events")["state"]["messages"] == 2)
            body = msgpack.unpackb(nats.last_message("horizon_events", "horizon.vis.origin"))
        assert (body["stream"], body["prev"]) == (new.call("status")["stream"], 0)


def test_a_deleted_bucket_and_stream_of_events_are_made_again(home, lone_nats):
    with cluster.Cluster(home, lone_nats) as nodes, nodes.nats() as nats:
        node, = nodes.start(1)
        node.call("observer.put", observers=[ORIGIN])
        for name in ("horizon_events", "KV_horizon_leases"):
            nats.api("STREAM.DELETE." + name)
        node.call("position", reports=[OVERHEAD])
        assert len(nodes.delivered(1)) == 1
        wait_for(lambda: nats.last_message("KV_horizon_leases", "$KV.horizon_leases.shard.0"))


def test_a_daemons_own_registries_outlast_its_time_in_a_cluster(home, lone_nats, start_daemon):
    alone = start_daemon(*cluster.HELD_CLOCK)
    alone.call("observer.put", observers=[ORIGIN])
    alone.call("position", reports=[OVERHEAD])
    events = stream.replay(alone)
    alone.stop()
    with cluster.Cluster(home, lone_nats) as nodes:
        node = nodes.admit(nodes.launch(home))
        assert node.call("status")["observers"] == 0
        assert "registry.db is left as it is" in node.log()
    alone = start_daemon(*cluster.HELD_CLOCK)
    assert (stream.listed(alone, "observer").keys(), stream.replay(alone)) == ({"origin"}, events)
