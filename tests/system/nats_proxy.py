"""Stands between one node and a NATS server, to delay what passes or to lose some of it."""

import contextlib
import queue
import socket
import threading
import time


class Proxy(contextlib.ExitStack):
    def __init__(self, server, delay_s=0):
        super().__init__()
        self.server, self.delay_s = server, delay_s
        self.rewrite = lambda data: data  # of what the node sends
        self.distort = lambda data: data  # of what it gets
        self.flowing = threading.Event()  # whether the node gets anything
        self.flowing.set()
        self.listener = self.enter_context(socket.create_server(("127.0.0.1", 0)))
        self.callback(self.listener.shutdown, socket.SHUT_RDWR)
        self.callback(self.flowing.set)
        self.url = f"nats://127.0.0.1:{self.listener.getsockname()[1]}"
        self.spawn(self.accept)

    @staticmethod
    def spawn(work, *arguments):
        def run():
            with contextlib.suppress(OSError):
                work(*arguments)

        threading.Thread(target=run, daemon=True).start()

    def accept(self):
        while True:
            node = self.enter_context(self.listener.accept()[0])
            server = self.enter_context(socket.create_connection(("127.0.0.1", self.server.port)))
            for end in (node, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            held = queue.SimpleQueue()
            self.spawn(self.pass_up, node, server)
            self.spawn(self.take_down, server, held)
            self.spawn(self.pass_down, held, node)

    def pass_up(self, node, server):
        while data := node.recv(1 << 20):
            server.sendall(self.rewrite(data))
        server.shutdown(socket.SHUT_RDWR)

    def take_down(self, server, held):
        while data := server.recv(1 << 20):
            held.put((time.monotonic() + self.delay_s, data))

    def pass_down(self, held, node):
        while True:
            due_s, data = held.get()
            time.sleep(max(0, due_s - time.monotonic()))
            self.flowing.wait()
            node.sendall(self.distort(data))
