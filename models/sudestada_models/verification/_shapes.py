"""Objects in a field and their attributes (Charó et al. 2014, equations 1 to 3). Lengths are in grid lengths.

As in MODE, a point is the square from its own position to the next node in x and in y, and an object's centroid, axis
and hull are those of its squares' corners.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._interpolation import Doubles, Indices

_INTENSITIES = (10, 25, 50, 75, 90)
_MOST_DISTANCES_AT_ONCE = 200_000
"""Beyond this, a search tree is faster."""


def smoothed(field: Doubles, radius: int, least_valid: float) -> Doubles:
    """The mean over a disc of the points that are known. A gap stays one unless the share `least_valid` of them is."""
    known = np.isfinite(field)
    total, count, on_grid = _over_disc(np.stack([np.where(known, field, 0), known, np.ones(field.shape)]), radius)
    enough = known | ((count > 0) & (count >= least_valid * on_grid))
    return np.asarray(total / np.where(enough, count, np.nan))


def _over_disc(fields: Doubles, radius: int) -> Doubles:
    """Sums by running totals along the rows, which unlike a Fourier transform leave a dry area exactly dry."""
    rows, columns = fields.shape[1:]
    running = np.pad(fields, ((0, 0), (radius, radius), (radius + 1, radius))).cumsum(axis=2)
    total = np.zeros(fields.shape)
    for step in range(2 * radius + 1):
        half = int(np.sqrt(radius**2 - (step - radius) ** 2))
        band, right, left = running[:, step : step + rows], radius + half + 1, radius - half
        total += band[..., right : right + columns] - band[..., left : left + columns]
    return total


def labelled(mask: NDArray[np.bool_], least_area: int = 1) -> NDArray[Any]:
    """Regions that are joined at least by a corner, numbered from 1, starting at the last point of the grid."""
    from scipy import ndimage

    labels = np.flip(ndimage.label(np.flip(mask), np.ones((3, 3)))[0])
    kept = np.bincount(labels.ravel()) >= least_area
    kept[0] = False
    return np.asarray((np.cumsum(kept) * kept)[labels])


@dataclass(frozen=True, eq=False)
class Shape:
    """An object, or a cluster of them."""

    rows: Indices
    columns: Indices
    values: Doubles
    """Of the field before smoothing."""

    @classmethod
    def all_in(cls, labels: NDArray[Any], field: Doubles) -> list["Shape"]:
        from scipy import ndimage

        places = ndimage.value_indices(labels, ignore_value=0)
        return [cls(at[0], at[1], field[at]) for _, at in sorted(places.items())]

    @property
    def area(self) -> int:
        return len(self.rows)

    @cached_property
    def _corners(self) -> tuple[Doubles, Doubles]:
        """x and y of all corners, and of those on the outline."""
        origin = np.array([self.columns.min(), self.rows.min()])
        touching = np.zeros((np.ptp(self.columns) + 2, np.ptp(self.rows) + 2), np.int8)
        for right, up in ((0, 0), (0, 1), (1, 0), (1, 1)):
            touching[self.columns - origin[0] + right, self.rows - origin[1] + up] += 1
        return np.argwhere(touching) + origin * 1.0, np.argwhere(touching % 4) + origin * 1.0

    @property
    def outline(self) -> Doubles:
        return self._corners[1]

    @cached_property
    def tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.outline)

    @cached_property
    def hull(self) -> Doubles:
        """The vertices, anticlockwise."""
        from scipy.spatial import ConvexHull

        return np.asarray(self.outline[ConvexHull(self.outline).vertices])

    @cached_property
    def attributes(self) -> dict[str, float]:
        """`angle` is in degrees from the x axis. `complexity` is the share of the hull that the object leaves empty."""
        centroid = self._corners[0].mean(axis=0)
        x, y = (self._corners[0] - centroid).T
        angle = np.arctan2(round(2 * (x * y).mean(), 9) + 0.0, round((x * x - y * y).mean(), 9) + 0.0) / 2
        axes = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        length, width = np.ptp(self.hull @ axes, axis=0)
        (hull_x, hull_y), (next_x, next_y) = self.hull.T, np.roll(self.hull, -1, axis=0).T
        known = self.values[np.isfinite(self.values)]
        intensities = np.percentile(known, _INTENSITIES) if len(known) else np.full(len(_INTENSITIES), np.nan)
        return {
            "area": self.area,
            "x": centroid[0],
            "y": centroid[1],
            "angle": np.degrees(angle),
            "length": length,
            "width": width,
            "aspect": width / length,
            "complexity": 1 - 2 * self.area / (hull_x * next_y - next_x * hull_y).sum(),
            **{f"intensity_{share}": value for share, value in zip(_INTENSITIES, intensities, strict=True)},
            "intensity_sum": known.sum(),
        }

    def boundary_distance(self, other: "Shape") -> float:
        """For shapes that do not overlap. Between squares of one grid, the least distance is between two corners."""
        from scipy.spatial.distance import cdist

        if len(self.outline) * len(other.outline) <= _MOST_DISTANCES_AT_ONCE:
            return float(cdist(self.outline, other.outline, "sqeuclidean").min() ** 0.5)
        small, large = sorted((self, other), key=lambda shape: len(shape.outline))
        return float(large.tree.query(small.outline)[0].min())

    def hull_distance(self, other: "Shape") -> float:
        first, second = _from_edges(self.hull, other.hull), _from_edges(other.hull, self.hull)
        return min(first[1], second[1]) if first[0] or second[0] else 0.0


def _from_edges(hull: Doubles, points: Doubles) -> tuple[bool, float]:
    """Whether one edge has all the points on its outer side, and the least distance of a point from an edge."""
    start, points_z = hull @ [1, 1j], points @ [1, 1j]
    edges = np.roll(start, -1) - start
    along = (points_z[:, None] - start) / edges
    distances = np.abs((along - along.real.clip(0, 1)) * edges)
    return bool((along.imag < 0).all(axis=0).any()), float(distances.min())
