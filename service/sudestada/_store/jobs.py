"""Jobs as rows: who may run one, and what state it is in.

A worker holds a job under a lease that it renews. Another worker may take over a job whose lease has run out, and
from then on the first one can change nothing.
"""

import uuid
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Row, case, func, insert, select, update

from .._clock import iso
from ..products._seam import Job
from .database import Database
from .schema import jobs

WAITING, RUNNING, DONE, FAILED, EXPIRED = STATES = ("waiting", "running", "done", "failed", "expired")
LEASE = timedelta(seconds=30)
JOBS_LOCK = "jobs"
_QUEUED = "a worker"


class LeaseLostError(Exception):
    """Another worker has taken the job over."""


@dataclass(frozen=True)
class Claim:
    id: int
    product: str
    job: Job
    lease: str
    attempts: int
    """Earlier runs that ended in an error or never ended."""

    def __str__(self) -> str:
        return f"{self.product} {iso(self.job.time)} {self.job.subject}".rstrip()


def request(connection: Connection, product: str, wanted: Iterable[Job], now: datetime, *, again: bool = True) -> None:
    """Add the jobs that do not exist. With `again`, have the others look at their inputs once more."""
    for job in sorted(set(wanted)):
        key = (jobs.c.product == product) & (jobs.c.time == job.time) & (jobs.c.subject == job.subject)
        state = connection.scalar(select(jobs.c.state).where(key))
        due = {"due_at": max(now, job.time)}
        fresh = due | {"state": WAITING, "reason": _QUEUED, "since": now, "touched": False, "attempts": 0}
        if state is None:
            connection.execute(
                insert(jobs), fresh | {"product": product, "time": job.time, "subject": job.subject, "revision": 0}
            )
        elif again:
            changes = {"touched": True} if state == RUNNING else due if state == WAITING else fresh
            connection.execute(update(jobs).where(key).values(changes))


def record_expired(connection: Connection, product: str, job: Job, reason: str, now: datetime) -> None:
    """Leave a trace of a job that never had a chance, unless it exists."""
    key = {"product": product, "time": job.time, "subject": job.subject}
    if connection.scalar(select(jobs.c.id).filter_by(**key)) is None:
        row = {"state": EXPIRED, "reason": reason, "since": now, "touched": False, "attempts": 0, "revision": 0}
        connection.execute(insert(jobs), key | row)


def claim_next(db: Database, products: Collection[str], in_order: Collection[str], now: datetime) -> Claim | None:
    """Take a job that is due: each product's oldest, and of those the one that has been due the longest.

    Of a product in `in_order`, only one job runs at a time.
    """
    with db.read() as connection:  # looking needs no write lock, and mostly finds nothing
        if _next_due(connection, products, in_order, now) is None:
            return None
    with db.write(JOBS_LOCK) as connection:
        row = _next_due(connection, products, in_order, now)
        if row is None:
            return None
        claim = Claim(
            row.id, row.product, Job(row.time, row.subject), uuid.uuid4().hex, row.attempts + (row.state == RUNNING)
        )
        taken = {
            "state": RUNNING,
            "lease": claim.lease,
            "due_at": now + LEASE,
            "touched": False,
            "attempts": claim.attempts,
        }
        connection.execute(update(jobs).where(jobs.c.id == row.id).values(taken))
        return claim


def _next_due(
    connection: Connection, products: Collection[str], in_order: Collection[str], now: datetime
) -> Row[Any] | None:
    running = connection.execute(select(jobs).where(jobs.c.state == RUNNING, jobs.c.product.in_(products))).all()
    candidates = [row for row in running if row.due_at <= now]
    for product in set(products) - {row.product for row in running if row.product in in_order}:
        due = select(jobs).where(jobs.c.state == WAITING, jobs.c.product == product, jobs.c.due_at <= now)
        candidates += connection.execute(due.order_by(jobs.c.time).limit(1)).all()
    return min(candidates, key=lambda row: (row.due_at, row.time, row.product), default=None)


def renew(db: Database, claim: Claim, now: datetime, **changes: Any) -> None:
    with db.write() as connection:
        _change(connection, claim, {"due_at": now + LEASE} | changes)


def postpone(
    connection: Connection, claim: Claim, reason: str, until: datetime, now: datetime, attempts: int = 0
) -> None:
    """Put a job back to wait. It is looked at again when its inputs change, and at `until`."""
    due = case((jobs.c.touched, now), else_=until)
    _change(connection, claim, {"state": WAITING, "reason": reason, "due_at": due, "attempts": attempts} | _RELEASED)


def finish(connection: Connection, claim: Claim, state: str, reason: str, now: datetime, **changes: Any) -> None:
    """End a job; it waits for another turn if its inputs changed while it ran."""
    ending = {
        "state": case((jobs.c.touched, WAITING), else_=state),
        "reason": case((jobs.c.touched, _QUEUED), else_=reason),
        "due_at": case((jobs.c.touched, now), else_=None),
    }
    _change(connection, claim, ending | {"since": now, "attempts": 0} | _RELEASED | changes)


_RELEASED = {"lease": None, "progress": None}


def _change(connection: Connection, claim: Claim, changes: dict[str, Any]) -> None:
    held = (jobs.c.id == claim.id) & (jobs.c.lease == claim.lease)
    if connection.execute(update(jobs).where(held).values(changes)).rowcount == 0:
        raise LeaseLostError


def next_due_time(connection: Connection, products: Collection[str], after: datetime) -> datetime | None:
    pending = jobs.c.state.in_([WAITING, RUNNING]) & jobs.c.product.in_(products) & (jobs.c.due_at > after)
    return connection.scalar(select(func.min(jobs.c.due_at)).where(pending))  # type: ignore[no-any-return]
