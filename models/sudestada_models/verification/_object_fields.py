"""Objects of two fields that are on the Earth, and a summary of how well they match."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from .._grid_position import _unit_vectors
from .._interpolation import Doubles, grid_signature, interpolator
from ._objects import SIDES, ObjectComparison, ObjectRules, compare_objects

_EARTH_RADIUS_KM = 6371.2


def compare_fields(
    forecast: xr.DataArray, observed: xr.DataArray, rules: ObjectRules, grid_km: float | None = None
) -> ObjectComparison:
    """On the forecast's grid, to which the observed field is interpolated. Objects also get their `lat` and `lon`."""
    if forecast.ndim != 2:
        raise ValueError("objects need a grid of rows and columns, which a reduced grid is not")
    lat, lon = positions(forecast)
    if grid_signature(observed) == grid_signature(forecast):
        truth = observed.to_numpy()
    else:
        truth = interpolator(observed, lat.ravel(), lon.ravel())(observed).reshape(lat.shape)
    nodes = _unit_vectors(lat, lon)
    found = compare_objects(forecast, truth, rules, grid_km or _spacing_km(forecast, nodes))
    return replace(found, objects=_placed(found.objects, nodes), cluster_objects=_placed(found.cluster_objects, nodes))


def positions(field: xr.DataArray) -> tuple[Doubles, Doubles]:
    """The latitude and longitude of each node."""
    lat, lon = (field[axis].variable.set_dims(dict(field.sizes)).to_numpy() for axis in ("lat", "lon"))
    return lat, lon


def _spacing_km(field: xr.DataArray, nodes: Doubles) -> float:
    """A projection's own grid length; else the side of a square as large as the median cell."""
    if "projection" in field.attrs and "x" in field.coords:
        return float(np.sqrt(abs(np.diff(field["x"])[0] * np.diff(field["y"])[0]))) / 1000
    along_y, along_x = nodes[1:, :-1] - nodes[:-1, :-1], nodes[:-1, 1:] - nodes[:-1, :-1]
    return _EARTH_RADIUS_KM * float(np.sqrt(np.median(np.linalg.norm(np.cross(along_y, along_x), axis=-1))))


def _placed(objects: pd.DataFrame, nodes: Doubles) -> pd.DataFrame:
    from scipy.ndimage import map_coordinates

    at = objects[["y", "x"]].to_numpy(float).T - 0.5  # a point's square starts at its node
    x, y, z = (map_coordinates(nodes[..., axis], at, order=1, mode="nearest") for axis in range(3))
    return objects.assign(lat=np.degrees(np.arctan2(z, np.hypot(x, y))), lon=np.degrees(np.arctan2(y, x)))


def object_summary(found: ObjectComparison) -> dict[str, float]:
    """`n` is the points that both fields have.

    `median_interest` is the median, over all objects, of each one's best interest with the other field: 0 if none is
    near. `matched_area` is the share of all objects' area that is matched. `csi` is that of the objects' points.
    """
    objects, known = found.objects, np.isfinite(found.fields["forecast"])
    sides = {side: objects[objects["side"] == side] for side in SIDES}
    best = [
        found.pairs.groupby(side)["interest"].max().reindex(own["object"], fill_value=0) for side, own in sides.items()
    ]
    f, o = ((found.labels[side] > 0) & known for side in SIDES)
    summary: dict[str, float] = {"n": int(known.sum())}
    summary |= {f"{side}_objects": len(own) for side, own in sides.items()}
    summary |= {f"{side}_matched": int((own["cluster"] > 0).sum()) for side, own in sides.items()}
    summary |= {f"{side}_area": int(own["area"].sum()) for side, own in sides.items()}
    return summary | {
        "clusters": len(found.clusters),
        "median_interest": float(np.median(np.concatenate(best))) if len(objects) else np.nan,
        "matched_area": np.average(objects["cluster"] > 0, weights=objects["area"]) if len(objects) else np.nan,
        "csi": (f & o).sum() / (f | o).sum() if (f | o).any() else np.nan,
    }
