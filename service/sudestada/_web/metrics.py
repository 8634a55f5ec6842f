"""Prometheus metrics. They are read from the store at each scrape, so they cover all processes and survive restarts."""

import json
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import Any

from prometheus_client import Metric
from prometheus_client.registry import Collector
from sqlalchemy import Connection, func, select

from .. import __version__
from .._pipeline.centre import Centre
from .._status import feed_summaries, product_summaries, queue_depths
from .._store import jobs, schema
from .._store.results import current_runs

Samples = Iterable[tuple[dict[str, str], float | None]]


def _metric(name: str, kind: str, help: str, samples: Samples) -> Metric:
    metric = Metric(f"sudestada_{name}", help, kind)
    for labels, value in samples:
        if value is not None:
            metric.add_sample(metric.name + ("_total" if kind == "counter" else ""), labels, value)
    return metric


def _seconds(time: str | None) -> float | None:
    return datetime.fromisoformat(time).replace(tzinfo=UTC).timestamp() if time else None


class StoreCollector(Collector):
    def __init__(self, centre: Centre) -> None:
        self._centre = centre
        self._synthetic = {"synthetic": str(centre.store.synthetic).lower()}

    def collect(self) -> Iterator[Metric]:
        yield _metric(
            "info",
            "gauge",
            "The version, and whether the data are made up",
            [({"version": __version__} | self._synthetic, 1)],
        )
        by_queue, broker_error = queue_depths(self._centre)
        depths = by_queue.items()
        yield _metric("queue_up", "gauge", "Whether the queue can be reached", [({}, float(broker_error is None))])
        yield _metric(
            "queue_depth", "gauge", "Messages not yet handled", (({"queue": q}, d.waiting) for q, d in depths)
        )
        yield _metric(
            "queue_dead",
            "gauge",
            "Messages set aside after all their tries",
            (({"queue": q}, d.dead) for q, d in depths),
        )
        with self._centre.store.db.read() as connection:
            yield from _feed_metrics(feed_summaries(self._centre, connection), connection)
            products = product_summaries(self._centre, connection)
            yield from _job_metrics(products, connection)
            yield from self._latest_results([product["name"] for product in products], connection)

    def _latest_results(self, products: list[str], connection: Connection) -> Iterator[Metric]:
        latest = {
            name: row
            for name in products
            for row in connection.execute(current_runs(name).order_by(schema.jobs.c.time.desc()).limit(1))
        }
        durations = (({"product": name}, row.seconds) for name, row in latest.items())
        yield _metric("job_last_duration_seconds", "gauge", "How long the latest job ran", durations)
        gauges = [gauge for row in latest.values() for gauge in json.loads(row.gauges)]
        for name, help in {gauge["name"]: gauge["help"] for gauge in gauges}.items():
            yield _metric(
                name, "gauge", help, ((g["labels"] | self._synthetic, g["value"]) for g in gauges if g["name"] == name)
            )


def _feed_metrics(feeds: list[dict[str, Any]], connection: Connection) -> Iterator[Metric]:
    def each(value: Any) -> Samples:
        return [({"feed": feed["name"]}, value(feed)) for feed in feeds]

    received = dict(connection.execute(select(schema.items.c.feed, func.count()).group_by(schema.items.c.feed)).all())
    yield _metric("items_received", "counter", "Items archived", each(lambda feed: received.get(feed["name"], 0)))
    yield _metric("items_quarantined", "gauge", "Items now in quarantine", each(lambda feed: feed["quarantined"]))
    yield _metric("reports", "counter", "Reports and fields read", each(lambda feed: feed["reports"]))
    yield _metric("reports_flagged", "counter", "Reports with a flagged value", each(lambda feed: feed["flagged"]))
    yield _metric("reports_rejected", "counter", "Reports that could not be read", each(lambda feed: feed["rejected"]))
    up = each(lambda feed: float(feed["error"] is None) if feed["polled_at"] else None)
    yield _metric("feed_up", "gauge", "Whether the last poll had no error", up)
    last = each(lambda feed: _seconds(feed["last_accepted_at"]) or 0)
    yield _metric("feed_last_item_timestamp_seconds", "gauge", "When the last good item came; 0 if none has", last)


def _job_metrics(products: list[dict[str, Any]], connection: Connection) -> Iterator[Metric]:
    counts = (({"product": p["name"], "state": state}, p[state]) for p in products for state in jobs.STATES)
    yield _metric("jobs", "gauge", "Jobs in each state", counts)
    yield _metric(
        "bulletins", "counter", "Bulletins issued", (({"product": p["name"]}, p["bulletins"]) for p in products)
    )
    cycles = (({"product": p["name"]}, _seconds(p["last_done"]) or 0) for p in products)
    yield _metric(
        "last_cycle_timestamp_seconds", "gauge", "The time of the latest cycle that is done; 0 if none is", cycles
    )
    table = schema.jobs.c
    running = dict(connection.execute(select(table.product, table.progress).where(table.state == jobs.RUNNING)).all())
    yield _metric(
        "job_progress_ratio", "gauge", "How far a running job is", (({"product": p}, v) for p, v in running.items())
    )
