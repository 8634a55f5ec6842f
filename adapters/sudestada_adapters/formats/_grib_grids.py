"""Where the values of a GRIB message lie."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._fields import Grid
from ._seam import DecodeError

_REDUCED = ("reduced_gg", "reduced_ll")
_PLACED_BY_ECCODES = ("rotated_ll", "mercator")
# NCEP and the centres that use its software make GRIB1 grids on their own sphere, not the format's 6,367.47 km.
_NCEP_CENTRES, _NCEP_RADIUS = (7, 8, 9, 59, 60), 6_371_200.0
_SOUTH_POLE = 128
_MISSING = 9e20


class GribField:
    """The keys and values of an open message."""

    def __init__(self, handle: Any) -> None:
        import eccodes

        self._handle, self._codes = handle, eccodes

    def __getitem__(self, key: str) -> Any:
        return self._codes.codes_get(self._handle, key)

    def has(self, key: str) -> bool:
        return bool(self._codes.codes_is_defined(self._handle, key))

    def number(self, key: str) -> float:
        """Zero where this edition or template has no such key."""
        return float(self._codes.codes_get_double(self._handle, key)) if self.has(key) else 0.0

    def hours_covered(self) -> float:
        self._codes.codes_set(self._handle, "stepUnits", "m")
        return (self.number("endStep") - self.number("startStep")) / 60

    def values(self) -> NDArray[Any]:
        """In the order of `grid`, with NaN for gaps."""
        self._codes.codes_set(self._handle, "missingValue", _MISSING)
        values = self._array("values")
        values = np.where(np.abs(values) < 0.9 * _MISSING, values, np.nan)
        return values if self["gridType"] in _REDUCED else self._as_rows(values)

    def grid(self) -> Grid:
        kind = self["gridType"]
        if kind in _REDUCED:
            return Grid(self._array("latitudes"), self._array("longitudes"), ("point",))
        if kind in _PLACED_BY_ECCODES:
            return Grid(self._as_rows(self._array("latitudes")), self._as_rows(self._array("longitudes")), ("y", "x"))
        if kind in ("lambert", "polar_stereographic"):
            return self._projected()
        if kind not in ("regular_ll", "regular_gg"):
            raise DecodeError(f"its grid is of the type {kind}, which is not read")
        return Grid(self._latitudes(), self._longitudes())

    def _array(self, key: str) -> NDArray[Any]:
        return np.asarray(self._codes.codes_get_double_array(self._handle, key))

    def _shape(self) -> tuple[int, int]:
        rows, columns = self["Nj"], self["Ni"]
        if rows * columns != self["numberOfDataPoints"] or rows * columns == 0:
            raise DecodeError(f"its grid of {columns} by {rows} does not fit its {self['numberOfDataPoints']} points")
        return rows, columns

    def _as_rows(self, values: NDArray[Any]) -> NDArray[Any]:
        """South to north and west to east, whichever way the message scans."""
        shape, by_column = self._shape(), self["jPointsAreConsecutive"]
        if values.size != shape[0] * shape[1]:
            raise DecodeError(f"it has {values.size} values for a grid of {shape[1]} by {shape[0]}")
        lines = values.reshape(shape[::-1] if by_column else shape)
        if self.number("alternativeRowScanning"):
            lines[1::2] = lines[1::2, ::-1].copy()
        rows = lines.T if by_column else lines
        return rows[:: 1 if self._northward() else -1, :: -1 if self["iScansNegatively"] else 1]

    def _northward(self) -> bool:
        if self["gridType"] in ("regular_ll", "regular_gg"):
            return bool(self["latitudeOfLastGridPointInDegrees"] > self["latitudeOfFirstGridPointInDegrees"])
        return bool(self["jScansPositively"])

    def _latitudes(self) -> NDArray[Any]:
        rows = self._shape()[0]
        if self["gridType"] == "regular_gg":
            if len(lat := np.sort(self._array("distinctLatitudes"))) != rows:
                raise DecodeError(f"its {rows} rows are not on Gaussian latitudes")
            return lat
        # The corners are more reliable than the increments, which some packers round or give a sign.
        south, north = sorted(self[f"latitudeOf{end}GridPointInDegrees"] for end in ("First", "Last"))
        return np.linspace(south, north, rows)

    def _longitudes(self) -> NDArray[Any]:
        ends = [self[f"longitudeOf{end}GridPointInDegrees"] for end in ("First", "Last")]
        west, east = ends[::-1] if self["iScansNegatively"] else ends
        return np.asarray(west + np.linspace(0, (east - west) % 360 or 360, self._shape()[1]))

    def _projected(self) -> Grid:
        import pyproj

        text, (rows, columns) = self._projection(), self._shape()
        try:
            project = pyproj.Proj(text)
        except pyproj.exceptions.ProjError as error:
            raise DecodeError(f"its projection is impossible: {text}") from error
        first = project(self["longitudeOfFirstGridPointInDegrees"], self["latitudeOfFirstGridPointInDegrees"])
        x = np.sort(first[0] + np.arange(columns) * self["DxInMetres"] * (-1 if self["iScansNegatively"] else 1))
        y = np.sort(first[1] + np.arange(rows) * self["DyInMetres"] * (1 if self["jScansPositively"] else -1))
        eastings, northings = np.meshgrid(x, y)
        lon, lat = project(eastings, northings, inverse=True)
        return Grid(lat, lon, ("y", "x"), text, x, y)

    def _projection(self) -> str:
        if self.number("earthIsOblate"):
            earth = f"+a={self['earthMajorAxisInMetres']} +b={self['earthMinorAxisInMetres']}"
        elif self["edition"] == 1 and self.number("centre") in _NCEP_CENTRES:
            earth = f"+R={_NCEP_RADIUS}"
        else:
            earth = f"+R={self['radius']}"
        south = int(self.number("projectionCentreFlag")) & _SOUTH_POLE
        if self["gridType"] == "lambert":
            first, second = (-abs(lat) if south else lat for lat in (self["Latin1InDegrees"], self["Latin2InDegrees"]))
            return f"+proj=lcc +lat_1={first} +lat_2={second} +lat_0={first} +lon_0={self['LoVInDegrees']} {earth}"
        sign = -1 if south or self["LaDInDegrees"] < 0 else 1
        true_at, meridian = sign * abs(self["LaDInDegrees"]), self["orientationOfTheGridInDegrees"]
        return f"+proj=stere +lat_0={sign * 90} +lat_ts={true_at} +lon_0={meridian} {earth}"
