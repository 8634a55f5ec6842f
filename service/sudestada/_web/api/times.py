"""Times and periods in requests."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Query
from sqlalchemy import ColumnElement

_EARLIEST, _LATEST = datetime(1000, 1, 1), datetime(9000, 1, 1)
_TICK = timedelta(microseconds=1)


def parse_time(text: str, what: str = "time") -> datetime:
    """ISO 8601, and UTC unless a zone is given."""
    date, mark, rest = text.upper().partition("T")
    try:
        time = datetime.fromisoformat(date + mark + rest.replace(" ", "+"))  # an unescaped + arrives as a space
        time = time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
        if _EARLIEST <= time <= _LATEST:
            return time
    except (ValueError, OverflowError):
        pass
    raise HTTPException(400, f"{what}: {text[:100]!r} is not a time such as 2018-10-11T12:00Z")


@dataclass(frozen=True)
class Interval:
    """Both ends count, as in OGC APIs."""

    first: datetime = _EARLIEST
    last: datetime = _LATEST

    @property
    def end(self) -> datetime:
        """For what takes times up to but not including one."""
        return self.last + _TICK

    def holds(self, column: ColumnElement[Any]) -> ColumnElement[bool]:
        return column.between(self.first, self.last)


def _interval(
    text: Annotated[
        str | None,
        Query(
            alias="datetime",
            description="A time, or FIRST/LAST with both ends included; `..` leaves an end open. ISO 8601, UTC.",
            examples=["2018-10-11T00:00Z/.."],
        ),
    ] = None,
) -> Interval:
    first, slash, last = ("/" if text is None else text).partition("/")
    if not slash:
        return Interval(time := parse_time(first, "datetime"), time)
    ends = ((first, _EARLIEST), (last, _LATEST))
    interval = Interval(*(widest if end in ("", "..") else parse_time(end, "datetime") for end, widest in ends))
    if interval.first > interval.last:
        raise HTTPException(400, "datetime: the period ends before it starts")
    return interval


Period = Annotated[Interval, Depends(_interval)]
"""A route's argument, from the query's `datetime`."""
