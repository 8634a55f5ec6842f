"""What an operator may ask for with the token. The work is queued, and the answer does not wait for it."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Query, Response
from fastapi.security import HTTPBearer
from sqlalchemy import select

from ..._bus.seam import BrokerError
from ..._clock import iso
from ..._daemon import Daemon
from ..._pipeline.stages import JOBS, RELAY, WEBHOOKS
from ..._pipeline.webhooks import webhook_queues
from ..._store import jobs, schema
from ..._store.items import requeue_quarantine
from ...products import Job
from .errors import must_be_among
from .formats import json_response
from .router import strict_router
from .times import parse_time


def ask_rerun(daemon: Daemon, product: str, time: datetime, subject: str | None = None) -> list[Job]:
    """All the jobs of that time, unless a subject is named."""
    centre, j = daemon.centre, schema.jobs.c
    must_be_among("product", product, centre.config.products)
    query = select(j.time, j.subject).where(j.product == product, j.time == time).order_by(j.subject)
    with centre.store.db.write(jobs.JOBS_LOCK, durable=True) as connection:
        wanted = [Job(*row) for row in connection.execute(query) if subject in (None, row.subject)]
        jobs.request(connection, product, wanted, centre.clock.now())
    if not wanted:
        raise HTTPException(404, f"{product} has no such job at {iso(time)}; `sudestada backfill` adds missing ones")
    daemon.wake(JOBS)
    return wanted


def ask_retry(daemon: Daemon, item: int | None = None) -> dict[str, int]:
    """One quarantined item; or all, and the dead messages too. Return how many of each."""
    centre = daemon.centre
    with centre.store.db.write(durable=True) as connection:
        tried = requeue_quarantine(connection, centre.clock.now(), item)
    if item is not None and not tried:
        raise HTTPException(404, f"item {item} is not in quarantine")
    try:
        revived = webhook_queues(centre).revive() + centre.bus.revive() if item is None else 0
    except BrokerError as error:
        raise HTTPException(503, f"{tried} items will be tried again, but the queue is down: {error}") from error
    daemon.wake(RELAY, WEBHOOKS)
    return {"items": tried, "dead_messages": revived}


def routes(daemon: Daemon) -> APIRouter:
    router = strict_router("changes")
    router.dependencies.append(Depends(HTTPBearer(auto_error=False)))  # for OpenAPI; the guard does the checking

    @router.post("/products/{product}/jobs/{time}/rerun", status_code=202)
    def rerun(product: str, time: str, subject: str | None = None) -> Response:
        """Run a job again. It is reissued only if its result differs."""
        asked = ask_rerun(daemon, product, parse_time(time), subject)
        return json_response(daemon.centre, {"product": product, "jobs": list(map(vars, asked))}, status=202)

    @router.post("/quarantine/retry", status_code=202)
    def retry(item: Annotated[int | None, Query(ge=1, le=2**53)] = None) -> Response:
        """Decode a quarantined item again; without `item`, all of them, and send dead messages again."""
        return json_response(daemon.centre, ask_retry(daemon, item), status=202)

    return router
