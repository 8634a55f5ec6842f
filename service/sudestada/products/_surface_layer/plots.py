"""A mast's fluxes in time, and its roughness lengths against u*."""

from matplotlib.figure import Figure

from .._drawing import charts
from .._seam import Result
from .words import LABELS

_DAYS_DRAWN = 14


def draw_fluxes(result: Result, platform: str, title: str, language: str) -> Figure:
    table = result.table().query("platform == @platform")
    table = table[(table["time"].max() - table["time"]).dt.days < _DAYS_DRAWN]
    figure, days = charts.figure_of(title, 6.5), charts.days_of(table["time"])
    panels = charts.panels_of(figure, 3, sharex=True)
    for axes, name in zip(panels, ("richardson", "friction_velocity", "heat_flux"), strict=True):
        axes.plot(days, table[name], ".-", ms=3, lw=0.8, color=charts.BLUE)
        axes.axhline(0, color="#555555", lw=0.6)
        charts.heading(axes, LABELS[name].text(language))
    top, _, bottom = panels
    top.set_yscale("symlog", linthresh=0.1)
    top.yaxis.set_major_formatter("{x:g}")
    if (unsolved := (table["status"] == "no_solution").to_numpy()).any():
        said = LABELS["status.no_solution"].text(language)
        top.plot(days[unsolved], table["richardson"][unsolved], "x", color=charts.RED, label=said)
    if table["balance_heat_flux"].count():
        said = LABELS["balance_heat_flux"].text(language)
        bottom.plot(days, table["balance_heat_flux"], label=said, **charts.OBSERVED)
    charts.legend_above(top)
    charts.legend_above(bottom)
    charts.time_axis(bottom, table["time"].min(), table["time"].max(), language)
    return figure


def draw_roughness(result: Result, platform: str, title: str, language: str) -> Figure:
    table = result.table("roughness").merge(result.table(), on=["platform", "time"]).query("platform == @platform")
    table = table.iloc[:: len(table) // 2000 + 1]
    figure = charts.figure_of(title, 4.8)
    (axes,) = charts.panels_of(figure, 1)
    names = ("z0", "owen_thomson", "sheriff_gumley", "yaglom_kader", "brutsaert")
    for name, colour, marker in zip(names, charts.COLOURS, "_osd^", strict=False):
        axes.plot(
            table["friction_velocity"], table[name], marker, ms=3, color=colour, label=LABELS[name].text(language)
        )
    if (table["z0"] > 0).any():
        axes.set_yscale("log")
    else:
        charts.nothing(axes, charts.say(language, "No profile has a solution", "Ningún perfil tiene solución"))
    axes.set(xlabel=LABELS["friction_velocity"].text(language), ylabel="m")
    charts.legend_below(figure, axes, 2)
    return figure
