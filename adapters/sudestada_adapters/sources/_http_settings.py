"""What an HTTP feed can be told."""

from datetime import datetime
from typing import Self
from urllib.parse import urlsplit

import httpx
from pydantic import Field, SecretStr, model_validator

from ._grib_index import IndexKind
from ._templates import CycleSettings, expand
from ._web_client import WebSettings


class HttpSettings(WebSettings, CycleSettings):
    urls: list[str] = Field(min_length=1)
    """Each may hold `{cycle:%Y%m%d%H}`, `{lead:03d}` and `{id}`, with any format of a time and of a whole number."""
    root: str | None = None
    """What `urls` start from, unless they are whole addresses."""
    mirrors: list[str] = Field(default_factory=list)
    """Other roots with the same files, tried in turn."""
    ids: list[str] = Field(default_factory=list)
    file_name: str | None = None
    """The items' name, with the same placeholders, where the address does not give a useful one."""
    last_lead_hours: int = Field(default=96, ge=0)
    lead_step_hours: int = Field(default=3, ge=1)
    recheck_hours: float = Field(default=0.0, ge=0)
    """For how long after a cycle's time its files may still change."""
    newest: int | None = Field(default=None, ge=1)
    """If set, `*` in a path is looked up in the server's listings, and this many of the last names are taken."""
    unchanging: bool = False
    """Whether a file without a cycle is fetched only once."""
    index: IndexKind | None = None
    fields: list[str] = Field(default_factory=list)
    optional_fields: list[str] = Field(default_factory=list)
    headers: dict[str, SecretStr] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _must_fit_together(self) -> Self:
        for key, urls in (
            ("root", [self.root] if self.root else []),
            ("urls", self.templates),
            ("mirrors", self.mirrors),
        ):
            for url in urls:
                if not is_web_address(expand(url, datetime(2000, 1, 1), 0, "id")):
                    raise ValueError(f"{key}: each address must start with http:// or https:// and a host")
        expand(self.file_name or "", datetime(2000, 1, 1))
        if self.mirrors and not self.root:
            raise ValueError("mirrors: set `root` as well, the part of the addresses that a mirror replaces")
        if bool(self.index) != bool(self.fields) or (self.optional_fields and not self.index):
            raise ValueError("`index` and `fields` go together")
        if any("{id" in url for url in self.urls) and not self.ids:
            raise ValueError("ids: an address has {id}, so give at least one")
        for name, value in self.headers.items():
            if not (text := name + value.get_secret_value()).isascii() or not text.isprintable() or text[-1:] == " ":
                raise ValueError(f"headers: {name!r} must be one line of ASCII text, with no space at its end")
        return self

    @property
    def templates(self) -> list[str]:
        return [
            _under(self.root, url) if self.root and not url.startswith(("http://", "https://")) else url
            for url in self.urls
        ]

    def mirrored(self, url: str) -> list[str]:
        """The same file on each mirror."""
        root = _under(self.root or "", "")
        return [_under(mirror, url[len(root) :]) for mirror in self.mirrors if url.startswith(root)]


def _under(root: str, path: str) -> str:
    return f"{root.rstrip('/')}/{path.lstrip('/')}"


def is_web_address(url: str) -> bool:
    try:
        return urlsplit(url).scheme in ("http", "https") and bool(httpx.URL(url).host)
    except (ValueError, httpx.InvalidURL):
        return False
