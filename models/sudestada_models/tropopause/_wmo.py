"""The thermal tropopause, by the WMO's definition."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._ascent import Ascent, potential_temperature
from ..sounding._air import Doubles, numbers, texts

_STABLE_LAPSE, _STABLE_DEPTH = 2e-3, 2000.0
_STEEP_LAPSE, _STEEP_DEPTH = 3e-3, 1000.0
"""K/m and metres."""
_USUAL_FLOOR, _LOW_ONE_PROVED_AT = 500.0, 200.0
_SURELY_STRATOSPHERE = 50.0
"""Hectopascals."""
_WIDEST_GAP = 4000.0
"""Metres. Standard levels alone are closer than this up to 20 hPa."""

Status = Literal["found", "none", "unconfirmed", "ends_low", "no_troposphere"]


class Tropopause(NamedTuple):
    """In hPa, metres above sea level, °C, kelvin, degrees (from) and m/s. The first is number 1."""

    number: int
    pressure: float
    height: float
    temperature: float
    potential_temperature: float
    wind_dir: float
    wind_speed: float


@dataclass(frozen=True)
class Tropopauses:
    found: list[Tropopause]
    status: Status
    """With "none", the ascent reached 50 hPa and no level meets the definition. The last three mean "cannot tell":
    a level meets it as far as the ascent goes, which is less than 2 km; it ends lower; or it has no temperature at
    500 hPa or below."""
    top: float
    """The pressure at which the search ended: the last temperature, or the last before a gap of over 4 km."""


def find_tropopauses(levels: pd.DataFrame) -> Tropopauses:
    """From a sounding's `pressure` (hPa) and `temperature` (°C), with `height`, `dewpoint` and wind if it has them.

    The first is the lowest level where the lapse rate falls to 2 K/km or less, and its mean from there to every point
    within 2 km stays so. Another may follow wherever the mean to every point within 1 km has exceeded 3 K/km. A level
    below 500 hPa counts only if there is no such steep layer between it and 200 hPa, which rules out inversions.
    """
    ascent = Ascent.of(levels)
    if len(ascent.pressure) < 2 or ascent.pressure[0] < _USUAL_FLOOR:
        return Tropopauses([], "no_troposphere", ascent.pressure[-1] if len(ascent.pressure) else np.nan)
    gaps = np.flatnonzero((np.diff(ascent.rise) > _WIDEST_GAP) & (ascent.pressure[1:] < _USUAL_FLOOR))
    end = gaps[0] + 1 if len(gaps) else None
    p, z, t = ascent.pressure[:end], ascent.rise[:end], ascent.temperature[:end]

    stable = _least_rise(z, t + _STABLE_LAPSE * z, _STABLE_DEPTH) >= 0
    candidates = np.flatnonzero(stable[1:] & ~stable[:-1]) + 1
    steep = np.flatnonzero((_least_rise(z, -t - _STEEP_LAPSE * z, _STEEP_DEPTH) > 0) & (z + _STEEP_DEPTH <= z[-1]))
    last_steep = steep[p[steep] > _LOW_ONE_PROVED_AT].max(initial=-1)
    low_but_true = (candidates > last_steep) & (p[-1] <= _LOW_ONE_PROVED_AT)
    chosen = _separated(candidates[(p[candidates] <= _USUAL_FLOOR) | low_but_true], steep)
    confirmed = chosen[z[chosen] + _STABLE_DEPTH <= z[-1]]
    if len(confirmed):
        return Tropopauses(_described(ascent, confirmed), "found", p[-1])
    without: Status = "none" if p[-1] <= _SURELY_STRATOSPHERE else "ends_low"
    return Tropopauses([], "unconfirmed" if len(chosen) else without, p[-1])


def reported_pressure(levels: pd.DataFrame) -> float:
    """Of the first tropopause that the station itself reported, or NaN."""
    return float(
        np.fmax.reduce(numbers(levels, "pressure")[texts(levels, "level_type") == "tropopause"], initial=np.nan)
    )


def _least_rise(z: Doubles, values: Doubles, depth: float) -> Doubles:
    """For each level, the least value within `depth` above it, less its own. NaN for the last."""
    first, last = np.arange(1, len(z) + 1), np.searchsorted(z, z + depth, "right")
    at_levels = np.minimum.reduceat(np.append(values, np.nan), np.column_stack([first, last]).ravel())[::2]
    least = np.minimum(np.where(last > first, at_levels, np.inf), np.interp(z + depth, z, values))
    return np.append((least - values)[:-1], np.nan)


def _separated(candidates: NDArray[np.intp], steep: NDArray[np.intp]) -> NDArray[np.intp]:
    """The first, and each that is the first above a steep layer which starts above the one before."""
    return candidates[np.unique(np.searchsorted(steep, candidates), return_index=True)[1]]


def _described(ascent: Ascent, rows: NDArray[np.intp]) -> list[Tropopause]:
    p, t = ascent.pressure[rows], ascent.temperature[rows]
    values = np.column_stack([p, ascent.height[rows], t, potential_temperature(p, t), *ascent.wind_at(p)])
    return [Tropopause(number, *row) for number, row in enumerate(values.tolist(), 1)]
