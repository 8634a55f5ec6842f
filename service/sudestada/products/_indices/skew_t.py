"""The skew-T log-p diagram."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sudestada_models._ascent import Ascent, at_pressure
from sudestada_models.instability import _diagram
from sudestada_models.instability._indices import KNOT
from sudestada_models.instability._parcel import WIDEST_GAP, Buoyancy, mixed_parcel
from sudestada_models.sounding._air import Doubles
from sudestada_models.tropopause import find_tropopauses

from .._drawing.charts import BLUE, GREEN, ORANGE, PINK, RED, figure_of, legend_below
from .._seam import Label, Result
from .words import LABELS

_BOTTOM, _SKEW, _WIDTH = 1050.0, 35.0, 90
"""hPa; °C for each unit of ln p; °C."""
_ISOBARS = (1000, 925, 850, 700, 500, 400, 300, 250, 200, 150, 100, 70, 50)
_MOST_BARBS, _GREY = 32, "#777777"
_WORDS = {
    "temperature": Label("Temperature", "Temperatura", "°C"),
    "dewpoint": Label("Dew point", "Punto de rocío", "°C"),
    "pressure": Label("Pressure", "Presión", "hPa"),
    "parcel": Label("Parcel of the lowest 500 m", "Parcela de los primeros 500 m"),
    "dry": Label("Dry adiabats", "Adiabáticas secas"),
    "moist": Label("Pseudo-adiabats", "Pseudoadiabáticas"),
    "mixing": Label("Mixing ratio", "Relación de mezcla", "g/kg"),
    "wind": Label("Wind", "Viento", "kt"),
    "tropopause": Label("Tropopause", "Tropopausa"),
    "lcl": Label("LCL", "NCA"),
    "lfc": Label("LFC", "NCL"),
    "equilibrium_level": Label("EL", "NE"),
}
_SHOWN = {"cape": "CAPE {} J/kg", "cin": "CIN {} J/kg", "lifted_index": "LI {}", "showalter": "SI {}"}
_SHOWN |= {"k_index": "K {}", "total_totals": "TT {}", "sweat": "SWEAT {}", "precipitable_water": "PW {} mm"}


def draw_skew_t(result: Result, levels: pd.DataFrame, southern: bool, language: str) -> Figure:
    words = {name: label.text(language) for name, label in (LABELS | _WORDS).items()}
    ascent, values = Ascent.of(levels), result.table().iloc[0]
    tropopauses = [each.pressure for each in find_tropopauses(levels).found if each.pressure > 55]
    top = min(100, 0.85 * min(tropopauses[:1], default=200))
    figure = figure_of(f"{result.job.subject}, {result.job.time:%Y-%m-%d %H:%M} UTC", 8.2)
    axes, staff = figure.subplots(1, 2, sharey=True, width_ratios=(9, 1))
    axes.set(yscale="log", xlabel=words["temperature"], ylabel=words["pressure"])
    axes.set_yticks(_ISOBARS, map(str, _ISOBARS))
    axes.minorticks_off()
    low = _skewed(ascent.temperature, ascent.pressure)[ascent.pressure > 400]
    left = min(-40, 10 * (low.min(initial=0) // 10 - 2))
    axes.set(xlim=(left, max(left + _WIDTH, low.max(initial=0) + 10)), ylim=(_BOTTOM, top))
    shown = (form.format("–" if pd.isna(values[name]) else round(values[name])) for name, form in _SHOWN.items())
    axes.set_title(
        "   ".join(shown).replace("CAPE", "CAPE ≥" if values["cape_is_minimum"] == 1 else "CAPE"), fontsize=8.5
    )

    for name, profile, colour in (("temperature", ascent.temperature, RED), ("dewpoint", ascent.dewpoint, BLUE)):
        p, known = ascent.pressure[np.isfinite(profile)], profile[np.isfinite(profile)]
        gaps = np.flatnonzero(-np.diff(np.log(p)) > WIDEST_GAP) + 1
        x, y = (np.insert(each, gaps, np.nan) for each in (_skewed(known, p), p))
        axes.plot(x, y, color=colour, linewidth=1.8, label=words[name], zorder=4)
    if parcel := mixed_parcel(ascent):
        _draw_parcel(axes, Buoyancy.of(parcel, ascent)[0], values["lfc"], words)
    _draw_background(axes, words)
    _draw_levels(axes, ascent, values, tropopauses, words)
    _draw_barbs(staff, ascent, top, southern)
    staff.text(0.5, -0.05, words["wind"], transform=staff.transAxes, ha="center", va="top", fontsize=8.5)
    legend_below(figure, axes)
    return figure


def _skewed(temperature: Doubles | float, pressure: Doubles) -> Doubles:
    return np.asarray(temperature + _SKEW * np.log(_BOTTOM / pressure))


def _draw_background(axes: Axes, words: dict[str, str]) -> None:
    p = np.geomspace(_BOTTOM, 40, 60)
    axes.grid(axis="y", color=_GREY, alpha=0.4, linewidth=0.5)
    for isotherm in range(-160, 70, 10):
        axes.plot(_skewed(isotherm, p), p, color=_GREY, alpha=0.5, linewidth=0.5 if isotherm else 1.3)
    low = p[p > 500]
    for name, pressure, curves, colour, dashes in (
        ("dry", p, _diagram.dry_adiabats(p), ORANGE, "-"),
        ("moist", p, _diagram.pseudo_adiabats(p), GREEN, "--"),
        ("mixing", low, _diagram.mixing_lines(low), PINK, ":"),
    ):
        lines = axes.plot(_skewed(curves, pressure).T, pressure, dashes, color=colour, alpha=0.6, linewidth=0.7)
        lines[0].set_label(words[name])
    for ratio, x in zip(_diagram.MIXING_RATIOS, _skewed(_diagram.mixing_lines(low[-1:]), low[-1:])[:, 0], strict=True):
        axes.text(x, low[-1], f"{ratio:g}", color=PINK, fontsize=7, ha="center", va="top", clip_on=True)


def _draw_parcel(axes: Axes, path: Buoyancy, lfc: float, words: dict[str, str]) -> None:
    p = path.pressure
    parcel, air = _skewed(path.parcel, p), _skewed(path.surroundings, p)
    axes.plot(parcel, p, color="black", linewidth=1.2, label=words["parcel"], zorder=5)
    free, held = (parcel > air) & (p <= path.condensation), (parcel < air) & (p >= lfc)
    for name, where, colour in (("CAPE", free, RED), ("CIN", held, BLUE)):
        axes.fill_betweenx(p, air, parcel, where, interpolate=True, color=colour, alpha=0.25, linewidth=0, label=name)


def _draw_levels(
    axes: Axes, ascent: Ascent, values: pd.Series, tropopauses: list[float], words: dict[str, str]
) -> None:
    """Heights at the left; the parcel's levels and the tropopauses at the right."""
    style: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "fontsize": 8, "clip_on": True}
    isobars = np.array(_ISOBARS, float)
    for isobar, height in zip(isobars, at_pressure(isobars, ascent.pressure, ascent.height), strict=True):
        if np.isfinite(height):
            axes.text(0.005, isobar, f"{height:.0f} m", va="bottom", color=_GREY, **style)
    for name, x in (("lcl", 0.995), ("lfc", 0.93), ("equilibrium_level", 0.995)):
        if not pd.isna(values[name]):
            axes.plot([x - 0.055, x], [values[name]] * 2, color="black", linewidth=1, transform=style["transform"])
            axes.text(x, values[name], words[name], ha="right", va="bottom", **style)
    for number, pressure in enumerate(tropopauses, 1):
        axes.axhline(pressure, color="black", linestyle="-.", linewidth=0.9)
        axes.text(0.11, pressure * 1.01, f"{words['tropopause']} {number}: {pressure:.0f} hPa", va="top", **style)


def _draw_barbs(staff: Axes, ascent: Ascent, top: float, southern: bool) -> None:
    """The lowest, then the strongest that have room. Feathers point to low pressure, which turns them in the south."""
    winds = pd.DataFrame(
        {"p": ascent.wind_pressure, "angle": np.radians(ascent.wind_dir), "kt": ascent.wind_speed / KNOT}
    )
    room, drawn = math.log(_BOTTOM / top) / _MOST_BARBS, list[float]()
    for p, angle, knots in pd.concat([winds[:1], winds.sort_values("kt", ascending=False)]).to_numpy():
        if p >= top and all(abs(math.log(p / other)) > room * 0.7 for other in drawn):
            drawn.append(p)
            u, v = -knots * math.sin(angle), -knots * math.cos(angle)
            staff.barbs(0, p, u, v, length=6, linewidth=0.8, color="black", flip_barb=southern, clip_on=False)
    staff.axvline(0, color=_GREY, linewidth=0.5)
    staff.set_xlim(-1, 1)
    staff.axis("off")
