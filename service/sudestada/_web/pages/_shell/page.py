"""One request for a page: what it asks for, in which language and theme, and the answer."""

import re
from collections.abc import Collection
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from .... import __version__
from ...._clock import iso
from ...._daemon import Daemon
from ...._pipeline.inputs import StoredInputs
from ....products import Label
from ...access import may_change, signed_in
from . import wording
from .assets import asset_url

_PREFERENCES = {"lang": ("en", "es"), "theme": ("auto", "light", "dark")}
_A_YEAR = 365 * 86400


class PageError(Exception):
    """Shown as a page. The message is in the reader's language."""

    def __init__(self, message: str, status: int = 404) -> None:
        super().__init__(message)
        self.status = status


def url(path: str, /, **query: object) -> str:
    """Outside text goes only in the query. What is None is left out."""
    given = {key: iso(v) if isinstance(v, datetime) else v for key, v in query.items() if v is not None}
    return f"{path}?{urlencode(given, safe=':')}" if given else path


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(Path(__file__).parents[1] / "templates")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals |= {"url": url, "static": asset_url, "version": __version__, "zip": zip}
    environment.filters |= {"utc": wording.utc, "number": wording.number, "size": wording.size}
    environment.filters["plain_times"] = wording.plain_times
    environment.filters["iso"] = lambda time: iso(wording.as_time(time))
    return environment


class Page:
    def __init__(self, daemon: Daemon, request: Request) -> None:
        self.daemon, self.request, self.centre = daemon, request, daemon.centre
        self.now, self.inputs = self.centre.clock.now(), StoredInputs(self.centre)
        accepted = re.findall(r"(?:^|,)\s*(en|es)\b", request.headers.get("accept-language", "").lower())
        self.language: str = self._preference("lang") or (*accepted, *self.centre.config.languages, "en")[0]
        self.theme = self._preference("theme") or "auto"

    def _preference(self, name: str) -> str | None:
        given = (self.query(name), self.request.cookies.get(f"sudestada_{name}"))
        return next((value for value in given if value in _PREFERENCES[name]), None)

    @property
    def may_change(self) -> bool:
        return may_change(self.request)

    @property
    def signed_in(self) -> bool:
        return bool(signed_in(self.request))

    def t(self, english: str, spanish: str, /, **values: object) -> str:
        """Words stand where they are used, in both languages. `values` fill in {names}."""
        words = spanish if self.language == "es" else english
        return words.format(**values) if values else words

    def words(self, label: Label) -> str:
        """Without the unit."""
        return self.t(label.en, label.es)

    def title_of(self, product: str) -> str:
        title = getattr(self.centre.config.products.get(product), "title", None)
        return self.words(title) if title else product

    def query(self, name: str) -> str | None:
        return self.request.query_params.get(name)

    def choice(self, name: str, choices: Collection[str]) -> str | None:
        """The one asked for, else the first, if there is any."""
        value = self.query(name)
        if value and value not in choices:
            raise PageError(self.t("There is no “{value}” here.", "Aquí no hay «{value}».", value=value))
        return value or next(iter(choices), None)

    def time(self, name: str = "time") -> datetime | None:
        try:
            return wording.as_time(value) if (value := self.query(name)) else None
        except (ValueError, OverflowError):
            raise self._bad(name, self.t("a time such as", "una hora como") + " 2020-01-31T12:00Z") from None

    def count(self, name: str, default: int = 0) -> int:
        value = self.query(name)
        if value and not re.fullmatch("[0-9]{1,9}", value):
            raise self._bad(name, self.t("a whole number", "un número entero"))
        return int(value) if value else default

    def _bad(self, name: str, wanted: str) -> PageError:
        words = ("In the address, “{name}” must be {wanted}.", "En la dirección, «{name}» debe ser {wanted}.")
        return PageError(self.t(*words, name=name, wanted=wanted), 400)

    def here(self, **changes: object) -> str:
        """This page's address with some of its query changed."""
        kept = {key: value for key, value in self.request.query_params.items() if key not in _PREFERENCES}
        return url("", **kept | changes) or "?"

    def render(self, template: str, /, *, status: int = 200, **values: Any) -> HTMLResponse:
        """Templates also get `page`, `t`, `span(seconds)` and `relative(time)`."""
        own = {
            "page": self,
            "t": self.t,
            "span": partial(wording.span, language=self.language),
            "relative": partial(wording.relative, now=self.now, language=self.language),
        }
        text = _environment().get_template(template).render(own | values)
        response = HTMLResponse(text, status, {"Cache-Control": "private, no-cache"})
        for name, valid in _PREFERENCES.items():
            if (chosen := self.query(name)) in valid:
                response.set_cookie(f"sudestada_{name}", str(chosen), max_age=_A_YEAR)
        return response
