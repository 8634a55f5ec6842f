"""Radiosondes in BUFR: the old templates, and those of high resolution."""

import math
from itertools import pairwise
from typing import Any

from ._bufr_subsets import Subset
from ._fields import GRAVITY
from ._seam import DecodeError
from ._soundings import MAX_WIND, SURFACE, TROPOPAUSE, nominal_hour

Level = dict[str, Any]

# The key: our name, scale and offset.
_VARIABLES = {
    "pressure": ("pressure", 0.01, 0),
    "nonCoordinateGeopotentialHeight": ("height", 1, 0),
    "geopotentialHeight": ("height", 1, 0),
    "nonCoordinateGeopotential": ("height", 1 / GRAVITY, 0),
    "geopotential": ("height", 1 / GRAVITY, 0),
    "airTemperature": ("temperature", 1, -273.15),
    "dewpointTemperature": ("dewpoint", 1, -273.15),
    "windDirection": ("wind_dir", 1, 0),
    "windSpeed": ("wind_speed", 1, 0),
}
# The bits of flag tables 0 08 001 and 0 08 042.
_SIGNIFICANCE = {
    "verticalSoundingSignificance": {64: SURFACE, 16: TROPOPAUSE, 8: MAX_WIND},
    "extendedVerticalSoundingSignificance": {131072: SURFACE, 32768: TROPOPAUSE, 16384: MAX_WIND},
}
_STANDARD = {1000, 925, 850, 700, 500, 400, 300, 250, 200, 150, 100, 70, 50, 30, 20, 10, 7, 5, 3, 2, 1}
_COLUMNS = ("pressure", "height", "temperature", "dewpoint", "wind_dir", "wind_speed")

KEYS = {*_VARIABLES, *_SIGNIFICANCE}


def sounding_levels(subset: Subset) -> list[Level]:
    levels = [level for level in _levels(subset) if _says_something(level)]
    if not levels:
        raise DecodeError("the sounding has no levels")
    pressures = [level["pressure"] for level in levels if "pressure" in level]
    if any(above - below > 100 for below, above in pairwise(pressures)):  # parts joined end to end
        levels.sort(key=lambda level: -level.get("pressure", 0))
    about = {"time": nominal_hour(subset.time()), **subset.position(), "part": _part(levels)}
    return [about | dict.fromkeys(_COLUMNS, math.nan) | level for level in levels]


def _levels(subset: Subset) -> list[Level]:
    """A level begins wherever the key that began the first comes again."""
    levels: list[Level] = []
    opening = next((name for name, _ in subset.pairs if name in KEYS), None)
    for key, value in subset.pairs:
        if key == opening:
            levels.append({})
        if key in _VARIABLES and not math.isnan(value):
            name, scale, offset = _VARIABLES[key]
            levels[-1].setdefault(name, round(value * scale + offset, 1 if name == "height" else 2))
        elif key in _SIGNIFICANCE and not math.isnan(value):
            kinds = [kind for bit, kind in _SIGNIFICANCE[key].items() if int(value) & bit]
            levels[-1].update({"level_type": kinds[0]} if kinds else {})
    return levels


def _says_something(level: Level) -> bool:
    """The wind-shear entries after the profile have only a pressure."""
    return bool(level.keys() & {"pressure", "height"}) and len(level.keys() - {"level_type"}) > 1


def _part(levels: list[Level]) -> str | None:
    """Many centres send each part of a TEMP as a message of its own, which must not replace the others."""
    upper = all(level.get("pressure", 1000) <= 100 for level in levels)
    free = [level for level in levels if "level_type" not in level]
    standard = all(level.get("pressure") in _STANDARD for level in free)
    if not any("temperature" in level for level in levels):
        upper = upper or all(level.get("height", 0) > 16_000 for level in levels)
        return ("PPCC" if upper else "PPAA") if standard else ("PPDD" if upper else "PPBB")
    if upper:
        return "TTCC" if standard else "TTDD"
    if min(level.get("pressure", 1000) for level in free or levels) < 100:
        return None
    if standard:
        return "TTAA"
    return None if any("height" in level for level in free) else "TTBB"
