"""Sums of spectra over directions, and over cells."""

import numpy as np

from .._kernel.jit import kernel
from .._kernel.lanes import FLUSH_TO_ZERO, WIDTH, set_float_mode, spread
from .._kernel.memory import Floats, Integers, strip


@kernel
def sum_directions(spectra: Floats, cos: Floats, sin: Floats, total: Floats, north: Floats, east: Floats) -> None:
    """Σ E, Σ E cos θ and Σ E sin θ by cell, for one frequency's spectra (direction by cell)."""
    mode, tiles = set_float_mode(FLUSH_TO_ZERO), len(total) // WIDTH
    for tile in range(tiles):
        plain = with_cos = with_sin = spread(0.0)
        for direction in range(len(cos)):
            energy = strip(spectra)[direction * tiles + tile]
            plain += energy
            with_cos += energy * cos[direction]
            with_sin += energy * sin[direction]
        strip(total)[tile], strip(north)[tile], strip(east)[tile] = plain, with_cos, with_sin
    set_float_mode(mode)


@kernel
def combine_cells(source: Floats, cells: Integers, weights: Floats, target: Floats, target_cells: Integers) -> None:
    """target[row, target_cells[i]] = Σ_j weights[i, j] source[row, cells[i, j]]."""
    mode = set_float_mode(FLUSH_TO_ZERO)
    rows = len(source)
    for first in range(0, rows, 4):  # four rows share each look at the weights, and keep the adders busy
        a, b, c, d = first, min(first + 1, rows - 1), min(first + 2, rows - 1), min(first + 3, rows - 1)
        for point in range(len(target_cells)):
            sum_a = sum_b = sum_c = sum_d = np.float32(0)
            for corner in range(cells.shape[1]):
                cell, weight = cells[point, corner], weights[point, corner]
                sum_a += weight * source[a, cell]
                sum_b += weight * source[b, cell]
                sum_c += weight * source[c, cell]
                sum_d += weight * source[d, cell]
            at = target_cells[point]
            target[a, at], target[b, at], target[c, at], target[d, at] = sum_a, sum_b, sum_c, sum_d
    set_float_mode(mode)
