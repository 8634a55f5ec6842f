"""Which jobs should exist: one for each time in a schedule, and those that new data concern."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta

import pandas as pd
from apscheduler.triggers.cron import CronTrigger
from sqlalchemy import Connection, func, select

from .._bus.seam import QUEUES, Event, Received
from .._clock import iso
from .._store import jobs, schema
from .._store.database import upsert
from .._store.events import mark_handled, still_to_handle
from .._store.grids import find_fields
from .._store.observations import changed_by
from .._store.platforms import read_platforms
from ..products import Change, Job
from .centre import Centre
from .inputs import StoredInputs

_CATCH_UP, _CATCH_UP_IN_REPLAY = timedelta(days=400), timedelta(days=35)
"""Times missed for longer than this get one row between them. Those that have data get their jobs all the same."""
_LOOK_BACK = (timedelta(days=1), timedelta(days=32), timedelta(days=367))
_TICK = timedelta(seconds=1)
_LOOK_AGAIN_SECONDS = 600


def cron_trigger(cron: str) -> CronTrigger:
    return CronTrigger.from_crontab(cron, timezone=UTC)


def plan_changes(centre: Centre, messages: Sequence[Received]) -> None:
    """Each change is planned once and in its turn, so that no cycle starts before an earlier one has its job."""
    db = centre.store.db
    with db.exclusive("plan"):
        with db.read() as connection:
            events = still_to_handle(connection, QUEUES["plan"], [message.event for message in messages])
        wanted: defaultdict[tuple[str, bool], set[Job]] = defaultdict(set)
        for change in _changes(centre, events):
            for name, product in centre.config.products.items():
                if change.kind in product.trigger.on:
                    # Of a product that runs one job at a time, the running job began after the last one's result.
                    seen = change.kind == name and product.in_order
                    wanted[name, seen].update(product.jobs_for(change, StoredInputs(centre)))
        with db.write(jobs.JOBS_LOCK) as connection:
            for (name, seen), some in wanted.items():
                jobs.request(connection, name, some, centre.clock.now(), running_too=not seen)
            mark_handled(connection, events)


def _changes(centre: Centre, events: list[Event]) -> Iterator[Change]:
    """Those that any product asks for. The observations of a kind make one change together."""
    asked = {kind for product in centre.config.products.values() for kind in product.trigger.on}
    together: defaultdict[tuple[str, int], list[Event]] = defaultdict(list)
    for number, event in enumerate(events):
        kind = event.data.get("kind") or event.data.get("product") or event.type.partition(".")[0]
        if kind in asked:
            together[kind, -1 if "kind" in event.data else number].append(event)
        if event.data.get("warnings") and "hazards" in asked:
            together["hazards", number].append(event)
    for (kind, _), some in together.items():
        with centre.store.db.read() as connection:
            rows = _rows_of(connection, some)
        if len(rows):
            yield Change(kind, rows)


def _rows_of(connection: Connection, events: list[Event]) -> pd.DataFrame:
    event, data = events[0], events[0].data
    if event.type == "observations.accepted":
        return changed_by(connection, data["kind"], [each.data["item"] for each in events])
    if event.type == "grids.accepted":
        return find_fields(connection, schema.grids.c.item_id == data["item"]).drop(columns="item_id")
    if event.type == "platforms.accepted":
        return read_platforms(connection, data["item"])
    cycle = pd.Timestamp(data["time"].removesuffix("Z"))
    return pd.DataFrame([{"time": cycle, "subject": data["subject"], "revision": data["revision"]}])


class Schedule:
    """The leader's stage. Now and then it has all waiting jobs looked at, so that none sleeps on a stale deadline."""

    def __init__(self, centre: Centre) -> None:
        self._centre, self._look_at = centre, 0.0

    def look_again(self) -> None:
        self._look_at = 0.0

    def step(self) -> bool:
        planned = plan_schedules(self._centre)
        if self._look_at > time.monotonic():
            return planned
        self._look_at = time.monotonic() + _LOOK_AGAIN_SECONDS
        try:
            with self._centre.store.db.write(jobs.JOBS_LOCK) as connection:
                jobs.look_again(connection, self._centre.clock.now())
        except Exception:
            self.look_again()
            raise
        return True


def plan_schedules(centre: Centre, *, from_first_data: bool = False) -> bool:
    """Add the jobs whose time has come since the last call, also across downtime. Return whether there were any.

    A schedule begins with the current cycle; in a replay, it begins only when the product has had data.
    """
    now, planned = centre.clock.now(), False
    for name, product in centre.config.products.items():
        if product.trigger.cron is None:
            continue
        trigger = cron_trigger(product.trigger.cron)
        with centre.store.db.write(jobs.JOBS_LOCK) as connection:
            since = connection.scalar(
                select(schema.schedules.c.planned_until).where(schema.schedules.c.product == name)
            )
            if since is None and from_first_data:
                since = connection.scalar(select(func.max(schema.jobs.c.time)).where(schema.jobs.c.product == name))
            elif since is None:
                since = _latest_time(trigger, now) - _TICK
            if since is None:
                continue
            if since > now and not from_first_data:
                since = _latest_time(trigger, now) - _TICK
            horizon = now - (_CATCH_UP_IN_REPLAY if from_first_data else _CATCH_UP)
            times = _times_to_plan(connection, name, trigger, since, horizon, now)
            jobs.request(connection, name, map(Job, times), now, again=False)
            upsert(
                connection, schema.schedules, {"product": name, "planned_until": max(since, now) if times else since}
            )
            planned |= bool(times)
    return planned


def _times_to_plan(
    connection: Connection, product: str, trigger: CronTrigger, since: datetime, horizon: datetime, now: datetime
) -> list[datetime]:
    if missed := next(cron_times(trigger, since, horizon), None):
        reason = f"no data came in time for this or any later cycle up to {iso(horizon)}"
        jobs.record_expired(connection, product, Job(missed), reason, now)
    return list(cron_times(trigger, max(since, horizon), now))


def cron_times(trigger: CronTrigger, after: datetime, until: datetime) -> Iterator[datetime]:
    while (
        found := trigger.get_next_fire_time(None, (after.replace(microsecond=0) + _TICK).replace(tzinfo=UTC))
    ) is not None:
        after = found.replace(tzinfo=None)
        if after > until:
            return
        yield after


def _latest_time(trigger: CronTrigger, now: datetime) -> datetime:
    for span in _LOOK_BACK:
        if times := list(cron_times(trigger, now - span, now)):
            return times[-1]
    return now
