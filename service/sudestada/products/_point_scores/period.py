"""A period's scores, from what the jobs of its windows kept."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

import pandas as pd

from sudestada_adapters.writers._table_file import dataset_to_table
from sudestada_models.verification._errors import compare_models, error_distribution
from sudestada_models.verification._series import CASE, SERIES, WIND_SERIES, as_pairs, in_order
from sudestada_models.verification._totals import added, categorical_scores, continuous_scores, vector_scores

from .._gridded import DAY
from .._seam import Inputs, Job, Result
from .pairing import KINDS, all_fates, fate_counts, sums_of, values_of
from .settings import PointScoreSettings

WINDOW, PAIRS_FILE = "pairs", "pairs.nc"
WINDOW_FATES = "window_observations"
"""Not named as the period's table, or one table of all jobs would count each value twice."""
_MOST_PAIRS = 1_000_000
_RESULTS_AT_ONCE, _REPORTS_AT_ONCE = 48, 100_000
_KEYS = {"sums": SERIES, "counts": [*SERIES, "threshold"], "wind_sums": WIND_SERIES}
_LEADING = ["variable", "level", "mask", "n", "bias", "rmse"]
_COMPARED = [name for name in SERIES if name not in ("model", "observed_as")]


@dataclass
class Period:
    """`pairs` are all the period's, or its latest million; the sums are always of all."""

    sums: dict[str, pd.DataFrame]
    pairs: pd.DataFrame
    fates: pd.DataFrame
    times: list[datetime] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def tables(self, alpha: float) -> dict[str, pd.DataFrame]:
        scores = continuous_scores(self.sums["sums"], SERIES, alpha)
        tables = {
            "scores": scores[[*_LEADING, *scores.columns.drop(_LEADING)]],
            "categorical": categorical_scores(self.sums["counts"], SERIES, alpha),
            "vector": vector_scores(self.sums["wind_sums"], WIND_SERIES),
            "errors": error_distribution(self.pairs, SERIES),
            "comparison": compare_models(self.pairs, _COMPARED, CASE, alpha),
        }
        return {name: in_order(table).round(5) for name, table in tables.items()} | {"observations": self.fates}


def _fates_of(window: Result) -> pd.DataFrame:
    return window.table(WINDOW_FATES if WINDOW_FATES in window.table_names else "observations")  # as stored earlier


def gather(product: str, job: Job, inputs: Inputs, settings: PointScoreSettings) -> Period:
    start, end = settings.period_of(job.time)
    windows = [one.time for one in inputs.jobs(product, start) if one.subject == WINDOW and one.time < end]
    due = [time for time in windows if time <= job.time]
    pairs = [as_pairs(pd.DataFrame())]
    period, room = Period(sums_of(pairs[0], settings), pairs[0], all_fates([])), _MOST_PAIRS
    for last, first in pairwise([job.time, *due[-_RESULTS_AT_ONCE::-_RESULTS_AT_ONCE], start]):
        results = [one for one in reversed(inputs.results(product, first, last)) if one.job.subject == WINDOW]
        period.times += [one.job.time for one in results]
        period.fates = all_fates([period.fates, *map(_fates_of, results)])
        for name, keys in _KEYS.items():
            parts = [part for part in (period.sums[name], *(one.table(name) for one in results)) if len(part)]
            period.sums[name] = added(pd.concat(parts), keys) if parts else period.sums[name]
        for result in results:
            if room > 0 and result.has_file(PAIRS_FILE):
                pairs.append(as_pairs(dataset_to_table(result.dataset(PAIRS_FILE))))
                room -= len(pairs[-1])
    period.pairs = pd.concat(pairs[::-1], ignore_index=True)
    period.fates = all_fates([period.fates, *_never_paired(inputs, settings, start, end, windows)])
    period.notes += _unused_settings(period.sums["sums"], settings)
    if len(period.pairs) < period.sums["sums"]["n"].sum():
        period.notes.append(f"errors, comparison, pictures and the .stat file use the latest {len(period.pairs)} pairs")
    if missing := len(due) - len(period.times):
        period.notes.append(f"{missing} of the period's times are not paired yet")
    return period


def _unused_settings(sums: pd.DataFrame, settings: PointScoreSettings) -> Iterator[str]:
    """Pairs from MET have their own names, so a misspelt one shows only here."""
    variables, levels, masks = (sums[name].astype(str) for name in ("variable", "level", "mask"))
    scored = {*variables, *(variables + "_" + levels)}
    yield from (f"no pair for the thresholds of {name}" for name in settings.thresholds if name not in scored)
    named = {part for mask in masks.unique() for part in (mask, mask.rpartition("+")[2])}
    yield from (f"no pair for the station {name}" for name in settings.stations if name not in named)


def _never_paired(
    inputs: Inputs, settings: PointScoreSettings, start: datetime, end: datetime, windows: list[datetime]
) -> Iterator[pd.DataFrame]:
    """The fates of what was observed between the windows that have a forecast."""
    gaps = list(_gaps([start - 2 * settings.window, *windows, end], settings))
    for kind in KINDS:
        held: list[pd.DataFrame] = []
        for gap in gaps:
            held += [reports] if len(reports := inputs.observations(kind, *gap)) else []
            if held and (gap is gaps[-1] or sum(map(len, held)) > _REPORTS_AT_ONCE):
                values, held = values_of(pd.concat(held), kind, settings), []
                yield fate_counts(values, values["fate"])


def _gaps(centres: list[datetime], settings: PointScoreSettings) -> Iterator[tuple[datetime, datetime]]:
    """Long ones in pieces, so that no read is large."""
    for before, after in pairwise(centres):
        start, end = before + settings.window, after - settings.window
        step = max(3 * DAY, (end - start) / 100)
        while start < end:
            yield start, min(start + step, end)
            start += step
