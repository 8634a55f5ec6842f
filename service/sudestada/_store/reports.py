"""Between a table of observations and the reports that are stored: one row each, with its values as JSON."""

import json
import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sudestada_adapters.formats._arrays import arrays_of
from sudestada_adapters.formats._decode import LEADING_COLUMNS

from .profiles import as_one_profile, is_whole, with_parts_of

PROFILES = ("sounding",)
"""Kinds whose reports have levels. Each of their values is a list."""
DAILY = "24h"
VARIANT = "variant"
"""The column in which a table may tell apart a platform's reports of one time. It is in the key, and no variable."""

Key = tuple[str, datetime, str]
Content = dict[str, Any]
_Arrays = dict[str, NDArray[Any]]


class Report(NamedTuple):
    lat: float | None
    lon: float | None
    content: Content


def reports_of(kind: str, table: pd.DataFrame) -> Iterator[tuple[Key, Report]]:
    """Each report with its natural key: platform, time and variant."""
    arrays = arrays_of(table)
    names = [name for name in arrays if name not in (*LEADING_COLUMNS, VARIANT)]
    if kind in PROFILES:
        yield from _soundings(arrays, names)
        return
    variants = _track_variants(table) if kind == "altimeter" else _variants(arrays)
    if VARIANT in arrays:
        variants = [
            usual if own is None else str(own) for own, usual in zip(_values(arrays[VARIANT]), variants, strict=True)
        ]
    columns = zip(*(_values(arrays[name]) for name in (*LEADING_COLUMNS, *names)), strict=True)
    for (platform, time, lat, lon, *values), variant in zip(columns, variants, strict=True):
        content = {name: value for name, value in zip(names, values, strict=True) if value is not None}
        yield (platform, time, variant), Report(lat, lon, content)


def _soundings(arrays: _Arrays, names: list[str]) -> Iterator[tuple[Key, Report]]:
    """The parts of a sounding, wherever they are in the table, make one report."""
    levels = {name: _values(values) for name, values in arrays.items()}
    held: dict[Key, Report] = {}
    for first, end in pairwise([*_first_levels(levels), len(levels["time"])]):
        platform, time, lat, lon = (levels[name][first] for name in LEADING_COLUMNS)
        content = {name: values for name in names if set(values := levels[name][first:end]) != {None}}
        key, report = (platform, time, ""), Report(lat, lon, content)
        if key in held and is_whole(content) and is_whole(held[key].content):
            if with_parts_of(held[key].content, content) is not content:
                continue
            yield key, held.pop(key)
        held[key] = corrected("sounding", held[key], report, set()) if key in held else report
    yield from held.items()


def _first_levels(levels: dict[str, list[Any]]) -> Iterator[int]:
    """Where each sounding or part starts. One that a file repeats is not a single ascent with twice the levels."""
    absent = [None] * len(levels["time"])
    about = zip(levels["platform"], levels["time"], levels.get("part", absent), strict=True)
    before, last_pressure, last_at = None, math.inf, -1
    for at, (this, pressure) in enumerate(zip(about, levels.get("pressure", absent), strict=True)):
        back_at_the_ground = pressure is not None and pressure - last_pressure > (300 if last_at == at - 1 else 600)
        if this != before or (back_at_the_ground and this[2] is None):
            yield at
        before = this
        if pressure is not None:
            last_pressure, last_at = pressure, at


def _variants(arrays: _Arrays) -> list[str]:
    if "period_h" in arrays:
        return [f"{hours:g}h" if hours > 0 else "" for hours in arrays["period_h"].tolist()]
    return [""] * len(arrays["time"])


def _track_variants(table: pd.DataFrame) -> list[str]:
    """Points come a little faster than one a second, and some files round their times, so the latitude is in the key.

    At 20 Hz, points with one rounded time may also share a rounded latitude. They get their whole position.
    """
    points = table[LEADING_COLUMNS].reset_index(drop=True).assign(variant=[f"{lat:.2f}" for lat in table["lat"]])
    key = ["platform", "time", "variant"]
    shared = points[points.duplicated(key, keep=False)]
    if len(shared):
        shared = shared[shared.groupby(key)[["lat", "lon"]].transform("nunique").max(axis=1) > 1]
        positions = zip(shared["lat"], shared["lon"], strict=True)
        points.loc[shared.index, "variant"] = [f"{lat:.5f},{lon:.5f}" for lat, lon in positions]
    return points["variant"].tolist()


def _values(column: NDArray[Any]) -> list[Any]:
    """Plain Python values, with None for what is missing."""
    if column.dtype.kind == "M":
        return list(column.astype("datetime64[us]").tolist())
    if column.dtype.kind == "f" and not np.isnan(column).any():
        return list(column.tolist())
    return [None if value != value or value == "" else value for value in column.tolist()]


def corrected(kind: str, old: Report, new: Report, spoken_of: set[str]) -> Report:
    """The old report with the new one's word on the variables that the new one's file has."""
    lat, lon = (new.lat, new.lon) if new.lat is not None else (old.lat, old.lon)
    if kind in PROFILES:
        levels = with_parts_of(old.content, new.content)
        return old if levels is old.content and old.lat is not None else Report(lat, lon, levels)
    content = {name: value for name, value in old.content.items() if name not in spoken_of} | new.content
    still_valid = [flag for flag in old.content.get("flags", "").split() if flag.partition(":")[0] not in spoken_of]
    content["flags"] = " ".join(still_valid + new.content.get("flags", "").split())
    return Report(lat, lon, {name: value for name, value in content.items() if value != ""})


def table_of(kind: str, rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    """From rows of platform, time, lat, lon and JSON content."""
    return _table(kind, rows, json.loads("[" + ",".join(row[4] for row in rows) + "]"))


def with_parts_merged(table: pd.DataFrame) -> pd.DataFrame:
    """A table of soundings as the store would give it back."""
    reports = dict(reports_of("sounding", table))
    rows = [(platform, time, report.lat, report.lon) for (platform, time, _), report in reports.items()]
    return _table("sounding", rows, [report.content for report in reports.values()])


def _table(kind: str, rows: Sequence[Sequence[Any]], contents: list[Content]) -> pd.DataFrame:
    if kind in PROFILES:
        contents = [as_one_profile(content) for content in contents]
    depths = [len(next(iter(content.values()), [None])) for content in contents] if kind in PROFILES else 1

    def column(name: str) -> list[Any]:
        if isinstance(depths, int):
            return [content.get(name) for content in contents]
        return [v for content, depth in zip(contents, depths, strict=True) for v in content.get(name, [None] * depth)]

    platform, time, lat, lon = ([row[at] for row in rows] for at in range(4))
    leading = (
        np.array(platform, object),
        pd.DatetimeIndex(time).as_unit("us"),
        np.array(lat, float),
        np.array(lon, float),
    )
    table = {name: np.repeat(np.asarray(values), depths) for name, values in zip(LEADING_COLUMNS, leading, strict=True)}
    names = dict.fromkeys(name for content in contents for name in content if name != "flags")
    variables = {name: [np.nan if value is None else value for value in column(name)] for name in names}
    return pd.DataFrame({**table, **variables, "flags": np.array([flags or "" for flags in column("flags")], object)})
