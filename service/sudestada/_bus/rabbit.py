"""The queue on RabbitMQ. A message is acknowledged only after its effects, or its next copy, are safe."""

import itertools
from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from .cloud_events import CONTENT_TYPE, cloud_event, routing_key
from .link import Link
from .seam import QUEUES, RETRY_DELAYS, BrokerError, Depth, Event, Received

_PERSISTENT = 2


class _InHand(NamedTuple):
    queue: str
    channel: Any
    tag: int


class RabbitBus:
    """The work queues carry the store's id, so that two centres on one broker cannot take each other's messages."""

    def __init__(self, url: str, exchange: str, store_id: str, *, synthetic: bool) -> None:
        self._exchange, self._store_id, self._synthetic = exchange, store_id, synthetic
        self._in_hand: dict[int, _InHand] = {}
        self._receipts = itertools.count()
        # A broker under pressure blocks the connections that publish. Consumers must go on, to relieve it.
        self._sending, self._taking = Link(url, self._declare), Link(url, self._declare)

    def publish(self, events: Sequence[Event]) -> None:
        import pika

        for event in events:
            for queue, types in QUEUES.items():
                if event.type in types:
                    self._send(self._name(queue), event.to_json(), tries=0)
            properties = pika.BasicProperties(CONTENT_TYPE, delivery_mode=_PERSISTENT, message_id=event.id)
            body = cloud_event(event, self._store_id, synthetic=self._synthetic)
            with self._sending.channel() as channel:
                channel.basic_publish(self._exchange, routing_key(event), body, properties)

    def receive(self, queue: str) -> Received | None:
        while taken := self._take(self._name(queue)):
            channel, method, properties, body = taken
            tries, held = (properties.headers or {}).get("tries", 0), _InHand(queue, channel, method.delivery_tag)
            try:
                event = Event.from_json(body)
            except (ValueError, KeyError, TypeError, AttributeError):
                self._move(held, self._name(queue, "dead"), body, tries, "it is not one of our messages")
                continue
            if method.redelivered:  # its taker died, and the broker keeps no count of that
                self._move(held, self._name(queue), body, tries + 1)
                continue
            receipt = next(self._receipts)
            self._in_hand[receipt] = held
            return Received(event, tries + 1, receipt)
        return None

    def acknowledge(self, message: Received) -> None:
        self._settle(self._in_hand.pop(message.receipt))

    def retry(self, message: Received, cause: str) -> None:
        held, dead = self._in_hand.pop(message.receipt), message.attempts > len(RETRY_DELAYS)
        place = self._name(held.queue, "dead" if dead else _waiting_room(RETRY_DELAYS[message.attempts - 1]))
        self._move(held, place, message.event.to_json(), message.attempts, cause)

    def revive(self) -> int:
        revived = 0
        for queue, depth in self.depths().items():
            for _ in range(depth.dead):
                if taken := self._take(self._name(queue, "dead")):
                    channel, method, _, body = taken
                    self._move(_InHand(queue, channel, method.delivery_tag), self._name(queue), body, tries=0)
                    revived += 1
        return revived

    def depths(self) -> dict[str, Depth]:
        """The broker does not count what another process has in hand."""
        in_hand = [held.queue for held in list(self._in_hand.values())]
        with self._taking.channel() as channel:

            def count(*name: str) -> int:
                return int(channel.queue_declare(self._name(*name), passive=True).method.message_count)

            return {
                queue: Depth(
                    count(queue) + in_hand.count(queue) + sum(count(queue, _waiting_room(d)) for d in RETRY_DELAYS),
                    count(queue, "dead"),
                )
                for queue in QUEUES
            }

    def next_due(self) -> None:
        return None

    def close(self) -> None:
        self._sending.close()
        self._taking.close()

    def queue_arguments(self) -> dict[str, dict[str, Any]]:
        """Every queue, by name. A retry waits until it expires, and the broker then hands it back."""
        queues: dict[str, dict[str, Any]] = {}
        for queue in QUEUES:
            queues |= {self._name(queue): {}, self._name(queue, "dead"): {}}
            for delay in RETRY_DELAYS:
                queues[self._name(queue, _waiting_room(delay))] = {
                    "x-message-ttl": round(delay.total_seconds() * 1000),
                    "x-dead-letter-exchange": "",
                    "x-dead-letter-routing-key": self._name(queue),
                }
        return queues

    def _name(self, *parts: str) -> str:
        return ".".join(["sudestada", self._store_id, *parts])

    def _declare(self, channel: Any) -> None:
        channel.exchange_declare(self._exchange, "topic", durable=True)
        for name, arguments in self.queue_arguments().items():
            channel.queue_declare(name, durable=True, arguments=arguments)
        channel.confirm_delivery()

    def _take(self, name: str) -> tuple[Any, Any, Any, bytes] | None:
        with self._taking.channel() as channel:
            method, properties, body = channel.basic_get(name)
        return (channel, method, properties, body) if method else None

    def _send(self, name: str, body: str | bytes, tries: int, cause: str = "") -> None:
        import pika

        headers = {"tries": tries, "cause": cause[:1000]}
        properties = pika.BasicProperties("application/json", headers=headers, delivery_mode=_PERSISTENT)
        with self._sending.channel() as channel:
            channel.basic_publish("", name, body, properties, mandatory=True)

    def _move(self, held: _InHand, name: str, body: str | bytes, tries: int, cause: str = "") -> None:
        try:
            self._send(name, body, tries, cause)
        except BrokerError:
            self._settle(held, done=False)
            raise
        self._settle(held)

    def _settle(self, held: _InHand, *, done: bool = True) -> None:
        """A tag means nothing on a later channel; the broker has then taken the message back."""
        with self._taking.channel() as channel:
            if channel is held.channel:
                (channel.basic_ack if done else channel.basic_nack)(held.tag)


def _waiting_room(delay: timedelta) -> str:
    return f"retry-{delay.total_seconds():g}s"
