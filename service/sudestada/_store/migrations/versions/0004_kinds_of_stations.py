"""A listed station is on land or at sea, and a matched pair is stored under its station."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_KIND_OF_LIST = """(
    SELECT CASE WHEN format = 'ndbc-stations' THEN 'buoy'
                WHEN format IN ('ghcn-daily', 'inta', 'smn') THEN 'station' ELSE '' END
    FROM items WHERE items.id = item_id
)"""
_STATION = "substr(platform, 1, length(platform) - 13)"
"""Of `STATION#` and a digest of twelve figures."""


def upgrade() -> None:
    _add_kind_to_key()
    op.execute(
        f"""
        UPDATE reporters SET platform = reported, lat = NULL, lon = NULL, elevation = NULL, item_id = NULL
        WHERE {_KIND_OF_LIST} = CASE WHEN kind IN ('buoy', 'altimeter') THEN 'station' ELSE 'buoy' END
        """
    )
    _store_pairs_by_station()
    op.execute("UPDATE marks SET value = value || '+' WHERE name = 'version of reporters'")


def _add_kind_to_key() -> None:
    """SQLite cannot change a key, so the table is made again."""
    op.execute(f"CREATE TABLE platforms_0003 AS SELECT platforms.*, {_KIND_OF_LIST} AS kind FROM platforms")
    op.drop_table("platforms")
    table = op.create_table(
        "platforms",
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("platform", "name")),
        *(sa.Column(name, sa.Double()) for name in ("lat", "lon", "elevation")),
        sa.Column("item_id", _ID, nullable=False),
        *(sa.Column(name, sa.Text()) for name in ("ids", "names")),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["item_id"], ["items.id"], name=op.f("fk_platforms_item_id")),
        sa.PrimaryKeyConstraint("platform", "kind", name=op.f("pk_platforms")),
    )
    columns = ", ".join(table.columns.keys())
    op.execute(f"INSERT INTO platforms ({columns}) SELECT {columns} FROM platforms_0003")
    op.drop_table("platforms_0003")


def _store_pairs_by_station() -> None:
    for table in ("observations", "superseded_observations"):
        op.execute(
            f"""
            UPDATE {table} SET platform = {_STATION}, variant = substr(platform, length(platform) - 11),
                content = replace(content, '"station":"' || {_STATION} || '",', '')
            WHERE kind = 'pair' AND platform LIKE '_%#____________'
            """
        )
    op.execute("DELETE FROM reporters WHERE kind = 'pair'")
    op.execute(
        """
        INSERT INTO reporters (kind, reported, own_lat, own_lon, platform)
        SELECT kind, platform, avg(lat), avg(lon), platform
        FROM (
            SELECT kind, platform, lat, lon FROM observations WHERE kind = 'pair'
            UNION SELECT kind, platform, lat, lon FROM superseded_observations WHERE kind = 'pair'
        ) AS pairs GROUP BY kind, platform
        """
    )
