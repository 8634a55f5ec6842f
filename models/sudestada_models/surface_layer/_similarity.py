"""The universal functions of ζ = z/L: linear in stable air, and Businger-Dyer's in unstable air."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Similarity:
    """φM = 1 + `beta_m` ζ and φH = 1 + `beta_h` ζ for ζ > 0 (Mazzeo et al., eq. 17); φM² = φH = (1 − 16 ζ)^−½ below."""

    von_karman: float = 0.41
    beta_m: float = 6.81
    beta_h: float = 7.34

    @property
    def critical_richardson(self) -> float:
        return self.beta_h / self.beta_m**2

    def zeta(self, richardson: ArrayLike) -> Floats:
        """The root of ζ = Ri φM²/φH (eq. 14). NaN from the critical number on, where there is none."""
        ri = np.asarray(richardson, float)
        stable = np.where(ri < self.critical_richardson, np.maximum(ri, 0), np.nan)
        return np.where(ri < 0, ri, stable_root(stable, self.beta_m, self.beta_h))

    def psi_m(self, zeta: Floats) -> Floats:
        """∫ (1 − φM)/ζ dζ."""
        x = (1 - 16 * np.minimum(zeta, 0)) ** 0.25
        unstable = np.log((1 + x) ** 2 * (1 + x**2) / 8) - 2 * np.arctan(x) + np.pi / 2
        return np.where(zeta < 0, unstable, -self.beta_m * zeta)

    def psi_h(self, zeta: Floats) -> Floats:
        """∫ (1 − φH)/ζ dζ."""
        return np.where(zeta < 0, 2 * np.log((1 + np.sqrt(1 - 16 * np.minimum(zeta, 0))) / 2), -self.beta_h * zeta)


def stable_root(ratio: Floats, a: float, b: float) -> Floats:
    """The least positive x with x (1 + b x)/(1 + a x)² = `ratio`."""
    return np.asarray(2 * ratio / (1 - 2 * a * ratio + np.sqrt(1 + 4 * ratio * (b - a))))
