"""Radar ducts, after Berbery and Brizuela (1982)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

_STEP = 20.0
_CEILING = 4000.0
_EARTH_RADIUS = 6.371e6
_ZERO_CELSIUS = 273.15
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


def refractivity_profile(levels: pd.DataFrame) -> pd.DataFrame:
    """`height_m` above ground, `n` and `m`, every 20 m up to 4,000 m or as far as the levels allow.

    `levels` has `pressure` (hPa), `height` (m above sea level), `temperature` and `dewpoint` (°C). The ground is the
    lowest level with a temperature. ln P, T and relative humidity are linear in height between levels, and
    M = N + 10⁶ z/R (eq. 4). Heights where the humidity is unknown have NaN.
    """
    table = levels.reindex(columns=["height", "pressure", "temperature", "dewpoint"]).to_numpy(float)
    table = table[np.isfinite(table[:, :3]).all(axis=1)]
    z, p, t, dewpoint = table[np.unique(table[:, 0], return_index=True)[1]].T
    moist = np.isfinite(dewpoint)
    if moist.sum() < 2:
        raise InsufficientSoundingError("fewer than two levels have pressure, height, temperature and dew point")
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
