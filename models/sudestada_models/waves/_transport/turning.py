"""Refraction by depth, and the turning of great circles against the meridians.

    dθ/dt = σ / sinh(2kd) (cos θ ∂d/∂x - sin θ ∂d/∂y) - c_g tan(φ) sin θ / R

θ is where the waves come from, clockwise from north. Where the bottom is so steep that the Courant number would pass
0.7, its slope is reduced to fit.
"""

from typing import NamedTuple

import numpy as np

from .._kernel.jit import inlined, routine
from .._kernel.lanes import WIDTH, Lanes, lane_bits, maximum, spread, sqrt
from .._kernel.memory import Floats, Strip, skip, strip, wrap_ends
from .._spectral_grid import SpectralGrid
from .mesh import SEA, Mesh
from .quickest import apply_fluxes, face_flux

_LARGEST_COURANT = 0.7


class Turning(NamedTuple):
    slope_east: Floats
    slope_north: Floats
    """∇d / d by cell, in 1/m."""
    curvature: Floats
    face_cos: Floats
    face_sin: Floats
    """Means of cos θ and sin θ over each direction and the next, divided by Δθ."""
    direction_step: float


def turning_constants(mesh: Mesh, grid: SpectralGrid) -> Turning:
    free = mesh.mask == SEA
    slope_east, slope_north = (mesh.to_cells(free * slope / mesh.depth) for slope in mesh.gradient(mesh.depth))
    theta = np.radians(grid.direction)
    heading = (np.exp(1j * theta) + np.exp(1j * np.roll(theta, -1))) / (2 * grid.direction_step)
    return Turning(
        slope_east,
        slope_north,
        mesh.to_cells(free * mesh.curvature[:, None]),
        heading.real.astype(np.float32),
        heading.imag.astype(np.float32),
        grid.direction_step,
    )


@routine
def turn(
    spectra: Strip,
    waves: tuple[float, Strip, Strip],
    constants: Turning,
    scratch: Strip,
    tile_count: int,
    step: float,
    repeats: int,
) -> None:
    """Turn one frequency of every tile through `repeats` steps. `waves` is σ, and k and c_g by cell."""
    sigma, wavenumber, group_speed = waves
    nd, stride = len(constants.face_cos), len(constants.curvature) // WIDTH
    values, flux = skip(scratch, 2), skip(scratch, nd + 5)
    for tile in range(tile_count if repeats else 0):
        energy, total = skip(spectra, tile), spread(0.0)
        for direction in range(nd):
            values[direction] = energy[direction * stride]
            total += values[direction]
        if not lane_bits(total > 0.0):
            continue

        east, north = strip(constants.slope_east)[tile], strip(constants.slope_north)[tile]
        refraction = maximum(group_speed[tile] - 0.5 * sigma / wavenumber[tile], 0.0) * step
        courant = refraction * sqrt(east * east + north * north) / constants.direction_step
        refraction /= maximum(courant / _LARGEST_COURANT, 1.0)
        with_cos = refraction * east
        with_sin = -refraction * north - group_speed[tile] * strip(constants.curvature)[tile] * step
        for _ in range(repeats):
            _advect(values, flux, nd, with_cos, with_sin, constants)
        for direction in range(nd):
            energy[direction * stride] = values[direction]


@inlined
def _advect(values: Strip, flux: Strip, nd: int, with_cos: Lanes, with_sin: Lanes, constants: Turning) -> None:
    wrap_ends(values, nd, 2)
    for face in range(nd):
        courant = with_cos * constants.face_cos[face] + with_sin * constants.face_sin[face]
        flux[face] = face_flux(skip(values, face), courant)
    flux[-1] = flux[nd - 1]
    apply_fluxes(values, flux, nd)
