"""The wave model on one grid."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._domain import Domain, mesh_of
from ._errors import UnstableRunError, moment, place
from ._forcing import Forcing, PointForcing, nearest_second
from ._parameters import Ardhuin2010, TimeSteps
from ._sea_state import ATTRIBUTES, compass_degrees, sea_state
from ._solver import Solver, available_cores
from ._spectral_grid import SpectralGrid

_RUNAWAY_HS = 45.0
"""Metres: over twice the highest ever measured."""
_SECOND = np.timedelta64(1, "s")


class WaveModel:
    """A third-generation spectral wave model. It starts from a flat sea at the time `start`.

    The spectra are its whole state, and results depend neither on the number of threads nor on restarts.
    """

    def __init__(
        self,
        domain: Domain,
        start: np.datetime64,
        *,
        spectral_grid: SpectralGrid | None = None,
        physics: Ardhuin2010 | None = None,
        steps: TimeSteps | None = None,
        threads: int | None = None,
    ) -> None:
        if threads is not None and threads < 1:
            raise ValueError("the number of threads must be at least 1")
        self.domain = domain
        self.time = nearest_second(start)
        self.spectral_grid = spectral_grid or SpectralGrid()
        self.physics = physics or Ardhuin2010()
        self.steps = steps or domain.time_steps()
        self._mesh = mesh_of(domain)
        self._solver = Solver(self._mesh, self.spectral_grid, self.physics, self.steps, threads or available_cores())
        self._at_points: PointForcing | None = None

    def run(self, forcing: Forcing, until: np.datetime64, *, every_hours: float = 3.0) -> Iterator[xr.Dataset]:
        """Yield the fields now, then at each interval, and at the end."""
        if not every_hours * 3600 >= 1:
            raise ValueError("the output interval must be at least a second")
        forcing.check(self.time, until)
        self.advance(forcing, self.time)
        yield self.fields()
        while self.time < until:
            self.advance(forcing, min(self.time + round(every_hours * 3600) * _SECOND, until))
            yield self.fields()

    def advance(self, forcing: Forcing, until: np.datetime64) -> None:
        """Integrate up to a time. Raises `ForcingError` or `UnstableRunError`, with the place and time."""
        start, until = self.time, nearest_second(until)
        if until < start:
            raise ValueError(f"the model is at {moment(start)} and cannot go back to {moment(until)}")
        forcing.check(start, until)
        if self._at_points is None or self._at_points.forcing is not forcing:
            self._at_points = PointForcing(forcing, *self.domain.points)
            self._solver.set_wind(*self._at_points.wind(start))
            self._solver.apply_sources(0.0)
        seconds = float((until - start) / _SECOND)
        count = math.ceil(seconds / self.steps.overall - 1e-6)
        for number in range(1, count + 1):
            self._step(self._at_points, start + round(seconds * number / count) * _SECOND)

    def _step(self, forcing: PointForcing, end: np.datetime64) -> None:
        duration = float((end - self.time) / _SECOND)
        self._solver.set_wind(*forcing.wind(end))
        self._solver.propagate(duration, parity=int(end.astype(np.int64) // self.steps.overall) % 2)
        self._solver.apply_sources(duration)
        self.time = nearest_second(end)
        self._refuse_runaway()

    def _refuse_runaway(self) -> None:
        variance = self._solver.cells.variance[self._mesh.wet_cells]
        wrong = ~(variance <= (_RUNAWAY_HS / 4) ** 2)
        if wrong.any():
            first = int(wrong.argmax())
            lat, lon = self.domain.points
            fault = "is not a number" if np.isnan(variance[first]) else f"reached {4 * variance[first] ** 0.5:.0f} m"
            raise UnstableRunError(f"the wave height {fault} at {place(lat[first], lon[first])} on {moment(self.time)}")

    def fields(self) -> xr.Dataset:
        """`hs`, `tp`, `tm02`, `dir`, `spr`, `ustar`, `wind_speed` and `wind_dir` now; NaN where there is no sea."""
        cells = self._solver.cells
        values: dict[str, NDArray[Any]] = {
            **sea_state(cells.spectra, self.spectral_grid),
            "ustar": cells.ustar,
            "wind_speed": cells.wind_speed,
            "wind_dir": compass_degrees(np.arctan2(cells.wind_sin, cells.wind_cos, dtype=float)),
        }
        return xr.Dataset(
            {
                name: (("time", "lat", "lon"), self._mesh.to_grid(v)[None], ATTRIBUTES[name])
                for name, v in values.items()
            },
            coords={
                "time": [self.time],
                "lat": ("lat", self.domain.lat, ATTRIBUTES["lat"]),
                "lon": ("lon", self.domain.lon, ATTRIBUTES["lon"]),
            },
        )

    def state(self) -> xr.Dataset:
        """A copy of the spectra, `efth` by frequency, direction and sea point, with their time."""
        lat, lon = self.domain.points
        spectra = np.take(self._solver.spectra, self._mesh.wet_cells, axis=2)
        return xr.Dataset(
            {"efth": (("frequency", "direction", "point"), spectra, ATTRIBUTES["efth"])},
            coords={
                "time": self.time,
                "frequency": ("frequency", self.spectral_grid.frequency, ATTRIBUTES["frequency"]),
                "direction": ("direction", self.spectral_grid.direction, ATTRIBUTES["direction"]),
                "lat": ("point", lat, ATTRIBUTES["lat"]),
                "lon": ("point", lon, ATTRIBUTES["lon"]),
            },
        )

    def restore(self, state: xr.Dataset) -> None:
        """Take up a `state` of this same grid, with its time. Raises `ValueError` if it belongs to another."""
        lat, lon = self.domain.points
        axes = {"frequency": self.spectral_grid.frequency, "direction": self.spectral_grid.direction}
        for name, axis in (axes | {"lat": lat, "lon": lon}).items():
            if state[name].shape != axis.shape or not np.allclose(state[name], axis, rtol=1e-4, atol=1e-4):
                raise ValueError(f"the saved spectra belong to another grid: their {name} values differ")
        spectra = state["efth"].transpose("frequency", "direction", "point")
        for frequency, row in enumerate(self._solver.spectra):
            row[:, self._mesh.wet_cells] = spectra[frequency].to_numpy()
        self.time = nearest_second(state["time"].to_numpy())
        self._at_points = None
