"""A spectrum from a height, a period and a direction."""

import numpy as np

from ._spectral_grid import Doubles, SpectralGrid

_PEAK_ENHANCEMENT = 3.3
_SPREAD = np.radians(30)


def jonswap(grid: SpectralGrid, hs: Doubles, peak_period: Doubles, direction: Doubles) -> Doubles:
    """E(f, θ) in m²/(Hz rad) by frequency, direction and point, for Hs in m, Tp in s and a direction in radians.

    The shape is JONSWAP's (Hasselmann et al. 1973), spread as cos^2s(θ/2) by 30°. NaN gives a flat sea.
    """
    known = np.isfinite(hs + direction) & (peak_period > 0)
    peak = (1 / np.where(known, peak_period, 10)).clip(grid.frequency[0], grid.frequency[-1])
    relative = grid.frequency[:, None] / peak
    enhancement = _PEAK_ENHANCEMENT ** np.exp(-((relative - 1) ** 2) / (2 * np.where(relative < 1, 0.07, 0.09) ** 2))
    band = relative**-5 * np.exp(-1.25 * relative**-4) * enhancement
    angles = ((1 + np.cos(np.radians(grid.direction)[:, None] - np.where(known, direction, 0))) / 2) ** (
        2 / _SPREAD**2 - 1
    )
    variance = np.einsum("f,fp->p", grid.moment_weights(), band) * angles.sum(axis=0)
    return np.asarray((band * np.where(known, hs / 4, 0) ** 2 / variance)[:, None] * angles)
