"""Choosing one of some products' jobs, by its subject and its time."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, func, select

from ...._clock import iso
from ...._store.schema import jobs, platforms
from .page import Page
from .wording import utc

_NEIGHBOURS = 40
_NAMES_AT_ONCE = 500


@dataclass(frozen=True)
class Timeline:
    subject: str
    time: datetime
    subjects: dict[str, str]
    times: list[tuple[str, str]]
    """Those around `time`, newest first, as options."""
    earlier: datetime | None
    later: datetime | None
    missed: datetime | None
    """The time that was asked for, if there is no job at it."""
    jobs: dict[str, Row[Any]]
    """By product, whatever their state."""


def find_timeline(page: Page, products: Collection[str], *, monthly: bool = False) -> Timeline | None:
    """The job that `subject` and `time` or `day` ask for, or the nearest. By default the latest with a result."""
    day, asked = page.time("day"), page.time()
    with page.centre.store.db.snapshot() as connection:
        subjects = _subjects(page, connection, products)
        page.choice("subject", subjects)
        # Where some jobs have no subject, those are the product's cycles and the others are steps towards them.
        subject = page.query("subject") or ("" if "" in subjects else None)
        if (latest := _latest(connection, products, subject, asked)) is None:
            return None
        wanted, subject = day or asked or latest.time, latest.subject
        around = _around(connection, products, subject, wanted)
        on_that_day = [time for time in around if day and _period(time, monthly) == _period(day, monthly)]
        time = min(on_that_day or around, key=lambda time: abs(time - wanted))
        found = connection.execute(
            select(jobs).where(jobs.c.product.in_(products)).filter_by(time=time, subject=subject)
        )
        return Timeline(
            subject,
            time,
            jobs={row.product: row for row in found},
            subjects=station_labels(connection, sorted({*subjects, subject})),
            times=[(iso(each), _period(each, monthly) if monthly else utc(each)) for each in reversed(around)],
            earlier=max((each for each in around if each < time), default=None),
            later=min((each for each in around if each > time), default=None),
            missed=None if on_that_day or time == wanted else wanted,
        )


def _period(time: datetime, monthly: bool) -> str:
    return time.isoformat()[: 7 if monthly else 10]


def _latest(
    connection: Connection, products: Collection[str], subject: str | None, time: datetime | None
) -> Row[Any, Any] | None:
    query = select(jobs.c.time, jobs.c.subject).order_by(jobs.c.time.desc(), jobs.c.subject).limit(1)
    query = query if subject is None else query.filter_by(subject=subject)
    for attempt in (*([query.filter_by(time=time)] if time else []), query.where(jobs.c.revision > 0), query):
        if found := [row for name in products for row in connection.execute(attempt.filter_by(product=name))]:
            return max(found, key=lambda row: row.time)
    return None


def _around(connection: Connection, products: Collection[str], subject: str, time: datetime) -> list[datetime]:
    t, query = jobs.c.time, select(jobs.c.time).filter_by(subject=subject).limit(_NEIGHBOURS)
    sides = (query.where(t <= time).order_by(t.desc()), query.where(t > time).order_by(t))
    before, after = (
        sorted({found for name in products for found in connection.scalars(side.filter_by(product=name))})
        for side in sides
    )
    return before[-_NEIGHBOURS:] + after[:_NEIGHBOURS]


def _subjects(page: Page, connection: Connection, products: Collection[str]) -> list[str]:
    """Only the jobs that are new since the last look are read, as there may be very many."""
    seen, pairs = page.centre.memory.get("job subjects", (0, frozenset()))
    newest = connection.scalar(select(func.max(jobs.c.id))) or 0
    query = select(jobs.c.product, jobs.c.subject).where(jobs.c.id.between(seen + 1, newest)).distinct()
    pairs |= set(map(tuple, connection.execute(query)))
    page.centre.memory["job subjects"] = (newest, pairs)
    return sorted({subject for product, subject in pairs if product in products})


def station_labels(connection: Connection, subjects: list[str]) -> dict[str, str]:
    """Each with its name, if it is a listed station."""
    query, names = select(platforms.c.platform, platforms.c.name).where(platforms.c.kind != "buoy"), dict[str, str]()
    for at in range(0, len(subjects), _NAMES_AT_ONCE):
        names.update(
            connection.execute(query.where(platforms.c.platform.in_(subjects[at : at + _NAMES_AT_ONCE]))).all()
        )
    return {subject: f"{subject} {names.get(subject, '')}".strip() for subject in subjects}
