"""Work that an operator asks for again. It is done here and now, unless a running daemon takes it first."""

import threading
from datetime import datetime

from sqlalchemy import func, select

from sudestada_adapters._settings import unknown

from ._clock import iso
from ._errors import UserError
from ._pipeline.centre import Centre
from ._pipeline.stages import drain, pipeline_stages
from ._store import jobs, schema
from ._store.items import QUARANTINED, requeue_quarantine
from .products import Job


def rerun_cycle(centre: Centre, product: str, time: datetime, subject: str | None) -> list[str]:
    if product not in centre.config.products:
        raise UserError(
            f"{centre.config.origin}: {unknown('product', product, centre.config.products)}; is --config right?"
        )
    table = schema.jobs
    chosen = select(table).where(table.c.product == product, table.c.time == time).order_by(table.c.subject)
    chosen = chosen if subject is None else chosen.where(table.c.subject == subject)
    with centre.store.db.write(jobs.JOBS_LOCK) as connection:
        before = connection.execute(chosen).all()
        if not before:
            raise UserError(f"{product} has no job at {iso(time)}; `sudestada status` shows the latest ones")
        jobs.request(connection, product, [Job(row.time, row.subject) for row in before], centre.clock.now())
    _work(centre)
    with centre.store.db.read() as connection:
        after = connection.execute(chosen).all()
    lines = []
    for old, new in zip(before, after, strict=False):
        name = f"{product} {iso(time)} {new.subject}".rstrip()
        if new.state in (jobs.FAILED, jobs.EXPIRED):
            raise UserError(f"{name}: {new.state}: {new.reason}")
        done = "the result is unchanged" if new.revision == old.revision else f"reissued as revision {new.revision}"
        lines.append(f"{name}: {done if new.state == jobs.DONE else f'{new.state}; a daemon will finish it'}")
    return lines


def retry_quarantine(centre: Centre) -> list[str]:
    with centre.store.db.write() as connection:
        tried = requeue_quarantine(connection, centre.clock.now())
    revived = centre.bus.revive()
    _work(centre)
    with centre.store.db.read() as connection:
        left = connection.scalar(select(func.count()).where(schema.items.c.state == QUARANTINED))
    return [f"Tried {tried} items and {revived} dead messages again; {left} items are still in quarantine."]


def _work(centre: Centre) -> None:
    stages = pipeline_stages(centre, threading.Event())
    try:
        drain(stages)
    finally:
        for stage in stages:
            stage.rest()
