"""A table as people read it: labelled, with units, and with as many decimals as its numbers need."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....products import Label
from .page import Page
from .wording import MISSING, number

_COMMON = {
    "platform": Label("Station", "Estación"),
    "name": Label("Name", "Nombre"),
    "time": Label("Time", "Hora"),
    "month": Label("Month", "Mes"),
    "lat": Label("Latitude", "Latitud", "°N"),
    "lon": Label("Longitude", "Longitud", "°E"),
}
_MOST_DECIMALS, _DIGITS = 8, 3


@dataclass(frozen=True)
class Column:
    label: str
    unit: str
    numeric: bool


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: list[Column]
    rows: list[tuple[str, ...]]
    start: int
    total: int
    earlier: str | None
    later: str | None
    """The addresses of the rows before and after these."""


def make_table(page: Page, frame: pd.DataFrame, labels: Mapping[str, Label], name: str, *, most: int = 100) -> Table:
    """`labels` are looked up by "table.column" and then "column"; those of a column's words by "column.word"."""
    key = f"from-{name}"
    start = min(page.count(key), max(len(frame) - 1, 0) // most * most)
    part, columns, cells = frame.iloc[start : start + most], [], []
    for column, values in part.items():
        found = labels.get(f"{name}.{column}") or labels.get(str(column)) or _COMMON.get(str(column))
        label, kind = found or Label(str(column), str(column)), values.dtype.kind
        columns.append(Column(page.words(label), "UTC" if kind == "M" else label.unit, kind in "fiu"))
        cells.append(_cells(page, values, labels))
    title = labels.get(f"{name}.") or labels.get(name)
    return Table(
        name,
        page.words(title) if title else name,
        columns,
        list(zip(*cells, strict=True)),
        start,
        len(frame),
        page.here(**{key: max(start - most, 0)}) if start else None,
        page.here(**{key: start + most}) if start + most < len(frame) else None,
    )


def _cells(page: Page, column: "pd.Series[Any]", labels: Mapping[str, Label]) -> list[str]:
    if column.dtype.kind == "M":
        return list(column.dt.strftime("%Y-%m-%d %H:%M").fillna(MISSING))
    if column.dtype.kind == "f":
        values = column.to_numpy(float, na_value=np.nan)
        decimals = _decimals(values[np.isfinite(values)])
        return [number(value, decimals) for value in values.tolist()]

    def word(value: object) -> str:
        if isinstance(value, bool):
            return page.t("yes", "sí") if value else "no"
        label = labels.get(f"{column.name}.{value}") if value != "" else None
        return page.words(label) if label else str(value)

    return [MISSING if missing else word(value) for value, missing in zip(column.tolist(), column.isna(), strict=True)]


def _decimals(values: "np.ndarray[Any, Any]") -> int:
    """Those that the product rounded to; else enough for three digits of a typical value."""
    for decimals in range(_DIGITS + 1):
        if np.allclose(values, values.round(decimals), rtol=2e-7, atol=0):
            return decimals
    typical = np.median(np.abs(values[values != 0]))
    return int(np.clip(_DIGITS - 1 - np.floor(np.log10(typical)), 1, _MOST_DECIMALS))
