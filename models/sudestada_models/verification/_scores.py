"""Continuous scores, through sums that add up exactly over any period."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

_SUMS = ["n", "sum_observed", "sum_error", "sum_squared_error"]


def partial_sums(pairs: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """`n`, `sum_observed`, `sum_error` and `sum_squared_error` of the columns `forecast` and `observed`, by group."""
    pairs = pairs.dropna(subset=["forecast", "observed"])
    error = pairs["forecast"] - pairs["observed"]
    terms = pairs.assign(n=1, sum_observed=pairs["observed"], sum_error=error, sum_squared_error=error**2)
    return terms.groupby(list(by), as_index=False)[_SUMS].sum()


def scores(sums: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """`n`, `bias`, `rmse` and `scatter_index` from any number of `partial_sums` rows, by group.

    Bias is forecast less observed. The scatter index is the standard deviation of the error over the observed mean
    (Etala et al. 2014), so it leaves the bias out; it is NaN for a single pair.
    """
    total = sums.groupby(list(by))[_SUMS].sum()
    bias, mean_square = total["sum_error"] / total["n"], total["sum_squared_error"] / total["n"]
    scatter = np.sqrt((mean_square - bias**2).clip(lower=0)) * total["n"] / total["sum_observed"]
    defined = (total["n"] > 1) & (total["sum_observed"] > 0)
    return total[["n"]].assign(bias=bias, rmse=np.sqrt(mean_square), scatter_index=scatter.where(defined)).reset_index()
