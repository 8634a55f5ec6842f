"""A job for each sounding."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

import pandas as pd

from sudestada_models.instability import indices

from .._seam import Bulletin, Inputs, Job, Label, Output, Plot, Result, Workspace
from .._soundings import SoundingProduct, SoundingSettings, cautions_of
from .words import LABELS, REASONS, TEMPLATES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DECIMALS = {"k_index": 1, "total_totals": 1, "showalter": 1, "lifted_index": 1, "sweat": 0, "precipitable_water": 1}
_DECIMALS |= dict.fromkeys(("cape", "cape_virtual", "most_unstable_cape", "cin", "lcl", "lfc", "equilibrium_level"), 0)
"""The bulletin's lines."""
_SOUTHERN_BLOCKS = dict.fromkeys((*range(1, 43), *range(44, 61), 62, 65, *range(70, 79)), False)
_SOUTHERN_BLOCKS |= dict.fromkeys((66, 67, 68, 83, *range(85, 90), 93, 94, 95), True)
"""The WMO blocks that lie in one hemisphere, as a TEMP gives no position."""


class IndexSettings(SoundingSettings):
    hemisphere: Literal["north", "south"] | None = None
    """For stations without a position."""
    sweat_needs_15_kt: bool = True
    """Norte (1982) dropped this condition of the shear term at Mendoza."""


class Indices(SoundingProduct[IndexSettings]):
    name = "indices"
    settings_type = IndexSettings
    title = Label("Instability indices", "Índices de inestabilidad")
    templates, labels = TEMPLATES, LABELS

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        controlled = self.controlled(job, inputs)
        southern = self._is_southern(job.subject, controlled.levels)
        found = indices(controlled.levels, southern, sweat_needs_15_kt=self.settings.sweat_needs_15_kt)
        row = {"platform": job.subject, "time": job.time}
        unknown = [(*row.values(), *each) for each in found.unknown.items()]
        tables = {"unknown": pd.DataFrame(unknown, columns=[*row, "index", "reason"])}
        row |= {name: round(value, 2) + 0.0 for name, value in found.values.items()}
        reasons = {name: REASONS[reason] for name, reason in found.unknown.items()}
        lines = [
            (LABELS[name], found.values[name], decimals, reasons.get(name))
            for name, decimals in _DECIMALS.items()
            if name in reasons or not math.isnan(found.values[name])
        ]
        cautions = cautions_of(job, inputs, controlled.levels)
        about = {"rows": lines, "no_jet": reasons.get("jet_category"), "southern": southern, "cautions": cautions}
        notes = [f"cannot tell some indices: {reason.en}" for reason in dict.fromkeys(reasons.values())]
        return Output(
            {"indices": pd.DataFrame([row])} | tables,
            [Bulletin(job.subject, row | about | {"altered": controlled.altered})],
            notes=[*(caution.en for caution in cautions), *notes],
        )

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        def draw(language: str) -> Figure:
            from .skew_t import draw_skew_t

            levels = self.levels(result.job, inputs)
            return draw_skew_t(result, levels, bool(self._is_southern(result.job.subject, levels)), language)

        yield Plot("skew-t", Label("Skew-T diagram", "Diagrama oblicuo"), draw)

    def _is_southern(self, platform: str, levels: pd.DataFrame) -> bool | None:
        if not math.isnan(lat := levels["lat"].max()):
            return bool(lat < 0)
        if self.settings.hemisphere:
            return self.settings.hemisphere == "south"
        return _SOUTHERN_BLOCKS.get(int(platform[:2])) if len(platform) == 5 and platform.isdecimal() else None
