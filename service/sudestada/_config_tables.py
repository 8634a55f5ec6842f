"""The configuration's own tables. Those of sources and products stand beside their code."""

import base64
import binascii
import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, SecretStr, field_validator

from sudestada_adapters import Settings
from sudestada_adapters._pika import Tls
from sudestada_adapters.sources._http_settings import is_web_address
from sudestada_adapters.sources._upload import Token

from ._web.settings import WebSettings

EXCHANGE = "sudestada.events"
NAME = re.compile(r"[A-Za-z0-9][\w.-]{0,63}")
_KEY_PREFIX = "whsec_"

Days = Annotated[float, Field(gt=0, le=100_000)]
ReportKind = Literal["station", "buoy", "altimeter", "sounding", "mast", "hailpad", "photometer"]


def _must_be_an_address(url: str) -> None:
    if not is_web_address(url):
        raise ValueError("it must start with http:// or https:// and a host")


class Limits(Settings):
    decode_seconds: float = Field(default=600.0, gt=0, le=86400)
    decode_memory_mb: float = Field(default=8192.0, ge=512, le=2**30)
    """These two are for the process that decodes binary and large items."""
    least_free_mb: float = Field(default=200.0, ge=0)


class Retention(Settings):
    """What is not given is kept for ever."""

    raw_days: Days | None = None
    grids_days: Days | None = None
    product_files_days: Days | None = None
    results_days: Days | None = None
    observations_days: dict[Literal[ReportKind, "daily"], Days] = Field(default_factory=dict)
    events_days: Days = 7.0


class BulletinSettings(Settings):
    issuer: str = Field(default="Sudestada", pattern=r"\S", max_length=120)
    """Who signs the bulletins and warnings."""
    sender: str | None = Field(default=None, pattern=r"^[A-Za-z0-9@._:/+-]{1,120}$")
    """CAP's identifier of the issuer, such as an e-mail address. By default it follows from the store's id."""
    templates: Path | None = None
    """A folder of the user's own."""


class RelaySettings(Settings):
    url: str
    """The receiving daemon's web server."""
    token: Token
    feeds: list[str] = Field(min_length=1)
    into: str | None = Field(default=None, pattern=f"^{NAME.pattern}$")
    """The receiver's upload feed; by default, each feed goes to its namesake."""
    every_seconds: float = Field(default=1.0, gt=0)
    timeout_seconds: float = Field(default=120.0, gt=0)
    longest_backoff_seconds: float = Field(default=60.0, ge=0)

    @field_validator("url")
    @classmethod
    def _check_url(cls, url: str) -> str:
        _must_be_an_address(url)
        return url


class WebhookSettings(Settings):
    url: SecretStr
    secret: Token
    events: list[str] = Field(default=["bulletin.#", "warning.#", "alert.#"], min_length=1)
    """Patterns of routing keys."""
    timeout_seconds: float = Field(default=15.0, gt=0, le=50)

    @field_validator("url")
    @classmethod
    def _check_url(cls, url: SecretStr) -> SecretStr:
        _must_be_an_address(url.get_secret_value())
        return url

    @field_validator("secret")
    @classmethod
    def _check_secret(cls, secret: SecretStr) -> SecretStr:
        try:
            _key(secret)
        except binascii.Error:
            raise ValueError(f"after {_KEY_PREFIX} it must be base64") from None
        return secret

    @field_validator("events")
    @classmethod
    def _check_events(cls, patterns: list[str]) -> list[str]:
        kinds = ("item", "observations", "grids", "platforms", "job", "bulletin", "scores", "warning", "alert")
        for pattern in patterns:
            words = pattern.split(".")
            if words[0] not in (*kinds, "*", "#") or (len(words) < 3 and "#" not in words):
                raise ValueError(f"{pattern!r} fits no event; try one such as 'bulletin.#' or 'alert.raised.#'")
        return patterns

    @property
    def key(self) -> bytes:
        return _key(self.secret)


def _key(secret: SecretStr) -> bytes:
    text = secret.get_secret_value()
    return (
        base64.b64decode(text.removeprefix(_KEY_PREFIX), validate=True)
        if text.startswith(_KEY_PREFIX)
        else text.encode()
    )


FileOptions = dict[str, bool | int | SecretStr | dict[str, Any]]


class TopLevel(Settings):
    home: Path | None = None
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    broker_exchange: str = Field(default=EXCHANGE, pattern=r"^[A-Za-z0-9_.:-]{1,200}$")
    broker_tls: Tls = Tls()
    files_url: str | None = None
    files_options: FileOptions = Field(default_factory=dict)
    languages: list[Literal["es", "en"]] = Field(default=["es", "en"], min_length=1)
    synthetic: bool = False
    web: WebSettings = WebSettings()
    bulletins: BulletinSettings = BulletinSettings()
    limits: Limits = Limits()
    retention: Retention = Retention()
    relays: dict[str, RelaySettings] = Field(default_factory=dict)
    webhooks: dict[str, WebhookSettings] = Field(default_factory=dict)
    feeds: dict[str, dict[str, Any]] = Field(default_factory=dict)
    products: dict[str, dict[str, Any]] = Field(default_factory=dict)
    programs: dict[str, dict[str, Any]] = Field(default_factory=dict)
