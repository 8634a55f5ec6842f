"""Checks of one report alone: limits that no real measurement passes, and values that contradict each other."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ._flags import Flags, add_flag
from ._reports import STRETCH, Columns, Floats, Mask, given_flags

_SURFACE = {
    "hs": (0.001, 25),  # a reading of exactly zero is a dead sensor
    "tp": (1, 33),
    "tm02": (1, 25),
    "wave_dir": (0, 360),
    "wind_dir": (0, 360),
    "wind_speed": (0, 85),
    "gust": (0, 115),
    "temperature": (-90, 60),
    "dewpoint": (-95, 40),
    "sea_temperature": (-3, 40),
    "tmax": (-80, 60),
    "tmin": (-90, 45),
    "pressure": (450, 1090),
    "slp": (860, 1090),
    "qnh": (860, 1090),
    "rain": (0, math.inf),
    "rain_24h": (0, 1960),
    "gust_dir": (0, 360),
    "humidity": (0, 105),  # sensors read a little over 100 in fog
    "cloud": (0, 8),
    "sunshine": (0, math.inf),
    "pet": (0, math.inf),
    "discharge": (0, 400_000),
}
_ALOFT = _SURFACE | {
    "pressure": (0.1, 1090),
    "height": (-500, 55000),
    "temperature": (-110, 60),
    "dewpoint": (-135, 40),
    "wind_speed": (0, 180),
    "humidity": (0, 120),  # sondes report supersaturation
}
MEASURED = tuple(_ALOFT)
READ = ("lat", "lon", "period_h", "rain_period_h", *MEASURED)
_DEWPOINT_ROUNDING = 0.5
_GUST_ROUNDING = 1.0
_OTHER_HOURS = 5.0
"""In °C. A day's mean and its extremes, or its mean dew point, are often not taken over the same hours."""


def flag_out_of_range(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    """A copy with the flags `range` and `position` on what is impossible, and `consistency` on contradictions."""
    flags = table["flags"].to_numpy(object) if "flags" in table else np.full(len(table), "", object)
    return table.assign(flags=pd.array(flags_of_each_alone({"flags": flags, **numbers_of(table, READ)}, kind), str))


def numbers_of(table: pd.DataFrame, names: Iterable[str]) -> dict[str, Floats]:
    return {name: table[name].to_numpy(float, na_value=np.nan) for name in names if name in table}


def flags_of_each_alone(columns: Columns, kind: str) -> Flags:
    flags = given_flags(columns)
    for start in range(0, len(flags), STRETCH):
        rows = slice(start, start + STRETCH)
        _flag_stretch(flags[rows], {name: columns[name][rows] for name in READ if name in columns}, kind)
    return flags


def _flag_stretch(flags: Flags, given: dict[str, Floats], kind: str) -> None:
    limits = _ALOFT if kind == "sounding" else _SURFACE
    values = dict.fromkeys(READ, np.full(len(flags), np.nan)) | given
    nowhere = (np.abs(values["lat"]) > 90) | (np.abs(values["lon"]) > 180)
    if kind in ("station", "sounding"):  # a filler for a gap; but a buoy is moored there
        nowhere |= (values["lat"] == 0) & (values["lon"] == 0)
    for axis in ("lat", "lon") if nowhere.any() else ():
        add_flag(flags, nowhere, axis, "position")
    by_period = _limits_by_period(values) if "rain" in given or "sunshine" in given else {}
    for variable in (name for name in limits if name in given):
        lowest, highest = limits[variable]
        outside = (values[variable] < lowest) | (values[variable] > by_period.get(variable, highest))
        if outside.any():
            add_flag(flags, outside, variable, "range")
            values[variable] = np.where(outside, np.nan, values[variable])
    for variable, contradicted in _contradictions(values).items():
        add_flag(flags, contradicted, variable, "consistency")


def _limits_by_period(values: dict[str, Floats]) -> dict[str, Floats]:
    """400 mm times the root of the hours is above the world's record of rain for every duration."""
    hours = np.where(values["period_h"] > 0, values["period_h"], 24)
    return {
        "rain": 400 * np.sqrt(np.where(values["rain_period_h"] > 0, values["rain_period_h"], hours)),
        "sunshine": hours,
    }


def _contradictions(values: dict[str, Floats]) -> dict[str, Mask]:
    daily, temperature = values["period_h"] == 24, values["temperature"]
    swapped = values["tmin"] > values["tmax"]
    beyond = (temperature > values["tmax"] + _OTHER_HOURS) | (temperature < values["tmin"] - _OTHER_HOURS)
    return {
        "tmax": swapped,
        "tmin": swapped,
        "temperature": daily & beyond & ~swapped,
        "dewpoint": values["dewpoint"] > temperature + np.where(daily, _OTHER_HOURS, _DEWPOINT_ROUNDING),
        "gust": values["gust"] < values["wind_speed"] - _GUST_ROUNDING,
    }
