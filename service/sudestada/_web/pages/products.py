"""The list of products, and the page that each gets from what it declares."""

from fastapi import APIRouter, Response

from ..._daemon import Daemon
from ..._status import product_summaries
from ._shell import Page, PageError, PageRouter, find_result
from ._shell.timeline import find_timeline

_PLOTS_AT_ONCE = 8


def routes(daemon: Daemon) -> APIRouter:
    return PageRouter(daemon).page("/products", _index).page("/products/{product}", _product)


def _index(page: Page) -> Response:
    with page.centre.store.db.read() as connection:
        return page.render("products.html", products=product_summaries(page.centre, connection))


def _product(page: Page) -> Response:
    name = page.request.path_params["product"]
    timeline = find_timeline(page, [name])
    if timeline is None and name not in page.centre.config.products:
        raise PageError(page.t("There is no product “{name}”.", "No existe el producto «{name}».", name=name))
    shown = find_result(page, name, timeline.time, timeline.subject) if timeline else None
    return page.render("product.html", name=name, timeline=timeline, shown=shown, plots_at_once=_PLOTS_AT_ONCE)
