"""A past period's items and jobs."""

import threading
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime, timedelta

import pandas as pd
from sqlalchemy import Connection, select

from sudestada_adapters.sources._templates import CycleSettings

from .._errors import UserError
from .._pipeline.centre import Centre
from .._pipeline.feeds import FeedPoller
from .._pipeline.inputs import StoredInputs
from .._pipeline.planner import cron_times, cron_trigger
from .._store import jobs, schema
from .._store.grids import find_fields
from .._store.observations import stored_between
from ..products import Change, Job
from .waiting import must_be_configured, see_items_through, see_jobs_through

_TICK = timedelta(seconds=1)


def backfill(
    centre: Centre, since: datetime, until: datetime, products: Collection[str], feeds: Collection[str], *, again: bool
) -> list[str]:
    """Fetch a past period's cycles from these feeds, and run the jobs in it that have no result; with `again`, all."""
    must_be_configured(centre, "product", products, centre.config.products)
    must_be_configured(centre, "feed", feeds, centre.config.feeds)
    if since >= (until := min(until, centre.clock.now())):
        raise UserError("--since must be in the past, and before --until")
    lines = [line for feed in feeds for line in _fetch(centre, feed, since, until)]
    see_items_through(centre)
    j, failed = schema.jobs.c, 0
    for name in sorted(products, key=lambda name: len(centre.config.products[name].needs)):
        which = (j.product == name) & (j.time >= since) & (j.time < until)
        wanted = {job for job in _jobs_of_period(centre, name, since, until) if since <= job.time < until}
        with centre.store.db.write(jobs.JOBS_LOCK) as connection:
            left = j.state.in_([jobs.RUNNING] if again else [jobs.RUNNING, jobs.DONE])
            wanted -= {Job(*row) for row in connection.execute(select(j.time, j.subject).where(which, left))}
            jobs.request(connection, name, wanted, centre.clock.now())
        see_jobs_through(centre, which)
        with centre.store.db.read() as connection:
            states = Counter(connection.scalars(select(j.state).where(which)))
        lines.append(f"{name}: {', '.join(f'{n} {state}' for state, n in sorted(states.items())) or 'no jobs'}")
        failed += states[jobs.FAILED]
    if failed:
        raise UserError(f"{'; '.join(lines)}; `sudestada status` gives the causes")
    return lines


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
