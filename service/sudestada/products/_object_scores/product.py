"""A job for each valid time that has both a forecast and an analysis."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from sudestada_adapters.writers._object_picture import draw_objects
from sudestada_models.verification import ObjectComparison
from sudestada_models.verification._object_fields import compare_fields, object_summary, positions

from .._gridded import DAY, copy_out, gauges_of, main_first
from .._seam import Bulletin, Change, Inputs, Job, Label, Output, Plot, Product, Result, Trigger, Workspace
from .bulletin import TEMPLATES
from .cases import Case, cases_at, sides, stored_names
from .labels import LABELS
from .plots import plots_of
from .settings import ObjectScoreSettings

_CASE = ["time", "variable", "level", "model", "lead_h"]
_DETAILS = ("objects", "pairs", "clusters", "cluster_objects")
_MOST_PICTURES_OF_A_FIELD, _MOST_MATCHES_SHOWN = 3, 8
_GAUGES = {
    "n": ("object_score_points", "Grid points behind the object scores"),
    "median_interest": ("object_score_median_interest", "Median of each object's best interest with the other field"),
    "matched_area": ("object_score_matched_area_ratio", "Share of the objects' area that has a match"),
}


class ObjectScores(Product[ObjectScoreSettings]):
    name = "object-scores"
    settings_type = ObjectScoreSettings
    trigger = Trigger(on=("grids",))
    templates: ClassVar = TEMPLATES
    title = Label("Model scores by objects", "Verificación de modelos por objetos")
    labels: ClassVar = LABELS
    long_running = True
    gives_scores = True

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        for name in self.settings.thresholds:
            times = change.rows.loc[change.rows["variable"].isin(stored_names(name)), "time"]
            if len(times):  # an amount of rain is also part of those that end up to a day later
                end = times.max() + (name == "rain") * DAY
                forecasts, _ = sides(name, times.min().to_pydatetime(), end.to_pydatetime(), inputs, self.settings)
                yield from (Job(time.to_pydatetime()) for time in forecasts["time"].drop_duplicates())

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        return plots_of(result) if self.settings.plots else ()

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        settings, notes, files = self.settings, list[str](), list[Path]()
        rows, shown, details = [], [], {name: list[pd.DataFrame]() for name in _DETAILS}
        pictured: list[str] = []
        for case in cases_at(job.time, inputs, settings):
            found = case if isinstance(case, str) else self._compare(case)
            if isinstance(case, str) or isinstance(found, str):
                notes.append(str(found))
                continue
            labels = (pd.Timestamp(job.time), case.variable, case.level, case.model, case.lead_h)
            about: dict[str, Any] = dict(zip(_CASE, labels, strict=True))
            rule = {"threshold": settings.thresholds[case.name], "units": case.units, "against": case.against}
            rows.append(about | object_summary(found) | rule)
            shown.append(rows[-1] | {"matches": _matches(found)})
            for name, tables in details.items():
                table = getattr(found, name)
                tables.append(table.round(5).assign(**about)[[*about, *table.columns]])
            if settings.plots and pictured.count(case.name) < _MOST_PICTURES_OF_A_FIELD:
                pictured.append(case.name)
                files.append(
                    _picture(case, found, f"{case} {rule['threshold']}, {job.time:%Y-%m-%d %H:%M} UTC", workspace)
                )
        bulletin = Bulletin("objects", {"time": job.time, "cases": shown, "left_out": len(notes)})
        if not rows:
            return Output({settings.table: pd.DataFrame(columns=_CASE)}, [bulletin], notes=notes)
        scores = pd.DataFrame(rows).round({"median_interest": 5, "matched_area": 5, "csi": 5})
        all_tables = {"scores": scores} | {name: pd.concat(parts, ignore_index=True) for name, parts in details.items()}
        gauges = gauges_of(scores, _CASE[1:], _GAUGES)
        output = Output(main_first(all_tables, settings.table), [bulletin], files, gauges, notes)
        if settings.copy_to:
            copy_out(output, self.base / settings.copy_to, f"{job.time:%Y%m%dT%H%M}", files)
        return output

    def _compare(self, case: Case) -> ObjectComparison | str:
        try:
            found = compare_fields(case.forecast, case.observed, self.settings.rules(case.name), self.settings.grid_km)
        except ValueError as error:
            return f"{case}: {error}"
        return found if pd.notna(found.fields["forecast"]).any() else f"{case}: it shares no point with the analysis"


def _matches(found: ObjectComparison) -> list[dict[Any, Any]]:
    """The clusters with the largest observed areas."""
    forecast, observed = (
        found.cluster_objects[found.cluster_objects["side"] == side].set_index("cluster") for side in found.fields
    )
    matches = found.clusters.set_index("cluster").assign(
        lat=observed["lat"], lon=observed["lon"], forecast_area=forecast["area"], observed_area=observed["area"]
    )
    return matches.nlargest(_MOST_MATCHES_SHOWN, "observed_area").reset_index().to_dict("records")


def _picture(case: Case, found: ObjectComparison, title: str, workspace: Workspace) -> Path:
    name = re.sub(r"[^A-Za-z0-9_.]", "-", f"{case.variable}_{case.level}_{case.model[:60]}_{case.lead_h:g}h")
    path, title = workspace.folder / f"{name}.png", f"{title}\n{workspace.file_attributes.get('comment', '')}".strip()
    draw_objects(found.fields, found.labels, found.objects, positions(case.forecast), title, case.units, path)
    return path
