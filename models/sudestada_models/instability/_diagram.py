"""The curves of a thermodynamic diagram: a row of temperatures (°C) for each, at the pressures given (hPa)."""

import numpy as np

from .._ascent import KAPPA
from ..sounding._air import ZERO_CELSIUS, Doubles, dewpoint_of
from ._parcel import pseudo_adiabat

MIXING_RATIOS = (0.1, 0.4, 1, 2, 4, 7, 10, 16, 24)
"""g/kg."""


def dry_adiabats(pressure: Doubles) -> Doubles:
    return np.outer(np.arange(-60, 190, 10) + ZERO_CELSIUS, (pressure / 1000) ** KAPPA) - ZERO_CELSIUS


def pseudo_adiabats(pressure: Doubles) -> Doubles:
    return np.array([pseudo_adiabat(pressure, 1000, start) for start in range(-20, 40, 5)])


def mixing_lines(pressure: Doubles) -> Doubles:
    """The inverse of `mixing_ratio`."""
    ratios = np.array(MIXING_RATIOS)
    return dewpoint_of(np.outer(ratios / (622 + ratios), pressure))
