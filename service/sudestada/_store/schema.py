"""The tables. A change here needs a migration in migrations/versions. JSON is kept as text."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    text,
    true,
)

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)
_ID = BigInteger().with_variant(Integer, "sqlite")


def _index_where_filled(table: str, key: str, column: str) -> Index:
    filled = text(f"{column} IS NOT NULL")
    return Index(f"ix_{table}_with_{column}", key, sqlite_where=filled, postgresql_where=filled)


marks = Table("marks", metadata, Column("name", Text, primary_key=True), Column("value", Text, nullable=False))

feeds = Table(
    "feeds",
    metadata,
    Column("name", Text, primary_key=True),
    Column("polled_at", DateTime, nullable=False),
    Column("error", Text),
)

items = Table(
    "items",
    metadata,
    Column("id", _ID, primary_key=True),
    Column("sha256", Text, nullable=False, index=True),
    Column("feed", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("size", BigInteger, nullable=False),
    Column("received_at", DateTime, nullable=False),
    Column("state", Text, nullable=False, index=True),
    Column("format", Text),
    Column("cause", Text),
    Column("reports", Integer, nullable=False, default=0),
    Column("flagged", Integer, nullable=False, default=0),
    Column("rejected", Integer, nullable=False, default=0),
    Column("rejections", Text),
    Column("starts", Integer, nullable=False, server_default="0"),  # of reading it, that came to no end
    Column("options", Text),  # its feed's reading options, where they were not the defaults
    Column("raw_kept", Boolean, nullable=False, server_default=true()),
    Index(None, "raw_kept", "received_at"),
    _index_where_filled("items", "id", "rejections"),
)

deliveries = Table(
    "deliveries",
    metadata,
    Column("feed", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("version", Text, nullable=False),
    Column("item_id", _ID, ForeignKey("items.id"), nullable=False, index=True),
)

platforms = Table(
    "platforms",
    metadata,
    Column("platform", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("lat", Double),
    Column("lon", Double),
    Column("elevation", Double),
    Column("item_id", _ID, ForeignKey("items.id"), nullable=False),
    Column("ids", Text),
    Column("names", Text),
    Column("kind", Text, primary_key=True),  # station, buoy, or empty if its lists do not say
)

# Each id or name that reports have come under, and what the register makes of it.
reporters = Table(
    "reporters",
    metadata,
    Column("kind", Text, primary_key=True),
    Column("reported", Text, primary_key=True),
    Column("own_lat", Double),  # as its first reports gave it
    Column("own_lon", Double),
    Column("platform", Text, nullable=False),
    Column("lat", Double),
    Column("lon", Double),
    Column("elevation", Double),
    Column("item_id", _ID, ForeignKey("items.id")),  # the station list; empty while there is none
    Column("moved_by", _ID, ForeignKey("items.id")),  # the list that last changed `platform`
)


def _report_columns() -> list[Column]:  # type: ignore[type-arg]
    return [
        Column("id", _ID, primary_key=True),
        Column("kind", Text, nullable=False),
        Column("platform", Text, nullable=False),
        Column("time", DateTime, nullable=False),
        Column("variant", Text, nullable=False),  # tells apart a platform's reports of one time
        Column("lat", Double),
        Column("lon", Double),
        Column("content", Text, nullable=False),
        Column("item_id", _ID, ForeignKey("items.id"), nullable=False, index=True),
    ]


observations = Table(
    "observations",
    metadata,
    *_report_columns(),
    UniqueConstraint("kind", "platform", "time", "variant"),
    Index(None, "kind", "time"),
)

superseded_observations = Table("superseded_observations", metadata, *_report_columns(), Index(None, "kind", "time"))

grids = Table(
    "grids",
    metadata,
    Column("feed", Text, primary_key=True),
    Column("variable", Text, primary_key=True),
    Column("reference_time", DateTime, primary_key=True, index=True),
    Column("time", DateTime, primary_key=True, index=True),
    Column("file", Text, nullable=False),
    Column("item_id", _ID, ForeignKey("items.id"), nullable=False, index=True),
)

events = Table(
    "events",
    metadata,
    Column("sequence", _ID, primary_key=True),
    Column("id", Text, nullable=False),
    Column("type", Text, nullable=False),
    Column("time", DateTime, nullable=False),
    Column("data", Text, nullable=False),
    Column("relayed", Boolean, nullable=False),
    Column("unhandled", Boolean),  # true until a consumer has had it; false if that failed; else empty
    Index(None, "relayed", "sequence"),
    _index_where_filled("events", "sequence", "unhandled"),
)

messages = Table(
    "messages",
    metadata,
    Column("id", _ID, primary_key=True),
    Column("queue", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("available_at", DateTime),  # empty for a message that is due at once
    Column("dead", Boolean, nullable=False),
    Column("cause", Text),
    Column("abandoned", Integer, nullable=False, server_default="0"),
    Column("taker", Text),  # the process that has it in hand
    Column("sequence", _ID),  # of its event
    Index(None, "queue", "dead", "id"),
    sqlite_autoincrement=True,  # a late acknowledgement must never meet a reused id
)

processes = Table(
    "processes",
    metadata,
    Column("id", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("host", Text, nullable=False),
    Column("pid", Integer, nullable=False),
    Column("started_at", DateTime, nullable=False),
    Column("seen_at", DateTime, nullable=False),
    Column("leads", Boolean, nullable=False),
    Column("report", Text, nullable=False),
)

alerts = Table(
    "alerts",
    metadata,
    Column("origin", Text, primary_key=True),  # a product, or the centre
    Column("scope", Text, primary_key=True),  # the subject of the jobs that give it
    Column("name", Text, primary_key=True),
    Column("subject", Text, primary_key=True),
    Column("since", DateTime, nullable=False),
    Column("message", Text, nullable=False),
)

tallies = Table(
    "tallies",
    metadata,
    Column("topic", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("value", Double, nullable=False),
)

schedules = Table(
    "schedules",
    metadata,
    Column("product", Text, primary_key=True),
    Column("planned_until", DateTime, nullable=False),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", _ID, primary_key=True),
    Column("product", Text, nullable=False),
    Column("time", DateTime, nullable=False),
    Column("subject", Text, nullable=False),
    Column("state", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("since", DateTime, nullable=False),
    Column("due_at", DateTime),  # when a waiting job is looked at next, or a running job's lease ends
    Column("lease", Text),
    Column("touched", Boolean, nullable=False),  # inputs changed while it ran
    Column("attempts", Integer, nullable=False),
    Column("progress", Double),
    Column("revision", Integer, nullable=False),
    Column("abandoned", Integer, nullable=False, server_default="0"),
    UniqueConstraint("product", "time", "subject"),
    Index(None, "state", "product", "time"),
)

runs = Table(
    "runs",
    metadata,
    Column("job_id", _ID, ForeignKey("jobs.id"), primary_key=True),
    Column("revision", Integer, primary_key=True),
    Column("finished_at", DateTime, nullable=False),
    Column("seconds", Double, nullable=False),
    Column("version", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("settings", Text, nullable=False),
    Column("inputs", Text, nullable=False),
    Column("files", Text, nullable=False),
    Column("gauges", Text, nullable=False),
    Column("notes", Text, nullable=False),
    Column("tables", Text, nullable=False),
)

bulletins = Table(
    "bulletins",
    metadata,
    Column("id", _ID, primary_key=True),
    Column("job_id", _ID, ForeignKey("jobs.id"), nullable=False),
    Column("subject", Text, nullable=False),
    Column("language", Text, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("run_revision", Integer, nullable=False),
    Column("issued_at", DateTime, nullable=False),
    Column("body", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("facts", Text),  # the values that its template was given; earlier releases kept none
    Column("template", Text),  # the user's, if it was not the product's own
    UniqueConstraint("job_id", "subject", "language", "revision"),
)

warnings = Table(
    "warnings",
    metadata,
    Column("id", _ID, primary_key=True),
    Column("identifier", Text, nullable=False, unique=True),
    *(Column(name, Text, nullable=False) for name in ("product", "hazard", "kind", "place", "msg_type")),
    Column("time", DateTime, nullable=False),  # of its job
    Column("sent", DateTime, nullable=False),
    Column("expires", DateTime, nullable=False, index=True),
    Column("content", Text, nullable=False),
    Column("cap", Text, nullable=False),  # as it was issued
    Index(None, "product", "hazard", "kind", "place"),
)

watches = Table(
    "watches",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("product", "hazard", "kind", "place")),
    Column("scope", Text, nullable=False),  # the subject of the jobs that give it
    Column("time", DateTime, nullable=False),
    Column("content", Text, nullable=False),
)
