"""Depth-induced breaking (Battjes and Janssen 1978), and the limit on wave height that backs it up."""

import math

from .._kernel.functions import exp, tanh
from .._kernel.jit import inlined
from .._kernel.lanes import Lanes, Mask, lane_bits, maximum, minimum, spread, where
from .block import DEPTH, MEAN_SIGMA, MEAN_WAVENUMBER, VARIANCE, Bins, Block

_ONSET = 0.04
"""Below this (H_rms/H_max)², fewer than one wave in 10¹⁰ breaks."""


@inlined
def surf_breaking_rate(block: Block, breaker_index: float, strength: float) -> Lanes:
    """-α Q f_m H_max² / (4 m0), in 1/s, with H_max = γ d and (1 - Q) / -ln Q = (H_rms/H_max)²."""
    highest = breaker_index * block.point[DEPTH]
    ratio = 8.0 * block.point[VARIANCE] / (highest * highest)
    if not lane_bits(ratio > _ONSET):
        return spread(0.0)
    inverse = 1.0 / maximum(minimum(ratio, 1.0), _ONSET)
    breaking = spread(0.0)
    for _ in range(8):  # Newton's method, which rises to the root from zero
        image = exp((breaking - 1.0) * inverse)
        breaking += (image - breaking) / maximum(1.0 - image * inverse, 1e-3)
    rate = minimum(breaking, 1.0) * block.point[MEAN_SIGMA] * (-strength / math.pi) / maximum(ratio, _ONSET)
    return where(ratio > _ONSET, rate, 0.0)


@inlined
def limit_height(block: Block, bins: Bins, miche_limit: float, chosen: Mask) -> None:
    """Scale down the chosen spectra that have Hs above γ tanh(k d) / k (Miche 1944), at the mean wavenumber."""
    wavenumber = block.point[MEAN_WAVENUMBER]
    highest = miche_limit * tanh(wavenumber * block.point[DEPTH]) / wavenumber
    allowed = highest * highest / 16.0
    too_high = chosen & (block.point[VARIANCE] > allowed)
    if lane_bits(too_high):
        factor = where(too_high, allowed / block.point[VARIANCE], 1.0)
        for index in range(bins.nf * bins.nd):
            block.spectrum[index] *= factor
