"""Short waves wiped out by longer breakers (Ardhuin et al. 2010, eqs. 16 to 18), as a rate in 1/s.

    -C_cu ∬ |C - C'| P(k', θ') / (2π²) dk' dθ',   P = 28.4 max(√B' - √B_r, 0)²

Celerities are those of deep water. |C - C'| is smooth in the angle between the waves, so the sum over θ' goes through
its first three Fourier harmonics: 14 products for a bin in place of several hundred, within 0.5 % of the full sum.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._constants import GRAVITY
from ..._kernel.jit import inlined
from ..._kernel.lanes import maximum, spread, sqrt
from ..._kernel.memory import Floats, Strip, skip
from ..._parameters import Ardhuin2010
from ..._spectral_grid import SpectralGrid
from ..block import PER_FREQUENCY, Bins, Block, row


class CumulativeBreaking(NamedTuple):
    gap: int
    """Rows between a breaker and the longest wave that it wipes out."""
    root_threshold: float
    harmonics: Floats
    """cos θ, sin θ, cos 2θ, ... by direction."""
    overtaking: Floats
    """Fourier coefficients of the rate, by short-wave row, breaker row and harmonic."""


def cumulative_breaking_constants(grid: SpectralGrid, physics: Ardhuin2010) -> CumulativeBreaking:
    sigma, theta = 2 * np.pi * grid.frequency, np.radians(grid.direction)
    celerity = GRAVITY / sigma
    apart = np.exp(1j * (theta - theta[0]))
    relative_speed = np.abs(celerity[:, None, None] - celerity[None, :, None] * apart)
    coefficients = np.fft.rfft(relative_speed).real[..., :4] * np.array([1, 2, 2, 2]) / grid.n_directions
    wavenumber_step = 2 * np.pi * grid.bandwidth / (celerity / 2)
    crests = 28.4 / (2 * np.pi**2) * wavenumber_step * grid.direction_step
    return CumulativeBreaking(
        gap=max(round(physics.cumulative_gap / (grid.frequency_ratio - 1)), 1),
        root_threshold=math.sqrt(physics.saturation_threshold),
        harmonics=np.stack([wave(n * theta) for n in (1, 2, 3) for wave in (np.cos, np.sin)], 1).astype(np.float32),
        overtaking=np.ascontiguousarray(-physics.cumulative_strength * coefficients * crests[:, None], np.float32),
    )


@inlined
def note_breakers(
    block: Block, bins: Bins, constants: CumulativeBreaking, frequency: int, saturation: Strip, breaking: bool
) -> None:
    """Keep the harmonics of one row's breaking probability, for the rows above."""
    mean = cos1 = sin1 = cos2 = sin2 = cos3 = sin3 = spread(0.0)
    for direction in range(bins.nd if breaking else 0):
        excess = maximum(sqrt(saturation[direction]) - constants.root_threshold, 0.0)
        probability = excess * excess
        mean += probability
        cos1 += probability * constants.harmonics[direction, 0]
        sin1 += probability * constants.harmonics[direction, 1]
        cos2 += probability * constants.harmonics[direction, 2]
        sin2 += probability * constants.harmonics[direction, 3]
        cos3 += probability * constants.harmonics[direction, 4]
        sin3 += probability * constants.harmonics[direction, 5]
    kept = skip(block.per_frequency, frequency * PER_FREQUENCY)
    kept[0], kept[1], kept[2], kept[3], kept[4], kept[5], kept[6] = mean, cos1, sin1, cos2, sin2, cos3, sin3


@inlined
def add_cumulative_breaking(
    block: Block, bins: Bins, constants: CumulativeBreaking, frequency: int, longest_breaker: int
) -> None:
    """Add the rate of one row, from the breakers noted in rows `longest_breaker` and up."""
    if frequency - constants.gap < longest_breaker:
        return
    mean = cos1 = sin1 = cos2 = sin2 = cos3 = sin3 = spread(0.0)
    for breaker in range(longest_breaker, frequency - constants.gap + 1):
        kept = skip(block.per_frequency, breaker * PER_FREQUENCY)
        mean += kept[0] * constants.overtaking[frequency, breaker, 0]
        cos1 += kept[1] * constants.overtaking[frequency, breaker, 1]
        sin1 += kept[2] * constants.overtaking[frequency, breaker, 1]
        cos2 += kept[3] * constants.overtaking[frequency, breaker, 2]
        sin2 += kept[4] * constants.overtaking[frequency, breaker, 2]
        cos3 += kept[5] * constants.overtaking[frequency, breaker, 3]
        sin3 += kept[6] * constants.overtaking[frequency, breaker, 3]
    rate = row(block.diagonal, bins, frequency)
    for direction in range(bins.nd):
        first = mean + cos1 * constants.harmonics[direction, 0] + sin1 * constants.harmonics[direction, 1]
        second = first + cos2 * constants.harmonics[direction, 2] + sin2 * constants.harmonics[direction, 3]
        rate[direction] += second + cos3 * constants.harmonics[direction, 4] + sin3 * constants.harmonics[direction, 5]
