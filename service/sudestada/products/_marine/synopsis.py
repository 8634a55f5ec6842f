"""The lows and highs that bear on the areas. `pressure_tracks` finds them; `synopsis` takes tracks from any source."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sudestada_adapters._sea_floor import shipped_sea_floor
from sudestada_models._interpolation import interpolator
from sudestada_models._marine.pressure import Centre, centres_of, tracks_of
from sudestada_models._marine.scales import KNOT, octant
from sudestada_models._wave_feedback.sphere import distance_km

from .._hazards import Place
from .._seam import Inputs
from .words import COMPASS

AHEAD = timedelta(hours=24)
_HOUR, _OLDEST_RUN = timedelta(hours=1), timedelta(hours=24)
_STEP, _LONGEST_STEP = timedelta(hours=6), timedelta(hours=12)
_SPACING, _AROUND = 0.5, (22, 36)
"""Degrees: of the grid that is searched, and how far it reaches beyond the areas in latitude and longitude."""
_AT_SEA_KM, _ON_LAND_KM = 1500, 600
"""How near the areas a centre must come. Over mountains, the reduction to sea level makes false ones."""
_MOST_OF_A_KIND = {"low": 5, "high": 2}
_STATIONARY_KT, _STEADY_HPA = 5, 3


class Tracks(NamedTuple):
    run: datetime
    until: datetime
    rows: pd.DataFrame
    """`system`, `kind` ("low" or "high"), `time`, `lat`, `lon`, `slp` and `explosive`, in order of time."""


def _corners(places: Sequence[Place]) -> tuple[Any, Any]:
    lat, lon = np.transpose([point for place in places for point in place.outline])
    return lat, (lon - lon[0] + 180) % 360 - 180 + lon[0]


def pressure_tracks(time: datetime, places: Sequence[Place], feed: str | None, inputs: Inputs) -> Tracks | None:
    """From the freshest run that has the pressure over the areas at that time; None if there is none."""
    rows = inputs.grids(["slp"], time, time + AHEAD)
    rows = rows[rows["reference_time"].between(time - _OLDEST_RUN, time) & (rows["feed"] == (feed or rows["feed"]))]
    corners = _corners(places)
    lat, lon = (
        np.arange(np.floor(axis.min()) - around, axis.max() + around, _SPACING)
        for axis, around in zip(corners, _AROUND, strict=True)
    )
    lat, lon = lat[abs(lat) < 85], lon[: round(360 / _SPACING)]
    points = [axis.ravel() for axis in np.meshgrid(lat, lon, indexing="ij")]
    for first in rows[rows["time"] == time].to_dict("records")[::-1]:
        field = inputs.field(first["file"])
        if np.isnan(interpolator(field, *corners)(field)).any():
            continue
        run = rows[(rows["feed"] == first["feed"]) & (rows["reference_time"] == first["reference_time"])]
        centres: dict[datetime, list[Centre]] = {}
        for at, file in zip(run["time"].dt.to_pydatetime(), run["file"], strict=True):
            if not centres or _STEP <= at - max(centres) <= _LONGEST_STEP:
                field = inputs.field(file)
                centres[at] = centres_of(lat, lon, interpolator(field, *points)(field).reshape(len(lat), -1))
        own = Tracks(first["reference_time"].to_pydatetime(), max(centres), tracks_of(centres).assign(explosive=False))
        return _with_watched_lows(own, time, first["feed"], inputs)
    return None


def _with_watched_lows(tracks: Tracks, time: datetime, feed: str, inputs: Inputs) -> Tracks:
    """The lows are those of the cyclone watch, under its numbers, if it has followed this run far enough."""
    for result in inputs.results("cyclones", tracks.run, tracks.run + timedelta(seconds=1), subject=feed):
        lows = result.table().dropna(subset="slp")
        if len(lows) and lows["time"].max() >= tracks.until:
            highs = tracks.rows[tracks.rows["kind"] == "high"]
            highs = highs.assign(system=highs["system"] + lows["system"].max() + 1)
            lows = lows[lows["time"].between(time, tracks.until)].assign(kind="low")[highs.columns]
            rows = pd.concat([lows, highs]) if len(highs) else lows
            return tracks._replace(rows=rows.sort_values("time", kind="stable", ignore_index=True))
    return tracks


def synopsis(tracks: Tracks, time: datetime, places: Sequence[Place]) -> dict[str, Any]:
    """The deepest lows first. A centre that is there at neither the start nor the end is left out, unless explosive."""
    lat, lon = _corners(places)
    rows = tracks.rows.assign(lon=(tracks.rows["lon"] - lon.mean() + 180) % 360 - 180 + lon.mean())
    nearest = rows["lat"].clip(lat.min(), lat.max()), rows["lon"].clip(lon.min(), lon.max())
    rows["km"] = distance_km(rows["lat"], rows["lon"], *nearest)
    floor = shipped_sea_floor()
    rows["reach"] = np.where(interpolator(floor, rows["lat"], rows["lon"])(floor) < 0, _AT_SEA_KM, _ON_LAND_KM)
    near = [track for _, track in rows.groupby("system") if (track["km"] <= track["reach"]).any()]
    lasting = [track for track in near if (track["time"].isin([time, tracks.until]) | track["explosive"]).any()]
    systems = []
    for kind, most in _MOST_OF_A_KIND.items():
        own = [track for track in lasting if track["kind"].iloc[0] == kind]
        own.sort(key=lambda track: (not track["explosive"].any(), track["km"].min()))
        chosen = sorted(own[:most], key=lambda track: track["slp"].min() if kind == "low" else -track["slp"].max())
        systems += [_system(track.to_dict("records"), time) for track in chosen]
    return {"run": tracks.run, "until": tracks.until, "systems": systems}


def _system(track: list[dict[Any, Any]], time: datetime) -> dict[str, Any]:
    first, last = ({key: row[key] for key in ("time", "lat", "lon", "slp")} for row in (track[0], track[-1]))
    north, east = last["lat"] - first["lat"], (last["lon"] - first["lon"]) * np.cos(np.radians(track[0]["lat"]))
    km, hours = float(distance_km(first["lat"], first["lon"], last["lat"], last["lon"])), last["time"] - first["time"]
    knots, change = km / (hours / _HOUR) / 3.6 / KNOT if hours else 0, last["slp"] - first["slp"]
    for end in (first, last):
        end |= {"lon": (end["lon"] + 180) % 360 - 180, "slp": round(end["slp"])}
    return {
        "kind": track[0]["kind"],
        "new": first["time"] > time,
        "first": first,
        "last": last if hours else None,
        "towards": COMPASS[int(octant(np.degrees(np.arctan2(east, north))))].en if knots >= _STATIONARY_KT else None,
        "knots": 5 * round(knots / 5),
        "explosive": any(row["explosive"] for row in track[1:]),
        "trend": "falling" if change <= -_STEADY_HPA else "rising" if change >= _STEADY_HPA else "steady",
    }
