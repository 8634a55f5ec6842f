"""The design rain of every gauge, and the flood of every basin, each month."""

from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

import pandas as pd

from .._long_records import Remarks, WholeRecord, has_worked, in_both, notes_of, of_stations, refusal, rows_of
from .._seam import Bulletin, Inputs, Job, Label, Output, Plot, Result, Trigger, Workspace
from .flood import basin_remarks, flood_tables
from .rain import RAIN, rain_tables
from .settings import Basin, DesignFloodSettings
from .words import CAUTIONS, LABELS, STORMS, TEMPLATES, VERDICTS

_TABLES = ("rain", "storm", "floods", "hydrographs", "levels", "maxima", "remarks")
_Found = dict[str, dict[str, pd.DataFrame]]


class DesignFlood(WholeRecord[DesignFloodSettings]):
    name = "design-flood"
    settings_type = DesignFloodSettings
    trigger = Trigger(on=("station",))
    templates: ClassVar = TEMPLATES
    title = Label("Design rain and flood", "Lluvia y crecida de proyecto")
    labels: ClassVar = LABELS

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        if self.is_passed_over(job, inputs):
            return Output({"rain": pd.DataFrame(columns=["platform", *RAIN])})
        settings, nothing = self.settings, {"remarks": pd.DataFrame(Remarks().add(CAUTIONS["nothing"]))}
        named = [basin.station for basin in settings.basins if basin.station]
        asked = [*settings.platforms, *named] if settings.platforms or len(named) == len(settings.basins) else []
        found: _Found = {}
        for platform, reports in self.records(job, inputs, asked):
            if (tables := rain_tables(reports, settings)) or asked:
                found[platform] = tables or dict(nothing)
        if not any("rain" in own for own in found.values()):
            raise refusal(notes_of(found) or [CAUTIONS["nothing"].en])
        for basin in settings.basins:
            platform = basin.station or _wettest(found)
            self._add_flood(basin, found.setdefault(platform, dict(nothing)))
        stations = [
            {name: own.get(name, pd.DataFrame()).to_dict("records") for name in ("rain", "floods", "remarks")}
            | {"platform": platform}
            for platform, own in found.items()
        ]
        values = {"factor": settings.hershfield_k, "confidence": settings.confidence, "stations": stations}
        values |= {"storms": in_both(STORMS), "verdicts": in_both(VERDICTS)}
        return Output(of_stations(found, _TABLES), [Bulletin("stations", values)], notes=notes_of(found))

    def _add_flood(self, basin: Basin, own: dict[str, pd.DataFrame]) -> None:
        settings = self.settings
        if "rain" in own and own["rain"]["duration_h"].max() >= settings.storm_hours:
            floods, flows = flood_tables(basin, own["rain"], settings)
            added = {"floods": floods, "hydrographs": flows, "remarks": pd.DataFrame(basin_remarks(basin, settings))}
        else:
            why = Remarks().add(CAUTIONS["no_rain"], basin=basin.name, hours=settings.storm_hours)
            added = {"remarks": pd.DataFrame(why)}
        own |= {name: pd.concat([own.get(name), table]) for name, table in added.items() if len(table)}

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if not has_worked(result):
            return
        for basin in result.table("floods").get("basin", pd.Series()).unique():
            title = Label(f"Design flood: {basin}", f"Crecida de proyecto: {basin}")
            yield Plot(f"flood-{basin}", title, partial(_draw, result, "basin", basin, title))
        for platform in result.table()["platform"].unique():
            title = Label(f"Design rain: {platform}", f"Lluvia de proyecto: {platform}")
            yield Plot(f"rain-{platform}", title, partial(_draw, result, "platform", platform, title))


def _wettest(found: _Found) -> str:
    return max((own["rain"]["pmp"].iloc[0], platform) for platform, own in found.items() if "rain" in own)[1]


def _draw(result: Result, column: str, name: str, title: Label, language: str) -> Any:
    from .plots import draw_flood, draw_rain

    draw = draw_flood if column == "basin" else draw_rain
    return draw(rows_of(result, name, column), title.text(language), language)
