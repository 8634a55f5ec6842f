"""Long answers in pages. None is cut short without saying so."""

from dataclasses import dataclass
from typing import Annotated, Any
from urllib.parse import quote, urlencode

from fastapi import Depends, HTTPException, Query, Request

from ..access import origin

USUAL_LIMIT, MOST_ROWS = 1000, 50_000
_FILES = ("csv", "netcdf")


def address(request: Request, path: str | None = None, **changes: Any) -> str:
    """The absolute address of a path; without one, that of this request with some of its parameters changed."""
    query = {k: v for k, v in ((dict(request.query_params) if path is None else {}) | changes).items() if v is not None}
    path = path or (request.scope.get("raw_path") or b"").decode("latin-1") or quote(request.scope["path"])
    return origin(request) + quote(path, safe="/%:") + (f"?{urlencode(query)}" if query else "")


@dataclass(frozen=True)
class Page:
    request: Request
    asked: int | None
    offset: int = 0

    @property
    def _is_whole_file(self) -> bool:
        """A file has nowhere to say that more follows, so it is paged only for those who ask for pages."""
        return self.asked is None and self.request.query_params.get("f", "").lower() in _FILES

    @property
    def limit(self) -> int:
        return self.asked or (MOST_ROWS if self._is_whole_file else USUAL_LIMIT)

    def following(self, found: int, **where: Any) -> str | None:
        """The next page's address, if there is one: fetch `limit` + 1 rows from `offset`, and say how many came."""
        if found <= self.limit:
            return None
        if self._is_whole_file:
            cause = f"this is too much for one file, which has at most {self.limit} rows"
            raise HTTPException(413, f"{cause}: ask for less, or give `limit` and follow the Link header")
        return address(self.request, **(where or {"offset": self.offset + self.limit}))


Limit = Annotated[
    int | None,
    Query(ge=1, le=MOST_ROWS, description=f"Rows in a page; {USUAL_LIMIT} by default, but CSV and NetCDF come whole."),
]


def _page(request: Request, limit: Limit = None, offset: Annotated[int, Query(ge=0, le=10**9)] = 0) -> Page:
    return Page(request, limit, offset)


Paging = Annotated[Page, Depends(_page)]
"""A route's argument, from the query's `limit` and `offset`."""
