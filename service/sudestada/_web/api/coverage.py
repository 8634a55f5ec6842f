"""Rows with times and positions as CoverageJSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from fastapi import HTTPException

from .formats import Rows, json_values
from .variables import described

CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
PLACING = ("kind", "platform", "time", "lat", "lon")
_REFERENCING = [
    {"coordinates": ["x", "y"], "system": {"type": "GeographicCRS", "id": CRS84}},
    {"coordinates": ["t"], "system": {"type": "TemporalRS", "calendar": "Gregorian"}},
]
_PRESSURE_AXIS = {"name": {"en": "pressure"}, "direction": "down", "unit": {"symbol": "hPa"}}
_PRESSURE = {"coordinates": ["z"], "system": {"type": "VerticalCRS", "cs": {"csAxes": [_PRESSURE_AXIS]}}}

Json = dict[str, Any]
_Columns = dict[str, list[Any]]


def parameter(name: str) -> Json:
    meaning, unit = described(name)
    about = {"type": "Parameter", "observedProperty": {"id": name, "label": {"en": meaning}}}
    return about | ({"unit": {"label": {"en": unit}, "symbol": unit}} if unit else {})


def coverage_json(rows: Rows, *, single: bool) -> Json:
    """A coverage for each platform, position or sounding; with `single`, the only one stands alone."""
    table = rows.table
    if unplaced := int(table[["lat", "lon"]].isna().any(axis=1).sum()):
        raise HTTPException(400, f"f: {unplaced} rows have no good position, which CoverageJSON needs; try f=json")
    columns = {str(name): _range_values(column) for name, column in table.items()}
    types = {name: _data_type(table[name]) for name in columns if name not in PLACING}
    coverages = []
    for at, is_profile in _groups(table):
        own = {name: [values[row] for row in at] for name, values in columns.items()}
        domain, axis = _profile(own) if is_profile else _series(own)
        shape = {"type": "NdArray", "axisNames": [axis], "shape": [len(at)]}
        ranges = {name: shape | {"dataType": kind, "values": own[name]} for name, kind in types.items()}
        platform = {"platform": own["platform"][0]} if "platform" in own else {}
        coverages.append({"type": "Coverage", **platform, "domain": {"type": "Domain", **domain}, "ranges": ranges})
    shared = rows.members() | {"parameters": {name: parameter(name) for name in types}}
    if single and len(coverages) == 1:
        return coverages[0] | shared
    return {"type": "CoverageCollection", **shared, "coverages": coverages}


def _data_type(column: "pd.Series[Any]") -> str:
    return {"f": "float", "i": "integer", "u": "integer", "b": "integer"}.get(column.dtype.kind, "string")


def _range_values(column: "pd.Series[Any]") -> list[Any]:
    values = json_values(column.astype(int) if column.dtype.kind == "b" else column)
    return [value if value is None else str(value) for value in values] if _data_type(column) == "string" else values


def _groups(table: pd.DataFrame) -> Iterator[tuple[list[int], bool]]:
    """The row numbers of each coverage, and whether it is a profile. A series cannot have one time twice."""
    is_profile = "kind" in table and bool((table["kind"] == "sounding").any())
    whose = [table[name] for name in (["platform"] if "platform" in table else ["lat", "lon"])]
    apart = table["time"] if is_profile else table.groupby([*whose, table["time"]]).cumcount()
    found = table.groupby([*whose, apart], sort=False).indices if len(table) else {}
    yield from ((rows, is_profile) for rows in sorted(np.asarray(at).tolist() for at in found.values()))


def _point(own: _Columns) -> Json:
    return {"x": {"values": own["lon"][:1]}, "y": {"values": own["lat"][:1]}}


def _series(own: _Columns) -> tuple[Json, str]:
    if len(set(zip(own["lon"], own["lat"], strict=True))) == 1:
        axes = _point(own) | {"t": {"values": own["time"]}}
        return {"domainType": "PointSeries", "axes": axes, "referencing": _REFERENCING}, "t"
    steps = list(zip(own["time"], own["lon"], own["lat"], strict=True))
    axes = {"composite": {"dataType": "tuple", "coordinates": ["t", "x", "y"], "values": steps}}
    return {"domainType": "Trajectory", "axes": axes, "referencing": _REFERENCING}, "composite"


def _profile(own: _Columns) -> tuple[Json, str]:
    """By pressure if that falls from each level to the next; else the levels are numbered."""
    axes, pressure = _point(own) | {"t": {"values": own["time"][:1]}}, np.array(own.get("pressure", [None]), float)
    if np.isfinite(pressure).all() and (np.diff(pressure) < 0).all():
        axes["z"] = {"values": own["pressure"]}
        return {"domainType": "VerticalProfile", "axes": axes, "referencing": [*_REFERENCING, _PRESSURE]}, "z"
    axes["level"] = {"start": 1, "stop": len(own["time"]), "num": len(own["time"])}
    return {"axes": axes, "referencing": _REFERENCING}, "level"
