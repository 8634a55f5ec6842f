"""Names and positions from station lists."""

import pandas as pd
from sqlalchemy import Connection, select

from .database import upsert
from .schema import platforms

_COLUMNS = ["platform", "name", "lat", "lon", "elevation"]


def store_platforms(connection: Connection, table: pd.DataFrame, item_id: int) -> int:
    """Add or correct stations, and return how many changed. What a list leaves blank stays as it was."""
    stored = {row.platform: row._asdict() for row in connection.execute(select(platforms))}
    changed = 0
    for listed in table[_COLUMNS].to_dict("records"):
        old = stored.get(listed["platform"], {"name": "", "item_id": 0})
        new = old | {str(name): value for name, value in listed.items() if pd.notna(value) and value != ""}
        if new != old and item_id >= old["item_id"]:
            upsert(connection, platforms, new | {"item_id": item_id})
            changed += 1
    return changed


def read_platforms(connection: Connection, item_id: int | None = None) -> pd.DataFrame:
    query = select(*(platforms.c[name] for name in _COLUMNS)).order_by(platforms.c.platform)
    rows = connection.execute(query if item_id is None else query.where(platforms.c.item_id == item_id)).all()
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"lat": float, "lon": float, "elevation": float})
