"""Waves: a configured site, and any position at sea."""

from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING, Any

from fastapi import APIRouter, Response

from ..._clock import iso
from ..._daemon import Daemon
from ...products import Label, Plot
from ...products._waves.plots import SitePlots
from ...products._waves.settings import WaveSettings
from ..api.point_forecast import NoForecastError
from ._sea.cycle import ShownCycle
from ._sea.pictures import drawn
from ._sea.words import bearing, position
from ._shell import Page, PageError, PageRouter, find_result, make_table, plot_response, url
from ._shell.timeline import find_timeline
from ._shell.wording import utc

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SAID_ONCE = ["platform", "lat", "lon", "cycle"]


def routes(daemon: Daemon) -> APIRouter:
    router = PageRouter(daemon).page("/waves/site", _site).page("/waves/site/spectrum", _spectrum)
    return router.page("/waves/point", _point).page("/waves/point/plot", _point_plot)


def _site_plots(page: Page, cycle: ShownCycle) -> tuple[SitePlots, list[str]]:
    """Of the site that is asked for, and the names of all."""
    totals, product = cycle.shown.result.table(), page.centre.config.products.get("waves")
    names = totals["platform"].drop_duplicates().tolist()
    if (name := page.choice("name", names)) is None:
        raise PageError(page.t("This cycle has no sites.", "Este ciclo no tiene sitios."))
    settings = product.settings if product else WaveSettings()
    return SitePlots(totals[totals["platform"] == name], cycle.shown.result, settings, page.inputs), names


def _site(page: Page) -> Response:
    timeline = find_timeline(page, ["waves"])
    shown = find_result(page, "waves", timeline.time) if timeline else None
    if shown is None:
        return page.render("waves.html", timeline=timeline, cycle=None)
    cycle = ShownCycle(page, shown)
    site, names = _site_plots(page, cycle)
    rows = site.totals.to_dict("records")
    times = [row["time"] for row in rows]
    present = rows[cycle.nearest_step(times)]
    at = asked if (asked := page.time("at")) and asked in times else present["time"]
    spectrum = url("/waves/site/spectrum", name=site.name, time=cycle.time, at=at, v=shown.version)
    tables = {
        name: shown.result.table(name) for name in ("sites", "trains", "chances") if name in shown.result.table_names
    }
    tables = {name: table[table["platform"] == site.name] for name, table in tables.items()}
    return page.render(
        "wave_site.html",
        timeline=timeline,
        cycle=cycle,
        name=site.name,
        names=names,
        place=position(present["lat"], present["lon"]),
        present=present,
        peak=rows[times.index(site.peak)],
        bearing=partial(bearing, page),
        at=iso(at),
        times=[(iso(time), utc(time)) for time in times],
        pictures=[
            shown.plot(name) for kind in ("height", "trains") if (name := f"{kind}-{site.name}") in shown.declared_plots
        ],
        spectrum=shown.result.has_file("spectra.nc") and drawn(page, page.t("Spectrum", "Espectro"), spectrum),
        tables=[
            make_table(page, table.drop(columns=_SAID_ONCE, errors="ignore"), shown.labels, name)
            for name, table in tables.items()
            if len(table)
        ],
    )


def _spectrum(page: Page) -> Response:
    cycle, at = ShownCycle.asked(page), page.time("at")
    site, _ = _site_plots(page, cycle)
    if at is None or at not in site.totals["time"].tolist() or not cycle.shown.result.has_file("spectra.nc"):
        raise PageError(page.t("There is no spectrum for that time.", "No hay espectro para esa hora."))
    return plot_response(page, ("spectrum", cycle.time, cycle.shown.version, site.name, at), lambda: site.spectrum(at))


def _position(page: Page) -> tuple[float, float]:
    try:
        lat, lon = (float((page.query(name) or "").replace(",", ".")) for name in ("lat", "lon"))
        if abs(lat) <= 90 and abs(lon) <= 360:
            return lat, lon
    except ValueError:
        pass
    english = "Give a latitude from -90 to 90 and a longitude from -180 to 180, in degrees."
    raise PageError(page.t(english, "Indique una latitud de -90 a 90 y una longitud de -180 a 180, en grados."), 400)


def _point(page: Page) -> Response:
    """The map shows its main part. A position without a forecast is an answer too."""
    (lat, lon), cycle, buoy = _position(page), ShownCycle.asked(page), page.query("buoy")
    values: dict[str, Any] = {"cycle": cycle, "place": position(lat, lon), "lat": lat, "lon": lon, "buoy": buoy}
    try:
        forecast = cycle.forecast.at(lat, lon)
    except NoForecastError as error:
        return page.render("wave_point.html", **values, refusal=error.reason)
    plot = url("/waves/point/plot", lat=lat, lon=lon, time=cycle.time, buoy=buoy, v=cycle.shown.version)
    return page.render(
        "wave_point.html",
        **values,
        refusal=None,
        about=forecast.about,
        rows=forecast.table.to_dict("records"),
        bearing=partial(bearing, page),
        picture=drawn(page, values["place"], plot),
        csv=url(
            f"/api/v1/collections/waves/instances/{iso(cycle.time)}/position", coords=f"POINT({lon} {lat})", f="csv"
        ),
    )


def _point_plot(page: Page) -> Response:
    (lat, lon), cycle, buoy = _position(page), ShownCycle.asked(page), page.query("buoy")
    try:
        table = cycle.forecast.at(lat, lon).table
    except NoForecastError:
        raise PageError(page.t("There is no forecast there.", "Allí no hay pronóstico.")) from None

    def draw(language: str) -> "Figure":
        from ...products._drawing.weather_chart import draw_weather

        end = table["time"].max().to_pydatetime() + timedelta(minutes=1)
        reports = page.inputs.observations("buoy", cycle.time, end, platform=buoy) if buoy else None
        title = f"{position(lat, lon)}\n{page.t('Cycle of', 'Ciclo del')} {utc(cycle.time)}"
        return draw_weather(table, reports, title, language, forecast=False, width=5.6)

    key = ("point", cycle.time, cycle.shown.version, lat, lon, buoy)
    return plot_response(page, key, lambda: Plot("point", Label("", ""), draw))
