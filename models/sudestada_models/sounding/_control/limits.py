"""Range limits by level: for the world, for Argentina, or from a station's own record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._air import STANDARD_LEVELS, Doubles, Mask, numbers, standard_height
from .ascent import Ascent

_LEAST_SPREAD = {"height": 15.0, "temperature": 1.5, "dewpoint": 2.0, "pressure": 2.0}
"""A calm season's standard deviation is no guide to the next."""
_BY_LEVEL = ("height", "temperature", "dewpoint")
FEWEST_SOUNDINGS = 30
_SIGMAS = 4


@dataclass(frozen=True)
class SoundingLimits:
    name: str
    by_level: Mapping[str, Doubles]
    """For a variable, rows of pressure, lowest and highest value, from the ground up."""
    surface: Mapping[str, tuple[float, float]]

    def at(self, variable: str, pressure: Doubles) -> tuple[Doubles, Doubles]:
        """Linear in ln p, and none above the last level. Heights go by their departure from the standard ones."""
        if not len(self.by_level[variable]):
            return np.full(len(pressure), -np.inf), np.full(len(pressure), np.inf)
        levels, *bounds = self.by_level[variable].T
        here, there = (standard_height(pressure), standard_height(levels)) if variable == "height" else (0, 0)
        low, high = (
            here + np.interp(-np.log(pressure), -np.log(levels), bound - there, right=beyond)
            for bound, beyond in zip(bounds, (-np.inf, np.inf), strict=True)
        )
        return low - 1e-6, high + 1e-6


def _from_rows(
    name: str, rows: Sequence[Sequence[float]], surface: Mapping[str, tuple[float, float]]
) -> SoundingLimits:
    by_level = {
        variable: np.array([(row[0], *row[at : at + 2]) for row in rows if len(row) > at], float)
        for variable, at in zip(_BY_LEVEL, (1, 3, 5), strict=True)
    }
    return SoundingLimits(name, by_level, surface)


ARGENTINE_LIMITS = _from_rows(
    "argentina",
    [
        (1000, 0, 400, -10, 40, -15, 30),
        (900, 500, 1300, -20, 40, -35, 30),
        (850, 900, 1800, -20, 40, -40, 30),
        (800, 1300, 2200, -20, 35, -45, 25),
        (700, 2200, 3300, -30, 25, -50, 25),
        (600, 3500, 4600, -40, 20, -55, 20),
        (500, 4800, 6000, -50, 10, -65, 5),
        (400, 6300, 7900, -55, 0, -80, -5),
        (300, 8000, 10000, -70, -15, -85, -20),
        (250, 9100, 11200, -75, -25, -85, -35),
        (200, 10500, 12800, -85, -25),
        (150, 12400, 14600, -85, -25),
        (100, 14500, 17100, -90, -20),
    ],
    {"pressure": (800, 1040), "temperature": (-25, 45), "dewpoint": (-35, 35)},
)
"""Table 1 of Velasco and Necco (1982)."""
GLOBAL_LIMITS = _from_rows(
    "global",
    [
        (1000, -1200, 800, -90, 60, -135, 37),
        (850, 200, 2100, -90, 50, -135, 33),
        (700, 1800, 3600, -90, 38, -135, 27),
        (500, 4200, 6400, -90, 22, -135, 17),
        (400, 5600, 8100, -90, 8, -135, 8),
        (300, 7300, 10400, -95, -5, -135, -5),
        (200, 9700, 13200, -100, -15, -135, -15),
        (100, 13300, 17700, -105, -15, -135, -15),
        (50, 17000, 22200, -110, -5, -135, -5),
        (10, 25000, 34000, -110, 40, -135, 10),
        (0.1, 50000, 72000, -110, 60, -135, 10),
    ],
    {},
)
"""Ours, meant to be beyond any weather. The upper dew points bound the mixing ratio at about 40 g/kg."""


def station_limits(history: pd.DataFrame, fallback: SoundingLimits = GLOBAL_LIMITS) -> SoundingLimits:
    """Mean ± 4σ at the standard levels and the ground, from the levels of a station's soundings, with their `time`.

    A level needs 30 values; a variable that has them at no level keeps the limits of `fallback`, and with fewer
    soundings than that, the result is `fallback` itself.
    """
    pressure, by_level = numbers(history, "pressure"), {}
    for name in _BY_LEVEL:
        values = numbers(history, name)
        rows = [(level, *span) for level in STANDARD_LEVELS if (span := _span(values[pressure == level], name))]
        by_level[name] = np.array(rows, float) if rows else fallback.by_level[name]
    measured = history[np.isfinite(pressure + numbers(history, "temperature"))]
    ground = measured.sort_values("pressure").drop_duplicates("time", keep="last") if len(measured) else measured
    surface = {name: span for name in ("pressure", *_BY_LEVEL[1:]) if (span := _span(numbers(ground, name), name))}
    return SoundingLimits("station", by_level, {**fallback.surface, **surface}) if surface else fallback


def _span(values: Doubles, variable: str) -> tuple[float, float] | None:
    """The record's own gross errors would widen its limits, so what is far from the median is left out."""
    values, least = values[np.isfinite(values)], _LEAST_SPREAD[variable]
    if len(values) < FEWEST_SOUNDINGS:
        return None
    departure = np.abs(values - np.median(values))
    values = values[departure <= 6 * max(1.4826 * float(np.median(departure)), least)]
    mean, spread = float(values.mean()), max(float(values.std(ddof=1)), least)
    return mean - _SIGMAS * spread, mean + _SIGMAS * spread


def check_global_limits(ascent: Ascent) -> None:
    """What is impossible goes, unless it lacks only a minus sign. Heights wait for the hydrostatic check."""
    for variable in ("temperature", "dewpoint"):
        values, (low, high) = ascent.columns[variable], GLOBAL_LIMITS.at(variable, ascent.p)
        outside = (values < low) | (values > high)
        if outside.any() and variable == "temperature":
            sound = np.isfinite(values) & ~outside
            near = np.interp(ascent.x, ascent.x[sound], values[sound], right=np.nan) if sound.any() else np.nan
            turns = outside & (values > 0) & (low <= -values) & (-values <= high) & ~(np.abs(near + values) > 30)
            for at in np.flatnonzero(turns):
                ascent.change(at, variable, -values[at], "sign")
            outside &= ~turns
        elif variable == "dewpoint":
            outside &= ~(values > ascent.t + 0.5)  # left to the check of humidity, which may mend it
        for at in np.flatnonzero(outside):
            ascent.change(at, variable, np.nan, "range")


def check_local_limits(ascent: Ascent, limits: SoundingLimits, confirmed: Mask) -> None:
    """Rare weather is beyond these too, so a height or temperature stays if the hydrostatic equation bears it out."""
    low, high = GLOBAL_LIMITS.at("height", ascent.p)
    for at in np.flatnonzero((ascent.z < low) | (ascent.z > high)):
        ascent.change(at, "height", np.nan, "range")
    if limits is GLOBAL_LIMITS or not len(ascent.p):
        return
    for variable, values in ascent.columns.items():
        low, high = limits.at(variable, ascent.p) if variable in _BY_LEVEL else np.full((2, len(values)), np.nan)
        if ascent.p[ascent.ground] > 450:
            low[ascent.ground], high[ascent.ground] = limits.surface.get(variable, (np.nan, np.nan))
        outside = ascent.having(np.where((values < low) | (values > high), 0, np.nan))
        if variable in ("height", "temperature"):
            for at in outside[~confirmed[outside]]:
                ascent.change(at, variable, np.nan, "limits")
        ascent.doubt(outside, variable, "limits")
