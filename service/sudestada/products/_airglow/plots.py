"""The last night's bands and waves, and the months."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._drawing import charts
from .._seam import Result
from .words import LABELS


def _own(result: Result, name: str, platform: str) -> pd.DataFrame:
    table = result.table(name) if name in result.table_names else pd.DataFrame(columns=["platform", "night"])
    return table[table["platform"] == platform]


def draw_night(result: Result, platform: str, title: str, language: str) -> Figure:
    bands, waves = _own(result, "bands", platform), _own(result, "waves", platform)
    night = bands["night"].max()
    bands, waves = bands[bands["night"] == night], waves[waves["night"] == night]
    figure = charts.figure_of(f"{title}, {night:%Y-%m-%d}", 6 if len(waves) else 3.5)
    top, *below = charts.panels_of(figure, 2 if len(waves) else 1)
    top.bar(bands["period_h"], bands["amplitude"], 0.45, color=charts.BLUE)
    said = LABELS["tapered_amplitude"].text(language)
    top.plot(bands["period_h"], bands["tapered_amplitude"], "D", color=charts.ORANGE, label=said)
    for period in bands["period_h"][bands["amplitude"].isna()]:
        top.text(period, 0, charts.say(language, "not resolved", "sin resolver"), ha="center", va="bottom", size=8)
    top.set(xlabel=LABELS["period_h"].text(language), xlim=(1, 3.5))
    for axes in below:
        failed = waves["doubts"].str.contains("damped|too_deep|no_period")
        for chosen, colour, hatch, en, es in (
            (~failed, charts.BLUE, "", "the theory holds", "vale la teoría"),
            (failed, charts.ORANGE, "//", "it fails, or no period", "falla, o sin período"),
        ):
            height, said = waves["amplitude"].where(chosen, 0), charts.say(language, en, es)
            axes.bar(range(len(waves)), height, color=colour, hatch=hatch, label=said)
        ticks = map(
            "{:.0f}\nT {:.1f} h, λz {:.0f} km".format, waves["wavelength_km"], waves["period_h"], waves["vertical_km"]
        )
        axes.set_xticks(range(len(waves)), [tick.partition("\nT nan")[0] for tick in ticks])
        axes.set_xlabel(LABELS["wavelength_km"].text(language))
    for axes in (top, *below):
        charts.heading(axes, LABELS["amplitude"].text(language))
        charts.legend_above(axes)
    return figure


def draw_months(result: Result, platform: str, title: str, language: str) -> Figure:
    months, counts = _own(result, "months", platform), _own(result, "occurrence", platform)
    names = ["energy", "dzz"] if months["dzz"].count() else ["energy"]
    figure = charts.figure_of(title, 2.6 + 2 * len(names))
    top, *below = charts.panels_of(figure, 1 + len(names))
    found = counts.groupby("period_h")["wave_count"].sum()
    top.bar(found.index, found, 0.45, color=charts.BLUE)
    top.set(xlabel=LABELS["period_h"].text(language), ylabel=LABELS["wave_count"].text(language))
    top.yaxis.set_major_locator(MaxNLocator(integer=True))
    charts.heading(top, LABELS["occurrence"].text(language))
    number, step = 12 * months["month"].dt.year + months["month"].dt.month, len(months) // 8 + 1
    for axes, name in zip(below, names, strict=True):
        axes.bar(number, months[name], color=charts.BLUE)
        if name == "dzz":
            axes.plot(
                number, months["dzz_sound"], "D", color=charts.ORANGE, label=getattr(LABELS["dzz_sound"], language)
            )
        axes.set_xticks(number.iloc[::step], months["month"].dt.strftime("%Y-%m").iloc[::step])
        axes.set_xlim(number.min() - 1.5, number.max() + 1.5)
        charts.heading(axes, LABELS[name].text(language))
        charts.legend_above(axes)
    return figure
