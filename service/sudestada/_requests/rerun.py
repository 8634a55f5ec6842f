"""A job again, or all that was set aside."""

from datetime import datetime

from sqlalchemy import func, select

from .._clock import iso
from .._errors import UserError
from .._pipeline.centre import Centre
from .._pipeline.webhooks import webhook_queues
from .._store import jobs, schema
from .._store.items import QUARANTINED, requeue_quarantine
from ..products import Job
from .waiting import must_be_configured, see_items_through, see_jobs_through


def rerun_cycle(centre: Centre, product: str, time: datetime, subject: str | None) -> list[str]:
    must_be_configured(centre, "product", [product], centre.config.products)
    table = schema.jobs
    which = (table.c.product == product) & (table.c.time == time)
    which = which if subject is None else which & (table.c.subject == subject)
    chosen = select(table).where(which).order_by(table.c.subject)
    with centre.store.db.write(jobs.JOBS_LOCK) as connection:
        before = connection.execute(chosen).all()
        if not before:
            raise UserError(f"{product} has no job at {iso(time)}; `sudestada backfill` adds missing ones")
        jobs.request(connection, product, [Job(row.time, row.subject) for row in before], centre.clock.now())
    see_jobs_through(centre, which)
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
    see_items_through(centre)
    with centre.store.db.read() as connection:
        left = connection.scalar(select(func.count()).where(schema.items.c.state == QUARANTINED))
    return [f"Tried {tried} items and {revived} dead messages again; {left} items are still in quarantine."]
