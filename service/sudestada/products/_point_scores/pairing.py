"""One window of observations with the forecasts for it: the pairs, their sums, and the fate of each value."""

from collections.abc import Iterable, Iterator
from datetime import datetime

import pandas as pd

from sudestada_models.verification._matching import Matcher
from sudestada_models.verification._observed import SURFACE_LEVELS, Fate, observed_values
from sudestada_models.verification._series import EVERYWHERE, SERIES, WIND_SERIES, as_pairs, winds_of
from sudestada_models.verification._thresholds import Threshold
from sudestada_models.verification._totals import contingency_counts, continuous_sums, vector_sums

from .._gridded import HOUR, RAIN_FIELDS, SECOND, StoredForecast
from .._seam import Inputs, RefusalError
from .settings import PointScoreSettings

KINDS = ("sounding", "station", "buoy")
MADE_PAIRS = "pair"
FATES = ["source", "variable", "reason"]
_PRESSURES = (1, 2, 3, 7, *range(5, 1055, 5))
_FIELDS = (
    *SURFACE_LEVELS,
    *RAIN_FIELDS,
    *(f"{name}_{level}" for name in ("temperature", "height", "humidity", "u", "v") for level in _PRESSURES),
)


def forecast_rows(inputs: Inputs, settings: PointScoreSettings, start: datetime, end: datetime) -> pd.DataFrame:
    """Those for the windows from the one around `start` to the one around `end`."""
    rows = inputs.grids(_FIELDS, start - settings.window, end + settings.window - SECOND)
    return rows[rows["feed"].isin(settings.feeds)] if settings.feeds else rows


def values_of(reports: pd.DataFrame, kind: str, settings: PointScoreSettings) -> pd.DataFrame:
    values = observed_values(reports, settings.layers if kind == "sounding" else None).assign(source=kind)
    return values[values["variable"].isin(settings.variables)] if settings.variables else values


def pair_window(time: datetime, inputs: Inputs, settings: PointScoreSettings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The pairs, also those that came ready-made, and how many observed values had each fate."""
    start, end = time - settings.window, time + settings.window
    reports = {kind: inputs.observations(kind, start, end) for kind in KINDS}
    observed = [values_of(table, kind, settings) for kind, table in reports.items() if len(table)]
    matchers = [(values, Matcher(values, settings.method, settings.width)) for values in observed if len(values)]
    pairs = [as_pairs(pd.DataFrame())]
    forecasts = forecast_rows(inputs, settings, time, time)
    if settings.model_name and forecasts["feed"].nunique() > 1:
        raise RefusalError("`model_name` would make one model of several feeds; name one in `feeds`")
    for _, rows in forecasts.groupby(["feed", "reference_time"]):
        run = [StoredForecast.of_run(inputs, at_one_time) for _, at_one_time in rows.groupby("time")]
        feed, began = rows.iloc[0][["feed", "reference_time"]]
        about = {"model": settings.model_name or feed, "mask": EVERYWHERE}
        for found in (found for _, matcher in matchers for found in matcher.pair(run)):
            pairs.append(as_pairs(found.assign(**about, lead_h=(found["time"] - began) / HOUR)))
    fates = [fate_counts(values, matcher.fates) for values, matcher in matchers]
    if len(made := inputs.observations(MADE_PAIRS, start, end)):
        obs_time = made["time"] + pd.to_timedelta(made["obs_offset_s"], unit="s")
        pairs.append(as_pairs(made.assign(obs_time=obs_time)))
        fates.append(fate_counts(made, pd.Series(Fate.PAIRED, made.index)))
    return pd.concat(pairs, ignore_index=True), all_fates(fates)


def fate_counts(values: pd.DataFrame, fates: "pd.Series[int]") -> pd.DataFrame:
    """A value that lies in two layers counts once."""
    reasons = fates.groupby(level=0).max().map({fate.value: fate.name.lower() for fate in Fate})
    return values[~values.index.duplicated()].assign(reason=reasons).groupby(FATES).size().reset_index(name="n")


def all_fates(counts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    none = pd.DataFrame(columns=[*FATES, "n"]).astype({"n": int})
    return pd.concat([none, *counts]).groupby(FATES, as_index=False)[["n"]].sum()


def sums_of(pairs: pd.DataFrame, settings: PointScoreSettings) -> dict[str, pd.DataFrame]:
    return {
        "sums": continuous_sums(pairs, SERIES),
        "counts": pd.concat(_counts(pairs, settings), ignore_index=True),
        "wind_sums": vector_sums(winds_of(pairs), WIND_SERIES),
    }


def _counts(pairs: pd.DataFrame, settings: PointScoreSettings) -> Iterator[pd.DataFrame]:
    yield contingency_counts(pairs[:0], SERIES, Threshold(()))  # for the columns
    for (variable, level), own in pairs.groupby(["variable", "level"]):
        yield from (contingency_counts(own, SERIES, event) for event in settings.events(str(variable), str(level)))
