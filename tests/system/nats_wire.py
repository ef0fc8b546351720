"""A client that speaks NATS's wire format over a plain socket. It shares no code with libnats."""

import base64
import collections
import datetime
import json
import secrets
import socket

import msgpack

from horizond import wait_for
from wire import PATIENCE_S

# A request that JetStream leaves unanswered, as it does without a leader, is asked again.
ANSWER_S = 2

Message = collections.namedtuple("Message", "subject reply headers body")


class Client:
    def __init__(self, server):
        self.socket = socket.create_connection(("127.0.0.1", server.port), PATIENCE_S)
        self.buffer = bytearray()
        self.read_line()
        self.socket.sendall(b'CONNECT {"verbose": false, "headers": true}\r\n')
        self.subscriptions = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def fill(self):
        part = self.socket.recv(1 << 20)
        if not part:
            raise ConnectionError("the server hung up")
        self.buffer += part

    def read(self, size):
        while len(self.buffer) < size:
            self.fill()
        data = bytes(self.buffer[:size])
        del self.buffer[:size]
        return data

    def read_line(self):
        while (end := self.buffer.find(b"\r\n")) < 0:
            self.fill()
        return self.read(end + 2).decode().split()

    def publish(self, subject, body=b"", reply=""):
        self.socket.sendall(f"PUB {subject} {reply} {len(body)}\r\n".encode() + body + b"\r\n")

    def subscribe(self, subject):
        """What earlier subscriptions still bring is dropped."""
        self.subscriptions += 1
        self.socket.sendall(f"UNSUB {self.subscriptions - 1}\r\n"
                            f"SUB {subject} {self.subscriptions}\r\n".encode())

    def open_inbox(self):
        inbox = "_INBOX." + secrets.token_hex(8)
        self.subscribe(inbox)
        return inbox

    def receive(self):
        while True:
            verb, *words = self.read_line()
            if verb == "PING":
                self.socket.sendall(b"PONG\r\n")
            assert verb != "-ERR", words
            if verb not in ("MSG", "HMSG"):
                continue
            data = self.read(int(words.pop()) + 2)[:-2]
            split = int(words.pop()) if verb == "HMSG" else 0
            if int(words[1]) == self.subscriptions:
                return Message(words[0], "".join(words[2:]), data[:split].decode(), data[split:])

    def request(self, subject, body=b""):
        """The answer's JSON."""
        self.publish(subject, body, self.open_inbox())
        return json.loads(self.receive().body)

    def leaders_answer(self):
        """The next answer's JSON, or None if JetStream has no leader to give it."""
        self.socket.settimeout(ANSWER_S)
        try:
            answer = json.loads(self.receive().body)
        except TimeoutError:
            return None
        finally:
            self.socket.settimeout(PATIENCE_S)
        return None if answer.get("error", {}).get("code") == 503 else answer

    def api(self, subject, **fields):
        """Asks until JetStream has a leader that answers."""
        def answered():
            self.publish("$JS.API." + subject, json.dumps(fields).encode() * bool(fields),
                         self.open_inbox())
            return self.leaders_answer()

        return wait_for(answered)

    def stream_info(self, stream):
        return self.api("STREAM.INFO." + stream)

    def update_stream(self, stream, **settings):
        config = self.stream_info(stream)["config"]
        answer = self.api("STREAM.UPDATE." + stream, **{**config, **settings})
        assert "error" not in answer, answer

    def last_message(self, stream, subject):
        """Its body, or None."""
        found = self.api("STREAM.MSG.GET." + stream, last_by_subj=subject).get("message")
        return found and base64.b64decode(found.get("data", ""))

    def stamp(self, stream, position):
        """In POSIX seconds, cut to whole microseconds."""
        time = self.api("STREAM.MSG.GET." + stream, seq=position)["message"]["time"]
        return datetime.datetime.fromisoformat(time).timestamp()

    def add_consumer(self, stream, durable, subjects):
        config = {"durable_name": durable, "filter_subject": subjects, "ack_policy": "all",
                  "max_ack_pending": -1}
        answer = self.api(f"CONSUMER.DURABLE.CREATE.{stream}.{durable}", stream_name=stream,
                          config=config)
        assert "error" not in answer, answer

    def pull(self, stream, durable):
        """Takes and acknowledges all that waits for the consumer, as (subject, body)."""
        taken = []
        self.publish(f"$JS.API.CONSUMER.MSG.NEXT.{stream}.{durable}",
                     b'{"batch": 1000000, "no_wait": true}', self.open_inbox())
        while (message := self.receive()).reply:
            taken.append(message)
        if taken:
            self.publish(taken[-1].reply, reply=self.open_inbox())
            self.receive()
        return [(message.subject, msgpack.unpackb(message.body)) for message in taken]

    def read_stream(self, stream):
        """Every message that the stream's leader has, as (subject, body)."""
        state = self.stream_info(stream)["state"]
        found = {}
        while missing := [position for position in range(state["first_seq"], state["last_seq"] + 1)
                          if position and position not in found][:256]:
            inbox = self.open_inbox()
            for position in missing:
                self.publish("$JS.API.STREAM.MSG.GET." + stream, b'{"seq": %d}' % position, inbox)
            for _ in missing:
                if not (answer := self.leaders_answer()):
                    self.api("STREAM.MSG.GET." + stream, seq=missing[0])  # waits for a leader
                    break
                message = answer["message"]
                found[message["seq"]] = message["subject"], base64.b64decode(message["data"])
        return [found[position] for position in sorted(found)]
