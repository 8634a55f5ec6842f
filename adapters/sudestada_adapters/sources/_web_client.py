"""One download over HTTP: polite, bounded, and kept to the allowed hosts."""

import fnmatch
import hashlib
import re
import time
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

import httpx
from pydantic import Field

from ..formats._text import excerpt, words_of_page
from ._politeness import BackOff, wait_for_turn
from ._receiving import Spool, TooLargeError, check_size
from ._seam import SourceSettings

_MOST_REDIRECTS = 10
_LONGEST_MESSAGE = 16_384
_PAGE = re.compile(r"<(!doctype html|html|head|body|title|h1|br|error)\b", re.IGNORECASE)  # other XML may be data
# What is sent compressed all the same stays so, and is unpacked later within the limits.
_HEADERS = {"User-Agent": "sudestada", "Accept-Encoding": "identity"}


class WebSettings(SourceSettings):
    timeout_seconds: float = Field(default=60.0, gt=0)
    """How long a server may be silent."""
    longest_download_seconds: float = Field(default=3600.0, gt=0)
    pause_seconds: float = Field(default=0.6, ge=0)
    """Between requests to one host. NOMADS allows 120 a minute."""
    backoff_seconds: float = Field(default=30.0, ge=0)
    longest_backoff_seconds: float = Field(default=1800.0, ge=0)
    allowed_hosts: list[str] | None = None
    """Where links and redirects may lead: names, with `*` and a port if wanted."""
    busy_statuses: list[int] = Field(default=[429, 503])
    busy_texts: list[str] = Field(default_factory=list)
    absent_texts: list[str] = Field(default_factory=list)
    """Words by which a short reply with status 200 says that the server is busy, or that the file is not there."""
    refuse_pages: bool = False
    """Whether an empty reply or an HTML page in place of a file means that the server is in trouble."""


class FetchError(Exception):
    pass


class AbsentError(FetchError):
    """The server works, and does not have it."""


class BusyError(FetchError):
    """The whole server is busy or out of reach."""

    def __init__(self, cause: str, retry_after: float = 0.0) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


class RefusedError(FetchError):
    """It is past one of our own limits."""


@dataclass(frozen=True)
class Reply:
    data: bytes
    validator: str
    """The header that asks for this content again only if it has changed."""


def key_of(url: str) -> str:
    """The address without its login and query, which may hold secrets, but still unique."""
    parts = urlsplit(url)
    query = "?" + hashlib.sha256(parts.query.encode()).hexdigest()[:12] if parts.query else ""
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}{query}"


def is_allowed(url: httpx.URL, patterns: Sequence[str]) -> bool:
    host = f"[{url.host}]" if ":" in url.host else url.host
    names = (host, f"{host}:{url.port or (443 if url.scheme == 'https' else 80)}")
    literal = (pattern.lower().replace("[", "[[]") for pattern in patterns)
    return any(fnmatch.fnmatchcase(name, pattern) for pattern in literal for name in names)


class WebClient:
    """It remembers failures from one poll to the next."""

    def __init__(self, settings: WebSettings) -> None:
        self._settings = settings
        self._back_off = BackOff(settings.backoff_seconds, settings.longest_backoff_seconds)
        self._client: httpx.Client | None = None

    def close(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    def get(
        self,
        url: str,
        *,
        secrets: Mapping[str, str] | None = None,
        validator: str = "",
        span: tuple[int, int | None] | None = None,
        is_listing: bool = False,
    ) -> Reply | None:
        """The content, or its bytes from `span[0]` up to `span[1]`; None if there is no news. Raises `FetchError`."""
        host = httpx.URL(url).netloc.decode()
        if cause := self._back_off.holds(host):
            raise BusyError(cause)
        if cause := self._back_off.holds(url):
            raise FetchError(cause)
        condition, _, value = validator.partition(" ")
        headers = {**(secrets or {}), **({condition: value} if value else {})}
        if span:
            headers["Range"] = f"bytes={span[0]}-{'' if span[1] is None else span[1] - 1}"
        try:
            reply = self._download(url, headers, span, may_redirect=not secrets)
            if reply and not is_listing:
                self._look_for_errors(reply.data)
        except BusyError as error:
            self._back_off.failed(host, str(error), error.retry_after)
            raise
        except AbsentError:
            self._back_off.worked(host)
            raise
        except FetchError as error:
            self._back_off.failed(url, str(error))
            raise
        self._back_off.worked(host)
        self._back_off.worked(url)
        return reply

    def _download(
        self, url: str, headers: dict[str, str], span: tuple[int, int | None] | None, may_redirect: bool
    ) -> Reply | None:
        settings = self._settings
        client = self._client = self._client or httpx.Client(headers=_HEADERS, timeout=settings.timeout_seconds)
        try:
            request = client.build_request("GET", url, headers=headers)
            for _ in range(_MOST_REDIRECTS):
                wait_for_turn(request.url.netloc.decode(), settings.pause_seconds)
                with closing(client.send(request, stream=True)) as response:
                    following = response.next_request
                    if following is None or not may_redirect or response.status_code in settings.busy_statuses:
                        return self._reply(response, span)
                if settings.allowed_hosts is not None and not is_allowed(following.url, settings.allowed_hosts):
                    raise RefusedError(f"it redirects to {excerpt(following.url.host)}, which is not in allowed_hosts")
                request = following
        except TooLargeError as error:
            raise RefusedError(str(error)) from None
        except (httpx.ConnectError, httpx.ProxyError, httpx.TimeoutException) as error:
            raise BusyError(f"{type(error).__name__}: {error}") from error
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            raise FetchError(f"{type(error).__name__}: {error}") from error
        raise FetchError(f"it redirects more than {_MOST_REDIRECTS} times")

    def _reply(self, response: httpx.Response, span: tuple[int, int | None] | None) -> Reply | None:
        code, headers = response.status_code, response.headers
        status = f"HTTP {code} {response.reason_phrase}"
        if code in self._settings.busy_statuses:
            raise BusyError(status, _seconds_from(headers.get("retry-after", "")))
        if code in (404, 410):
            raise AbsentError(status)
        if code in (204, 304):
            return None
        if code == 206 and span and headers.get("content-range", "").startswith(f"bytes {span[0]}-"):
            span = (0, None if span[1] is None else span[1] - span[0])
        elif code != 200:
            raise FetchError(status)
        if span is None and re.fullmatch(r"[0-9]+", length := headers.get("content-length", "")):
            check_size(int(length), self._settings.largest_item_mb)
        return Reply(self._body(response, *(span or (0, None))), _validator(headers))

    def _body(self, response: httpx.Response, start: int, end: int | None) -> bytes:
        """A server may ignore a range and send the whole file, of which only the range is then kept."""
        at, longest = 0, self._settings.longest_download_seconds
        deadline = time.monotonic() + longest
        with Spool(self._settings.largest_item_mb) as spool:
            for chunk in response.iter_raw():
                spool.write(chunk[max(start - at, 0) : None if end is None else max(end - at, 0)])
                at += len(chunk)
                if end is not None and at > end:
                    break
                if time.monotonic() > deadline:
                    raise BusyError(f"the download takes more than longest_download_seconds ({longest:g})")
            return spool.content()

    def _look_for_errors(self, data: bytes) -> None:
        text = data[:_LONGEST_MESSAGE].decode("latin-1")

        def says(phrases: list[str]) -> bool:
            return len(data) < _LONGEST_MESSAGE and any(phrase.lower() in text.lower() for phrase in phrases)

        if says(self._settings.absent_texts):
            raise AbsentError(f"the server says {excerpt(words_of_page(text), 120)}")
        is_page = text.lstrip().startswith("<") and _PAGE.search(text)
        if says(self._settings.busy_texts) or (self._settings.refuse_pages and is_page):
            raise BusyError(f"in place of data, the server says {excerpt(words_of_page(text), 120)}")
        if self._settings.refuse_pages and not data:
            raise BusyError("the server sent an empty file")


def _validator(headers: httpx.Headers) -> str:
    if "etag" in headers and headers["etag"].isascii():
        return f"If-None-Match {headers['etag']}"
    changed = headers.get("last-modified", "")
    # A date has whole seconds, so it would hide a second change within the second of the reply.
    return f"If-Modified-Since {changed}" if changed and changed.isascii() and changed != headers.get("date") else ""


def _seconds_from(retry_after: str) -> float:
    if re.fullmatch(r"[0-9]+", retry_after):
        return float(retry_after)
    with suppress(ValueError, TypeError, OverflowError):
        return (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    return 0.0
