"""An HTTP server on loopback, for sources to fetch from."""

import contextlib
import http.server
import threading


def reply(body, status=200, length=True, **headers):
    if length:
        headers["Content-Length"] = len(body) if length is True else length
    lines = [f"HTTP/1.0 {status} X", *(f"{name}: {value}" for name, value in headers.items())]
    return "\r\n".join([*lines, "", ""]).encode() + body


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path[1:].partition("?")[0]
        answer = self.server.replies[name]
        self.server.requests.append((self.path, self.headers))
        if answer is None:
            self.server.closing.wait()
        else:
            with contextlib.suppress(ConnectionError):
                self.wfile.write(answer)


@contextlib.contextmanager
def serving():
    """Serves `replies` by path. For None it says nothing."""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.replies, server.requests, server.closing = {}, [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.closing.set()
        server.shutdown()
