"""Other ids and names of stations, and the platform that each reported id or name stands for."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("platforms", sa.Column("ids", sa.Text()))
    op.add_column("platforms", sa.Column("names", sa.Text()))
    op.create_table(
        "reporters",
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("reported", sa.Text(), nullable=False),
        sa.Column("own_lat", sa.Double()),
        sa.Column("own_lon", sa.Double()),
        sa.Column("platform", sa.Text(), nullable=False),
        sa.Column("lat", sa.Double()),
        sa.Column("lon", sa.Double()),
        sa.Column("elevation", sa.Double()),
        sa.Column("item_id", _ID),
        sa.Column("moved_by", _ID),
        sa.ForeignKeyConstraint(["item_id"], ["items.id"], name=op.f("fk_reporters_item_id")),
        sa.ForeignKeyConstraint(["moved_by"], ["items.id"], name=op.f("fk_reporters_moved_by")),
        sa.PrimaryKeyConstraint("kind", "reported", name=op.f("pk_reporters")),
    )
    op.execute(
        """
        INSERT INTO reporters (kind, reported, own_lat, own_lon, platform, lat, lon, elevation, item_id)
        SELECT o.kind, o.platform, o.lat, o.lon, o.platform, p.lat, p.lon, p.elevation, p.item_id
        FROM (SELECT kind, platform, avg(lat) AS lat, avg(lon) AS lon FROM observations GROUP BY kind, platform) AS o
        LEFT JOIN platforms AS p ON p.platform = o.platform
        """
    )
