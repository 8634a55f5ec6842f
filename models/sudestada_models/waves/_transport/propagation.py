"""Propagation over the grid, in alternating sweeps along rows and columns.

    ∂(E cos φ)/∂t + ∂((c_x + U) E cos φ)/∂x + ∂((c_y + V) E cos φ)/∂y = 0

The flux form conserves action and gives shoaling. Land absorbs what reaches it and sends nothing; faces next to
land or to a boundary point are first-order.
"""

import math
from typing import NamedTuple

import numpy as np

from .._kernel.jit import inlined, kernel, routine
from .._kernel.lanes import FLUSH_TO_ZERO, WIDTH, lane_bits, set_float_mode, spread, where
from .._kernel.memory import Floats, Strip, aligned_zeros, nudge, skip, strip
from .._parameters import Physics, TimeSteps
from .._spectral_grid import SpectralGrid
from .averaging import Averaging, average, averaging_constants
from .mesh import INACTIVE, SIDES, Mesh, join_seam, side_offset
from .openings import openings_of
from .sweeps import Medium, Planes, sweep_columns, sweep_rows
from .turning import Turning, turn, turning_constants


class Transport(NamedTuple):
    """All constants of propagation and turning."""

    turning: Turning
    averaging: Averaging
    sigma: Floats
    east: Floats
    north: Floats
    """The unit vector of travel, by direction."""
    fastest: Floats
    """The largest c_g of each frequency."""
    per_dy: float
    row_weight: Floats
    longest_steps: Floats
    """By frequency, for waves that travel along a grid line."""
    longest_turning_step: float


def transport_constants(
    mesh: Mesh, grid: SpectralGrid, physics: Physics, steps: TimeSteps, group_speed: Floats
) -> Transport:
    sigma, theta = 2 * np.pi * grid.frequency, np.radians(grid.direction)
    return Transport(
        turning=turning_constants(mesh, grid),
        averaging=averaging_constants(mesh, grid, physics),
        sigma=sigma.astype(np.float32),
        east=-np.sin(theta).round(12).astype(np.float32),
        north=-np.cos(theta).round(12).astype(np.float32),
        fastest=group_speed[:, mesh.wet_cells].max(axis=1),
        per_dy=float(1 / mesh.dy),
        row_weight=mesh.row_weight.astype(np.float32),
        longest_steps=(steps.propagation * sigma / sigma[0]).astype(np.float32),
        longest_turning_step=float(steps.refraction),
    )


def still_medium(mesh: Mesh, physics: Physics) -> Medium:
    """Without ice or currents."""
    has_sea = (mesh.mask != INACTIVE).any(axis=1)
    per_dx, per_dy = ((has_sea / spacing).astype(np.float32) for spacing in (mesh.dx, mesh.dy))
    return Medium(
        mesh.layout, openings_of(mesh, physics), per_dx, per_dy, aligned_zeros(len(SIDES), mesh.cell_count), 0.0
    )


def new_planes(mesh: Mesh, grid: SpectralGrid) -> Planes:
    return Planes(
        aligned_zeros(*mesh.plane_shape),
        aligned_zeros(*mesh.plane_shape),
        aligned_zeros(*mesh.plane_shape),
        aligned_zeros(len(SIDES), mesh.cell_count),
        aligned_zeros(2 * max(grid.n_directions, grid.n_frequencies) + 8, WIDTH),
    )


@kernel
def propagate_frequency(
    spectra: Floats,
    wavenumber: Floats,
    group_speed: Floats,
    constants: Transport,
    medium: Medium,
    planes: Planes,
    frequency: int,
    duration: float,
    parity: int,
) -> None:
    """Turn, propagate and turn again one frequency's spectra (direction by cell). `parity` alternates the order."""
    mode = set_float_mode(FLUSH_TO_ZERO)
    tile_count, stride = len(medium.layout.tile_start), len(wavenumber) // WIDTH
    waves = (constants.sigma[frequency], strip(wavenumber), strip(group_speed))
    turns = max(math.ceil(duration / constants.longest_turning_step - 1e-3), 1)
    early = (turns + parity) // 2

    turn(strip(spectra), waves, constants.turning, strip(planes.circle), tile_count, duration / turns, early)
    _set_face_speeds(strip(group_speed), medium, planes)
    for direction in range(len(constants.east)):
        component = skip(strip(spectra), direction * stride)
        _propagate_component(
            component, strip(group_speed), constants, medium, planes, (frequency, direction), duration, parity
        )
    turn(strip(spectra), waves, constants.turning, strip(planes.circle), tile_count, duration / turns, turns - early)
    set_float_mode(mode)


@inlined
def _set_face_speeds(group_speed: Strip, medium: Medium, planes: Planes) -> None:
    """The mean c_g of a cell and its neighbour; the cell's own next to land."""
    layout, plane = medium.layout, strip(planes.field)
    for tile in range(len(layout.tile_start)):
        plane[layout.tile_start[tile]] = group_speed[tile] * strip(medium.openings.wet)[tile]
    join_seam(plane, layout, 0, len(medium.per_dx))
    for side in range(4):
        faces, neighbour = strip(planes.face_speed[side]), nudge(plane, side_offset(layout, side))
        for tile in range(len(layout.tile_start)):
            beyond = neighbour[layout.tile_start[tile]]
            faces[tile] = where(beyond > 0.0, 0.5 * (group_speed[tile] + beyond), group_speed[tile])


@routine
def _propagate_component(
    component: Strip,
    group_speed: Strip,
    constants: Transport,
    medium: Medium,
    planes: Planes,
    spectral_bin: tuple[int, int],
    duration: float,
    parity: int,
) -> None:
    layout, field, sea = medium.layout, strip(planes.field), strip(medium.openings.sea)
    total = spread(0.0)
    for row in range(len(constants.row_weight)):
        for tile in range(layout.row_tiles[row], layout.row_tiles[row + 1]):
            field[layout.tile_start[tile]] = component[tile] * constants.row_weight[row]
            total += component[tile]
    if not lane_bits(total > 0.0):
        return

    frequency, direction = spectral_bin
    east, north, fastest = constants.east[direction], constants.north[direction], constants.fastest[frequency]
    asked = duration * max(abs(east), abs(north)) / constants.longest_steps[frequency]
    stable = duration * (abs(north) * fastest + medium.fastest_current) * constants.per_dy
    count = max(math.ceil(asked - 1e-3), math.ceil(stable), 1)
    cells = (group_speed, medium.openings)
    average(field, strip(planes.flux), cells, layout, constants.averaging, direction, duration, fastest)
    for number in range(2 * count):
        if (number + parity) % 2 == 0:
            sweep_rows(planes, medium, east, fastest, duration / count)
        else:
            sweep_columns(planes, medium, north, duration / count)

    for row in range(len(constants.row_weight)):
        unweight = spread(1 / constants.row_weight[row])
        for tile in range(layout.row_tiles[row], layout.row_tiles[row + 1]):
            component[tile] = where(sea[tile] > 0.0, field[layout.tile_start[tile]] * unweight, component[tile])
