"""A job's latest result as a page shows it, from what its product declares."""

import json
import logging
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote

from sqlalchemy import Row, select

from ...._clock import iso
from ...._errors import one_line
from ...._pipeline.inputs import StoredResult
from ...._store.results import current_runs
from ...._store.schema import bulletins, jobs
from ....products import Label, Plot
from ...api import PREFIX
from .page import Page, url
from .tables import Table, make_table

_log = logging.getLogger("sudestada")


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    light: str
    dark: str | None = None
    """The addresses for each theme. A stored picture has only one."""


class Shown:
    """`row` is one of `current_runs`, with the job's `state`, `reason` and `since`."""

    def __init__(self, page: Page, product: str, row: Row[Any]) -> None:
        self._page, self.product, self.row = page, product, row
        self._declared = page.centre.config.products.get(product)
        self.labels: Mapping[str, Label] = self._declared.labels if self._declared else {}
        self.result = StoredResult(page.centre.store.files, row)
        self.title, self.notes = page.title_of(product), json.loads(row.notes)
        self.files: dict[str, str] = json.loads(row.files)
        self.plots_failed = False

    def link(self, part: str = "", **query: object) -> str:
        """To the result's own page, or to its "/plot"."""
        return url(f"/products/{self.product}{part}", time=self.row.time, subject=self.row.subject or None, **query)

    def file_link(self, name: str) -> str:
        return self._in_api("files", name)

    def csv_link(self, table: str) -> str:
        return self._in_api("tables", table, f="csv")

    def _in_api(self, part: str, name: str, **query: object) -> str:
        path = f"{PREFIX}/products/{self.product}/jobs/{iso(self.row.time)}/{part}/{quote(name, safe='')}"
        return url(path, subject=self.row.subject, revision=self.row.revision, **query)

    def table(self, name: str | None = None, *, without: tuple[str, ...] = ()) -> Table:
        frame = self.result.table(name).drop(columns=list(without), errors="ignore")
        return make_table(self._page, frame, self.labels, name or self.result.table_names[0])

    @cached_property
    def declared_plots(self) -> dict[str, Plot]:
        """A fault in a product's plots must not hide its numbers."""
        try:
            plots = self._declared.plots(self.result, self._page.inputs) if self._declared else ()
            return {plot.name: plot for plot in plots}
        except Exception as error:
            _log.error("the plots of %s cannot be listed: %s", self.product, one_line(error))
            self.plots_failed = True
            return {}

    @property
    def version(self) -> str:
        """It changes whenever the job has run again, even to the same result."""
        return f"{self.row.revision}-{self.row.since:%Y%m%d%H%M%S}"

    def plot(self, name: str) -> Picture:
        address = self.link("/plot", name=name, v=self.version, lang=self._page.language)
        title = self._page.words(self.declared_plots[name].title)
        return Picture(name, title, f"{address}&theme=light", f"{address}&theme=dark")

    @property
    def plots(self) -> list[Picture]:
        return [self.plot(name) for name in self.declared_plots]

    @cached_property
    def kept_files(self) -> list[str]:
        return [name for name in self.files if self.result.has_file(name)]

    @property
    def pictures(self) -> list[Picture]:
        """Those that the job stored."""
        paths = [path for path in map(PurePosixPath, self.kept_files) if path.suffix == ".png"]
        labels = {path.name: self.labels.get(path.name) or Label(path.stem, path.stem) for path in paths}
        return [Picture(name, self._page.words(label), self.file_link(name)) for name, label in labels.items()]

    @cached_property
    def bulletins(self) -> dict[str, Row[Any]]:
        """By subject, the latest revision: in the reader's language, if it was issued in that."""
        query = select(bulletins).filter_by(job_id=self.row.job_id).order_by(bulletins.c.id)
        with self._page.centre.store.db.read() as connection:
            rows = connection.execute(query).all()
        return {row.subject: row for row in (*rows, *(row for row in rows if row.language == self._page.language))}


def find_result(page: Page, product: str, time: datetime | None = None, subject: str | None = None) -> Shown | None:
    """Without a time the latest, and without a subject the first."""
    query = current_runs(product).add_columns(jobs.c.state, jobs.c.reason, jobs.c.since)
    query = query if time is None else query.where(jobs.c.time == time)
    query = query if subject is None else query.where(jobs.c.subject == subject)
    with page.centre.store.db.read() as connection:
        row = connection.execute(query.order_by(jobs.c.time.desc(), jobs.c.subject).limit(1)).first()
    return Shown(page, product, row) if row else None
