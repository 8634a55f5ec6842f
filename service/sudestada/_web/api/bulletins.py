"""Bulletins: their list, each as JSON, text or a page to print, and the templates that write them."""

from typing import Annotated, Any, Literal

import pandas as pd
from fastapi import APIRouter, HTTPException, Path, Query, Request, Response
from sqlalchemy import func, select

from ..._daemon import Daemon
from ..._pipeline.bulletin_page import ABOUT, CONTENT, PAGE_POLICY, bulletin_page
from ..._pipeline.publishing import bulletin_file
from ..._store.facts import facts_as_json
from ..._store.schema import bulletins, jobs
from ..._template_files import ANY_PRODUCT
from . import PREFIX
from .errors import must_be_among
from .formats import ANY_CASE, Rows, answers, attachment, json_response, table_response
from .paging import Paging, address
from .router import strict_router
from .times import Period

_b, _other = bulletins.c, bulletins.alias().c
_SAME = (_other.job_id == _b.job_id, _other.subject == _b.subject, _other.language == _b.language)
_LATEST_REVISION = select(func.max(_other.revision)).where(*_SAME).scalar_subquery()
_LISTED = (_b.id, jobs.c.product, jobs.c.time, _b.subject, _b.language, _b.revision, _b.issued_at)
_TEXT: dict[int | str, dict[str, Any]] = {200: {"content": {"text/plain": {}}}}


def routes(daemon: Daemon) -> APIRouter:
    router = strict_router("bulletins")

    @router.get("/bulletins", responses=answers("json", "csv"))
    def list_bulletins(
        request: Request,
        period: Period,
        page: Paging,
        product: str | None = None,
        subject: str | None = None,
        language: Literal["es", "en"] | None = None,
        revisions: Literal["latest", "all"] = "latest",
        f: Annotated[Literal["json", "csv"], ANY_CASE, Query()] = "json",
    ) -> Response:
        """The newest cycle first. `datetime` chooses by the cycle's time."""
        chosen = ((jobs.c.product, product), (_b.subject, subject), (_b.language, language))
        query = select(*_LISTED).join_from(bulletins, jobs).where(period.holds(jobs.c.time))
        query = query.where(*(column == value for column, value in chosen if value is not None))
        query = query.where(_b.revision == _LATEST_REVISION) if revisions == "latest" else query
        query = query.order_by(jobs.c.time.desc(), _b.id.desc()).offset(page.offset).limit(page.limit + 1)
        with daemon.centre.store.db.read() as connection:
            rows = connection.execute(query).all()
        table = pd.DataFrame(rows[: page.limit], columns=[column.name for column in _LISTED])
        table["href"] = address(request, f"{PREFIX}/bulletins/") + table["id"].astype(str)
        return table_response(daemon.centre, Rows(table, "bulletins", following=page.following(len(rows))), f)

    @router.get("/bulletins/{id}", responses={200: {"content": {"text/plain": {}, "text/html": {}}}})
    def get_bulletin(
        id: Annotated[int, Path(ge=1, le=2**62)],
        f: Annotated[Literal["json", "text", "html"], ANY_CASE, Query()] = "json",
    ) -> Response:
        """JSON has the text and the values that it was written from; `html` is a page to print."""
        centre = daemon.centre
        query = select(bulletins, jobs.c.product, jobs.c.time, _LATEST_REVISION.label("latest")).join(jobs)
        with centre.store.db.read() as connection:
            row = connection.execute(query.where(_b.id == id)).first()
        if row is None:
            raise HTTPException(404, f"there is no bulletin {id}")
        if f == "html":
            return Response(bulletin_page(centre, row), 200, {"Content-Security-Policy": PAGE_POLICY}, "text/html")
        if f == "text":
            name = bulletin_file(row).removeprefix("bulletins/").replace("/", "-")
            headers = {key: value.replace("attachment", "inline", 1) for key, value in attachment(name).items()}
            return Response(row.text, 200, headers, "text/plain")
        about = {name: getattr(row, name) for name in ("id", *ABOUT, "text")} | {"latest_revision": row.latest}
        return json_response(centre, about | {"values": facts_as_json(row.facts) if row.facts else None})

    @router.get("/templates/{name}", responses=_TEXT, response_class=Response)
    def get_template(name: Annotated[str, Path(examples=["waves.es.txt", "bulletin.html"])]) -> Response:
        """A built-in template, to start your own from."""
        sources = {f"{ANY_PRODUCT}.html": CONTENT} | {
            f"{product}.{language}.txt": source
            for product, kind in daemon.centre.config.products.items()
            for language, source in kind.templates.items()
        }
        must_be_among("template", name, sources)
        return Response(sources[name], 200, attachment(name), "text/plain")

    return router
