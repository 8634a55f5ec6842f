"""Work that an operator asks for. A running daemon does it; without one, it is done here and now."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from datetime import datetime, timedelta

import pandas as pd
from sqlalchemy import ColumnElement, Connection, func, select

from sudestada_adapters._settings import unknown
from sudestada_adapters.sources._templates import CycleSettings

from ._clock import iso
from ._daemon import RELOADS
from ._errors import UserError
from ._pipeline.centre import Centre
from ._pipeline.feeds import FeedPoller
from ._pipeline.inputs import StoredInputs
from ._pipeline.planner import cron_times, cron_trigger
from ._pipeline.presence import DAEMON, alive
from ._pipeline.stages import drain, pipeline_stages
from ._pipeline.webhooks import webhook_queues
from ._status import process_summaries
from ._store import jobs, schema
from ._store.grids import find_fields
from ._store.items import QUARANTINED, QUEUED, requeue_quarantine
from ._store.marks import change_counts, count_change
from ._store.observations import stored_between
from .products import Change, Job

_TICK = timedelta(seconds=1)
_SECONDS_TO_RELOAD = 120


def rerun_cycle(centre: Centre, product: str, time: datetime, subject: str | None) -> list[str]:
    _must_be_configured(centre, "product", [product], centre.config.products)
    table = schema.jobs
    which = (table.c.product == product) & (table.c.time == time)
    which = which if subject is None else which & (table.c.subject == subject)
    chosen = select(table).where(which).order_by(table.c.subject)
    with centre.store.db.write(jobs.JOBS_LOCK) as connection:
        before = connection.execute(chosen).all()
        if not before:
            raise UserError(f"{product} has no job at {iso(time)}; `sudestada backfill` adds missing ones")
        jobs.request(connection, product, [Job(row.time, row.subject) for row in before], centre.clock.now())
    _see_through(centre, lambda: _is_under_way(centre, which))
    with centre.store.db.read() as connection:
        after = connection.execute(chosen).all()
    lines = []
    for old, new in zip(before, after, strict=False):
        name = f"{product} {iso(time)} {new.subject}".rstrip()
        if new.state in (jobs.FAILED, jobs.EXPIRED):
            raise UserError(f"{name}: {new.state}: {new.reason}")
        done = "the result is unchanged" if new.revision == old.revision else f"reissued as revision {new.revision}"
        lines.append(f"{name}: {done if new.state == jobs.DONE else f'it waits for {new.reason}'}")
    return lines


def retry_quarantine(centre: Centre) -> list[str]:
    with centre.store.db.write() as connection:
        tried = requeue_quarantine(connection, centre.clock.now())
    revived = centre.bus.revive() + webhook_queues(centre).revive()
    _see_items_through(centre)
    with centre.store.db.read() as connection:
        left = connection.scalar(select(func.count()).where(schema.items.c.state == QUARANTINED))
    return [f"Tried {tried} items and {revived} dead messages again; {left} items are still in quarantine."]


def backfill(
    centre: Centre, since: datetime, until: datetime, products: Collection[str], feeds: Collection[str], *, again: bool
) -> list[str]:
    """Fetch a past period's cycles from these feeds, and run the jobs in it that have no result; with `again`, all."""
    _must_be_configured(centre, "product", products, centre.config.products)
    _must_be_configured(centre, "feed", feeds, centre.config.feeds)
    if since >= (until := min(until, centre.clock.now())):
        raise UserError("--since must be in the past, and before --until")
    lines = [line for feed in feeds for line in _fetch(centre, feed, since, until)]
    _see_items_through(centre)
    j, failed = schema.jobs.c, 0
    for name in sorted(products, key=lambda name: len(centre.config.products[name].needs)):
        which = (j.product == name) & (j.time >= since) & (j.time < until)
        wanted = {job for job in _jobs_of_period(centre, name, since, until) if since <= job.time < until}
        with centre.store.db.write(jobs.JOBS_LOCK) as connection:
            left = j.state.in_([jobs.RUNNING] if again else [jobs.RUNNING, jobs.DONE])
            wanted -= {Job(*row) for row in connection.execute(select(j.time, j.subject).where(which, left))}
            jobs.request(connection, name, wanted, centre.clock.now())
        _see_through(centre, lambda which=which: _is_under_way(centre, which))  # type: ignore[misc]
        with centre.store.db.read() as connection:
            states = Counter(connection.scalars(select(j.state).where(which)))
        lines.append(f"{name}: {', '.join(f'{n} {state}' for state, n in sorted(states.items())) or 'no jobs'}")
        failed += states[jobs.FAILED]
    if failed:
        raise UserError(f"{'; '.join(lines)}; `sudestada status` gives the causes")
    return lines


def reload_all(centre: Centre) -> list[str]:
    """Have every process read its configuration again, and wait for their answers."""
    with centre.store.db.write("reload") as connection:
        count_change(connection, RELOADS)
        (asked,) = change_counts(connection, RELOADS)
    patience = time.monotonic() + _SECONDS_TO_RELOAD
    while True:
        with centre.store.db.read() as connection:
            processes = {f"the {p['role']} {p['pid']} on {p['host']}": p for p in process_summaries(centre, connection)}
        silent = [name for name, process in processes.items() if process["reloads"] < asked]
        if not silent or time.monotonic() > patience:
            break
        time.sleep(0.2)
    problems = [f"{name} has not answered" for name in silent] + [
        f"{name} keeps its old configuration: {process['reload_error']}"
        for name, process in processes.items()
        if process["reload_error"] and name not in silent
    ]
    if problems or not processes:
        raise UserError("; ".join(problems) or "no daemon or worker is running on this store")
    return [f"{name} has read its configuration again" for name in processes]


def _must_be_configured(centre: Centre, what: str, names: Collection[str], valid: Collection[str]) -> None:
    for name in set(names) - set(valid):
        raise UserError(f"{centre.config.origin}: {unknown(what, name, valid)}; is --config right?")


def _fetch(centre: Centre, feed: str, since: datetime, until: datetime) -> Iterator[str]:
    """Poll the source as it would have been polled then."""
    live = centre.config.feeds[feed].source
    if not (live and isinstance(live.settings, CycleSettings) and "{cycle" in live.settings.model_dump_json()):
        raise UserError(f"feeds.{feed}: its address has no {{cycle}}, so it cannot be asked for the past")
    source = type(live)(live.settings.for_the_past(), live.base)
    config = replace(centre.config, feeds={feed: replace(centre.config.feeds[feed], source=source)})
    poller, problems = FeedPoller(replace(centre, config=config), feed, threading.Event()), dict[str, None]()
    try:
        for then in live.settings.past_polls(since, until):
            poller.poll(then)
            problems |= dict.fromkeys(poller.problems)
    finally:
        source.close()
    yield from (f"feed {feed}: {problem}" for problem in problems)


def _jobs_of_period(centre: Centre, name: str, since: datetime, until: datetime) -> Iterator[Job]:
    """Those of its schedule, and those that the period's stored data would bring if they came now."""
    product, inputs = centre.config.products[name], StoredInputs(centre)
    if product.trigger.cron:
        yield from map(Job, cron_times(cron_trigger(product.trigger.cron), since - _TICK, until))
        return
    with centre.store.db.read() as connection:
        for kind in product.trigger.on:
            pieces = (
                stored_between(connection, kind, since, until)
                if kind != "grids"
                else [_fields(connection, since, until)]
            )
            for rows in filter(len, pieces):
                yield from product.jobs_for(Change(kind, rows), inputs)


def _fields(connection: Connection, since: datetime, until: datetime) -> pd.DataFrame:
    return find_fields(connection, schema.grids.c.time.between(since, until)).drop(columns="item_id")


def _is_under_way(centre: Centre, which: ColumnElement[bool]) -> bool:
    j = schema.jobs.c
    soon = (j.state == jobs.WAITING) & ((j.due_at <= centre.clock.now()) | (j.attempts > 0))
    with centre.store.db.read() as connection:
        return connection.scalar(select(j.id).where(which, (j.state == jobs.RUNNING) | soon).limit(1)) is not None


def _see_items_through(centre: Centre) -> None:
    i = schema.items.c
    with centre.store.db.read() as connection:
        last = connection.scalar(select(func.max(i.id))) or 0

    def is_under_way() -> bool:
        with centre.store.db.read() as connection:
            return (
                connection.scalar(select(i.id).where(i.state == QUEUED, i.cause.is_(None), i.id <= last).limit(1))
                is not None
            )

    _see_through(centre, is_under_way)


def _see_through(centre: Centre, is_under_way: Callable[[], bool]) -> None:
    while _daemon_runs(centre):
        if not is_under_way():
            return
        time.sleep(0.3)
    stages = pipeline_stages(centre, threading.Event())
    try:
        drain(stages)
    finally:
        for stage in stages:
            stage.rest()


def _daemon_runs(centre: Centre) -> bool:
    with centre.store.db.read() as connection:
        return any(row.role == DAEMON for row in alive(connection, centre.clock.now()))
