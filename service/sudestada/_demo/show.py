"""Running the demo, and showing what comes of it."""

import dataclasses
import shutil
import socket
from datetime import datetime
from pathlib import Path

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn
from sqlalchemy import select

from .._clock import SystemClock
from .._config import Config, load_config, sqlite_url
from .._daemon import Daemon, stop_on_signals
from .._errors import UserError
from .._pipeline.centre import Centre
from .._store import jobs, schema
from .._store.items import QUARANTINED, QUEUED
from .._store.results import all_bulletins
from .._web.server import listen, serving
from .files import INBOXES, first_cycle, write_new_files

_QUIET_LOOKS = 3


def run_demo(home: Path, port: int | None, once: bool) -> None:
    config, clock = _prepare(home), SystemClock()
    with Centre.open(config, clock) as centre:
        start = _start_time(home, clock.now())
        daemon = Daemon.whole(centre)
        stop_on_signals(daemon.stopping)
        say = Console(stderr=True, highlight=False, markup=False, soft_wrap=True).print
        say("Sudestada demo. All of its data are SYNTHETIC: made up, and no forecast of anything.")
        with serving(daemon, _listen(config, port)) as address, daemon.running():
            if not once:
                say(f"The dashboard is at {address}/ and fills as the work goes on.")
            write_new_files(home, start, clock.now())
            if not _follow_progress(daemon, home):
                return
            _show_bulletins(centre)
            say(f"The SYNTHETIC bulletins and fields are under {centre.config.files_url}")
            say(f"Next: sudestada status --home {home}")
            if not once:
                say(f"Serving {address}/metrics and /healthz. New made-up data come each hour; Ctrl-C stops.")
                say(f"Open the dashboard: {address}/")
            while not (once or daemon.stopping.wait(30)):
                write_new_files(home, start, clock.now())


def _prepare(home: Path) -> Config:
    file = home / "sudestada.toml"
    if home.is_dir() and any(home.iterdir()) and not (file.is_file() and "synthetic = true" in file.read_text()):
        raise UserError(f"{home}: this folder is in use and is not the demo's; give an empty one with --home")
    if not file.exists():
        home.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(Path(__file__).with_name(file.name), file)
    # Made-up data must never reach a real database or broker that the environment happens to name.
    config = dataclasses.replace(load_config(file), database_url=sqlite_url(home.resolve()), broker_url=None)
    for feed in config.feeds.keys() & INBOXES.keys():  # the home of an earlier release has fewer
        (home / INBOXES[feed]).mkdir(exist_ok=True)
    return config


def _start_time(home: Path, now: datetime) -> datetime:
    note = home / "first-cycle.txt"
    if not note.exists():
        note.write_text(first_cycle(now).isoformat())
    return datetime.fromisoformat(note.read_text())


def _listen(config: Config, port: int | None) -> socket.socket:
    try:
        return listen(config.web.host, config.web.port if port is None else port)
    except UserError:
        if port is not None:
            raise
        return listen(config.web.host, 0)


def _follow_progress(daemon: Daemon, home: Path) -> bool:
    """Until all is published; False if stopped before."""
    files, quiet = sum(1 for inbox in INBOXES.values() for _ in home.glob(f"{inbox}/*")), 0
    columns = (SpinnerColumn(), *Progress.get_default_columns()[:3], TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True)) as progress:
        reading = progress.add_task("Reading synthetic feeds", total=files)
        forecasting = progress.add_task("Compiling and running the wave model", total=1)
        while quiet < _QUIET_LOOKS:
            if daemon.stopping.wait(0.3):
                return False
            read, waves_done, busy = _look(daemon.centre)
            progress.update(reading, completed=read)
            progress.update(forecasting, completed=waves_done)
            quiet = 0 if busy or read < files else quiet + 1
    return True


def _look(centre: Centre) -> tuple[int, float, bool]:
    """Files read, the share of the wave cycles that is done, and whether any work is pending."""
    with centre.store.db.read() as connection:
        items = connection.execute(select(schema.items).join(schema.deliveries)).all()
        all_jobs = connection.execute(select(schema.jobs)).all()
        unrelayed = connection.scalar(select(schema.events.c.id).where(~schema.events.c.relayed).limit(1))
    for item in items:
        if item.state == QUARANTINED:
            raise UserError(f"{item.name}: {item.cause}")
    for job in all_jobs:
        if job.state == jobs.FAILED:
            raise UserError(f"the {job.product} job of {job.time} failed: {job.reason}")
    now = centre.clock.now()
    pending = [
        job
        for job in all_jobs
        if job.state == jobs.RUNNING or (job.state == jobs.WAITING and (job.due_at <= now or job.attempts))
    ]
    waves = [
        1.0 if job.state == jobs.DONE else job.progress or 0.0
        for job in all_jobs
        if job.product == "waves" and job.state != jobs.EXPIRED
    ]
    busy = bool(pending or unrelayed or any(depth.waiting for depth in centre.bus.depths().values()))
    return sum(item.state != QUEUED for item in items), sum(waves) / max(len(waves), 1), busy


def _show_bulletins(centre: Centre) -> None:
    with centre.store.db.read() as connection:
        latest = {row.product: row.text for row in connection.execute(all_bulletins()) if row.language == "en"}
        waiting = set(connection.scalars(select(schema.jobs.c.product).filter_by(state=jobs.WAITING)))
    for product in centre.config.products:
        if product in latest:
            print(latest[product])
        elif product not in waiting:
            raise UserError(f"the demo published no {product} bulletin; `sudestada status` says why")
