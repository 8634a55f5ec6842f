"""A product's results as plain files in a folder."""

import json
import shutil
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from sudestada_adapters._settings import unknown
from sudestada_adapters.writers import write_csv

from ._clock import SystemClock
from ._errors import UserError
from ._pipeline.bulletin_text import full_text
from ._pipeline.centre import Centre
from ._pipeline.inputs import StoredInputs
from ._pipeline.publishing import bulletin_file
from ._plots import png
from ._store import schema
from ._store.files import safe_name
from ._store.results import all_bulletins, current_runs
from .products import Job, Result

_MOST_JOBS_DRAWN = 10


def joined_table(results: Sequence[Result], name: str | None) -> pd.DataFrame:
    """One table of all these results; the main one for None."""
    tables = [result.table(name) for result in results if name is None or name in result.table_names]
    if not tables:
        raise UserError(f"--table: {unknown('table', str(name), _table_names(results))}")
    table = pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
    return table.sort_values("platform", kind="stable") if "platform" in table else table


def write_results(centre: Centre, product: str, results: Sequence[Result], folder: Path) -> list[str]:
    """Return what the user should know."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in _table_names(results):
            with (folder / f"{safe_name(name)}.csv").open("w", encoding="utf-8", newline="") as file:
                write_csv(joined_table(results, name), file)
        _write_stored(centre, product, folder)
        undrawn = _write_plots(centre, product, results, folder)
    except OSError as error:
        raise UserError(f"--out {error.filename or folder}: {error.strerror}") from error
    return [f"only the last {_MOST_JOBS_DRAWN} jobs were drawn, and {undrawn} were not"] if undrawn else []


def _table_names(results: Sequence[Result]) -> list[str]:
    return list(dict.fromkeys(name for result in results for name in result.table_names))


def _stem(job: Job) -> str:
    return f"{job.time:%Y%m%dT%H%M}" + (f"-{safe_name(job.subject)}" if job.subject else "")


def _write_stored(centre: Centre, product: str, folder: Path) -> None:
    """The bulletins are first issues of this moment: the store's clock and revisions were only a means."""
    files, now = centre.store.files, SystemClock().now()
    bulletins = all_bulletins().add_columns(schema.bulletins.c.body)
    with centre.store.db.read() as connection:
        for row in connection.execute(bulletins.where(schema.jobs.c.product == product)):
            text = full_text(row.body, row.language, now, synthetic=centre.store.synthetic)
            (folder / Path(bulletin_file(row)).name).write_text(text, encoding="utf-8")
        for row in connection.execute(current_runs(product)):
            for name, stored in json.loads(row.files).items():
                if files.exists(stored):
                    with files.on_disk(stored) as path:
                        shutil.copyfile(path, folder / f"{_stem(Job(row.time, row.subject))}-{name}")


def _write_plots(centre: Centre, product: str, results: Sequence[Result], folder: Path) -> int:
    """Return how many results with plots were passed over."""
    inputs, language = StoredInputs(centre), (*centre.config.languages, "en")[0]
    offered = [(result.job, list(centre.config.products[product].plots(result, inputs))) for result in results]
    with_plots = [(job, plots) for job, plots in offered if plots]
    for job, plots in with_plots[-_MOST_JOBS_DRAWN:]:
        for plot in plots:
            picture = png(plot, language, synthetic=centre.store.synthetic)
            (folder / f"{_stem(job)}-{safe_name(plot.name)}.png").write_bytes(picture)
    return max(len(with_plots) - _MOST_JOBS_DRAWN, 0)
