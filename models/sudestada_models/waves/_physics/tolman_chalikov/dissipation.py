"""Dissipation of Tolman and Chalikov (1996), as a rate in 1/s, blended between 1.75 and 2.5 times the input's peak f_i.

long waves:   -2 u* h k² φ,   φ = b₀ + b₁ f̃ + b₂ f̃^-b₃,   f̃ = f_i u*/g,   h = the height of the waves above 2 f_i
short waves:  -a₀ (u*/g)² f³ (α/0.002)^B,   B = a₁ (f u*/g)^-a₂,   α = the Phillips level at f
"""

import math
from typing import NamedTuple

from ..._constants import GRAVITY
from ..._kernel.functions import exp, log
from ..._kernel.jit import inlined
from ..._kernel.lanes import Lanes, maximum, minimum, spread, sqrt
from ..._parameters import TolmanChalikov
from ..block import USTAR, WIND_SEA_SIGMA, Bins, Block, row

_FULLY_GROWN = 0.009
"""The least f̃."""


class Dissipation(NamedTuple):
    a0: float
    a1: float
    a2: float
    b0: float
    b1: float
    b2: float
    b3: float
    least_peak: float


def dissipation_constants(physics: TolmanChalikov) -> Dissipation:
    """b₂ and b₃ bend φ so that it ends at its least value."""
    b0, b1, least = physics.long_wave_offset, physics.long_wave_slope, physics.least_long_wave_dissipation
    peak, b3 = _FULLY_GROWN, 8.0
    if least > b0 + b1 * peak:
        peak = max((least - b0) / b1 - 0.0025, peak)
        b3 = b1 * peak / (least - b0 - b1 * peak)
    short = (physics.short_wave_strength, physics.short_wave_exponent, physics.short_wave_exponent_power)
    return Dissipation(*map(float, (*short, b0, b1, least - b0 - b1 * peak, b3, peak)))


@inlined
def _mixing_length(block: Block, bins: Bins) -> Lanes:
    start, root_ratio = 2.0 * block.point[WIND_SEA_SIGMA], math.sqrt(bins.sigma[1] / bins.sigma[0])
    variance = spread(0.0)
    for frequency in range(bins.nf):
        low, high = bins.sigma[frequency] / root_ratio, bins.sigma[frequency] * root_ratio
        variance += (
            block.row_sum[frequency] * bins.area[frequency] * minimum(maximum((high - start) / (high - low), 0.0), 1.0)
        )
    last = bins.nf - 1
    beyond = minimum(bins.sigma[last] / start, 1.0)
    tail = block.row_sum[last] * (bins.variance_weight[last] - bins.area[last])
    return 4.0 * sqrt(variance + tail * (beyond * beyond) * (beyond * beyond))


@inlined
def add_dissipation(block: Block, bins: Bins, constants: Dissipation, rows: int) -> None:
    ustar, peak = block.point[USTAR], block.point[WIND_SEA_SIGMA]
    age_scale = ustar / (2 * math.pi * GRAVITY)
    scaled = maximum(peak * age_scale, constants.least_peak)
    phi = constants.b0 + constants.b1 * scaled + constants.b2 * exp(-constants.b3 * log(scaled / constants.least_peak))
    turbulence = -2.0 * ustar * _mixing_length(block, bins) * phi
    for frequency in range(rows):
        sigma, wavenumber = bins.sigma[frequency], block.wavenumber[frequency]
        level = block.row_sum[frequency] * (bins.direction_step * sigma**5 / (2 * math.pi * GRAVITY**2 * 0.002))
        power = constants.a1 * exp(-constants.a2 * log(sigma * age_scale))
        steepness = exp(minimum(power * log(maximum(level, 1e-20)), 30.0))
        short = age_scale * age_scale * steepness * (-constants.a0 * sigma**3 / (2 * math.pi))
        short_share = minimum(maximum((sigma / peak - 1.75) / 0.75, 0.0), 1.0)
        total = (1.0 - short_share) * turbulence * wavenumber * wavenumber + short_share * short
        rate = row(block.diagonal, bins, frequency)
        for direction in range(bins.nd):
            rate[direction] += total
