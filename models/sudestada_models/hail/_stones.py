"""From a dent to a stone, and from a stone to its energy. Diameters are in mm."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

MENDOZA_AIR, LABORATORY_AIR = 1.113, 1.225
"""kg/m³, at 930 hPa and 18 °C, and at 1013.25 hPa and 15 °C."""
LEAST_DROPS, LEAST_BALLS = 5, 3
_GRAVITY = 9.81
_HAIL_DENSITY, _HAIL_DRAG = 890.0, 0.55
_STEEL_DENSITY, _STEEL_DRAG = 7800.0, 0.45


def _falling(diameter: ArrayLike, density: float, drag: float, air: float) -> Floats:
    return np.asarray(np.sqrt(8 / 3 * (density - air) / air * _GRAVITY * np.asarray(diameter, float) / 2000 / drag))


def terminal_speed(diameter: ArrayLike, air_density: float = MENDOZA_AIR) -> Floats:
    """vT = √(8/3 (ρ − ρa)/ρa g r/Cd), in m/s, of a spherical hailstone."""
    return _falling(diameter, _HAIL_DENSITY, _HAIL_DRAG, air_density)


def mass(diameter: ArrayLike) -> Floats:
    """In kg."""
    return np.asarray(_HAIL_DENSITY * np.pi / 6 * (np.asarray(diameter, float) / 1000) ** 3)


def impact_energy(diameter: ArrayLike, air_density: float = MENDOZA_AIR) -> Floats:
    """½ m vT², in J."""
    return mass(diameter) * terminal_speed(diameter, air_density) ** 2 / 2


def drop_height(diameter: ArrayLike, air_density: float = MENDOZA_AIR) -> Floats:
    """From which (m) a steel ball lands with the energy of a stone of its size: h = −vT²/(2g) ln(1 − v²/vT²)."""
    limit = _falling(diameter, _STEEL_DENSITY, _STEEL_DRAG, LABORATORY_AIR) ** 2
    needed = terminal_speed(diameter, air_density) ** 2 * _HAIL_DENSITY / _STEEL_DENSITY
    return np.asarray(-limit / (2 * _GRAVITY) * np.log1p(-needed / limit))


class Calibration(NamedTuple):
    """Stone = `intercept_mm` + `slope` × dent, for one pad material."""

    intercept_mm: float
    slope: float
    r_squared: float = np.nan
    drops: int = 0
    smallest_dent_mm: float = np.nan
    largest_dent_mm: float = np.nan

    def stone(self, dent: ArrayLike) -> Floats:
        return np.asarray(self.intercept_mm + self.slope * np.asarray(dent, float)).clip(0)


def fit_calibration(balls: ArrayLike, dents: ArrayLike) -> Calibration:
    """The least-squares line through drops of steel balls. Raises `ValueError` if they cannot give one."""
    ball, dent = np.asarray(balls, float), np.asarray(dents, float)
    if len(ball) < LEAST_DROPS or len(set(ball)) < LEAST_BALLS:
        raise ValueError(
            f"a calibration needs {LEAST_DROPS} drops with {LEAST_BALLS} sizes of ball, "
            f"and has {len(ball)} with {len(set(ball))}"
        )
    if np.ptp(dent) == 0 or (correlation := np.corrcoef(dent, ball)[0, 1]) < 0.9:
        raise ValueError("the dents do not grow with the balls: a calibration needs a correlation of 0.9")
    slope, intercept = np.polyfit(dent, ball, 1)
    return Calibration(intercept, slope, correlation**2, len(ball), dent.min(), dent.max())
