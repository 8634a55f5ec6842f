"""A queue on an AMQP 0-9-1 broker such as RabbitMQ. Each message's body is one item."""

import hashlib
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

from pydantic import Field, SecretStr, field_validator

from .._pika import FORM, Tls, connection_parameters, is_broker_address
from ..formats._text import printable_name
from ._receiving import TooLargeError, check_size
from ._seam import Delivery, Failure, Source, SourceSettings, Unreachable
from ._web_client import key_of

_LONGEST_POLL_SECONDS = 5.0
_NOT_FOUND = 404


class AmqpSettings(SourceSettings):
    url: SecretStr
    queue: str = Field(min_length=1, max_length=240)
    """It is made, durable, if it does not exist."""
    exchange: str | None = None
    routing_keys: list[str] = Field(default=["#"])
    """With which the queue is bound to `exchange`."""
    tls: Tls = Tls()
    name_header: str = "filename"
    every_seconds: float = Field(default=1.0, gt=0)

    @field_validator("url")
    @classmethod
    def _must_be_an_address(cls, url: SecretStr) -> SecretStr:
        if not is_broker_address(url.get_secret_value()):
            raise ValueError(f"it {FORM}")
        return url


class Amqp(Source[AmqpSettings]):
    name = "amqp"
    settings_type = AmqpSettings
    remote = listens = True
    _connection: Any = None
    _channel: Any = None

    def check(self, now: datetime) -> str | None:
        from pika import exceptions

        try:
            self._connect()
            if self.settings.exchange:
                self._connection.channel().exchange_declare(self.settings.exchange, passive=True)
        except (exceptions.ProbableAuthenticationError, exceptions.ProbableAccessDeniedError) as error:
            return f"{self._broker}: the login was refused: {error}"
        except exceptions.ChannelClosedByBroker as error:
            return f"{self._broker}: {error.reply_text}"
        except ValueError as error:  # a certificate that fails its check is one too
            return f"{self._broker}: {error}"
        except (exceptions.AMQPError, OSError) as error:
            return Unreachable(f"{self._broker}: {_cause(error)}")
        finally:
            self.close()
        return None

    def poll(self, now: datetime, seen: Mapping[str, str]) -> Iterator[Delivery | Failure]:
        from pika.exceptions import AMQPError

        finished = False
        try:
            yield from self._drain()
            finished = True
        except (AMQPError, OSError) as error:
            yield Failure(self._broker, _cause(error))
        finally:
            if not finished:  # the broker takes back what was not acknowledged
                self.close()

    def close(self) -> None:
        connection, self._connection, self._channel = self._connection, None, None
        if connection:
            with suppress(Exception):
                connection.close()

    def _drain(self) -> Iterator[Delivery | Failure]:
        channel, deadline = self._open_channel(), time.monotonic() + _LONGEST_POLL_SECONDS
        while time.monotonic() < deadline:
            method, properties, body = channel.basic_get(self.settings.queue)
            if method is None:
                return
            given = (properties.headers or {}).get(self.settings.name_header)
            name = printable_name(_text(given or method.routing_key))
            try:
                check_size(len(body), self.settings.largest_item_mb)
            except TooLargeError as error:
                yield Failure(name, f"{error}, and was moved to the queue {self._set_aside(properties, body)}")
            else:
                yield Delivery(name if given else hashlib.sha256(body).hexdigest(), "", name, body)
            channel.basic_ack(method.delivery_tag)

    def _set_aside(self, properties: Any, body: bytes) -> str:
        queue = f"{self.settings.queue}.refused"
        self._channel.queue_declare(queue, durable=True)
        properties.delivery_mode, properties.expiration, properties.user_id = 2, None, None
        self._channel.basic_publish("", queue, body, properties, mandatory=True)
        return queue

    def _open_channel(self) -> Any:
        from pika.exceptions import AMQPError, ChannelClosedByBroker

        if self._channel:
            with suppress(AMQPError):  # the broker drops a connection that rests for longer than its heartbeat
                self._connection.process_data_events(0)
                return self._channel
            self.close()
        self._connect()
        try:
            channel = self._connection.channel()
            channel.queue_declare(self.settings.queue, passive=True)  # one that exists keeps its own arguments
        except ChannelClosedByBroker as error:
            if error.reply_code != _NOT_FOUND:
                raise
            channel = self._connection.channel()
            channel.queue_declare(self.settings.queue, durable=True)
        for key in self.settings.routing_keys if self.settings.exchange else ():
            channel.queue_bind(self.settings.queue, self.settings.exchange, key)
        channel.confirm_delivery()
        self._channel = channel
        return channel

    def _connect(self) -> None:
        import pika

        url, tls = self.settings.url.get_secret_value(), self.settings.tls.starting_from(self.base)
        self._connection = pika.BlockingConnection(connection_parameters(url, tls))

    @property
    def _broker(self) -> str:
        return key_of(self.settings.url.get_secret_value())


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _cause(error: Exception) -> str:
    return f"{type(error).__name__}: {str(error) or 'the broker cannot be reached'}"


SOURCE = Amqp
