"""The files of the point scores: MET's `.stat` lines and the pictures."""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from sudestada_adapters.writers._met_stat import HEADER, StatSeries
from sudestada_adapters.writers._score_plots import draw_errors
from sudestada_models.verification import contingency_statistics, continuous_statistics
from sudestada_models.verification._series import SERIES, WIND_SERIES, winds_of
from sudestada_models.verification._totals import COUNTS, contingency_counts, vector_means, vector_sums

from .settings import PointScoreSettings

_MOST_PICTURES = 16
_PICTURED = ["variable", "units", "source", "aloft"]


def write_stat(pairs: pd.DataFrame, settings: PointScoreSettings, path: Path, *, of_one_time: bool) -> Path:
    """The file of one time has the pairs themselves, and that of a period the bootstrap limits."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(HEADER)
        for _, own in pairs.groupby(SERIES):
            series = StatSeries(own)
            file.writelines(series.pair_lines() if of_one_time else ())
            file.writelines(_score_lines(series, own, settings, 0 if of_one_time else settings.bootstrap))
        winds = winds_of(pairs)
        means = vector_means(vector_sums(winds, WIND_SERIES)).to_dict("records")
        for (_, own), values in zip(winds.groupby(WIND_SERIES), means, strict=True):
            file.write(StatSeries(own, wind=True).line("VL1L2", values))
    return path


def _score_lines(
    series: StatSeries, pairs: pd.DataFrame, settings: PointScoreSettings, replicates: int
) -> Iterator[str]:
    alpha = settings.alpha
    forecast, observed, *climate = map(
        series.in_met_units, ("forecast", "observed", "forecast_climate", "observed_climate")
    )
    normals = (climate[0], climate[1]) if climate[1].notna().all() else None
    found = continuous_statistics(forecast, observed, climate=normals, alpha=alpha, replicates=replicates)
    yield series.line("CNT", found, alpha=alpha)
    yield series.line("SL1L2", found)
    for event in settings.events(pairs["variable"].iloc[0], pairs["level"].iloc[0]):
        counts = contingency_counts(pairs, [], event)[COUNTS].iloc[0]
        found = contingency_statistics(*counts, alpha=alpha, replicates=replicates)
        threshold = str(event.converted(series.variable.scale, series.variable.offset))
        yield from (series.line(line_type, found, threshold) for line_type in ("FHO", "CTC"))
        yield series.line("CTS", found, threshold, alpha)


def draw_pictures(pairs: pd.DataFrame, scores: pd.DataFrame, title: str, folder: Path) -> list[Path]:
    """One for each variable at the surface and one aloft, from the mask and the method that have the most pairs."""
    pairs, scores = (table.assign(aloft=table["level"].str.startswith("P")) for table in (pairs, scores))
    groups = sorted(pairs.groupby(_PICTURED), key=lambda group: -len(group[1]))
    paths: list[Path] = []
    for (variable, _, source, aloft), group in groups[:_MOST_PICTURES]:
        chosen = [*_PICTURED, "mask", "method"]
        largest = group[chosen].value_counts().reset_index()[chosen][:1]
        name = re.sub(r"[^A-Za-z0-9_]", "-", f"{variable}_{source}{'_aloft' if aloft else ''}")[:60]
        paths.append(folder / f"{name}{f'_{len(paths)}' if (folder / f'{name}.png').exists() else ''}.png")
        heading = f"{variable} against {source}, {largest['mask'].iloc[0]}, {title}"
        draw_errors(group.merge(largest), scores.merge(largest), heading, paths[-1])
    return paths
