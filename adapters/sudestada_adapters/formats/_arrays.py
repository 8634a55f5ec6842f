"""Between tables and their columns, without a copy. On a few reports, pandas' usual ways cost more than the work."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from types import NoneType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray
from pandas.api.internals import create_dataframe_from_blocks  # type: ignore[import-not-found]

Column = NDArray[Any] | ExtensionArray
_TEXT = pd.StringDtype(na_value=np.nan)


def columns_of(table: pd.DataFrame) -> dict[str, Column]:
    """The table's own arrays, which must not be written to."""
    names = table.columns.tolist()
    quickly = getattr(table, "_iter_column_arrays", None)  # twenty times faster, but pandas does not promise it
    columns = dict(zip(names, quickly() if quickly else (table[name].values for name in names), strict=True))
    if len(columns) < len(names):
        raise ValueError("two columns have the same name")
    return columns


def as_array(column: Column) -> NDArray[Any]:
    """Text comes as objects, and a gap in it as NaN or None."""
    if getattr(column.dtype, "na_value", None) is pd.NA:
        return np.asarray(pd.Series(column).to_numpy(object, na_value=np.nan))
    return np.asarray(column)


def arrays_of(table: pd.DataFrame) -> dict[str, NDArray[Any]]:
    return {name: as_array(column) for name, column in columns_of(table).items()}


def is_blank(column: Column) -> bool:
    if isinstance(column, np.ndarray) and column.dtype.kind == "f":
        return bool(np.isnan(column[0]) and np.isnan(column).all())
    return bool(pd.isna(column).all())


def as_text_column(texts: Sequence[Any] | NDArray[Any]) -> ExtensionArray:
    return pd.array(texts, _TEXT, copy=False)


def table_from(columns: Mapping[str, Column], index: "pd.Index[Any] | None" = None) -> pd.DataFrame:
    """The columns must be of one length, and become the table's own."""
    index = pd.RangeIndex(len(next(iter(columns.values())))) if index is None else index
    blocks = [
        (column.reshape(1, -1) if isinstance(column, np.ndarray) else column, np.array([at]))
        for at, column in enumerate(map(_as_block, columns.values()))
    ]
    table: pd.DataFrame = create_dataframe_from_blocks(blocks, index, _names(tuple(columns)).view())
    return table


def _as_block(column: Column) -> Column:
    return np.asarray(column) if isinstance(column.dtype, np.dtype) else column


@lru_cache(maxsize=256)
def _names(names: tuple[str, ...]) -> "pd.Index[str]":
    return pd.Index(names)


def table_of_rows(rows: Sequence[Mapping[str, Any]], names: Sequence[str] = ()) -> pd.DataFrame:
    """As `pd.DataFrame(rows, columns=names)`."""
    names = names or list({name: None for row in rows for name in row})
    return table_from({name: _column([row.get(name, np.nan) for row in rows]) for name in names})


def _column(values: list[Any]) -> Column:
    types = set(map(type, values))
    if types <= {float, int, NoneType} and (float in types or len(types) > 1):
        return np.array(values, float)
    if types <= {NoneType}:
        return np.array(values, object)
    if types == {int} and all(abs(value) < 2**63 for value in values):
        return np.array(values, np.int64)
    if types == {str}:
        return as_text_column(values)
    if types == {datetime} and not any(time.tzinfo for time in values):
        return times_column(values)
    inferred = pd.Series(values)
    return inferred.to_numpy(copy=True) if isinstance(inferred.dtype, np.dtype) else inferred.array


def times_column(times: Sequence[datetime]) -> NDArray[np.datetime64]:
    place = {time: at for at, time in enumerate(set(times))}  # NumPy is slow to read one, and many share theirs
    return np.array(list(place), "datetime64[us]")[[place[time] for time in times]]
