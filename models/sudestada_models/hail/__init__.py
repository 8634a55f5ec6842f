"""Hail pads: calibration and size spectra after Lac Prugent et al. (1982), storms after Núñez and Pérez (1982)."""

from ._spectrum import fit_spectrum
from ._stones import Calibration, drop_height, fit_calibration, impact_energy, terminal_speed
from ._storms import energy_law, pad_totals

__all__ = [
    "Calibration",
    "drop_height",
    "energy_law",
    "fit_calibration",
    "fit_spectrum",
    "impact_energy",
    "pad_totals",
    "terminal_speed",
]
