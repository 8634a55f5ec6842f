"""The refractivity of the lowest 4,000 m, after Berbery and Brizuela (1982)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._air import (
    ZERO_CELSIUS,
    Columns,
    Doubles,
    dewpoint_of,
    hydrostatic_rise,
    is_standard,
    numbers,
    runs,
    saturation_pressure,
    texts,
)

Formula = Literal["paper", "itu"]

STEP = 20.0
CEILING = 4000.0
EARTH_RADIUS = 6.371e6
_HIGHEST_GROUND = 450.0
"""Hectopascals: no station has less."""
_WIDEST_SPACING = 3000.0
"""Metres between usable levels, beyond which interpolation says nothing about the air between them."""
_DENSE_SPACING, _DENSE_LEVELS = 60.0, 40
"""So many levels, typically this close, are the sonde's own samples and not a choice of significant levels."""


class InsufficientSoundingError(ValueError):
    """The sounding cannot tell whether there is a duct."""


@dataclass(frozen=True)
class SondeErrors:
    """Standard errors of a measurement, in hPa, K and points of relative humidity."""

    pressure: float = 1.0
    temperature: float = 0.5
    humidity: float = 5.0


USUAL_ERRORS = SondeErrors()


def refractivity(pressure: ArrayLike, temperature: ArrayLike, vapour_pressure: ArrayLike) -> Doubles:
    """N = 77.6 P/T - 5.6 e/T + 3.75e5 e/T² (eq. 3), from pressures in hPa and a temperature in °C.

    ITU-R P.453, eq. 2, is the same, written with the dry pressure P - e.
    """
    p, e, kelvin = (
        np.asarray(pressure, float),
        np.asarray(vapour_pressure, float),
        np.asarray(temperature) + ZERO_CELSIUS,
    )
    return np.asarray(77.6 * p / kelvin - 5.6 * e / kelvin + 3.75e5 * e / kelvin**2)


def _saturation(p: Doubles, t: Doubles, formula: Formula) -> Doubles:
    """ITU-R P.453, eq. 9, includes the enhancement of the vapour pressure by air."""
    if formula == "paper":
        return saturation_pressure(t)
    return (1 + 1e-4 * (7.2 + p * (0.032 + 5.9e-6 * t**2))) * 6.1121 * np.exp((18.678 - t / 234.5) * t / (t + 257.14))


def refractivity_profile(
    levels: pd.DataFrame, *, formula: Formula = "paper", errors: SondeErrors = USUAL_ERRORS
) -> pd.DataFrame:
    """`height_m` above ground, `n` and `m`, every 20 m up to 4,000 m or as far as the levels allow.

    Also `n_error`, the standard error of both, and the `pressure`, `temperature` and `dewpoint` there.
    `levels` has `pressure` (hPa), `height` (m above sea level), `temperature` and `dewpoint` (°C) or `humidity` (%).
    Missing heights are filled hydrostatically. ln P, T and relative humidity are linear in height between levels, and
    M = N + 10⁶ z/R (eq. 4). Heights where the humidity is unknown have NaN.
    """
    return pd.DataFrame(profile_of(levels, formula, errors)[0])


def profile_of(levels: pd.DataFrame, formula: Formula, errors: SondeErrors) -> tuple[Columns, bool]:
    """The same as arrays, and whether the sounding has any levels there besides the standard ones."""
    z, p, t, dewpoint = _usable_levels(levels)
    warm, moist = np.isfinite(t), np.isfinite(t + dewpoint)
    if moist.sum() < 2:
        raise InsufficientSoundingError("fewer than two levels have pressure, height, temperature and dew point")
    if p[0] < _HIGHEST_GROUND:
        raise InsufficientSoundingError("the levels near the ground are missing")
    height = np.arange(0, min(CEILING, z[-1]) + 1e-6, STEP)
    low = z[moist & (z <= CEILING)]
    dense = len(low) >= _DENSE_LEVELS and np.median(np.diff(low)) < _DENSE_SPACING
    humidity = _saturation(p, dewpoint, formula) / _saturation(p, t, formula)
    pressure = np.exp(_at_steps(height, z, np.log(p), False))
    t, humidity = _at_steps(height, z[warm], t[warm], dense), _at_steps(height, z[moist], humidity[moist], dense)

    def n_of(p: Doubles, t: Doubles, humidity: Doubles) -> Doubles:
        return refractivity(p, t, humidity * _saturation(p, t, formula))

    n = n_of(pressure, t, humidity)
    if not np.isfinite(np.diff(n)).any():
        raise InsufficientSoundingError("too few levels below 4,000 m have temperature and dew point")
    each_off = (
        n_of(pressure + errors.pressure, t, humidity),
        n_of(pressure, t + errors.temperature, humidity),
        n_of(pressure, t, humidity + errors.humidity / 100),
    )
    error = np.sqrt(sum((off - n) ** 2 for off in each_off))
    n = _without_wiggles(n, error) if dense else n
    profile = {"height_m": height, "n": n, "m": n + 1e6 * height / EARTH_RADIUS, "n_error": error, "pressure": pressure}
    profile |= {"temperature": t, "dewpoint": dewpoint_of(humidity * saturation_pressure(t))}
    return profile, not is_standard(p[moist & (z > 0) & (z < 1.5 * CEILING)]).all()


def _usable_levels(levels: pd.DataFrame) -> Doubles:
    """Height above ground, pressure, temperature and dew point, of the ground and the levels with a temperature.

    The ground is the surface level, or else the lowest with a temperature or a wind. So if its temperature is missing,
    the next level is not taken for it.
    """
    z, p, t, dewpoint = (numbers(levels, name) for name in ("height", "pressure", "temperature", "dewpoint"))
    if "humidity" in levels:
        from_humidity = dewpoint_of(numbers(levels, "humidity").clip(max=100) / 100 * saturation_pressure(t))
        dewpoint = np.where(np.isnan(dewpoint), from_humidity, dewpoint)
    surface, measured = (texts(levels, "level_type") == "surface") & (p > 0), np.isfinite(t) & (p > 0)
    candidates = surface if surface.any() else measured | (np.isfinite(z + numbers(levels, "wind_speed")) & (p > 0))
    ground = p[candidates].max(initial=0)
    usable = np.flatnonzero(
        (measured & (p <= ground)) | (candidates & (p == ground) & ~(measured & (p == ground)).any())
    )
    if not measured[usable].any():
        return np.empty((4, 0))
    z, p, t, dewpoint = np.array([z, p, t, dewpoint])[:, usable[np.argsort(-p[usable], kind="stable")]]
    if np.isnan(z).any():  # a layer's misfit to its reported heights is spread through it
        rise, known = hydrostatic_rise(p, np.where(np.isnan(t), t[np.isfinite(t)][0], t), dewpoint), np.isfinite(z)
        z = np.where(known, z, rise + (np.interp(rise, rise[known], (z - rise)[known]) if known.any() else 0))
    return np.asarray(np.array([z - z.min(), p, t, dewpoint])[:, np.unique(z, return_index=True)[1]])


def _at_steps(height: Doubles, known: Doubles, values: Doubles, averaged: bool) -> Doubles:
    above = np.searchsorted(known, height).clip(1, len(known) - 1)
    spanned = known[above] - known[above - 1] <= _WIDEST_SPACING
    bridged = spanned | (height == known[above]) | (height == known[above - 1])
    stepped = np.where(bridged, np.interp(height, known, values, left=np.nan, right=np.nan), np.nan)
    if averaged:
        around = height[1:, None] + STEP * (np.arange(10) - 4.5) / 10
        stepped[1:] = np.where(np.isnan(stepped[1:]), np.nan, np.interp(around, known, values).mean(axis=1))
    return stepped


def _without_wiggles(n: Doubles, error: Doubles) -> Doubles:
    """The fewest straight pieces that stay within the error, as significant levels are chosen. Sharp layers stay so."""
    n, pieces = n.copy(), [(first, end - 1) for first, end in zip(*runs(np.isfinite(n)), strict=True)]
    while pieces:
        first, last = pieces.pop()
        piece, line = slice(first, last + 1), np.linspace(n[first], n[last], last - first + 1)
        misfit = np.abs(n[piece] - line) / error[piece]
        if misfit.max() > 1:
            pieces += [(first, first + misfit.argmax()), (first + misfit.argmax(), last)]
        else:
            n[piece] = line
    return n
