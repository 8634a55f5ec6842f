"""Looking inside NetCDF items, for the formats that come in that container."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .. import _netcdf
from ._seam import DecodeError, Item


@contextmanager
def _readable(item: Item) -> Iterator[None]:
    try:
        yield
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise DecodeError(
            f"the NetCDF file is truncated or damaged within its {len(item.data)} bytes ({cause})"
        ) from error


@contextmanager
def dataset_of(item: Item, group: str | None = None) -> Iterator[xr.Dataset]:
    with _readable(item), _netcdf.opened(item.data, group) as dataset:
        yield dataset


def variables_of(item: Item) -> dict[str, tuple[str, ...]]:
    """The dimensions of each variable, named as `data_01/ku/swh` inside groups; empty if the item is not NetCDF.

    A damaged file raises `DecodeError` here, as no format could tell that it is its own.
    """
    if not item.data.startswith(_netcdf.SIGNATURES):
        return {}
    with _readable(item):
        return _netcdf.variables(item.data)


def dates_of(variable: xr.DataArray) -> NDArray[Any]:
    if not np.issubdtype(variable.dtype, np.datetime64):
        raise DecodeError(f"the variable `{variable.name}` has no units and calendar that give real dates")
    return variable.to_numpy()


def numbers_of(variable: xr.DataArray) -> NDArray[np.float64]:
    if variable.dtype.kind not in "fiub":
        raise DecodeError(f"the variable `{variable.name}` does not hold numbers")
    return variable.to_numpy().astype(float)
