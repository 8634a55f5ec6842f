"""Heights, periods and directions from spectra, and their CF descriptions."""

from collections.abc import Sequence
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
    "wavelength": _described("m", None, "wavelength at the peak"),
    "wind_fraction": _described("1", None, "share of the energy that the wind is driving"),
    "trains": _described("1", None, "number of wave trains of 0.05 m or more"),
    "ice": _described("1", "sea_ice_area_fraction", "sea-ice concentration"),
    "depth": _described("m", "sea_floor_depth_below_sea_surface", "still water depth"),
    "mask": _described("1", None, "0 inactive, 1 sea, 2 open boundary"),
    "transparency_x": _described("1", None, "share of waves that passes unresolved islands, east or west"),
    "transparency_y": _described("1", None, "share of waves that passes unresolved islands, north or south"),
    "ustar": _described("m s-1", None, "friction velocity"),
    "wind_speed": _described("m s-1", "wind_speed", "wind speed at 10 m"),
    "wind_dir": _described("degree", "wind_from_direction", "wind direction, coming from, clockwise from north"),
}


def sea_state(spectra: NDArray[Any], grid: SpectralGrid) -> dict[str, Doubles]:
    """Integral parameters of E(f, θ) in m²/(Hz rad), laid out by frequency, direction and point.

    The moments include an f⁻⁵ tail. `hs` = 4 √m0 (m), `tm02` = √(m0/m2) (s), and `tp` (s) is at the top of a parabola
    through the highest bin of E(f) and its neighbours. `dir` (degrees, coming from) and `spr` = √(2 (1 - r)) (degrees)
    come from the mean unit vector, of length r (Kuik et al. 1988). A flat sea has only a height, and `tp`
    is NaN where the highest bin is the last, as the peak may lie beyond it.
    """
    theta = np.radians(grid.direction)
    parts = np.stack([np.ones_like(theta), np.cos(theta), np.sin(theta)])
    return sea_state_of_sums(np.einsum("qd,fdp->qfp", parts, spectra), grid)


def sea_state_of_sums(sums: NDArray[Any], grid: SpectralGrid) -> dict[str, Doubles]:
    """The same from Σ E, Σ E cos θ and Σ E sin θ, each by frequency and point."""
    band, weights = sums[0], grid.moment_weights().astype(sums.dtype)
    m0, north, east = np.einsum("f,qfp->qp", weights, sums).astype(float)
    m2 = np.einsum("f,fp->p", (grid.moment_weights(2) * grid.frequency**2).astype(sums.dtype), band)
    top = band.argmax(axis=0)
    around = [np.take_along_axis(band, (top[None] + shift).clip(0, len(band) - 1), axis=0)[0] for shift in (-1, 0, 1)]
    present = np.where((m0 > 0) & (m2 > 0), m0, np.nan)
    period = np.where(np.isfinite(present) & (top < len(band) - 1), 1 / peak_frequency(top, around, grid), np.nan)
    return {"hs": 4 * np.sqrt(m0), "tp": period, "tm02": np.sqrt(present / m2)} | direction_and_spread(
        north / present, east / present
    )


def direction_and_spread(north: Doubles, east: Doubles) -> dict[str, Doubles]:
    """In degrees, from the energy-weighted means of cos θ and sin θ."""
    spread = np.sqrt(2 * np.maximum(1 - np.sqrt(east**2 + north**2), 0))
    return {"dir": compass_degrees(np.arctan2(east, north)), "spr": np.degrees(spread)}


def compass_degrees(radians: Doubles) -> Doubles:
    """From 0 up to, but never, 360: also after rounding to float32."""
    degrees = np.degrees(radians).round(4)
    return np.where(degrees < 0, degrees + 360, degrees + 0.0)


def peak_frequency(top: NDArray[Any], around: Sequence[NDArray[Any]], grid: SpectralGrid) -> Doubles:
    """Hz, from the index of the highest bin and E(f) below, at and above it. An end bin gives its own centre."""
    centre, (low, middle, high) = grid.frequency[top], (part.astype(float) for part in around)
    left, right = centre * (1 - 1 / grid.frequency_ratio), centre * (grid.frequency_ratio - 1)
    rise, fall = (middle - low) / left, (middle - high) / right
    inside = (top > 0) & (top < grid.n_frequencies - 1) & (rise + fall > 0)
    vertex = centre - left / 2 + (left + right) / 2 * rise / np.where(inside, rise + fall, 1)
    return np.asarray(np.where(inside, vertex, centre))
