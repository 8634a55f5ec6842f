"""The `flags` column."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Flags = NDArray[np.object_]


def add_flag(flags: Flags, rows: NDArray[Any], variable: str, check: str) -> None:
    """`rows` are numbers or a mask. Equal flags are one object, as a long record may be flagged throughout."""
    if before := flags[rows].tolist():
        after = {text: f"{text} {variable}:{check}".strip() for text in set(before)}
        flags[rows] = np.array([after[text] for text in before], object)


def flagged(flags: Flags, but_for: tuple[str, ...] = ()) -> Iterator[tuple[set[str], NDArray[np.bool_]]]:
    """For each combination of flags, its variables and its rows. The checks in `but_for` do not count."""
    for combination in set(flags.tolist()) - {""}:
        entries = (entry.partition(":") for entry in combination.split())
        yield {variable for variable, _, check in entries if check not in but_for}, flags == combination


def without_flagged(table: pd.DataFrame) -> pd.DataFrame:
    """A copy in which every flagged value is NaN."""
    clean = table.copy()
    if "flags" in table:
        for variables, rows in flagged(table["flags"].to_numpy(object, na_value="")):
            clean.loc[rows, sorted(variables.intersection(table.columns))] = np.nan
    return clean
