"""The `flags` column."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def add_flag(table: pd.DataFrame, rows: NDArray[np.bool_], variable: str, check: str) -> None:
    if rows.any():
        table.loc[rows, "flags"] = (table.loc[rows, "flags"] + f" {variable}:{check}").str.strip()


def without_flagged(table: pd.DataFrame) -> pd.DataFrame:
    """A copy in which every flagged value is NaN."""
    clean = table.copy()
    if "flags" in table:
        flags = table["flags"].fillna("")
        for combination in set(flags.unique()) - {""}:
            variables = {entry.partition(":")[0] for entry in combination.split()}
            clean.loc[flags == combination, sorted(variables.intersection(table.columns))] = np.nan
    return clean
