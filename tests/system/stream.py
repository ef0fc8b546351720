"""Reading the journal and the visible pairs, and checking one against the other."""

from pytest import approx

from wire import Refused

ORIGIN = {"id": "origin", "lat_deg": 0, "lon_deg": 0}
OVERHEAD = {"id": "plane", "lat_deg": 0, "lon_deg": 0, "height_m": 10000}


def fold(visible, events):
    """Applies the events to a set of pairs. Fails unless each pair's alternate."""
    for event in events:
        pair = event["observer"], event["object"]
        assert (event["kind"] == "set") == (pair in visible), event
        visible ^= {pair}
    return visible


def crossings_of(passes):
    return sorted((each["observer"], each["object"], each[kind], kind)
                  for each in passes for kind in ("rise", "set") if kind in each)


def assert_same_crossings(events, passes):
    published = sorted((e["observer"], e["object"], e["time"], e["kind"]) for e in events)
    expected = crossings_of(passes)
    assert [(c[0], c[1], c[3]) for c in published] == [(c[0], c[1], c[3]) for c in expected]
    assert [c[2] for c in published] == approx([c[2] for c in expected], rel=0, abs=1e-3)


def replay(daemon, after=0, **fields):
    events = []
    while True:
        reply = daemon.call("replay", **{"limit": 100000, **fields, "after": after})
        events += reply["events"]
        after = reply["seq"]
        if not reply["more"]:
            return events


def kept(daemon):
    """`trimmed_seq` and the events after it, from a journal that may be being trimmed."""
    while True:
        trimmed_seq = daemon.call("status")["trimmed_seq"]
        try:
            return trimmed_seq, replay(daemon, trimmed_seq)
        except Refused as refusal:
            assert refusal.code == "gone" and daemon.call("status")["trimmed_seq"] > trimmed_seq


def snapshot(daemon, **fields):
    """The visible pairs of a daemon in which nothing is happening."""
    pages = daemon.client.pages("snapshot", "visible", **fields)
    return {(each["observer"], each["object"]) for page in pages for each in page}


def computed(daemon):
    """The visible pairs as worked out afresh from the registries."""
    now_s = daemon.call("status")["time"]
    return {(each["observer"], each["object"]) for site in listed(daemon, "observer")
            for each in daemon.call("visible", observer=site, time=now_s)["visible"]}


def listed(daemon, kind):
    """The observers or the objects, by id."""
    pages = daemon.client.pages(f"{kind}.list", f"{kind}s", limit=100000)
    return {each["id"]: each for page in pages for each in page}


def settle(daemon):
    """Returns the last seq once a held clock's daemon has published all that a start brings."""
    return daemon.call("clock.advance", to=daemon.call("status")["time"])["seq"]
