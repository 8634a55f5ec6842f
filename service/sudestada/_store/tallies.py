"""Running totals, kept in the transaction that they count, so that metrics cost the same however large the store."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache
from typing import Any

from sqlalchemy import Connection, case, select

from .database import insert_for
from .schema import tallies

FEED, PRODUCT = "feed", "product"
SECONDS = (0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400, 345600)
"""The upper bounds of every histogram's buckets. They are stored with the counts, so only add to them."""
_LATEST = "latest "


class Tally:
    """What one transaction adds for a feed or a product."""

    def __init__(self, topic: str, name: str) -> None:
        self._topic, self._name = topic, name
        self._values: defaultdict[str, float] = defaultdict(float)

    def add(self, key: str, amount: float = 1) -> "Tally":
        if amount:
            self._values[key] += amount
        return self

    def latest(self, key: str, time: datetime) -> "Tally":
        self._values[_LATEST + key] = time.replace(tzinfo=UTC).timestamp()
        return self

    def observe(self, histogram: str, seconds: float) -> "Tally":
        seconds = max(seconds, 0)
        bound = (*SECONDS, float("inf"))[bisect_left(SECONDS, seconds)]
        return self.add(f"{histogram} to {bound:g}").add(f"{histogram} sum", seconds)

    def save(self, connection: Connection) -> None:
        if rows := [{"topic": self._topic, "name": self._name, "key": k, "value": v} for k, v in self._values.items()]:
            connection.execute(_adding(connection.dialect.name), sorted(rows, key=lambda row: str(row["key"])))


@cache
def _adding(dialect: str) -> Any:
    statement = insert_for(dialect)(tallies)
    new = statement.excluded.value
    value = case((tallies.c.key.startswith(_LATEST), new), else_=tallies.c.value + new)
    return statement.on_conflict_do_update(index_elements=list(tallies.primary_key), set_={"value": value})


class Totals(dict[str, float]):
    """Those of one feed or product."""

    def count(self, key: str) -> int:
        return round(self.get(key, 0))

    def latest(self, key: str) -> datetime | None:
        seconds = self.get(_LATEST + key)
        return None if seconds is None else datetime.fromtimestamp(seconds, UTC).replace(tzinfo=None)

    def starting(self, prefix: str) -> dict[str, float]:
        return {key.removeprefix(prefix): value for key, value in self.items() if key.startswith(prefix)}

    def buckets(self, histogram: str) -> Sequence[tuple[float, float]]:
        """Each bound, with the count of all up to it."""
        counts = {float(bound): count for bound, count in self.starting(f"{histogram} to ").items()}
        return [(upto, sum(n for bound, n in counts.items() if bound <= upto)) for upto in (*SECONDS, float("inf"))]


def read_totals(connection: Connection, topic: str) -> defaultdict[str, Totals]:
    found: defaultdict[str, Totals] = defaultdict(Totals)
    for row in connection.execute(select(tallies).where(tallies.c.topic == topic)):
        found[row.name][row.key] = row.value
    return found
