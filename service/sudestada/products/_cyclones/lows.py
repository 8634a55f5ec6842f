"""A run's lows, tracked from the best that it has."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters._ground import shipped_ground
from sudestada_models.cyclones import find_lows, find_vortices, track_lows, with_deepening
from sudestada_models.cyclones._budget import slp_from_height
from sudestada_models.cyclones._deepening import distance_to_area
from sudestada_models.cyclones._sphere import Array
from sudestada_models.cyclones._window import Window

from .model_run import ModelRun, spaced
from .settings import CycloneSettings

_PRESSURES = {"slp": ("slp",), "height": ("height_1000",)}
_WINDS = {"wind_850": ("u_850", "v_850"), "wind_10": ("u10", "v10")}
_MOST_DESCRIBED = 8
_NO_LOWS = pd.DataFrame(columns=["lat", "lon", "slp", "depth"], dtype=float)


class Lows(NamedTuple):
    source: str | None
    """What they were found in: a key of `_PRESSURES` or `_WINDS`."""
    times: list[pd.Timestamp]
    """Of the run's own fields that were searched."""
    tracks: pd.DataFrame
    """With their past. Systems are numbered from 1, the foremost first."""
    described: int
    """How many of the foremost get a diagnosis and a paragraph."""

    @property
    def have_pressure(self) -> bool:
        return self.source in _PRESSURES

    def track(self, system: int) -> pd.DataFrame:
        return self.tracks[self.tracks["system"] == system]


def pressure_field(run: ModelRun, source: str | None, time: pd.Timestamp) -> xr.DataArray:
    field = run.field(time, *_PRESSURES[str(source)])
    return field if source == "slp" else field.copy(data=slp_from_height(field.to_numpy()))


def lows_of(run: ModelRun, settings: CycloneSettings) -> Lows:
    for sources in (_PRESSURES, _WINDS):
        source, names = max(sources.items(), key=lambda item: len(run.times(*item[1])))
        if own := run.times(*names):
            times = spaced([own[0], *reversed(run.times(*names, past=True))])[1:] + own
            found = _search(run, source, times, Window(run.field(own[0], names[0])), settings)
            searched = [time for time in own if time in found]
            if searched:
                return Lows(source, searched, *_ranked(track_lows(found), run.start, settings))
    return Lows(None, [], *_ranked(track_lows({run.start: _NO_LOWS}), run.start, settings))


def _search(
    run: ModelRun, source: str, times: list[pd.Timestamp], window: Window, settings: CycloneSettings
) -> dict[pd.Timestamp, pd.DataFrame]:
    """A field without values is no sign that there are no lows, and is left out."""
    high, found = window.values(shipped_ground()) > settings.highest_ground, {}
    for time in times:
        fields = [run.field(time, name) for name in _WINDS.get(source, ())] or [pressure_field(run, source, time)]
        values = [np.where(high, np.nan, window.values(field)) for field in fields]
        if np.isfinite(values).any():
            found[time] = (find_vortices if source in _WINDS else find_lows)(window.mesh, *values)
    return found


def within_reach(table: pd.DataFrame, settings: CycloneSettings) -> pd.DataFrame:
    """The rows near enough to the areas to be described; all, if there are none."""
    return table.iloc[np.flatnonzero(~(_to_the_areas(table, settings) > settings.reach_km))]


def _to_the_areas(table: pd.DataFrame, settings: CycloneSettings) -> Array:
    km = [distance_to_area(place.outline, table["lat"], table["lon"]) for place in settings.places]
    return np.asarray(np.min(km, axis=0)) if km else np.full(len(table), np.nan)


def _ranked(tracks: pd.DataFrame, start: pd.Timestamp, settings: CycloneSettings) -> tuple[pd.DataFrame, int]:
    """Those within reach of the areas come first; of them the explosive ones, then the deepest."""
    tracks = with_deepening(tracks[tracks.groupby("system")["time"].transform("max") >= start])
    tracks["distance_km"] = _to_the_areas(tracks, settings)
    ahead = tracks[tracks["time"] >= start].groupby("system")
    keys = pd.DataFrame(
        {
            "far": ahead["distance_km"].min() > settings.reach_km,
            "ordinary": ~tracks.groupby("system")["explosive"].any(),
            "slp": ahead["slp"].min(),
            "shallow": -ahead["depth"].max(),
        }
    )
    keys = keys.sort_values(list(keys.columns))
    tracks["system"] = keys.index.get_indexer(pd.Index(tracks["system"])) + 1
    near = keys[~keys["far"]]
    described = max(min(len(near), _MOST_DESCRIBED), int((~near["ordinary"]).sum()))
    return tracks.sort_values(["system", "time"], ignore_index=True), described
