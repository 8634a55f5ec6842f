"""Feeds, processes, queues and the quarantine."""

import json

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy import select

from ..._daemon import Daemon
from ..._pipeline.disk import free_bytes
from ..._status import feed_summaries, process_summaries, product_summaries, queue_depths
from ..._store.items import QUARANTINED, QUEUED
from ..._store.marks import LAST_BACKUP, read_mark
from ..._store.platforms import unknown_stations
from ..._store.schema import items
from ..._store.tallies import FEED, PRODUCT, SECONDS, read_totals
from ..api.changes import ask_retry
from ._feed_volumes import quantile_bound, volumes
from ._shell import Page, PageRouter, url

_LISTED, _FEW = 50, 15
_QUARANTINE = "/operations/quarantine"


def routes(daemon: Daemon) -> APIRouter:
    router = PageRouter(daemon).page("/operations", _overview).page(_QUARANTINE, _quarantine)

    @router.post(f"{_QUARANTINE}/retry")
    def retry(request: Request) -> Response:
        tried = ask_retry(daemon, Page(daemon, request).count("item") or None)
        return RedirectResponse(url(_QUARANTINE, tried=tried["items"] + tried["dead_messages"]), 303)

    return router


def _overview(page: Page) -> Response:
    centre = page.centre
    queues, broker_error = queue_depths(centre)
    with centre.store.db.snapshot() as connection:
        return page.render(
            "operations.html",
            feeds=feed_summaries(centre, connection),
            feed_totals=read_totals(connection, FEED),
            volumes=volumes(page, connection),
            products=product_summaries(centre, connection),
            product_totals=read_totals(connection, PRODUCT),
            quantile_bound=quantile_bound,
            longest=SECONDS[-1],
            processes=process_summaries(centre, connection),
            queues=queues,
            broker_error=broker_error,
            free=free_bytes(centre),
            backup=read_mark(connection, LAST_BACKUP),
        )


def _quarantine(page: Page) -> Response:
    i, feed, before = items.c, page.query("feed"), page.count("before")
    newest = select(items).where(*([i.feed == feed] if feed else [])).order_by(i.id.desc())
    held = newest.where(i.state == QUARANTINED, *([i.id < before] if before else []))
    with page.centre.store.db.snapshot() as connection:
        flawed = connection.execute(newest.where(i.rejections.is_not(None), i.state != QUARANTINED).limit(_FEW))
        return page.render(
            "quarantine.html",
            flawed=[(row, json.loads(row.rejections)) for row in flawed],
            held=connection.execute(held.limit(_LISTED + 1)).all(),
            most=_LISTED,
            again=connection.execute(newest.where(i.state == QUEUED, i.cause.is_not(None)).limit(_FEW)).all(),
            unknown=unknown_stations(connection, _FEW),
            feeds=[each["name"] for each in feed_summaries(page.centre, connection) if ":" not in each["name"]],
        )
