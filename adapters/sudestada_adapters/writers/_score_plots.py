"""The pictures of a verification against points: scatter, histogram, box plot and error profile."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ._plot_text import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MOST_DOTS = 3000
_RUN = ["model", "lead_h"]

_Runs = list[tuple[str, str, pd.DataFrame]]
"""The label, the colour and the pairs of each model and lead that is drawn."""


def draw_errors(pairs: pd.DataFrame, scores: pd.DataFrame, title: str, path: Path) -> None:
    """Of one variable. `scores` has `level`, `model`, `lead_h`, `bias` and `rmse`, from the ground upwards."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 9))
    grid = {"left": 0.09, "right": 0.97, "bottom": 0.14, "top": 0.91, "hspace": 0.28, "wspace": 0.24}
    (scatter, histogram), (boxes, profile) = figure.subplots(2, 2, gridspec_kw=grid)
    runs, levels, units = _runs(pairs), list(scores["level"].unique()), _literal(pairs["units"].iloc[0])
    _scatter(scatter, runs, units)
    _histogram(histogram, runs, units)
    _boxes(boxes, runs, levels, units)
    if len(levels) > 1:
        _by_level(profile, scores, runs, levels, units)
    else:
        _by_lead(profile, scores, units)
    figure.legend(*histogram.get_legend_handles_labels(), loc="lower center", ncols=3, frameon=False)
    figure.suptitle(title, parse_math=False)
    figure.savefig(path, format="png", dpi=100)


def _literal(text: object) -> str:
    return literal(str(text)[:40])


def _runs(pairs: pd.DataFrame) -> _Runs:
    """Up to six, with leads spread over the range, and the same leads for each model."""
    models, leads = sorted(pairs["model"].unique())[: len(_COLOURS)], np.unique(pairs["lead_h"])
    shown = leads[np.linspace(0, len(leads) - 1, len(_COLOURS) // len(models)).round().astype(int)]
    chosen = pairs[pairs["model"].isin(models) & pairs["lead_h"].isin(shown)]
    groups = list((chosen if len(chosen) else pairs).groupby(_RUN))
    return [
        (f"{_literal(model)} +{lead:g} h, n = {len(run)}", colour, run.assign(error=run["forecast"] - run["observed"]))
        for ((model, lead), run), colour in zip(groups, _COLOURS, strict=False)
    ]


def _scatter(axes: Axes, runs: _Runs, units: str) -> None:
    for _, colour, run in runs:
        dots = run.iloc[:: len(run) // _MOST_DOTS + 1]
        axes.plot(dots["observed"], dots["forecast"], ".", color=colour, ms=4, alpha=0.5, mew=0)
    span = min(*axes.get_xlim(), *axes.get_ylim()), max(*axes.get_xlim(), *axes.get_ylim())
    axes.plot(span, span, "k:", lw=1)
    axes.set(xlim=span, ylim=span, xlabel=f"Observed ({units})", ylabel=f"Forecast ({units})", title="Scatter")


def _histogram(axes: Axes, runs: _Runs, units: str) -> None:
    errors = np.concatenate([run["error"] for _, _, run in runs])
    edges = np.histogram_bin_edges(errors, int(np.clip(1.5 * np.sqrt(len(errors) / len(runs)), 5, 50)))
    for label, colour, run in runs:
        axes.stairs(100 * np.histogram(run["error"], edges)[0] / len(run), edges, color=colour, lw=1.5, label=label)
    axes.axvline(0, color="black", ls=":", lw=1)
    axes.set(xlabel=f"Forecast less observed ({units})", ylabel="% of pairs", title="Errors")


def _boxes(axes: Axes, runs: _Runs, levels: list[str], units: str) -> None:
    thickness = 0.8 / len(runs)
    for index, (_, colour, run) in enumerate(runs):
        for level, errors in run["error"].abs().groupby(run["level"]):
            low, lower, median, upper, high = np.percentile(errors, [5, 25, 50, 75, 95])
            y = levels.index(str(level)) - 0.4 + (index + 0.5) * thickness
            axes.plot([low, high], [y, y], color=colour, lw=1, zorder=0)
            axes.barh(y, upper - lower, 0.8 * thickness, lower, color=colour)
            axes.plot([median, median], [y - 0.4 * thickness, y + 0.4 * thickness], color="black", lw=1.5)
    axes.set_yticks(range(len(levels)), map(_literal, levels))
    axes.set(xlim=(0, None), ylim=(-0.6, len(levels) - 0.4), xlabel=f"Absolute error ({units})")
    axes.set_title("Median, quartiles, and 5 to 95 %")


def _by_level(axes: Axes, scores: pd.DataFrame, runs: _Runs, levels: list[str], units: str) -> None:
    for _, colour, run in runs:
        own = scores[(scores[_RUN] == run[_RUN].iloc[0]).all(axis=1)]
        for score, style in (("rmse", "o-"), ("bias", "s--")):
            axes.plot(own[score], own["level"].map(levels.index), style, color=colour, ms=4)
    axes.axvline(0, color="black", ls=":", lw=1)
    axes.set_yticks(range(len(levels)), map(_literal, levels))
    axes.set(ylim=(-0.6, len(levels) - 0.4), xlabel=units, title="RMSE (circles) and bias (squares)")


def _by_lead(axes: Axes, scores: pd.DataFrame, units: str) -> None:
    for (model, own), shade in zip(scores.groupby("model"), ("black", "#882255", "#999933", "#777777"), strict=False):
        axes.plot(own["lead_h"], own["rmse"], "o-", color=shade, ms=4, label=_literal(model))
        axes.plot(own["lead_h"], own["bias"], "s--", color=shade, ms=4)
    axes.axhline(0, color="black", ls=":", lw=1)
    if scores["lead_h"].nunique() <= 8:
        axes.set_xticks(scores["lead_h"].unique())
    axes.legend(frameon=False)
    axes.set(xlabel="Lead (h)", ylabel=units, title="RMSE (circles) and bias (squares)")
