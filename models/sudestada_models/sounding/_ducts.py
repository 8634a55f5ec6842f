"""Radar ducts, after Berbery and Brizuela (1982)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

_STEP = 20.0
_CEILING = 4000.0
_EARTH_RADIUS = 6.371e6
_ZERO_CELSIUS = 273.15
_METRES_PER_KELVIN = 287.05 / 9.80665
"""R/g for dry air."""
_HIGHEST_GROUND = 450.0
"""Hectopascals: no station has less."""
_WIDEST_SPACING = 3000.0
"""Metres between usable levels, beyond which interpolation says nothing about the air between them."""


class InsufficientSoundingError(ValueError):
    """The sounding cannot tell whether there is a duct."""


def refractivity(pressure: ArrayLike, temperature: ArrayLike, vapour_pressure: ArrayLike) -> Doubles:
    """N = 77.6 P/T - 5.6 e/T + 3.75e5 e/T² (eq. 3), from pressures in hPa and a temperature in °C."""
    p, e, kelvin = (
        np.asarray(pressure, float),
        np.asarray(vapour_pressure, float),
        np.asarray(temperature) + _ZERO_CELSIUS,
    )
    return np.asarray(77.6 * p / kelvin - 5.6 * e / kelvin + 3.75e5 * e / kelvin**2)


def _saturation_pressure(temperature: Doubles) -> Doubles:
    """Over water, hPa, from °C (Bolton 1980, eq. 10)."""
    return 6.112 * np.exp(17.67 * temperature / (temperature + 243.5))


def _usable_levels(levels: pd.DataFrame) -> Doubles:
    """Rows of height, pressure, temperature and dew point, of the levels that have a pressure and a temperature."""
    table = levels.reindex(columns=["height", "pressure", "temperature", "dewpoint"]).to_numpy(float, copy=True)
    surface = levels.reindex(columns=["level_type"])["level_type"].isin(["surface"]).to_numpy()
    ground = max(table[surface & np.isfinite(table[:, 1]), 1], default=np.inf)
    table = table[np.isfinite(table[:, 1:3]).all(axis=1) & (table[:, 1] > 0) & (table[:, 1] <= ground)]
    if np.isnan(table[:, 0]).any():
        table = table[np.argsort(-table[:, 1], kind="stable")]
        table[:, 0] = _hydrostatic_heights(*table.T)
    return np.asarray(table)


def _hydrostatic_heights(height: Doubles, pressure: Doubles, temperature: Doubles, dewpoint: Doubles) -> Doubles:
    """Metres, for levels from the ground up: the reported heights, and between them Δz = (R/g) Tv ln(p₁/p₂).

    A layer's misfit to its reported heights is spread through it. With no height at all, the first level is at zero.
    """
    vapour = np.nan_to_num(_saturation_pressure(dewpoint))
    virtual = (temperature + _ZERO_CELSIUS) / (1 - 0.378 * vapour / pressure)
    thickness = _METRES_PER_KELVIN * (virtual[:-1] + virtual[1:]) / 2 * np.log(pressure[:-1] / pressure[1:])
    rise, known = np.concatenate([[0], np.cumsum(thickness)]), np.isfinite(height)
    misfit = np.interp(rise, rise[known], (height - rise)[known]) if known.any() else 0
    return np.where(known, height, rise + misfit)


def refractivity_profile(levels: pd.DataFrame) -> pd.DataFrame:
    """`height_m` above ground, `n` and `m`, every 20 m up to 4,000 m or as far as the levels allow.

    `levels` has `pressure` (hPa), `height` (m above sea level), `temperature` and `dewpoint` (°C). The ground is the
    lowest level with a temperature. Missing heights are filled hydrostatically.
    ln P, T and relative humidity are linear in height between levels, and
    M = N + 10⁶ z/R (eq. 4). Heights where the humidity is unknown have NaN.
    """
    table = _usable_levels(levels)
    z, p, t, dewpoint = table[np.unique(table[:, 0], return_index=True)[1]].T
    moist = np.isfinite(dewpoint)
    if moist.sum() < 2:
        raise InsufficientSoundingError("fewer than two levels have pressure, height, temperature and dew point")
    if p[0] < _HIGHEST_GROUND:
        raise InsufficientSoundingError("the levels near the ground are missing")
    z = z - z[0]
    height = np.arange(0, min(_CEILING, z[-1]) + 1e-6, _STEP)

    def at_steps(known: Doubles, values: Doubles) -> Doubles:
        above = np.searchsorted(known, height).clip(1, len(known) - 1)
        bridged = (known[above] - known[above - 1] <= _WIDEST_SPACING) | np.isin(height, known)
        return np.where(bridged, np.interp(height, known, values, left=np.nan, right=np.nan), np.nan)

    pressure = np.exp(at_steps(z, np.log(p)))
    temperature = at_steps(z, t)
    humidity = _saturation_pressure(dewpoint[moist]) / _saturation_pressure(t[moist])
    n = refractivity(pressure, temperature, at_steps(z[moist], humidity) * _saturation_pressure(temperature))
    if not np.isfinite(np.diff(n)).any():
        raise InsufficientSoundingError("too few levels below 4,000 m have temperature and dew point")
    return pd.DataFrame({"height_m": height, "n": n, "m": n + 1e6 * height / _EARTH_RADIUS})


def trapping_layers(profile: pd.DataFrame) -> pd.DataFrame:
    """The layers of a `refractivity_profile` in which M falls with height.

    `base_m` and `top_m` are heights above ground, `m_deficit` is M at the base less M at the top, and `max_angle_deg`
    is the steepest ray that is trapped, √(2·10⁻⁶ deficit) (eq. 6).
    """
    height, m = profile["height_m"].to_numpy(), profile["m"].to_numpy()
    edges = np.diff(np.concatenate([[0], np.diff(m) < 0, [0]]))
    base, top = np.flatnonzero(edges == 1), np.flatnonzero(edges == -1)
    deficit = m[base] - m[top]
    angle = np.degrees(np.sqrt(2e-6 * deficit))
    return pd.DataFrame({"base_m": height[base], "top_m": height[top], "m_deficit": deficit, "max_angle_deg": angle})
