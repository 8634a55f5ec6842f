"""Centred differences of second order on any grid of rows and columns, whatever its projection."""

from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from .._interpolation import circles_the_globe
from .._wave_feedback.sphere import in_space
from ._sphere import Array, east_and_north


class SmallGridError(ValueError):
    """It is too small for centred differences."""


class Mesh:
    """The grid of a field whose `lat` and `lon` are its two axes, or two-dimensional.

    Arrays end in its rows and columns, and winds are towards true east and north. Derivatives are per metre, and NaN
    on the rim and on a row that is a pole.
    """

    def __init__(self, field: xr.DataArray) -> None:
        if field.ndim != 2 or min(field.shape) < 3:
            shape = " by ".join(map(str, field.shape))
            raise SmallGridError(f"it needs a grid of at least 3 by 3 points, and this one has {shape}")
        self.field = field
        self.lat, self.lon = (
            field[name].broadcast_like(field).transpose(*field.dims).to_numpy().astype(float) for name in ("lat", "lon")
        )
        self.periodic = field["lon"].dims == field.dims[1:] and circles_the_globe(np.unwrap(self.lon[0], period=360))

    @cached_property
    def points(self) -> Array:
        return in_space(self.lat, self.lon)

    @cached_property
    def spacing_km(self) -> tuple[float, float]:
        """The usual step from row to row, and from column to column."""
        rows, columns = (np.median(np.linalg.norm(np.diff(self.points, axis=axis), axis=-1)) for axis in (0, 1))
        return float(rows), float(columns)

    def gradient(self, values: Array) -> tuple[Array, Array]:
        """Towards east and north."""
        (by_row, by_column), (a, b, c, d) = self._differences(values), self._inverse
        return a * by_row + b * by_column, c * by_row + d * by_column

    def vorticity_and_divergence(self, u: Array, v: Array) -> tuple[Array, Array]:
        """The wind is differenced as a vector in space, which brings in the sphere's curvature and spares the poles."""
        vorticity = divergence = np.zeros_like(u)
        for east, north in zip(*self._axes, strict=True):
            eastward, northward = self.gradient(u * east + v * north)
            vorticity = vorticity + north * eastward - east * northward
            divergence = divergence + east * eastward + north * northward
        return vorticity, divergence

    def smoothed(self, values: Array, km: float) -> Array:
        """A Gaussian mean with that standard deviation. Gaps stay gaps."""
        from scipy.ndimage import gaussian_filter

        known, sigma = np.isfinite(values), [km / step for step in self.spacing_km]
        modes: Any = ("nearest", "wrap" if self.periodic else "nearest")
        total, weight = (gaussian_filter(part, sigma, mode=modes) for part in (np.nan_to_num(values), 1.0 * known))
        return np.asarray(total / np.where(known, weight, np.nan))

    def padded(self, values: Array) -> Array:
        """With a rim of NaN, or of the columns from the other side of a global grid."""
        padded = np.pad(values, [(0, 0)] * (values.ndim - 2) + [(1, 1)] * 2, constant_values=np.nan)
        if self.periodic:
            padded[..., 0], padded[..., -1] = padded[..., -2], padded[..., 1]
        return padded

    def _differences(self, values: Array) -> tuple[Array, Array]:
        padded = self.padded(values)
        return padded[..., 2:, 1:-1] - padded[..., :-2, 1:-1], padded[..., 1:-1, 2:] - padded[..., 1:-1, :-2]

    @cached_property
    def _axes(self) -> list[Array]:
        return [np.moveaxis(axis, -1, 0).astype(np.float32, order="C") for axis in east_and_north(self.lat, self.lon)]

    @cached_property
    def _inverse(self) -> Array:
        """Of the matrix of metres east and north that the two differences span."""
        steps = self._differences(1000 * np.moveaxis(self.points, -1, 0))
        (x_row, y_row), (x_column, y_column) = ([(step * axis).sum(axis=0) for axis in self._axes] for step in steps)
        area = x_row * y_column - y_row * x_column
        area[np.abs(area) < 1] = np.nan
        return np.asarray(np.stack([y_column, -y_row, -x_column, x_row]) / area, np.float32)
