"""Observations, and the platforms that they come from."""

import base64
import json
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

import pandas as pd
from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response

from sudestada_models.quality import without_flagged

from ..._daemon import Daemon
from ..._pipeline.centre import Centre
from ..._store.observation_pages import has_reported, kinds_reported, read_page, read_reporting
from ..._store.reports import Key
from .errors import must_be_among
from .formats import Rows, TableFormat, answers, table_response
from .paging import Limit, Page, Paging
from .places import Area, parse_box
from .router import strict_router
from .times import Interval, Period
from .variables import is_known

_KINDS = ("station", "buoy", "altimeter", "sounding")
_LEADING = ["kind", "platform", "time", "lat", "lon"]
_QUALIFIERS = ("period_h", "rain_period_h", "report")
"""Without these, a day's mean could pass for a reading, or six hours' rain for one's."""
Box = Annotated[str | None, Query(description="WEST,SOUTH,EAST,NORTH", examples=["-70,-56,-40,-26"])]


@dataclass(frozen=True)
class Wanted:
    """What every query for data may say."""

    period: Interval
    names: list[str] | None
    page: Page
    after: Key | None = None
    with_flagged: bool = False


def _wanted(
    request: Request,
    period: Period,
    names: Annotated[str | None, Query(alias="parameter-name", description="Variables, parted by commas.")] = None,
    limit: Limit = None,
    after: Annotated[str | None, Query(description="From the link to the next page of observations.")] = None,
    flagged: Annotated[bool, Query(description="Add observed values that failed a check, as NAME_flagged.")] = False,
) -> Wanted:
    chosen = None if names is None else list(dict.fromkeys(name.strip() for name in names.split(",")))
    return Wanted(period, chosen, Page(request, limit), _key_of(after) if after else None, flagged)


Asked = Annotated[Wanted, Depends(_wanted)]


def _cursor(key: Key) -> str:
    return base64.urlsafe_b64encode(json.dumps([key[0], key[1].isoformat(), key[2]]).encode()).decode()


def _key_of(cursor: str) -> Key:
    try:
        platform, text, variant = json.loads(base64.urlsafe_b64decode(cursor))
        time = datetime.fromisoformat(text)
        if not time.tzinfo and b"\0" not in platform.encode() + variant.encode():
            return platform, time, variant
    except (ValueError, TypeError, AttributeError, RecursionError):
        pass
    raise HTTPException(400, "after: this is not from a link to a next page")


def observation_rows(
    centre: Centre, kind: str, wanted: Wanted, platform: str | None = None, area: Area | None = None
) -> Rows:
    """A flagged value is left out of its column, and `flags` says why."""
    period, most = (wanted.period.first, wanted.period.end), wanted.page.limit
    box = (area.west, area.south, area.east, area.north) if area else None
    with centre.store.db.read() as connection:
        must_be_among("kind", kind, _KINDS if kind in _KINDS else {*_KINDS, *kinds_reported(connection)})
        reported, last = read_page(connection, kind, period, most, platform=platform, box=box, after=wanted.after)
        if platform is not None and reported.empty and not has_reported(connection, kind, platform):
            raise HTTPException(404, f"no {kind} named {platform[:100]!r} has reported")
    following = wanted.page.following(most + 1, after=_cursor(last)) if last else None
    good = without_flagged(reported).assign(kind=kind)
    names = _variables(good, wanted)
    table = good.reindex(columns=[*_LEADING, *names, "flags"])
    for name in ("lat", "lon", *names) if wanted.with_flagged else ():
        if name in reported and (failed := reported[name].notna() & good[name].isna()).any():
            table[f"{name}_flagged"] = reported[name].where(failed)
    if area:
        table = table.dropna(subset=["lat", "lon"])
        table = table[area.holds(table["lat"].to_numpy(), table["lon"].to_numpy())]
    return Rows(table, "-".join(filter(None, (kind, platform))), following=following)


def _variables(table: pd.DataFrame, wanted: Wanted) -> list[str]:
    """A name that is not one of ours must be on the first page; a later page may lack it."""
    present = [name for name in table.columns if name not in (*_LEADING, "flags")]
    if wanted.names is None:
        return present
    for name in wanted.names if present and not wanted.after else ():
        if not is_known(name):
            must_be_among("variable", name, present, 400)
    levels = ("pressure", "height") if (table["kind"] == "sounding").any() else ()
    needed = [name for name in (*levels, *_QUALIFIERS) if name in present]
    return [name for name in dict.fromkeys([*wanted.names, *needed]) if name not in (*_LEADING, "flags")]


def routes(daemon: Daemon) -> APIRouter:
    router = strict_router("observations")

    @router.get("/observations/{kind}", responses=answers())
    def observations(
        kind: str, wanted: Asked, platform: str | None = None, bbox: Box = None, f: TableFormat = "json"
    ) -> Response:
        """Reports of a kind (station, buoy, altimeter or sounding), oldest first. A sounding has a row a level."""
        area = None if bbox is None else parse_box(bbox)
        return table_response(daemon.centre, observation_rows(daemon.centre, kind, wanted, platform, area), f)

    @router.get("/platforms", responses=answers())
    def platforms(page: Paging, kind: str | None = None, bbox: Box = None, f: TableFormat = "json") -> Response:
        """The stations, buoys, ships and satellites that have reported, with their latest position."""
        with daemon.centre.store.db.read() as connection:
            must_be_among("kind", kind or "station", {*_KINDS, *kinds_reported(connection)})
            table = read_reporting(connection, kind)
        if bbox is not None:
            table = table[parse_box(bbox).holds(table["lat"].to_numpy(), table["lon"].to_numpy())]
        return table_response(daemon.centre, Rows(table, "platforms").paged(page), f)

    return router
