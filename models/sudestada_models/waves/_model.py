"""The wave model on one grid."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ._domain import Domain, mesh_of
from ._errors import UnstableRunError, moment, place
from ._forcing import Forcing, nearest_second
from ._output import fields_of, spectra_at, spectral_axes
from ._parameters import Ardhuin2010, TimeSteps, TolmanChalikov
from ._parametric import jonswap
from ._point_forcing import PointForcing
from ._rescaling import rescaled
from ._sea_state import ATTRIBUTES
from ._solver import Solver
from ._spectral_grid import Doubles, SpectralGrid
from ._threads import available_cores
from ._transport.mesh import FIXED

_RUNAWAY_HS = 45.0
"""Metres: over twice the highest ever measured."""
_LEAST_CHANGE, _POINTS_AT_ONCE = 1e-3, 1024
_SECOND = np.timedelta64(1, "s")


def step_ends(start: np.datetime64, until: np.datetime64, longest: float) -> list[np.datetime64]:
    """The ends of the fewest even steps that reach a time."""
    if until < start:
        raise ValueError(f"the model is at {moment(start)} and cannot go back to {moment(until)}")
    seconds = float((until - start) / _SECOND)
    count = math.ceil(seconds / max(longest, 1) - 1e-6)
    return [start + round(seconds * number / count) * _SECOND for number in range(1, count + 1)]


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
        physics: Ardhuin2010 | TolmanChalikov | None = None,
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
        self.boundary_points_without_waves = 0
        """How many boundary points the forcing's waves did not reach in the last step. None enter there."""
        self._mesh = mesh_of(domain)
        self._solver = Solver(self._mesh, self.spectral_grid, self.physics, self.steps, threads or available_cores())
        self._boundary_cells = self._mesh.cell_of[domain.mask == FIXED]
        self._nested = False
        self._at_points: PointForcing | None = None
        self._at_boundary: PointForcing | None = None
        self._ice: Doubles | None = None
        self._current: Doubles | None = None

    def run(
        self, forcing: Forcing, until: np.datetime64, *, every_hours: float = 3.0, swells: int | None = None
    ) -> Iterator[xr.Dataset]:
        """Yield the `fields` now, then at each interval, and at the end."""
        if not every_hours * 3600 >= 1:
            raise ValueError("the output interval must be at least a second")
        self._take(forcing, until)
        yield self.fields(swells=swells)
        while self.time < until:
            self.advance(forcing, min(self.time + round(every_hours * 3600) * _SECOND, until))
            yield self.fields(swells=swells)

    def advance(self, forcing: Forcing, until: np.datetime64) -> None:
        """Integrate up to a time. Raises `ForcingError` or `UnstableRunError`, with the place and time."""
        ends = step_ends(self.time, nearest_second(until), self.steps.overall)
        self._take(forcing, until)
        for end in ends:
            self._step(end)

    def fields(self, *, swells: int | None = None) -> xr.Dataset:
        """`hs`, `tp`, `tm02`, `dir`, `spr`, `ustar`, `wind_speed`, `wind_dir` and, if there is any, `ice`.

        With a number of `swells`, also each `wave_trains` parameter as `hs_windsea`, `hs_swell1` and so on, and the
        number of `trains`. Waves are NaN on land and in closed ice.
        """
        return fields_of(self._solver, self.domain, self.time, swells, self._ice)

    def spectra_at(self, lat: ArrayLike, lon: ArrayLike) -> xr.Dataset:
        """`efth`, `wind_speed`, `wind_dir` and `depth` by `site`: bilinear over the open sea around each, else NaN."""
        return spectra_at(self._solver, self.domain, self.time, lat, lon)

    def state(self) -> xr.Dataset:
        """A copy of the spectra, `efth` by frequency, direction and sea point, with their time."""
        spectra = np.take(self._solver.spectra, self._mesh.wet_cells, axis=2)
        position = {
            name: ("point", axis, ATTRIBUTES[name])
            for name, axis in zip(("lat", "lon"), self.domain.points, strict=True)
        }
        return xr.Dataset(
            {"efth": (("frequency", "direction", "point"), spectra, ATTRIBUTES["efth"])},
            {"time": self.time} | spectral_axes(self.spectral_grid) | position,
        )

    def restore(self, state: xr.Dataset) -> None:
        """Take up a `state` of this same grid, with its time. Raises `ValueError` if it belongs to another."""
        lat, lon = self.domain.points
        axes = {"frequency": self.spectral_grid.frequency, "direction": self.spectral_grid.direction}
        for name, axis in (axes | {"lat": lat, "lon": lon}).items():
            if state[name].shape != axis.shape or not np.allclose(state[name], axis, rtol=1e-4, atol=1e-4):
                raise ValueError(f"the saved spectra belong to another grid: their {name} values differ")
        self._solver.set_ice(None)
        spectra = state["efth"].transpose("frequency", "direction", "point")
        for frequency, row in enumerate(self._solver.spectra):
            row[:, self._mesh.wet_cells] = spectra[frequency].to_numpy()
        self.time = nearest_second(state["time"].to_numpy())
        self._at_points = self._ice = None

    def scale_heights(self, factors: ArrayLike) -> None:
        """Multiply Hs at each of `domain.points`, keeping the steepness. The run goes on as after `restore`."""
        factors = np.broadcast_to(np.asarray(factors, float), self._mesh.wet_cells.shape)
        if not ((factors > 0) & np.isfinite(factors)).all():
            raise ValueError("the factors of the wave height must be positive numbers")
        changed, spectra = np.flatnonzero(np.abs(factors - 1) > _LEAST_CHANGE), self._solver.spectra
        for first in range(0, len(changed), _POINTS_AT_ONCE):
            some = changed[first : first + _POINTS_AT_ONCE]
            cells = self._mesh.wet_cells[some]
            spectra[:, :, cells] = rescaled(np.take(spectra, cells, axis=2), factors[some], self.spectral_grid)
        self._at_points = None

    def _take(self, forcing: Forcing, until: np.datetime64) -> None:
        """Check that a forcing reaches a time, and if it is new, apply it to the present."""
        open_boundary = bool(len(self._boundary_cells)) and not self._nested
        forcing.check(self.time, until, boundary=open_boundary)
        if self._at_points is None or self._at_points.forcing is not forcing:
            self._at_points = PointForcing(forcing, *self.domain.points)
            row, column = np.nonzero(self.domain.mask == FIXED)
            at_boundary = PointForcing(forcing, self.domain.lat[row], self.domain.lon[column])
            self._at_boundary = at_boundary if open_boundary and forcing.has_boundary_waves else None
            self._set_medium(self.time)
            self._set_wind(self.time)
            self._solver.apply_sources(0.0)

    def _step(self, end: np.datetime64) -> None:
        duration = float((end - self.time) / _SECOND)
        self._set_medium(end)
        parity = int(end.astype(np.int64) // self.steps.overall) % 2
        self._solver.propagate(duration, parity, meanwhile=lambda: self._set_wind(end))
        self._solver.apply_sources(duration)
        self.time = nearest_second(end)
        self._refuse_runaway()

    def _set_wind(self, time: np.datetime64) -> None:
        assert self._at_points
        contrast = self._at_points.air_less_sea(time) if isinstance(self.physics, TolmanChalikov) else None
        speed, direction = self._at_points.wind(time)
        self._solver.set_wind(speed, direction, 0.0 if contrast is None else contrast)

    def _set_medium(self, time: np.datetime64) -> None:
        """Ice, currents and the open boundary."""
        assert self._at_points
        ice, current = self._at_points.ice(time), self._at_points.current(time)
        if ice is not self._ice and not (ice is not None and self._ice is not None and np.array_equal(ice, self._ice)):
            self._solver.set_ice(ice)
        if current is not self._current:
            self._solver.set_current(None if current is None else (current[0], current[1]))
        self._ice, self._current = ice, current
        if self._at_boundary:
            waves = self._at_boundary.waves(time)
            self.boundary_points_without_waves = int(np.isnan(waves).any(axis=0).sum())
            self._solver.spectra[:, :, self._boundary_cells] = jonswap(self.spectral_grid, *waves)

    def _refuse_runaway(self) -> None:
        cells, limit = self._solver.cells, (_RUNAWAY_HS / 4) ** 2
        if (cells.variance * cells.forced).max() <= limit:
            return
        variance = np.where(cells.forced, cells.variance, 0)[self._mesh.wet_cells]
        for first in np.flatnonzero(~(variance <= limit))[:1]:
            lat, lon = self.domain.points
            fault = "is not a number" if np.isnan(variance[first]) else f"reached {4 * variance[first] ** 0.5:.0f} m"
            raise UnstableRunError(f"the wave height {fault} at {place(lat[first], lon[first])} on {moment(self.time)}")
