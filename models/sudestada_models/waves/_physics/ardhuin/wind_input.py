"""Growth by the wind (Janssen 1991, with the sheltering of Ardhuin et al. 2010, eqs. 19 to 21), as a rate in 1/s.

    (ρa/ρw) (βmax/κ²) e^Z Z⁴ x² cos²(θ - θ') σ,   Z = ln(k z₁) + κ / (x cos(θ - θ')) < 0,   x = u'/C + z_α

u' and θ' belong to the stress that longer waves have left over.
"""

import math
from typing import NamedTuple

from ..._constants import AIR_OVER_WATER_DENSITY, GRAVITY, VON_KARMAN
from ..._kernel.functions import exp, log
from ..._kernel.jit import inlined, routine
from ..._kernel.lanes import Lanes, lane_bits, maximum, minimum, spread, sqrt, where
from ..._parameters import Ardhuin2010
from ..block import ROUGHNESS, USTAR, WAVE_STRESS, WIND_COS, WIND_SEA_SIGMA, WIND_SIN, Bins, Block, mean_frequency, row
from .swell_damping import SwellDamping, boundary_layer, damping_rate

_TAIL_STEPS = 12
_SLOWEST_TAIL_WAVE = 0.05
"""Waves with u*/C below this take no stress (Janssen 1991)."""


class WindInput(NamedTuple):
    miles: float
    """βmax/κ²."""
    wave_age_shift: float
    sheltering: float


def wind_input_constants(physics: Ardhuin2010) -> WindInput:
    return WindInput(physics.coupling / VON_KARMAN**2, float(physics.wave_age_shift), float(physics.sheltering))


@routine
def set_air_sea_rates(block: Block, bins: Bins, constants: WindInput, damping: SwellDamping) -> None:
    """Start the diagonal with growth plus swell damping; note the wave stress and the wind sea's mean frequency."""
    layer = boundary_layer(block, bins, damping)
    stress = block.point[USTAR] * block.point[USTAR]
    total_cos, total_sin = stress * block.point[WIND_COS], stress * block.point[WIND_SIN]
    taken_cos = taken_sin = wind_sea = wind_sea_period = spread(0.0)

    for frequency in range(bins.nf):
        energy, rate = row(block.spectrum, bins, frequency), row(block.diagonal, bins, frequency)
        isotropic, following = damping_rate(block, damping, layer, frequency)
        for direction in range(bins.nd):
            rate[direction] = isotropic + following * block.wind_cosine[direction]

        left, left_cos, left_sin = _polar(
            total_cos - constants.sheltering * taken_cos, total_sin - constants.sheltering * taken_sin
        )
        slowness = block.wavenumber[frequency] / bins.sigma[frequency]
        age = sqrt(left) * slowness + constants.wave_age_shift
        reach = VON_KARMAN / age
        log_height = log(block.wavenumber[frequency] * block.point[ROUGHNESS])
        least_cosine = reach / maximum(-log_height, 1e-3)
        if not lane_bits(least_cosine < 1.0):
            continue

        scale = age * age * (AIR_OVER_WATER_DENSITY * constants.miles * bins.sigma[frequency])
        gain_cos = gain_sin = growing = spread(0.0)
        for direction in range(bins.nd):
            cosine = left_cos * bins.cos[direction] + left_sin * bins.sin[direction]
            driven = cosine > least_cosine
            if lane_bits(driven):
                z = log_height + reach / cosine
                shape = z * z * cosine
                net = rate[direction] + where(driven, scale * exp(z) * (shape * shape), 0.0)
                rate[direction] = net
                forced = where(driven, energy[direction], 0.0)
                growing += forced
                gain = forced * maximum(net, 0.0)
                gain_cos += gain * bins.cos[direction]
                gain_sin += gain * bins.sin[direction]
        momentum = slowness * (GRAVITY / AIR_OVER_WATER_DENSITY * bins.area[frequency])
        taken_cos += momentum * gain_cos
        taken_sin += momentum * gain_sin
        wind_sea += growing * bins.variance_weight[frequency]
        wind_sea_period += growing * bins.period_weight[frequency]

    left, left_cos, left_sin = _polar(
        total_cos - constants.sheltering * taken_cos, total_sin - constants.sheltering * taken_sin
    )
    in_tail = _tail_stress(block, bins, constants, left, left_cos, left_sin)
    block.point[WAVE_STRESS] = _polar(taken_cos + in_tail * left_cos, taken_sin + in_tail * left_sin)[0]
    block.point[WIND_SEA_SIGMA] = mean_frequency(bins, wind_sea, wind_sea_period)


@inlined
def _polar(x: Lanes, y: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    length = sqrt(x * x + y * y + 1e-30)
    return length, x / length, y / length


@inlined
def _tail_stress(block: Block, bins: Bins, constants: WindInput, stress: Lanes, cos: Lanes, sin: Lanes) -> Lanes:
    """The stress (m²/s²) that the f⁻⁵ tail takes, from the last bin up to k z₁ = 1.

    The stress τ that is left follows d ln τ / d ln σ = -level (βmax/κ²) e^Z Z⁴: in the tail, sheltering is complete.
    """
    last = bins.sigma[bins.nf - 1]
    energy = row(block.spectrum, bins, bins.nf - 1)
    level = spread(0.0)
    for direction in range(bins.nd):
        cosine = maximum(cos * bins.cos[direction] + sin * bins.sin[direction], 0.0)
        level += energy[direction] * cosine * cosine * cosine
    level *= constants.miles * bins.direction_step * last**5 / (2 * math.pi * GRAVITY**2)

    ustar = sqrt(stress)
    first = maximum(_SLOWEST_TAIL_WAVE * GRAVITY / ustar, last)
    log_height = minimum(log(first * first * block.point[ROUGHNESS] / GRAVITY), 0.0)
    step = log_height * (-0.5 / _TAIL_STEPS)
    first_age = ustar * first / GRAVITY
    lost = loss = spread(0.0)
    for node in range(_TAIL_STEPS):
        rise = step * (node + 0.5)
        age = first_age * exp(rise - 0.5 * (lost + 0.5 * loss)) + constants.wave_age_shift
        z = minimum(log_height + 2.0 * rise + VON_KARMAN / age, 0.0)
        loss = level * step * exp(z) * (z * z) * (z * z)
        lost += loss
    return stress * (1.0 - exp(-lost))
