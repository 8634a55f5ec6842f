"""Seeing a request through. A running daemon does the work; without one, it is done here and now."""

import threading
import time
from collections.abc import Callable, Collection
from functools import partial

from sqlalchemy import ColumnElement, func, select

from sudestada_adapters._settings import unknown

from .._errors import UserError
from .._pipeline.centre import Centre
from .._pipeline.presence import DAEMON, alive
from .._pipeline.stages import drain, pipeline_stages
from .._store import jobs, schema
from .._store.items import QUEUED


def must_be_configured(centre: Centre, what: str, names: Collection[str], valid: Collection[str]) -> None:
    for name in set(names) - set(valid):
        raise UserError(f"{centre.config.origin}: {unknown(what, name, valid)}; is --config right?")


def see_jobs_through(centre: Centre, which: ColumnElement[bool]) -> None:
    _see_through(centre, partial(_is_under_way, centre, which))


def see_items_through(centre: Centre) -> None:
    i = schema.items.c
    with centre.store.db.read() as connection:
        last = connection.scalar(select(func.max(i.id))) or 0

    def has_queued() -> bool:
        with centre.store.db.read() as connection:
            return (
                connection.scalar(select(i.id).where(i.state == QUEUED, i.cause.is_(None), i.id <= last).limit(1))
                is not None
            )

    _see_through(centre, has_queued)


def _is_under_way(centre: Centre, which: ColumnElement[bool]) -> bool:
    j = schema.jobs.c
    soon = (j.state == jobs.WAITING) & ((j.due_at <= centre.clock.now()) | (j.attempts > 0))
    with centre.store.db.read() as connection:
        return connection.scalar(select(j.id).where(which, (j.state == jobs.RUNNING) | soon).limit(1)) is not None


def _see_through(centre: Centre, goes_on: Callable[[], bool]) -> None:
    while _daemon_runs(centre):
        if not goes_on():
            return
        time.sleep(0.3)
    stages = pipeline_stages(centre, threading.Event())
    try:
        drain(stages)
    finally:
        for stage in stages:
            stage.rest()


def _daemon_runs(centre: Centre) -> bool:
    with centre.store.db.read() as connection:
        return any(row.role == DAEMON for row in alive(connection, centre.clock.now()))
