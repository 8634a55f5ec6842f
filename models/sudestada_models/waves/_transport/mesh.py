"""How a grid lies in memory.

Rows are cut into tiles of 16 cells, and only tiles that hold sea are stored: a *cell* array runs over those. To reach
its neighbours, one spectral component at a time is spread over a *plane*: the whole grid, with a margin around it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernel.jit import inlined
from .._kernel.lanes import WIDTH
from .._kernel.memory import Floats, Integers, Strip, aligned, copy_value, nudge
from .._spectral_grid import Doubles

INACTIVE, SEA, FIXED = 0, 1, 2
EAST, WEST, NORTH, SOUTH = range(4)
SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0))
"""Row and column offsets of the neighbours."""


class Layout(NamedTuple):
    tile_start: Integers
    """Where each tile is in a plane, counted in tiles."""
    row_tiles: Integers
    """The first tile of each row, and the end of the last."""
    plane_width: int
    columns: int
    periodic: bool


@dataclass(frozen=True, eq=False)
class Mesh:
    """A grid of rows from south to north. An infinite spacing means that nothing varies along that axis."""

    depth: Doubles
    mask: NDArray[np.int8]
    dx: Doubles
    """Metres, by row."""
    dy: float
    curvature: Doubles
    """tan(latitude) / R by row, in 1/m."""
    row_weight: Doubles
    """cos(latitude) by row."""
    periodic: bool = False
    transparency: tuple[Doubles, Doubles] | None = None
    """The share of waves that passes a cell's islands, along x and along y."""

    @cached_property
    def _tiles(self) -> tuple[Integers, Integers]:
        rows, columns = self.mask.shape
        wet = np.pad(self.mask != INACTIVE, ((0, 0), (0, -columns % WIDTH)))
        row, column = np.nonzero(wet.reshape(rows, -1, WIDTH).any(axis=2))
        return row, column

    @property
    def tile_count(self) -> int:
        return len(self._tiles[0])

    @property
    def cell_count(self) -> int:
        """An odd number of tiles, so that the components of one cell do not compete for a cache set."""
        return (self.tile_count | 1) * WIDTH

    @property
    def plane_shape(self) -> tuple[int, int]:
        rows, columns = self.mask.shape
        return rows + 3, (columns // WIDTH + 2) * WIDTH

    @cached_property
    def layout(self) -> Layout:
        row, column = self._tiles
        width = self.plane_shape[1]
        start = (row + 1) * (width // WIDTH) + column + 1
        row_tiles = np.searchsorted(row, np.arange(len(self.mask) + 1))
        return Layout(start.astype(np.int64), row_tiles.astype(np.int64), width, self.mask.shape[1], self.periodic)

    @cached_property
    def cell_of(self) -> Integers:
        """The cell of each grid point, or -1 for an inactive one."""
        row, column = self._tiles
        cells = np.full((len(self.mask), self.plane_shape[1]), -1)
        lanes = np.arange(WIDTH)
        cells[row[:, None], column[:, None] * WIDTH + lanes] = np.arange(len(row))[:, None] * WIDTH + lanes
        return np.where(self.mask != INACTIVE, cells[:, : self.mask.shape[1]], -1)

    @cached_property
    def wet_cells(self) -> Integers:
        """The cells of the active grid points, row by row."""
        return self.cell_of[self.mask != INACTIVE]

    def to_cells(self, grid_values: NDArray[Any], elsewhere: float = 0.0) -> Floats:
        """Values on the grid (its last two axes) as a cell array."""
        cells = aligned(np.full((*grid_values.shape[:-2], self.cell_count), elsewhere, np.float32))
        cells[..., self.wet_cells] = grid_values[..., self.mask != INACTIVE]
        return cells

    def to_grid(self, cell_values: NDArray[Any]) -> Floats:
        """A cell array on the grid, with NaN at inactive points."""
        return np.where(self.mask != INACTIVE, cell_values[..., self.cell_of], np.nan).astype(np.float32)

    def neighbour(self, grid_values: NDArray[Any], rows: int, columns: int) -> NDArray[Any]:
        """At each point, the value that many rows north and columns east; zero outside the grid."""
        padded = np.pad(grid_values, ((0, 0), (1, 1)), mode="wrap" if self.periodic else "constant")
        height, width = grid_values.shape
        return np.pad(padded, ((1, 1), (0, 0)))[1 + rows : 1 + rows + height, 1 + columns : 1 + columns + width]

    def gradient(self, grid_values: Doubles) -> tuple[Doubles, Doubles]:
        """Per metre, east and north: centred, or one-sided next to land."""
        wet = self.mask != INACTIVE
        values = np.where(wet, grid_values, 0.0)

        def along(rows: int, columns: int, spacing: Doubles | float) -> Doubles:
            ahead, behind = self.neighbour(wet, rows, columns), self.neighbour(wet, -rows, -columns)
            rise = ahead * (self.neighbour(values, rows, columns) - values)
            rise += behind * (values - self.neighbour(values, -rows, -columns))
            return rise / (np.where(ahead & behind, 2, 1) * spacing)

        return along(0, 1, self.dx[:, None]), along(1, 0, self.dy)

    def from_points(self, point_values: NDArray[Any]) -> Doubles:
        """Values of the active points on the grid, with zero elsewhere."""
        values = np.zeros(self.mask.shape)
        values[self.mask != INACTIVE] = point_values
        return values


@inlined
def join_seam(plane: Strip, layout: Layout, first_row: int, end_row: int) -> None:
    """On a grid that circles the globe, repeat each end column of some rows beyond the other end."""
    if layout.periodic:
        for row in range(first_row, end_row):
            first = nudge(plane, (row + 1) * layout.plane_width + WIDTH)
            copy_value(first, nudge(first, layout.columns))
            copy_value(nudge(first, layout.columns - 1), nudge(first, -1))


@inlined
def side_offset(layout: Layout, side: int) -> int:
    """How many values further on in a plane the neighbour on that side is."""
    return (1, -1, layout.plane_width, -layout.plane_width)[side]
