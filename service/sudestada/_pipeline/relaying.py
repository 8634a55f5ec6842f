"""Passing feeds on to another daemon, as they come and as they came (the data relay of Amaral et al. 2011)."""

import base64
import json
import logging
from dataclasses import asdict, dataclass, field
from datetime import datetime, timedelta
from typing import Any

import httpx
from sqlalchemy import Connection, Row, func, select

from sudestada_adapters.formats._text import excerpt
from sudestada_adapters.sources._politeness import BackOff
from sudestada_adapters.sources._seam import Unreachable

from .._config_tables import RelaySettings
from .._store.items import NOTICES, raw_name
from .._store.marks import read_mark, set_mark
from .._store.schema import items
from .centre import Centre
from .feeds import FeedHealth

_log = logging.getLogger("sudestada")
_BATCH = 20
_TOO_LARGE = 413
_OFFER_AGAIN_AFTER = timedelta(hours=1)


@dataclass
class _Cursor:
    """Items get their ids in the order in which they are committed, so none can appear behind `sent`."""

    sent: int = 0
    too_large: list[int] = field(default_factory=list)


class _NotTakenError(Exception):
    pass


class Relay:
    """An item counts as sent only when the receiver has archived it. Each feed goes in order, and on its own."""

    def __init__(self, centre: Centre, name: str) -> None:
        self._centre, self._name, self._settings = centre, name, centre.config.relays[name]
        self._health = FeedHealth(centre, f"relay:{name}")
        self._back_off = BackOff(self._settings.every_seconds, self._settings.longest_backoff_seconds)
        self._offered_at: dict[int, datetime] = {}
        self._client = _client(self._settings, self._settings.timeout_seconds)

    def step(self) -> bool:
        """Send some of what waits, and return whether anything went."""
        problems, worked = [], False
        for feed in self._settings.feeds:
            cursor = self._cursor(feed)
            if (cause := self._back_off.holds(feed)) is None:
                try:
                    worked |= self._send_waiting(feed, cursor)
                    self._back_off.worked(feed)
                except _NotTakenError as error:
                    self._back_off.failed(feed, cause := str(error))
            if cause:
                problems.append(f"{feed}: {cause}; its items wait")
            elif cursor.too_large:
                problems.append(f"{feed}: {len(cursor.too_large)} items are past the receiver's largest_item_mb")
        self._health.note("; ".join(problems) or None)
        return worked

    def _send_waiting(self, feed: str, cursor: _Cursor) -> bool:
        now = self._centre.clock.now()
        again = [id for id in cursor.too_large if now - self._offered_at.get(id, datetime.min) > _OFFER_AGAIN_AFTER]
        with self._centre.store.db.read() as connection:
            newest = connection.scalar(select(func.max(items.c.id))) or 0
            fresh = select(items).where(items.c.feed == feed, items.c.id > cursor.sent, items.c.id <= newest)
            rows = [
                *connection.execute(select(items).where(items.c.id.in_(again[:_BATCH])).order_by(items.c.id)),
                *connection.execute(fresh.order_by(items.c.id).limit(_BATCH)),
            ]
        for item in rows:
            taken = self._send(item)
            cursor.too_large = [id for id in cursor.too_large if id != item.id] + ([] if taken else [item.id])
            cursor.sent = max(cursor.sent, item.id)
            self._save(feed, cursor)
        if not rows and newest > cursor.sent + 1000:  # spares a quiet feed from searching the others' items again
            self._save(feed, _Cursor(newest, cursor.too_large))
        return bool(rows)

    def _send(self, item: Row[Any]) -> bool:
        """Whether it was taken. One that is too large must not hold up those behind it."""
        store, settings = self._centre.store, self._settings
        with store.db.read() as connection:
            repeat = connection.scalar(select(func.count()).where(items.c.sha256 == item.sha256, items.c.id < item.id))
        query = {"name": item.name, "repeat": repeat, "withdraws": item.state in NOTICES, "synthetic": store.synthetic}
        headers = {"Content-Digest": f"sha-256=:{base64.b64encode(bytes.fromhex(item.sha256)).decode()}:"}
        url = f"upload/{settings.into or item.feed}"
        try:
            with store.files.on_disk(raw_name(item.sha256)) as path, path.open("rb") as file:
                reply = self._client.post(url, params=query, headers=headers, content=file)
        except httpx.HTTPError as error:
            raise _NotTakenError(f"{type(error).__name__}: {error}") from error
        except FileNotFoundError:
            _log.error("relay %s: %s is no longer in the raw archive, and was not sent", self._name, item.name)
            return True
        if reply.status_code == _TOO_LARGE:
            _log.error("relay %s: the receiver refused %s: %s", self._name, item.name, excerpt(reply.text, 200))
            self._offered_at[item.id] = self._centre.clock.now()
            return False
        if not (reply.is_success and item.sha256 in reply.text):  # only a daemon that has archived it answers so
            raise _NotTakenError(_refusal(reply))
        return True

    def _cursor(self, feed: str) -> _Cursor:
        with self._centre.store.db.read() as connection:
            return relay_cursor(connection, self._name, feed)

    def _save(self, feed: str, cursor: _Cursor) -> None:
        with self._centre.store.db.write() as connection:
            set_mark(connection, _mark(self._name, feed), json.dumps(asdict(cursor)))


def _mark(relay: str, feed: str) -> str:
    return f"relay {relay} of {feed}"


def relay_cursor(connection: Connection, relay: str, feed: str) -> _Cursor:
    return _Cursor(**json.loads(read_mark(connection, _mark(relay, feed)) or "{}"))


def check_relay(settings: RelaySettings) -> str | None:
    """What is wrong with the receiver, if anything."""
    try:
        with _client(settings, 10) as client:
            for feed in [settings.into] if settings.into else settings.feeds:
                if not (reply := client.get(f"upload/{feed}")).is_success:
                    return (Unreachable if reply.is_server_error else str)(f"{feed}: {_refusal(reply)}")
    except httpx.HTTPError as error:
        return Unreachable(f"{type(error).__name__}: {error}")
    return None


def _client(settings: RelaySettings, timeout: float) -> httpx.Client:
    login = {"Authorization": f"Bearer {settings.token.get_secret_value()}"}
    return httpx.Client(base_url=settings.url, headers=login, timeout=timeout)


def _refusal(reply: httpx.Response) -> str:
    return f"the receiver answers HTTP {reply.status_code} {excerpt(reply.text, 200)}"
