"""A connection to RabbitMQ that any thread may use, that stays alive while idle, and that comes back after a loss."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from sudestada_adapters._pika import Tls, connection_parameters

from .seam import BrokerError

_SECONDS_BETWEEN_BEATS = 0.5


class Link:
    def __init__(self, url: str, tls: Tls, prepare: Callable[[Any], None]) -> None:
        """`prepare` is called with each new channel."""
        try:
            self._parameters = connection_parameters(url, tls)
        except ValueError as error:
            raise BrokerError(f"broker_url {error}") from None
        self._prepare = prepare
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._connection: Any = None
        self._channel: Any = None
        threading.Thread(target=self._beat, name="broker heartbeat", daemon=True).start()

    @contextmanager
    def channel(self) -> Iterator[Any]:
        """The channel, for this thread alone. After a `BrokerError` the next one is new."""
        import pika
        from pika.adapters.utils.connection_workflow import AMQPConnectorException

        with self._lock:
            try:
                if self._channel is None or not self._channel.is_open:
                    self._drop()
                    self._connection = pika.BlockingConnection(self._parameters)
                    self._channel = self._connection.channel()
                    self._prepare(self._channel)
                yield self._channel
            except (pika.exceptions.AMQPError, AMQPConnectorException, OSError) as error:
                self._drop()
                place, cause = f"{self._parameters.host}:{self._parameters.port}", str(error) or "it cannot be reached"
                raise BrokerError(f"the broker at {place}: {type(error).__name__}: {cause}") from error

    def close(self) -> None:
        self._closed.set()
        with self._lock:
            self._drop()

    def _beat(self) -> None:
        """pika answers heartbeats only while it is called, and a consumer may be busy for minutes."""
        while not self._closed.wait(_SECONDS_BETWEEN_BEATS):
            with self._lock:
                try:
                    if self._connection:
                        self._connection.process_data_events(0)
                except Exception:  # the next user connects again, and reports it if that fails
                    self._drop()

    def _drop(self) -> None:
        connection, self._connection, self._channel = self._connection, None, None
        if connection:
            with suppress(Exception):
                connection.close()
