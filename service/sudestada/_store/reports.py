"""Between a table of observations and the reports that are stored: one row each, with its values as JSON."""

import json
from collections.abc import Iterator, Sequence
from datetime import datetime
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
        for _, levels in table.groupby(_ascents(table), sort=False):
            first = {name: _values(levels[name].iloc[:1])[0] for name in LEADING_COLUMNS}
            content = {name: values for name in names if set(values := _values(levels[name])) != {None}}
            yield (first["platform"], first["time"], ""), Report(first["lat"], first["lon"], content)
        return
    columns = zip(*(_values(table[name]) for name in (*LEADING_COLUMNS, *names)), strict=True)
    for (platform, time, lat, lon, *values), variant in zip(columns, _variants(kind, table), strict=True):
        content = {name: value for name, value in zip(names, values, strict=True) if value is not None}
        yield (platform, time, variant), Report(lat, lon, content)


def _ascents(table: pd.DataFrame) -> "pd.Series[int]":
    """Numbers the soundings, so that one which a file repeats is not read as a single ascent of twice the levels."""
    other = (table["platform"] != table["platform"].shift()) | (table["time"] != table["time"].shift())
    back_at_the_ground = table["pressure"].diff() > 300 if "pressure" in table else False
    return (other | back_at_the_ground).astype(int).cumsum()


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
    leading = pd.DataFrame([row[:4] for row in rows], columns=LEADING_COLUMNS)
    leading = leading.astype({"platform": str, "time": "datetime64[us]", "lat": float, "lon": float})
    contents: list[Content] = json.loads("[" + ",".join(row[4] for row in rows) + "]")
    if kind in PROFILES:
        depths = [len(next(iter(content.values()), [None])) for content in contents]
        leading = leading.iloc[np.repeat(np.arange(len(rows)), depths)].reset_index(drop=True)
        names = dict.fromkeys(name for content in contents for name in content)
        stacked = {
            n: [v for c, depth in zip(contents, depths, strict=True) for v in c.get(n, [None] * depth)] for n in names
        }
        values = pd.DataFrame(stacked, index=leading.index)
    else:
        values = pd.DataFrame(contents, index=leading.index)
    flags = values.pop("flags").fillna("") if "flags" in values else ""
    return pd.concat([leading, values], axis=1).assign(flags=flags)
