"""Waves: the map of a cycle, and the data that it loads."""

from datetime import datetime, timedelta
from functools import cache, partial
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from sudestada_adapters._map_values import land_bits, map_planes
from sudestada_adapters._point_series import FieldsLayout
from sudestada_models._interpolation import circles_the_globe

from ... import __version__
from ..._clock import iso
from ..._daemon import Daemon
from ..api.kept import Kept
from ._sea.cycle import ShownCycle
from ._sea.observed import WINDOW, observed_at
from ._sea.words import bearing, compass_points
from ._shell import Page, PageError, PageRouter, find_result, url
from ._shell.timeline import find_timeline

_PARTS = {
    "total": ("hs", "dir", "tp"),
    "windsea": ("hs_windsea", "dir_windsea", "tp_windsea"),
    "swell": ("hs_swell1", "dir_swell1", "tp_swell1"),
    "wind": ("wind_speed", "wind_dir"),
}
_LASTING = {"Cache-Control": "private, max-age=604800"}
_REMOTE_FILES = Kept[bytes](2**29, len)
"""Or each step would download its whole file."""


def routes(daemon: Daemon) -> APIRouter:
    router = PageRouter(daemon).page("/waves", _map)
    for name, view in {"land": _land, "field": _field, "observed": _observed, "state": _state}.items():
        router.page(f"/waves/map/{name}", view)
    return router


def _map(page: Page) -> Response:
    timeline = find_timeline(page, ["waves"])
    shown = find_result(page, "waves", timeline.time) if timeline else None
    if shown is None:
        return page.render("waves.html", timeline=timeline, cycle=None)
    cycle = ShownCycle(page, shown)
    sites = _sites(page, cycle)
    marks = [{key: site[key] for key in ("name", "lat", "lon", "link")} for site in sites]
    setup = _setup(page, cycle) | {"sites": marks} if cycle.field_files else None
    return page.render("waves.html", timeline=timeline, cycle=cycle, setup=setup, sites=sites)


def _pinned(page: Page, cycle: ShownCycle) -> datetime | None:
    """The cycle's time if the reader chose it. Otherwise links and an open page follow the latest."""
    return cycle.time if page.query("time") or page.query("day") else None


def _sites(page: Page, cycle: ShownCycle) -> list[dict[str, Any]]:
    """Each with its highest sea from now on."""
    totals, sites = cycle.shown.result.table(), []
    times = totals["time"].drop_duplicates().tolist()
    coming = totals[totals["time"] >= times[cycle.nearest_step(times)]] if times else totals
    coming = coming.assign(hs=coming.get("hs_best", coming["hs"]))
    highest = coming.sort_values("hs", ascending=False, kind="stable").drop_duplicates("platform").sort_index()
    for row in highest.to_dict("records"):
        link = url("/waves/site", name=row["platform"], time=_pinned(page, cycle))
        sites.append({**row, "name": row["platform"], "link": link, "from": bearing(page, row["wave_dir"])})
    return sites


def _setup(page: Page, cycle: ShownCycle) -> dict[str, Any]:
    """What map.js starts from. Grids come finest first."""
    layouts, times = cycle.forecast.layouts.values(), _times(cycle)
    return {
        "cycle": iso(cycle.time),
        "times": [iso(time) for time in times],
        "step": cycle.nearest_step(times),
        "observedUntil": iso(page.now + WINDOW + timedelta(hours=1)),
        "grids": [_geometry(layout) for layout in layouts],
        "parts": _parts(cycle),
        "field": url("/waves/map/field", time=cycle.time, v=cycle.shown.version),
        "land": url("/waves/map/land", v=__version__),
        "point": url("/waves/point", time=cycle.time, lang=page.language),
        "version": cycle.state,
        "state": url("/waves/map/state", time=_pinned(page, cycle)),
        "compass": compass_points(page),
    }


def _times(cycle: ShownCycle) -> list[datetime]:
    return list(next(iter(cycle.forecast.layouts.values())).times.tolist())


def _parts(cycle: ShownCycle) -> list[str]:
    layouts = cycle.forecast.layouts.values()
    return [part for part, names in _PARTS.items() if all(set(names) <= set(one.attributes) for one in layouts)]


def _geometry(layout: FieldsLayout) -> dict[str, Any]:
    lat, lon = layout.lat, layout.lon
    return {
        "south": lat[0],
        "west": lon[0],
        "rows": len(lat),
        "columns": len(lon),
        "latStep": (lat[-1] - lat[0]) / (len(lat) - 1),
        "lonStep": (lon[-1] - lon[0]) % 360 / (len(lon) - 1),
        "wraps": circles_the_globe(lon),
    }


_land_bits = cache(land_bits)


def _land(page: Page) -> Response:
    return Response(_land_bits(), headers=_LASTING, media_type="application/octet-stream")


def _field(page: Page) -> Response:
    """The planes of one part of the sea at one step, a grid after another."""
    cycle, files, step = ShownCycle.asked(page), page.centre.store.files, page.count("step")
    if not cycle.field_files:
        raise PageError(page.t("These fields are no longer kept.", "Estos campos ya no se guardan."))
    names, planes = _PARTS[page.choice("part", _parts(cycle)) or "total"], []
    for grid, layout in cycle.forecast.layouts.items():
        if step >= len(layout.times):
            raise PageError(page.t("The forecast has no such step.", "El pronóstico no tiene ese paso."))
        name = cycle.field_files[grid]
        source = files.folder / name if files.folder else _REMOTE_FILES.get(name, partial(files.read, name))
        planes.append(map_planes(source, step, names, layout.sea))
    return Response(b"".join(planes), headers=_LASTING, media_type="application/octet-stream")


def _observed(page: Page) -> Response:
    time = min(max(page.time() or page.now, datetime(1900, 1, 1)), datetime(2260, 1, 1))
    return Response(observed_at(page, time), headers={"Cache-Control": "no-store"}, media_type="application/json")


def _state(page: Page) -> Response:
    cycle = ShownCycle.asked(page)
    state = {"version": cycle.state, "step": cycle.nearest_step(_times(cycle)) if cycle.field_files else 0}
    return JSONResponse(state, headers={"Cache-Control": "no-store"})
