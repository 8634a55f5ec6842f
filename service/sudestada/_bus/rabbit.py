"""The queue on RabbitMQ. A message is acknowledged only after its effects, or its next copy, are safe."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sudestada_adapters._pika import Tls

from .cloud_events import CONTENT_TYPE, cloud_event, routing_key
from .confirms import Confirms, Outgoing
from .link import Link
from .seam import QUEUES, RETRY_DELAYS, BrokerError, Depth, Event, Received, queues_for

_PERSISTENT = 2


@dataclass(frozen=True)
class _InHand:
    queue: str
    channel: Any
    tag: int
    redelivered: bool
    headers: dict[str, Any]
    body: bytes

    def count(self, name: str) -> int:
        value = self.headers.get(name)
        return value if isinstance(value, int) else 0


class RabbitBus:
    """The work queues carry the store's id, so that two centres on one broker cannot take each other's messages."""

    def __init__(self, url: str, tls: Tls, exchange: str, store_id: str, *, synthetic: bool) -> None:
        self._exchange, self._store_id, self._synthetic = exchange, store_id, synthetic
        self._in_hand: dict[int, _InHand] = {}
        self._receipts = itertools.count()
        # A broker under pressure blocks the connections that publish. Consumers must go on, to relieve it.
        self._sending, self._taking = Link(url, tls, self._prepare_sending), Link(url, tls, self._declare)

    def publish(self, events: Sequence[Event]) -> None:
        self._send([message for event in events for message in (*self._as_work(event), self._as_news(event))])

    def enqueue(self, events: Sequence[Event]) -> None:
        self._send([message for event in events for message in self._as_work(event)])

    def receive(self, queue: str, most: int = 1) -> list[Received]:
        found: list[Received] = []
        try:
            while len(found) < most and (held := self._take(queue)):
                try:
                    event = Event.from_json(held.body)
                except (ValueError, KeyError, TypeError, AttributeError):
                    self._move(held, "dead", cause="it is not one of our messages")
                    continue
                if held.redelivered:  # its taker died, and the broker keeps no count of that
                    self._move(held, abandoned=held.count("abandoned") + 1)
                    continue
                receipt = next(self._receipts)
                self._in_hand[receipt] = held
                found.append(Received(event, held.count("tries") + 1, receipt, held.count("abandoned")))
        except BrokerError:
            for message in found:
                self._settle(self._in_hand.pop(message.receipt), done=False)
            raise
        return found

    def acknowledge(self, handled: Sequence[Received]) -> None:
        for message in handled:
            self._settle(self._in_hand.pop(message.receipt))

    def release(self, untried: Sequence[Received]) -> None:
        for held in [self._in_hand.pop(message.receipt) for message in untried if message.receipt in self._in_hand]:
            with suppress(BrokerError):  # the broker then takes it back
                self._move(held)

    def retry(self, message: Received, cause: str) -> bool:
        held, dead = self._in_hand.pop(message.receipt), message.is_last_try(RETRY_DELAYS)
        room = "dead" if dead else _waiting_room(RETRY_DELAYS[message.attempts - 1])
        self._move(held, room, tries=message.attempts, cause=cause[:1000])
        return not dead

    def revive(self) -> int:
        revived = 0
        for queue, depth in self.depths().items():
            for _ in range(depth.dead):
                if held := self._take(queue, "dead"):
                    self._move(held, tries=0, abandoned=0)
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

    def _prepare_sending(self, channel: Any) -> None:
        self._declare(channel)
        self._confirms = Confirms(channel)

    def _take(self, queue: str, *room: str) -> _InHand | None:
        with self._taking.channel() as channel:
            method, properties, body = channel.basic_get(self._name(queue, *room))
        if method is None:
            return None
        return _InHand(queue, channel, method.delivery_tag, method.redelivered, properties.headers or {}, body)

    def _as_work(self, event: Event) -> list[Outgoing]:
        return [_for_queue(self._name(queue), event.to_json(), {}) for queue in queues_for(event)]

    def _as_news(self, event: Event) -> Outgoing:
        import pika

        properties = pika.BasicProperties(CONTENT_TYPE, delivery_mode=_PERSISTENT, message_id=event.id)
        body = cloud_event(event, self._store_id, synthetic=self._synthetic)
        return Outgoing(self._exchange, routing_key(event), body, properties, mandatory=False)  # there may be no taker

    def _send(self, messages: Sequence[Outgoing]) -> None:
        if messages:
            with self._sending.channel():
                self._confirms.send(messages)

    def _move(self, held: _InHand, *room: str, **changes: int | str) -> None:
        """To the end of its queue, or to one of that queue's rooms."""
        headers = {name: held.count(name) for name in ("tries", "abandoned")} | changes
        try:
            self._send([_for_queue(self._name(held.queue, *room), held.body, headers)])
        except BrokerError:
            self._settle(held, done=False)
            raise
        self._settle(held)

    def _settle(self, held: _InHand, *, done: bool = True) -> None:
        """A tag means nothing on a later channel; the broker has then taken the message back."""
        if held.channel.is_open:
            with suppress(BrokerError), self._taking.channel() as channel:
                if channel is held.channel:
                    (channel.basic_ack if done else channel.basic_nack)(held.tag)


def _for_queue(name: str, body: str | bytes, headers: dict[str, Any]) -> Outgoing:
    import pika

    properties = pika.BasicProperties("application/json", headers=headers, delivery_mode=_PERSISTENT)
    return Outgoing("", name, body, properties, mandatory=True)


def _waiting_room(delay: timedelta) -> str:
    return f"retry-{delay.total_seconds():g}s"
