"""Warnings and what is watched for them; a bulletin keeps its values and the user's template."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_KEY = ["product", "hazard", "kind", "place"]


def upgrade() -> None:
    for name in ("facts", "template"):
        op.add_column("bulletins", sa.Column(name, sa.Text()))
    op.create_table(
        "warnings",
        sa.Column("id", _ID, nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("identifier", *_KEY, "msg_type")),
        *(sa.Column(name, sa.DateTime(), nullable=False) for name in ("time", "sent", "expires")),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("content", "cap")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_warnings")),
        sa.UniqueConstraint("identifier", name=op.f("uq_warnings_identifier")),
    )
    op.create_index(op.f("ix_warnings_expires"), "warnings", ["expires"])
    op.create_index(op.f("ix_warnings_product_hazard_kind_place"), "warnings", _KEY)
    op.create_table(
        "watches",
        *(sa.Column(name, sa.Text(), nullable=False) for name in (*_KEY, "scope")),
        sa.Column("time", sa.DateTime(), nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint(*_KEY, name=op.f("pk_watches")),
    )
