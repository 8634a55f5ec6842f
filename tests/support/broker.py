"""A test's own corner of RabbitMQ, reached through a line that the test can cut."""

import socket
import threading
import uuid
from contextlib import ExitStack, suppress
from urllib.parse import urlsplit

import pika


class Broker(ExitStack):
    def __init__(self, url):
        super().__init__()
        self.direct_url, self.exchange = url, f"sudestada-test-{uuid.uuid4().hex[:12]}"
        self.channel = self.enter_context(pika.BlockingConnection(pika.URLParameters(url))).channel()
        self.callback(self.channel.exchange_delete, self.exchange)
        self._listener, self._sockets, self.up = socket.create_server(("127.0.0.1", 0)), [], True
        self.callback(self._listener.close)
        self.callback(self._listener.shutdown, socket.SHUT_RDWR)
        parts = urlsplit(url)
        login, port = parts.netloc.rpartition("@")[0], self._listener.getsockname()[1]
        self.url = parts._replace(netloc=f"{login}@127.0.0.1:{port}".lstrip("@")).geturl()
        threading.Thread(target=self._accept, args=((parts.hostname, parts.port or 5672),), daemon=True).start()

    def open(self, bench, products=None, query=""):
        """The bench, with its centre on this broker."""
        bench.open(products, broker_url=self.url + query, broker_exchange=self.exchange)
        for name in bench.centre.bus.queue_arguments():
            self.callback(self.channel.queue_delete, name)
        return bench

    def cut(self):
        self.up = False
        while self._sockets:
            with suppress(OSError), self._sockets.pop() as end:
                end.shutdown(socket.SHUT_RDWR)

    def _accept(self, server):
        with suppress(OSError):
            while client := self._listener.accept()[0]:
                if not self.up:
                    client.close()
                    continue
                upstream = socket.create_connection(server)
                self._sockets += [client, upstream]
                for ends in ((client, upstream), (upstream, client)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=_carry, args=ends, daemon=True).start()


def _carry(source, target):
    with suppress(OSError):
        while data := source.recv(65536):
            target.sendall(data)
        target.shutdown(socket.SHUT_WR)
