"""The folder of the user's own templates, read once with the configuration."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from sudestada_adapters._settings import unknown
from sudestada_adapters.formats._text import as_text

ANY_PRODUCT = "bulletin"
_NAME = re.compile(r"(?P<product>.+?)(\.(es|en)\.txt|(\.es|\.en)?\.html)")


@dataclass(frozen=True)
class UserTemplate:
    path: Path
    product: str = ""
    source: str = ""
    unreadable: str = ""
    """Why it cannot be used at all."""


def read_templates(folder: Path, products: Collection[str]) -> dict[str, UserTemplate]:
    """By file name. What cannot be read is listed with the cause, as it must not keep the daemon from starting."""
    try:
        paths = [path for path in sorted(folder.iterdir()) if path.suffix.lower() in (".txt", ".html")]
    except OSError as error:
        return {"": UserTemplate(folder, unreadable=str(error.strerror))}
    return {path.name: _read(path, products) for path in paths if not path.name.startswith(".")}


def _read(path: Path, products: Collection[str]) -> UserTemplate:
    if not (name := _NAME.fullmatch(path.name)):
        return UserTemplate(path, unreadable="name it like waves.es.txt, waves.en.html, waves.html or bulletin.html")
    if name["product"] not in (valid := [*products, *([ANY_PRODUCT] if path.suffix == ".html" else [])]):
        return UserTemplate(path, unreadable=unknown("product", name["product"], valid))
    try:
        return UserTemplate(path, name["product"], as_text(path.read_bytes()))
    except OSError as error:
        return UserTemplate(path, name["product"], unreadable=str(error.strerror))


def page_templates(templates: Mapping[str, UserTemplate], product: str, language: str) -> list[UserTemplate]:
    """The most particular first."""
    names = (f"{stem}{middle}.html" for stem in (product, ANY_PRODUCT) for middle in (f".{language}", ""))
    return [templates[name] for name in names if name in templates]
