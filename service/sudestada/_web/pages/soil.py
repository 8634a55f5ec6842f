"""A month's soil water: its maps, the month so far, and one station's history."""

from typing import Any

from fastapi import APIRouter, Response

from ..._daemon import Daemon
from ._shell import Page, PageRouter, Shown, find_result, make_table
from ._shell.timeline import find_timeline, station_labels

_SOIL, _TO_DATE = "soil", "soil-to-date"


def routes(daemon: Daemon) -> APIRouter:
    return PageRouter(daemon).page("/soil", _soil)


def _soil(page: Page) -> Response:
    timeline = find_timeline(page, [_SOIL], monthly=True)
    shown = find_result(page, _SOIL, timeline.time) if timeline else None
    return page.render("soil.html", timeline=timeline, shown=shown, **(_parts(page, shown) if shown else {}))


def _parts(page: Page, shown: Shown) -> dict[str, Any]:
    """A station's plots are named "kind-platform". Only the latest month has them, and they show all months."""
    latest = find_result(page, _SOIL) or shown
    latest = shown if latest.row.job_id == shown.row.job_id else latest
    to_date = find_result(page, _TO_DATE) if latest is shown else None
    if to_date and to_date.row.time.replace(day=1) <= shown.row.time:
        to_date = None
    balance = shown.result.table().drop(columns="month").round(1)
    drawn = {name: name.partition("-")[2] for name in latest.declared_plots if "-" in name}
    with page.centre.store.db.read() as connection:
        labels = station_labels(connection, sorted({*balance["platform"], *drawn.values()}))
    stations = {id: labels[id] for id in sorted(set(drawn.values()))}
    station = page.query("station") if page.query("station") in stations else next(iter(stations), None)
    named = balance.assign(platform=balance["platform"].map(labels))
    return {
        "maps": [shown.plot(name) for name in shown.declared_plots if "-" not in name],
        "to_date": to_date,
        "stations": stations,
        "station": station,
        "history": [latest.plot(name) for name, id in drawn.items() if id == station],
        "balance": make_table(page, named, shown.labels, shown.result.table_names[0]),
        "links": [id in stations and page.here(station=id) + "#station" for id in balance["platform"]],
    }
