"""A bulletin's words: the product's template, with what the framework adds above and below it."""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from jinja2 import StrictUndefined, Template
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


def plain(value: object) -> str:
    """Outside text on one line, without control characters."""
    return "".join(" " if unicodedata.category(letter)[0] == "C" else letter for letter in str(value))


def _number(value: float | None, width: int = 0, decimals: int = 0) -> str:
    """A dash stands for a missing value."""
    return "-".rjust(width) if value is None or math.isnan(value) else f"{value:z{width or ''}.{decimals}f}"


def _utc(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"


def _longitude(lon: float) -> str:
    lon = (lon + 180) % 360 - 180
    return f"{abs(lon):.2f}°{'W' if lon < 0 else 'E'}"


@cache
def _template(source: str) -> Template:
    environment = SandboxedEnvironment(trim_blocks=True, undefined=StrictUndefined, finalize=plain)
    environment.filters |= {
        "number": _number,
        "text": lambda value, width: str(value)[:width].ljust(width),
        "utc": _utc,
        "latitude": lambda lat: f"{abs(lat):.2f}°{'S' if lat < 0 else 'N'}",
        "longitude": _longitude,
    }
    return environment.from_string(source)


def render_body(source: str, values: Mapping[str, Any]) -> str:
    return "\n".join(line.rstrip() for line in _template(source).render(values).strip("\n").split("\n"))


def full_text(
    body: str,
    language: str,
    issued: datetime,
    *,
    synthetic: bool,
    revision: int,
    replaced_body: str | None,
    new_inputs: Sequence[str],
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
    parts = ["\n".join(above), body, words["issued"].format(version=__version__, time=_utc(issued))]
    return "\n\n".join(filter(None, parts)) + "\n"
