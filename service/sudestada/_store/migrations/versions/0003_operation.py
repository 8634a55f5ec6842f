"""What unattended running needs: processes, alerts, running totals, and a record of unfinished work."""

from datetime import UTC

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_TO_HANDLE = (
    "item.received",
    "observations.accepted",
    "grids.accepted",
    "platforms.accepted",
    "job.done",
    "bulletin.issued",
)
_TOTALS = {
    "feed": (
        "feed FROM items",
        {"items": "count(*)", "bytes": "sum(size)"}
        | {name: f"sum({name})" for name in ("reports", "flagged", "rejected")},
    ),
    "product": (
        "product FROM (SELECT product, (SELECT count(*) FROM bulletins WHERE job_id = jobs.id) AS n FROM jobs) AS j",
        {"jobs": "count(*)", "bulletins": "sum(n)"},
    ),
}


def upgrade() -> None:
    for table, column in (("items", "starts"), ("jobs", "abandoned"), ("messages", "abandoned")):
        op.add_column(table, sa.Column(column, sa.Integer(), nullable=False, server_default="0"))
    op.add_column("items", sa.Column("options", sa.Text()))
    op.add_column("items", sa.Column("raw_kept", sa.Boolean(), nullable=False, server_default=sa.true()))
    op.add_column("events", sa.Column("unhandled", sa.Boolean()))
    op.execute(f"UPDATE events SET unhandled = true WHERE NOT relayed AND type IN {_TO_HANDLE}")
    op.add_column("messages", sa.Column("taker", sa.Text()))
    op.add_column("messages", sa.Column("sequence", _ID))
    op.create_index("ix_items_raw_kept_received_at", "items", ["raw_kept", "received_at"])
    op.create_index("ix_deliveries_item_id", "deliveries", ["item_id"])
    op.create_index("ix_superseded_observations_kind_time", "superseded_observations", ["kind", "time"])
    for table, key, column in (("items", "id", "rejections"), ("events", "sequence", "unhandled")):
        filled = sa.text(f"{column} IS NOT NULL")
        op.create_index(f"ix_{table}_with_{column}", table, [key], sqlite_where=filled, postgresql_where=filled)
    op.create_table(
        "processes",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("host", sa.Text(), nullable=False),
        sa.Column("pid", sa.Integer(), nullable=False),
        sa.Column("started_at", sa.DateTime(), nullable=False),
        sa.Column("seen_at", sa.DateTime(), nullable=False),
        sa.Column("leads", sa.Boolean(), nullable=False),
        sa.Column("report", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_processes")),
    )
    op.create_table(
        "alerts",
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("origin", "scope", "name", "subject")),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("origin", "scope", "name", "subject", name=op.f("pk_alerts")),
    )
    tallies = op.create_table(
        "tallies",
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("topic", "name", "key")),
        sa.Column("value", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("topic", "name", "key", name=op.f("pk_tallies")),
    )
    for topic, (source, totals) in _TOTALS.items():
        for key, total in totals.items():
            rows = f"SELECT '{topic}', '{key}', {total}, {source} GROUP BY {topic}"
            op.execute(f"INSERT INTO tallies (topic, key, value, name) {rows}")
    latest = sa.text("SELECT feed, max(received_at) AS time FROM items WHERE state = 'accepted' GROUP BY feed")
    op.bulk_insert(
        tallies,
        [
            {"topic": "feed", "name": feed, "key": "latest accepted", "value": time.replace(tzinfo=UTC).timestamp()}
            for feed, time in op.get_bind().execute(latest.columns(time=sa.DateTime())).all()
        ],
    )
