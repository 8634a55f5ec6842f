"""Moist air, on bare arrays. Pressures are in hPa, temperatures in °C and heights in metres."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Doubles = NDArray[np.float64]
Mask = NDArray[np.bool_]
Columns = dict[str, NDArray[Any]]

ZERO_CELSIUS = 273.15
METRES_PER_KELVIN = 287.05 / 9.80665
"""R/g for dry air."""
STANDARD_LEVELS = np.array([1000, 925, 850, 700, 500, 400, 300, 250, 200, 150, 100, 70, 50, 30, 20, 10], float)


def numbers(levels: pd.DataFrame, name: str) -> Doubles:
    """A copy of a column, which may be absent."""
    return np.array(levels[name].to_numpy(float, na_value=np.nan)) if name in levels else np.full(len(levels), np.nan)


def texts(levels: pd.DataFrame, name: str) -> NDArray[np.object_]:
    return levels[name].to_numpy(object, na_value="") if name in levels else np.full(len(levels), "", object)


def is_standard(pressure: Doubles) -> Mask:
    return np.asarray((pressure[:, None] == STANDARD_LEVELS).any(axis=1))


def saturation_pressure(temperature: Doubles) -> Doubles:
    """Over water (Bolton 1980, eq. 10)."""
    return 6.112 * np.exp(17.67 * temperature / (temperature + 243.5))


def dewpoint_of(vapour_pressure: Doubles) -> Doubles:
    log = np.log(np.where(vapour_pressure > 0, vapour_pressure, np.nan) / 6.112)
    return 243.5 * log / (17.67 - log)


def hydrostatic_rise(pressure: Doubles, temperature: Doubles, dewpoint: Doubles) -> Doubles:
    """Heights over the first level: Δz = (R/g) Tv ln(p₁/p₂) (Velasco and Necco 1982, eqs. 1 to 3)."""
    vapour = np.fmax(saturation_pressure(np.minimum(dewpoint, temperature)), 0)
    virtual = (temperature + ZERO_CELSIUS) / (1 - 0.378 * np.minimum(vapour / pressure, 0.1))
    thickness = METRES_PER_KELVIN * (virtual[:-1] + virtual[1:]) / 2 * np.log(pressure[:-1] / pressure[1:])
    return np.concatenate([[0], np.cumsum(thickness)])


def standard_height(pressure: Doubles) -> Doubles:
    """In the standard atmosphere, taken as isothermal above 11 km."""
    return np.where(
        pressure > 226.32, 44330.8 * (1 - (pressure / 1013.25) ** 0.190263), 11000 + 6341.6 * np.log(226.32 / pressure)
    )


def runs(holds: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each stretch of true values starts, and one past where it ends."""
    edges = np.diff(np.concatenate([[0], holds, [0]]))
    return np.flatnonzero(edges == 1), np.flatnonzero(edges == -1)
