"""The buoys and the altimeter tracks that the map draws at one time."""

import json
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from ...._clock import iso
from ...._store.marks import change_counts
from ....products._waves.observed import KINDS, wave_heights
from ...api.kept import Kept
from .._shell import Page

WINDOW = timedelta(minutes=90)
"""To either side, so that every pass shows at some step of a three-hourly forecast."""
_MOST_TRACK_POINTS = 8000


def observed_at(page: Page, time: datetime) -> bytes:
    """JSON. Heights that quality control or the editing of tracks has turned down are left out."""
    with page.centre.store.db.read() as connection:
        version = str(change_counts(connection, *KINDS, "platforms"))
    kept: Kept[bytes] = page.centre.memory.setdefault("map observations", Kept[bytes](32))
    return kept.get((time, version), lambda: json.dumps(_observed(page, time), separators=(",", ":")).encode())


def _observed(page: Page, time: datetime) -> dict[str, Any]:
    table = wave_heights({kind: page.inputs.observations(kind, time - WINDOW, time + WINDOW) for kind in KINDS})
    table = table[table["fate"] == ""].dropna(subset=["lat", "lon", "hs"])
    buoys, tracks = (table[table["kind"] == kind] for kind in KINDS)
    buoys = buoys.iloc[(buoys["time"] - time).abs().argsort()].drop_duplicates("platform")
    tracks = tracks.sort_values(["platform", "time"]).iloc[:: len(tracks) // _MOST_TRACK_POINTS + 1]
    return {"buoys": _rows(buoys), "tracks": _rows(tracks)}


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    """Of `platform`, `time`, `lat`, `lon` and `hs`."""
    numbers = table[["lat", "lon", "hs"]].round(2).to_numpy().tolist()
    return [[name, iso(time), *own] for name, time, own in zip(table["platform"], table["time"], numbers, strict=True)]
