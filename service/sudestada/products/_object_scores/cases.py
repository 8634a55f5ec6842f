"""Which forecast field is compared with which observed one."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

import pandas as pd
import xarray as xr

from sudestada_models.verification._matching import field_of, ingredients
from sudestada_models.verification._observed import SURFACE_LEVELS, UNITS

from .._gridded import HOUR, RAIN_FIELDS, StoredForecast
from .._seam import Inputs
from .settings import ObjectScoreSettings

_USUAL_RAIN_HOURS = (24.0, 12.0, 6.0, 3.0, 1.0)


@dataclass(frozen=True)
class Case:
    name: str
    level: str
    model: str
    lead_h: float
    against: str
    forecast: xr.DataArray
    observed: xr.DataArray

    @property
    def variable(self) -> str:
        return self.name.rpartition("_")[0] if self.level.startswith("P") else self.name

    @property
    def units(self) -> str:
        return UNITS.get(self.variable, "")

    def __str__(self) -> str:
        return f"{self.variable} {self.level}, {self.model} +{self.lead_h:g} h"


def stored_names(name: str) -> tuple[str, ...]:
    return RAIN_FIELDS if name == "rain" else ingredients(name)


def sides(
    name: str, start: datetime, end: datetime, inputs: Inputs, settings: ObjectScoreSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `Inputs.grids` that are forecasts, and those that are observed, at the times that have both."""
    rows = inputs.grids(stored_names(name), start, end)
    lead = pd.to_timedelta(rows["time"] - rows["reference_time"]) / HOUR
    is_observed = rows["feed"] == settings.observed if settings.observed else lead == 0
    forecasts, observed = rows[~is_observed & (lead <= settings.longest_lead_h)], rows[is_observed]
    return forecasts[forecasts["time"].isin(observed["time"])], observed[observed["time"].isin(forecasts["time"])]


def cases_at(time: datetime, inputs: Inputs, settings: ObjectScoreSettings) -> Iterator[Case | str]:
    """Each forecast, shortest lead first, or why it cannot be compared. A model's own analysis is preferred."""
    for name in settings.thresholds:
        forecasts, observed = (_runs(rows, inputs) for rows in sides(name, time, time, inputs, settings))
        for model, began, forecast in forecasts:
            lead, own_first = (time - began) / HOUR, sorted(observed, key=lambda truth: truth[0] != model)
            found = (
                Case(name, level, model, lead, against, *fields)
                for against, _, truth in own_first
                for level, fields in _comparable(name, forecast, truth, settings.rain_hours)
            )
            lack = "rain over the same hours" if name == "rain" else "both components"
            yield next(found, None) or f"{name}, {model} +{lead:g} h: it and the analysis do not have {lack}"


def _runs(rows: pd.DataFrame, inputs: Inputs) -> list[tuple[str, datetime, StoredForecast]]:
    """The latest first."""
    runs = [run for _, run in rows.groupby(["reference_time", "feed"])][::-1]
    return [(run["feed"].iloc[0], run["reference_time"].iloc[0], StoredForecast.of_run(inputs, run)) for run in runs]


def _comparable(
    name: str, forecast: StoredForecast, truth: StoredForecast, rain_hours: float | None
) -> Iterator[tuple[str, tuple[xr.DataArray, xr.DataArray]]]:
    if name == "rain":
        periods = sorted({*_USUAL_RAIN_HOURS, *(hours for hours in truth.rain_periods if hours > 0)}, reverse=True)
        for hours in [rain_hours] if rain_hours else periods:
            if (predicted := forecast.rain(hours)) is not None and (seen := truth.rain(hours)) is not None:
                yield f"A{hours:g}", (predicted, seen)
    elif (predicted := field_of(forecast, name)) is not None and (seen := field_of(truth, name)) is not None:
        pressure = name.rpartition("_")[2]
        yield f"P{pressure}" if pressure.isdigit() else SURFACE_LEVELS.get(name, "Z0"), (predicted, seen)
