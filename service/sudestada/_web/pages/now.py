"""The page that stays open: warnings, what is late and why, each product's cycles, and the age of every feed."""

from typing import Any

from fastapi import APIRouter, Response
from sqlalchemy import Connection, Row, select

from ..._daemon import Daemon
from ..._status import feed_summaries, process_summaries
from ..._store.alerts import alerts_in_force
from ..._store.schema import bulletins, jobs
from ..._warnings.situation import warning_situation
from . import _outlook
from ._cycles import cycles_of
from ._shell import Page, PageRouter, find_result

_BULLETINS_LISTED = 6


def routes(daemon: Daemon) -> APIRouter:
    return PageRouter(daemon).page("/", _now)


def _now(page: Page) -> Response:
    centre, waves = page.centre, find_result(page, "waves")
    with centre.store.db.snapshot() as connection:
        return page.render(
            "now.html",
            situation=warning_situation(centre, page.language),
            processes=process_summaries(centre, connection),
            alerts=alerts_in_force(connection),
            feeds=feed_summaries(centre, connection),
            cycles=[cycles_of(connection, name, product, page.now) for name, product in centre.config.products.items()],
            issued=latest_bulletins(page, connection, _BULLETINS_LISTED),
            waves=waves,
            outlooks=_outlook.outlooks(waves.result.table(), page.now) if waves else [],
            drawing=(_outlook.WIDTH, _outlook.HEIGHT),
        )


def latest_bulletins(page: Page, connection: Connection, most: int, *conditions: Any) -> list[Row[Any]]:
    """In the reader's language, if they are issued in it."""
    b, languages = bulletins.c, page.centre.config.languages
    language = page.language if page.language in languages else next(iter(languages), "")
    columns = (b.id, b.job_id, b.subject, b.revision, b.run_revision, b.issued_at, jobs.c.product, jobs.c.time)
    query = select(*columns, jobs.c.subject.label("job_subject")).join_from(bulletins, jobs)
    return list(connection.execute(query.where(b.language == language, *conditions).order_by(b.id.desc()).limit(most)))
