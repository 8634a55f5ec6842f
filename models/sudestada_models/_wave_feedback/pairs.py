"""Model values at observations, and the sums of their errors by group or by box."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ..verification import partial_sums, sample_field, scores

SUMS = ["n", "sum_observed", "sum_error", "sum_squared_error"]
DIRECTION = "wave_dir"
MOST_ICE = 0.15
"""The concentration above which an altimeter's echo is not that of open sea."""
_MAPS = {"n": "number of pairs", "bias": "bias", "rmse": "root-mean-square error", "scatter_index": "scatter index"}
_UNITS = {"hs": "m", "wind_speed": "m s-1"}


def hourly_window(time: "pd.Series[pd.Timestamp]") -> "pd.Series[pd.Timestamp]":
    """The whole hour that each time is grouped with (Etala et al. 2014): the nearest, and from half past the next."""
    return (time + pd.Timedelta(minutes=30)).dt.floor("h")


def collocate(field: xr.DataArray, time: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> NDArray[np.float64]:
    """As `sample_field`, but a field named `dir` is interpolated as a unit vector."""
    if field.name != "dir":
        return sample_field(field, time, lat, lon)
    angle = np.radians(field.to_numpy())
    east, north = (sample_field(field.copy(data=part), time, lat, lon) for part in (np.sin(angle), np.cos(angle)))
    return np.asarray(np.degrees(np.arctan2(east, north)) % 360)


def error_sums(pairs: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """`partial_sums` of pairs that have a `variable`. The error of a direction is the shorter way round, clockwise."""
    turned = pairs["observed"] + (pairs["forecast"] - pairs["observed"] + 180) % 360 - 180
    return partial_sums(pairs.assign(forecast=pairs["forecast"].where(pairs["variable"] != DIRECTION, turned)), by)


def error_scores(sums: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """`scores` by groups that include the `variable`. A direction has no scatter index."""
    table = scores(sums, by)
    return table.assign(scatter_index=table["scatter_index"].where(table["variable"] != DIRECTION))


def box_sums(pairs: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """`error_sums` also by 1° box, which `south` and `west` name. The boxes run from 180°W."""
    south, west = np.floor(pairs["lat"]).clip(-90, 89), (np.floor(pairs["lon"]) + 180) % 360 - 180
    return error_sums(pairs.assign(south=south.astype(np.int16), west=west.astype(np.int16)), [*by, "south", "west"])


def box_maps(sums: pd.DataFrame) -> xr.Dataset:
    """Global maps from any number of `box_sums` by `variable` and `assimilated`: `hs_n`, `hs_bias` and so on."""
    lat, lon = np.arange(-89.5, 90), np.arange(-179.5, 180)

    def as_map(boxes: pd.DataFrame, column: str, name: str, units: str) -> xr.Variable:
        values = np.zeros((len(lat), len(lon)), np.int32) if column == "n" else np.full((len(lat), len(lon)), np.nan)
        values[boxes["south"].to_numpy(int) + 90, boxes["west"].to_numpy(int) + 180] = boxes[column]
        return xr.Variable(("lat", "lon"), values, {"long_name": name, "units": units})

    maps = {}
    for variable, units in _UNITS.items():
        boxes = scores(sums[sums["variable"] == variable], ["south", "west"])
        for score, name in _MAPS.items():
            own_units = units if score in ("bias", "rmse") else "1"
            maps[f"{variable}_{score}"] = as_map(boxes, score, f"{variable}: {name}", own_units)
    assimilated = scores(sums[(sums["variable"] == "hs") & sums["assimilated"]], ["south", "west"])
    maps["hs_n_assimilated"] = as_map(assimilated, "n", "hs: number of pairs whose satellite was assimilated", "1")
    return xr.Dataset(
        maps,
        {
            "lat": ("lat", lat, {"units": "degrees_north", "standard_name": "latitude"}),
            "lon": ("lon", lon, {"units": "degrees_east", "standard_name": "longitude"}),
        },
    )
