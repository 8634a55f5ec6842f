"""One step of one spectral component along the rows, or along the columns, of a plane."""

import math
from typing import NamedTuple

from .._kernel.jit import inlined, routine
from .._kernel.lanes import maximum, spread
from .._kernel.memory import Floats, Strip, nudge, strip
from .mesh import EAST, NORTH, Layout, join_seam, side_offset
from .openings import Openings
from .quickest import outflow


class Planes(NamedTuple):
    """One thread's memory. The planes are zero wherever there is no tile."""

    field: Floats
    flux: Floats
    back_flux: Floats
    face_speed: Floats
    circle: Floats


class Medium(NamedTuple):
    """What the waves travel through. It changes with the ice and the currents."""

    layout: Layout
    openings: Openings
    per_dx: Floats
    per_dy: Floats
    """By row, in 1/m; zero in rows without sea."""
    face_current: Floats
    """By side and cell: the current out through that face, in m/s."""
    fastest_current: float
    """Zero if there are no currents."""


@routine
def sweep_rows(planes: Planes, medium: Medium, east: float, fastest: float, step: float) -> None:
    """`east` is that part of the direction of travel. Towards the poles, a row takes as many sub-steps as it needs."""
    for row in range(len(medium.per_dx)):
        count = math.ceil(step * (abs(east) * fastest + medium.fastest_current) * medium.per_dx[row])
        for _ in range(count):
            _sweep(planes, medium, EAST, east, step / count, row, row + 1)


@routine
def sweep_columns(planes: Planes, medium: Medium, north: float, step: float) -> None:
    if north != 0.0 or medium.fastest_current > 0.0:
        _sweep(planes, medium, NORTH, north, step, 0, len(medium.per_dy))


@inlined
def _sweep(
    planes: Planes, medium: Medium, axis: int, heading: float, step: float, first_row: int, end_row: int
) -> None:
    """Each cell gives to its neighbour ahead; a current may also carry waves to the one behind."""
    layout, field, sea = medium.layout, strip(planes.field), strip(medium.openings.sea)
    ahead, behind = (axis, axis + 1) if heading >= 0 else (axis + 1, axis)
    if axis == EAST:
        join_seam(field, layout, first_row, end_row)
    _set_outflow(strip(planes.flux), planes, medium, ahead, abs(heading), step, first_row, end_row)
    flux, inflow = strip(planes.flux), nudge(strip(planes.flux), side_offset(layout, behind))
    admitted = strip(medium.openings.admitted[ahead])
    if medium.fastest_current > 0.0:
        _set_outflow(strip(planes.back_flux), planes, medium, behind, -abs(heading), step, first_row, end_row)
        back, back_inflow = strip(planes.back_flux), nudge(strip(planes.back_flux), side_offset(layout, ahead))
        for tile in range(layout.row_tiles[first_row], layout.row_tiles[end_row]):
            at = layout.tile_start[tile]
            field[at] += strip(medium.openings.admitted[behind])[tile] * back_inflow[at] - sea[tile] * back[at]
    for tile in range(layout.row_tiles[first_row], layout.row_tiles[end_row]):
        at = layout.tile_start[tile]
        field[at] = maximum(field[at] + (admitted[tile] * inflow[at] - sea[tile] * flux[at]), 0.0)


@inlined
def _set_outflow(
    flux: Strip, planes: Planes, medium: Medium, side: int, heading: float, step: float, first_row: int, end_row: int
) -> None:
    layout, field = medium.layout, strip(planes.field)
    behind, ahead = nudge(field, -side_offset(layout, side)), nudge(field, side_offset(layout, side))
    speed, current = strip(planes.face_speed[side]), strip(medium.face_current[side])
    sharpness = strip(medium.openings.sharpness[side])
    for row in range(first_row, end_row):
        per_speed = spread(step * (medium.per_dy[row] if side >= NORTH else medium.per_dx[row]))
        per_group_speed = per_speed * heading
        for tile in range(layout.row_tiles[row], layout.row_tiles[row + 1]):
            courant = speed[tile] * per_group_speed
            if medium.fastest_current > 0.0:
                courant = maximum(courant + current[tile] * per_speed, 0.0)
            at = layout.tile_start[tile]
            flux[at] = outflow(behind[at], field[at], ahead[at], courant, sharpness[tile])
    if side < NORTH:
        join_seam(flux, layout, first_row, end_row)
