"""Breaking of saturated waves (Ardhuin et al. 2010, eqs. 12 to 14), as a rate in 1/s.

    -σ (C/B_r²) [δ max(B - B_r, 0)² + (1 - δ) max(B' - B_r, 0)²]

B'(k, θ) is k³ F(k, θ') cos²(θ - θ') summed over a sector about θ, and B is its largest value at that wavenumber.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._kernel.jit import inlined
from ..._kernel.lanes import lane_bits, maximum, spread
from ..._kernel.memory import Floats, Strip, skip, wrap_ends
from ..._parameters import Ardhuin2010
from ..._spectral_grid import SpectralGrid
from ..block import Bins, Block, circle, row


class Whitecapping(NamedTuple):
    window: Floats
    """cos² of the angles from the centre of the sector to its edge."""
    threshold: float
    isotropic: float
    directional: float


def whitecapping_constants(grid: SpectralGrid, physics: Ardhuin2010) -> Whitecapping:
    reach = int(math.radians(min(physics.saturation_half_width, 90)) / grid.direction_step + 1e-6)
    strength = -physics.saturation_strength / physics.saturation_threshold**2
    return Whitecapping(
        window=(np.cos(np.arange(reach + 1) * grid.direction_step) ** 2).astype(np.float32),
        threshold=float(physics.saturation_threshold),
        isotropic=strength * physics.saturation_isotropy,
        directional=strength * (1 - physics.saturation_isotropy),
    )


@inlined
def add_whitecapping(block: Block, bins: Bins, constants: Whitecapping, frequency: int, saturation: Strip) -> bool:
    """Add the rate of one row. Return whether any lane breaks; if so, `saturation` holds B'."""
    wavenumber = block.wavenumber[frequency]
    scale = wavenumber * wavenumber * wavenumber * block.group_speed[frequency] * (bins.direction_step / (2 * math.pi))
    if not lane_bits(scale * block.row_sum[frequency] > 0.99 * constants.threshold):
        return False

    energy, around = row(block.spectrum, bins, frequency), circle(block, bins, 0)
    for direction in range(bins.nd):
        around[direction] = scale * energy[direction]
    wrap_ends(around, bins.nd, len(constants.window) - 1)
    highest = spread(0.0)
    for start in range(0, bins.nd, 4):  # four sums at once keep the processor's adders busy
        first = min(start, bins.nd - 4)
        near = skip(around, first)
        a, b, c, d = near[0], near[1], near[2], near[3]
        for apart in range(1, len(constants.window)):
            weight = constants.window[apart]
            a += weight * (near[-apart] + near[apart])
            b += weight * (near[1 - apart] + near[1 + apart])
            c += weight * (near[2 - apart] + near[2 + apart])
            d += weight * (near[3 - apart] + near[3 + apart])
        saturation[first], saturation[first + 1], saturation[first + 2], saturation[first + 3] = a, b, c, d
        highest = maximum(highest, maximum(maximum(a, b), maximum(c, d)))
    if not lane_bits(highest > constants.threshold):
        return False

    excess = maximum(highest - constants.threshold, 0.0)
    isotropic = excess * excess * (constants.isotropic * bins.sigma[frequency])
    directional = spread(constants.directional * bins.sigma[frequency])
    rate = row(block.diagonal, bins, frequency)
    for direction in range(bins.nd):
        excess = maximum(saturation[direction] - constants.threshold, 0.0)
        rate[direction] += isotropic + directional * excess * excess
    return True
