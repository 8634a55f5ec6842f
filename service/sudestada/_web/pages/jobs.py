"""Jobs and bulletins, and for each job its revisions and what they were made from."""

import json
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy import Connection, Row, select

from ..._daemon import Daemon
from ..._explain import items_by_id
from ..._store.jobs import STATES
from ..._store.schema import bulletins, jobs, runs
from ..._store.tallies import PRODUCT, read_totals
from ..api.changes import ask_rerun
from ._shell import Page, PageError, PageRouter
from .now import latest_bulletins

_LISTED = 50
_JOB = "/operations/jobs/{id:int}"
_LARGEST_ID = 2**63 - 1


def routes(daemon: Daemon) -> APIRouter:
    router = PageRouter(daemon).page("/operations/jobs", _jobs).page(_JOB, _job)

    @router.post(f"{_JOB}/rerun")
    def rerun(request: Request) -> Response:
        with daemon.centre.store.db.read() as connection:
            job = _find(connection, request.path_params["id"])
        if job is None:
            raise HTTPException(404, "there is no such job")
        ask_rerun(daemon, job.product, job.time, job.subject)
        return RedirectResponse(f"/operations/jobs/{job.id}?asked=true", 303)

    return router.page("/operations/bulletins", _bulletins)


def _find(connection: Connection, id: int) -> Row[Any] | None:
    return connection.execute(select(jobs).filter_by(id=min(id, _LARGEST_ID))).first()


def _products(page: Page, connection: Connection) -> list[tuple[str, str]]:
    names = sorted({*page.centre.config.products, *read_totals(connection, PRODUCT)})
    return [(name, page.title_of(name)) for name in names]


def _jobs(page: Page) -> Response:
    """Each product's are read apart, as the indexes go."""
    j, product, state = jobs.c, page.query("product"), page.choice("state", ("", *STATES))
    query = select(jobs).where(*([j.state == state] if state else [])).order_by(j.time.desc(), j.id.desc())
    with page.centre.store.db.snapshot() as connection:
        if last := _find(connection, page.count("before")):
            query = query.where(j.time <= last.time, (j.time < last.time) | (j.id < last.id))
        products = _products(page, connection)
        names = [product] if product else dict(products)
        rows = [row for name in names for row in connection.execute(query.filter_by(product=name).limit(_LISTED + 1))]
    rows.sort(key=lambda row: (row.time, row.id), reverse=True)
    return page.render("jobs.html", rows=rows[: _LISTED + 1], most=_LISTED, products=products, states=STATES)


def _bulletins(page: Page) -> Response:
    product, before = page.query("product"), page.count("before")
    conditions = [*([jobs.c.product == product] if product else []), *([bulletins.c.id < before] if before else [])]
    with page.centre.store.db.snapshot() as connection:
        rows, products = latest_bulletins(page, connection, _LISTED + 1, *conditions), _products(page, connection)
    return page.render("bulletins.html", rows=rows, most=_LISTED, products=products)


def _job(page: Page) -> Response:
    r = runs.c
    with page.centre.store.db.snapshot() as connection:
        if (job := _find(connection, page.request.path_params["id"])) is None:
            raise PageError(page.t("There is no such job, or no longer.", "Esa tarea no existe, o ya no."))
        own = select(r.revision, r.finished_at, r.seconds, r.version, r.notes).filter_by(job_id=job.id)
        revisions = connection.execute(own.order_by(r.revision.desc())).all()
        chosen = page.choice("revision", [str(row.revision) for row in revisions])
        made = _made(page, connection, job.id, int(chosen)) if chosen else None
    listed = [(row, json.loads(row.notes)) for row in revisions]
    return page.render("job.html", job=job, revisions=listed, made=made, most=_LISTED)


def _made(page: Page, connection: Connection, job_id: int, revision: int) -> dict[str, Any]:
    """A revision's bulletins, settings and inputs. Those that the revision before had not read come first."""
    r, b = runs.c, bulletins.c
    both = select(r.inputs, r.settings).where(r.job_id == job_id, r.revision.between(revision - 1, revision))
    run, *earlier = connection.execute(both.order_by(r.revision.desc())).all()
    read = json.loads(run.inputs)
    new = set(read["items"]) - set(json.loads(earlier[0].inputs)["items"]) if earlier else set()
    ids, start = sorted(read["items"], key=lambda id: (id not in new, -id)), page.count("from")
    found = {row.id: row for row in items_by_id(connection, ids[start : start + _LISTED])}
    issued = select(bulletins).filter_by(job_id=job_id, run_revision=revision)
    return {
        "revision": revision,
        "bulletins": connection.execute(issued.order_by(b.language != page.language, b.subject)).all(),
        "settings": json.dumps(json.loads(run.settings), indent=2, ensure_ascii=False),
        "inputs": [(found.get(id), id in new) for id in ids[start : start + _LISTED]],
        "start": start,
        "count": len(ids),
        "results": read["results"][::-1],
    }
