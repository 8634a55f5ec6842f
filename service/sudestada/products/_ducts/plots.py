"""A sounding's profiles with its ducts, and each radar's rays through them."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from sudestada_models.sounding._radar import Radar, radar_ray
from sudestada_models.sounding._rays import standard_beam_height

from .._seam import Label, Plot, Result
from .labels import FATES, GRADES, LABELS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PROFILES = Label("Temperature, dew point and M", "Temperatura, punto de rocío y M")
_TOP = 4000
_MOST_DRAWN = 6
"""The lowest elevations. The others leave the picture at once."""


def duct_plots(result: Result, radars: Mapping[str, Radar]) -> Iterator[Plot]:
    if len(result.table("profile")):
        yield Plot("profiles", _PROFILES, partial(_profiles, result))
        for name, radar in radars.items():
            title = Label(f"Rays of radar {name}", f"Rayos del radar {name}")
            yield Plot(f"rays-{name}", title, partial(_rays, result, title, radar))


def _profiles(result: Result, language: str) -> "Figure":
    from .._drawing import charts

    figure, profile = _figure(result, _PROFILES, language, 5.6), result.table("profile")
    air, index = charts.panels_of(figure, 1, 2, sharey=True)
    height, m, error = profile["height_m"], profile["m"], profile["n_error"]
    for name, colour, style in (("temperature", charts.RED, "-"), ("dewpoint", charts.GREEN, "--")):
        label = Label(LABELS[name].en, LABELS[name].es).text(language)
        air.plot(profile[name], height, style, color=colour, label=label)
        index.plot([], [], style, color=colour, label=label)
    index.plot(m, height, color=charts.BLUE, label=charts.say(language, "M and its error", "M y su error"))
    index.fill_betweenx(height, m - error, m + error, color=charts.BLUE, alpha=0.2, lw=0)
    for axes in (air, index):
        _shade_ducts(axes, result, language)
    air.set(xlabel="°C", ylabel=LABELS["height_m"].text(language), ylim=(0, _TOP))
    index.set_xlabel(LABELS["m"].text(language))
    charts.legend_below(figure, index)
    return figure


def _rays(result: Result, title: Label, radar: Radar, language: str) -> "Figure":
    from .._drawing import charts

    figure, table = _figure(result, title, language, 5.2), result.table("profile")
    (axes,) = charts.panels_of(figure, 1)
    profile, km = {name: table[name].to_numpy() for name in ("height_m", "m")}, np.linspace(0, radar.range_km, 600)
    elevations = sorted(radar.elevations_deg)[:_MOST_DRAWN]
    for elevation, colour in zip(elevations, charts.COLOURS, strict=False):
        height = radar_ray(profile, radar, elevation, 1000 * km).height
        axes.plot(km, height, color=colour, label=f"{elevation:g}°")
        axes.plot(km, standard_beam_height(radar.antenna_m, elevation, 1000 * km), "--", color=colour, lw=0.9)
    if np.isnan(height).all():
        charts.nothing(axes, FATES["cannot_tell"].text(language))
    within = charts.say(language, f"Rays across the {elevations[0]:g}° beam", f"Rayos del haz de {elevations[0]:g}°")
    for number, offset in enumerate(np.linspace(-0.5, 0.5, 11) * radar.beam_width_deg):
        ray = radar_ray(profile, radar, elevations[0] + offset, 1000 * km)
        axes.plot(km, ray.height, color=charts.BLUE, lw=0.5, alpha=0.45, label=None if number else within)
    standard = charts.say(language, "Standard atmosphere", "Atmósfera estándar")
    axes.plot([], [], "--", color="#555555", lw=0.9, label=standard)
    _shade_ducts(axes, result, language)
    axes.set(xlim=(0, radar.range_km), xlabel=LABELS["range_km"].text(language))
    axes.set(ylim=(0, _TOP), ylabel=LABELS["height_m"].text(language))
    charts.legend_below(figure, axes)
    return figure


def _figure(result: Result, title: Label, language: str, height: float) -> "Figure":
    from .._drawing.charts import figure_of

    return figure_of(f"{title.text(language)}\n{result.job.subject}, {result.job.time:%Y-%m-%d %H:%M} UTC", height)


def _shade_ducts(axes: "Axes", result: Result, language: str) -> None:
    """A duct whose base is unknown is shown by its trapping layer."""
    layers = result.table()
    for grade, colour, alpha in (("significant", "#e69f00", 0.35), ("marginal", "#e69f00", 0.13), ("noise", "k", 0.08)):
        some = layers[layers["grade"] == grade]
        label = f"{LABELS['kind'].text(language)}: {GRADES[grade].text(language)}"
        for at, (base, top) in enumerate(zip(some["duct_base_m"].fillna(some["base_m"]), some["top_m"], strict=True)):
            axes.axhspan(base, top, color=colour, alpha=alpha, lw=0, label=None if at else label)
