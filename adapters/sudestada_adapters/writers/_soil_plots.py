"""Figures of the soil water balance, from the tables `balance` and `outlook`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BLUE, _RED, _GREEN, _GREY = "#0072b2", "#d55e00", "#009e73", "#cccccc"
_MARKS = {"deficit": (_RED, "v"), "equilibrium": (_GREEN, "s"), "excess": (_BLUE, "^"), "excess_saturated": ("k", "o")}
_RECENT_MONTHS, _MOST_ROWS = 24, 60
_WORDS = {
    "storage": ("Storage (mm)", "Almacenaje (mm)"),
    "balance": ("Excess less deficit (mm)", "Exceso menos déficit (mm)"),
    "surplus": ("P − PET (mm)", "P − ETP (mm)"),
    "usual": ("Record, 10 to 90 %", "Registro, 10 a 90 %"),
    "month_end": ("At the month's end", "A fin de mes"),
    "outlook": ("Outlook: median, 10 to 90 %", "Perspectiva: mediana, 10 a 90 %"),
    "normal": ("Median of past years", "Mediana histórica"),
    "now": ("Now", "Actual"),
    "whole": ("The whole record", "Todo el registro"),
    "early": ("October to March", "Octubre a marzo"),
    "late": ("April to September", "Abril a septiembre"),
    "outlook_title": ("Outlook of storage from the end of {}", "Perspectiva del almacenaje desde fines de {}"),
    "driest": (" (the {} driest stations)", " (las {} estaciones más secas)"),
}


def history(months: pd.DataFrame, ahead: pd.DataFrame, title: str, language: str) -> Figure:
    """The last two years and the outlook against the usual range, then the whole record. Gaps stay gaps."""
    words, figure = _begin(title, 7.4, language)
    table = months.set_index(pd.DatetimeIndex(months["month"])).asfreq("MS")
    recent, whole, flows = figure.subplots(3, 1, height_ratios=[1.5, 1, 1])
    last = table["storage"].iloc[-_RECENT_MONTHS:]
    shown = pd.date_range(last.index[0], periods=len(last) + len(ahead), freq="MS")
    by_month = table["storage"].groupby(pd.DatetimeIndex(table.index).month)
    low, high = (by_month.quantile(level)[by_month.count() >= 10].reindex(shown.month) for level in (0.1, 0.9))
    if low.notna().any():
        recent.fill_between(shown, low, high, color=_GREY, linewidth=0, label=words["usual"])
    recent.plot(last.index, last, "o-", color="black", markersize=3, label=words["month_end"])
    if len(ahead):
        spread = _spread(ahead)
        recent.errorbar(shown[len(last) :], ahead["storage_p50"], spread, fmt="D", color=_BLUE, label=words["outlook"])
    recent.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize=8.5, frameon=False)
    whole.plot(table.index, table["storage"], ".-", color="black", linewidth=0.5, markersize=1)
    whole.set_title(words["whole"], fontsize=10)
    flows.sharex(whole)
    colours = np.where(table["balance"] > 0, _BLUE, _RED).tolist()
    flows.vlines(table.index, 0, table["balance"], colours, linewidth=np.clip(350 / len(table), 0.6, 12))
    for axes, name in ((recent, "storage"), (whole, "storage"), (flows, "balance")):
        axes.set_ylabel(words[name], fontsize=9)
        _month_ticks(axes, shown if axes is recent else pd.DatetimeIndex(table.index))
    for axes in (recent, whole):
        axes.set_ylim(bottom=0)
    return figure


def balance_against_surplus(months: pd.DataFrame, classes: Mapping[str, str], title: str, language: str) -> Figure:
    """For each half of the year, as in figures 4 and 5 of Pántano et al. (2014)."""
    words, figure = _begin(title, 4.6, language)
    late = pd.DatetimeIndex(months["month"]).month.isin(range(4, 10))
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, half, name in zip(panels, (months[~late], months[late]), ("early", "late"), strict=True):
        for condition, (colour, mark) in _MARKS.items():
            own = half[half["condition"] == condition]
            axes.plot(own["p_minus_pet"], own["balance"], mark, color=colour, markersize=3, label=classes[condition])
        axes.set(title=words[name], xlabel=words["surplus"])
        axes.grid(alpha=0.3)
    panels[0].set_ylabel(words["balance"])
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False, markerscale=2
    )
    return figure


def outlook(rows: pd.DataFrame, language: str) -> Figure:
    """A panel for each month and a line for each station. The rows also have its `label` and its storage `now`."""
    stations = rows.drop_duplicates("platform")
    driest = stations.nlargest(_MOST_ROWS, "chance_dry")["platform"]
    words, figure = _begin("", 1.7 + 0.24 * len(driest), language)
    cut = words["driest"].format(_MOST_ROWS) if len(driest) < len(stations) else ""
    figure.suptitle(words["outlook_title"].format(rows["issued"].iloc[0]) + cut)
    panels, places = figure.subplots(1, 3, sharex=True, sharey=True), np.arange(len(driest))
    for axes, (month, own) in zip(panels, rows[rows["platform"].isin(driest)].groupby("month"), strict=True):
        axes.errorbar(
            own["storage_p50"], places, xerr=_spread(own), fmt="D", color=_BLUE, markersize=4, label=words["outlook"]
        )
        axes.plot(own["normal"], places, "|", color="black", markersize=11, label=words["normal"], zorder=3)
        axes.plot(own["now"], places, "o", color=_RED, fillstyle="none", label=words["now"], zorder=3)
        axes.set(title=month, xlabel=words["storage"])
        axes.grid(axis="x", alpha=0.3)
    panels[0].set_yticks(places, own["label"].str[:24], parse_math=False, fontsize=9)
    panels[0].set(xlim=(0, None), ylim=(len(places) - 0.5, -0.5))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def _begin(title: str, height: float, language: str) -> tuple[dict[str, str], Figure]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.2, height), layout="constrained")
    figure.suptitle(title, parse_math=False)
    return {name: both[language == "es"] for name, both in _WORDS.items()}, figure


def _spread(ahead: pd.DataFrame) -> np.ndarray:
    return ahead[["storage_p10", "storage_p90"]].sub(ahead["storage_p50"], axis=0).abs().to_numpy().T


def _month_ticks(axes: Axes, months: pd.DatetimeIndex) -> None:
    """In figures, which need no translation."""
    step = next((step for step in (1, 2, 6, 12, 24, 60, 120) if len(months) <= 7 * step), 240)
    ticks = months[(12 * months.year + months.month - 1) % step == 0]
    axes.set_xticks(ticks, ticks.strftime("%Y" if step >= 12 else "%Y-%m"))
    axes.grid(alpha=0.3)
