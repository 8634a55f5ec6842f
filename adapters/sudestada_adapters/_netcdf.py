"""Reading NetCDF, from one thread at a time."""

import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr

LOCK = threading.RLock()
"""The NetCDF and HDF5 libraries are not thread-safe: every use of them holds this."""

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")


@contextmanager
def _file(source: bytes | Path) -> Iterator[netCDF4.Dataset]:
    with LOCK:
        try:
            with (
                netCDF4.Dataset("item", memory=source) if isinstance(source, bytes) else netCDF4.Dataset(source) as file
            ):
                yield file
        except RuntimeError as error:  # how the library reports a read past the end
            raise OSError(str(error)) from error


@contextmanager
def opened(source: bytes | Path, group: str | None = None) -> Iterator[xr.Dataset]:
    """A dataset whose values are read on demand, within the block. Raises `OSError` if it is damaged."""
    with _file(source) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore", xr.SerializationWarning)
        store = xr.backends.NetCDF4DataStore(file[group] if group else file, lock=False)
        engine = xr.backends.StoreBackendEntrypoint  # to guess one, xarray would import every installed plug-in
        try:
            dataset = xr.open_dataset(store, engine=engine, decode_timedelta=False)
        except (ValueError, OverflowError):  # times that cannot be read stay numbers, for the reader to name
            dataset = xr.open_dataset(store, engine=engine, decode_timedelta=False, decode_times=False)
        yield dataset


def variables(source: bytes | Path) -> dict[str, tuple[str, ...]]:
    """The dimensions of each variable, by its path from the root group."""
    found: dict[str, tuple[str, ...]] = {}
    with _file(source) as file:
        groups = [file]
        for group in groups:
            found |= {f"{group.path}/{name}".lstrip("/"): item.dimensions for name, item in group.variables.items()}
            groups += group.groups.values()
    return found


def load(
    source: bytes | Path, variables: Sequence[str] | None = None, during: tuple[datetime, datetime] | None = None
) -> xr.Dataset:
    """A dataset, or some of its variables, in memory. `during` keeps the fewest times that span a period."""
    with opened(source) as dataset:
        chosen = dataset if variables is None else dataset[list(variables)]
        if during:
            times, (start, end) = dataset["time"].to_numpy(), map(np.datetime64, during)
            chosen = chosen.isel(time=slice(max((times <= start).sum() - 1, 0), (times < end).sum() + 1))
        loaded = chosen.load()
        loaded.set_close(None)
        return loaded
