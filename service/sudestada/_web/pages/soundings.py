"""One sounding, with all that the products for each sounding make of it."""

from fastapi import APIRouter, Response

from ..._daemon import Daemon
from ._shell import Page, PageRouter, find_result
from ._shell.timeline import find_timeline


def routes(daemon: Daemon) -> APIRouter:
    return PageRouter(daemon).page("/soundings", _soundings)


def _soundings(page: Page) -> Response:
    names = [name for name, product in page.centre.config.products.items() if product.trigger.on == ("sounding",)]
    timeline = find_timeline(page, names)
    found = {name: find_result(page, name, timeline.time, timeline.subject) for name in names} if timeline else {}
    pictures = [picture for shown in found.values() if shown for picture in (*shown.plots, *shown.pictures)]
    pictures.sort(key=lambda picture: picture.name != "skew-t")
    return page.render("soundings.html", names=names, timeline=timeline, found=found, pictures=pictures)
