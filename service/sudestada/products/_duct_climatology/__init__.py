"""Each station's ducts by hour and month. A job counts one month, and adds it to the totals of the month before."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cached_property, partial
from typing import TYPE_CHECKING, ClassVar

import pandas as pd
from pydantic import Field

from sudestada_adapters import Settings
from sudestada_models.sounding._climatology import duct_distribution, duct_frequencies, pooled_frequencies

from .._seam import Bulletin, Change, Inputs, Job, Label, Output, Plot, Product, Result, Trigger, Wait, Workspace
from .words import LABELS, TEMPLATES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DISTRIBUTIONS = {"angles": "max_angle_deg", "heights": "base_m"}
_PERCENT = {"layer_percent": 1, "duct_percent": 1}
_TITLE = Label("Duct climatology", "Climatología de conductos")


class DuctClimatologySettings(Settings):
    gather_minutes: float = Field(default=10.0, ge=0, le=10_080)
    """How long a job waits for more, so that an archive is not counted again for each sounding."""


class DuctClimatology(Product[DuctClimatologySettings]):
    name = "duct-climatology"
    settings_type = DuctClimatologySettings
    trigger = Trigger(on=("ducts", name))
    needs = ("ducts",)
    title = _TITLE
    templates: ClassVar = TEMPLATES
    labels: ClassVar = LABELS

    @cached_property
    def _due(self) -> dict[Job, datetime]:
        """It changes only when a job runs, never its result, so nothing is lost when a restart forgets it."""
        return {}

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        time, station = change.rows["time"].iloc[0], change.rows["subject"].iloc[0]
        month = datetime(time.year, time.month, 1)
        if change.kind == "ducts":
            return [Job(month, station)]
        return [job for job in inputs.jobs(self.name, _after(month)) if job.subject == station][:1]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        due = self._due.setdefault(job, inputs.now + timedelta(minutes=self.settings.gather_minutes))
        return Wait("more soundings, to count them together", due, "run with what has come")

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        self._due.pop(job, None)
        results = inputs.results("ducts", job.time, _after(job.time), subject=job.subject)
        graded = [result for result in results if "summary" in result.table_names]
        soundings = _joined(graded, "summary", {"time": "datetime64[us]", "answer": "object"})
        kinds = {"time": "datetime64[us]", "grade": "object", "kind": "object"}
        layers = _joined(graded, "layers", kinds | dict.fromkeys(_DISTRIBUTIONS.values(), "float"))
        before = next(iter(inputs.results(self.name, end=job.time, last=1, subject=job.subject)), None)
        month = duct_frequencies(soundings, layers)
        totals = {"record": pooled_frequencies([month, before.table("record")]) if before else month}
        for name, quantity in _DISTRIBUTIONS.items():
            totals[name] = duct_distribution(layers, quantity, before.table(name) if before else None)
        since = before.table("angles")["since"].iloc[0] if before else f"{job.time:%Y-%m}"
        period = {"since": since, "until": f"{job.time:%Y-%m}"}
        tables = {"months": _led_by(month, platform=job.subject, year=job.time.year)}
        tables |= {name: _led_by(table, platform=job.subject, **period) for name, table in totals.items()}
        by_hour = pooled_frequencies([totals["record"].assign(month=0)])
        values = {"platform": job.subject, "angles": totals["angles"].to_dict("records")} | period
        values["rows"] = [*totals["record"].to_dict("records"), *by_hour.to_dict("records")]
        old = len(results) - len(graded)
        notes = [f"{old} duct results have no grades and are left out, until they are run again"] if old else []
        return Output(tables, [Bulletin(job.subject, values)], notes=notes)

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        yield Plot("climatology", _TITLE, partial(_draw, result))


def _after(month: datetime) -> datetime:
    return datetime(month.year + month.month // 12, month.month % 12 + 1, 1)


def _joined(results: list[Result], name: str, kinds: dict[str, str]) -> pd.DataFrame:
    tables = [table for result in results if len(table := result.table(name))]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=list(kinds)).astype(kinds)


def _led_by(table: pd.DataFrame, **leading: str | int) -> pd.DataFrame:
    return table.round(_PERCENT | {"total": 3}).assign(**leading)[[*leading, *table.columns]]


def _draw(result: Result, language: str) -> "Figure":
    from .plot import draw_climatology

    return draw_climatology(_TITLE.text(language), result, language)


PRODUCT = DuctClimatology
