"""Skill: how the wave forecast and the weather models have done."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from ..._daemon import Daemon
from ...products import Plot
from ...products._object_scores import plots as objects
from ...products._point_scores.plots import Quantity, plots_of, quantities_of
from ._sea.pictures import drawn
from ._shell import Page, PageError, PageRouter, Shown, find_result, make_table, plot_response, url
from ._shell.timeline import find_timeline

_SECTIONS = {"waves": "wave-scores", "months": "wave-months", "points": "point-scores", "objects": "object-scores"}
_SAID_ONCE = ["variable", "level", "mask", "source", "method", "observed_as", "start", "end"]
_MAIN = ["model", "lead_h", "n", "bias", "rmse", "mae", "correlation", "units"]


def routes(daemon: Daemon) -> APIRouter:
    router = PageRouter(daemon).page("/skill", _first_with_scores).page("/skill/plot", _plot)
    for section in _SECTIONS:
        router.page(f"/skill/{section}", partial(_section, section))
    return router


def _first_with_scores(page: Page) -> Response:
    return _section(
        next((name for name, product in _SECTIONS.items() if find_result(page, product, None, "")), "waves"), page
    )


def _section(section: str, page: Page) -> Response:
    product = _SECTIONS[section]
    timeline = find_timeline(page, [product], monthly=section == "months")
    timeline = replace(timeline, subjects={}) if timeline and not timeline.subject else None
    shown = find_result(page, product, timeline.time, "") if timeline else None
    values: dict[str, Any] = {"pictures": [], "tables": [], "choices": {}}
    if shown:
        values |= {"points": _points, "objects": _objects}.get(section, _waves)(page, shown)
    return page.render("skill.html", section=section, product=product, timeline=timeline, shown=shown, **values)


def _waves(page: Page, shown: Shown) -> dict[str, Any]:
    names = [name for name in ("scores", "all_buoys", "altimeters", "buoys") if name in shown.result.table_names]
    return {"pictures": shown.plots, "tables": [shown.table(name, without=("day", "month")) for name in names]}


def _quantity(page: Page, shown: Shown) -> tuple[Quantity | None, dict[str, str]]:
    """The one that is asked for, or else the first, and the title of each."""
    found = {quantity.name: quantity for quantity in quantities_of(shown.result)}
    titles = {name: page.words(quantity.title) for name, quantity in found.items()}
    alike = Counter(titles.values())
    titles = {name: f"{title} ({found[name].method})" if alike[title] > 1 else title for name, title in titles.items()}
    return found.get(page.query("of") or "") or next(iter(found.values()), None), titles


def _points(page: Page, shown: Shown) -> dict[str, Any]:
    quantity, titles = _quantity(page, shown)
    if quantity is None:
        return {}
    tables = {name: quantity.rows(shown.result.table(name)) for name in ("scores", "comparison", "categorical")}
    tables["scores"] = tables["scores"][_MAIN]
    return _of_one(page, shown, quantity.name, titles) | {
        "tables": [
            make_table(page, rows.drop(columns=_SAID_ONCE, errors="ignore"), shown.labels, name)
            for name, rows in tables.items()
            if len(rows)
        ]
    }


def _objects(page: Page, shown: Shown) -> dict[str, Any]:
    if "cluster_objects" not in shown.result.table_names:
        return {}
    values = _of_one(page, shown, None, {})
    return values | {
        "pictures": values["pictures"] + shown.pictures,
        "tables": [shown.table("scores", without=("time",))],
    }


def _of_one(page: Page, shown: Shown, chosen: str | None, choices: dict[str, str]) -> dict[str, Any]:
    address = partial(url, "/skill/plot", product=shown.product, time=shown.row.time, of=chosen, v=shown.version)
    pictures = [drawn(page, page.words(plot.title), address(name=plot.name)) for plot in _plots(page, shown)]
    return {"pictures": pictures, "choices": choices, "chosen": chosen}


def _plots(page: Page, shown: Shown) -> list[Plot]:
    """They are drawn here whatever the product's `plots` says, which is about what its jobs write."""
    if shown.product == "object-scores":
        return list(objects.plots_of(shown.result))
    quantity, _ = _quantity(page, shown)
    return plots_of(quantity, shown.result, page.inputs) if quantity else []


def _plot(page: Page) -> Response:
    shown = find_result(page, page.choice("product", ("point-scores", "object-scores")) or "", page.time(), "")
    plots, name = {plot.name: plot for plot in _plots(page, shown)} if shown else {}, page.query("name") or ""
    if shown is None or name not in plots:
        raise PageError(page.t("There is no such figure.", "No existe esa figura."))
    return plot_response(page, (shown.row.job_id, shown.version, name), lambda: plots[name])
