"""The frequencies and directions on which spectra are held, and linear wave theory on them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._constants import GRAVITY, TAIL_POWER

Doubles = NDArray[np.float64]


@dataclass(frozen=True)
class SpectralGrid:
    """Frequencies in geometric progression, and evenly spaced directions that waves come from."""

    n_frequencies: int = 32
    n_directions: int = 24
    first_frequency: float = 0.04118
    """Hz."""
    frequency_ratio: float = 1.1
    first_direction: float = 0.0
    """Degrees clockwise from north."""

    def __post_init__(self) -> None:
        if self.n_frequencies < 10 or self.n_directions < 12:
            raise ValueError("a spectral grid needs at least 10 frequencies and 12 directions")
        if self.n_frequencies * self.n_directions > 30_000:
            raise ValueError("a spectral grid may have at most 30,000 bins")
        if not (self.first_frequency > 0 and 1.02 <= self.frequency_ratio <= 1.2):
            raise ValueError("the first frequency must be positive, and the frequency ratio from 1.02 to 1.2")

    @classmethod
    def from_axes(cls, frequency: ArrayLike, direction: ArrayLike) -> SpectralGrid:
        """The grid with these bin centres, in Hz and degrees."""
        f, theta = np.asarray(frequency, float), np.asarray(direction, float)
        ratio = (f[-1] / f[0]) ** (1 / max(len(f) - 1, 1))
        grid = cls(len(f), len(theta), round(float(f[0]), 7), round(float(ratio), 6), float(theta[0]))
        if not np.allclose(grid.frequency, f, rtol=1e-3):
            raise ValueError("the frequencies are not in geometric progression")
        if not np.allclose(grid.direction, theta, atol=0.01):
            raise ValueError("the directions do not rise evenly around the circle")
        return grid

    @property
    def frequency(self) -> Doubles:
        """Bin centres, Hz."""
        return self.first_frequency * self.frequency_ratio ** np.arange(self.n_frequencies, dtype=float)

    @property
    def direction(self) -> Doubles:
        """Bin centres, degrees clockwise from north, coming from."""
        return self.first_direction + np.arange(self.n_directions, dtype=float) * 360 / self.n_directions

    @property
    def direction_step(self) -> float:
        """Radians."""
        return 2 * np.pi / self.n_directions

    @property
    def bandwidth(self) -> Doubles:
        """Bin widths, Hz. The first and last bins end at their centres."""
        f = self.frequency
        return np.diff(np.concatenate([f[:1], (f[1:] + f[:-1]) / 2, f[-1:]]))

    def moment_weights(self, power: float = 0) -> Doubles:
        """Weights w (Hz rad) with Σ w q E = ∬ q E df dθ to infinity, for a q that goes as f^power in the tail."""
        weights = self.bandwidth
        weights[-1] += self.frequency[-1] / (TAIL_POWER - 1 - power)
        return weights * self.direction_step


def dispersion(frequency: Doubles, depth: Doubles) -> tuple[Doubles, Doubles]:
    """Wavenumber (rad/m) and group speed (m/s) from σ² = g k tanh(k d), for frequencies in Hz and depths in m."""
    sigma = 2 * np.pi * frequency
    deep = sigma**2 * depth / GRAVITY
    kd = deep / np.sqrt(np.tanh(deep))
    for _ in range(4):
        tanh = np.tanh(kd)
        kd -= (kd * tanh - deep) / (tanh + kd * (1 - tanh**2))
    wavenumber = kd / depth
    return wavenumber, sigma / wavenumber * (0.5 + kd / np.sinh(np.minimum(2 * kd, 100)))
