"""Looking inside NetCDF items, for the formats that come in that container."""

from collections.abc import Iterator
from contextlib import contextmanager

import xarray as xr

from .. import _netcdf
from ._seam import DecodeError, Item


@contextmanager
def dataset_of(item: Item) -> Iterator[xr.Dataset]:
    try:
        with _netcdf.opened(item.data) as dataset:
            yield dataset
    except OSError as error:
        cause = error.strerror or str(error)
        raise DecodeError(
            f"the NetCDF file is truncated or damaged within its {len(item.data)} bytes ({cause})"
        ) from error


def variables_of(item: Item) -> dict[str, int]:
    """The number of dimensions of each variable; empty if the item is not NetCDF.

    A damaged file raises `DecodeError` here, as no format could tell that it is its own.
    """
    if not item.data.startswith(_netcdf.SIGNATURES):
        return {}
    with dataset_of(item) as dataset:
        return {str(name): variable.ndim for name, variable in dataset.variables.items()}
