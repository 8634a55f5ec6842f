"""What jobs have produced: each revision with its tables, files, inputs, settings and version."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Select, select

from sudestada_adapters.formats._arrays import Column, columns_of

from .schema import bulletins, jobs, runs


def encode_tables(tables: Mapping[str, pd.DataFrame]) -> str:
    """JSON: for each table and column, a type (time, number, integer, boolean or text) and the values."""
    return json.dumps(
        {
            name: {str(heading): _encode_column(column) for heading, column in columns_of(table).items()}
            for name, table in tables.items()
        },
        separators=(",", ":"),
        allow_nan=False,
    )


def _encode_column(column: Column) -> list[Any]:
    kind = {"M": "time", "f": "number", "i": "integer", "u": "integer", "b": "boolean"}.get(column.dtype.kind, "text")
    values = np.datetime_as_string(np.asarray(column), "ms").tolist() if kind == "time" else column.tolist()
    for at in np.flatnonzero(pd.isna(column)).tolist():
        values[at] = None
    return [kind, values]


_DTYPES: dict[str, Any] = {
    "time": "datetime64[us]",
    "number": float,
    "integer": np.int64,
    "boolean": bool,
    "text": object,
}


def decode_table(encoded: str, name: str | None) -> pd.DataFrame:
    """A table by name; the main one, which is the first, for None."""
    tables = json.loads(encoded)
    return decode_columns(tables[name] if name else next(iter(tables.values())))


def decode_columns(columns: Mapping[str, Any]) -> pd.DataFrame:
    return pd.DataFrame({column: np.array(values, _DTYPES[kind]) for column, (kind, values) in columns.items()})


def current_runs(product: str) -> Select[*tuple[Any, ...]]:
    """The latest revision of each of a product's jobs."""
    current = (runs.c.job_id == jobs.c.id) & (runs.c.revision == jobs.c.revision)
    return select(jobs.c.time, jobs.c.subject, runs).join_from(jobs, runs, current).where(jobs.c.product == product)


def all_bulletins() -> Select[*tuple[Any, ...]]:
    b = bulletins.c
    columns = (jobs.c.product, jobs.c.time, b.subject, b.language, b.revision, b.issued_at, b.text)
    return select(*columns).join_from(bulletins, jobs).order_by(*columns[:5])
