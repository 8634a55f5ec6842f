"""Giving spectra another height."""

import numpy as np

from ._constants import TAIL_POWER
from ._kernel.memory import Floats
from ._spectral_grid import Doubles, SpectralGrid


def rescaled(spectra: Floats, factors: Doubles, grid: SpectralGrid) -> Floats:
    """E(f, θ) by frequency, direction and point, with Hs times a factor r and the same steepness: A E(f √r, θ).

    Periods grow as √r. With the energy alone changed, the source terms would soon undo it.
    """
    last = grid.n_frequencies - 1
    position = np.arange(last + 1)[:, None] + np.log(factors) / (2 * np.log(grid.frequency_ratio))
    below = np.floor(position).astype(int)

    def at(bins: np.ndarray, weight: Doubles) -> Floats:
        beyond = (bins >= 0) * grid.frequency_ratio ** (-TAIL_POWER * np.maximum(bins - last, 0))
        picked = np.take_along_axis(spectra, bins.clip(0, last)[:, None], axis=0)
        return np.asarray(picked * (weight * beyond).astype(np.float32)[:, None])

    shifted = at(below, below + 1 - position) + at(below + 1, position - below)
    before, after = (np.einsum("f,fp->p", grid.moment_weights(), each.sum(axis=1)) for each in (spectra, shifted))
    return np.asarray(shifted * (factors**2 * before / np.where(after > 0, after, 1)).astype(np.float32))
