"""A sounding as clean arrays, from the ground up."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .sounding._air import ZERO_CELSIUS, Doubles, hydrostatic_rise, numbers, saturation_pressure, texts

GAS_CONSTANT = 287.05
"""Of dry air, J/(kg K)."""
GRAVITY = 9.80665
KAPPA = 2 / 7
_COLUMNS = ("pressure", "height", "temperature", "dewpoint", "wind_dir", "wind_speed")


@dataclass(frozen=True)
class Ascent:
    """The levels that have a temperature, and apart from them those that have a wind. Each pressure comes once."""

    pressure: Doubles
    """hPa."""
    rise: Doubles
    """Metres above the first level, by the hypsometric equation alone, so that no wrong height spoils a lapse rate."""
    height: Doubles
    """Metres above sea level: `rise` tied to the reported heights. NaN if there are none."""
    temperature: Doubles
    dewpoint: Doubles
    wind_pressure: Doubles
    wind_dir: Doubles
    wind_speed: Doubles
    ground: float
    """The pressure of the surface level, or else of the lowest level with a temperature or a wind."""

    @classmethod
    def of(cls, levels: pd.DataFrame) -> "Ascent":
        """From a table as the formats give it, in any order and with any column or value missing."""
        p, z, t, td, direction, speed = (numbers(levels, name) for name in _COLUMNS)
        surface = texts(levels, "level_type") == "surface"
        direction = np.where(speed == 0, 0, direction)
        has_wind = np.isfinite(direction + speed)
        lowest = p[(p > 0) & surface] if np.any((p > 0) & surface) else p[(p > 0) & (has_wind | np.isfinite(t))]
        ground = lowest.max(initial=0)

        def upwards(pressure: Doubles, chosen: NDArray[np.bool_]) -> NDArray[np.intp]:
            rows = np.flatnonzero(chosen & (pressure > 0) & (pressure <= ground))
            return rows[np.unique(-pressure[rows], return_index=True)[1]]

        rows = upwards(p, np.isfinite(t))
        dewpoint = np.minimum(td[rows], t[rows])
        rise = hydrostatic_rise(p[rows], t[rows], dewpoint)[: len(rows)]
        known = np.isfinite(z[rows])
        height = rise + interpolated(rise, rise[known], (z[rows] - rise)[known], beyond=None)
        wind_p = np.where(np.isnan(p), np.exp(interpolated(z, np.maximum.accumulate(height), np.log(p[rows]))), p)
        winds = upwards(wind_p, has_wind)
        return cls(p[rows], rise, height, t[rows], dewpoint, wind_p[winds], direction[winds], speed[winds], ground)

    def wind_at(self, pressure: Doubles, widest: float = 0.3) -> tuple[Doubles, Doubles]:
        """Direction (degrees, from) and speed (m/s), interpolated as a vector. See `at_pressure`."""
        angle = np.radians(self.wind_dir)
        east, north = (
            at_pressure(pressure, self.wind_pressure, self.wind_speed * part(angle), widest)
            for part in (np.sin, np.cos)
        )
        return np.degrees(np.arctan2(east, north)).round(6) % 360, np.hypot(east, north)


def interpolated(x: Doubles, known: Doubles, values: Doubles, beyond: float | None = np.nan) -> Doubles:
    """As `numpy.interp`, but NaN if nothing is known."""
    return np.interp(x, known, values, beyond, beyond) if len(known) else np.full(len(x), np.nan)


def at_pressure(wanted: Doubles, pressure: Doubles, values: Doubles, widest: float = np.inf) -> Doubles:
    """Linear in ln p. NaN beyond the values, and between two that are more than `widest` apart in ln p."""
    known = np.isfinite(values)
    x, levels = -np.log(wanted), -np.log(pressure[known])
    edges = np.concatenate([[-np.inf], levels, [np.inf]])
    gap = edges[np.searchsorted(levels, x) + 1] - edges[np.searchsorted(levels, x, "right")]
    return np.where(gap <= widest, interpolated(x, levels, values[known]), np.nan)


def mixing_ratio(pressure: Doubles, dewpoint: Doubles) -> Doubles:
    """kg/kg, from hPa and °C, over water."""
    vapour = np.minimum(saturation_pressure(dewpoint), pressure / 2)
    return 0.622 * vapour / (pressure - vapour)


def virtual_temperature(temperature: Doubles, mixing: Doubles) -> Doubles:
    """Kelvin, from °C and kg/kg."""
    return (temperature + ZERO_CELSIUS) * (1 + mixing / 0.622) / (1 + mixing)


def potential_temperature(pressure: Doubles, temperature: Doubles) -> Doubles:
    """Kelvin, from hPa and °C."""
    return (temperature + ZERO_CELSIUS) * (1000 / pressure) ** KAPPA
