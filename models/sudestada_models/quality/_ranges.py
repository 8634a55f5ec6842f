"""Limits that no real measurement passes."""

import pandas as pd

from ._flags import add_flag

_SURFACE = {
    "lat": (-90, 90),
    "lon": (-180, 180),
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
    "rain": (0, 1850),
}
_ALOFT = _SURFACE | {
    "pressure": (0.1, 1090),
    "height": (-500, 55000),
    "temperature": (-110, 60),
    "dewpoint": (-135, 40),
    "wind_speed": (0, 180),
}
_DEWPOINT_ROUNDING = 0.5


def flag_out_of_range(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    """A copy with `range` flags on impossible values, and `consistency` flags on pairs that contradict each other."""
    checked = table.assign(flags=table["flags"].fillna("") if "flags" in table else "")
    limits = _ALOFT if kind == "sounding" else _SURFACE
    possible = table.reindex(columns=list(limits)).astype(float)
    for variable, (lowest, highest) in limits.items():
        outside = ((possible[variable] < lowest) | (possible[variable] > highest)).to_numpy()
        add_flag(checked, outside, variable, "range")
        possible[variable] = possible[variable].mask(outside)
    swapped = (possible["tmin"] > possible["tmax"]).to_numpy()
    add_flag(checked, swapped, "tmax", "consistency")
    add_flag(checked, swapped, "tmin", "consistency")
    supersaturated = possible["dewpoint"] > possible["temperature"] + _DEWPOINT_ROUNDING
    add_flag(checked, supersaturated.to_numpy(), "dewpoint", "consistency")
    return checked
