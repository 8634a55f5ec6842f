"""Spatial averaging against the garden-sprinkler effect (Tolman 2002).

A spectral bin stands for a range of speeds and directions, so in a step its energy should spread over a rectangle,
±γ_s Δc_g Δt long and ±γ_n c_g Δθ Δt wide. A sixth of each cell's energy goes to each corner of that rectangle, shared
linearly among the nearest cells. The share that would land on a coast stays where it was, so energy is conserved.
"""

from typing import NamedTuple

import numpy as np

from .._kernel.jit import inlined, routine
from .._kernel.lanes import WIDTH, maximum
from .._kernel.memory import Floats, Strip, nudge, skip, strip
from .._parameters import Physics
from .._spectral_grid import SpectralGrid
from .mesh import Layout, Mesh, join_seam
from .openings import AXES, Openings


class Averaging(NamedTuple):
    shares: Floats
    """What a cell gives to each neighbour, over c_g Δt: by direction, row (with one more at each end) and axis."""
    reach: Floats
    """The furthest corner in cells, over c_g Δt: by direction and row."""


def averaging_constants(mesh: Mesh, grid: SpectralGrid, physics: Physics) -> Averaging:
    heading = -1j * np.exp(-1j * np.radians(grid.direction))[:, None]
    along = physics.averaging_along * (grid.frequency_ratio - 1 / grid.frequency_ratio) / 2
    across = physics.averaging_across * grid.direction_step
    shares = np.zeros((grid.n_directions, len(mesh.dx), len(AXES)))
    reach = np.zeros(shares.shape[:2])
    for corner in (heading * (along + 1j * across), heading * (along - 1j * across)):
        x, y = np.broadcast_arrays(corner.real / mesh.dx, corner.imag / mesh.dy)
        diagonal = np.minimum(abs(x), abs(y))
        shares += (
            np.stack([abs(x) - diagonal, abs(y) - diagonal, diagonal * (x * y > 0), diagonal * (x * y < 0)], -1) / 6
        )
        reach = np.maximum(reach, np.maximum(abs(x), abs(y)))
    return Averaging(
        np.pad(shares, ((0, 0), (1, 1), (0, 0))).astype(np.float32),
        np.pad(reach, ((0, 0), (1, 1))).astype(np.float32),
    )


@inlined
def _shares(constants: Averaging, direction: int, row: int, step: float, fastest: float) -> tuple[float, ...]:
    """A row's shares over c_g, reduced if a corner would lie beyond the next cell."""
    scale = step / max(constants.reach[direction, row] * step * fastest, 1.0)
    shares = constants.shares[direction, row]
    return shares[0] * scale, shares[1] * scale, shares[2] * scale, shares[3] * scale


@routine
def average(
    field: Strip,
    moving: Strip,
    cells: tuple[Strip, Openings],
    layout: Layout,
    constants: Averaging,
    direction: int,
    step: float,
    fastest: float,
) -> None:
    """Average a plane. `moving` is a scratch plane; `cells` holds c_g and where the sea is open."""
    group_speed, openings = cells
    sea = strip(openings.averaged)
    for tile in range(len(layout.tile_start)):
        at = layout.tile_start[tile]
        moving[at] = field[at] * group_speed[tile] * sea[tile]
    join_seam(moving, layout, 0, len(layout.row_tiles) - 1)

    stride, counts = len(openings.sea) // WIDTH, strip(openings.averaged_neighbours)
    north, south = nudge(moving, layout.plane_width), nudge(moving, -layout.plane_width)
    for row in range(len(layout.row_tiles) - 1):
        below = _shares(constants, direction, row, step, fastest)
        own = _shares(constants, direction, row + 1, step, fastest)
        above = _shares(constants, direction, row + 2, step, fastest)
        for tile in range(layout.row_tiles[row], layout.row_tiles[row + 1]):
            at, count = layout.tile_start[tile], skip(counts, tile)
            given = own[0] * count[0] + own[1] * count[stride] + own[2] * count[2 * stride] + own[3] * count[3 * stride]
            from_above = above[1] * north[at] + above[2] * nudge(north, 1)[at] + above[3] * nudge(north, -1)[at]
            from_below = below[1] * south[at] + below[2] * nudge(south, -1)[at] + below[3] * nudge(south, 1)[at]
            beside = own[0] * (nudge(moving, 1)[at] + nudge(moving, -1)[at])
            field[at] = maximum(field[at] + sea[tile] * (from_above + from_below + beside - given * moving[at]), 0.0)
