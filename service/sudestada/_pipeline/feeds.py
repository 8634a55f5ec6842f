"""From a source into the raw archive."""

import logging
import threading
from collections.abc import Callable
from datetime import datetime, timedelta

from sudestada_adapters.sources import Delivery, Failure
from sudestada_adapters.sources._folder import Folder

from .._errors import OutageError, one_line
from .._logging import without_secrets
from .._store.database import upsert
from .._store.items import receive_all
from .._store.schema import feeds
from .._store.seen import RememberedVersions, SeenVersions
from .centre import Centre
from .disk import lack_of_room
from .rate import Rate

_log = logging.getLogger("sudestada")
_NOTE_EVERY = timedelta(seconds=15)
_SHOWN_FOR = timedelta(minutes=5)
_MOST_LOGGED = 100
_MOST_TOGETHER, _LARGEST_TOGETHER = 128, 2**18


class FeedHealth:
    """The row that `status` and the metrics read, written only when there is news."""

    def __init__(self, centre: Centre, name: str) -> None:
        self._centre, self._name = centre, name
        self._noted: tuple[datetime, str | None] = (datetime.min, None)

    def note(self, error: str | None, *, log: bool = True) -> None:
        now, (noted_at, noted_error) = self._centre.clock.now(), self._noted
        error = error and without_secrets(error)
        if log and error and error != noted_error:
            _log.warning("feed %s: %s", self._name, error)
        if error != noted_error or abs(now - noted_at) >= _NOTE_EVERY:
            with self._centre.store.db.write() as connection:
                upsert(connection, feeds, {"name": self._name, "polled_at": now, "error": error})
            self._noted = (now, error)


class FeedPoller:
    def __init__(
        self, centre: Centre, name: str, stopping: threading.Event, on_item: Callable[[], None] = lambda: None
    ) -> None:
        source = centre.config.feeds[name].source
        assert source is not None
        self._centre, self._name, self._source, self._stopping = centre, name, source, stopping
        self._health, self._rate = FeedHealth(centre, name), Rate(source.settings.most_items_per_minute)
        self._on_item, db = on_item, centre.store.db
        self._is_folder = isinstance(source, Folder)
        self._seen = (
            RememberedVersions(db, name)
            if self._is_folder
            else SeenVersions(db, name, with_quarantined=not source.refetches_quarantined)
        )
        self._in_hand: list[Delivery] = []
        self._received = False
        self.problems: list[str] = []
        self._shown: tuple[datetime, str | None] = (datetime.min, None)

    def poll(self, now: datetime | None = None) -> bool:
        """Archive what is new, or was so at an earlier `now`, and return whether there was any."""
        problems, self._received = [], False
        try:
            self._need_room(0)
            self._seen.new_poll()
            for found in self._source.poll(now or self._centre.clock.now(), self._seen):
                if isinstance(found, Failure):
                    problems.append(f"{found.key}: {found.cause}")
                elif self._wait_for_turn():
                    self._take(found)
                if self._stopping.is_set():
                    break
            self._archive()
        except Exception as error:
            self._in_hand.clear()  # they are still at their source
            problems.append(one_line(error))
        self._report(problems)
        return self._received

    def _take(self, delivery: Delivery) -> None:
        """A folder is told nothing of what was archived, so its small files can share a transaction."""
        self._in_hand.append(delivery)
        is_full = len(self._in_hand) >= _MOST_TOGETHER or len(delivery.data) > _LARGEST_TOGETHER
        if is_full or not self._is_folder:
            self._archive()

    def _archive(self) -> None:
        arrived, self._in_hand = self._in_hand, []
        if not arrived:
            return
        self._need_room(sum(len(delivery.data) for delivery in arrived))
        if receive_all(self._centre.store, self._name, arrived, self._centre.clock.now()):
            self._received = True
            self._on_item()
        for delivery in arrived:
            self._seen.note(delivery.key, delivery.version)

    def _need_room(self, size: int) -> None:
        if lack := lack_of_room(self._centre, size):
            raise OutageError(f"it is paused, as {lack}")

    def _wait_for_turn(self) -> bool:
        """Past its rate a feed is slowed down, and its items wait at their source."""
        while seconds := self._rate.take():
            self._archive()
            most = self._source.settings.most_items_per_minute
            self._health.note(f"it is being slowed down to most_items_per_minute ({most})")
            if self._stopping.wait(seconds):
                return False
        return True

    def _report(self, problems: list[str]) -> None:
        error = problems[0] + (f" (and {len(problems) - 1} more)" if problems[1:] else "") if problems else None
        if self._source.listens:  # a message fails only once, so each failure is logged, and shown for a while
            for problem in [problem for problem in problems[:_MOST_LOGGED] if problem not in self.problems]:
                _log.warning("feed %s: %s", self._name, problem)
            now = self._centre.clock.now()
            if error or now - self._shown[0] > _SHOWN_FOR:
                self._shown = (now, error)
            error = self._shown[1]
        self.problems = problems
        self._health.note(error, log=not self._source.listens)
