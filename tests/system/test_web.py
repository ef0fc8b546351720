"""The sky page, in a real browser on a real daemon."""

import datetime
import urllib.parse

import pytest
from selenium.webdriver import Keys

import browser
import horizond
import invented
import nats_servers

HELD = ("--start", invented.EPOCH, "--speed", "0")
SITES = [{"id": "alpha", "lat_deg": -40, "lon_deg": 100},
         {"id": "bravo", "lat_deg": 48, "lon_deg": 11, "mask": [[0, 5], [90, 9], [90, 2]]}]
HOSTILE = '<img src=x onerror="alert(1)">&amp;'


@pytest.fixture(scope="module")
def chromium():
    with browser.chromium() as running:
        yield running


@pytest.fixture
def daemon(start_daemon):
    """Its port stays reserved while it is stopped."""
    with nats_servers.reserve_port() as holder:
        yield start_daemon(*HELD, "--http", f"127.0.0.1:{holder.getsockname()[1]}")


@pytest.fixture
def page(chromium, daemon):
    """The test fails if the console complains."""
    chromium.resize(1280, 800)
    yield chromium
    chromium.open("about:blank")
    assert chromium.complaints() == []


def balloon(object_id, **fields):
    """Straight above bravo."""
    return {"id": object_id, "lat_deg": 48, "lon_deg": 11, "height_m": 30_000, **fields}


def time_of_day(time):
    return datetime.datetime.fromtimestamp(time, datetime.timezone.utc).strftime("%H:%M:%S")


def test_an_observer_is_picked_by_keyboard_and_a_foretold_rise_arrives(daemon, page):
    daemon.call("observer.put", observers=SITES)
    daemon.call("object.put", objects=invented.satellites(20))
    passes = daemon.call("passes", observers=["bravo"], start=invented.EPOCH_S,
                         end=invented.EPOCH_S + 7200)["passes"]
    first = next(each for each in passes if "rise" in each)
    name = f"{first['name']}\n"

    page.open(daemon.http_url)
    page.wait_for("#site", "alpha")
    page.press(Keys.TAB, Keys.ARROW_DOWN)
    page.wait_for("#site", "bravo", "48.00°N 11.00°E")
    assert page.driver.current_url.endswith("?observer=bravo")
    page.wait_for("#pass-rows tr:first-child", name, f"{first['max_elevation_deg']:.0f}°")

    daemon.call("clock.advance", to=first["max_elevation_time"])
    page.wait_for("#event-rows tr", time_of_day(first["rise"]), "rise", name)
    page.wait_for("#view-rows tr", name, f"{first['max_elevation_deg']:.1f}°")
    page.wait_for("#time", time_of_day(first["max_elevation_time"]))

    page.press("/", first["name"].lower(), Keys.ENTER)
    page.wait_for("#card", name, "yes")
    horizond.wait_for(lambda: page.driver.execute_async_script(
        "import('./tracks.js').then(({skyTracks}) => arguments[1]("
        "skyTracks.get(arguments[0])?.points.length))", first["object"]))
    page.press(Keys.ESCAPE, Keys.ESCAPE)
    horizond.wait_for(lambda: page.texts("#card") == [])
    page.press("[")
    page.wait_for("#site", "alpha")


def test_an_empty_page_says_what_to_type_and_then_shows_hostile_names_as_text(daemon, page):
    page.resize(360, 740)
    page.open(daemon.http_url)
    page.wait_for("#welcome", "horizonctl observers add", "horizonctl objects load")

    daemon.call("observer.put", observers=[{**SITES[1], "id": HOSTILE}])
    daemon.call("object.put", objects=[balloon("a&b=c", name=HOSTILE)])
    for place in ("#site", "#view-rows", "#event-rows"):
        page.wait_for(place, HOSTILE)
    page.press("/", "a&b")
    page.wait_for("#found", HOSTILE)
    page.press(Keys.ENTER)
    page.wait_for("#card", HOSTILE, "yes")

    assert page.texts("#welcome") == page.texts("img[src=x]") == []
    assert page.run("const all = document.documentElement;"
                    "return all.scrollWidth - all.clientWidth") == 0


def test_a_rider_follows_its_carrier_and_outlives_it(daemon, page):
    daemon.call("object.put", objects=[balloon("blimp"), balloon("kite", height_m=40_000)])
    daemon.call("observer.put", observers=[*SITES, {"id": "rider", "on": "blimp"}])
    page.open(daemon.http_url + "?observer=rider")
    page.wait_for("#site", "on blimp", "48.00°N 11.00°E, 30 km")
    page.wait_for("#view-rows tr", "kite", "90.0°", "10 km")
    page.run("document.querySelector('#view-rows button').focus()")
    page.press(Keys.END, Keys.ENTER)
    page.wait_for("#card", "kite", "yes")
    daemon.call("object.remove", ids=["blimp"])
    page.wait_for("#site", "no position")
    page.wait_for("#card", "the carrier has no position")
    page.wait_for("#view", "Nothing is in view")


def test_objects_glide_where_the_daemon_has_them_on_a_fast_clock(start_daemon, chromium):
    daemon = start_daemon("--start", invented.EPOCH, "--speed", "20", "--http", "127.0.0.1:0")
    daemon.call("object.put", objects=[{"tle": invented.tle(1, inclination_deg=20)}])
    chromium.open(daemon.http_url)

    def on_course():
        """In 10 s it moves 0.6 degrees, so one that stood still between polls would fail."""
        time, place = chromium.driver.execute_async_script("""
            Promise.all([import('./fleet.js'), import('./clock.js')]).then(([fleet, {clock}]) => {
                const time = clock.now() + 10;
                fleet.moveFleet(time);
                arguments[0]([time, fleet.placeOfObject('1')]);
            })""")
        return place and all(daemon.call("positions", time=time)[field]
                             == [pytest.approx(place[field], abs=0.05)]
                             for field in ("lat_deg", "lon_deg"))

    horizond.wait_for(on_course)
    chromium.open("about:blank")
    assert chromium.complaints() == []


def test_it_reconnects_and_shows_each_event_once(start_daemon, daemon, page):
    daemon.call("observer.put", observers=SITES)
    daemon.call("object.put", objects=[balloon(f"early-{i:03d}") for i in range(300)])
    page.open(daemon.http_url + "?observer=bravo")
    page.wait_for("#view-note", "300")
    daemon.call("object.put", objects=[balloon("before")])
    page.wait_for("#event-rows tr", "before")

    daemon.stop()
    page.wait_for("#link", "Reconnecting")
    unseen = start_daemon(*HELD)
    unseen.call("object.put", objects=[balloon("meanwhile")])
    unseen.stop()
    again = start_daemon(*HELD, "--http", urllib.parse.urlsplit(daemon.http_url).netloc)
    page.wait_for("#link", "Live")
    again.call("object.put", objects=[balloon("after")])
    page.wait_for("#event-rows tr", "after")

    names = page.texts("#event-rows button")
    assert names[:3] == ["after", "meanwhile", "before"]
    assert len(set(names)) == len(names) == 50
    page.open("about:blank")
    assert {each["source"] for each in page.complaints()} <= {"network"}
