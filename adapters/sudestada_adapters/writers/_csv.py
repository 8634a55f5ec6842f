"""CSV that programs and spreadsheets read alike."""

import re
from typing import TextIO

import numpy as np
import pandas as pd

_FORMULA = re.compile(r"^(?=[=+\-@\t\r])")


def write_csv(table: pd.DataFrame, stream: TextIO, *, header: bool = True) -> None:
    """Times are ISO 8601 UTC, a missing value is an empty cell, and text that would start a formula gets a `'`."""
    text = table.copy()
    for name, column in table.items():
        if pd.api.types.is_datetime64_dtype(column):
            times = column.to_numpy()
            whole = times == times.astype("datetime64[s]")
            written = np.where(whole, np.datetime_as_string(times, "s"), np.datetime_as_string(times, "ms"))
            text[name] = np.where(column.isna(), "", np.char.add(written, "Z"))
        elif pd.api.types.is_bool_dtype(column):
            text[name] = np.where(column, "true", "false")
        elif not pd.api.types.is_numeric_dtype(column):
            risky = {cell: "'" + cell for cell in column.unique() if isinstance(cell, str) and _FORMULA.match(cell)}
            text[name] = column.replace(risky) if risky else column
    text.to_csv(stream, index=False, header=header, lineterminator="\n", float_format="%.10g")
