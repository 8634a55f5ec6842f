"""What a current does within a spectrum: it turns waves, and shifts their intrinsic frequency.

    dθ/dt = (1/k) k·∂U/∂m          dσ/dt = (∂σ/∂d) U·∇d - c_g k·∂U/∂s

s runs along the waves' path and m to its left; θ is clockwise. The action in a bin is E Δf/σ, and Δf grows with σ,
so moving E from bin to bin conserves action, while the waves trade energy with the current.
"""

import math
from typing import NamedTuple

import numpy as np

from .._constants import TAIL_POWER
from .._kernel.jit import inlined, kernel
from .._kernel.lanes import FLUSH_TO_ZERO, WIDTH, Lanes, lane_bits, maximum, minimum, set_float_mode, where
from .._kernel.memory import Floats, Strip, skip, strip, wrap_ends
from .._spectral_grid import Doubles, SpectralGrid
from .mesh import INACTIVE, SEA, SIDES, Mesh
from .quickest import apply_fluxes, face_flux
from .sweeps import Medium

_LARGEST_COURANT = 0.45
"""For each face, so that no bin can give more than it has."""


class Shear(NamedTuple):
    """Cell arrays in 1/s, and the spectral grid."""

    divergence: Floats
    vorticity: Floats
    stretching: Floats
    shearing: Floats
    deepening: Floats
    """U·∇d / d."""
    sigma: Floats
    cos2: Floats
    sin2: Floats
    """Of twice the direction: at bin centres, and then halfway to the next."""
    direction_step: float


def with_current(medium: Medium, mesh: Mesh, east: Doubles, north: Doubles) -> Medium:
    """The medium moving with a current on the grid, in m/s."""
    wet, faces = mesh.mask != INACTIVE, []
    for rows, columns in SIDES:
        outward = columns * east + rows * north
        faces.append(
            np.where(
                mesh.neighbour(wet, rows, columns), (outward + mesh.neighbour(outward, rows, columns)) / 2, outward
            )
        )
    fastest = float(max(np.abs(east).max(), np.abs(north).max()))
    # Twice, as a diverging current empties a cell through two faces.
    return medium._replace(face_current=mesh.to_cells(np.stack(faces)), fastest_current=2 * fastest)


def shear_of(mesh: Mesh, grid: SpectralGrid, east: Doubles, north: Doubles) -> Shear:
    (ux, uy), (vx, vy), (dx, dy) = mesh.gradient(east), mesh.gradient(north), mesh.gradient(mesh.depth)
    rates = (ux + vy, vx - uy, ux - vy, vx + uy, (east * dx + north * dy) / mesh.depth)
    divergence, vorticity, stretching, shearing, deepening = (
        mesh.to_cells((mesh.mask == SEA) * rate) for rate in rates
    )
    twice = 2 * (np.radians(grid.direction) + np.array([[0], [grid.direction_step / 2]]))
    sigma, cos2, sin2 = (part.astype(np.float32) for part in (2 * np.pi * grid.frequency, np.cos(twice), np.sin(twice)))
    return Shear(divergence, vorticity, stretching, shearing, deepening, sigma, cos2, sin2, grid.direction_step)


@kernel
def refract_by_current(
    spectra: Floats,
    wavenumber: Floats,
    group_speed: Floats,
    shear: Shear,
    scratch: Floats,
    first: int,
    end: int,
    step: float,
) -> None:
    """One step for tiles `first` to `end`."""
    mode = set_float_mode(FLUSH_TO_ZERO)
    nf, nd, stride = spectra.shape[0], spectra.shape[1], spectra.shape[2] // WIDTH
    values, flux = skip(strip(scratch), 2), skip(strip(scratch), max(nf, nd) + 5)
    for tile in range(first, end):
        strain = (
            abs(strip(shear.stretching)[tile]) + abs(strip(shear.shearing)[tile]) + abs(strip(shear.vorticity)[tile])
        )
        if not lane_bits(strain + abs(strip(shear.divergence)[tile]) + abs(strip(shear.deepening)[tile]) > 0.0):
            continue
        energy = skip(strip(spectra), tile)
        for frequency in range(nf):
            _turn(skip(energy, frequency * nd * stride), stride, shear, tile, (values, flux), step)
        waves = (skip(strip(wavenumber), tile), skip(strip(group_speed), tile))
        for direction in range(nd):
            _shift(skip(energy, direction * stride), stride, shear, (tile, direction), waves, (values, flux), step)
    set_float_mode(mode)


@inlined
def _limited(courant: Lanes) -> Lanes:
    return minimum(maximum(courant, -_LARGEST_COURANT), _LARGEST_COURANT)


@inlined
def _turn(energy: Strip, stride: int, shear: Shear, tile: int, scratch: tuple[Strip, Strip], step: float) -> None:
    (values, flux), nd = scratch, shear.cos2.shape[1]
    vorticity, shearing, stretching = (
        strip(shear.vorticity)[tile],
        strip(shear.shearing)[tile],
        strip(shear.stretching)[tile],
    )
    for direction in range(nd):
        values[direction] = energy[direction * stride]
    wrap_ends(values, nd, 2)
    for face in range(nd):
        rate = -0.5 * (vorticity + shearing * shear.cos2[1, face] + stretching * shear.sin2[1, face])
        flux[face] = face_flux(skip(values, face), _limited(rate * (step / shear.direction_step)))
    flux[-1] = flux[nd - 1]
    apply_fluxes(values, flux, nd)
    for direction in range(nd):
        energy[direction * stride] = values[direction]


@inlined
def _shift(
    energy: Strip,
    stride: int,
    shear: Shear,
    place: tuple[int, int],
    waves: tuple[Strip, Strip],
    scratch: tuple[Strip, Strip],
    step: float,
) -> None:
    (tile, direction), (wavenumber, group_speed), (values, flux) = place, waves, scratch
    nf, bin_stride, ratio = len(shear.sigma), shear.cos2.shape[1] * stride, shear.sigma[1] / shear.sigma[0]
    deformation = (
        strip(shear.shearing)[tile] * shear.sin2[0, direction]
        - strip(shear.stretching)[tile] * shear.cos2[0, direction]
    )
    along = 0.5 * (strip(shear.divergence)[tile] + deformation)
    for frequency in range(nf):
        values[frequency] = energy[frequency * bin_stride]
    values[-2] = values[-1] = 0.0
    values[nf] = values[nf - 1] / ratio**TAIL_POWER
    values[nf + 1] = values[nf] / ratio**TAIL_POWER
    for face in range(-1, nf):
        near = max(face, 0)
        speed_ratio = group_speed[near * stride] * wavenumber[near * stride] / shear.sigma[near]
        rate = where(speed_ratio > 0.5, speed_ratio - 0.5, 0.0) * strip(shear.deepening)[tile] - speed_ratio * along
        flux[face] = face_flux(skip(values, face), _limited(rate * (step / math.log(ratio))))
    apply_fluxes(values, flux, nf)
    for frequency in range(nf):
        energy[frequency * bin_stride] = values[frequency]
