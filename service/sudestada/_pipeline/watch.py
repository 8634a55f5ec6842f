"""The leader's round: alerts for what would otherwise go unseen, and messages that a broker has lost."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta

from sqlalchemy import Connection

from .._bus.seam import QUEUES, BrokerError
from .._clock import iso
from .._store.alerts import CENTRE, set_alerts
from .._store.events import unhandled
from .._store.tallies import FEED, Tally, Totals, read_totals
from ..products import Alert
from .centre import Centre
from .disk import lack_of_room
from .webhooks import webhook_queues

_log = logging.getLogger("sudestada")
ROUND_SECONDS = 10.0


class Watch:
    def __init__(self, centre: Centre) -> None:
        self._centre = centre
        self._missed: set[int] = set()

    def step(self) -> bool:
        centre, now = self._centre, self._centre.clock.now()
        with centre.store.db.write("watch") as connection:
            holding = list(_silent_feeds(centre, connection, now))
            holding += [Alert("low_disk", "", lack) for lack in [lack_of_room(centre)] if lack]
            changed = set_alerts(connection, CENTRE, "", holding, now)
        with suppress(BrokerError):  # the other stages report it
            depths = centre.bus.depths() | webhook_queues(centre).depths()
            dead = [
                Alert("dead_messages", queue, f"{depth.dead} messages were set aside after all their tries")
                for queue, depth in depths.items()
                if depth.dead
            ]
            with centre.store.db.write("watch") as connection:
                changed |= set_alerts(connection, CENTRE, "queues", dead, now)
            changed |= self._send_lost([q for q in QUEUES if not depths[q].waiting], {a.subject for a in dead})
        return changed

    def _send_lost(self, empty: list[str], with_dead: set[str]) -> bool:
        """The database is the truth: what it shows as unhandled in two rounds, beside an empty queue, is sent again."""
        db = self._centre.store.db
        missed = [event for queue in empty for event in unhandled(db, QUEUES[queue], failed=queue not in with_dead)]
        lost = [event for event in missed if event.sequence in self._missed]
        self._missed = {event.sequence for event in missed} - self._missed
        if lost:
            _log.warning("%d messages are neither handled nor in their queue, and are sent again", len(lost))
            self._centre.bus.enqueue(lost)
        return bool(lost)


def silent_since(centre: Centre, feed: str, totals: Totals, now: datetime) -> datetime | None:
    """Since when a feed has brought nothing good, if that is longer than it may be."""
    configured = centre.config.feeds.get(feed)
    hours = configured.source.settings.silent_after_hours if configured and configured.source else 0
    last = max(filter(None, map(totals.latest, ("accepted", "copy"))), default=totals.latest("watched"))
    return last if hours and last and now - last > timedelta(hours=hours) else None


def _silent_feeds(centre: Centre, connection: Connection, now: datetime) -> Iterator[Alert]:
    totals = read_totals(connection, FEED)
    for feed in centre.config.feeds:
        if (totals[feed].latest("watched") or datetime.max) > now:
            Tally(FEED, feed).latest("watched", now).save(connection)
        if since := silent_since(centre, feed, totals[feed], now):
            yield Alert("feed_silent", feed, f"it has brought nothing that could be read since {iso(since)}")
