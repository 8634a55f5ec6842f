"""A study of every platform's whole record, each month."""

from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

import pandas as pd

from .._long_records import Remarks, WholeRecord, in_both, notes_of, of_stations, refusal, rows_of
from .._seam import Bulletin, Inputs, Job, Label, Output, Plot, Result, Trigger, Workspace
from .settings import ExtremeWindSettings
from .study import LEVELS, study_of
from .words import CAUTIONS, LABELS, METHODS, TEMPLATES, VARIABLES

_TABLES = ("levels", "turbine", "fits", "maxima", "peaks", "remarks")


class ExtremeWind(WholeRecord[ExtremeWindSettings]):
    name = "extreme-wind"
    settings_type = ExtremeWindSettings
    trigger = Trigger(on=("station", "buoy"))
    templates: ClassVar = TEMPLATES
    title = Label("Extreme winds and waves", "Vientos y olas extremos")
    labels: ClassVar = LABELS

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        if self.is_passed_over(job, inputs):
            return Output({"levels": pd.DataFrame(columns=["platform", *LEVELS])})
        settings, found = self.settings, {}
        nothing = Remarks().add(CAUTIONS["nothing"], variable=settings.variable or "wind_speed, gust, hs")
        for platform, reports in self.records(job, inputs, settings.platforms):
            if len(reports) and (study := study_of(reports, settings)):
                found[platform] = study.tables()
            elif settings.platforms:
                found[platform] = {"remarks": pd.DataFrame(nothing)}
        notes = notes_of(found)
        if not any("levels" in own for own in found.values()):
            raise refusal(notes or [nothing[0]["en"]])
        tables = of_stations(found, _TABLES)
        values = {
            "confidence": settings.confidence,
            "stations": [{"platform": platform} | _summary(own) for platform, own in found.items()],
            "compares": bool(len(tables["peaks"])),
            "classes": bool(len(tables["turbine"])),
            "methods": in_both(METHODS),
            "variables": in_both(VARIABLES),
        }
        return Output(tables, [Bulletin("stations", values)], notes=notes)

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        for platform in result.table()["platform"].unique():
            title = Label(f"Return levels: {platform}", f"Niveles de retorno: {platform}")
            yield Plot(f"levels-{platform}", title, partial(_draw, result, platform, title))


def _draw(result: Result, platform: str, title: Label, language: str) -> Any:
    from .plots import draw_levels

    return draw_levels(rows_of(result, platform), title.text(language), language)


def _summary(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    summary: dict[str, Any] = {"remarks": tables["remarks"].to_dict("records"), "levels": [], "turbine": []}
    if "levels" not in tables:
        return summary
    levels, maxima = tables["levels"], tables["maxima"]
    ten, fifty, hundred = (levels[levels["return_period_y"] == years].set_index("method") for years in (10, 50, 100))
    highest = maxima.nlargest(1, "value").iloc[0]
    return summary | {
        "levels": fifty.assign(ten=ten["value"], hundred=hundred["value"]).reset_index().to_dict("records"),
        "turbine": tables["turbine"].tail(1).to_dict("records"),
        "variable": highest["variable"],
        "first": int(maxima["year"].min()),
        "last": int(maxima["year"].max()),
        "highest": float(maxima["value"].max()),
        "highest_year": str(highest["year"]),
    }
