"""A file of wave fields, read by point."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._netcdf import _file, opened


class FieldsLayout:
    """What a file holds, without its values."""

    def __init__(self, path: Path) -> None:
        with opened(path) as fields:
            self.lat, self.lon = (fields[axis].to_numpy().astype(float) for axis in ("lat", "lon"))
            self.times = fields["time"].dt.round("s").to_numpy().astype("datetime64[us]")
            self.attributes = {str(name): dict(variable.attrs) for name, variable in fields.data_vars.items()}
            self.sea = np.isfinite(fields["wind_speed"][0].to_numpy())  # under ice there are no waves, but a wind


class PointSeries:
    """The file is compressed a map at a time, so one point would cost as much as all.

    This holds its sea points' series, still packed, in a scratch file that has no name and goes with the object.
    """

    def __init__(self, path: Path, sea: NDArray[np.bool_], names: Sequence[str], folder: Path | None) -> None:
        self._number = np.where(sea, np.cumsum(sea).reshape(sea.shape) - 1, -1)
        self._scratch = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self._blocks: dict[str, tuple[int, int, np.dtype[Any], float, Any]] = {}
        for name in names:
            with _file(path) as file:  # anew for each, so that other threads get their turn
                variable = file[name]
                variable.set_auto_maskandscale(False)
                values, packing = variable[:], (getattr(variable, "scale_factor", 1), variable._FillValue)
            series = np.ascontiguousarray(values[:, sea].T)
            self._blocks[name] = (self._scratch.tell(), series[0].nbytes, series.dtype, *packing)
            self._scratch.write(series.data)
        self._scratch.flush()
        self.nbytes = self._scratch.tell()

    def __del__(self) -> None:
        if hasattr(self, "_scratch"):
            self._scratch.close()

    def at(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> dict[str, NDArray[np.float64]]:
        """Each variable by sea cell and time."""
        found, numbers = {}, self._number[rows, columns].tolist()
        for name, (start, size, dtype, scale, missing) in self._blocks.items():
            data = b"".join(os.pread(self._scratch.fileno(), size, start + number * size) for number in numbers)
            packed = np.frombuffer(data, dtype).reshape(len(numbers), -1)
            found[name] = np.where(packed == missing, np.nan, packed.astype(float) * scale)
        return found
