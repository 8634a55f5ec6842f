"""An area's forecast, period by period."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from sudestada_models._marine.areas import prevailing_octants, usual_range
from sudestada_models._marine.scales import beaufort, sea_state_code

from .sea import Sample
from .words import COMPASS

_LOWEST_SWELL = 1.0
_MARKED_CHANGE = 2
"""In forces, or in octants."""


def periods_of(sample: Sample, start: datetime, end: datetime, hours: int) -> Iterator[dict[str, Any]]:
    """Each takes the fields at both of its ends, or those just outside if none falls on them."""
    step = timedelta(hours=hours)
    edges = [start + number * step for number in range(-((start - end) // step))]
    for since, until in pairwise([*edges, end]):
        first = max(int(np.searchsorted(sample.times, np.datetime64(since), side="right")) - 1, 0)
        last = min(int(np.searchsorted(sample.times, np.datetime64(until))), len(sample.times) - 1)
        whole, middle = slice(first, last + 1), (first + last + 1) // 2
        early, late = (
            _wind(sample, slice(first, middle)),
            _wind(sample, slice(middle, last + 1)),
        )
        changes = bool(early and late and _differ(early, late))
        yield {
            "start": since,
            "end": until,
            "wind": _wind(sample, whole),
            "change": [early, late] if changes else [],
            "sea": _sea(sample, whole),
            "swell": _swell(sample, whole),
            "ice": bool(np.isnan(sample.values["hs"][whole]).any()),
        }


def _sectors(sample: Sample, times: slice, direction: str, size: str) -> list[str]:
    """Strong winds and high waves count for more."""
    weights = sample.weights * sample.values[size][times] ** 2
    return [COMPASS[number].en for number in prevailing_octants(sample.values[direction][times], weights)]


def _wind(sample: Sample, times: slice) -> dict[str, Any] | None:
    if (speeds := usual_range(sample.values["wind_speed"][times], sample.weights)) is None:
        return None
    forces = dict(zip(("low", "high", "peak"), map(beaufort, speeds), strict=True))
    return forces | {"from": _sectors(sample, times, "wind_dir", "wind_speed"), "peak_speed": round(speeds[2], 1)}


def _differ(early: dict[str, Any], late: dict[str, Any]) -> bool:
    points = [point.en for point in COMPASS]
    turns = [abs((points.index(a) - points.index(b) + 4) % 8 - 4) for a in early["from"] for b in late["from"]]
    onset_of_gale = (early["peak"] >= 8) != (late["peak"] >= 8)
    return onset_of_gale or max(abs(early["high"] - late["high"]), min(turns, default=0)) >= _MARKED_CHANGE


def _sea(sample: Sample, times: slice) -> dict[str, Any] | None:
    if (heights := usual_range(sample.values["hs"][times], sample.weights)) is None:
        return None
    named = dict(zip(("low", "high", "peak"), np.round(heights, 1).tolist(), strict=True))
    return {name: sea_state_code(hs) for name, hs in named.items()} | {f"hs_{name}": hs for name, hs in named.items()}


def _swell(sample: Sample, times: slice) -> dict[str, Any] | None:
    if "hs_swell1" not in sample.values:
        return None
    hs = sample.values["hs_swell1"][times]
    heights = usual_range(np.nan_to_num(hs), sample.weights)
    periods = usual_range(np.where(hs >= _LOWEST_SWELL, sample.values["tp_swell1"][times], np.nan), sample.weights)
    if heights is None or periods is None or heights[1] < _LOWEST_SWELL:
        return None
    return {
        "from": _sectors(sample, times, "dir_swell1", "hs_swell1"),
        "hs": round(heights[2], 1),
        "tp_low": round(periods[0]),
        "tp_high": round(periods[1]),
    }
