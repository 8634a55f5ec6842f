"""Gravity waves near 97 km from the oxygen green line, after Molina Cuevas (1979)."""

from ._retrieval import Layer, chapman_factor, eddy_diffusion, kinetic_energy, linear_waves, saturated_waves
from ._scans import zenith_factor
from ._series import fourier_amplitudes

__all__ = [
    "Layer",
    "chapman_factor",
    "eddy_diffusion",
    "fourier_amplitudes",
    "kinetic_energy",
    "linear_waves",
    "saturated_waves",
    "zenith_factor",
]
