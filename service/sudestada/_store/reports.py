"""Between a table of observations and the reports that are stored: one row each, with its values as JSON."""

import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sudestada_adapters.formats._decode import LEADING_COLUMNS

PROFILES = ("sounding",)
"""Kinds whose reports have levels. Each of their values is a list."""
DAILY = "24h"

Key = tuple[str, datetime, str]
Content = dict[str, Any]


class Report(NamedTuple):
    lat: float | None
    lon: float | None
    content: Content


def reports_of(kind: str, table: pd.DataFrame) -> Iterator[tuple[Key, Report]]:
    """Each report with its natural key: platform, time and variant."""
    names = [name for name in table.columns if name not in LEADING_COLUMNS]
    if kind in PROFILES:
        levels = {name: _values(table[name]) for name in table.columns}
        for first, end in pairwise([*_first_levels(table), len(table)]):
            platform, time, lat, lon = (levels[name][first] for name in LEADING_COLUMNS)
            content = {name: values for name in names if set(values := levels[name][first:end]) != {None}}
            yield (platform, time, ""), Report(lat, lon, content)
        return
    columns = zip(*(_values(table[name]) for name in (*LEADING_COLUMNS, *names)), strict=True)
    for (platform, time, lat, lon, *values), variant in zip(columns, _variants(kind, table), strict=True):
        content = {name: value for name, value in zip(names, values, strict=True) if value is not None}
        yield (platform, time, variant), Report(lat, lon, content)


def _first_levels(table: pd.DataFrame) -> list[int]:
    """Where each sounding starts. One that a file repeats is not a single ascent with twice the levels."""
    other = (table["platform"] != table["platform"].shift()) | (table["time"] != table["time"].shift())
    back_at_the_ground = table["pressure"].diff() > 300 if "pressure" in table else False
    return np.flatnonzero(other | back_at_the_ground).tolist()


def _variants(kind: str, table: pd.DataFrame) -> list[str]:
    if kind == "altimeter":  # points come a little faster than one a second, and some files round their times
        return [f"{lat:.2f}" for lat in table["lat"]]
    if "period_h" in table:
        return [f"{hours:g}h" if hours > 0 else "" for hours in table["period_h"]]
    return [""] * len(table)


def _values(column: "pd.Series[Any]") -> list[Any]:
    """Plain Python values, with None for what is missing."""
    if pd.api.types.is_datetime64_dtype(column):
        return list(column.to_numpy("datetime64[us]").tolist())
    values = column.to_numpy(object, copy=True)
    values[column.isna().to_numpy() | (values == "")] = None
    return list(values.tolist())


def corrected(kind: str, old: Report, new: Report, spoken_of: set[str]) -> Report:
    """The old report with the new one's word on the variables that the new one's file has."""
    lat, lon = (new.lat, new.lon) if new.lat is not None else (old.lat, old.lon)
    if kind in PROFILES:
        return Report(lat, lon, new.content)
    content = {name: value for name, value in old.content.items() if name not in spoken_of} | new.content
    still_valid = [flag for flag in old.content.get("flags", "").split() if flag.partition(":")[0] not in spoken_of]
    content["flags"] = " ".join(still_valid + new.content.get("flags", "").split())
    return Report(lat, lon, {name: value for name, value in content.items() if value != ""})


def table_of(kind: str, rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    """From rows of platform, time, lat, lon and JSON content."""
    contents: list[Content] = json.loads("[" + ",".join(row[4] for row in rows) + "]")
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
