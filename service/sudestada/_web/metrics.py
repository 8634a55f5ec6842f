"""Prometheus metrics. They are read from the store at each scrape, so they cover all processes and survive restarts."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

from prometheus_client import Metric
from prometheus_client.core import HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString
from sqlalchemy import Connection, func, select

from .. import __version__
from .._pipeline.centre import Centre
from .._pipeline.disk import free_bytes
from .._pipeline.presence import ROLES
from .._status import feed_summaries, process_summaries, product_summaries, queue_depths
from .._store import jobs, schema
from .._store.alerts import alerts_in_force
from .._store.events import oldest_unrelayed
from .._store.marks import LAST_BACKUP, read_mark
from .._store.results import current_runs
from .._store.tallies import FEED, PRODUCT, Totals, read_totals

Samples = Iterable[tuple[dict[str, str], float | None]]
Summary = dict[str, Any]


def _gauge(name: str, help: str, samples: Samples, kind: str = "gauge") -> Metric:
    metric = Metric(f"sudestada_{name}", help, kind)
    for labels, value in samples:
        if value is not None:
            metric.add_sample(metric.name + ("_total" if kind == "counter" else ""), labels, value)
    return metric


def _counter(name: str, help: str, samples: Samples) -> Metric:
    return _gauge(name, help, samples, "counter")


def _histogram(name: str, help: str, label: str, totals: Mapping[str, Totals], key: str) -> Metric:
    metric = HistogramMetricFamily(f"sudestada_{name}", help, labels=[label])
    for owner, own in totals.items():
        buckets = [(floatToGoString(bound), count) for bound, count in own.buckets(key)]  # type: ignore[no-untyped-call]
        metric.add_metric([owner], buckets, own.get(f"{key} sum", 0))
    return metric


def _seconds(time: str | None) -> float:
    return datetime.fromisoformat(time).replace(tzinfo=UTC).timestamp() if time else 0


class StoreCollector(Collector):
    def __init__(self, centre: Centre) -> None:
        self._centre, self._now = centre, centre.clock.now
        self._synthetic = {"synthetic": str(centre.store.synthetic).lower()}

    def collect(self) -> Iterator[Metric]:
        about = {"version": __version__} | self._synthetic
        yield _gauge("info", "The version, and whether the data are made up", [(about, 1)])
        yield _gauge(
            "disk_free_bytes", "Free on the fullest of the store's local disks", [({}, free_bytes(self._centre))]
        )
        depths, broker_error = queue_depths(self._centre)
        yield _gauge("queue_up", "Whether the queue can be reached", [({}, float(broker_error is None))])
        yield _gauge("queue_depth", "Messages not yet handled", (({"queue": q}, d.waiting) for q, d in depths.items()))
        dead = (({"queue": queue}, depth.dead) for queue, depth in depths.items())
        yield _gauge("queue_dead", "Messages set aside after all their tries", dead)
        with self._centre.store.db.snapshot() as connection:
            age = (self._now() - (oldest_unrelayed(connection) or self._now())).total_seconds()
            yield _gauge("outbox_age_seconds", "How long the oldest event has waited to go out", [({}, max(age, 0))])
            backup = _seconds(read_mark(connection, LAST_BACKUP)) or None
            yield _gauge("last_backup_timestamp_seconds", "When the last backup was taken, if any", [({}, backup)])
            alerts = Counter((alert["origin"], alert["name"]) for alert in alerts_in_force(connection))
            yield _gauge("alerts", "Alerts in force", (({"origin": o, "name": n}, c) for (o, n), c in alerts.items()))
            yield from _process_metrics(process_summaries(self._centre, connection))
            yield from self._feed_metrics(connection)
            products = product_summaries(self._centre, connection)
            yield from self._job_metrics(products, connection)
            yield from self._latest_results([product["name"] for product in products], connection)

    def _feed_metrics(self, connection: Connection) -> Iterator[Metric]:
        feeds, stored = feed_summaries(self._centre, connection), read_totals(connection, FEED)
        totals = {feed["name"]: stored[feed["name"]] for feed in feeds if ":" not in feed["name"]}
        inlets = [feed for feed in feeds if feed["name"] in totals]

        def each(value: Callable[[Summary], float | None], some: list[Summary] = inlets) -> Samples:
            return [({"feed": feed["name"]}, value(feed)) for feed in some]

        for name, key, help in (
            ("items_received", "items", "Items archived"),
            ("bytes_received", "bytes", "Their size"),
            ("reports", "reports", "Reports and fields read"),
            ("reports_flagged", "flagged", "Reports with a flagged value"),
            ("reports_rejected", "rejected", "Reports that could not be read"),
        ):
            yield _counter(name, help, (({"feed": feed}, own.count(key)) for feed, own in totals.items()))
        flags = (({"feed": f, "check": c}, n) for f, own in totals.items() for c, n in own.starting("flag ").items())
        yield _counter("flags", "Reports flagged by each check", flags)
        yield _gauge("items_quarantined", "Items now in quarantine", each(lambda feed: feed["quarantined"]))
        up = each(lambda feed: float(feed["error"] is None) if feed["polled_at"] else None, feeds)
        yield _gauge("feed_up", "Whether the last poll had no error", up)
        silent = each(lambda feed: float(feed["silent_since"] is not None))
        yield _gauge("feed_silent", "Whether nothing good has come within silent_after_hours", silent)
        last = each(lambda feed: _seconds(feed["last_accepted_at"]))
        yield _gauge("feed_last_item_timestamp_seconds", "When the last good item came; 0 if none has", last)
        now = self._now().replace(tzinfo=UTC).timestamp()
        ages = ((labels, max(now - time, 0)) for labels, time in last if time)
        yield _gauge("feed_age_seconds", "How long ago the last good item came", ages)
        yield _histogram("feed_latency_seconds", "From an item's latest data to its arrival", "feed", totals, "latency")
        yield _histogram("ingest_seconds", "From an item's arrival until it is stored", "feed", totals, "ingest")

    def _job_metrics(self, products: list[Summary], connection: Connection) -> Iterator[Metric]:
        stored, j = read_totals(connection, PRODUCT), schema.jobs.c
        totals = {product["name"]: stored[product["name"]] for product in products}
        counts = (({"product": p["name"], "state": state}, p[state]) for p in products for state in jobs.STATES)
        yield _gauge("jobs", "Jobs in each state", counts)
        yield _counter("bulletins", "Bulletins issued", (({"product": p["name"]}, p["bulletins"]) for p in products))
        for state in (jobs.FAILED, jobs.EXPIRED):
            ended = (({"product": name}, own.count(state)) for name, own in totals.items())
            yield _counter(f"jobs_{state}", f"Times that a job has {state}", ended)
        cycles = (
            ({"product": p["name"]}, _seconds(p["last_done"]))
            for p in products
            if p["name"] in self._centre.config.products
        )
        yield _gauge("last_cycle_timestamp_seconds", "The time of the latest cycle that is done; 0 if none is", cycles)
        running = dict(connection.execute(select(j.product, j.progress).where(j.state == jobs.RUNNING)).all())
        yield _gauge(
            "job_progress_ratio", "How far a running job is", (({"product": p}, v) for p, v in running.items())
        )
        due = dict(
            connection.execute(
                select(j.product, func.min(j.due_at)).where(j.state == jobs.WAITING).group_by(j.product)
            ).all()
        )
        now = self._now()
        overdue = (({"product": name}, max((now - due.get(name, now)).total_seconds(), 0)) for name in totals)
        yield _gauge("job_overdue_seconds", "How long a job that is due has waited for a worker", overdue)
        yield _histogram("job_duration_seconds", "How long jobs ran", "product", totals, "duration")
        yield _histogram("job_lateness_seconds", "From a job's time to its first result", "product", totals, "lateness")

    def _latest_results(self, products: list[str], connection: Connection) -> Iterator[Metric]:
        latest = {
            name: row
            for name in products
            for row in connection.execute(current_runs(name).order_by(schema.jobs.c.time.desc()).limit(1))
        }
        durations = (({"product": name}, row.seconds) for name, row in latest.items())
        yield _gauge("job_last_duration_seconds", "How long the latest job ran", durations)
        gauges = [gauge for row in latest.values() for gauge in json.loads(row.gauges)]
        for name, help in {gauge["name"]: gauge["help"] for gauge in gauges}.items():
            yield _gauge(name, help, ((g["labels"] | self._synthetic, g["value"]) for g in gauges if g["name"] == name))


def _process_metrics(processes: list[Summary]) -> Iterator[Metric]:
    """By role, as processes come and go."""

    def by_role(value: Callable[[Summary], float]) -> Samples:
        return [({"role": role}, sum(value(each) for each in processes if each["role"] == role)) for role in ROLES]

    yield _gauge("processes", "Those that are alive", by_role(lambda _: 1))
    yield _gauge("leaders", "Daemons that lead; there should be one", [({}, sum(each["leads"] for each in processes))])
    yield _gauge("process_memory_bytes", "Their resident memory, with their children's", by_role(lambda p: p["memory"]))
    yield _gauge("process_cpu_seconds", "The processor time that they have used", by_role(lambda p: p["cpu_seconds"]))
    yield _gauge("stages_failing", "Their stages whose last step failed", by_role(lambda p: len(p["problems"])))
    refused = by_role(lambda p: bool(p["reload_error"]))
    yield _gauge("reloads_refused", "Those that kept their old configuration at the last reload", refused)
