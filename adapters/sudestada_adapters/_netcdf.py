"""Reading NetCDF, from one thread at a time."""

import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import netCDF4
import xarray as xr

LOCK = threading.RLock()
"""The NetCDF and HDF5 libraries are not thread-safe: every use of them holds this."""

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")


@contextmanager
def opened(source: bytes | Path) -> Iterator[xr.Dataset]:
    """A dataset whose values are read on demand, within the block. Raises `OSError` if it is damaged."""
    with LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore", xr.SerializationWarning)
        file = netCDF4.Dataset("item", memory=source) if isinstance(source, bytes) else netCDF4.Dataset(source)
        try:
            yield xr.open_dataset(xr.backends.NetCDF4DataStore(file, lock=False), decode_timedelta=False)
        except RuntimeError as error:  # how the library reports a read past the end
            raise OSError(str(error)) from error
        finally:
            file.close()


def load(source: bytes | Path, variables: Sequence[str] | None = None) -> xr.Dataset:
    """A dataset, or some of its variables, wholly in memory."""
    with opened(source) as dataset:
        loaded = (dataset if variables is None else dataset[list(variables)]).load()
        loaded.set_close(None)
        return loaded
