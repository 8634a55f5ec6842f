"""Friction velocity and roughness over a sea that carries part of the stress (Janssen 1991).

    U = (u*/κ) ln(z/z₁),   z₁ = α₀ u*² / (g √(1 - τ_w/u*²))

Both are solved for L = ln(z/z₁), in which the equation is convex, so that Newton's method cannot overshoot.
"""

import math

from ..._constants import GRAVITY, VON_KARMAN, WIND_HEIGHT
from ..._kernel.functions import exp, log
from ..._kernel.jit import inlined
from ..._kernel.lanes import maximum, minimum, spread, sqrt
from ..block import ROUGHEST, ROUGHNESS, SMOOTHEST, USTAR, WAVE_STRESS, WIND_SPEED, Block

_LARGEST_WAVE_SHARE = 0.999


@inlined
def start_without_wave_stress(block: Block, charnock: float) -> None:
    """Set u* (m/s) and z₁ (m) for τ_w = 0, and the bounds of L for this wind."""
    wind = VON_KARMAN * block.point[WIND_SPEED]
    scale = log(WIND_HEIGHT * GRAVITY / charnock / (wind * wind))
    smoothest = roughest = spread(12.0)
    for _ in range(7):
        smoothest = maximum(scale + 2.0 * log(smoothest), 3.0)
        roughest = maximum(scale + 0.5 * math.log(1 - _LARGEST_WAVE_SHARE) + 2.0 * log(roughest), 3.0)
    block.point[SMOOTHEST] = smoothest
    block.point[ROUGHEST] = roughest
    block.point[USTAR] = wind / smoothest
    block.point[ROUGHNESS] = WIND_HEIGHT * exp(-smoothest)


@inlined
def update_friction_velocity(block: Block, charnock: float, wave_stress_cap: float) -> None:
    """Set u* (m/s) and z₁ (m) for the present wave-supported stress (m²/s²)."""
    wind = VON_KARMAN * block.point[WIND_SPEED]
    stress = minimum(block.point[WAVE_STRESS], wave_stress_cap) / (wind * wind)
    smooth = wind * wind * (charnock / (GRAVITY * WIND_HEIGHT))
    profile = minimum(block.point[SMOOTHEST], 1.0 / sqrt(stress + 1e-12))
    for _ in range(5):
        wave_share = stress * profile * profile
        root = smooth * exp(profile) / (profile * profile)
        air_share = root * root
        slope = 2.0 * (wave_share + air_share * (profile - 2.0))
        profile = maximum(profile - profile * (wave_share + air_share - 1.0) / slope, block.point[ROUGHEST])
    block.point[USTAR] = wind / profile
    block.point[ROUGHNESS] = WIND_HEIGHT * exp(-profile)
