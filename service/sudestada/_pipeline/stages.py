"""The stages after the raw archive, and which of them gives work to which."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial

from .._bus.seam import QUEUES
from .._store.events import relay
from .centre import Centre
from .consuming import consume
from .ingest import ingest
from .planner import plan_change
from .publishing import write_bulletin_file
from .worker import Worker

RELAY = "relay"
WORKERS = ("short jobs", "long jobs")
_HANDLERS = {"ingest": ingest, "plan": plan_change, "publish": write_bulletin_file}


def _nothing() -> None:
    return


@dataclass(frozen=True)
class Stage:
    name: str
    step: Callable[[], bool]
    """Does a piece of work, and returns whether there was any."""
    feeds: tuple[str, ...] = ()
    """The stages that may have work after it."""
    rest: Callable[[], None] = _nothing
    """Frees what it holds between pieces of work."""
    pause_seconds: float = 1.0
    """How long it may sleep without being woken."""
    eager: bool = True
    """Whether it goes on at once after a piece of work."""


def pipeline_stages(
    centre: Centre,
    stopping: threading.Event,
    queues: Collection[str] = tuple(QUEUES),
    products: Collection[str] | None = None,
) -> list[Stage]:
    """In the order in which a single thread should serve them, so that jobs see all data that have come."""
    stages = [Stage(RELAY, partial(relay, centre.store.db, centre.bus.publish), tuple(QUEUES))]
    for queue, handle in _HANDLERS.items():
        if queue in queues:
            stages.append(
                Stage(queue, partial(consume, centre, queue, handle), WORKERS if queue == "plan" else (RELAY,))
            )
    chosen = {name: product for name, product in centre.config.products.items() if products is None or name in products}
    for lane, long_running in zip(WORKERS, (False, True), strict=True):
        if names := [name for name, product in chosen.items() if product.long_running == long_running]:
            worker = Worker(centre, names, stopping)
            stages.append(Stage(lane, worker.step, (RELAY,), worker.close))
    return stages


def drain(stages: list[Stage], after_each: Callable[[], None] = _nothing) -> None:
    """Work in this thread until no stage has anything to do. A job starts only when all queues are empty."""
    worked = True
    while worked:
        worked = False
        for stage in stages:
            if stage.name in WORKERS and worked:
                break
            while stage.step():
                worked = True
                after_each()
                if stage.name in WORKERS:
                    break
