"""From monthly rain and predictors to the outlook of one issue, with the validation of all twelve seasons."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._predictors import Predictor
from ._seasons import SEASON_MONTHS, TERCILES, Method, Season, fit_season, season_name, tercile_chances
from ._validation import SERIES, has_skill, phase_scores, regional_tables, site_scores

MOST_DELAY = 2
"""The months by which a predictor may be behind the last one before the issue."""
_OUTLOOK = ["platform", "time", "season", *TERCILES, "basis", "rain", "normal", "lower_tercile", "upper_tercile"]
_EVIDENCE = ["n", "first_year", "last_year", "correlation", "p_value", "relative_error", "predictors"]


class ShortRecordError(ValueError):
    """Too few years have both rain and a predictor."""


def seasonal_outlook(
    rain: pd.DataFrame, predictors: Sequence[Predictor], issue: pd.Period, method: Method | None = None
) -> dict[str, pd.DataFrame]:
    """`rain` (mm) has a row for each month (a `PeriodIndex`) and a column for each site.

    Nothing of the month `issue` or later is used. A predictor that is late is taken as late in every year.
    The tables are `outlook`, `skill`, `terms`, `sources`, `hindcasts`, `region`, `seasons`, `components`, `loadings`
    and `phases`.
    """
    method = method or Method()
    months = pd.period_range(min(rain.index.min(), issue) - 12, issue, freq="M")
    totals = rain[rain.index < issue].reindex(months).rolling(SEASON_MONTHS).sum().round(6)
    after, before = totals.shift(1 - SEASON_MONTHS - method.lead_months), totals.shift(1)
    sources, used = _sources([predictor.before(issue) for predictor in predictors], after, method)
    covered = np.any([(months - 1).isin(predictor.values.index) for predictor in used], axis=0)
    after = after.mul(np.where(covered, 1, np.nan), axis=0)
    seasons, start = {}, issue + method.lead_months
    years = after[months.month == issue.month].count()
    if years.max() < method.min_years:
        raise ShortRecordError(_too_short(method, start, int(years.max())))
    for month in range(1, 13):
        own = after[months.month == month]
        if len(sites := own.columns[own.count() >= method.min_years]):
            name = season_name((month + method.lead_months - 1) % 12 + 1)
            seasons[name] = fit_season(own[sites], before.loc[own.index, sites], used, method)
    hindcasts, skill = _validated(seasons, method)
    outlook = _outlook(skill, years, start, is_current=bool((sources["use"] == "used").any()))
    whole = site_scores(hindcasts).assign(season="all")
    whole["has_skill"] = whole["platform"].isin(skill.loc[skill["has_skill"], "platform"])
    terms = pd.concat([season.terms.assign(season=name) for name, season in seasons.items()], ignore_index=True)
    scored = ["platform", "season", *whole.columns.drop(["platform", "season"])]
    return {
        "outlook": outlook,
        "skill": pd.concat([skill[scored], whole], ignore_index=True),
        "terms": terms[["platform", "season", "step", "predictor", "coefficient"]].infer_objects(),
        "sources": sources,
        "hindcasts": hindcasts[["platform", "time", "season", "rain", *SERIES, *TERCILES]],
    } | _with_indices(regional_tables(hindcasts), used, method)


def _with_indices(
    tables: dict[str, pd.DataFrame], used: Sequence[Predictor], method: Method
) -> dict[str, pd.DataFrame]:
    """As known at each issue, in standard deviations of their calendar month. `region` gets the first."""
    region, indices = tables["region"], {}
    known_at = pd.PeriodIndex(region["time"], freq="M") - method.lead_months - 1
    for index in (predictor for predictor in used if predictor.latitudes is None):
        values = index.values.iloc[:, 0].reindex(known_at).set_axis(region.index)
        by_month = values.groupby(known_at.month)
        indices[index.name] = (values - by_month.transform("mean")) / by_month.transform("std")
    region["first_index"] = next(iter(indices.values()), np.nan)
    return tables | {"phases": phase_scores(region, indices)}


def _too_short(method: Method, start: pd.Period, found: int) -> str:
    needed = f"{method.min_years} years with both the whole rain of {season_name(start.month)} and a predictor"
    return f"it needs {needed}, and the most is {found}"


def _sources(
    predictors: Sequence[Predictor], after: pd.DataFrame, method: Method
) -> tuple[pd.DataFrame, list[Predictor]]:
    """Which serve, moved on by their delay. If all have stopped, they still serve the validation."""
    issue, rainy = after.index[-1], pd.PeriodIndex(after.dropna(how="all").index)
    rows, serving = [], dict[str, list[Predictor]](used=[], stopped=[], short=[])
    for predictor in (predictor for predictor in predictors if len(predictor.values)):
        first, last = predictor.values.index.min(), predictor.values.index.max()
        delay = (issue - last).n - 1
        moved = predictor.delayed(delay if delay <= MOST_DELAY else 0)
        years = int((rainy[(rainy - 1).isin(moved.values.index)].month == issue.month).sum())
        use = "short" if years < method.min_years else "stopped" if delay > MOST_DELAY else "used"
        serving[use].append(moved)
        rows.append((predictor.name, str(first), str(last), years, use))
    if not (used := serving["used"] or serving["stopped"]):
        raise ShortRecordError(_too_short(method, issue + method.lead_months, max((row[3] for row in rows), default=0)))
    return pd.DataFrame(rows, columns=["predictor", "first_month", "last_month", "n", "use"]), used


def _validated(seasons: dict[str, Season], method: Method) -> tuple[pd.DataFrame, pd.DataFrame]:
    hindcasts, skill = [], []
    for name, season in seasons.items():
        starts = (pd.PeriodIndex(season.hindcasts["issue"]) + method.lead_months).to_timestamp()
        hindcasts.append(rows := season.hindcasts.assign(season=name, time=starts))
        period = rows["time"].dt.year.groupby(rows["platform"]).agg(first_year="min", last_year="max")
        skill.append(site_scores(rows).merge(season.fits).join(period, on="platform").assign(season=name))
    table = pd.concat(skill, ignore_index=True)
    table["has_skill"] = has_skill(table, method.significance) & ~_is_dry(table)
    return pd.concat(hindcasts).sort_values(["platform", "time"], ignore_index=True), table


def _is_dry(fits: pd.DataFrame) -> "pd.Series[bool]":
    """Where a third of the years have no rain, or the same, there are no three classes."""
    return (fits["lower_tercile"] <= 0) | (fits["upper_tercile"] <= fits["lower_tercile"])


def _outlook(skill: pd.DataFrame, years: "pd.Series[int]", start: pd.Period, is_current: bool) -> pd.DataFrame:
    season = season_name(start.month)
    rows = skill[skill["season"] == season].set_index("platform").reindex(years.index.rename("platform"))
    cases: dict[str, Any] = {
        "too_few_years": rows["normal"].isna(),
        "dry_season": _is_dry(rows),
        "no_predictors": np.full(len(rows), not is_current),
        "climatology": rows["has_skill"].ne(True),
    }
    rows["basis"] = np.select(list(cases.values()), [np.array(name) for name in cases], np.array("regression"))
    skilful = rows["basis"] == "regression"
    anomaly = rows["anomaly"].where(skilful, 0)
    # A fit's own error flatters it, as its predictors were chosen for making that small.
    error = np.maximum(rows["error"], rows["relative_error"] * rows["deviation"])
    error = np.where(skilful, error, rows["deviation"])
    rows[TERCILES] = tercile_chances(anomaly.to_numpy(), error, rows["deviation"].to_numpy())
    rows.loc[rows["basis"] == "dry_season", TERCILES] = np.nan
    rows = rows.assign(time=start.to_timestamp(), season=season, n=years, rain=(rows["normal"] + anomaly).clip(0))
    return rows.assign(predictors=rows["predictors"].where(skilful, "")).reset_index()[_OUTLOOK + _EVIDENCE]
