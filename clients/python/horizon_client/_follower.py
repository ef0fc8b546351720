"""The inside of a subscription.

The journal and the snapshot are the truth. A published message is only a short cut, taken if it
continues exactly where the subscriber is.
"""

from collections.abc import Generator, Sequence

from ._address import Address
from ._asker import Asker
from ._codec import Map, decode
from ._errors import Error, Unreachable
from ._event import Event, event_of
from ._link import Link, Role, connect, dial
from ._steps import T, Wait, pause

# None says that there is more to do at once, and lets the caller look at its deadline.
Flow = Generator[Event | Wait | Unreachable | None, None, T]

PAGE_ITEMS = 10000
_QUIET_S = 1.4  # a beat is overdue after this long, and the journal is asked instead
_QUIET_SPELLS_BEFORE_REDIAL = 4


class Follower:
    def __init__(self, address: Address, events_address: Address | None, observers: Sequence[str],
                 stream: str | None, after: int | None) -> None:
        self._address, self._events_address = address, events_address
        self._observers = frozenset(observers)
        self._asker = Asker(address)
        self._events: Link | None = None
        self._quiet_spells = 0
        self._first_page: Map | None = None
        self._needs_state = after is None
        self._stream = stream or ""
        self._seq = after or 0  # the subscriber has all up to here

    def disconnect(self) -> None:
        self._asker.close()
        self._drop_events()

    def join(self) -> Flow[None]:
        """Fixes the point that the subscriber starts from, and gives nothing yet."""
        status = yield from self._asker.ask("status")
        self._events = yield from connect(self._locate(status), Role.SUBSCRIBE)
        if self._needs_state:
            self._first_page = yield from self._ask_page("snapshot")
        elif not self._stream:
            self._stream = status["stream"]

    def follow(self) -> Flow[None]:
        """Never ends. If it raises, it may be called again after disconnect()."""
        while True:
            try:
                if self._needs_state:
                    yield from self._give_state()
                yield from self._catch_up()
                yield from self._listen(self._events) if self._events else self._redial()
            except Error as error:
                if error.code != "gone":
                    raise
                self._needs_state = True

    def _ask_page(self, op: str, **fields: object) -> Flow[Map]:
        return (yield from self._asker.ask(op, observers=self._observers or None, limit=PAGE_ITEMS,
                                           **fields))

    def _ask_own_page(self, op: str, **fields: object) -> Flow[Map]:
        page = yield from self._ask_page(op, **fields)
        if page["stream"] != self._stream:
            raise Error("gone", "the daemon has begun a new stream")
        return page

    def _give_state(self) -> Flow[None]:
        page = self._first_page or (yield from self._ask_page("snapshot"))
        cause = {"": "start", page["stream"]: "gone"}.get(self._stream, "new_stream")
        self._first_page, self._stream, self._seq = None, page["stream"], page["seq"]
        time = page["time"]
        yield Event(kind="reset", stream=self._stream, time=time, cause=cause)
        yield from self._give_pairs(page)
        self._needs_state = False
        yield Event(kind="synced", stream=self._stream, time=time, seq=self._seq)

    def _give_pairs(self, page: Map) -> Flow[None]:
        """Gives the pairs as they were at the first page's seq, though later pages are newer.

        A pair's first event since then tells what it was: visible if that is a set.
        """
        time, rewound_seq, last_object = page["time"], page["seq"], ""
        changed: set[tuple[str, str]] = set()
        while True:
            for row in page["visible"]:
                last_object = row["object"]
                if (row["observer"], last_object) not in changed:
                    yield event_of(row, kind="visible", stream=self._stream, time=page["time"])
            if "cursor" not in page:
                return
            changed = {pair for pair in changed if pair[1] > last_object}
            page = yield from self._ask_own_page("snapshot", cursor=page["cursor"])
            if page["seq"] < self._seq:
                raise Error("gone", "this page is from a node that is behind the first page's")
            while rewound_seq < page["seq"]:
                replay = yield from self._ask_own_page("replay", after=rewound_seq)
                rewound_seq = replay["seq"]
                for change in replay["events"]:
                    pair = change["observer"], change["object"]
                    if pair[1] > last_object and pair not in changed:
                        changed.add(pair)
                        if change["kind"] == "set":
                            yield Event(kind="visible", stream=self._stream, time=time,
                                        observer=pair[0], object=pair[1], name=change.get("name"))

    def _give_changes(self, changes: list[Map], last_seq: int) -> Flow[None]:
        for change in changes:
            if change["seq"] > self._seq:
                event = event_of(change, stream=self._stream)
                self._seq = change["seq"]
                yield event
        self._seq = max(self._seq, last_seq)
        yield None

    def _catch_up(self) -> Flow[None]:
        more = True
        while more:
            page = yield from self._ask_own_page("replay", after=self._seq)
            yield from self._give_changes(page["events"], page["seq"])
            more = page["more"]

    def _listen(self, events: Link) -> Flow[None]:
        """Returns when only the journal can help."""
        try:
            while (yield from self._take_message((yield from events.receive(_QUIET_S)))):
                self._quiet_spells = 0
        except TimeoutError:
            self._quiet_spells += 1
            if self._quiet_spells % _QUIET_SPELLS_BEFORE_REDIAL == 0:
                self._drop_events()
        except OSError:
            self._drop_events()
            yield from pause()

    def _take_message(self, message: bytes) -> Flow[bool]:
        """Other observers' messages count too: only the whole numbering shows that none is lost."""
        topic, _, packed = message.partition(b"\0")
        if topic != b"beat" and not topic.startswith(b"vis/"):
            return True
        try:
            body = decode(packed)
            changes = body.get("events", [])
            after_seq = changes[0]["seq"] - 1 if changes else body["seq"]
            if body["stream"] != self._stream or after_seq > self._seq:
                return False
        except (Error, LookupError, TypeError):
            return False
        wanted = not self._observers or topic[4:].decode(errors="replace") in self._observers
        yield from self._give_changes(changes if wanted else [], after_seq + len(changes))
        return True

    def _redial(self) -> Flow[None]:
        """Asks anew where, as a daemon that picks its own port has another after a restart."""
        status = yield from self._asker.ask("status")
        try:
            self._events = yield from dial(self._locate(status), Role.SUBSCRIBE, _QUIET_S)
        except OSError:
            yield from pause()

    def _locate(self, status: Map) -> Address:
        return self._events_address or self._address.sibling(status["events_url"])

    def _drop_events(self) -> None:
        if self._events:
            self._events.close()
        self._events = None
