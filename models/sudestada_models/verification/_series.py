"""The table of matched pairs, and how it falls into series that are scored apart."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._masks import in_polygon

SERIES = ["variable", "level", "mask", "model", "lead_h", "source", "method", "units", "observed_as"]
"""`observed_as` is empty, except in pairs that MET made: there it has the observations' variable, units and level."""
WIND_SERIES = ["level", "mask", "model", "lead_h", "source", "method"]
CASE = ["time", "platform", "obs_time", "obs_level"]
EVERYWHERE = "FULL"

_NUMBERS = ["lead_h", "lat", "lon", "obs_level", "obs_elevation", "forecast", "observed"]
_NUMBERS += ["forecast_climate", "observed_climate"]
_TIMES = ["time", "obs_time"]
_TEXTS = [name for name in (*SERIES, "platform") if name not in _NUMBERS]
_EASTWARD, _NORTHWARD = ("u", "u10", "UGRD", "U", "U10", "UU"), ("v", "v10", "VGRD", "V", "V10", "VV")


def as_pairs(table: pd.DataFrame) -> pd.DataFrame:
    """With all the columns of pairs, and no others."""
    types = dict.fromkeys(_TEXTS, "str") | dict.fromkeys(_TIMES, "datetime64[us]") | dict.fromkeys(_NUMBERS, "float64")
    return table.reindex(columns=list(types)).astype(types).fillna(dict.fromkeys(_TEXTS, "")).reset_index(drop=True)


def with_masks(pairs: pd.DataFrame, polygons: Mapping[str, ArrayLike], stations: list[str]) -> pd.DataFrame:
    """The pairs, and again those in each polygon and those of each of the stations, under that name as their mask."""
    chosen = {name: in_polygon(vertices, pairs["lat"], pairs["lon"]) for name, vertices in polygons.items()}
    chosen |= {name: (pairs["platform"] == name).to_numpy() for name in stations}
    parts = [pairs]
    for name, inside in chosen.items():
        if name not in set(pairs["mask"].unique()):
            own = pairs["mask"][inside]
            parts.append(pairs[inside].assign(mask=np.where(own == EVERYWHERE, name, own + "+" + name)))
    return as_pairs(pd.concat(parts))


def winds_of(pairs: pd.DataFrame) -> pd.DataFrame:
    """A row for each pair of eastward components that has its northward one, with `forecast_u` to `observed_v`."""
    keys = [*WIND_SERIES, *CASE]
    u, v = (pairs[pairs["variable"].isin(names)] for names in (_EASTWARD, _NORTHWARD))
    u, v = (part.assign(repeat=part.groupby(keys, dropna=False).cumcount()) for part in (u, v))
    return u.merge(v[[*keys, "repeat", "forecast", "observed"]], on=[*keys, "repeat"], suffixes=("_u", "_v"))


def in_order(table: pd.DataFrame) -> pd.DataFrame:
    """By variable, then from the ground upwards."""
    level = table["level"].astype(str)
    number = level.str.extract(r"^[A-Z](\d+\.?\d*)", expand=False).astype(float)
    height = number.where(~level.str.startswith("P"), 1e6 - number)
    keys = [name for name in ("variable", "height", "level", "mask", "model", "lead_h") if name in (*table, "height")]
    return table.assign(height=height).sort_values(keys, kind="stable").drop(columns="height").reset_index(drop=True)
