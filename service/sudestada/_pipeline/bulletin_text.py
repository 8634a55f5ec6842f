"""A bulletin's words: the product's template, with what the framework adds above and below it."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Mapping, Sequence, Sized
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

from jinja2 import StrictUndefined, Template
from jinja2.exceptions import SecurityError
from jinja2.runtime import Context
from jinja2.sandbox import SandboxedEnvironment

from .. import __version__

_WORDS = {
    "en": {
        "synthetic": "*** SYNTHETIC: MADE-UP DATA, FOR DEMONSTRATION ONLY ***",
        "revision": "REVISION {revision}, which replaces the earlier issue. Lines that changed end in *.",
        "inputs": "New inputs: {names}.",
        "issued": "Automatic guidance from Sudestada {version}, issued {time}.",
    },
    "es": {
        "synthetic": "*** SINTÉTICO (SYNTHETIC): DATOS INVENTADOS, SOLO PARA DEMOSTRACIÓN ***",
        "revision": "REVISIÓN {revision}, que reemplaza a la emisión anterior. Las líneas que cambiaron terminan en *.",
        "inputs": "Datos nuevos: {names}.",
        "issued": "Guía automática de Sudestada {version}, emitida el {time}.",
    },
}
_MOST_INPUTS_NAMED = 4
_UNBREAKABLE = re.compile(r"(?<=\d) (?=(m|s|kt|UTC|\d\d:\d\d)\b)|(?<=°[NS]) (?=\d)")
_MOST_LETTERS, _MOST_TURNS = 20_000_000, 100_000


def plain(value: object) -> str:
    """Outside text on one line, without control characters."""
    if (text := str(value)).isprintable():
        return text
    return "".join(" " if unicodedata.category(each).startswith(("C", "Zl", "Zp")) else each for each in text)


def _number(value: float | None, width: int = 0, decimals: int = 0) -> str:
    """A dash stands for a missing value."""
    return "-".rjust(width) if value is None or math.isnan(value) else f"{value:z{width or ''}.{decimals}f}"


def utc(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"


def _longitude(lon: float, decimals: int = 2) -> str:
    lon = (lon + 180) % 360 - 180
    return f"{abs(lon):.{decimals}f}°{'W' if lon < 0 else 'E'}"


def _wrap(text: str, width: int) -> str:
    """For a `filter` block: each line is wrapped by itself, but not within a time or before a unit."""

    def wrapped(line: str) -> str:
        indent = len(line) - len(line.lstrip())
        glued = _UNBREAKABLE.sub("\0", line)
        return textwrap.fill(glued, width, subsequent_indent=" " * (indent and indent + 2), break_on_hyphens=False)

    return "\n".join(map(wrapped, text.split("\n"))).replace("\0", " ")


class _Sandbox(SandboxedEnvironment):
    """It also stops the slips that would use up the daemon's memory."""

    intercepted_binops = frozenset(["*", "**"])

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        if operator == "**":
            return (float(left) if abs(right) > 9 else left) ** right
        for times, repeated in ((left, right), (right, left)):
            if isinstance(times, int) and isinstance(repeated, Sized) and times * len(repeated) > _MOST_LETTERS:
                raise SecurityError("this product is too long")
        return left * right


@cache
def environment(*, html: bool = False) -> SandboxedEnvironment:
    jinja = _Sandbox(trim_blocks=True, undefined=StrictUndefined, autoescape=html, finalize=None if html else plain)
    jinja.filters |= {
        "number": _number,
        "text": lambda value, width: str(value)[:width].ljust(width),
        "utc": utc,
        "latitude": lambda lat, decimals=2: f"{abs(lat):.{decimals}f}°{'S' if lat < 0 else 'N'}",
        "longitude": _longitude,
        "wrap": _wrap,
    }
    return jinja


@lru_cache(256)
def _template(source: str, html: bool) -> Template:
    return environment(html=html).from_string(source)


def _render(source: str, values: Mapping[str, Any], *, html: bool) -> str:
    pieces, letters, turns = [], 0, 0

    def bounded_range(*limits: int) -> range:
        nonlocal turns
        if (turns := turns + len(range(*limits))) > _MOST_TURNS:
            raise SecurityError(f"its ranges add up to more than {_MOST_TURNS:,} turns")
        return range(*limits)

    for piece in _template(source, html).generate({"range": bounded_range, **values}):
        pieces.append(piece)
        if (letters := letters + len(piece)) > _MOST_LETTERS:
            raise SecurityError(f"it gives more than {_MOST_LETTERS:,} characters")
    return "".join(pieces)


def render_body(source: str, values: Mapping[str, Any]) -> str:
    return "\n".join(line.rstrip() for line in _render(source, values, html=False).strip("\n").split("\n"))


def render_html(source: str, values: Mapping[str, Any]) -> str:
    return _render(source, values, html=True)


def parts_of(text: str, body: str) -> tuple[str, str, str]:
    """Of a `full_text`: the notices above, the body with its marks of change, and the line below."""
    *lines, _, below = text.removesuffix("\n").split("\n")
    start = max(len(lines) - body.count("\n") - 1, 0)
    return "\n".join(lines[:start]).strip(), "\n".join(lines[start:]), below


def full_text(
    body: str,
    language: str,
    issued: datetime,
    *,
    synthetic: bool,
    revision: int = 1,
    replaced_body: str | None = None,
    new_inputs: Sequence[str] = (),
) -> str:
    words = _WORDS[language]
    above = [words["synthetic"]] if synthetic else []
    if replaced_body is not None:
        above.append(words["revision"].format(revision=revision))
        if new_inputs:
            more = ", …" if len(new_inputs) > _MOST_INPUTS_NAMED else ""
            above.append(words["inputs"].format(names=plain(", ".join(new_inputs[:_MOST_INPUTS_NAMED])) + more))
        earlier = {"", *replaced_body.split("\n")}
        body = "\n".join(line if line in earlier else f"{line}  *" for line in body.split("\n"))
    parts = ["\n".join(above), body, words["issued"].format(version=__version__, time=utc(issued))]
    return "\n\n".join(filter(None, parts)) + "\n"
