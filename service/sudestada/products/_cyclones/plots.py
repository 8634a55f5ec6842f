"""The figures of a cyclone watch."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colors, patheffects
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sudestada_models._interpolation import interpolator
from sudestada_models.cyclones._budget import TERMS

from .._drawing import charts
from .._drawing.error_charts import Region
from .._seam import Label, Result
from .settings import CycloneSettings
from .words import LABELS

_HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]
_MOST_NAMED, _RASTER = 8, (160, 240)
_WORLD = 150
"""Degrees: a wider map has less room for words and isobars."""


def _title(result: Result, title: Label, language: str, time: Any = None) -> str:
    when = "" if time is None else f", {pd.Timestamp(time):%Y-%m-%d %H:%M} UTC"
    run = f"{charts.say(language, 'run of', 'corrida del')} {result.job.time:%Y-%m-%d %H:%M} UTC"
    return f"{title.text(language)}{when}\n{result.job.subject}, {run}"


def _map(title: str, lat: Any, lon: Any) -> tuple[Figure, Axes, Region]:
    region = Region(pd.Series(np.ravel(lat)), pd.Series(np.ravel(lon)))
    figure = charts.figure_of(title, 1.9 + 6.6 * min(region.shape, 1))
    (axes,) = charts.panels_of(figure, 1)
    region.draw(axes)
    return figure, axes, region


def _raster(region: Region, field: xr.DataArray) -> tuple[Any, Any, Any]:
    """Longitudes, latitudes and a function that gives any field of that grid on them."""
    lat, lon = (
        np.linspace(region.south, region.north, _RASTER[0]),
        region.west + np.linspace(0, region.width, _RASTER[1]),
    )
    read = interpolator(field, *(axis.ravel() for axis in np.meshgrid(lat, lon, indexing="ij")))
    return lon, lat, lambda values: read(values).reshape(_RASTER)


def _extent(field: xr.DataArray) -> list[Any]:
    return [axis.to_numpy() for axis in xr.broadcast(field["lat"], field["lon"])]


def _coast(axes: Axes) -> None:
    """The outline of the land that `Region.draw` has drawn, for where shading hides it."""
    if np.ptp(land := np.asarray(axes.images[0].get_array(), int)):
        axes.contour(land, [0.5], extent=axes.images[0].get_extent(), colors="#333333", linewidths=0.5)


def _line(axes: Axes, region: Region, lat: Any, lon: Any, **style: Any) -> None:
    """It goes off one side of a world map and comes in at the other."""
    x = np.unwrap(region.x(np.asarray(lon, float)), period=360)
    for turn in (0, -360, 360):
        axes.plot(x + turn, lat, scalex=False, scaley=False, **style)


def draw_tracks(result: Result, settings: CycloneSettings, language: str) -> Figure:
    tracks, past = result.table(), result.table("past")
    slp = result.dataset("pressure.nc")["slp"][0] if result.has_file("pressure.nc") else None
    near = tracks[~(tracks["distance_km"].astype(float) > settings.reach_km)][["lat", "lon"]].to_numpy(float)
    corners = np.reshape([point for place in settings.places for point in place.outline], (-1, 2))
    shown = np.vstack([near, corners - 8, corners + 8]).T if len(corners) or slp is None else _extent(slp)
    figure, axes, region = _map(_title(result, LABELS["tracks"], language), *shown)
    if slp is not None:
        lon, lat, read = _raster(region, slp)
        if np.isfinite(values := read(slp)).any():
            step = 4 if region.width < _WORLD else 8
            isobars = axes.contour(lon, lat, values, np.arange(880, 1080, step), colors="#555555", linewidths=0.5)
            axes.clabel(isobars, fontsize=7, fmt="%d")
        when = f"{pd.Timestamp(slp['time'].item()):%Y-%m-%d %H:%M} UTC"
        axes.plot([], color="#555555", lw=0.7, label=f"{charts.say(language, 'Isobars', 'Isobaras')} (hPa), {when}")
    for place in settings.places:
        _line(axes, region, *np.transpose([*place.outline, place.outline[0]]), color=charts.GREEN, lw=1.6)
    for system, track in tracks.groupby("system"):
        before = pd.concat([past[past["system"] == system], track[:1]]) if len(past) else track[:1]
        _line(axes, region, before["lat"], before["lon"], color=charts.BLUE, lw=1, ls=":")
        _track(axes, region, track)
    keys: list[tuple[Label, dict[str, Any]]] = [
        (Label("Track, with a ring at its start", "Trayectoria, con un anillo al inicio"), {"color": charts.BLUE}),
        (
            Label("End of an explosive fall", "Fin de un descenso explosivo"),
            {"color": charts.RED, "marker": "D", "ls": ""},
        ),
        *[(Label("Watched area", "Área vigilada"), {"color": charts.GREEN})] * bool(settings.places),
        *[(LABELS["past"], {"color": charts.BLUE, "ls": ":"})] * bool(len(past)),
    ]
    for label, style in keys:
        axes.plot([], label=label.text(language), ms=5, **style)
    charts.legend_below(figure, axes, 2)
    return figure


def _track(axes: Axes, region: Region, track: pd.DataFrame) -> None:
    x, y, explosive = region.x(track["lon"].to_numpy()), track["lat"].to_numpy(), track["explosive"].to_numpy(bool)
    _line(axes, region, y, x, color=charts.BLUE, lw=1.4, marker=".", ms=4)
    axes.plot(x[:1], y[:1], "o", mfc="white", mec=charts.BLUE, ms=6, scalex=False, scaley=False)
    axes.plot(x[explosive], y[explosive], "D", color=charts.RED, ms=4.5, scalex=False, scaley=False)
    if (system := track["system"].iloc[0]) <= _MOST_NAMED:
        at = int(track["slp"].astype(float).fillna(0).argmin())
        fix = track.iloc[at]
        text = f"{system}: {fix['slp']:.0f} hPa" if pd.notna(fix["slp"]) else str(system)
        text = f"{text}\n{fix['time']:%m-%d %H} UTC" if region.width < _WORLD else str(system)
        style: dict[str, Any] = {"size": 8, "weight": "bold", "path_effects": _HALO, "in_layout": False, "ha": "center"}
        axes.annotate(text, (x[at], y[at]), (0, 7), textcoords="offset points", **style)


def draw_budget(result: Result, system: int, title: Label, language: str) -> Figure:
    """The paper's tables of terms as lines in time, and the heating by level."""
    terms = result.table("terms").query(f"system == {system}").astype(dict.fromkeys([*TERMS, "heating"], float))
    mapped = result.dataset("terms.nc", ["level"])["level"].values if result.has_file("terms.nc") else terms["level"]
    levels = sorted({min(mapped), max(mapped)})
    figure = charts.figure_of(_title(result, title, language), 3.6 + 1.8 * len(levels))
    *panels, heat = charts.panels_of(figure, len(levels) + 1, sharex=True)
    sign = charts.say(language, "cyclonic is negative", "ciclónica si es negativa")
    sign = sign if terms["lat"].mean() < 0 else sign.replace("negativ", "positiv")
    for axes, level in zip(panels, levels, strict=True):
        rows = terms[terms["level"] == level]
        for name, colour, marker in zip((*TERMS, "tendency"), (*charts.COLOURS[:5], "black"), "osv^Dx", strict=True):
            label = Label(LABELS[name].en, LABELS[name].es).text(language)
            axes.plot(
                charts.days_of(rows["time"]), rows[name].astype(float), color=colour, marker=marker, ms=4, label=label
            )
        axes.axhline(0, color="#555555", lw=0.8)
        axes.set_ylabel(LABELS["tendency"].unit, size=9)
        charts.heading(
            axes, f"{level} hPa: {charts.say(language, 'vorticity tendency', 'tendencia de vorticidad')}, {sign}"
        )
    _heating(figure, heat, terms.dropna(subset="heating"), language)
    charts.time_axis(heat, terms["time"].min(), terms["time"].max(), language)
    charts.legend_below(figure, panels[0])
    return figure


def _heating(figure: Figure, axes: Axes, terms: pd.DataFrame, language: str) -> None:
    charts.heading(axes, charts.say(language, "Greatest diabatic heating", "Máximo calor diabático"))
    if terms.empty:
        charts.nothing(axes, charts.say(language, "No values", "Sin datos"))
        return
    table = terms.pivot_table("heating", "level", "time")
    days = charts.days_of(table.columns.to_series())
    if len(days) == 1:
        days, table = days + np.array([-0.02, 0.02]), pd.concat([table, table], axis=1)
    shading = axes.pcolormesh(days, table.index, table, cmap="YlOrBr", vmin=0, vmax=max(terms["heating"].max(), 0.1))
    axes.invert_yaxis()
    axes.set_ylabel("hPa", size=9)
    figure.colorbar(shading, ax=axes, label="W/kg", pad=0.01)


def draw_terms(result: Result, level: int, title: Label, language: str) -> Figure:
    """Around the foremost low that was diagnosed, or else of all that was."""
    maps, tracks = result.dataset("terms.nc").sel(level=level), result.table()
    maps = maps.sel(time=pd.Timestamp(maps.attrs["focus"]), method="nearest")
    lows = tracks[(tracks["time"] == maps["time"].values) & tracks["system"].isin(result.table("terms")["system"])]
    lat, lon = lows[["lat", "lon"]][:1].to_numpy(float).T
    around = (
        [np.clip([*lat - 8, *lat + 8], -90, 90), np.linspace(lon - 12, lon + 12, 5)]
        if len(lows)
        else _extent(maps["beta"])
    )
    region = Region(*(pd.Series(np.ravel(axis)) for axis in around))
    figure = charts.figure_of(_title(result, title, language, maps["time"].item()), 2.6 + 6.3 * min(region.shape, 1.1))
    panels = charts.panels_of(figure, 3, 3, sharex=True, sharey=True)
    x, y, read = _raster(region, maps["beta"])
    for names, scale, group in (
        (("vorticity",), 1e5, panels[6:7]),
        (("heating",), 1, panels[7:8]),
        ((*TERMS, "tendency"), 1e9, panels[:6]),
    ):
        fields = scale * np.array([read(maps[name]) for name in names])
        most = np.quantile(np.abs(np.append(fields[np.isfinite(fields)], 0)), 0.999) or 1
        for axes, name, values in zip(group, names, fields, strict=True):
            region.draw(axes)
            axes.locator_params(nbins=3)
            shading = axes.pcolormesh(x, y, values, cmap="RdBu_r", norm=colors.Normalize(-most, most), rasterized=True)
            _coast(axes)
            axes.plot(region.x(lon), lat, "+", color="black", ms=8)
            charts.heading(axes, Label(LABELS[name].en, LABELS[name].es).text(language))
            if np.isnan(values).all():
                axes.text(
                    0.5, 0.5, charts.say(language, "No values", "Sin datos"), transform=axes.transAxes, ha="center"
                )
        bar = panels[8].inset_axes((0.05, {1e9: 0.92, 1e5: 0.56, 1: 0.2}[scale], 0.9, 0.06))
        figure.colorbar(shading, bar, orientation="horizontal", extend="both").ax.tick_params(labelsize=8)
        key = Label("Terms", "Términos", LABELS["beta"].unit) if names[1:] else LABELS[names[0]]
        bar.set_title(key.text(language), size=8, pad=2)
    panels[8].set_axis_off()
    return figure


def draw_isallobaric(result: Result, language: str) -> Figure:
    """At the time of the strongest."""
    table = result.table("isallobaric")
    time = table["time"].iloc[int(table["wind_speed"].argmax())]
    rows = table[table["time"] == time]
    figure, axes, region = _map(_title(result, LABELS["isallobaric"], language, time), rows["lat"], rows["lon"])
    x, most = region.x(rows["lon"]), max(rows["pressure_change"].abs().max(), 1)
    dots = axes.scatter(x, rows["lat"], 45, rows["pressure_change"], cmap="RdBu", vmin=-most, vmax=most, ec="black")
    figure.colorbar(dots, ax=axes, label=LABELS["pressure_change"].text(language), shrink=0.7)
    angle, speed, key = np.radians(rows["wind_dir"]), rows["wind_speed"], max(np.ceil(rows["wind_speed"].max()), 1)
    arrows = axes.quiver(x, rows["lat"], -speed * np.sin(angle), -speed * np.cos(angle), scale=10 * key, width=0.004)
    axes.quiverkey(arrows, 0.15, 0.04, key, f"{key:.0f} m/s", labelpos="E")
    return figure
