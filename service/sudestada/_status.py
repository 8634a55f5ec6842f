"""How the centre stands, read from the store, so that it is the same from any process."""

import json
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, func, select

from ._bus.seam import BrokerError, Depth
from ._clock import iso
from ._pipeline.centre import Centre
from ._pipeline.disk import free_bytes
from ._pipeline.presence import alive
from ._pipeline.watch import silent_since
from ._pipeline.webhooks import webhook_queues
from ._store import jobs as job_store
from ._store.alerts import alerts_in_force
from ._store.items import NOTICES, QUARANTINED, QUEUED, REPLACED, WITHDRAWN, raw_name
from ._store.platforms import unknown_stations
from ._store.schema import feeds, items, jobs
from ._store.tallies import FEED, PRODUCT, read_totals

_LISTED = 50
_UNKNOWN_LISTED = 200
_RECENT = 3
_UNUSUAL = (QUEUED, QUARANTINED, REPLACED, WITHDRAWN)


def status(centre: Centre) -> dict[str, Any]:
    depths, broker_error = queue_depths(centre)
    with centre.store.db.snapshot() as connection:
        unknown_count, unknown = unknown_stations(connection, _UNKNOWN_LISTED)
        products = product_summaries(centre, connection)
        return {
            "time": iso(centre.clock.now()),
            "synthetic": centre.store.synthetic,
            "processes": process_summaries(centre, connection),
            "alerts": alerts_in_force(connection),
            "free_mb": free_bytes(centre) // 2**20,
            "feeds": feed_summaries(centre, connection),
            "queues": [{"name": name, "waiting": d.waiting, "dead": d.dead} for name, d in depths.items()],
            "broker_error": broker_error,
            "products": products,
            "jobs": _jobs_of_note(connection, [product["name"] for product in products], centre.clock.now()),
            "unknown_station_count": unknown_count,
            "unknown_stations": unknown,
            "quarantine": _items(centre, connection, items.c.state == QUARANTINED),
            "items_to_be_tried_again": _items(centre, connection, items.c.state == QUEUED, items.c.cause.is_not(None)),
            "items_with_rejected_reports": _items(
                centre, connection, items.c.rejections.is_not(None), items.c.state != QUARANTINED
            ),
        }


def queue_depths(centre: Centre) -> tuple[dict[str, Depth], str | None]:
    """And why the broker's are not known, if they are not."""
    hooks = webhook_queues(centre).depths()
    try:
        return centre.bus.depths() | hooks, None
    except BrokerError as error:
        return hooks, str(error)


def _time(time: datetime | None) -> str | None:
    return iso(time) if time else None


def process_summaries(centre: Centre, connection: Connection) -> list[dict[str, Any]]:
    return [
        {"id": row.id, "role": row.role, "leads": row.leads, "host": row.host, "pid": row.pid}
        | {"started_at": iso(row.started_at), **json.loads(row.report)}
        for row in alive(connection, centre.clock.now())
    ]


def feed_summaries(centre: Centre, connection: Connection) -> list[dict[str, Any]]:
    """Accepted items are very many, so their number is worked out from the others'."""
    query = select(items.c.feed, items.c.state, func.count()).where(items.c.state.in_([*_UNUSUAL, *NOTICES]))
    counts = {(feed, state): n for feed, state, n in connection.execute(query.group_by(items.c.state, items.c.feed))}
    polls, totals = {row.name: row for row in connection.execute(select(feeds))}, read_totals(connection, FEED)
    outlets = [f"relay:{name}" for name in centre.config.relays] + [
        f"webhook:{name}" for name in centre.config.webhooks
    ]
    # Without the daemon's configuration, all that it has polled is shown.
    polled = polls.keys() & {*centre.config.feeds, *outlets} if centre.config.feeds else polls.keys()
    summaries = []
    for name in sorted({*centre.config.feeds, *polled, *(feed for feed, own in totals.items() if "items" in own)}):
        own, poll = totals[name], polls[name] if name in polled else None
        others = sum(count for (feed, _), count in counts.items() if feed == name)
        summaries.append(
            {"name": name, "accepted": own.count("items") - own.count("forgotten") - others}
            | {state: counts.get((name, state), 0) for state in _UNUSUAL}
            | {total: own.count(total) for total in ("reports", "flagged", "rejected")}
            | {"last_accepted_at": _time(own.latest("accepted"))}
            | {"silent_since": _time(silent_since(centre, name, own, centre.clock.now()))}
            | {"polled_at": _time(poll.polled_at if poll else None), "error": poll.error if poll else None}
        )
    return summaries


def product_summaries(centre: Centre, connection: Connection) -> list[dict[str, Any]]:
    """Likewise with the jobs that are done."""
    states = [state for state in job_store.STATES if state != job_store.DONE]
    query = select(jobs.c.product, jobs.c.state, func.count()).where(jobs.c.state.in_(states))
    counts = {(name, state): n for name, state, n in connection.execute(query.group_by(jobs.c.state, jobs.c.product))}
    totals, summaries = read_totals(connection, PRODUCT), []
    for name in sorted({*centre.config.products, *totals}):
        own = {state: counts.get((name, state), 0) for state in states}
        last = connection.scalar(select(func.max(jobs.c.time)).filter_by(state=job_store.DONE, product=name))
        summaries.append(
            {"name": name, **own, job_store.DONE: totals[name].count("jobs") - sum(own.values())}
            | {"bulletins": totals[name].count("bulletins"), "last_done": _time(last)}
        )
    return summaries


def _jobs_of_note(connection: Connection, products: list[str], now: datetime) -> list[dict[str, Any]]:
    """Those that wait or run, and of each product the latest that ended in each way."""
    found: list[Row[Any]] = []
    for product in products:
        for state in job_store.STATES:
            most = _LISTED if state in (job_store.WAITING, job_store.RUNNING) else _RECENT
            query = select(jobs).where(jobs.c.product == product, jobs.c.state == state)
            found += connection.execute(query.order_by(jobs.c.time.desc()).limit(most))
    return [
        {"product": row.product, "time": iso(row.time), "subject": row.subject, "state": row.state}
        | {"since": iso(row.since), "reason": job_store.reason_of(row, now)}
        | {"progress": row.progress, "revision": row.revision}
        for row in sorted(found, key=lambda row: (row.product, row.time, row.subject))
    ]


def _items(centre: Centre, connection: Connection, *conditions: Any) -> list[dict[str, Any]]:
    rows = connection.execute(select(items).where(*conditions).order_by(items.c.id.desc()).limit(_LISTED))
    return [item_summary(centre, row) for row in rows]


def item_summary(centre: Centre, row: Row[Any]) -> dict[str, Any]:
    return (
        {"feed": row.feed, "name": row.name, "received_at": iso(row.received_at), "cause": row.cause}
        | {"rejected": row.rejected, "rejections": json.loads(row.rejections or "[]")}
        | {"raw": centre.store.files.address(raw_name(row.sha256)) if row.raw_kept else None}
        | {"item": row.id, "sha256": row.sha256, "state": row.state, "format": row.format, "reports": row.reports}
    )
