"""How each product stands: its last and next cycle, and the jobs that are late or went wrong."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from statistics import median_low
from typing import Any

from sqlalchemy import Connection, Row, func, select

from ..._pipeline.planner import cron_trigger
from ..._store.jobs import DONE, EXPIRED, FAILED, RUNNING, WAITING
from ..._store.results import current_runs
from ..._store.schema import jobs, runs, schedules
from ...products import Product

LATE, UNPLANNED = "late", "unplanned"
_WORST_FIRST = (FAILED, EXPIRED, UNPLANNED, LATE, RUNNING, WAITING)
_GRACE, _SLACK = timedelta(minutes=10), 1.25
_REMEMBERED = timedelta(hours=24)
_LISTED, _CYCLES_FOR_HABIT, _FEWEST_FOR_HABIT = 3, 12, 3
_j = jobs.c
_IS_CYCLE = _j.subject == ""
"""A product with a schedule may have other jobs besides, which have subjects."""


@dataclass(frozen=True)
class Pending:
    """A job that has no result yet, or none from its last run."""

    standing: str
    time: datetime
    job: Row[Any] | None = None
    more: int = 0
    """Others in the same state that are not listed."""


@dataclass(frozen=True)
class Cycles:
    product: str
    last: Row[Any, Any] | None
    next: datetime | None
    """None for a product that runs when its data come."""
    usual_delay: timedelta | None
    pending: list[Pending]
    """The worst first."""

    @property
    def troubles(self) -> list[Pending]:
        return [each for each in self.pending if each.standing not in (RUNNING, WAITING)]


def cycles_of(connection: Connection, name: str, product: Product[Any], now: datetime) -> Cycles:
    latest = current_runs(name).with_only_columns(_j.time, runs.c.finished_at).order_by(_j.time.desc()).limit(1)
    last = connection.execute(latest.where(_IS_CYCLE) if product.trigger.cron else latest).first()
    following, usual = None, None
    pending = _ended_badly(connection, name, last.time if last else datetime.min, now)
    if cron := product.trigger.cron:
        if following := _after(cron, now):
            usual = _usual_delay(connection, name, (_after(cron, following) or following) - following)
        planned = connection.scalar(select(schedules.c.planned_until).filter_by(product=name))
        if planned and (missed := _after(cron, planned)) and now - missed > _GRACE:
            pending.append(Pending(UNPLANNED, missed))
    pending += _under_way(connection, name, usual, now)
    return Cycles(name, last, following, usual, sorted(pending, key=lambda each: _WORST_FIRST.index(each.standing)))


def _after(cron: str, time: datetime) -> datetime | None:
    start = time.replace(microsecond=0, tzinfo=UTC) + timedelta(seconds=1)
    found: datetime | None = cron_trigger(cron).get_next_fire_time(None, start)
    return found and found.replace(tzinfo=None)


def _usual_delay(connection: Connection, name: str, period: timedelta) -> timedelta | None:
    """From a cycle's time to its first result. Cycles that were filled in long after say nothing of that."""
    firsts = select(_j.time, runs.c.finished_at).join_from(jobs, runs).where(runs.c.revision == 1, _IS_CYCLE)
    recent = firsts.where(_j.product == name, _j.state == DONE).order_by(_j.time.desc()).limit(_CYCLES_FOR_HABIT)
    delays = [delay for time, finished in connection.execute(recent) if (delay := finished - time) < 2 * period]
    return median_low(delays) if len(delays) >= _FEWEST_FOR_HABIT else None


def _under_way(connection: Connection, name: str, usual: timedelta | None, now: datetime) -> list[Pending]:
    """Late are those that no worker takes, that are being tried again, or that take well over the usual time."""
    late = (_j.due_at < now - _GRACE) | (_j.attempts > 0)
    if usual is not None:
        late |= _IS_CYCLE & (_j.revision == 0) & (_j.time < now - _SLACK * usual - _GRACE)
    begun = (_j.product == name, _j.time <= now)
    return [
        *_some(connection, LATE, *begun, _j.state.in_([WAITING, RUNNING]), late),
        *_some(connection, RUNNING, *begun, _j.state == RUNNING, ~late),
        *_some(connection, WAITING, *begun, _j.state == WAITING, ~late),
    ]


def _ended_badly(connection: Connection, name: str, last: datetime, now: datetime) -> list[Pending]:
    """Those that no result has followed, and all of the last day."""
    matters = (_j.time >= last) | (_j.since > now - _REMEMBERED)
    return [
        each
        for state in (FAILED, EXPIRED)
        for each in _some(connection, state, _j.product == name, _j.state == state, matters)
    ]


def _some(connection: Connection, standing: str, *conditions: Any) -> list[Pending]:
    rows = connection.execute(select(jobs).where(*conditions).order_by(_j.time.desc()).limit(_LISTED)).all()
    total = connection.scalar(select(func.count()).where(*conditions)) if len(rows) == _LISTED else len(rows)
    return [Pending(standing, row.time, row, (total or 0) - len(rows) if row is rows[-1] else 0) for row in rows]
