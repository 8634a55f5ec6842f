"""How much each feed brings, and how late."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Connection, func, select

from ..._store.schema import items
from ..._store.tallies import Totals
from ._shell import Page

HOURS = 24
_HOUR, _TIME_TO_COMMIT = timedelta(hours=1), timedelta(minutes=10)
_Hour = dict[str, tuple[int, int]]


@dataclass(frozen=True)
class Volume:
    items: list[int]
    """In each hour, the present one last."""
    size: int


def volumes(page: Page, connection: Connection) -> defaultdict[str, Volume]:
    """Hours that are over are counted only once."""
    starts = [page.now.replace(minute=0, second=0, microsecond=0) - back * _HOUR for back in reversed(range(HOURS))]
    kept: dict[datetime, _Hour] = page.centre.memory.get("feed volumes", {})
    hours = {start: kept[start] if start in kept else _count(connection, start) for start in starts}
    page.centre.memory["feed volumes"] = {
        s: hour for s, hour in hours.items() if s + _HOUR + _TIME_TO_COMMIT < page.now
    }
    found = defaultdict[str, Volume](lambda: Volume([0] * HOURS, 0))
    for feed in {feed for hour in hours.values() for feed in hour}:
        counts, sizes = zip(*(hour.get(feed, (0, 0)) for hour in hours.values()), strict=True)
        found[feed] = Volume(list(counts), sum(sizes))
    return found


def _count(connection: Connection, start: datetime) -> _Hour:
    i = items.c
    within = (i.raw_kept.in_([False, True]), i.received_at >= start, i.received_at < start + _HOUR)  # as its index goes
    rows = connection.execute(select(i.feed, func.count(), func.sum(i.size)).where(*within).group_by(i.feed))
    return {feed: (count, int(size)) for feed, count, size in rows}


def quantile_bound(totals: Totals, histogram: str, share: float) -> float | None:
    """The seconds within which at least this share fell. It is infinite past the last bucket."""
    buckets = totals.buckets(histogram)
    total = buckets[-1][1]
    return next(bound for bound, count in buckets if count >= share * total) if total else None
