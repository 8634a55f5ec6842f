"""A centre that a test drives step by step."""

import json
import threading
from contextlib import ExitStack
from datetime import datetime

from prometheus_client import CollectorRegistry
from sqlalchemy import select

from sudestada._clock import SimulatedClock
from sudestada._config import build_config
from sudestada._explain import find_run
from sudestada._pipeline.centre import Centre
from sudestada._pipeline.inputs import StoredInputs
from sudestada._pipeline.planner import plan_schedules
from sudestada._pipeline.stages import drain, pipeline_stages
from sudestada._reproduce import reproduce
from sudestada._store import schema
from sudestada._store.items import receive
from sudestada._store.results import all_bulletins
from sudestada._web.metrics import StoreCollector
from sudestada_adapters.sources import Delivery


class Bench(ExitStack):
    def __init__(self, home, database_url=None):
        super().__init__()
        self.home, self.database_url = home, database_url
        self.clock = SimulatedClock(datetime(2020, 1, 1))

    def open(self, products=None, *, extra_products=(), in_process=True, **document):
        """Open the centre, or open it again with other settings, as after a restart."""
        document = {"languages": ["en"], "database_url": self.database_url, "products": products or {}} | document
        config = build_config(document, base=self.home, home=self.home)
        config.products.update({product.name: product for product in extra_products})
        for product in config.products.values() if in_process else ():
            product.long_running = False
        self.centre = self.enter_context(Centre.open(config, self.clock))
        self.stages = pipeline_stages(self.centre, threading.Event())
        for stage in self.stages:
            self.callback(stage.rest)
        return self

    def at(self, time):
        self.clock.time = datetime.fromisoformat(time)
        return self

    def deliver(self, name, data, feed="test"):
        data = data.encode() if isinstance(data, str) else data
        return receive(self.centre.store, feed, Delivery(name, "", name, data), self.clock.now())

    def work(self, **files):
        for name, data in files.items():
            self.deliver(name, data)
        drain(self.stages)
        return self

    def tick(self):
        plan_schedules(self.centre)
        return self.work()

    @property
    def inputs(self):
        return StoredInputs(self.centre)

    def rows(self, table, **where):
        table = getattr(schema, table)
        with self.centre.store.db.read() as connection:
            return connection.execute(select(table).filter_by(**where).order_by(*table.primary_key)).all()

    def events(self, type):
        return [json.loads(row.data) for row in self.rows("events", type=type)]

    def metric(self, name, /, **labels):
        registry = CollectorRegistry()
        registry.register(StoreCollector(self.centre))
        return registry.get_sample_value(f"sudestada_{name}", labels)

    def job(self, product, time):
        (job,) = self.rows("jobs", product=product, time=datetime.fromisoformat(time))
        return job

    def made_again(self, product, time):
        """What `explain --rerun` says."""
        with self.centre.store.db.read() as connection:
            run = find_run(connection, product, time, None, None)
        return reproduce(self.centre, run)

    def bulletins(self, product):
        with self.centre.store.db.read() as connection:
            return [row for row in connection.execute(all_bulletins()) if row.product == product]
