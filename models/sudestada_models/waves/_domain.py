"""A regular latitude-longitude grid with its depths."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._interpolation import Bilinear, circles_the_globe
from ._constants import EARTH_RADIUS, MINIMUM_DEPTH
from ._errors import place
from ._parameters import TimeSteps
from ._sea_state import ATTRIBUTES
from ._spectral_grid import Doubles
from ._transport.mesh import FIXED, INACTIVE, SEA, Mesh

_HIGHEST_LATITUDE = 88.0
_TRANSPARENCIES = ("transparency_x", "transparency_y")
_STEPS_THAT_DIVIDE_AN_HOUR = (3600, 1800, 1200, 900, 600, 450, 300, 180, 120, 60, 30, 15, 5, 1)
_SWELL_SPEED = 24.0
"""m/s: in one overall step, even the fastest swell should cross no more than about one cell."""


@dataclass(frozen=True, eq=False)
class Domain:
    """Cell centres in degrees, rising evenly, and values by latitude and longitude.

    Longitudes may pass 180°; a grid that circles the globe is periodic. Other edges absorb waves and send none.
    """

    lat: Doubles
    lon: Doubles
    depth: Doubles
    """Metres, positive down. Less than 2.5 m counts as 2.5 m."""
    mask: NDArray[np.int8]
    """0 land or inactive, 1 sea, 2 a boundary point whose spectrum is given."""
    transparency: tuple[Doubles, Doubles] | None = None
    """The share of waves that gets past a cell's unresolved islands, along rows and along columns."""

    def __post_init__(self) -> None:
        for name, axis in (("latitudes", self.lat), ("longitudes", self.lon)):
            if len(axis) < 2 or axis[1] <= axis[0] or not np.allclose(np.diff(axis), spacing(axis), rtol=0.01):
                raise ValueError(f"the {name} must be two or more, rising in even steps")
        if not self.depth.shape == self.mask.shape == (len(self.lat), len(self.lon)):
            raise ValueError("depth and mask must be laid out by latitude and longitude")
        if not np.isin(self.mask, (INACTIVE, SEA, FIXED)).all():
            raise ValueError("the mask may hold only 0 (inactive), 1 (sea) and 2 (boundary)")
        if not (self.mask == SEA).any():
            raise ValueError("the domain has no sea point")
        for part in self.transparency or ():
            if part.shape != self.mask.shape or not ((part >= 0) & (part <= 1)).all():
                raise ValueError("transparencies must be from 0 to 1, and laid out like the mask")
        lat, lon = self.points
        unknown = ~(self.depth[self.mask != INACTIVE] >= 0)
        if unknown.any():
            first = unknown.argmax()
            raise ValueError(f"the depth is missing or negative at the sea point {place(lat[first], lon[first])}")
        if abs(lat).max() > _HIGHEST_LATITUDE:
            raise ValueError(f"sea points must lie within {_HIGHEST_LATITUDE:g}° of the equator")

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> Domain:
        """From `depth`, `mask`, `transparency_x` and `transparency_y` on `lat` and `lon`.

        Only the depth is required: without a mask, sea is where it is positive.
        """
        dataset = dataset.sortby("lat")
        depth = dataset["depth"].transpose("lat", "lon").to_numpy().astype(float)
        mask = dataset["mask"].fillna(0).transpose("lat", "lon").to_numpy() if "mask" in dataset else depth > 0
        lon = np.unwrap(dataset["lon"].to_numpy().astype(float), period=360)
        x, y = (dataset.get(name) for name in _TRANSPARENCIES)
        transparency = None if x is None or y is None else (_by_rows(x), _by_rows(y))
        return cls(dataset["lat"].to_numpy().astype(float), lon, depth, mask.astype(np.int8), transparency)

    def to_dataset(self) -> xr.Dataset:
        """The reverse of `from_dataset`."""
        arrays = {"depth": self.depth, "mask": self.mask} | dict(
            zip(_TRANSPARENCIES, self.transparency or (), strict=False)
        )
        return xr.Dataset(
            {name: (("lat", "lon"), values, ATTRIBUTES[name]) for name, values in arrays.items()},
            {"lat": ("lat", self.lat, ATTRIBUTES["lat"]), "lon": ("lon", self.lon, ATTRIBUTES["lon"])},
        )

    def without_boundary(self) -> Domain:
        """With the boundary points as plain sea, for a run in which nothing supplies their spectra."""
        return dataclasses.replace(self, mask=np.minimum(self.mask, SEA))

    @property
    def periodic(self) -> bool:
        """Whether the grid circles the globe."""
        return circles_the_globe(self.lon)

    @property
    def points(self) -> tuple[Doubles, Doubles]:
        """Latitude and longitude of the sea and boundary points, row by row."""
        row, column = np.nonzero(self.mask != INACTIVE)
        return self.lat[row], self.lon[column]

    def has_sea_near(self, lat: float, lon: float) -> bool:
        """Whether a position lies within the grid, with a sea cell among the four around it."""
        sea = np.where(self.mask == INACTIVE, np.nan, 1.0)
        return bool(np.isfinite(Bilinear(self.lat, self.lon, [lat], [lon])(sea)[0]))

    def time_steps(self) -> TimeSteps:
        """Steps that suit this resolution and divide an hour."""
        longest = EARTH_RADIUS * np.radians(min(spacing(self.lat), spacing(self.lon))) / _SWELL_SPEED
        overall = next((step for step in _STEPS_THAT_DIVIDE_AN_HOUR if step <= longest), 1)
        return TimeSteps(overall, overall, overall / 2, min(30.0, overall / 10))


def mesh_of(domain: Domain) -> Mesh:
    latitude = np.radians(domain.lat.clip(-_HIGHEST_LATITUDE, _HIGHEST_LATITUDE))
    return Mesh(
        depth=np.fmax(domain.depth, MINIMUM_DEPTH),
        mask=domain.mask,
        dx=EARTH_RADIUS * np.cos(latitude) * np.radians(spacing(domain.lon)),
        dy=EARTH_RADIUS * np.radians(spacing(domain.lat)),
        curvature=np.tan(latitude) / EARTH_RADIUS,
        row_weight=np.cos(latitude),
        periodic=domain.periodic,
        transparency=domain.transparency,
    )


def _by_rows(transparency: xr.DataArray) -> Doubles:
    return transparency.fillna(1).transpose("lat", "lon").to_numpy().astype(float)


def spacing(axis: Doubles) -> float:
    return float(axis[-1] - axis[0]) / (len(axis) - 1)
