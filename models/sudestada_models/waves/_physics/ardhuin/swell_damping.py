"""Loss of swell to the air (Ardhuin et al. 2010, eqs. 8 to 10), as a rate in 1/s.

    viscous:    -s₅ (ρa/ρw) 2k √(2νσ)
    turbulent:  -(ρa/ρw) 16 f_e σ² u_orb / g,   f_e = s₁ [f_GM + (s₃ + s₂ cos(θ - θ_wind)) u*/u_orb]

The two are blended by the Reynolds number 2 u_orb Hs/ν, scaled by Hs/4 m.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..._constants import AIR_OVER_WATER_DENSITY, AIR_VISCOSITY, GRAVITY, VON_KARMAN
from ..._kernel.functions import exp, log, polynomial, tanh
from ..._kernel.jit import inlined
from ..._kernel.lanes import Lanes, maximum, minimum, spread, sqrt
from ..._kernel.memory import Floats
from ..._parameters import Ardhuin2010
from ..._spectral_grid import SpectralGrid
from ..block import ROUGHNESS, USTAR, Bins, Block

_EXCURSION_RANGE = (3.0, 1e8)


class SwellDamping(NamedTuple):
    viscous: Floats
    turbulent: Floats
    log_friction_factor: Floats
    """ln f_GM as a polynomial in ln(excursion / roughness)."""
    wind_friction: float
    following_friction: float
    critical_reynolds: float
    reynolds_transition: float
    roughness_ratio: float


class BoundaryLayer(NamedTuple):
    """A bin's rate is viscous[f] k `laminar` + turbulent[f] (`isotropic` + `following` cos(θ - θ_wind))."""

    laminar: Lanes
    isotropic: Lanes
    following: Lanes


def swell_damping_constants(grid: SpectralGrid, physics: Ardhuin2010) -> SwellDamping:
    sigma = 2 * np.pi * grid.frequency
    viscous = physics.viscous_damping * 2 * np.sqrt(2 * AIR_VISCOSITY * sigma)
    turbulent = physics.swell_friction * 16 * sigma**2 / GRAVITY
    return SwellDamping(
        viscous=(-AIR_OVER_WATER_DENSITY * viscous).astype(np.float32),
        turbulent=(-AIR_OVER_WATER_DENSITY * turbulent).astype(np.float32),
        log_friction_factor=_fit_friction_factor(),
        wind_friction=float(physics.swell_friction_wind),
        following_friction=float(physics.swell_friction_following),
        critical_reynolds=float(physics.critical_reynolds),
        reynolds_transition=float(physics.reynolds_transition),
        roughness_ratio=float(physics.swell_roughness_ratio),
    )


def _fit_friction_factor() -> Floats:
    """Grant and Madsen (1979): f = 0.08 / (ker² 2√ζ + kei² 2√ζ), with ζ = 1 / (21.2 κ √f excursion/roughness)."""
    excursion = np.geomspace(*_EXCURSION_RANGE, 100)
    factor = np.full_like(excursion, 0.05)
    for _ in range(50):
        argument = 2 / np.sqrt(21.2 * VON_KARMAN * excursion * np.sqrt(factor))
        factor = (factor + 0.08 / (special.ker(argument) ** 2 + special.kei(argument) ** 2)) / 2
    return np.polyfit(np.log(excursion), np.log(factor), 5).astype(np.float32)


@inlined
def boundary_layer(block: Block, bins: Bins, constants: SwellDamping) -> BoundaryLayer:
    """The state of the air's oscillating boundary layer, which all bins share."""
    variance = velocity_variance = spread(0.0)
    for frequency in range(bins.nf):
        energy = block.row_sum[frequency] * bins.area[frequency]
        variance += energy
        velocity_variance += energy * (bins.sigma[frequency] * bins.sigma[frequency])
    excursion, velocity = 2.0 * sqrt(variance), 2.0 * sqrt(velocity_variance)
    reynolds = velocity * excursion * excursion * (2 / AIR_VISCOSITY)
    turbulent = 0.5 + 0.5 * tanh((reynolds - constants.critical_reynolds) / constants.reynolds_transition)

    ustar = block.point[USTAR]
    roughness = maximum(constants.roughness_ratio * block.point[ROUGHNESS], 0.1 * AIR_VISCOSITY / ustar)
    relative = minimum(maximum(excursion / roughness, _EXCURSION_RANGE[0]), _EXCURSION_RANGE[1])
    friction_factor = exp(polynomial(constants.log_friction_factor, log(relative)))
    return BoundaryLayer(
        1.0 - turbulent,
        turbulent * (friction_factor * velocity + constants.wind_friction * ustar),
        turbulent * constants.following_friction * ustar,
    )


@inlined
def damping_rate(block: Block, constants: SwellDamping, layer: BoundaryLayer, frequency: int) -> tuple[Lanes, Lanes]:
    """The rate of one frequency as a + b cos(θ - θ_wind)."""
    viscous = constants.viscous[frequency] * block.wavenumber[frequency] * layer.laminar
    return viscous + constants.turbulent[frequency] * layer.isotropic, constants.turbulent[frequency] * layer.following
