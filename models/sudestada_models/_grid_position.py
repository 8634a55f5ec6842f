"""Where points lie in a grid of any projection, from the latitudes and longitudes of its nodes alone."""

import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]

_ITERATIONS = 6
_EDGE = 0.01
"""Of a cell: positions are stored as float32."""


def grid_position(grid_lat: Doubles, grid_lon: Doubles, lat: Doubles, lon: Doubles) -> tuple[Doubles, Doubles]:
    """The fractional row and column of each point; NaN outside the grid.

    Newton's method from the nearest node, on each cell as a bilinear patch in the point's tangent plane, so that
    neither a pole nor the 180th meridian is special.
    """
    from scipy.spatial import KDTree

    nodes, points = _unit_vectors(grid_lat, grid_lon), np.nan_to_num(_unit_vectors(lat, lon))
    last = np.array(grid_lat.shape) - 1
    nearest = KDTree(nodes.reshape(-1, 3), balanced_tree=False, compact_nodes=False).query(points, eps=0.1)[1]
    start = np.stack(np.unravel_index(nearest, grid_lat.shape), axis=-1)
    position = start.astype(float)
    for _ in range(_ITERATIONS):
        step = _newton_step(nodes, points, position, last)
        position = np.clip(position + np.nan_to_num(step), -1, last + 1)
    same_side = (nodes.reshape(-1, 3)[nearest] * points).sum(axis=-1) > 0
    within = (position >= -_EDGE) & (position <= last + _EDGE) & (np.abs(step) < _EDGE)
    position = np.where((within.all(axis=-1) & same_side)[..., None], np.clip(position, 0, last), np.nan)
    return position[..., 0], position[..., 1]


def _newton_step(nodes: Doubles, points: Doubles, position: Doubles, last: NDArray[np.int_]) -> Doubles:
    cell = np.clip(np.floor(position).astype(np.intp), 0, last - 1)
    up, right = (position - cell)[..., :1], (position - cell)[..., 1:]
    corners = np.stack([nodes[cell[..., 0] + row, cell[..., 1] + column] for row in (0, 1) for column in (0, 1)])
    a, b, c, d = corners - points * (corners * points).sum(axis=-1, keepdims=True)
    miss = (1 - up) * (a + right * (b - a)) + up * (c + right * (d - c))
    by_row, by_column = (1 - right) * (c - a) + right * (d - b), (1 - up) * (b - a) + up * (d - c)

    def area(first: Doubles, second: Doubles) -> Doubles:
        return np.asarray((np.cross(first, second) * points).sum(axis=-1))

    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(
            np.stack([area(by_column, miss), area(miss, by_row)], -1) / area(by_row, by_column)[..., None]
        )


def _unit_vectors(lat: Doubles, lon: Doubles) -> Doubles:
    lat, lon = np.radians(lat, dtype=float), np.radians(lon, dtype=float)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
