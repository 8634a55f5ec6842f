"""The configuration: a TOML file, checked as a whole, with secrets taken from the environment."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, get_args
from urllib.parse import unquote, urlsplit

from pydantic import BaseModel, SecretStr, ValidationError

from sudestada_adapters import Settings
from sudestada_adapters._pika import Tls
from sudestada_adapters._settings import unknown
from sudestada_adapters.formats import DecodeOptions
from sudestada_adapters.formats._text import as_text
from sudestada_adapters.sources import Source
from sudestada_adapters.sources._presets import with_preset
from sudestada_adapters.sources._seam import SOURCES

from ._config_tables import (
    EXCHANGE,
    NAME,
    BulletinSettings,
    FileOptions,
    Limits,
    RelaySettings,
    ReportKind,
    Retention,
    TopLevel,
    WebhookSettings,
)
from ._errors import UserError
from ._template_files import UserTemplate, read_templates
from ._web.settings import WebSettings
from .products._seam import PRODUCTS, Product

DEFAULT_FILE = Path("sudestada.toml")
DEFAULT_HOME = Path("sudestada-home")

_VARIABLE = re.compile(r"\$\{(\w+)\}")
_SECRET_NAME = re.compile("pass|token|secret|key|auth", re.IGNORECASE)
_TAKEN_NAMES = ("centre", "grids", "platforms", "hazards", "pad_drop", *get_args(ReportKind))
_NEED_A_RESTART = (
    "home",
    "database_url",
    "broker_url",
    "broker_exchange",
    "broker_tls",
    "files_url",
    "files_options",
    "synthetic",
    "web",
)
_Table = TypeVar("_Table", bound=Settings)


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
    broker_exchange: str = EXCHANGE
    limits: Limits = field(default_factory=Limits)
    relays: Mapping[str, RelaySettings] = field(default_factory=dict)
    webhooks: Mapping[str, WebhookSettings] = field(default_factory=dict)
    retention: Retention = field(default_factory=Retention)
    broker_tls: Tls = field(default_factory=Tls)
    files_options: FileOptions = field(default_factory=dict)
    bulletins: BulletinSettings = field(default_factory=BulletinSettings)
    templates: Mapping[str, UserTemplate] = field(default_factory=dict)
    """The user's own, by file name."""
    base: Path = Path()
    secrets: tuple[str, ...] = field(default=(), repr=False)
    """What no message may show."""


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
        top = validated(TopLevel, _with_environment(document, ""), "")
        feeds = {name: _feed(name, table, base) for name, table in top.feeds.items()}
        products = {name: _product(name, top.products, base) for name in top.products}
        products |= {name: _program(name, table, base) for name, table in top.programs.items()}
        for name in top.webhooks:
            _check_name(name, f"webhooks.{name}")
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
    urls = _overridden("DATABASE_URL", top.database_url) or sqlite_url(home), _overridden("BROKER_URL", top.broker_url)
    settings = [each.settings for each in (*products.values(), *(feed.source for feed in feeds.values())) if each]
    from_environment = [
        os.environ.get(name, "") for name in _VARIABLE.findall(str(document)) if _SECRET_NAME.search(name)
    ]
    options = {name: value for name, value in top.files_options.items() if _SECRET_NAME.search(name)}
    folder = top.bulletins.templates
    return Config(
        origin=origin,
        home=home,
        base=base,
        database_url=urls[0],
        broker_url=urls[1],
        broker_tls=top.broker_tls.starting_from(base),
        files_options=top.files_options,
        retention=top.retention,
        webhooks=top.webhooks,
        secrets=(*from_environment, *_secrets_in([urls, top.web, top.relays, top.webhooks, options, settings])),
        broker_exchange=top.broker_exchange,
        files_url=files if "://" in files else str(base / files),
        languages=tuple(dict.fromkeys(top.languages)),
        synthetic=top.synthetic,
        web=top.web,
        feeds=feeds,
        products=products,
        bulletins=top.bulletins,
        templates=read_templates(base / folder.expanduser(), {*PRODUCTS.entries, *products}) if folder else {},
        limits=top.limits,
        relays=top.relays,
    )


def check_reloadable(old: Config, new: Config) -> None:
    if changed := [key for key in _NEED_A_RESTART if getattr(old, key) != getattr(new, key)]:
        raise UserError(f"{new.origin}: a change of {', '.join(changed)} needs a restart")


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


def _secrets_in(value: Any) -> Iterator[str]:
    """Of an address, only the password counts; of an environment, only what is named like a secret."""
    if isinstance(value, SecretStr):
        text = value.get_secret_value()
        with suppress(ValueError):
            password = urlsplit(text).password or "" if "://" in text else text
            yield from (password, unquote(password))
    elif isinstance(value, BaseModel):
        for name, inner in value:
            chosen = (
                [v for k, v in inner.items() if _SECRET_NAME.search(k)] if name in ("environment", "headers") else inner
            )
            yield from _secrets_in(chosen)
    elif isinstance(value, Mapping | list | tuple):
        for inner in value.values() if isinstance(value, Mapping) else value:
            yield from _secrets_in(inner)


def _check_name(name: str, place: str) -> None:
    if not NAME.fullmatch(name):
        raise UserError(f"{place}: the name may have only letters, digits, dots, dashes and underscores")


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
    _check_name(name, place)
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


def _product(name: str, tables: Mapping[str, dict[str, Any]], base: Path) -> Product[Any]:
    try:
        kind = PRODUCTS[name]
    except ValueError as error:
        raise UserError(f"products: {error}") from None
    table = dict(tables[name])
    for key, lender in kind.borrows.items():
        if lender in tables and isinstance(own := table.get(key, {}), dict):
            validated(PRODUCTS[lender].settings_type, tables[lender], f"products.{lender}")  # its errors are its own
            table[key] = tables[lender] | own
    return kind(validated(kind.settings_type, table, f"products.{name}"), base)


def _program(name: str, table: dict[str, Any], base: Path) -> Product[Any]:
    from ._program.product import Program, ProgramSettings

    place = f"programs.{name}"
    _check_name(name, place)
    if name in (*PRODUCTS.entries, *_TAKEN_NAMES):
        raise UserError(f"{place}: this name is taken")
    settings = validated(ProgramSettings, table, place)
    if any(wanted.feed == name for wanted in settings.inputs):
        raise UserError(f"{place}.inputs: its own output would start it again and again")
    return Program(settings, base)
