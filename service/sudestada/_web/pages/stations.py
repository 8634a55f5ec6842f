"""Stations: what stations and buoys have reported, and the models' meteograms."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd
from fastapi import APIRouter, Response

from ..._clock import iso
from ..._daemon import Daemon
from ..._store.marks import change_counts
from ...products import Label, Plot
from ...products._labels import PLACE_AND_TIME, SEA, WEATHER
from ._sea.latest import last_reports, reporting
from ._sea.pictures import drawn
from ._sea.words import bearing, position
from ._shell import Page, PageError, PageRouter, find_result, make_table, plot_response, url
from ._shell.timeline import find_timeline

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = ("station", "buoy")
_AT_ONCE, _DAYS = 100, ("3", "1", "7", "30", "365")
_CLOCKS_DIFFER, _SILENT, _OLD_RUN = timedelta(hours=1), timedelta(hours=6), timedelta(hours=24)
_WEEK = timedelta(days=7)
_MEASURED = {name: label for name, label in (SEA | WEATHER).items() if name != "precipitable_water"}
_LABELS = (
    PLACE_AND_TIME
    | _MEASURED
    | {
        "flags": Label("Turned down", "Rechazado"),
        "reports": Label("Reports", "Reportes"),
        "period_h": Label("Summary of", "Resumen de", "h"),
    }
)
_LISTED = ["hs", "tp", "wave_dir", "temperature", "tmin", "tmax", "dewpoint", "wind_speed", "wind_dir", "slp", "qnh"]
_LISTED += ["rain", "rain_period_h", "period_h", "sea_temperature"]


def routes(daemon: Daemon) -> APIRouter:
    router = PageRouter(daemon).page("/stations", _latest).page("/stations/meteograms", _meteograms)
    return router.page("/stations/history", _history).page("/stations/history/plot", _plot)


def _latest(page: Page) -> Response:
    with page.centre.store.db.read() as connection:
        kind, search = page.choice("kind", _KINDS) or "station", page.query("q") or ""
        names = reporting(connection, kind, search)
        if not (names or search or page.query("kind")) and (names := reporting(connection, "buoy")):
            kind = "buoy"
        start = min(page.count("from"), max(len(names) - 1, 0) // _AT_ONCE * _AT_ONCE)
        ids = list(names)[start : start + _AT_ONCE]
        reports = last_reports(connection, kind, ids, page.now + _CLOCKS_DIFFER)
    found = {row["platform"]: row for row in reports.to_dict("records")}
    return page.render(
        "stations.html",
        kind=kind,
        rows=[(id, names[id], found.get(id)) for id in ids],
        columns={name: _LABELS[name] for name in _with_values(reports, _LISTED)},
        bearing=partial(bearing, page),
        is_silent=partial(_is_silent, page),
        start=start,
        total=len(names),
        at_once=_AT_ONCE,
    )


def _is_silent(page: Page, last: Mapping[Any, Any]) -> bool:
    """A daily summary is dated from its start, and the next is due a day after its end."""
    return bool(page.now - last["time"] > _SILENT + timedelta(hours=2 * max(0, last.get("period_h", 0))))


def _with_values(reports: pd.DataFrame, names: Iterable[str]) -> list[str]:
    return [name for name in names if name in reports and reports[name].notna().any()]


class _History:
    """One platform's reports of some days, which end with its last unless the address names a day."""

    def __init__(self, page: Page) -> None:
        self._page, self.kind, self.platform = (
            page,
            page.choice("kind", _KINDS) or "station",
            page.query("platform") or "",
        )
        with page.centre.store.db.read() as connection:
            self.name = reporting(connection, self.kind, self.platform).get(self.platform)
            self.last = last_reports(connection, self.kind, [self.platform], page.now + _CLOCKS_DIFFER).to_dict(
                "records"
            )
            self.version = "-".join(map(str, change_counts(connection, self.kind, "platforms")))
        if self.name is None:
            words = ("Nothing has been reported by “{name}”.", "No hay reportes de «{name}».")
            raise PageError(page.t(*words, name=self.platform))
        self.title = f"{self.platform} {self.name}".strip()
        self.is_daily = bool(self.last) and self.last[0].get("period_h", 0) >= 24
        self.days = page.choice("days", ("30", *_DAYS) if self.is_daily else _DAYS) or ""
        until = page.time("until")
        if until and not 1700 < until.year < 2200:
            raise PageError(page.t("There are no reports of that year.", "No hay reportes de ese año."))
        last: datetime = self.last[0]["time"].to_pydatetime() if self.last else page.now
        self.end = until + timedelta(days=1) if until else last + timedelta(seconds=1)
        self.start = self.end - timedelta(days=int(self.days))

    def reports(self, since: datetime) -> pd.DataFrame:
        return self._page.inputs.observations(self.kind, since, self.end, platform=self.platform)


def _history(page: Page) -> Response:
    """Of frequent reports the table has only the last days, so that a year costs the page nothing."""
    history = _History(page)
    reports = history.reports(since := history.start if history.is_daily else max(history.start, history.end - _WEEK))
    shown = _with_values(reports, ("period_h", *_MEASURED)) + ["flags"] * bool(reports["flags"].any())
    asked = {"kind": history.kind, "platform": history.platform, "days": history.days, "until": page.time("until")}
    period = f"{iso(history.start)}/{iso(history.end)}"
    return page.render(
        "station_history.html",
        history=history,
        place=position(history.last[0]["lat"], history.last[0]["lon"]) if history.last else "",
        silent=history.last and _is_silent(page, history.last[0]),
        is_cut=since > history.start,
        periods=sorted(_DAYS, key=int),
        picture=drawn(page, history.title, url("/stations/history/plot", **asked, v=history.version)),
        table=make_table(page, reports[["time", *shown]][::-1], _LABELS, "reports"),
        csv=url(f"/api/v1/observations/{history.kind}", platform=history.platform, datetime=period, f="csv"),
    )


def _plot(page: Page) -> Response:
    history = _History(page)

    def draw(language: str) -> "Figure":
        from ...products._drawing.error_charts import empty_figure
        from ...products._drawing.weather_chart import draw_weather

        reports = history.reports(history.start)
        if not _with_values(reports, _MEASURED):
            return empty_figure(history.title, page.t("No values in this period", "Sin datos en este período"))
        title = f"{history.title}\n{page.t('Observations', 'Observaciones')}"
        return draw_weather(_summaries_apart(reports), None, title, language, forecast=False)

    key = ("history", history.kind, history.platform, history.start, history.end, history.version)
    return plot_response(page, key, lambda: Plot("history", Label("", ""), draw))


def _summaries_apart(reports: pd.DataFrame) -> pd.DataFrame:
    """A day's rain falls after its date; and among hourly reports, its means would pass for values at midnight."""
    if "period_h" not in reports:
        return reports
    is_summary = reports["period_h"].notna()
    summaries = reports[is_summary]
    rain = summaries.reindex(columns=["rain"]).assign(
        time=summaries["time"] + pd.to_timedelta(summaries["period_h"], unit="h"), rain_period_h=summaries["period_h"]
    )
    rest = (
        summaries.drop(columns="rain", errors="ignore")
        if is_summary.all()
        else summaries.filter(["time", "tmin", "tmax"])
    )
    return pd.concat([reports[~is_summary], rest, rain]).sort_values("time", ignore_index=True)


def _meteograms(page: Page) -> Response:
    timeline = find_timeline(page, ["meteograms"])
    shown = find_result(page, "meteograms", timeline.time, timeline.subject) if timeline else None
    if shown is None:
        return page.render("meteograms.html", timeline=timeline, shown=None)
    tables = {name: shown.result.table(name) for name in ("days", "series")}
    product = page.centre.config.products.get("meteograms")
    configured = [city.name for city in product.settings.cities] if product else []
    cities = list(dict.fromkeys([*tables["series"]["platform"].unique(), *configured]))
    city = page.choice("city", cities)
    said_once = ["platform", "lat", "lon", "model", "cycle"]
    own = {
        name: table[table["platform"] == city].drop(columns=said_once, errors="ignore")
        for name, table in tables.items()
    }
    own["days"] = (
        own["days"].assign(day=own["days"]["day"].dt.strftime("%Y-%m-%d")) if len(own["days"]) else own["days"]
    )
    return page.render(
        "meteograms.html",
        timeline=timeline,
        shown=shown,
        cities=cities,
        city=city,
        is_old=page.now - shown.row.time > _OLD_RUN,
        picture=shown.plot(name) if (name := f"meteogram-{city}") in shown.declared_plots else None,
        tables=[
            make_table(page, rows.dropna(axis=1, how="all"), shown.labels, name)
            for name, rows in own.items()
            if len(rows)
        ],
    )
