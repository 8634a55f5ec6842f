"""Files on a web server: fixed addresses that change, addresses made from cycles, and files in listings."""

import fnmatch
import html
import re
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path, PurePosixPath
from typing import TypeVar
from urllib.parse import parse_qs, quote, unquote, urlsplit

from ..formats._text import printable_name
from ._grib_index import index_url, is_whole, read_index, spans_of
from ._http_settings import HttpSettings
from ._receiving import TooLargeError, check_size
from ._seam import Delivery, Failure, Source, Unreachable
from ._templates import expand
from ._web_client import AbsentError, BusyError, FetchError, RefusedError, Reply, WebClient, key_of

_LINK = re.compile(r"""href\s*=\s*["']?([^"'\s<>?#]+)""", re.IGNORECASE)
_FOLDERS_LISTED = 2  # the newest may just have been started
_CHECK = {"timeout_seconds": 10.0, "pause_seconds": 0.0}
_Result = TypeVar("_Result")
_Get = Callable[..., Reply | None]
_Found = Iterator[Delivery | Failure]


class Http(Source[HttpSettings]):
    name = "http"
    settings_type = HttpSettings
    refetches_quarantined = True
    remote = True

    def __init__(self, settings: HttpSettings, base: Path) -> None:
        super().__init__(settings, base)
        self._client = WebClient(settings)

    def check(self, now: datetime) -> str | None:
        settings, template = self.settings, self.settings.templates[0]
        url = expand(template, settings.cycles(now)[0], 0, next(iter(settings.ids), ""))
        if is_listing := bool(settings.newest and "*" in url):
            url = url[: url.rindex("/", 0, url.index("*")) + 1]
        elif settings.index:
            url = index_url(url, settings.index)
        probe = Http(settings.model_copy(update=_CHECK), self.base)
        try:
            probe._from_any_mirror(url, lambda get, at: get(at, is_listing=is_listing))
        except BusyError as error:
            return Unreachable(f"{key_of(url)}: {error}")
        except FetchError as error:
            return None if isinstance(error, AbsentError) and "{cycle" in template else f"{key_of(url)}: {error}"
        finally:
            probe._client.close()
        return None

    def poll(self, now: datetime, seen: Mapping[str, str]) -> _Found:
        try:
            for template in self.settings.templates:
                ids = self.settings.ids if "{id" in template else [""]
                if "{cycle" in template:
                    yield from self._poll_cycles(template, ids, now, seen)
                    continue
                for id in ids:
                    for lead in self._leads(template):
                        yield from self._poll_fixed(partial(expand, cycle=now, lead=lead, id=id), template, seen)
        finally:
            self._client.close()

    def _poll_fixed(self, fill: Callable[[str], str], template: str, seen: Mapping[str, str]) -> _Found:
        try:
            yield from self._poll_address(fill, template, seen, may_change=not self.settings.unchanging)
        except AbsentError as error:
            yield Failure(key_of(fill(template)), self._naming(fill) + str(error))

    def _poll_cycles(self, template: str, ids: list[str], now: datetime, seen: Mapping[str, str]) -> _Found:
        """A cycle's files appear in order of lead: two absent in a row end the search."""
        cycles, all_absent = self.settings.cycles(now), True
        for cycle, id in ((cycle, id) for cycle in cycles for id in ids):
            absent, may_change = 0, now - cycle < timedelta(hours=self.settings.recheck_hours)
            for lead in self._leads(template):
                try:
                    fill = partial(expand, cycle=cycle, lead=lead, id=id)
                    yield from self._poll_address(fill, template, seen, may_change=may_change)
                    absent, all_absent = 0, False
                except AbsentError:
                    if (absent := absent + 1) == 2:
                        break
        if all_absent and len(cycles) > 1:
            example = key_of(expand(template, cycles[0], 0, ids[0]))
            yield Failure(example, f"the server has no file of the last {len(cycles)} cycles")

    def _poll_address(
        self, fill: Callable[[str], str], template: str, seen: Mapping[str, str], *, may_change: bool
    ) -> _Found:
        """Raises `AbsentError`; other failures are yielded."""
        urls = [fill(template)]
        if self.settings.newest:
            try:
                urls = self._matches(urls[0])
            except AbsentError:
                raise
            except FetchError as error:
                yield Failure(key_of(urls.pop()), str(error))
        for url in urls:
            key = key_of(url)
            if key in seen and not may_change:
                continue
            try:
                reply, lacking = self._from_any_mirror(url, partial(self._content, seen.get(key, "")))
            except FetchError as error:
                if isinstance(error, AbsentError) and len(urls) == 1:
                    raise
                yield Failure(key, self._naming(fill) + str(error))
                continue
            if reply:
                name = fill(self.settings.file_name) if self.settings.file_name else _file_name(url)
                yield Delivery(key, reply.validator, printable_name(name), reply.data)
            if lacking:
                yield Failure(key, f"it came without {', '.join(lacking)}, which its index does not have")

    def _naming(self, fill: Callable[[str], str]) -> str:
        """A key hides the query, which may be all that tells one file from another."""
        return f"{fill(self.settings.file_name)}: " if self.settings.file_name else ""

    def _from_any_mirror(self, url: str, fetch: Callable[[_Get, str], _Result]) -> _Result:
        """The configured headers go to the main server only. One that answers "not there" is believed."""
        secrets = {name: value.get_secret_value() for name, value in self.settings.headers.items()}
        errors: list[FetchError] = []
        for address in (url, *self.settings.mirrored(url)):
            try:
                return fetch(partial(self._client.get, secrets=None if errors else secrets), address)
            except FetchError as error:
                errors.append(error)
        raise next((error for error in errors if isinstance(error, AbsentError)), errors[0])

    def _content(self, validator: str, get: _Get, url: str) -> tuple[Reply | None, list[str]]:
        """The file or its chosen fields, and the optional fields that it lacks."""
        settings = self.settings
        if settings.index is None:
            return get(url, validator=validator), []
        index = get(index_url(url, settings.index), validator=validator)
        if index is None:
            return None, []
        try:
            entries = read_index(index.data, settings.index)
        except ValueError as error:
            raise FetchError(str(error)) from None
        wanted = [*settings.fields, *settings.optional_fields]
        lacking = [field for field in wanted if not any(entry.is_field(field) for entry in entries)]
        if needed := [field for field in lacking if field in settings.fields]:
            raise FetchError(f"its index does not have {', '.join(needed)}")
        parts = []
        for span in spans_of(entries, wanted):
            part = get(url, span=span)
            if part is None or not is_whole(part.data, span):
                raise FetchError(f"byte {span[0]}: the file does not have the GRIB message that its index promises")
            parts.append(part.data)
            try:
                check_size(sum(map(len, parts)), settings.largest_item_mb)
            except TooLargeError as error:
                raise RefusedError(str(error)) from None
        return Reply(b"".join(parts), index.validator), lacking

    def _matches(self, url: str) -> list[str]:
        """Links give only names, so that a listing cannot lead out of its folder."""
        if "*" not in url.partition("?")[0]:
            return [url]
        start = url.rindex("/", 0, url.index("*")) + 1
        pattern, slash, rest = url[start:].partition("/")
        page = self._from_any_mirror(url[:start], lambda get, at: get(at, is_listing=True))
        links = _LINK.findall(page.data.decode(errors="replace")) if page else []
        names = {unquote(html.unescape(link)).rstrip("/").rpartition("/")[2] for link in links} - {"", ".", ".."}
        found = [
            url[:start] + quote(name) + slash + rest for name in sorted(names) if fnmatch.fnmatchcase(name, pattern)
        ]
        urls = []
        for match in found[-_FOLDERS_LISTED:] if "*" in rest else found:
            try:
                urls += self._matches(match)
            except AbsentError:
                continue
        if not urls:
            raise AbsentError("nothing in the server's listing matches")
        return urls[-(self.settings.newest or 1) :]

    def _leads(self, template: str) -> range:
        return range(0, self.settings.last_lead_hours + 1 if "{lead" in template else 1, self.settings.lead_step_hours)


def _file_name(url: str) -> str:
    parts = urlsplit(url)
    return PurePosixPath(parse_qs(parts.query).get("file", [parts.path])[0]).name or "index"


SOURCE = Http
