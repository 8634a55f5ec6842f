"""From relative amplitudes of brightness, ΔI/I, to those of density and wind. Equation numbers are the thesis's."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

_GAMMA, _SOUND, _GRAVITY, _SCALE_HEIGHT, _BUOYANCY_PERIOD = 1.4, 282.0, 9.5, 6000.0, 294.0
_DAMPING = 3.9e9
"""m³, from the constants of appendix C. Its own result, ε = 5 λx/λz, does not follow from them."""
_THICKNESS = 6000.0
OXYGEN_RATIOS = {"a": 0.617, "b": 1.330}
"""With the oxygen's peak 3 km below the emission's, or at it (4-21)."""


class Layer(NamedTuple):
    emission_factor: float = 1.85
    """(ΔI/I)/(Δρo/ρo); the default is for Barth's chemistry."""
    oxygen_ratio: float = OXYGEN_RATIOS["a"]
    """|(Δρo/ρo)/(Δρ/ρ)|."""

    @property
    def density_factor(self) -> float:
        """|(Δρ/ρ)/(ΔI/I)| (4-22). Brightness and density are in antiphase."""
        return 1 / (self.emission_factor * self.oxygen_ratio)

    @property
    def wind_factor(self) -> int:
        """Ux/(ΔI/I) = C N/√(γ − 1), in whole m/s as in (4-23)."""
        return round(_SOUND * self.density_factor / float(np.sqrt(_GAMMA - 1)))


_ADOPTED = Layer()


def chapman_factor(kelvin: float = 200.0) -> float:
    """The emission factor for Chapman's chemistry, with midnight's concentrations (4-15)."""
    by_oxygen = 5e-11 * np.exp(-610 / (1.987 * kelvin)) * 1.12e12
    by_molecules = 4.3e-12 * np.exp(-1700 / (1.987 * kelvin)) * 4.36e12
    molecules_per_atom = 1 - 0.22e-3 * _GAMMA * _SCALE_HEIGHT
    return float(3 - (by_oxygen + by_molecules * molecules_per_atom) / (1.18 + by_oxygen + by_molecules))


def _densities(amplitude: ArrayLike, layer: Layer) -> pd.DataFrame:
    a = np.atleast_1d(np.asarray(amplitude, float))
    return pd.DataFrame({"oxygen": a / layer.emission_factor, "density": a * layer.density_factor})


def linear_waves(amplitude: ArrayLike, period_h: ArrayLike, layer: Layer = _ADOPTED) -> pd.DataFrame:
    """The relative amplitudes `oxygen` and `density`, and the winds `ux` and `uz` (m/s), by (4-22) to (4-24)."""
    ux = layer.wind_factor * np.asarray(amplitude, float)
    return _densities(amplitude, layer).assign(ux=ux, uz=295 * ux / (3600 * np.asarray(period_h, float)))


def kinetic_energy(ux: ArrayLike) -> float:
    """½ Σ Ux², in m²/s² (2-45)."""
    return float(np.nansum(np.asarray(ux, float) ** 2) / 2)


def saturated_waves(
    amplitude: ArrayLike, period_h: ArrayLike, wavelength_km: ArrayLike, layer: Layer = _ADOPTED
) -> pd.DataFrame:
    """As `linear_waves` by Weinstock's theory (4-30, 4-32), with `vertical_km`, `damping` and `layer_response`.

    The theory needs the molecular damping ε ≪ 1. The response is the share of the wave that a Gaussian layer 6 km
    thick lets one see; the thesis takes it as 1. Its tables' winds are 1.287 times its own equation's, and these.
    """
    period, across = 3600 * np.asarray(period_h, float), 1000 * np.asarray(wavelength_km, float)
    vertical = _BUOYANCY_PERIOD * across / np.sqrt(period**2 - _BUOYANCY_PERIOD**2)
    omega, kx, kz = 2 * np.pi / period, 2 * np.pi / across, 2 * np.pi / vertical
    above = omega**4 * kz**2 + ((_GAMMA - 1) * _GRAVITY * kx**2) ** 2
    below = (omega * (_GAMMA - 1)) ** 2 * (kz**2 + kz**4 * _SCALE_HEIGHT**2)
    waves = _densities(amplitude, layer)
    uz = _SCALE_HEIGHT * np.sqrt(above / below) * waves["density"]
    return waves.assign(
        ux=uz * period / _BUOYANCY_PERIOD,
        uz=uz,
        vertical_km=vertical / 1000,
        damping=_DAMPING * across / vertical**4,
        layer_response=np.exp(-((kz * _THICKNESS) ** 2) / (16 * np.log(2))),
    )


def eddy_diffusion(waves: pd.DataFrame) -> tuple[float, float]:
    """Dzz and Dxx (m²/s) by (4-26) and (4-33), from `period_h`, `wavelength_km`, `vertical_km`, `ux` and `uz`."""
    if not (vertical_variance := (waves["uz"] ** 2).sum()) > 0:
        return np.nan, np.nan
    kx, kz = (2 * np.pi / (1000 * waves[name]) for name in ("wavelength_km", "vertical_km"))
    omega = 2 * np.pi / (3600 * waves["period_h"])
    dzz = float((waves["uz"] ** 2 / 2 * kz / (2 * _SCALE_HEIGHT * (kx**2 + kz**2) * omega)).sum())
    return dzz, dzz * (waves["ux"] ** 2).sum() / vertical_variance
