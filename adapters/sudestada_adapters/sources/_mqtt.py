"""A lasting subscription on an MQTT broker, whose messages are acknowledged by hand."""

import queue
import ssl
import sys
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from ._seam import Unreachable
from ._web_client import key_of

PORTS = {"mqtt": 1883, "mqtts": 8883, "ws": 80, "wss": 443}
_SECONDS_TO_CONNECT = 10.0
_UNREACHABLE = Unreachable("the broker cannot be reached")


class Message(NamedTuple):
    topic: str
    payload: bytes
    acknowledge: Callable[[], object]


def _why_not_connected() -> str:
    """paho passes no cause, but calls back while it handles the error."""
    error = sys.exception()
    if isinstance(error, ssl.SSLCertVerificationError):
        cause = error.verify_message.rstrip(".")
        return f"its certificate is not trusted: {cause}; SSL_CERT_FILE may name a file with your own authority's"
    return Unreachable(f"{_UNREACHABLE}: {error}") if error else _UNREACHABLE


class Subscription:
    """With a `client_id`, the broker keeps what is published while we are away, and what we did not acknowledge."""

    def __init__(self, url: str, client_id: str, topics: Sequence[str], inbox: queue.Queue[Message]) -> None:
        from paho.mqtt.client import Client
        from paho.mqtt.enums import CallbackAPIVersion

        address = urlsplit(url)
        self.broker, self.dropped = key_of(url), 0
        self._topics, self._inbox = topics, inbox
        self._problem: str | None = _UNREACHABLE
        self._answered = threading.Event()
        self._client = client = Client(
            CallbackAPIVersion.VERSION2,
            client_id,
            clean_session=not client_id,
            transport="websockets" if address.scheme.startswith("ws") else "tcp",
            manual_ack=True,
        )
        if address.username:
            client.username_pw_set(unquote(address.username), unquote(address.password or ""))
        if address.scheme in ("mqtts", "wss"):
            client.tls_set()
        client.ws_set_options(address.path or "/mqtt")
        client.on_connect, client.on_subscribe, client.on_message = self._connected, self._subscribed, self._received
        client.on_connect_fail = lambda *_: self._answer(_why_not_connected())
        client.on_disconnect = lambda *_: self._answer(self._problem or Unreachable("the connection was lost"))
        client.reconnect_delay_set(1, 60)
        client.connect_async(address.hostname or "", address.port or PORTS[address.scheme])
        client.loop_start()

    def problem(self) -> str | None:
        """Why nothing can come now, if so. The first call waits for the broker's answer."""
        self._answered.wait(_SECONDS_TO_CONNECT)
        self._answered.set()
        return self._problem

    def close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    def _answer(self, problem: str | None) -> None:
        self._problem = problem
        self._answered.set()

    def _connected(self, client: Any, _data: Any, _flags: Any, reason: Any, _properties: Any) -> None:
        if reason.is_failure:
            self._answer(f"the login was refused: {reason}")
        else:
            client.subscribe([(topic, 1) for topic in self._topics])

    def _subscribed(self, _client: Any, _data: Any, _id: int, reasons: Any, _properties: Any) -> None:
        refused = [topic for topic, reason in zip(self._topics, reasons, strict=False) if reason.is_failure]
        self._answer(f"the broker refused the topic {refused[0]}" if refused else None)

    def _received(self, client: Any, _data: Any, message: Any) -> None:
        acknowledge = partial(client.ack, message.mid, message.qos)
        try:
            self._inbox.put_nowait(Message(message.topic, message.payload[: 2**16], acknowledge))
        except queue.Full:  # brokers hold back what we have not acknowledged, except at QoS 0
            self.dropped += 1
