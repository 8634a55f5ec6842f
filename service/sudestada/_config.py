"""The configuration: a TOML file, checked as a whole, with secrets taken from the environment."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import Field, SecretStr, ValidationError, field_validator

from sudestada_adapters import Settings
from sudestada_adapters._settings import unknown
from sudestada_adapters.formats import DecodeOptions
from sudestada_adapters.formats._text import as_text
from sudestada_adapters.sources import Source
from sudestada_adapters.sources._http_settings import is_web_address
from sudestada_adapters.sources._presets import with_preset
from sudestada_adapters.sources._seam import SOURCES
from sudestada_adapters.sources._upload import Token

from ._errors import UserError
from .products._seam import PRODUCTS, Product

DEFAULT_FILE = Path("sudestada.toml")
DEFAULT_HOME = Path("sudestada-home")

_EXCHANGE = "sudestada.events"
_VARIABLE = re.compile(r"\$\{(\w+)\}")
_NAME = re.compile(r"[A-Za-z0-9][\w.-]{0,63}")
_Table = TypeVar("_Table", bound=Settings)


class WebSettings(Settings):
    host: str = "127.0.0.1"
    port: int = Field(default=8750, ge=0, le=65535)


class Limits(Settings):
    """For the process that decodes binary and large items."""

    decode_seconds: float = Field(default=600.0, gt=0, le=86400)
    decode_memory_mb: float = Field(default=8192.0, ge=512, le=2**30)


class RelaySettings(Settings):
    url: str
    """The receiving daemon's web server."""
    token: Token
    feeds: list[str] = Field(min_length=1)
    into: str | None = Field(default=None, pattern=f"^{_NAME.pattern}$")
    """The receiver's upload feed; by default, each feed goes to its namesake."""
    every_seconds: float = Field(default=1.0, gt=0)
    timeout_seconds: float = Field(default=120.0, gt=0)
    longest_backoff_seconds: float = Field(default=60.0, ge=0)

    @field_validator("url")
    @classmethod
    def _must_be_an_address(cls, url: str) -> str:
        if not is_web_address(url):
            raise ValueError("it must start with http:// or https:// and a host")
        return url


class _TopLevel(Settings):
    home: Path | None = None
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    broker_exchange: str = Field(default=_EXCHANGE, pattern=r"^[A-Za-z0-9_.:-]{1,200}$")
    files_url: str | None = None
    languages: list[Literal["es", "en"]] = Field(default=["es", "en"], min_length=1)
    synthetic: bool = False
    web: WebSettings = WebSettings()
    limits: Limits = Limits()
    relays: dict[str, RelaySettings] = Field(default_factory=dict)
    feeds: dict[str, dict[str, Any]] = Field(default_factory=dict)
    products: dict[str, dict[str, Any]] = Field(default_factory=dict)


@dataclass(frozen=True)
class Feed:
    """A source with how to read what it brings. A feed without a source only takes replayed files."""

    source: Source[Any] | None
    options: DecodeOptions


@dataclass(frozen=True)
class Config:
    origin: str
    home: Path
    database_url: SecretStr
    broker_url: SecretStr | None
    files_url: str
    languages: tuple[str, ...]
    synthetic: bool
    web: WebSettings
    feeds: Mapping[str, Feed]
    products: Mapping[str, Product[Any]]
    broker_exchange: str = _EXCHANGE
    limits: Limits = field(default_factory=Limits)
    relays: Mapping[str, RelaySettings] = field(default_factory=dict)


def load_config(file: Path | None = None, home: Path | None = None) -> Config:
    """From a file, else from ./sudestada.toml, else the defaults: no feeds, and the products for each sounding."""
    file = file or (DEFAULT_FILE if DEFAULT_FILE.is_file() else None)
    if file is None:
        defaults: dict[str, Any] = {name: {} for name, kind in PRODUCTS.entries.items() if kind.on_by_default}
        return build_config({"products": defaults}, home=home)
    return build_config(read_toml(file), origin=str(file), base=file.parent, home=home)


def read_toml(file: Path) -> dict[str, Any]:
    try:
        data = file.read_bytes()
        if data and not as_text(data):
            raise UserError(f"{file}: this is not a text file")
        return tomllib.loads(as_text(data))
    except OSError as error:
        raise UserError(f"{file}: {error.strerror}") from error
    except tomllib.TOMLDecodeError as error:
        raise UserError(f"{file}: {error}") from error


def build_config(
    document: Mapping[str, Any], *, origin: str = "settings", base: Path = Path(), home: Path | None = None
) -> Config:
    """Relative paths in the document start from `base`; `origin` names it in errors."""
    base = base.resolve()
    try:
        top = validated(_TopLevel, _with_environment(document, ""), "")
        feeds = {name: _feed(name, table, base) for name, table in top.feeds.items()}
        products = {name: _product(name, table, base) for name, table in top.products.items()}
        for name, product in products.items():
            for needed in set(product.needs) - products.keys():
                raise UserError(f"products.{name}: it needs [products.{needed}] as well")
        for name, relay in top.relays.items():
            for feed in set(relay.feeds) - feeds.keys():
                raise UserError(f"relays.{name}.feeds: {unknown('feed', feed, feeds)}")
    except UserError as error:
        raise UserError(f"{origin}: {error}") from None
    home = (home or (base / top.home.expanduser() if top.home else DEFAULT_HOME)).resolve()
    files = top.files_url or str(home / "files")
    return Config(
        origin=origin,
        home=home,
        database_url=_overridden("DATABASE_URL", top.database_url) or sqlite_url(home),
        broker_url=_overridden("BROKER_URL", top.broker_url),
        broker_exchange=top.broker_exchange,
        files_url=files if "://" in files else str(base / files),
        languages=tuple(dict.fromkeys(top.languages)),
        synthetic=top.synthetic,
        web=top.web,
        feeds=feeds,
        products=products,
        limits=top.limits,
        relays=top.relays,
    )


def sqlite_url(home: Path) -> SecretStr:
    from sqlalchemy import URL

    return SecretStr(URL.create("sqlite", database=str(home / "sudestada.db")).render_as_string())


def validated(kind: type[_Table], table: Any, place: str) -> _Table:
    """Settings from a table, or an error that names the key and the cause."""
    try:
        return kind.model_validate(table)
    except ValidationError as error:
        problems = []
        for problem in error.errors():
            key = ".".join([place, *(str(part + 1 if isinstance(part, int) else part) for part in problem["loc"])])
            cause = (
                "this key is required" if problem["type"] == "missing" else problem["msg"].removeprefix("Value error, ")
            )
            problems.append(f"{key.strip('.')}: {cause}".lstrip(": "))
        raise UserError("; ".join(problems)) from None


def _overridden(variable: str, configured: SecretStr | None) -> SecretStr | None:
    value = os.environ.get(f"SUDESTADA_{variable}")
    return SecretStr(value) if value else configured


def _with_environment(value: Any, place: str) -> Any:
    if isinstance(value, Mapping):
        return {key: _with_environment(inner, f"{place}.{key}".lstrip(".")) for key, inner in value.items()}
    if isinstance(value, list):
        return [_with_environment(inner, place) for inner in value]
    if not isinstance(value, str):
        return value
    for name in _VARIABLE.findall(value):
        if name not in os.environ:
            raise UserError(f"{place}: the environment variable {name} is not set")
    return _VARIABLE.sub(lambda found: os.environ[found[1]], value)


def _feed(name: str, table: dict[str, Any], base: Path) -> Feed:
    place = f"feeds.{name}"
    if not _NAME.fullmatch(name):
        raise UserError(f"{place}: a feed's name may have only letters, digits, dots, dashes and underscores")
    try:
        table = with_preset(table) if "preset" in table else table
    except ValueError as error:
        raise UserError(f"{place}.preset: {error}") from None
    try:
        kind = SOURCES[str(table["source"])] if "source" in table else None
    except ValueError as error:
        raise UserError(f"{place}.source: {error}") from None
    source_keys = list(kind.settings_type.model_fields) if kind else []
    valid = ["source", "preset", *source_keys, *DecodeOptions.model_fields]
    for key in table:
        if key not in valid:
            hint = "" if kind else f" (this feed has no `preset`, nor a `source`: {', '.join(SOURCES.entries)})"
            raise UserError(f"{place}: {unknown('key', key, valid)}{hint}")
    options = validated(DecodeOptions, {key: table[key] for key in table if key in DecodeOptions.model_fields}, place)
    if kind is None:
        return Feed(None, options)
    return Feed(
        kind(validated(kind.settings_type, {key: table[key] for key in table if key in source_keys}, place), base),
        options,
    )


def _product(name: str, table: dict[str, Any], base: Path) -> Product[Any]:
    try:
        kind = PRODUCTS[name]
    except ValueError as error:
        raise UserError(f"products: {error}") from None
    return kind(validated(kind.settings_type, table, f"products.{name}"), base)
