"""The stages after the raw archive, and which of them gives work to which."""

import threading
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial

from .._bus.seam import QUEUES, Event
from .._store.events import relay
from .centre import Centre
from .consuming import Consumer
from .ingest import ingest
from .planner import plan_changes
from .publishing import write_bulletin_files
from .templates import report_template_faults
from .webhooks import webhook_queues
from .worker import Worker

RELAY, JOBS, WEBHOOKS = "relay", "jobs", "webhooks"
_HANDLERS = {"ingest": ingest, "plan": plan_changes, "publish": write_bulletin_files}


def _nothing() -> None:
    return


@dataclass(frozen=True)
class Stage:
    name: str
    """Stages of one kind are named by the kind, a space, and what tells them apart."""
    step: Callable[[], bool]
    """Does a piece of work, and returns whether there was any."""
    feeds: tuple[str, ...] = ()
    """The kinds of stage that may have work after it."""
    rest: Callable[[], None] = _nothing
    """Frees what it holds between pieces of work."""
    pause_seconds: float = 0.5
    """How long it may sleep without being woken."""
    eager: bool = True
    """Whether it goes on at once after a piece of work."""
    linger_seconds: float = 0.0
    """How long it lets work gather after a piece of it, as many together cost less."""
    leaders: bool = False
    """Whether only the leading daemon runs it."""
    close: Callable[[], None] = _nothing
    """Frees what it holds while it is served."""

    @property
    def kind(self) -> str:
        return self.name.partition(" ")[0]


def pipeline_stages(
    centre: Centre,
    stopping: threading.Event,
    queues: Collection[str] | None = None,
    products: Collection[str] | None = None,
) -> list[Stage]:
    """In the order in which a single thread should serve them, so that jobs see all data that have come."""
    report_template_faults(centre)
    hooks = webhook_queues(centre)

    def publish(events: Sequence[Event]) -> None:
        centre.bus.publish(events)
        hooks.publish(events)

    stages = [Stage(RELAY, partial(relay, centre.store.db, publish), (*QUEUES, WEBHOOKS), linger_seconds=0.1)]
    for queue, handle in _HANDLERS.items():
        if queues is None or queue in queues:
            stages.append(Stage(queue, Consumer(centre, queue, handle).step, (JOBS if queue == "plan" else RELAY,)))
    chosen = {name: product for name, product in centre.config.products.items() if products is None or name in products}
    # Each long product has a lane of its own, so that it holds up no other.
    lanes = {"that are short": [name for name, product in chosen.items() if not product.long_running]}
    lanes |= {f"of {name}": [name] for name, product in chosen.items() if product.long_running}
    for lane, names in lanes.items():
        if names:
            worker = Worker(centre, names, stopping)
            stages.append(Stage(f"{JOBS} {lane}", worker.step, (RELAY,), worker.close))
    return stages


def drain(stages: list[Stage], after_each: Callable[[], None] = _nothing) -> None:
    """Work in this thread until no stage has anything to do. A job starts only when all queues are empty."""
    worked = True
    while worked:
        worked = False
        for stage in stages:
            if stage.kind == JOBS and worked:
                break
            while stage.step():
                worked = True
                after_each()
                if stage.kind == JOBS:
                    break
