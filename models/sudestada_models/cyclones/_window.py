"""The grid that is worked on: all or part of a model's own, and any field's values on it."""

from collections.abc import Callable

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._interpolation import grid_signature, interpolator
from .._wave_feedback.sphere import in_space
from ._mesh import Mesh
from ._sphere import Array

_MOST_POINTS = 100_000


class Window:
    """The grid of a field. One with rows of different lengths becomes regular."""

    def __init__(self, field: xr.DataArray) -> None:
        if field.ndim == 1:
            lat, counts = np.unique(field["lat"], return_counts=True)
            lon = np.linspace(-180, 180, counts.max(), endpoint=False)
            field = xr.DataArray(np.zeros((len(lat), len(lon))), {"lat": lat, "lon": lon}, ("lat", "lon"))
        self.mesh = self._whole = Mesh(field.drop_vars(["time", "reference_time"], errors="ignore"))
        self._readers: dict[bytes, Callable[[xr.DataArray], Array]] = {grid_signature(field): xr.DataArray.to_numpy}

    def values(self, field: xr.DataArray) -> Array:
        """Of a field on any grid."""
        if (signature := grid_signature(field)) not in self._readers:
            whole = self._whole
            at_nodes = interpolator(field, whole.lat.ravel(), whole.lon.ravel())
            self._readers[signature] = lambda other: at_nodes(other).reshape(whole.lat.shape)
        return self._readers[signature](field).astype(np.float32)


class Part(Window):
    """What lies within `km` of some points (rows of latitude and longitude), or all if there are none or nothing does.

    Beyond 100,000 nodes, blocks of `block` by `block` are averaged.
    """

    def __init__(self, field: xr.DataArray, around: ArrayLike, km: float) -> None:
        super().__init__(field)
        near = self._near(np.reshape(around, (-1, 2)), km)
        rows, columns = (np.flatnonzero(near.any(axis=axis)) for axis in (1, 0))
        rows, width = np.arange(rows[0], rows[-1] + 1), near.shape[1]
        gaps = np.diff(columns, prepend=columns[-1] - width)
        start = int(gaps.argmax()) if self._whole.periodic else 0
        columns = (columns[start] + np.arange((columns[start - 1] - columns[start]) % width + 1)) % width
        self.block = block = 2 * int(np.ceil((np.sqrt(len(rows) * len(columns) / _MOST_POINTS) - 1) / 2)) + 1
        self._nodes = [index[: len(index) // block * block] for index in (rows, columns)]
        part = self._whole.field[tuple(index[block // 2 :: block] for index in self._nodes)]
        self.mesh = Mesh(part.assign_coords(lon=np.unwrap(part["lon"], period=360)) if "lon" in part.dims else part)

    def _near(self, around: Array, km: float) -> Array:
        if len(around):
            points = in_space(*around.T)
            centre = (points.min(axis=0) + points.max(axis=0)) / 2
            reach = np.linalg.norm(points - centre, axis=-1).max() + km
            near = np.linalg.norm(self._whole.points - centre, axis=-1) <= reach
            if min(near.any(axis=axis).sum() for axis in (0, 1)) >= 5:
                return np.asarray(near)
        return np.ones(self._whole.lat.shape, bool)

    def values(self, field: xr.DataArray) -> Array:
        (rows, columns), block = self.mesh.lat.shape, self.block
        blocks = super().values(field)[np.ix_(*self._nodes)].reshape(rows, block, columns, block)
        return np.asarray(blocks.mean(axis=(1, 3)))
