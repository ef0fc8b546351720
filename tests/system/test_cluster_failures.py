"""Three NATS servers and three daemons go through failures, beside one daemon that meets none."""

import signal

import cluster
import invented
import pytest
import wire
from horizond import wait_for
from story import Story


def test_the_stream_is_that_of_an_undisturbed_daemon(home, replicated_nats, daemon):
    with cluster.Cluster(home, replicated_nats) as nodes:
        story = Story(nodes, daemon)
        first, second, third = nodes.start(3)
        story.begin(first)
        story.chapter(second)

        story.strike_amid_advance(first, lambda: nodes.stop(third, signal.SIGKILL))
        story.chapter(first)
        nodes.wait_until_even()

        fourth = nodes.admit(nodes.launch())
        story.chapter(fourth)
        nodes.wait_until_even()

        story.strike_amid_advance(first, lambda: second.process.send_signal(signal.SIGSTOP))
        story.chapter(fourth)
        nodes.wait_until_even([first, fourth])
        second.process.send_signal(signal.SIGCONT)
        story.chapter(second)
        nodes.wait_until_even()

        with nodes.nats() as nats:
            leader = nats.stream_info("horizon_log")["cluster"]["leader"]
        server, = (each for each in replicated_nats.all if each.name == leader)
        story.strike_amid_advance(first, server.stop)
        story.check(story.chapter(second)["seq"])


def test_changes_made_before_a_takeover_have_their_events(home, replicated_nats, daemon):
    with cluster.Cluster(home, replicated_nats) as nodes:
        story = Story(nodes, daemon)
        first, _, third = nodes.start(3)
        story.begin(first)
        lost = len(nodes.holdings()[third.name])
        nodes.stop(third, signal.SIGKILL)
        reply = story.change(first, "object.put", objects=invented.satellites(9, first=100))
        story.visit(first)
        wait_for(lambda: third.name not in nodes.holdings())
        seq = story.advance(first, 300)["seq"]
        assert reply.get("late_shards", lost) == lost
        story.check(seq)


def test_without_a_quorum_changes_are_refused_until_it_is_back(home, replicated_nats, daemon):
    with cluster.Cluster(home, replicated_nats) as nodes:
        story = Story(nodes, daemon)
        first, second = nodes.start(2)
        story.begin(first)
        for server in replicated_nats.all[:2]:
            server.stop()
        wait_for(lambda: not first.call("status")["cluster"]["in_touch"])
        with pytest.raises(wire.Refused, match="storage: nothing was changed: NATS cannot be"):
            first.call("object.remove", ids=["2"])
        for server in replicated_nats.all[:2]:
            server.start()
            server.wait_until_ready()
        story.check(story.chapter(second)["seq"])
