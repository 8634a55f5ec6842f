"""A job for each sounding."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pandas as pd

from sudestada_models import tropopause

from .._seam import Bulletin, Inputs, Job, Label, Output, Plot, Result, Workspace
from .._soundings import SoundingProduct, SoundingSettings, cautions_of
from .words import LABELS, STATUS, TEMPLATES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PROFILE = Label("Temperature and tropopauses", "Temperatura y tropopausas")


class Tropopause(SoundingProduct[SoundingSettings]):
    name = "tropopause"
    settings_type = SoundingSettings
    title = Label("Tropopause", "Tropopausa")
    templates, labels = TEMPLATES, LABELS

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        controlled = self.controlled(job, inputs)
        levels = controlled.levels
        search, reported = tropopause.find_tropopauses(levels), tropopause.reported_pressure(levels)
        whose = {"platform": job.subject, "time": job.time}
        rows = [whose | {name: round(value, 1) for name, value in each._asdict().items()} for each in search.found]
        outcome = {"status": search.status, "top_pressure": search.top, "reported_pressure": reported}
        tables = {
            "tropopauses": pd.DataFrame(rows, columns=[*whose, *tropopause.Tropopause._fields]),
            "search": pd.DataFrame([whose | outcome]),
        }
        status, cautions = STATUS[search.status], cautions_of(job, inputs, levels)
        values = {
            "rows": rows,
            "status": status,
            "top": search.top,
            "reported": reported,
            "altered": controlled.altered,
            "cautions": cautions,
        }
        notes = [words.en for words in (cautions if rows else [*cautions, status])]
        return Output(tables, [Bulletin(job.subject, whose | values)], notes=notes)

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        def draw(language: str) -> Figure:
            from .plot import draw_profile

            return draw_profile(result, self.levels(result.job, inputs), _PROFILE.text(language), language)

        yield Plot("profile", _PROFILE, draw)
