"""How alike two objects are: the total interest of MODE's fuzzy logic (Charó et al. 2014, equation 4)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._shapes import Shape

Curve = Sequence[tuple[float, float]]
"""Corners of a line from an attribute's value to its interest, which stays level beyond the ends."""

_RATIO = ((0.0, 0.0), (0.8, 1.0))
CURVES: Mapping[str, Curve] = {
    "centroid_km": ((60, 1), (600, 0)),
    "boundary_km": ((0, 1), (400, 0)),
    "hull_km": ((0, 1), (400, 0)),
    "angle_difference": ((30, 1), (90, 0)),
    "aspect_difference": ((0.1, 1), (0.75, 0)),
    "area_ratio": _RATIO,
    "overlap": ((0, 0), (0.1, 0.5), (0.25, 1)),
    "complexity_ratio": _RATIO,
    "intensity_ratio": _RATIO,
}
WEIGHTS: Mapping[str, float] = dict.fromkeys(CURVES, 0.0) | {
    "centroid_km": 2.0,
    "boundary_km": 4.0,
    "angle_difference": 1.0,
    "area_ratio": 1.0,
    "overlap": 2.0,
}


def pair_attributes(
    first: Sequence[Shape],
    second: Sequence[Shape],
    pairs: NDArray[Any],
    shared: NDArray[Any],
    grid_km: float,
    *,
    hulls: bool,
) -> pd.DataFrame:
    """For rows of two indices, with the area that each two share. Ratios are the lesser over the greater."""
    a, b = (
        {name: np.array([shape.attributes[name] for shape in shapes])[pairs[:, side]] for name in _USED}
        for side, shapes in enumerate((first, second))
    )
    apart = [(at, first[i], second[j]) for at, (i, j) in enumerate(pairs) if not shared[at]]
    boundary, hull = np.zeros(len(pairs)), np.where(shared > 0, 0.0, np.nan)
    for at, one, other in apart:
        boundary[at] = one.boundary_distance(other)
        hull[at] = one.hull_distance(other) if hulls else np.nan
    complexity = np.stack([a["complexity"], b["complexity"]])  # against a convex object, what fills the hull counts
    dx, dy = a["x"] - b["x"], a["y"] - b["y"]
    return pd.DataFrame(
        {
            "dx": dx,
            "dy": dy,
            "centroid_km": np.hypot(dx, dy) * grid_km,
            "boundary_km": boundary * grid_km,
            "hull_km": hull * grid_km,
            "angle_difference": 90 - np.abs(np.abs(a["angle"] - b["angle"]) - 90),
            "aspect_difference": np.abs(a["aspect"] - b["aspect"]),
            "area_ratio": _ratio(a["area"], b["area"]),
            "intersection": shared,
            "union": a["area"] + b["area"] - shared,
            "symmetric_difference": a["area"] + b["area"] - 2 * shared,
            "overlap": shared / np.minimum(a["area"], b["area"]),
            "complexity_ratio": _ratio(*np.where(complexity.all(axis=0), complexity, 1 - complexity)),
            "intensity_ratio": _ratio(np.abs(a["intensity_50"]), np.abs(b["intensity_50"])),
            "angle_confidence": np.sqrt(_elongation(a["aspect"]) * _elongation(b["aspect"])),
        }
    )


_USED = ("x", "y", "angle", "aspect", "area", "complexity", "intensity_50")


def _ratio(a: NDArray[Any], b: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(np.divide(np.minimum(a, b), np.maximum(a, b), out=np.ones(len(a)), where=a != b))


def _elongation(aspect: NDArray[Any]) -> NDArray[Any]:
    """From 0 for a round object, whose axis means nothing, to 1 for a line."""
    return np.asarray(((aspect - 1) ** 2 / (aspect**2 + 1)) ** 0.3)


def total_interest(pairs: pd.DataFrame, weights: Mapping[str, float], curves: Mapping[str, Curve]) -> NDArray[Any]:
    """Σ w C I / Σ w C. The confidence C is 1, but less for centroids of unequal objects and axes of round ones."""
    confidence = {"centroid_km": pairs["area_ratio"], "angle_difference": pairs["angle_confidence"]}
    total, possible = np.zeros(len(pairs)), np.zeros(len(pairs))
    for name, weight in weights.items():
        values = pairs[name].to_numpy(float)
        counts = np.where(np.isnan(values), 0, weight * np.asarray(confidence.get(name, 1.0)))
        total += counts * np.interp(np.nan_to_num(values), *np.transpose(curves[name]))
        possible += counts
    return np.asarray(np.divide(total, possible, out=np.zeros(len(pairs)), where=possible > 0))
