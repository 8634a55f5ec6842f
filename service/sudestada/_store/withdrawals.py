"""Taking out of use what a provider has deleted. The raw items and the reports are kept, as superseded."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, delete, insert, select, update

from .database import Database
from .events import announce
from .items import ACCEPTED, INGEST_LOCK, NOTICE_APPLIED, NOTICE_WAITING, QUARANTINED, QUEUED, REPLACED, WITHDRAWN
from .marks import count_change
from .schema import grids, items, observations, superseded_observations

_KEY = ("kind", "platform", "time", "variant")


def apply_withdrawals(db: Database, now: datetime) -> bool:
    """A notice waits until the items that it concerns have been decoded. Return whether any was applied."""
    with db.read() as connection:
        notices = connection.execute(select(items).where(items.c.state == NOTICE_WAITING).order_by(items.c.id)).all()
    applied = False
    for notice in notices:
        with db.write(INGEST_LOCK) as connection:
            named = (items.c.feed == notice.feed) & (items.c.name == notice.name) & (items.c.id < notice.id)
            states = dict(connection.execute(select(items.c.id, items.c.state).where(named)).all())
            if QUEUED not in states.values():
                ids = [id for id, state in states.items() if state in (ACCEPTED, QUARANTINED, REPLACED)]
                _withdraw(connection, notice, ids, now)
                applied = True
    return applied


def _withdraw(connection: Connection, notice: Row[Any], ids: list[int], now: datetime) -> None:
    connection.execute(update(items).where(items.c.id.in_(ids)).values(state=WITHDRAWN))
    connection.execute(update(items).where(items.c.id == notice.id).values(state=NOTICE_APPLIED))
    connection.execute(delete(grids).where(grids.c.item_id.in_(ids)))
    reports = connection.execute(select(observations).where(observations.c.item_id.in_(ids))).all()
    if reports:
        earlier = _earlier_reports(connection, min(r.time for r in reports), max(r.time for r in reports))
        connection.execute(insert(superseded_observations), [_without_id(report) for report in reports])
        connection.execute(delete(observations).where(observations.c.item_id.in_(ids)))
        if restored := [_without_id(earlier[key]) for report in reports if (key := _key(report)) in earlier]:
            connection.execute(insert(observations), restored)
    for kind in {report.kind for report in reports}:
        count_change(connection, kind)
    for id in ids:
        announce(connection, "item.withdrawn", now, item=id, feed=notice.feed, name=notice.name)


def _earlier_reports(connection: Connection, first: datetime, last: datetime) -> dict[tuple[Any, ...], Row[Any]]:
    """The latest superseded report of each key whose item still holds."""
    old = superseded_observations
    query = select(old).join(items).where(old.c.time.between(first, last), items.c.state != WITHDRAWN)
    return {_key(row): row for row in connection.execute(query.order_by(old.c.id))}


def _key(report: Row[Any]) -> tuple[Any, ...]:
    return tuple(getattr(report, name) for name in _KEY)


def _without_id(report: Row[Any]) -> dict[str, Any]:
    return {name: value for name, value in report._asdict().items() if name != "id"}
