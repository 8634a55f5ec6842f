"""The stored indices and fields as monthly predictors. Nothing is read that ends after the issue."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_models._interpolation import grid_signature, interpolator
from sudestada_models.outlook import Predictor

from .._gridded import DAY, SECOND
from .._seam import Inputs, RefusalError

_EARLIEST, _MOST_POINTS, _LEAST_SHARE = datetime(1800, 1, 1), 5000, 0.8


def index_platforms(reports: pd.DataFrame) -> set[str]:
    return set(reports.loc[reports["series_value"].notna(), "platform"]) if "series_value" in reports else set()


def read_indices(inputs: Inputs, issue: datetime, named: Sequence[str]) -> Iterator[Predictor]:
    """A value belongs to the last month of its period, so that a centred mean is not used before it could be known."""
    for name in dict.fromkeys(named) or _long_indices(inputs, issue):
        reports = inputs.observations("station", end=issue, platform=name)
        if not index_platforms(reports):
            raise RefusalError(f"indices: {name} has no series_value before {issue:%Y-%m}")
        reports = reports.dropna(subset="series_value")
        hours = reports.reindex(columns=["period_h"])["period_h"].fillna(1)
        months = (reports["time"] + pd.to_timedelta(hours, "h") - SECOND).dt.to_period("M")
        by_month = reports["series_value"].groupby(months)
        yield Predictor(name, by_month.mean()[_is_whole(by_month.size())].to_frame())


def _long_indices(inputs: Inputs, issue: datetime) -> list[str]:
    """A month of every tenth year finds those that are long enough, without reading all stations' reports."""
    starts = [issue - 120 * DAY, *(datetime(year, 1, 1) for year in range(issue.year - 1, 1900, -10))]
    found = (inputs.observations("station", start, min(start + 32 * DAY, issue)) for start in starts)
    return sorted(set().union(*map(index_platforms, found)))


def _is_whole(counts: "pd.Series[int]") -> "pd.Series[bool]":
    """A few days do not stand for their month in a daily series."""
    return counts >= _LEAST_SHARE * counts.median()


def read_fields(inputs: Inputs, issue: datetime, variables: Sequence[str], places: pd.DataFrame) -> Iterator[Predictor]:
    """One for each variable, feed and grid. A feed of under a year, such as a weather model's, is not opened."""
    rows = inputs.grids(variables, _EARLIEST, issue - SECOND)
    rows = rows[rows["reference_time"] < issue].drop_duplicates(["variable", "feed", "time"], keep="last")
    rows = rows.assign(month=rows["time"].dt.to_period("M"))
    rows = rows[rows.groupby(["variable", "feed"])["month"].transform("nunique") >= 12]
    for variable, of_variable in rows.groupby("variable"):
        found = [grid for _, own in of_variable.groupby("feed") for grid in _by_grid(inputs, own, places)]
        for number, grid in enumerate(found, 1):
            yield grid.predictor(f"{variable} {number}" if len(found) > 1 else str(variable))


class _Months:
    """The sums of one grid's fields by month: at evenly spread points, and then at the gauges."""

    def __init__(self, field: xr.DataArray, places: pd.DataFrame) -> None:
        step = int(np.ceil((field.size / _MOST_POINTS) ** (1 / field.ndim)))
        self._kept, self._sites = dict.fromkeys(field.dims, slice(None, None, step)), places.index
        thinned = field.isel(self._kept)
        self._latitudes = thinned["lat"].broadcast_like(thinned).transpose(*field.dims).to_numpy().ravel()
        self._at_sites = interpolator(field, places["lat"], places["lon"]) if len(places) else lambda _: np.empty(0)
        self._sums, self._counts = defaultdict[pd.Period, np.ndarray](float), defaultdict[pd.Period, int](int)  # type: ignore[arg-type]

    def add(self, month: pd.Period, field: xr.DataArray) -> None:
        self._sums[month] += np.append(field.to_numpy()[tuple(self._kept.values())], self._at_sites(field))
        self._counts[month] += 1

    def predictor(self, name: str) -> Predictor:
        counts, points = pd.Series(self._counts), len(self._latitudes)
        means = pd.DataFrame(np.stack(list(self._sums.values())), counts.index).div(counts, axis=0)[_is_whole(counts)]
        at_sites = means.iloc[:, points:].set_axis(self._sites, axis=1)
        return Predictor(name, means.iloc[:, :points], self._latitudes, at_sites)


def _by_grid(inputs: Inputs, rows: pd.DataFrame, places: pd.DataFrame) -> list[_Months]:
    grids: dict[bytes, _Months] = {}
    for month, file in zip(rows["month"], rows["file"], strict=True):
        field = inputs.field(file)
        if (signature := grid_signature(field)) not in grids:
            grids[signature] = _Months(field, places)
        grids[signature].add(month, field)
    return list(grids.values())
