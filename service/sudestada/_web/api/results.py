"""Products, their jobs, and the tables and scores that these gave."""

import json
from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple
from urllib.parse import quote

import pandas as pd
from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from sqlalchemy import Row, select, tuple_

from ..._clock import iso
from ..._daemon import Daemon
from ..._pipeline.centre import Centre
from ..._status import product_summaries, status
from ..._store.results import current_runs, decode_columns
from ..._store.schema import jobs, runs
from ..._store.tallies import PRODUCT, read_totals
from ...products._seam import PRODUCTS
from . import PREFIX
from .errors import must_be_among
from .formats import Rows, TableFormat, answers, json_response, table_response
from .paging import Limit, Page, Paging, address
from .router import strict_router
from .times import Interval, Period, parse_time

_j = jobs.c
_MOST_JOBS_READ = 5000
_JOB_COLUMNS = (_j.product, _j.time, _j.subject, _j.state, _j.reason, _j.since, _j.progress, _j.revision)


def _declared(centre: Centre, product: str) -> Any:
    """Its results outlast its place in the configuration."""
    return centre.config.products.get(product) or PRODUCTS.entries.get(product)


def _must_exist(centre: Centre, product: str) -> None:
    if product not in centre.config.products:
        with centre.store.db.read() as connection:
            must_be_among("product", product, {*centre.config.products, *read_totals(connection, PRODUCT)})


def _units(centre: Centre, product: str) -> dict[str, str]:
    return {name: label.unit for name, label in getattr(_declared(centre, product), "labels", {}).items()}


def _run(
    request: Request,
    product: str,
    time: str,
    subject: Annotated[str | None, Query(description="Needed where one time has several jobs.")] = None,
    revision: Annotated[int | None, Query(ge=1, le=10**9, description="By default, the latest.")] = None,
) -> Row[Any]:
    centre = request.app.state.daemon.centre
    _must_exist(centre, product)
    query = select(*_JOB_COLUMNS[:5], runs).join_from(jobs, runs).where(_j.product == product)
    query = query.where(runs.c.revision == (revision or _j.revision)).order_by(_j.time.desc(), _j.subject).limit(2)
    query = query if time == "latest" else query.where(_j.time == parse_time(time))
    with centre.store.db.read() as connection:
        found: list[Row[Any]] = list(
            connection.execute(query if subject is None else query.where(_j.subject == subject))
        )
    if not found:
        raise HTTPException(404, f"{product} has no such result; {PREFIX}/products/{product}/jobs lists its jobs")
    if len(found) > 1 and found[0].time == found[1].time:
        raise HTTPException(400, f"subject: {iso(found[0].time)} has several, such as {found[0].subject!r}; name one")
    return found[0]


Run = Annotated[Row[Any], Depends(_run)]
"""The result that a request names. Its time may be `latest`."""


def _result(request: Request, run: Row[Any]) -> dict[str, Any]:
    base = f"{PREFIX}/products/{run.product}/jobs/{iso(run.time)}"

    def links(part: str, names: Mapping[str, Any]) -> dict[str, str]:
        which = {"subject": run.subject or None, "revision": run.revision}
        return {name: address(request, f"{base}/{part}/{quote(name, safe='')}", **which) for name in names}

    plain = ("product", "time", "subject", "state", "reason", "revision", "finished_at", "seconds", "version")
    return (
        {name: getattr(run, name) for name in plain}
        | {name: json.loads(getattr(run, name)) for name in ("notes", "inputs")}
        | {part: links(part, json.loads(getattr(run, part))) for part in ("tables", "files")}
    )


class _Span(NamedTuple):
    period: Interval
    subject: str | None
    page: Page
    start: str
    """A job's number, and a row of its table."""


def _span(
    request: Request,
    period: Period,
    subject: str | None = None,
    limit: Limit = None,
    start: Annotated[str, Query(pattern=r"^[0-9]{1,15}\.[0-9]{1,9}$", description="From a `next` link.")] = "0.0",
) -> _Span:
    return _Span(period, subject, Page(request, limit), start)


_Spanned = Annotated[_Span, Depends(_span)]


def _across_jobs(centre: Centre, product: str, name: str | None, span: _Span) -> Rows:
    """A table of each finished job in turn; with no name, the main one."""
    period, subject, page, start = span
    _must_exist(centre, product)
    job, skipped = map(int, start.split("."))
    query = current_runs(product).where(period.holds(_j.time)).order_by(_j.time, _j.subject)
    query = query if subject is None else query.where(_j.subject == subject)
    pieces, room, following, names = list[pd.DataFrame](), page.limit, None, set[str]()
    with centre.store.db.read() as connection:
        if job:
            first = connection.execute(select(_j.time, _j.subject).where(_j.id == job, _j.product == product)).first()
            if first is None:
                raise HTTPException(400, "start: this is not from a link to a next page")
            query = query.where(tuple_(_j.time, _j.subject) >= tuple(first))
        with connection.execute(query.execution_options(yield_per=20)) as found:
            for count, run in enumerate(found):
                names.update(tables := json.loads(run.tables))
                table = decode_columns(tables.get(name or next(iter(tables), ""), {}))
                at, room = skipped if run.job_id == job else 0, room if count < _MOST_JOBS_READ else 0
                if len(piece := table.iloc[at : at + room]):
                    pieces.append(piece.assign(job_time=run.time, job_subject=run.subject, job_revision=run.revision))
                if len(table) - at > room or count == _MOST_JOBS_READ:
                    following = page.following(page.limit + 1, start=f"{run.job_id}.{at + room}")
                    break
                room -= len(piece)
    if name and names and not (following or job):
        must_be_among("table", name, names)
    table = pd.concat(pieces, ignore_index=True) if pieces else pd.DataFrame(columns=["job_time", "job_subject"])
    return Rows(table, f"{product}-{name or 'scores'}", units=_units(centre, product), following=following)


def _products(request: Request, centre: Centre) -> list[dict[str, Any]]:
    with centre.store.db.read() as connection:
        found = product_summaries(centre, connection)
    for each in found:
        declared = _declared(centre, name := each["name"])
        each["title"] = {"en": declared.title.en, "es": declared.title.es} if declared and declared.title else None
        each["jobs"] = address(request, f"{PREFIX}/products/{name}/jobs")
        each["scores"] = address(request, f"{PREFIX}/scores/{name}") if declared and declared.gives_scores else None
    return found


def routes(daemon: Daemon) -> APIRouter:
    router = strict_router("results")

    @router.get("/status")
    def centre_status() -> Response:
        """What `sudestada status --json` prints."""
        return json_response(daemon.centre, status(daemon.centre))

    @router.get("/products")
    def products(request: Request) -> Response:
        """Each product, with the number of its jobs in each state."""
        return json_response(daemon.centre, {"items": _products(request, daemon.centre)})

    @router.get("/products/{product}/jobs", responses=answers("json", "csv", "netcdf"))
    def product_jobs(
        product: str,
        period: Period,
        page: Paging,
        subject: str | None = None,
        state: Literal["waiting", "running", "done", "failed", "expired"] | None = None,
        f: TableFormat = "json",
    ) -> Response:
        """Its jobs, the newest first. Those with a `revision` above 0 have a result."""
        _must_exist(daemon.centre, product)
        given = {name: value for name, value in (("subject", subject), ("state", state)) if value is not None}
        query = select(*_JOB_COLUMNS).filter_by(product=product, **given).where(period.holds(_j.time))
        query = query.order_by(_j.time.desc(), _j.subject).offset(page.offset).limit(page.limit + 1)
        with daemon.centre.store.db.read() as connection:
            found = connection.execute(query).all()
        table = pd.DataFrame(found[: page.limit], columns=[column.name for column in _JOB_COLUMNS])
        rows = Rows(table.astype({"progress": float}), f"{product}-jobs", following=page.following(len(found)))
        return table_response(daemon.centre, rows, f)

    @router.get("/products/{product}/jobs/{time}")
    def result(request: Request, run: Run) -> Response:
        """A job's result: its notes and inputs, and links to its tables and files. The time may be `latest`."""
        return json_response(daemon.centre, _result(request, run))

    @router.get("/products/{product}/jobs/{time}/tables/{table:path}", responses=answers())
    def result_table(run: Run, table: str, page: Paging, f: TableFormat = "json") -> Response:
        """One table of a result."""
        must_be_among("table", table, tables := json.loads(run.tables))
        about = {"job_time": run.time, "job_subject": run.subject, "job_revision": run.revision}
        name = "-".join(filter(None, (run.product, f"{run.time:%Y%m%dT%H%M}", run.subject, table)))
        about["notes"] = json.loads(run.notes)
        rows = Rows(decode_columns(tables[table]), name, about, _units(daemon.centre, run.product))
        return table_response(daemon.centre, rows.paged(page), f)

    @router.get("/products/{product}/tables/{table:path}", responses=answers())
    def table_of_all_jobs(product: str, table: str, span: _Spanned, f: TableFormat = "json") -> Response:
        """One table from every job of a period, the oldest first."""
        return table_response(daemon.centre, _across_jobs(daemon.centre, product, table, span), f)

    @router.get("/scores")
    def scoring_products(request: Request) -> Response:
        """The products that give scores."""
        return json_response(daemon.centre, {"items": [p for p in _products(request, daemon.centre) if p["scores"]]})

    @router.get("/scores/{product}", responses=answers())
    def scores(product: str, span: _Spanned, f: TableFormat = "json") -> Response:
        """A verification product's scores from every job of a period, the oldest first."""
        _must_exist(daemon.centre, product)
        if not getattr(_declared(daemon.centre, product), "gives_scores", False):
            raise HTTPException(404, f"{product} gives no scores; {PREFIX}/scores lists the products that do")
        return table_response(daemon.centre, _across_jobs(daemon.centre, product, None, span), f)

    return router
