"""The method of residuals: each stage is fitted to what the stages before it left unexplained."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Doubles = NDArray[np.float64]

FEWEST_NIGHTS = 30
STAGES = {
    "after_dewpoint": ("one", "dewpoint"),
    "after_wind": ("one", "wind"),
    "after_cloud": ("clear", "overcast"),
    "tmin": ("one", "dewpoint", "temperature"),
}
"""The paper's three, and one with the temperature at issue."""
FROST, GROUND_FROST = 0.0, 3.0
"""In the screen."""
_SHRINKAGE = 2.0
"""As if so many more nights had shown no effect, so that a sky seen once or never corrects little or nothing."""


def forecast_nights(cases: pd.DataFrame, season_days: int = 45, years: int = 8) -> pd.DataFrame:
    """Each of `night_cases`, forecast from a fit on earlier nights only: those near its date in the last `years`.

    Adds the value after each of `STAGES`, the `standard_error`, an 80 % range from `low` to `high`, the chances
    `p_frost` and `p_ground_frost`, `fit_nights` and the coefficients `b_*`. For comparison: `persistence_fit`, the
    regression on the last minimum, and `hindsight`, the paper's stages with the wind and cloud that the night then had.
    Missing wind or cloud makes no correction.
    """
    from scipy.special import stdtr, stdtrit

    def fitted(table: pd.DataFrame, stages: Sequence[Sequence[str]]) -> tuple[list[Doubles], pd.DataFrame]:
        return _staged(_terms(table), cases["observed"].to_numpy(), stages, season_days, years)

    stages = list(STAGES.values())
    values, fit = fitted(cases, stages)
    tmin, error, freedom = values[-1], fit["standard_error"].to_numpy(), fit.pop("freedom").to_numpy()
    margin = stdtrit(freedom, 0.9) * error
    return cases.join(fit).assign(
        **dict(zip(STAGES, values, strict=True)),
        low=tmin - margin,
        high=tmin + margin,
        p_frost=stdtr(freedom, (FROST - tmin) / error),
        p_ground_frost=stdtr(freedom, (GROUND_FROST - tmin) / error),
        persistence_fit=fitted(cases, [("one", "persistence")])[0][-1],
        hindsight=fitted(cases.assign(wind=cases["night_wind"], cloud=cases["night_cloud"]), stages[:3])[0][-1],
    )


def _terms(cases: pd.DataFrame) -> pd.DataFrame:
    sky = {"clear": cases["cloud"] < 1.5, "overcast": cases["cloud"] >= 6.5}
    return cases.assign(one=1.0, wind=cases["wind"].fillna(0), **sky).astype(float)


def _staged(
    terms: pd.DataFrame, observed: Doubles, stages: Sequence[Sequence[str]], season_days: int, years: int
) -> tuple[list[Doubles], pd.DataFrame]:
    """All nights' fits at once, from each one's sums of products. A residual is a combination of the terms."""
    names = list(dict.fromkeys(name for stage in stages for name in stage))
    x = terms[names].to_numpy()
    rows = np.column_stack([x, observed])
    rows[np.isnan(rows).any(axis=1)] = 0
    sums = _seasonal_sums(rows[:, :, None] * rows[:, None, :], season_days, years)
    count = sums[:, 0, 0].round()
    usable = np.where((count >= FEWEST_NIGHTS) & np.isfinite(x).all(axis=1), 1, np.nan)
    residual, values = np.tile(np.eye(len(names) + 1)[-1], (len(x), 1)), []
    for stage in stages:
        at = [names.index(name) for name in stage]
        normal = sums[:, at][:, :, at] + np.diag([1e-9 if name == "one" else _SHRINKAGE for name in stage])
        residual[:, at] -= np.linalg.solve(normal, sums[:, at] @ residual[:, :, None])[:, :, 0]
        values.append(-(residual[:, :-1] * x).sum(axis=1) * usable)
    freedom = (count - len(names)) * usable
    variance = np.einsum("ni,nij,nj->n", residual, sums, residual).clip(1e-6) / freedom * (1 + len(names) / freedom)
    fit = pd.DataFrame(-residual[:, :-1] * usable[:, None], terms.index, [f"b_{name}" for name in names])
    return values, fit.assign(standard_error=np.sqrt(variance), fit_nights=count.astype(int), freedom=freedom)


def season_spans(season_days: int, years: int) -> list[tuple[int, int]]:
    """The nights that fit a night, as ranges of days from it; the end of each is left out."""
    back = [round(365.25 * year) for year in range(years + 1)]
    return [(-days - season_days, min(season_days + 1 - days, 0)) for days in back]


def _seasonal_sums(daily: Doubles, season_days: int, years: int) -> Doubles:
    before = np.concatenate([np.zeros_like(daily[:1]), daily.cumsum(axis=0)])
    night, sums = np.arange(len(daily)), np.zeros_like(daily)
    for start, end in season_spans(season_days, years):
        sums += before[(night + end).clip(0)] - before[(night + start).clip(0)]
    return sums
