"""What a run's pressure levels show: the vorticity budget and heating around its lows, and low-level jets."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters._ground import shipped_ground
from sudestada_models.cyclones import diabatic_heating, kinematic_omega, low_level_jets, time_weights, vorticity_budget
from sudestada_models.cyclones._budget import TERMS, around_a_low, standard_pressure
from sudestada_models.cyclones._sphere import Array
from sudestada_models.cyclones._window import Part

from .._gridded import HOUR
from .lows import Lows
from .model_run import ModelRun, spaced
from .settings import CycloneSettings
from .words import LABELS

_KELVIN, _MOST_MAPPED = 273.15, 9
_UNITS = {"vorticity": "s-1", **dict.fromkeys((*TERMS, "tendency"), "s-2"), "heating": "W kg-1"}
_IN_TABLES = {"vorticity": 1e5, **dict.fromkeys((*TERMS, "tendency"), 1e9)}
"""As in the paper."""
_TERM_COLUMNS = ["system", "time", "level", "lat", "lon", *_UNITS, "heating_mean"]
_JET_COLUMNS = ["time", "lat", "lon", "level", "wind_speed", "wind_dir", "drop", "shear", "category"]


def part_for(field: xr.DataArray, settings: CycloneSettings) -> Part:
    corners = [point for place in settings.places for point in place.outline]
    return Part(field, corners, settings.reach_km + settings.radius_km)


def stacked(tables: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    filled = [table for table in tables if len(table)]
    return pd.concat(filled, ignore_index=True)[columns] if filled else pd.DataFrame(columns=columns)


class Aloft:
    """Every 6 h, or at every step of a short run. The maps are of the nine times nearest to `focus`."""

    def __init__(self, run: ModelRun, lows: Lows, focus: pd.Timestamp, settings: CycloneSettings) -> None:
        self._run, self._lows, self._settings = run, lows, settings
        times = [time for time in run.times() if run.levels(time, "u", "v")]
        self.times = times if len(times) <= _MOST_MAPPED else spaced(times)
        self.caveats: dict[str, int] = {} if times else {"no_levels": 0}
        """Keys of `CAVEATS`, each with the number of times that it concerns."""
        self.levels: list[int] = []
        terms: list[pd.DataFrame] = []
        jets, maps = [], []
        if times:
            self._prepare()
        mapped = sorted(self.times, key=lambda time: abs(time - focus))[:_MOST_MAPPED]
        for time in self.times:
            levels, fields, cores = self._diagnose(time)
            terms += self._around_lows(time, levels, fields)
            jets += [] if cores is None else [cores.assign(time=time)]
            maps += [self._maps(time, levels, fields)] if time in mapped else []
        self.terms, self.jets = stacked(terms, _TERM_COLUMNS), stacked(jets, _JET_COLUMNS)
        self.sought_jets = bool(jets)
        self.maps = xr.concat(maps, "time") if maps else None

    def _prepare(self) -> None:
        run = self._run
        first = max(self.times, key=lambda time: len(run.levels(time, "u", "v")))
        levels = run.levels(first, "u", "v")
        self.levels = sorted({min(levels, key=lambda level: abs(level - one)) for one in self._settings.levels})
        self._part = part_for(run.field(first, f"u_{levels[0]}"), self._settings)
        self._usual_pressure = standard_pressure(self._part.values(shipped_ground()))
        self._values = lru_cache(400)(lambda time, name: self._part.values(run.field(time, name)))
        own, past = ([at for at in run.times(past=past) if run.levels(at, "temperature")] for past in (False, True))
        self._with_temperature = (
            own if len(own) > 1 else past + own
        )  # a change of run is no heating, if it can be helped
        if self._part.block > 1:
            self.caveats["averaged"] = len(self.times)

    def _note(self, caveat: str) -> None:
        self.caveats[caveat] = self.caveats.get(caveat, 0) + 1

    def _stack(self, time: pd.Timestamp, name: str, levels: list[int]) -> Array:
        names, blank = [f"{name}_{level}" for level in levels], np.full(self._part.mesh.lat.shape, np.nan, np.float32)
        return np.array([self._values(time, name) if self._run.has(time, name) else blank for name in names])

    def _diagnose(self, time: pd.Timestamp) -> tuple[list[int], dict[str, Array], pd.DataFrame | None]:
        run, mesh, levels = self._run, self._part.mesh, self._run.levels(time, "u", "v")
        surface = self._values(time, "pressure") if run.has(time, "pressure") else self._usual_pressure
        buried = np.array(levels)[:, None, None] > surface
        u, v, omega = (np.where(buried, np.nan, self._stack(time, name, levels)) for name in ("u", "v", "omega"))
        if 2 * len(run.levels(time, "u", "v", "omega")) <= len(levels):
            kinematic = kinematic_omega(mesh, levels, u, v, surface)
            if np.isfinite(kinematic).any():
                omega = kinematic
                self._note("kinematic")
        fields = vorticity_budget(mesh, levels, u, v, omega)
        fields["heating"] = self._heating(time, levels, u, v, omega)
        jets = low_level_jets(mesh, levels, u, v, surface)
        if np.isnan(fields["tendency"]).all():
            self._note("no_omega")
        if jets is None:
            self._note("no_jets")
        return levels, fields, jets

    def _heating(self, time: pd.Timestamp, levels: list[int], u: Array, v: Array, omega: Array) -> Array:
        known, heating = self._run.levels(time, "u", "v", "temperature"), np.full_like(u, np.nan)
        times = [at for at in self._with_temperature if abs(at - time) <= 24 * HOUR]
        times = [at for at in times if known and set(known) <= set(self._run.levels(at, "temperature"))]
        if weights := time_weights([(at - time) / pd.Timedelta(HOUR) for at in times]) if times else {}:
            on, now = np.isin(levels, known), self._stack(time, "temperature", known)
            warming = sum(
                weight * (self._stack(times[at], "temperature", known) - now) for at, weight in weights.items()
            )
            kelvins = np.where(np.isnan(u[on]), np.nan, now + _KELVIN)
            heating[on] = diabatic_heating(
                self._part.mesh, known, u[on], v[on], omega[on], kelvins, np.asarray(warming)
            )
        if np.isnan(heating).all():
            self._note("no_heating")
        elif len(weights) == 2:
            self._note("one_sided")
        return heating

    def _around_lows(self, time: pd.Timestamp, levels: list[int], fields: dict[str, Array]) -> Iterator[pd.DataFrame]:
        tracks = self._lows.tracks
        lows = tracks[(tracks["time"] == time) & (tracks["system"] <= self._lows.described)]
        for system, lat, lon in lows[["system", "lat", "lon"]].itertuples(index=False):
            if found := around_a_low(self._part.mesh, fields, lat, lon, self._settings.radius_km):
                table = pd.DataFrame({name: _IN_TABLES.get(name, 1) * found[name].astype(float) for name in found})
                yield table.assign(system=system, time=time, level=levels).dropna(subset="vorticity")[::-1]

    def _maps(self, time: pd.Timestamp, levels: list[int], fields: dict[str, Array]) -> xr.Dataset:
        grid, chosen = self._part.mesh.field, np.isin(levels, self.levels)
        variables = {
            name: (("level", *grid.dims), fields[name][chosen], {"units": units, "long_name": LABELS[name].en})
            for name, units in _UNITS.items()
        }
        maps = xr.Dataset(variables, {**grid.coords, "level": np.array(levels)[chosen]}).reindex(level=self.levels)
        maps["level"].attrs = {"units": "hPa", "standard_name": "air_pressure", "positive": "down"}
        return maps.expand_dims(time=[time])
