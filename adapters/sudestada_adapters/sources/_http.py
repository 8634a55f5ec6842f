"""Files on a web server: fixed addresses that change, and addresses made from model cycles and leads."""

import hashlib
import re
import time
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from pathlib import PurePosixPath
from urllib.parse import parse_qs, urlsplit

import httpx
from pydantic import Field, SecretStr, field_validator

from ._seam import Delivery, Failure, Source, SourceSettings

_PLACEHOLDER = re.compile(r"\{(\w*)(?::([^{}]*))?\}")
_NOT_THERE = (404, 410)


class HttpSettings(SourceSettings):
    urls: list[str] = Field(min_length=1)
    """Each may hold `{cycle:%Y%m%d%H}` and `{lead:03d}`, with any format of a time and of a whole number."""
    cycle_hours: int = Field(default=6, ge=1, le=24)
    cycles_back: int = Field(default=2, ge=1)
    """How many of the latest cycles to look for."""
    delay_hours: float = Field(default=0.0, ge=0)
    """How long after its time a cycle first appears."""
    last_lead_hours: int = Field(default=96, ge=0)
    lead_step_hours: int = Field(default=3, ge=1)
    headers: dict[str, SecretStr] = Field(default_factory=dict)
    timeout_seconds: float = Field(default=60.0, gt=0)
    pause_seconds: float = Field(default=0.6, ge=0)
    """Between requests. NOMADS allows 120 a minute."""

    @field_validator("urls")
    @classmethod
    def _must_expand(cls, urls: list[str]) -> list[str]:
        for url in urls:
            address = urlsplit(_expand(url, datetime(2000, 1, 1), 0))
            if address.scheme not in ("http", "https") or not address.hostname:
                raise ValueError("each address must start with http:// or https:// and a host")
        return urls


def _expand(url: str, cycle: datetime, lead: int) -> str:
    def fill(placeholder: re.Match[str]) -> str:
        if placeholder[1] == "cycle":
            return cycle.strftime(placeholder[2] or "%Y%m%d%H")
        if placeholder[1] == "lead":
            return format(lead, placeholder[2] or "d")
        raise ValueError(f"{placeholder[0]} is not a placeholder; there are {{cycle}} and {{lead}}")

    return _PLACEHOLDER.sub(fill, url)


def _key(url: str) -> str:
    """The address without its login and query, which may hold secrets, but still unique."""
    parts = urlsplit(url)
    query = "?" + hashlib.sha256(parts.query.encode()).hexdigest()[:12] if parts.query else ""
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}{query}"


def _file_name(url: str) -> str:
    parts = urlsplit(url)
    return PurePosixPath(parse_qs(parts.query).get("file", [parts.path])[0]).name or "index"


class Http(Source[HttpSettings]):
    name = "http"
    settings_type = HttpSettings
    refetches_quarantined = True

    def check(self, now: datetime) -> str | None:
        url = _expand(self.settings.urls[0], self._cycles(now)[0], 0)
        try:
            with self._client() as client, client.stream("GET", url) as response:
                failed = response.is_error and not (response.status_code in _NOT_THERE and url != self.settings.urls[0])
                return f"{_key(url)}: HTTP {response.status_code}" if failed else None
        except httpx.HTTPError as error:
            return f"{_key(url)}: {type(error).__name__}"

    def poll(self, now: datetime, seen: Mapping[str, str]) -> Iterator[Delivery | Failure]:
        settings = self.settings
        with self._client() as client:
            for template in settings.urls:
                if "{cycle" not in template:
                    leads = self._leads(template)
                    urls = (_expand(template, now, lead) for lead in leads)
                    yield from filter(
                        None, (self._fetch(client, url, seen.get(_key(url)), must_exist=True) for url in urls)
                    )
                    continue
                for cycle in self._cycles(now):
                    yield from self._poll_cycle(client, template, cycle, seen)

    def _poll_cycle(
        self, client: httpx.Client, template: str, cycle: datetime, seen: Mapping[str, str]
    ) -> Iterator[Delivery | Failure]:
        """A cycle's files never change, and appear in order of lead: two absent in a row end the search."""
        absent = 0
        for url in (_expand(template, cycle, lead) for lead in self._leads(template)):
            result = self._fetch(client, url, None, must_exist=False) if _key(url) not in seen else None
            absent = 0 if _key(url) in seen or isinstance(result, Delivery) else absent + 1
            if result:
                yield result
            if absent == 2:
                return

    def _fetch(
        self, client: httpx.Client, url: str, version: str | None, *, must_exist: bool
    ) -> Delivery | Failure | None:
        time.sleep(self.settings.pause_seconds)
        condition, _, value = (version or "").partition(" ")
        try:
            with client.stream("GET", url, headers={condition: value} if value else {}) as response:
                if response.status_code == 304 or (response.status_code in _NOT_THERE and not must_exist):
                    return None
                if response.status_code != 200:
                    return Failure(_key(url), f"HTTP {response.status_code} {response.reason_phrase}")
                data = bytearray()
                for chunk in response.iter_bytes():
                    data += chunk
                    if len(data) > self.settings.largest_item_mb * 2**20:
                        return Failure(
                            _key(url), f"it is larger than largest_item_mb ({self.settings.largest_item_mb:g})"
                        )
        except httpx.HTTPError as error:
            return Failure(_key(url), f"{type(error).__name__}: {error}")
        return Delivery(_key(url), _validator(response.headers), _file_name(url), bytes(data))

    def _cycles(self, now: datetime) -> list[datetime]:
        """The cycles that may be out by now, oldest first."""
        ready, step = now - timedelta(hours=self.settings.delay_hours), self.settings.cycle_hours
        latest = ready.replace(hour=ready.hour // step * step, minute=0, second=0, microsecond=0)
        return [latest - timedelta(hours=step * back) for back in reversed(range(self.settings.cycles_back))]

    def _leads(self, template: str) -> range:
        return range(0, self.settings.last_lead_hours + 1 if "{lead" in template else 1, self.settings.lead_step_hours)

    def _client(self) -> httpx.Client:
        secret = {name: value.get_secret_value() for name, value in self.settings.headers.items()}
        # A redirect could carry the configured headers to another host, so it is followed only without them.
        return httpx.Client(
            headers={"User-Agent": "sudestada"} | secret,
            timeout=self.settings.timeout_seconds,
            follow_redirects=not secret,
        )


def _validator(headers: httpx.Headers) -> str:
    """The header that asks for this item only if it has changed."""
    if "etag" in headers:
        return f"If-None-Match {headers['etag']}"
    return f"If-Modified-Since {headers['last-modified']}" if "last-modified" in headers else ""


SOURCE = Http
