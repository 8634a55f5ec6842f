"""Propagation over the grid, in alternating sweeps along rows and columns.

    ∂(E cos φ)/∂t + ∂(c_x E cos φ)/∂x + ∂(c_y E cos φ)/∂y = 0

The flux form conserves energy and gives shoaling. Land absorbs what reaches it and sends nothing; faces next to
land or to a fixed point are first-order.
"""

import math
from typing import NamedTuple

import numpy as np

from .._kernel.jit import inlined, kernel, routine
from .._kernel.lanes import FLUSH_TO_ZERO, WIDTH, lane_bits, maximum, set_float_mode, spread, where
from .._kernel.memory import Floats, Strip, aligned_zeros, nudge, skip, strip
from .._parameters import Physics, TimeSteps
from .._spectral_grid import SpectralGrid
from .averaging import Averaging, average, averaging_constants
from .mesh import EAST, INACTIVE, NORTH, SEA, SIDES, SOUTH, WEST, Layout, Mesh, join_seam, side_offset
from .quickest import outflow
from .turning import Turning, turn, turning_constants


class Transport(NamedTuple):
    """All constants of propagation and turning."""

    layout: Layout
    turning: Turning
    averaging: Averaging
    sigma: Floats
    east: Floats
    north: Floats
    """The unit vector of travel, by direction."""
    fastest: Floats
    """The largest c_g of each frequency."""
    per_dx: Floats
    per_dy: Floats
    """By row, 1/m."""
    row_weight: Floats
    sea: Floats
    wet: Floats
    sharpness: Floats
    """By side and cell."""
    longest_steps: Floats
    """By frequency, for waves that travel along a grid line."""
    longest_turning_step: float


class Planes(NamedTuple):
    """One thread's memory. The planes are zero wherever there is no tile."""

    field: Floats
    flux: Floats
    face_speed: Floats
    circle: Floats


def transport_constants(
    mesh: Mesh, grid: SpectralGrid, physics: Physics, steps: TimeSteps, group_speed: Floats
) -> Transport:
    sigma, theta = 2 * np.pi * grid.frequency, np.radians(grid.direction)
    sea, has_sea = mesh.mask == SEA, (mesh.mask != INACTIVE).any(axis=1)
    return Transport(
        layout=mesh.layout,
        turning=turning_constants(mesh, grid),
        averaging=averaging_constants(mesh, grid, physics),
        sigma=sigma.astype(np.float32),
        east=-np.sin(theta).round(12).astype(np.float32),
        north=-np.cos(theta).round(12).astype(np.float32),
        fastest=group_speed[:, mesh.wet_cells].max(axis=1),
        per_dx=(has_sea / mesh.dx).astype(np.float32),
        per_dy=(has_sea / mesh.dy).astype(np.float32),
        row_weight=mesh.row_weight.astype(np.float32),
        sea=mesh.to_cells(sea),
        wet=mesh.to_cells(mesh.mask != INACTIVE),
        sharpness=mesh.to_cells(np.stack([(sea & mesh.neighbour(sea, *side)) / 6 for side in SIDES])),
        longest_steps=(steps.propagation * sigma / sigma[0]).astype(np.float32),
        longest_turning_step=float(steps.refraction),
    )


def new_planes(mesh: Mesh, grid: SpectralGrid) -> Planes:
    return Planes(
        aligned_zeros(*mesh.plane_shape),
        aligned_zeros(*mesh.plane_shape),
        aligned_zeros(len(SIDES), mesh.cell_count),
        aligned_zeros(2 * grid.n_directions + 8, WIDTH),
    )


@kernel
def propagate_frequency(
    spectra: Floats,
    wavenumber: Floats,
    group_speed: Floats,
    constants: Transport,
    planes: Planes,
    frequency: int,
    duration: float,
    parity: int,
) -> None:
    """Turn, propagate and turn again one frequency's spectra (direction by cell). `parity` alternates the order."""
    mode = set_float_mode(FLUSH_TO_ZERO)
    tile_count, stride = len(constants.layout.tile_start), len(wavenumber) // WIDTH
    waves = (constants.sigma[frequency], strip(wavenumber), strip(group_speed))
    turns = max(math.ceil(duration / constants.longest_turning_step - 1e-3), 1)
    early = (turns + parity) // 2

    turn(strip(spectra), waves, constants.turning, strip(planes.circle), tile_count, duration / turns, early)
    _set_face_speeds(strip(group_speed), constants, planes)
    for direction in range(len(constants.east)):
        component = skip(strip(spectra), direction * stride)
        _propagate_component(component, strip(group_speed), constants, planes, frequency, direction, duration, parity)
    turn(strip(spectra), waves, constants.turning, strip(planes.circle), tile_count, duration / turns, turns - early)
    set_float_mode(mode)


@inlined
def _set_face_speeds(group_speed: Strip, constants: Transport, planes: Planes) -> None:
    """The mean c_g of a cell and its neighbour; the cell's own next to land."""
    layout, plane = constants.layout, strip(planes.field)
    for tile in range(len(layout.tile_start)):
        plane[layout.tile_start[tile]] = group_speed[tile] * strip(constants.wet)[tile]
    join_seam(plane, layout)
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
    planes: Planes,
    frequency: int,
    direction: int,
    duration: float,
    parity: int,
) -> None:
    layout, field, sea = constants.layout, strip(planes.field), strip(constants.sea)
    total, finest = spread(0.0), 0.0
    east, north = constants.east[direction], constants.north[direction]
    for row in range(len(constants.row_weight)):
        finest = max(finest, abs(east) * constants.per_dx[row], abs(north) * constants.per_dy[row])
        for tile in range(layout.row_tiles[row], layout.row_tiles[row + 1]):
            field[layout.tile_start[tile]] = component[tile] * constants.row_weight[row]
            total += component[tile]
    if finest == 0.0 or not lane_bits(total > 0.0):
        return

    fastest = constants.fastest[frequency]
    asked = duration * max(abs(east), abs(north)) / constants.longest_steps[frequency]
    count = max(math.ceil(asked - 1e-3), math.ceil(duration * fastest * finest), 1)
    step = duration / count
    average(field, strip(planes.flux), (group_speed, sea), layout, constants.averaging, direction, duration, fastest)
    for number in range(2 * count):
        if (number + parity) % 2 == 0:
            _sweep(planes, constants, EAST if east > 0 else WEST, constants.per_dx, abs(east) * step)
        else:
            _sweep(planes, constants, NORTH if north > 0 else SOUTH, constants.per_dy, abs(north) * step)

    for row in range(len(constants.row_weight)):
        unweight = spread(1 / constants.row_weight[row])
        for tile in range(layout.row_tiles[row], layout.row_tiles[row + 1]):
            component[tile] = where(sea[tile] > 0.0, field[layout.tile_start[tile]] * unweight, component[tile])


@routine
def _sweep(planes: Planes, constants: Transport, side: int, per_spacing: Floats, travel_time: float) -> None:
    """One step towards a side. `travel_time` is the step times that component of the direction of travel."""
    if travel_time == 0.0:
        return
    layout, field, flux = constants.layout, strip(planes.field), strip(planes.flux)
    offset = side_offset(layout, side)
    behind, ahead, inflow = nudge(field, -offset), nudge(field, offset), nudge(flux, -offset)
    speed, sharpness, sea = strip(planes.face_speed[side]), strip(constants.sharpness[side]), strip(constants.sea)
    if side <= WEST:
        join_seam(field, layout)
    for row in range(len(per_spacing)):
        per_speed = spread(travel_time * per_spacing[row])
        for tile in range(layout.row_tiles[row], layout.row_tiles[row + 1]):
            at = layout.tile_start[tile]
            flux[at] = outflow(behind[at], field[at], ahead[at], speed[tile] * per_speed, sharpness[tile])
    if side <= WEST:
        join_seam(flux, layout)
    for tile in range(len(layout.tile_start)):
        at = layout.tile_start[tile]
        field[at] = maximum(field[at] + sea[tile] * (inflow[at] - flux[at]), 0.0)
