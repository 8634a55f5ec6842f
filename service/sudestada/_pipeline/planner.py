"""Which jobs should exist: one for each time in a schedule, and those that new data concern."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

import pandas as pd
from apscheduler.triggers.cron import CronTrigger
from sqlalchemy import Connection, func, select

from .._bus.seam import Event, Received
from .._clock import iso
from .._store import jobs, schema
from .._store.database import upsert
from .._store.grids import find_fields
from .._store.observations import changed_by
from .._store.platforms import read_platforms
from ..products import Change, Job
from .centre import Centre
from .inputs import StoredInputs

_CATCH_UP = timedelta(days=35)
"""Times missed for longer than this get one row between them. Those that have data get their jobs all the same."""
_LOOK_BACK = (timedelta(days=1), timedelta(days=32), timedelta(days=367))
_TICK = timedelta(seconds=1)


def cron_trigger(cron: str) -> CronTrigger:
    return CronTrigger.from_crontab(cron, timezone=UTC)


def plan_change(centre: Centre, message: Received) -> None:
    event = message.event
    kind = event.data.get("kind") or event.data.get("product") or event.type.partition(".")[0]
    concerned = {name: product for name, product in centre.config.products.items() if kind in product.trigger.on}
    if not concerned:
        return
    with centre.store.db.read() as connection:
        change = Change(kind, _rows_of(connection, event))
    for name, product in concerned.items() if len(change.rows) else ():
        if wanted := list(product.jobs_for(change, StoredInputs(centre))):
            with centre.store.db.write(jobs.JOBS_LOCK) as connection:
                jobs.request(connection, name, wanted, centre.clock.now())


def _rows_of(connection: Connection, event: Event) -> pd.DataFrame:
    data = event.data
    if event.type == "observations.accepted":
        return changed_by(connection, data["kind"], data["item"])
    if event.type == "grids.accepted":
        return find_fields(connection, schema.grids.c.item_id == data["item"]).drop(columns="item_id")
    if event.type == "platforms.accepted":
        return read_platforms(connection, data["item"])
    time = pd.Timestamp(data["time"].removesuffix("Z"))
    return pd.DataFrame([{"time": time, "subject": data["subject"], "revision": data["revision"]}])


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
            times = _times_to_plan(connection, name, trigger, since, now)
            jobs.request(connection, name, map(Job, times), now, again=False)
            upsert(
                connection, schema.schedules, {"product": name, "planned_until": max(since, now) if times else since}
            )
            planned |= bool(times)
    return planned


def _times_to_plan(
    connection: Connection, product: str, trigger: CronTrigger, since: datetime, now: datetime
) -> list[datetime]:
    horizon = now - _CATCH_UP
    if missed := next(_times(trigger, since, horizon), None):
        reason = f"no data came in time for this or any later cycle up to {iso(horizon)}"
        jobs.record_expired(connection, product, Job(missed), reason, now)
    return list(_times(trigger, max(since, horizon), now))


def _times(trigger: CronTrigger, after: datetime, until: datetime) -> Iterator[datetime]:
    while (
        found := trigger.get_next_fire_time(None, (after.replace(microsecond=0) + _TICK).replace(tzinfo=UTC))
    ) is not None:
        after = found.replace(tzinfo=None)
        if after > until:
            return
        yield after


def _latest_time(trigger: CronTrigger, now: datetime) -> datetime:
    for span in _LOOK_BACK:
        if times := list(_times(trigger, now - span, now)):
            return times[-1]
    return now
