"""Linear growth from a flat sea (Cavaleri and Malanotte-Rizzoli 1981, filtered as in Tolman 1992).

    dN/dt = C (ρa/ρw)² max(u* cos(θ - θ_wind), 0)⁴ exp(-(σ/σ_filter)⁻⁴) / (g² k)

σ_filter is the Pierson-Moskowitz peak g/(28 u*), or half the cut-off frequency if that is higher.
"""

import math

from .._constants import AIR_OVER_WATER_DENSITY, GRAVITY
from .._kernel.functions import exp
from .._kernel.jit import inlined
from .._kernel.lanes import Lanes, maximum, minimum, where
from .._kernel.memory import Strip
from .block import CUTOFF, USTAR, Bins, Block


@inlined
def set_linear_input_shape(block: Block, bins: Bins, strength: float, shape: Strip) -> Lanes:
    """Fill `shape` with the term's factor for each direction, and return σ_filter (rad/s)."""
    ustar = block.point[USTAR]
    for direction in range(bins.nd):
        along = maximum(ustar * block.wind_cosine[direction], 0.0)
        shape[direction] = (along * along) * (along * along) * (strength * (AIR_OVER_WATER_DENSITY / GRAVITY) ** 2)
    return maximum(GRAVITY / 28 / ustar, 0.5 * minimum(block.point[CUTOFF], bins.sigma[bins.nf - 1]))


@inlined
def linear_input_level(block: Block, bins: Bins, frequency: int, filter_sigma: Lanes) -> Lanes:
    """The factor for one frequency that turns the shape into dE/dt, in m²/(Hz rad s)."""
    ratio = filter_sigma / bins.sigma[frequency]
    passed = where(ratio < 2.0, exp(-(ratio * ratio) * (ratio * ratio)), 0.0)
    return passed * (2 * math.pi * bins.sigma[frequency]) / (block.wavenumber[frequency] * block.group_speed[frequency])
