"""Heights, periods and directions from spectra, and their CF descriptions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._spectral_grid import Doubles, SpectralGrid


def _described(units: str, standard_name: str | None, long_name: str) -> dict[str, str]:
    return {"units": units, "long_name": long_name} | ({"standard_name": standard_name} if standard_name else {})


ATTRIBUTES = {
    "lat": _described("degrees_north", "latitude", "latitude"),
    "lon": _described("degrees_east", "longitude", "longitude"),
    "frequency": _described("Hz", "sea_surface_wave_frequency", "bin centre frequency"),
    "direction": _described("degree", "sea_surface_wave_from_direction", "bin centre direction, coming from"),
    "efth": _described("m2 s rad-1", "sea_surface_wave_directional_variance_spectral_density", "variance density"),
    "hs": _described("m", "sea_surface_wave_significant_height", "significant wave height"),
    "tp": _described("s", "sea_surface_wave_period_at_variance_spectral_density_maximum", "peak period, parabolic fit"),
    "tm02": _described(
        "s",
        "sea_surface_wave_mean_period_from_variance_spectral_density_second_frequency_moment",
        "mean period sqrt(m0/m2)",
    ),
    "dir": _described("degree", "sea_surface_wave_from_direction", "mean direction, coming from, clockwise from north"),
    "spr": _described("degree", "sea_surface_wave_directional_spread", "mean directional spread"),
    "ustar": _described("m s-1", None, "friction velocity"),
    "wind_speed": _described("m s-1", "wind_speed", "wind speed at 10 m"),
    "wind_dir": _described("degree", "wind_from_direction", "wind direction, coming from, clockwise from north"),
}


def sea_state(spectra: NDArray[Any], grid: SpectralGrid) -> dict[str, Doubles]:
    """Integral parameters of E(f, θ) in m²/(Hz rad), laid out by frequency, direction and point.

    The moments include an f⁻⁵ tail. `hs` = 4 √m0 (m), `tm02` = √(m0/m2) (s), and `tp` (s) is at the top of a parabola
    through the highest bin of E(f) and its neighbours. `dir` (degrees, coming from) and `spr` = √(2 (1 - r)) (degrees)
    come from the mean unit vector, of length r (Kuik et al. 1988). A flat sea has only a height.
    """
    theta = np.radians(grid.direction)
    band = spectra.sum(axis=1).astype(float)
    weights = grid.moment_weights()
    m0 = np.einsum("f,fp->p", weights, band)
    m2 = np.einsum("f,fp->p", grid.moment_weights(2) * grid.frequency**2, band)
    north, east = (
        np.einsum("f,fp->p", weights, np.einsum("d,fdp->fp", part.astype(spectra.dtype), spectra))
        for part in (np.cos(theta), np.sin(theta))
    )
    present = np.where(m0 > 0, m0, np.nan)
    return {
        "hs": 4 * np.sqrt(m0),
        "tp": np.where(m0 > 0, 1 / peak_frequency(band, grid), np.nan),
        "tm02": np.sqrt(present / m2),
        "dir": compass_degrees(np.arctan2(east / present, north / present)),
        "spr": np.degrees(np.sqrt(2 * np.maximum(1 - np.hypot(east, north) / present, 0))),
    }


def compass_degrees(radians: Doubles) -> Doubles:
    """From 0 up to, but never, 360: also after rounding to float32."""
    return np.degrees(radians).round(4) % 360


def peak_frequency(band: Doubles, grid: SpectralGrid) -> Doubles:
    """Hz, for E(f) by frequency and point. NaN where the highest bin is the last, as the peak may lie beyond."""
    f, top = grid.frequency, band.argmax(axis=0)
    inner = top.clip(1, len(f) - 2)
    low, middle, high = (np.take_along_axis(band, inner[None] + shift, axis=0)[0] for shift in (-1, 0, 1))
    left, right = f[inner] - f[inner - 1], f[inner + 1] - f[inner]
    rise, fall = (middle - low) / left, (middle - high) / right
    vertex = f[inner] - left / 2 + (left + right) / 2 * rise / np.where(rise + fall > 0, rise + fall, np.nan)
    return np.where(top == 0, f[0], np.where(top == len(f) - 1, np.nan, vertex))
