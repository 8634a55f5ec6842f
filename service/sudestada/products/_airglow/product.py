"""A job for each night, from local noon to noon, with the means of its month so far."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import Field

from sudestada_adapters import Settings
from sudestada_models.airglow import Layer, chapman_factor
from sudestada_models.airglow._nights import Night, analyse_night
from sudestada_models.airglow._retrieval import OXYGEN_RATIOS
from sudestada_models.airglow._series import LEAST_HOURS

from .._field_records import PeriodProduct, rounded
from .._seam import Bulletin, Inputs, Job, Label, Output, Plot, RefusalError, Result, Trigger, Workspace
from .tables import tables_of
from .words import LABELS, TEMPLATES

_NEEDED = f"{LEAST_HOURS:g} clear hours at the zenith, with a reading every 30 minutes or less and no gap over an hour"
_MOST_OKTAS = 1


class AirglowSettings(Settings):
    option: Literal["a", "b"] = "a"
    emission_factor: Literal["chapman"] | Annotated[float, Field(ge=0.5, le=5)] = 1.85
    extinction: float = Field(default=0.122, ge=0, le=1)
    """The air's optical depth at the zenith."""
    utc_offset_hours: float = Field(default=0.0, ge=-14, le=14)
    """Of local time, whose noon parts the nights."""


class Airglow(PeriodProduct[AirglowSettings]):
    name = "airglow"
    settings_type = AirglowSettings
    trigger = Trigger(on=("photometer",))
    title = Label("Gravity waves from airglow", "Ondas de gravedad en la luminiscencia nocturna")
    templates, labels = TEMPLATES, LABELS

    @property
    def periods(self) -> tuple[timedelta, timedelta]:
        return timedelta(days=1), timedelta(hours=12 - self.settings.utc_offset_hours)

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        (start, end), noon = self.span(job, inputs), self.periods[1]
        first = start - noon if start else datetime.min
        readings = _screened(inputs.observations("photometer", start and first.replace(day=1) + noon, end))
        readings["night"] = self.period_of(readings["time"]) - noon
        factor = self.settings.emission_factor
        layer = Layer(chapman_factor() if factor == "chapman" else factor, OXYGEN_RATIOS[self.settings.option])
        by_platform = {
            str(platform): tables_of(self._nights(own), first, layer)
            for platform, own in readings.groupby("platform")
            if own["night"].max() >= first
        }
        if not any("bands" in tables for tables in by_platform.values()):
            longest = max((tables["nights"]["hours"].max() for tables in by_platform.values()), default=0)
            raise RefusalError(f"a night needs {_NEEDED}; the best has {longest:.1f} h")
        tables = _joined(by_platform)
        short = int((tables["nights"]["status"] == "too_short").sum())
        notes = [f"nights left out: {short}; each needs {_NEEDED}"] if short else []
        if (readings["time"] - readings["night"] - noon < timedelta(minutes=30)).any():
            notes.append("there are readings at the noon that parts the nights; set `utc_offset_hours`")
        bulletins = [Bulletin(name, self._facts(name, own)) for name, own in by_platform.items() if "bands" in own]
        return Output(tables, bulletins, notes=notes)

    def _nights(self, readings: pd.DataFrame) -> dict[Any, Night]:
        hours = (readings["time"] - readings["night"]).to_numpy("timedelta64[ms]").astype(float) / 3.6e6
        angle, light = readings["zenith_angle"].to_numpy(float), readings["intensity"].to_numpy(float)
        nights: dict[Any, Any] = readings.groupby("night").indices
        clear = {night: rows[light[rows] > 0] for night, rows in nights.items()}
        return {
            pd.Timestamp(night): analyse_night(hours[rows], angle[rows], light[rows], self.settings.extinction)
            for night, rows in sorted(clear.items())
        }

    def _facts(self, platform: str, tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
        night = tables["bands"]["night"].max()

        def rows(name: str, column: str = "night", value: datetime = night) -> list[Any]:
            return tables[name][tables[name][column] == value].to_dict("records") if name in tables else []

        about = {"platform": platform, "option": self.settings.option, "night": rows("nights")[0]}
        month = {"month": rows("months", "month", night.replace(day=1))[0]}
        words = {name: label for name, label in LABELS.items() if name.startswith("doubts.")}
        return about | month | {"bands": rows("bands"), "waves": rows("waves"), "words": words}

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        for platform in result.table("months")["platform"].unique():
            yield self.plot("night", Label("Waves of the night", "Ondas de la noche"), result, platform, platform)
            yield self.plot("months", LABELS["months"], result, platform, platform)


def _screened(readings: pd.DataFrame) -> pd.DataFrame:
    """Without the background, and blank under cloud or the moon."""
    given = readings.reindex(columns=["zenith_angle", "intensity", "background", "cloud", "moon"])
    light = given["intensity"] - given["background"].fillna(0)
    spoilt = (given["cloud"] > _MOST_OKTAS) | (given["moon"] > 0)
    return readings[["platform", "time"]].assign(zenith_angle=given["zenith_angle"], intensity=light.mask(spoilt))


def _joined(by_platform: dict[str, dict[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    parts: dict[str, list[pd.DataFrame]] = {}
    for platform, tables in by_platform.items():
        for name, table in tables.items():
            parts.setdefault(name, []).append(table.assign(platform=platform)[["platform", *table.columns]])
    return {name: rounded(pd.concat(tables)) for name, tables in parts.items()}
