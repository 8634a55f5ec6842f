"""The route for the plots that products declare."""

from fastapi import APIRouter, Response

from ..._daemon import Daemon
from ...products import Plot
from ._shell import Page, PageError, PageRouter, find_result, plot_response


def routes(daemon: Daemon) -> APIRouter:
    return PageRouter(daemon).page("/products/{product}/plot", _plot)


def _plot(page: Page) -> Response:
    absent = PageError(page.t("There is no such figure, or no longer.", "Esa figura no existe, o ya no."))
    shown = find_result(page, page.request.path_params["product"], page.time(), page.query("subject"))
    if shown is None or (name := page.query("name")) is None:
        raise absent

    def find() -> Plot:
        if name not in shown.declared_plots:
            raise absent
        return shown.declared_plots[name]

    return plot_response(page, (shown.row.job_id, shown.version, name), find)
