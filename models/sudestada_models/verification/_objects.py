"""Verification by objects, as in MODE (Charó et al. 2014, section 2): find them, merge them and match them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._interpolation import Doubles
from ._interest import CURVES, WEIGHTS, Curve, pair_attributes, total_interest
from ._shapes import Shape, labelled, smoothed
from ._thresholds import Threshold

SIDES = ("forecast", "observed")
_MOST_PAIRS = 200_000
_LARGEST_RADIUS = 200


@dataclass(frozen=True)
class ObjectRules:
    """The defaults are MODE's."""

    threshold: str
    """What the smoothed field meets within an object, such as ">=5"."""
    radius: int = 5
    """Of the smoothing disc, in grid lengths."""
    least_valid: float = 0.5
    """The share of the disc that must have values for smoothing to fill a gap."""
    least_area: int = 1
    wet_only: bool = False
    """For rain: the intensities are those of the points above zero."""
    merge_threshold: str | None = None
    """The double threshold: objects within one region of this looser threshold belong together."""
    merge_by_interest: bool = False
    """Objects of one field also belong together if their own interest reaches `least_interest`."""
    matching: Literal["merge-both", "merge-forecast", "one-to-one"] = "merge-both"
    """In which fields objects are merged because they match the same object of the other."""
    least_interest: float = 0.7
    farthest_km: float = 800.0
    """Between the centroids of objects that are compared."""
    weights: Mapping[str, float] = field(default_factory=dict)
    """Those that differ from MODE's, by attribute."""
    curves: Mapping[str, Curve] = field(default_factory=dict)
    """Likewise the corners of interest curves, as rising values with their interest."""

    def __post_init__(self) -> None:
        for text in filter(None, (self.threshold, self.merge_threshold)):
            Threshold.parse(text)
        if not 0 <= self.radius <= _LARGEST_RADIUS:
            raise ValueError(f"the radius must be from 0 to {_LARGEST_RADIUS} grid lengths")
        for name in {*self.weights, *self.curves} - set(CURVES):
            raise ValueError(f"unknown attribute {name!r}; the attributes are {', '.join(CURVES)}")
        weights = {**WEIGHTS, **self.weights}.values()
        if min(weights) < 0 or max(weights) == 0:
            raise ValueError("no weight may be negative, and one must be positive")
        for name, curve in self.curves.items():
            values, interests = np.reshape(curve, (-1, 2)).T
            if len(values) < 2 or (np.diff(values) <= 0).any() or interests.min() < 0 or interests.max() > 1:
                raise ValueError(f"the curve of {name} needs two or more rising values, with interests from 0 to 1")


@dataclass(frozen=True)
class ObjectComparison:
    """Objects and clusters are numbered from 1. A cluster is matched objects of both fields; 0 stands for none."""

    fields: dict[str, Doubles]
    """`forecast` and `observed`, each missing wherever either is."""
    labels: dict[str, NDArray[Any]]
    """Each point's object in those fields, or 0."""
    objects: pd.DataFrame
    """`side`, `object`, `cluster` and attributes."""
    pairs: pd.DataFrame
    """`forecast`, `observed`, attributes and `interest`, for objects near enough. `dx` and `dy` are forecast less
    observed centroid, in grid lengths."""
    cluster_objects: pd.DataFrame
    """`side`, `cluster` and the attributes of its objects as one."""
    clusters: pd.DataFrame
    """`cluster`, and the attributes and `interest` of its two sides as a pair."""


def compare_objects(forecast: ArrayLike, observed: ArrayLike, rules: ObjectRules, grid_km: float) -> ObjectComparison:
    """Two fields by row (y) and column (x), on one grid whose nodes are `grid_km` apart; NaN is missing."""
    f, o = np.asarray(forecast, float), np.asarray(observed, float)
    if f.ndim != 2 or f.shape != o.shape:
        raise ValueError(f"the fields must be on one two-dimensional grid, not {f.shape} and {o.shape}")
    known = np.isfinite(f) & np.isfinite(o)
    raw = [np.where(known, values, np.nan) for values in (f, o)]
    smooth = [smoothed(values, rules.radius, rules.least_valid) for values in raw]
    labels = [labelled(Threshold.parse(rules.threshold)(values), rules.least_area) for values in smooth]
    intensities = [np.where(values > 0, values, np.nan) for values in raw] if rules.wet_only else raw
    shapes = [Shape.all_in(*side) for side in zip(labels, intensities, strict=True)]

    pairs = _compared(shapes, labels, _near(shapes[0], shapes[1], rules.farthest_km / grid_km), rules, grid_km)
    groups = [_merged(*side, rules, grid_km) for side in zip(shapes, labels, smooth, strict=True)]
    clusters = _clusters(pairs, groups, rules)

    joined_labels = [np.append(0, numbers)[side] for numbers, side in zip(clusters, labels, strict=True)]
    joined = [Shape.all_in(*side) for side in zip(joined_labels, intensities, strict=True)]
    own = np.arange(len(joined[0])).repeat(2).reshape(-1, 2)
    matched = _compared(joined, joined_labels, own, rules, grid_km, hulls=True)
    objects = _table(shapes, "object")
    objects.insert(2, "cluster", np.concatenate(clusters))
    return ObjectComparison(
        dict(zip(SIDES, raw, strict=True)),
        dict(zip(SIDES, labels, strict=True)),
        objects,
        pairs,
        _table(joined, "cluster"),
        matched.drop(columns="observed").rename(columns={"forecast": "cluster"}),
    )


def _table(shapes: list[list[Shape]], numbered: str) -> pd.DataFrame:
    rows = [
        {"side": side, numbered: number} | shape.attributes
        for side, found in zip(SIDES, shapes, strict=True)
        for number, shape in enumerate(found, 1)
    ]
    one_point = Shape(np.zeros(1, np.intp), np.zeros(1, np.intp), np.zeros(1))
    return pd.DataFrame(rows or [{"side": "", numbered: 0} | one_point.attributes])[: len(rows)]


def _near(first: list[Shape], second: list[Shape], farthest: float) -> NDArray[Any]:
    from scipy.spatial import KDTree

    a, b = (
        KDTree(np.reshape([(shape.attributes["x"], shape.attributes["y"]) for shape in side], (-1, 2)))
        for side in (first, second)
    )
    if a.count_neighbors(b, farthest) > _MOST_PAIRS:
        raise ValueError(
            f"{len(first)} and {len(second)} objects make over {_MOST_PAIRS:,} pairs; "
            "use a larger `radius` or `least_area`, or a smaller `farthest_km`"
        )
    found = [(i, j) for i, near in enumerate(a.query_ball_tree(b, farthest)) for j in sorted(near)]
    return np.array(found, np.intp).reshape(-1, 2)


def _compared(
    shapes: list[list[Shape]],
    labels: list[NDArray[Any]],
    pairs: NDArray[Any],
    rules: ObjectRules,
    grid_km: float,
    *,
    hulls: bool = False,
) -> pd.DataFrame:
    both = (labels[0] > 0) & (labels[1] > 0)
    count = len(shapes[1])
    overlaps = pd.Series((labels[0][both] - 1) * count + labels[1][both] - 1).value_counts()
    shared = overlaps.reindex(pairs[:, 0] * count + pairs[:, 1], fill_value=0).to_numpy()
    weights = {**WEIGHTS, **rules.weights}
    table = pair_attributes(shapes[0], shapes[1], pairs, shared, grid_km, hulls=hulls or weights["hull_km"] > 0)
    table["interest"] = total_interest(table, weights, {**CURVES, **rules.curves})
    return pd.concat([pd.DataFrame(pairs + 1, columns=list(SIDES)), table.drop(columns="angle_confidence")], axis=1)


def _merged(
    shapes: list[Shape], labels: NDArray[Any], smooth: Doubles, rules: ObjectRules, grid_km: float
) -> NDArray[Any]:
    """For each object of one field, a number that it shares with those that it belongs with."""
    links: list[tuple[int, int]] = []
    if rules.merge_threshold:
        regions, first_in = labelled(Threshold.parse(rules.merge_threshold)(smooth)), dict[int, int]()
        for index, shape in enumerate(shapes):
            if (around := regions[shape.rows, shape.columns]).all():
                links.append((first_in.setdefault(around[0], index), index))
    if rules.merge_by_interest:
        near = _near(shapes, shapes, rules.farthest_km / grid_km)
        near = near[near[:, 0] < near[:, 1]]
        interest = _compared([shapes, shapes], [labels, labels], near, rules, grid_km)["interest"]
        links += near[interest >= rules.least_interest].tolist()
    return _components(len(shapes), links)


def _components(count: int, links: list[tuple[int, int]]) -> NDArray[Any]:
    from scipy.cluster.hierarchy import DisjointSet

    sets = DisjointSet(range(count))
    for link in links:
        sets.merge(*link)
    return np.array([sets[index] for index in range(count)], np.intp)


def _clusters(pairs: pd.DataFrame, groups: list[NDArray[Any]], rules: ObjectRules) -> list[NDArray[Any]]:
    """Each object's cluster. Clusters are numbered by their best pair."""
    offset = len(groups[0])
    group = np.concatenate([groups[0], groups[1] + offset])
    best_first = pairs[pairs["interest"] >= rules.least_interest].sort_values(
        "interest", ascending=False, kind="stable"
    )
    links, taken = list[tuple[int, int]](), set[int]()
    for f, o in group[best_first[list(SIDES)].to_numpy() + np.array([-1, offset - 1])].tolist():
        if not taken & {"merge-both": set(), "merge-forecast": {f}, "one-to-one": {f, o}}[rules.matching]:
            links.append((f, o))
            taken |= {f, o}
    component = _components(len(group), links)
    numbers = {root: number for number, root in enumerate(dict.fromkeys(component[f] for f, _ in links), 1)}
    return np.split(np.array([numbers.get(root, 0) for root in component[group]], np.intp), [offset])
