"""How the centre stands, read from the store, so that it is the same from any process."""

import json
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, func, select

from ._bus.seam import BrokerError, Depth
from ._clock import iso
from ._pipeline.centre import Centre
from ._store import jobs as job_store
from ._store.items import QUARANTINED, raw_name
from ._store.platforms import unknown_stations
from ._store.schema import bulletins, feeds, items, jobs

_LISTED = 50
_UNKNOWN_LISTED = 200
_RECENT = 3


def status(centre: Centre) -> dict[str, Any]:
    depths, broker_error = queue_depths(centre)
    with centre.store.db.read() as connection:
        unknown_count, unknown = unknown_stations(connection, _UNKNOWN_LISTED)
        return {
            "time": iso(centre.clock.now()),
            "synthetic": centre.store.synthetic,
            "feeds": feed_summaries(centre, connection),
            "queues": [{"name": name, "waiting": d.waiting, "dead": d.dead} for name, d in depths.items()],
            "broker_error": broker_error,
            "products": product_summaries(centre, connection),
            "jobs": _jobs_of_note(connection),
            "unknown_station_count": unknown_count,
            "unknown_stations": unknown,
            "quarantine": _items(centre, connection, items.c.state == QUARANTINED),
            "items_with_rejected_reports": _items(
                centre, connection, (items.c.rejected > 0) & (items.c.state != QUARANTINED)
            ),
        }


def queue_depths(centre: Centre) -> tuple[dict[str, Depth], str | None]:
    """Or why they are not known."""
    try:
        return centre.bus.depths(), None
    except BrokerError as error:
        return {}, str(error)


def _time(time: datetime | None) -> str | None:
    return iso(time) if time else None


def feed_summaries(centre: Centre, connection: Connection) -> list[dict[str, Any]]:
    sums = [func.sum(items.c[name]).label(name) for name in ("reports", "flagged", "rejected")]
    query = select(
        items.c.feed, items.c.state, func.count().label("n"), func.max(items.c.received_at).label("last"), *sums
    )
    rows = connection.execute(query.group_by(items.c.feed, items.c.state)).all()
    polls = {row.name: row for row in connection.execute(select(feeds))}
    summaries = []
    for name in sorted({*centre.config.feeds, *polls, *(row.feed for row in rows)}):
        own, poll = {row.state: row for row in rows if row.feed == name}, polls.get(name)
        summaries.append(
            {"name": name}
            | {
                state: own[state].n if state in own else 0
                for state in ("queued", "accepted", "quarantined", "replaced", "withdrawn")
            }
            | {
                total: sum(int(getattr(row, total)) for row in own.values())
                for total in ("reports", "flagged", "rejected")
            }
            | {"last_accepted_at": _time(own["accepted"].last if "accepted" in own else None)}
            | {"polled_at": _time(poll.polled_at if poll else None), "error": poll.error if poll else None}
        )
    return summaries


def product_summaries(centre: Centre, connection: Connection) -> list[dict[str, Any]]:
    query = select(jobs.c.product, jobs.c.state, func.count().label("n"), func.max(jobs.c.time).label("last"))
    rows = {(row.product, row.state): row for row in connection.execute(query.group_by(jobs.c.product, jobs.c.state))}
    counted = select(jobs.c.product, func.count()).join_from(bulletins, jobs).group_by(jobs.c.product)
    issued = dict(connection.execute(counted).all())
    return [
        {"name": name}
        | {state: rows[name, state].n if (name, state) in rows else 0 for state in job_store.STATES}
        | {
            "bulletins": issued.get(name, 0),
            "last_done": _time(rows[name, "done"].last if (name, "done") in rows else None),
        }
        for name in sorted({*centre.config.products, *(product for product, _ in rows)})
    ]


def _jobs_of_note(connection: Connection) -> list[dict[str, Any]]:
    """Those that wait or run, and of each product the latest that ended in each way."""
    found: list[Row[Any]] = []
    for product in connection.scalars(select(jobs.c.product).distinct()).all():
        for state in job_store.STATES:
            most = _LISTED if state in (job_store.WAITING, job_store.RUNNING) else _RECENT
            query = select(jobs).where(jobs.c.product == product, jobs.c.state == state)
            found += connection.execute(query.order_by(jobs.c.time.desc()).limit(most))
    return [
        {
            "product": row.product,
            "time": iso(row.time),
            "subject": row.subject,
            "state": row.state,
            "since": iso(row.since),
        }
        | {"reason": row.reason, "progress": row.progress, "revision": row.revision}
        for row in sorted(found, key=lambda row: (row.product, row.time, row.subject))
    ]


def _items(centre: Centre, connection: Connection, condition: Any) -> list[dict[str, Any]]:
    rows = connection.execute(select(items).where(condition).order_by(items.c.id.desc()).limit(_LISTED))
    return [
        {"feed": row.feed, "name": row.name, "received_at": iso(row.received_at), "cause": row.cause}
        | {"rejected": row.rejected, "rejections": json.loads(row.rejections or "[]")}
        | {"raw": centre.store.files.address(raw_name(row.sha256))}
        for row in rows
    ]
