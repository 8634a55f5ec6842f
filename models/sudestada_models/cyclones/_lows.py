"""The closed centres in one field."""

import numpy as np
import pandas as pd

from .._interpolation import interpolator
from .._wave_feedback.sphere import in_space, on_sphere
from ._mesh import Mesh
from ._sphere import RADIUS_KM, Array, east_and_north, least_within

_APART_KM = 300.0
_RAYS = np.linspace(0, 2 * np.pi, 32, endpoint=False)
_ALONG_KM = np.array([40.0, 80, 130, 200, 300, 400, 500, 650, 800, 1000])
_LEAST_DEPTH = 1.0
"""hPa, or 1e-5/s. A track must later show twice as much."""
_SMOOTHING_KM = 120.0
_LEAST_VORTICITY, _TROPICS = 4.0, 5.0
"""1e-5/s, and the degrees from the equator within which neither way of turning is cyclonic."""


def find_lows(mesh: Mesh, slp: Array) -> pd.DataFrame:
    """`lat`, `lon`, `slp` and `depth`, from sea-level pressure in hPa. Give NaN where it is not to be trusted.

    A low is the least minimum within 300 km. Its depth is how far the pressure rises in every direction, within
    1,000 km and before it falls below the centre's. Place and pressure come from parabolas through the nodes around.
    """
    return _closed_minima(mesh, slp).rename(columns={"value": "slp"})


def find_vortices(mesh: Mesh, u: Array, v: Array) -> pd.DataFrame:
    """The same for want of pressure: centres of smoothed cyclonic vorticity. `slp` is NaN, and `depth` in 1e-5/s."""
    cyclonic = mesh.smoothed(1e5 * mesh.vorticity_and_divergence(u, v)[0] * np.sign(mesh.lat), _SMOOTHING_KM)
    found = _closed_minima(mesh, -cyclonic)
    found = found[(found.pop("value") <= -_LEAST_VORTICITY) & (found["lat"].abs() > _TROPICS)]
    return found.assign(slp=np.nan)[["lat", "lon", "slp", "depth"]]


def _closed_minima(mesh: Mesh, values: Array) -> pd.DataFrame:
    padded = _around(mesh, values)
    rows, columns = values.shape
    shifted = (padded[row : row + rows, column : column + columns] for row in range(3) for column in range(3))
    lowest, is_slope = np.isfinite(values), np.zeros(values.shape, bool)
    for neighbour in shifted:
        lowest &= values <= neighbour
        is_slope |= values < neighbour
    row, column = np.nonzero(lowest & is_slope)  # the inside of a flat patch is no candidate
    apart = least_within(mesh.points[row, column], values[row, column], _APART_KM)
    lat, lon, value = _between_nodes(mesh, padded, row[apart], column[apart])
    depth = _depths(mesh, values, lat, lon, value) if len(value) else value
    found = pd.DataFrame({"lat": lat, "lon": lon, "value": value, "depth": depth})
    return found[depth >= _LEAST_DEPTH].sort_values("value", ignore_index=True)


def _around(mesh: Mesh, values: Array) -> Array:
    """Padded. Beyond the last row of a global grid that nears a pole lies the row from the other side."""
    padded = mesh.padded(values.astype(float))
    for edge, inner, beyond in ((0, 1, 0), (-1, -2, -1)) if mesh.periodic else ():
        gap, step = 90 - abs(mesh.lat[edge, 0]), abs(mesh.lat[edge, 0] - mesh.lat[inner, 0])
        if gap < step:
            across = values[inner if gap < 1e-3 else edge]
            padded[beyond] = np.pad(np.roll(across, len(across) // 2), 1, mode="wrap")
    return padded


def _between_nodes(mesh: Mesh, padded: Array, row: Array, column: Array) -> tuple[Array, Array, Array]:
    node, centre = mesh.points[row, column], padded[row + 1, column + 1]
    point, value = node.copy(), centre.copy()
    rows, columns = mesh.lat.shape
    for down, right in ((1, 0), (0, 1)):
        before, after = (padded[row + 1 + side * down, column + 1 + side * right] for side in (-1, 1))
        shift = (before - after) / np.maximum(2 * (before + after - 2 * centre), 1e-9)
        side = np.where(shift < 0, -1, 1)
        side[(row + side * down < 0) | (row + side * down == rows)] *= -1  # beyond a pole, the line goes on
        point += (side * shift)[:, None] * (mesh.points[row + side * down, (column + side * right) % columns] - node)
        value -= shift * (before - after) / 4
    return *on_sphere(point), value


def _depths(mesh: Mesh, values: Array, lat: Array, lon: Array, centre: Array) -> Array:
    """A ray that ends in a gap or beyond the grid cannot show that a low is open, but half of all must close it."""
    east, north = (axis[:, None, None] for axis in east_and_north(lat, lon))
    angle, heading = (_ALONG_KM / RADIUS_KM)[:, None], _RAYS[:, None, None]
    outward = RADIUS_KM * (np.sin(heading) * east + np.cos(heading) * north)
    samples = np.cos(angle) * in_space(lat, lon)[:, None, None] + np.sin(angle) * outward
    field = mesh.field.copy(deep=False, data=values)
    rise = interpolator(field, *on_sphere(samples.reshape(-1, 3)))(field).reshape(samples.shape[:-1])
    rise -= centre[:, None, None]
    past_a_lower = np.logical_or.accumulate(rise < 0, axis=-1)
    most = np.where(past_a_lower, 0, np.nan_to_num(rise)).max(axis=-1)
    cut_short = np.isnan(rise[..., -1]) & ~past_a_lower[..., -1]
    return np.asarray(np.minimum(np.where(cut_short, np.inf, most).min(axis=-1), np.median(most, axis=-1)))
