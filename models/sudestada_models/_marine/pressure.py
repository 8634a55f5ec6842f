"""Closed lows and highs in the pressure at sea level, and their way from one time to the next."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._interpolation import Bilinear
from .._wave_feedback.sphere import distance_km

Doubles = NDArray[np.float64]
TRACK_COLUMNS = ["system", "kind", "time", "lat", "lon", "slp"]

_KM_IN_A_DEGREE = 111.2
_APART_KM, _RINGS_KM = 500.0, (300.0, 600.0, 1000.0)
_CLOSED_BY_HPA, _NORMAL_HPA = 2.0, 1015.0
_FASTEST_KM_H = 110.0


class Centre(NamedTuple):
    kind: str
    lat: float
    lon: float
    slp: float


def centres_of(lat: Doubles, lon: Doubles, slp: Doubles) -> list[Centre]:
    """Of a field in hPa on a regular grid. A centre is the extreme within 500 km, and 2 hPa beyond a ring around it."""
    return [*_minima("low", lat, lon, slp, 1), *_minima("high", lat, lon, slp, -1)]


def _minima(kind: str, lat: Doubles, lon: Doubles, slp: Doubles, sign: int) -> Iterator[Centre]:
    from scipy.ndimage import minimum_filter

    field, taken = sign * slp, list[tuple[float, float]]()
    lowest_around = minimum_filter(np.nan_to_num(field, nan=-np.inf), 3, mode="constant", cval=-np.inf)
    rows, columns = np.nonzero((field == lowest_around) & (field < sign * _NORMAL_HPA))
    for at in np.argsort(field[rows, columns], kind="stable"):
        y, x, value = float(lat[rows[at]]), float(lon[columns[at]]), field[rows[at], columns[at]]
        if all(distance_km(y, x, *other) > _APART_KM for other in taken) and _is_closed(lat, lon, field, y, x, value):
            taken.append((y, x))
            yield Centre(kind, y, x, float(sign * value))


def _is_closed(lat: Doubles, lon: Doubles, field: Doubles, y: float, x: float, value: float) -> bool:
    """Part of a ring may lie beyond the field, so that a deep low near its edge is not lost."""
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    for km in _RINGS_KM:
        reach = km / _KM_IN_A_DEGREE
        ring = Bilinear(lat, lon, y + reach * np.cos(angles), x + reach * np.sin(angles) / np.cos(np.radians(y)))(field)
        if np.isnan(ring).mean() > 0.5 or np.nanmin(ring) < value:
            return False
        if np.nanmin(ring) >= value + _CLOSED_BY_HPA:
            return True
    return False


def tracks_of(centres: Mapping[datetime, list[Centre]]) -> pd.DataFrame:
    """`TRACK_COLUMNS`. Each centre continues the nearest one of its kind that could have moved there."""
    rows: list[dict[str, Any]] = []
    before: list[dict[str, Any]] = []
    for time in sorted(centres):
        now = [{"system": None, "time": time, **centre._asdict()} for centre in centres[time]]
        pairs = [
            (float(distance_km(old["lat"], old["lon"], new["lat"], new["lon"])), old, new)
            for old in before
            for new in now
            if old["kind"] == new["kind"]
        ]
        for km, old, new in sorted(pairs, key=lambda pair: pair[0]):
            free = new["system"] is None and all(other["system"] != old["system"] for other in now)
            if free and km <= _FASTEST_KM_H * ((time - old["time"]) / timedelta(hours=1)):
                new["system"] = old["system"]
        for number, new in enumerate(now, len(rows)):
            new["system"] = number if new["system"] is None else new["system"]
        rows, before = rows + now, now
    return pd.DataFrame(rows, columns=TRACK_COLUMNS)
