"""What only the pairs themselves can tell: how the errors are distributed, and whether one model's are smaller."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from .._interpolation import Doubles

_QUANTILES = {"e10": 10, "e25": 25, "e50": 50, "e75": 75, "e90": 90}
_FEWEST_FOR_NORMALITY = 8
_COMPARISON = ["model", "other", "n", "mae", "other_mae", "rmse", "other_rmse"]
_COMPARISON += ["mae_difference", "difference_low", "difference_high", "p", "better"]


def error_distribution(pairs: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """`n`, the quantiles `e10` to `e90`, and two tests of the hypothesis that the errors are normal.

    `ks_d` and `ks_p` are the Kolmogorov-Smirnov test of Charó et al. (2014, equations 5 and 6). It is lenient, because
    the mean and the deviation come from the same sample; `normal_p`, of D'Agostino and Pearson's test, is not.
    """
    errors = (pairs["forecast"] - pairs["observed"]).groupby([pairs[name] for name in by], observed=True)
    rows = [(*key, *_distribution(error.to_numpy())) for key, error in errors]
    return pd.DataFrame(rows, columns=[*by, "n", *_QUANTILES, "ks_d", "ks_p", "normal_p"])


def _distribution(error: Doubles) -> tuple[float, ...]:
    from scipy import special, stats

    n, tests = len(error), [np.nan] * 3
    if n >= _FEWEST_FOR_NORMALITY and np.ptp(error) > 1e-9:
        behind = special.ndtr(np.sort(error - error.mean()) / error.std(ddof=1)) - np.arange(n) / n
        distance = max(behind.max(), 1 / n - behind.min())
        tests[:2] = distance, float(stats.kstwo.sf(distance, n))
        if n >= 20:  # the least for which the test of kurtosis holds
            tests[2] = float(stats.normaltest(error - error.mean()).pvalue)
    return n, *np.percentile(error, list(_QUANTILES.values())), *tests


def compare_models(pairs: pd.DataFrame, by: Sequence[str], case: Sequence[str], alpha: float) -> pd.DataFrame:
    """Each two values of the column `model`, on only the cases that both forecast. `case` identifies an observation.

    The test is Student's, on the paired differences of absolute error; `better` names a model if `p` < `alpha`.
    """
    rows = []
    keys = [*by, *case]
    errors = pairs[keys].assign(error=pairs["forecast"] - pairs["observed"])
    models = {str(name): rows.drop_duplicates(keys) for name, rows in errors.groupby(pairs["model"], observed=True)}
    for names in combinations(sorted(models), 2):
        shared = models[names[0]].merge(models[names[1]], on=keys)
        for key, both in shared.groupby(list(by), observed=True):
            rows.append((*key, *_compared(names, both[["error_x", "error_y"]].to_numpy().T, alpha)))
    return pd.DataFrame(rows, columns=[*by, *_COMPARISON])


def _compared(names: tuple[str, str], errors: Doubles, alpha: float) -> tuple[object, ...]:
    from scipy import special

    n, difference = errors.shape[1], np.abs(errors[0]) - np.abs(errors[1])
    mean, half, p = difference.mean(), np.nan, np.nan
    if n > 1 and np.ptp(difference) > 0:
        standard_error = difference.std(ddof=1) / np.sqrt(n)
        half = special.stdtrit(n - 1, 1 - alpha / 2) * standard_error
        p = 2 * special.stdtr(n - 1, -abs(mean) / standard_error)
    sizes = (*np.abs(errors).mean(axis=1), *np.sqrt((errors**2).mean(axis=1)))
    return *names, n, *sizes, mean, mean - half, mean + half, p, names[int(mean > 0)] if p < alpha else ""
