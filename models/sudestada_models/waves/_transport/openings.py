"""Where waves can pass: the sea, less the shadows of unresolved islands and of ice (Tolman 2003)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernel.memory import Floats
from .._parameters import Physics
from .._spectral_grid import Doubles
from .mesh import INACTIVE, NORTH, SEA, SIDES, Mesh

AXES = ((0, 1), (1, 0), (1, 1), (1, -1))
"""Row and column offsets of the lines through a cell and its neighbours."""


class Openings(NamedTuple):
    """Cell arrays."""

    wet: Floats
    """1 at sea and boundary points that ice has not closed."""
    sea: Floats
    """The same without the boundary points."""
    averaged: Floats
    """The sea that takes part in the spatial averaging."""
    averaged_neighbours: Floats
    """By axis: 0, 1 or 2."""
    sharpness: Floats
    """By side: 1/6 where the scheme is of third order, and 0 where it is of first."""
    admitted: Floats
    """By the side that waves travel to: the share of the inflow that enters."""


def openings_of(
    mesh: Mesh, physics: Physics, ice: Doubles | None = None, seam: NDArray[np.bool_] | None = None
) -> Openings:
    """A cell of transparency α takes in (1 + α)/2 of what reaches it, and the next one 2α/(1 + α) of what it sends."""
    clear = np.ones(mesh.mask.shape)
    if ice is not None:
        clear = ((physics.ice_closes - ice) / max(physics.ice_closes - physics.ice_begins, 1e-6)).clip(0, 1)
    sea = (mesh.mask == SEA) & (clear > 0)
    admitted = []
    for side, (rows, columns) in enumerate(SIDES):
        blocked = sea * (1 - clear * (mesh.transparency[side >= NORTH] if mesh.transparency else 1))
        behind = mesh.neighbour(blocked, -rows, -columns)
        admitted.append(sea * (1 - blocked / 2) * (1 - behind) / (1 - behind / 2))
    averaged = sea if seam is None else sea & ~seam
    neighbours = [
        1.0 * mesh.neighbour(averaged, rows, columns) + mesh.neighbour(averaged, -rows, -columns)
        for rows, columns in AXES
    ]
    return Openings(
        wet=mesh.to_cells((mesh.mask != INACTIVE) & (clear > 0)),
        sea=mesh.to_cells(sea),
        averaged=mesh.to_cells(averaged),
        averaged_neighbours=mesh.to_cells(np.stack(neighbours)),
        sharpness=mesh.to_cells(np.stack([(sea & mesh.neighbour(sea, *side)) / 6 for side in SIDES])),
        admitted=mesh.to_cells(np.stack(admitted)),
    )
