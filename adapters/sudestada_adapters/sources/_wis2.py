"""WIS2: notifications over MQTT, and the data that they hold or link to."""

import hashlib
import queue
import re
import socket
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from urllib.parse import urlsplit

import httpx
from pydantic import Field, SecretStr, field_validator

from ..formats._text import excerpt, printable_name
from ._http_settings import is_web_address
from ._mqtt import PORTS, Message, Subscription
from ._notification import Notification
from ._receiving import TooLargeError, check_size
from ._seam import Delivery, Failure, Source, Unreachable
from ._web_client import FetchError, RefusedError, WebClient, WebSettings, is_allowed

_MOST_WAITING = 10_000
_TRIES_FOR_INTEGRITY = 3
_TOPIC = re.compile(r"((\+|[^/+#\0]*)/)*(\+|#|[^/+#\0]+)")


class Wis2Settings(WebSettings):
    brokers: list[SecretStr] = Field(min_length=1)
    topics: list[str] = Field(min_length=1)
    allowed_hosts: list[str]
    """The only hosts to which a notification's link, or a redirect from it, is followed."""
    client_id: str | None = Field(default=None, min_length=1)
    """The name of our session on the brokers. By default it follows from the machine, the folder and the topics."""
    give_up_minutes: float = Field(default=10.0, ge=0)
    """How long a link is tried. A broker sends only so many notifications ahead of those that are unanswered."""
    every_seconds: float = Field(default=1.0, gt=0)
    pause_seconds: float = Field(default=0.0, ge=0)
    backoff_seconds: float = Field(default=5.0, ge=0)
    longest_backoff_seconds: float = Field(default=120.0, ge=0)

    @field_validator("brokers")
    @classmethod
    def _must_be_addresses(cls, brokers: list[SecretStr]) -> list[SecretStr]:
        with suppress(ValueError):
            addresses = [urlsplit(broker.get_secret_value()) for broker in brokers]
            if all(address.scheme in PORTS and address.hostname and address.port != 0 for address in addresses):
                return brokers
        raise ValueError("each must be of the form mqtts://USER:PASSWORD@HOST, or mqtt://, wss:// or ws://")

    @field_validator("topics")
    @classmethod
    def _must_be_filters(cls, topics: list[str]) -> list[str]:
        for topic in topics:
            if not _TOPIC.fullmatch(topic):
                raise ValueError(f"{topic!r} is not a topic: + stands for one whole level, and # for the last ones")
        return topics


@dataclass
class _Waiting:
    message: Message
    since: float
    tries: int = 0
    next_try: float = 0.0


class _IntegrityError(FetchError):
    pass


class Wis2(Source[Wis2Settings]):
    name = "wis2"
    settings_type = Wis2Settings
    remote = listens = True

    def __init__(self, settings: Wis2Settings, base: Path) -> None:
        super().__init__(settings, base)
        self._web = WebClient(settings)
        self._inbox: queue.Queue[Message] = queue.Queue(_MOST_WAITING)
        self._subscriptions: list[Subscription] = []
        self._waiting: list[_Waiting] = []

    def check(self, now: datetime) -> str | None:
        problems = []
        for url in self.settings.brokers:
            # A passing session, which leaves the daemon's own alone.
            with closing(Subscription(url.get_secret_value(), "", self.settings.topics, queue.Queue(1))) as trial:
                problems += [(trial.broker, problem)] if (problem := trial.problem()) else []
        text = "; ".join(f"{broker}: {problem}" for broker, problem in problems)
        return (Unreachable(text) if all(isinstance(p, Unreachable) for _, p in problems) else text) or None

    def poll(self, now: datetime, seen: Mapping[str, str]) -> Iterator[Delivery | Failure]:
        yield from self._subscribe()
        for _ in range(min(self._inbox.qsize(), _MOST_WAITING - len(self._waiting))):
            self._waiting.append(_Waiting(self._inbox.get_nowait(), time.monotonic()))
        finished: set[int] = set()
        try:
            for waiting in self._waiting:
                found, is_final = self._handle(waiting, seen)
                if found:
                    yield found
                if is_final:
                    waiting.message.acknowledge()
                    finished.add(id(waiting))
        finally:
            self._waiting = [waiting for waiting in self._waiting if id(waiting) not in finished]

    def close(self) -> None:
        for subscription in self._subscriptions:
            subscription.close()
        self._web.close()
        self._subscriptions, self._waiting, self._inbox = [], [], queue.Queue(_MOST_WAITING)

    def _subscribe(self) -> Iterator[Failure]:
        settings = self.settings
        if not self._subscriptions:
            own = f"{socket.gethostname()} {self.base} {settings.topics}".encode(errors="replace")
            client_id = settings.client_id or f"sudestada-{hashlib.sha256(own).hexdigest()[:12]}"
            self._subscriptions = [
                Subscription(url.get_secret_value(), client_id, settings.topics, self._inbox)
                for url in settings.brokers
            ]
        for subscription in self._subscriptions:
            if problem := subscription.problem():
                yield Failure(subscription.broker, problem)
            if dropped := subscription.dropped:
                subscription.dropped -= dropped
                yield Failure(subscription.broker, f"{dropped} notifications were dropped, as {_MOST_WAITING} wait")

    def _handle(self, waiting: _Waiting, seen: Mapping[str, str]) -> tuple[Delivery | Failure | None, bool]:
        """What a notification brings, and whether it is done with."""
        try:
            notice = Notification.read(waiting.message.payload)
        except ValueError as error:
            return Failure(printable_name(waiting.message.topic), str(error)), True
        key = notice.data_id
        if notice.is_deletion:
            version = f"{notice.published} deleted"  # sorts after the data of the same time
            is_news = seen.get(key, "") < version
            return Delivery(key, version, key, waiting.message.payload, withdraws=True) if is_news else None, True
        if seen.get(key, "") >= notice.published:  # another broker's or cache's copy, or overtaken by an update
            return None, True
        if time.monotonic() < waiting.next_try:
            return None, False
        try:
            return Delivery(key, notice.published, key, self._data(notice)), True
        except (RefusedError, TooLargeError) as error:
            return Failure(key, str(error)), True
        except FetchError as error:
            gives_up = self._gives_up(waiting, error)
            return Failure(key, f"{error}; {'given up' if gives_up else 'to be tried again'}"), gives_up

    def _gives_up(self, waiting: _Waiting, error: FetchError) -> bool:
        settings, now = self.settings, time.monotonic()
        waiting.tries += 1
        waiting.next_try = now + min(settings.backoff_seconds * waiting.tries, settings.longest_backoff_seconds)
        hopeless = isinstance(error, _IntegrityError) and waiting.tries >= _TRIES_FOR_INTEGRITY
        return hopeless or now - waiting.since >= settings.give_up_minutes * 60

    def _data(self, notice: Notification) -> bytes:
        if notice.inline and notice.describes(notice.inline):
            check_size(len(notice.inline), self.settings.largest_item_mb)
            return notice.inline
        if not is_web_address(notice.href):
            raise RefusedError("its link is not an http or https address")
        if not is_allowed(url := httpx.URL(notice.href), self.settings.allowed_hosts):
            raise RefusedError(f"its link leads to {excerpt(url.host)}, which is not in allowed_hosts")
        reply = self._web.get(notice.href)
        if reply is None:
            raise FetchError("its link gave no content")
        if not notice.describes(reply.data):
            raise _IntegrityError("the data fail the notification's integrity check")
        return reply.data


SOURCE = Wis2
