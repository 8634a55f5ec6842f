"""Jobs as rows: who may run one, and what state it is in.

A worker holds a job under a lease that it renews. Another worker may take over a job whose lease has run out, and
from then on the first one can change nothing.
"""

import uuid
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Row, bindparam, case, func, insert, select, update

from .._clock import Clock, iso
from ..products._seam import Job, Product
from .database import Database
from .schema import jobs
from .tallies import PRODUCT, Tally

WAITING, RUNNING, DONE, FAILED, EXPIRED = STATES = ("waiting", "running", "done", "failed", "expired")
LEASE = timedelta(seconds=30)
JOBS_LOCK = "jobs"
_QUEUED = "a worker"
_CURRENT_FOR = timedelta(hours=24)
_STATE = select(jobs.c.state).filter_by(**{name: bindparam(name) for name in ("product", "time", "subject")})


class LeaseLostError(Exception):
    """Another worker has taken the job over."""


@dataclass(frozen=True)
class Claim:
    id: int
    product: str
    job: Job
    lease: str
    attempts: int
    """Earlier runs that ended in an error."""
    abandoned: int = 0
    """Earlier runs that never ended."""

    @property
    def ids(self) -> dict[str, object]:
        """For the log."""
        return {"job": self.id, "product": self.product}

    def __str__(self) -> str:
        return f"{self.product} {iso(self.job.time)} {self.job.subject}".rstrip()


def request(
    connection: Connection,
    product: str,
    wanted: Iterable[Job],
    now: datetime,
    *,
    again: bool = True,
    running_too: bool = True,
) -> None:
    """Add the jobs that do not exist. With `again`, have the others look at their inputs once more."""
    new = []
    for job in sorted(set(wanted)):
        key = {"product": product, "time": job.time, "subject": job.subject}
        state = connection.scalar(_STATE, key)
        due = {"due_at": max(now, job.time)}
        fresh = due | {"state": WAITING, "reason": _QUEUED, "since": now, "touched": False} | _NO_TRIES
        if state is None:
            new.append(fresh | key | {"revision": 0})
        elif again and (running_too or state != RUNNING):
            changes = {"touched": True} if state == RUNNING else due if state == WAITING else fresh
            connection.execute(update(jobs).filter_by(**key).values(changes))
    if new:
        connection.execute(insert(jobs), new)
        Tally(PRODUCT, product).add("jobs", len(new)).save(connection)


def reason_of(job: Row[Any], now: datetime) -> str:
    """No worker looks at a job before its time, so until then it has only the reason that it was made with."""
    return "its time" if job.reason == _QUEUED and job.time > now else str(job.reason)


def record_expired(connection: Connection, product: str, job: Job, reason: str, now: datetime) -> None:
    """Leave a trace of a job that never had a chance, unless it exists."""
    key = {"product": product, "time": job.time, "subject": job.subject}
    if connection.scalar(select(jobs.c.id).filter_by(**key)) is None:
        row = {"state": EXPIRED, "reason": reason, "since": now, "touched": False, "attempts": 0, "revision": 0}
        connection.execute(insert(jobs), key | row)
        Tally(PRODUCT, product).add("jobs").add(EXPIRED).save(connection)


def claim_next(db: Database, products: Mapping[str, Product[Any]], process: str, clock: Clock) -> Claim | None:
    """Take a job that is due: of each product's next, the one that has been due the longest."""
    with db.read() as connection:  # looking needs no write lock, and mostly finds nothing
        if _next_due(connection, products, clock.now()) is None:
            return None
    with db.write(JOBS_LOCK) as connection:
        now = clock.now()  # only now, or a job that was asked for while we waited would seem not due, and be overtaken
        row = _next_due(connection, products, now)
        if row is None:
            return None
        lease, abandoned = f"{process}-{uuid.uuid4().hex[:12]}", row.abandoned + (row.state == RUNNING)
        claim = Claim(row.id, row.product, Job(row.time, row.subject), lease, row.attempts, abandoned)
        taken = {
            "state": RUNNING,
            "lease": claim.lease,
            "due_at": now + LEASE,
            "touched": False,
            "abandoned": abandoned,
        }
        connection.execute(update(jobs).where(jobs.c.id == row.id).values(taken))
        return claim


_ALL_RUNNING = select(jobs).where(jobs.c.state == RUNNING)
_OF_PRODUCT = select(jobs).where(jobs.c.product == bindparam("product")).limit(1)
_READY = (jobs.c.reason == _QUEUED) & (jobs.c.time <= bindparam("now"))  # whatever the clock of whoever asked for it
_DUE = _OF_PRODUCT.where(jobs.c.state == WAITING, (jobs.c.due_at <= bindparam("now")) | _READY)
_OLDEST_DUE, _NEWEST_DUE = _DUE.order_by(jobs.c.time), _DUE.order_by(jobs.c.time.desc())
_TO_BE_RETRIED = _OF_PRODUCT.where(jobs.c.state == WAITING, jobs.c.attempts > 0).order_by(jobs.c.time)
_NEWEST_DONE = _OF_PRODUCT.where(jobs.c.state == DONE).order_by(jobs.c.time.desc())


def _next_due(connection: Connection, products: Mapping[str, Product[Any]], now: datetime) -> Row[Any] | None:
    running = [row for row in connection.execute(_ALL_RUNNING).all() if row.product in products]
    candidates = [row for row in running if row.due_at <= now]
    for name, product in products.items():
        if not (product.in_order and any(row.product == name for row in running)):
            candidates += filter(None, [_next_of(connection, name, product, now)])
    return min(candidates, key=lambda row: (row.due_at, row.time, row.product), default=None)


def _next_of(connection: Connection, name: str, product: Product[Any], now: datetime) -> Row[Any] | None:
    """The oldest, unless one for the present can go before a backlog."""
    about = {"product": name, "now": now}
    oldest = connection.execute(_OLDEST_DUE, about).first()
    if oldest and product.in_order and (retried := connection.execute(_TO_BE_RETRIED, {"product": name}).first()):
        return oldest if oldest.time <= retried.time else None  # the next would only have to be revised
    if oldest is None or (product.in_order and not product.newest_first):
        return oldest
    newest = connection.execute(_NEWEST_DUE, about).first()
    if newest is None or newest.time == oldest.time or now - newest.time > _CURRENT_FOR:
        return oldest
    if not product.in_order:
        return newest
    done = connection.execute(_NEWEST_DONE, {"product": name}).first()
    return newest if done and done.time < newest.time else oldest


def release_leases(connection: Connection, process: str, now: datetime) -> None:
    """Of a process that is known to be dead."""
    held = (jobs.c.state == RUNNING) & jobs.c.lease.startswith(process + "-")
    connection.execute(update(jobs).where(held).values(due_at=now))


def look_again(connection: Connection, now: datetime) -> None:
    """Have each waiting job work out anew what it waits for, as the clock or the settings may have changed."""
    # A job that expired while the clock ran ahead gets its proper chance.
    hasty = jobs.c.state.in_([WAITING, EXPIRED]) & (jobs.c.since > now + LEASE)
    connection.execute(update(jobs).where(hasty).values(state=WAITING, reason=_QUEUED, since=now, due_at=datetime.max))
    due = case((jobs.c.time > now, jobs.c.time), else_=now)
    connection.execute(update(jobs).where(jobs.c.state == WAITING, jobs.c.due_at > due).values(due_at=due))
    too_long = (jobs.c.state == RUNNING) & (jobs.c.due_at > now + 2 * LEASE)
    connection.execute(update(jobs).where(too_long).values(due_at=now + LEASE))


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
    _change(connection, claim, ending | {"since": now} | _NO_TRIES | _RELEASED | changes)


_RELEASED = {"lease": None, "progress": None}
_NO_TRIES = {"attempts": 0, "abandoned": 0}


def _change(connection: Connection, claim: Claim, changes: dict[str, Any]) -> None:
    held = (jobs.c.id == claim.id) & (jobs.c.lease == claim.lease)
    if connection.execute(update(jobs).where(held).values(changes)).rowcount == 0:
        raise LeaseLostError


def next_due_time(connection: Connection, products: Collection[str], after: datetime) -> datetime | None:
    pending = jobs.c.state.in_([WAITING, RUNNING]) & jobs.c.product.in_(products) & (jobs.c.due_at > after)
    return connection.scalar(select(func.min(jobs.c.due_at)).where(pending))  # type: ignore[no-any-return]
