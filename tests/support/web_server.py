"""A real HTTP server on loopback, with pages that a test sets."""

import hashlib
import socket
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class WebServer(ThreadingHTTPServer):
    """`pages` maps a path, with or without its query, to bytes, a status code, or (status, headers, bytes).

    `requests` lists (path, headers, status), and `bodies` what was posted.
    """

    honours_ranges = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.pages, self.requests, self.bodies = {}, [], []
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()


@contextmanager
def closed_port():
    """A port on loopback that is ours, and refuses connections."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        pages = self.server.pages
        page = pages.get(self.path, pages.get(self.path.partition("?")[0], 404))
        status, headers, body = {int: (page, {}, b""), bytes: (200, {}, page)}.get(type(page), page)
        tag = f'"{hashlib.sha256(body).hexdigest()}"'
        if status == 200 and self.headers.get("If-None-Match") == tag:
            status, body = 304, b""
        if status == 200 and self.server.honours_ranges and "Range" in self.headers:
            first, last = self.headers["Range"].removeprefix("bytes=").split("-")
            first, last = int(first), min(int(last or len(body)), len(body) - 1)
            headers = {"Content-Range": f"bytes {first}-{last}/{len(body)}"}
            status, body = 206 if first <= last else 416, body[first : last + 1]
        self.server.requests.append((self.path, self.headers, status))
        self.send_response(status)
        for name, value in ({"ETag": tag, "Content-Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name, str(value))
        self.end_headers()
        with suppress(ConnectionError):  # the client may have seen enough
            self.wfile.write(body)

    def do_POST(self):
        self.server.bodies.append(self.rfile.read(int(self.headers["Content-Length"])))
        self.do_GET()

    def log_message(self, *arguments):
        pass
