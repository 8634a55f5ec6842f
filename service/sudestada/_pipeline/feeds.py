"""From a source into the raw archive."""

import logging
import threading
from collections.abc import Mapping
from datetime import datetime, timedelta

from sudestada_adapters.sources import Failure

from .._errors import one_line
from .._store.database import upsert
from .._store.items import SeenVersions, receive, seen_versions
from .._store.schema import feeds
from .centre import Centre
from .rate import Rate

_log = logging.getLogger("sudestada")
_NOTE_EVERY = timedelta(seconds=15)
_SHOWN_FOR = timedelta(minutes=5)
_MOST_LOGGED = 100


class FeedHealth:
    """The row that `status` and the metrics read, written only when there is news."""

    def __init__(self, centre: Centre, name: str) -> None:
        self._centre, self._name = centre, name
        self._noted: tuple[datetime, str | None] = (datetime.min, None)

    def note(self, error: str | None, *, log: bool = True) -> None:
        now, (noted_at, noted_error) = self._centre.clock.now(), self._noted
        if log and error and error != noted_error:
            _log.warning("feed %s: %s", self._name, error)
        if error != noted_error or abs(now - noted_at) >= _NOTE_EVERY:
            with self._centre.store.db.write() as connection:
                upsert(connection, feeds, {"name": self._name, "polled_at": now, "error": error})
            self._noted = (now, error)


class FeedPoller:
    def __init__(self, centre: Centre, name: str, stopping: threading.Event) -> None:
        source = centre.config.feeds[name].source
        assert source is not None
        self._centre, self._name, self._source, self._stopping = centre, name, source, stopping
        self._health, self._rate = FeedHealth(centre, name), Rate(source.settings.most_items_per_minute)
        self._last_problems: list[str] = []
        self._shown: tuple[datetime, str | None] = (datetime.min, None)

    def poll(self) -> bool:
        """Archive what is new, and return whether there was any."""
        store, clock, seen = self._centre.store, self._centre.clock, self._seen()
        problems, received = [], False
        try:
            for found in self._source.poll(clock.now(), seen):
                if isinstance(found, Failure):
                    problems.append(f"{found.key}: {found.cause}")
                elif self._wait_for_room():
                    received |= receive(store, self._name, found, clock.now())
                if self._stopping.is_set():
                    break
        except Exception as error:
            problems.append(one_line(error))
        self._report(problems)
        return received

    def rest(self) -> None:
        if self._stopping.is_set():
            self._source.close()

    def _seen(self) -> Mapping[str, str]:
        if self._source.listens:
            return SeenVersions(self._centre.store.db, self._name)
        with self._centre.store.db.read() as connection:
            return seen_versions(connection, self._name, with_quarantined=not self._source.refetches_quarantined)

    def _wait_for_room(self) -> bool:
        """Past its rate a feed is slowed down, and its items wait at their source."""
        while seconds := self._rate.take():
            most = self._source.settings.most_items_per_minute
            self._health.note(f"it is being slowed down to most_items_per_minute ({most})")
            if self._stopping.wait(seconds):
                return False
        return True

    def _report(self, problems: list[str]) -> None:
        error = problems[0] + (f" (and {len(problems) - 1} more)" if problems[1:] else "") if problems else None
        if self._source.listens:  # a message fails only once, so each failure is logged, and shown for a while
            for problem in [problem for problem in problems[:_MOST_LOGGED] if problem not in self._last_problems]:
                _log.warning("feed %s: %s", self._name, problem)
            self._last_problems, now = problems, self._centre.clock.now()
            if error or now - self._shown[0] > _SHOWN_FOR:
                self._shown = (now, error)
            error = self._shown[1]
        self._health.note(error, log=not self._source.listens)
