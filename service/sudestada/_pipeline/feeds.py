"""From a source into the raw archive."""

import logging
import threading
from datetime import datetime, timedelta

from sudestada_adapters.sources import Failure

from .._errors import one_line
from .._store.database import upsert
from .._store.items import receive, seen_versions
from .._store.schema import feeds
from .centre import Centre

_log = logging.getLogger("sudestada")
_NOTE_EVERY = timedelta(seconds=15)


class FeedPoller:
    def __init__(self, centre: Centre, name: str, stopping: threading.Event) -> None:
        source = centre.config.feeds[name].source
        assert source is not None
        self._centre, self._name, self._source, self._stopping = centre, name, source, stopping
        self._noted: tuple[datetime, str | None] = (datetime.min, None)

    def poll(self) -> bool:
        """Archive what is new, and return whether there was any."""
        store, clock = self._centre.store, self._centre.clock
        with store.db.read() as connection:
            seen = seen_versions(connection, self._name, with_quarantined=not self._source.refetches_quarantined)
        problems, received = [], False
        try:
            for found in self._source.poll(clock.now(), seen):
                if isinstance(found, Failure):
                    problems.append(f"{found.key}: {found.cause}")
                else:
                    received |= receive(store, self._name, found, clock.now())
                if self._stopping.is_set():
                    break
        except Exception as error:
            problems.append(one_line(error))
        self._note(problems[0] + (f" (and {len(problems) - 1} more)" if problems[1:] else "") if problems else None)
        return received

    def _note(self, error: str | None) -> None:
        now, (noted_at, noted_error) = self._centre.clock.now(), self._noted
        if error and error != noted_error:
            _log.warning("feed %s: %s", self._name, error)
        if error != noted_error or abs(now - noted_at) >= _NOTE_EVERY:
            with self._centre.store.db.write() as connection:
                upsert(connection, feeds, {"name": self._name, "polled_at": now, "error": error})
            self._noted = (now, error)
