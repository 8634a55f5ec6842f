"""Gridded fields in CF NetCDF, ERA5 among them."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._cf_variables import AT_THE_SURFACE, hectopascals_per_unit, is_along_grid, meaning, to_our_units
from ._fields import STEADY, Grid, check_size, levels_to_read
from ._grib_variables import other_component
from ._netcdf_content import dataset_of, dates_of, numbers_of, variables_of
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._text import excerpt

_LATITUDES, _LONGITUDES = ("lat", "latitude", "nav_lat"), ("lon", "longitude", "nav_lon")
_TIMES = ("valid_time", "time")


class _Layer(NamedTuple):
    """A variable at one level."""

    variable: xr.DataArray
    quantity: str
    level: float | None
    rank: int


class CfGrid:
    name = "cf-grid"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        variables = {name.lower(): set(dims) for name, dims in variables_of(item).items()}
        lat, lon = (next((variables[n] for n in names if n in variables), set()) for names in (_LATITUDES, _LONGITUDES))
        return bool(lat and lon) and len(lat | lon) == 2 and any(dims >= lat | lon for dims in variables.values())

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        decoded = Decoded()
        with dataset_of(item) as dataset:
            reader = _Reader(dataset, decoded.notes)
            check_size(sum(layer.variable.size for layer in reader.layers.values()), options)
            for name, layer in reader.layers.items():
                try:
                    decoded.grids += list(reader.fields(name))
                except DecodeError as error:
                    decoded.rejected.append(Rejected(str(layer.variable.name), str(error)))
        if not reader.layers:
            raise DecodeError(
                f"the NetCDF file has none of the gridded variables that are read: {', '.join(AT_THE_SURFACE)}"
            )
        return decoded


class _Reader:
    def __init__(self, dataset: xr.Dataset, notes: list[str]) -> None:
        self._dataset = dataset
        self._names = {str(name).lower(): name for name in dataset.variables}
        lat, lon = (next(self._named(names)) for names in (_LATITUDES, _LONGITUDES))
        self._dims = lat.dims if lat.ndim == 2 else (*lat.dims, *lon.dims)
        if lat.ndim == 2:
            lon = lon.broadcast_like(lat).transpose(*lat.dims)
        self._grid = Grid(numbers_of(lat), numbers_of(lon), ("y", "x") if lat.ndim == 2 else ("lat", "lon"))
        found = [layer for variable in dataset.data_vars.values() for layer in self._layers_of(variable)]
        levels = levels_to_read([(one.level, one.variable.size) for one in found if one.level is not None], notes)
        self.layers: dict[str, _Layer] = {}
        for layer in found:
            name = layer.quantity if layer.level is None else f"{layer.quantity}_{layer.level:g}"
            if layer.level is None or layer.level in levels:
                self.layers[name] = min(self.layers.get(name, layer), layer, key=lambda one: one.rank)
        known = {layer.variable.name for layer in found} | {lat.name, lon.name}
        gridded = (name for name, variable in dataset.data_vars.items() if set(self._dims) <= set(variable.dims))
        if unknown := [str(name) for name in gridded if name not in known]:
            notes.append(f"left out the variables {excerpt(', '.join(unknown), 200)}")

    def _named(self, names: tuple[str, ...]) -> Iterator[xr.DataArray]:
        return (self._dataset[self._names[name]] for name in names if name in self._names)

    def _layers_of(self, variable: xr.DataArray) -> Iterator[_Layer]:
        axes = (axis for axis in variable.coords.values() if axis.ndim <= 1 and hectopascals_per_unit(axis))
        axis = next(axes, None)
        found = meaning(variable, aloft=axis is not None)
        if found is None or not set(self._dims) <= set(variable.dims):
            return
        if axis is None:
            yield _Layer(variable, found[0], None, found[1])
            return
        for index, level in enumerate(np.atleast_1d(numbers_of(axis)) * (hectopascals_per_unit(axis) or 1)):
            yield _Layer(variable.isel(dict.fromkeys(axis.dims, index)), found[0], round(float(level), 3), found[1])

    def fields(self, name: str) -> Iterator[xr.DataArray]:
        layer = self.layers[name]
        time = self._time(layer)
        values = self._values(layer, time.dims)
        if is_along_grid(layer.variable) and self._grid.lat.ndim == 2 and (other := other_component(name)):
            if other not in self.layers or self.layers[other].variable.sizes != layer.variable.sizes:
                raise DecodeError(f"it is relative to the grid, and needs {other} on that grid in the same file")
            pair = (values, self._values(self.layers[other], time.dims))[:: 1 if name < other else -1]
            values = self._grid.to_east_and_north(*pair)[name > other]
        times, references = _seconds(time), _seconds(self._reference_time(time))
        for field, reference, valid, hours in zip(values, references, times, self._periods(time), strict=True):
            result = self._grid.field(name, field, reference, valid)
            yield result.assign_coords(rain_period_h=hours) if name == "rain" else result

    def _time(self, layer: _Layer) -> xr.DataArray:
        others = (axis for axis in layer.variable.coords.values() if axis.attrs.get("standard_name") == "time")
        for time in (*self._named(_TIMES), *others):
            if set(time.dims) <= set(layer.variable.dims) - set(self._dims):
                return time
        if layer.quantity.startswith("current_"):
            return xr.DataArray(STEADY)
        raise DecodeError(f"the variable `{layer.variable.name}` has no time coordinate")

    def _reference_time(self, time: xr.DataArray) -> xr.DataArray:
        """Where the file names no model run, each field is its own analysis."""
        for name, variable in self._dataset.variables.items() if time.name else ():
            is_run = "forecast_reference_time" in (name, variable.attrs.get("standard_name"))
            if is_run and (variable.size == 1 or set(variable.dims) <= set(time.dims)):
                run = variable.squeeze().set_dims(dict(time.sizes)).transpose(*time.dims)
                return xr.DataArray(run, name=name)
        return time

    def _periods(self, time: xr.DataArray) -> NDArray[Any]:
        """The hours that each time covers, by its bounds; NaN where the file does not say."""
        bounds = self._dataset.variables.get(str(time.attrs.get("bounds", time.encoding.get("bounds"))))
        if bounds is None or bounds.dtype.kind != "M" or bounds.size != 2 * time.size:
            return np.full(time.size, np.nan)
        return np.asarray(np.diff(bounds.to_numpy().reshape(-1, 2))[:, 0] / np.timedelta64(1, "h"))

    def _values(self, layer: _Layer, time_dims: tuple[Hashable, ...]) -> NDArray[Any]:
        """By time, row and column."""
        variable, (scale, offset) = layer.variable, to_our_units(layer.variable, layer.quantity)
        if variable.dtype.kind not in "fiu":
            raise DecodeError(f"the variable `{variable.name}` does not hold numbers")
        for dimension in set(variable.dims) - {*time_dims, *self._dims}:
            variable = _one_along(variable, dimension)
        values = variable.transpose(*time_dims, *self._dims).to_numpy() * scale + offset
        values = values % 360 if layer.quantity == "wave_dir" and offset else values
        return np.asarray(values).reshape(-1, *values.shape[-2:])


def _one_along(variable: xr.DataArray, dimension: Hashable) -> xr.DataArray:
    size = variable.sizes[dimension]
    if size == 1:
        return variable.isel({dimension: 0})
    if dimension == "expver":  # ERA5 and its preliminary release, each where the other is missing
        return variable.isel(expver=0, drop=True).fillna(variable.isel(expver=-1, drop=True))
    if size and str(dimension).lower().startswith("depth"):
        return variable.isel({dimension: int(np.abs(numbers_of(variable[dimension])).argmin())})
    raise DecodeError(f"the variable `{variable.name}` has {size} values along `{dimension}`; keep only one")


def _seconds(time: xr.DataArray) -> NDArray[Any]:
    times = dates_of(time).ravel()
    if np.isnat(times).any():
        raise DecodeError(f"the variable `{time.name}` has missing times")
    return np.asarray(times + np.timedelta64(500, "ms"))  # float32 hours land just short of whole seconds


FORMAT = CfGrid()
