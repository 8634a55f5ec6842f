"""Quality control of what was decoded, with the register's positions and with stored reports as witnesses."""

from datetime import datetime, timedelta

import pandas as pd
from sqlalchemy import Connection

from sudestada_adapters.formats import Decoded
from sudestada_models.quality import flag_suspect
from sudestada_models.quality._all_checks import is_daily
from sudestada_models.quality._places import neighbours_of
from sudestada_models.quality._series import history_hours, possibly_stuck

from .._clock import SystemClock
from .._register import Register
from .._store.observations import read_witnesses, reporting_places

_ENOUGH_ALONE = 5000
"""Reports of one kind in an item, above which it is checked against itself only."""
_SAME_HOUR = timedelta(minutes=59)


def checked(
    decoded: Decoded,
    now: datetime | None = None,
    register: Register | None = None,
    connection: Connection | None = None,
) -> Decoded:
    """Only the flags change: reports keep the platform and the position that they came with."""
    now = now or SystemClock().now()
    for kind, table in decoded.observations.items():
        placed, others = table, None
        if register and kind in ("station", "buoy"):
            placed = register.applied_to(table, kind)
            placed["elevation"] = register.column(placed["platform"], "elevation")
            if connection and len(table) <= _ENOUGH_ALONE:
                others = _witnesses(connection, kind, placed)
                others["elevation"] = register.column(others["platform"], "elevation")
        decoded.observations[kind] = table.assign(flags=flag_suspect(placed, kind, others=others, now=now)["flags"])
    return decoded


def _witnesses(connection: Connection, kind: str, table: pd.DataFrame) -> pd.DataFrame:
    daily = is_daily(table)
    parts = [part for days in set(daily.tolist()) for part in _around(connection, kind, table[daily == days], days)]
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)


def _around(connection: Connection, kind: str, table: pd.DataFrame, daily: bool) -> list[pd.DataFrame]:
    """The platforms' own reports around these, older ones where a sensor may be stuck, and their neighbours'."""
    first, last, own = table["time"].min().to_pydatetime(), table["time"].max().to_pydatetime(), set(table["platform"])
    near, far = (timedelta(hours=hours) for hours in history_hours(daily))
    parts = [read_witnesses(connection, kind, own, first - near, last + near + _SAME_HOUR, daily)]
    if len(parts[0]) and (unchanging := possibly_stuck(pd.concat([parts[0], table], ignore_index=True), daily)):
        parts.append(read_witnesses(connection, kind, unchanging, first - far, first - near, daily))
    if kind == "station" and (neighbours := neighbours_of(table, reporting_places(connection, kind)) - own):
        parts.append(read_witnesses(connection, kind, neighbours, first - _SAME_HOUR, last + _SAME_HOUR, daily))
    return parts
