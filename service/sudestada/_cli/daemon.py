"""The commands that run the pipeline: live, as a worker, on made-up weather, and on past files."""

import logging
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from .._errors import UserError
from .options import ConfigFile, Home, Port, log_routine_work, say


def run(config: ConfigFile = None, home: Home = None, port: Port = None) -> None:
    """Run the whole daemon, until SIGINT or SIGTERM."""
    from .._clock import SystemClock
    from .._config import DEFAULT_FILE, load_config
    from .._daemon import Daemon, reload_on_hangup, stop_on_signals
    from .._pipeline.centre import Centre, check_products
    from .._web.server import listen, serving

    if config is None and not DEFAULT_FILE.exists():
        raise UserError(f"{DEFAULT_FILE}: no such file; `sudestada init` writes one")
    settings = load_config(config, home)
    check_products(settings)
    log_routine_work()
    log = logging.getLogger("sudestada")
    listener = listen(settings.web.host, settings.web.port if port is None else port)
    with Centre.open(settings, SystemClock()) as centre:
        daemon = Daemon.whole(centre, partial(load_config, config, home))
        stop_on_signals(daemon.stopping)
        reload_on_hangup(daemon)
        with daemon.running(), serving(daemon, listener) as address:
            log.info(
                "the dashboard is at %s, the metrics at %s/metrics, and the store is %s",
                address,
                address,
                centre.store.db.name,
            )
            daemon.stopping.wait()
    log.info("stopped")


def worker(
    config: ConfigFile = None,
    home: Home = None,
    queue: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="ingest, plan or publish; may be repeated.")
    ] = None,
    product: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A configured product; may be repeated.")
    ] = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="Serve as the daemon does. Default: not.")] = None,
) -> None:
    """Run an extra worker. It serves the chosen queues and products, or all."""
    from sudestada_adapters._settings import unknown

    from .._bus.seam import QUEUES
    from .._clock import SystemClock
    from .._config import load_config
    from .._daemon import Daemon, reload_on_hangup, stop_on_signals
    from .._pipeline.centre import Centre

    settings = load_config(config, home)
    for what, chosen, valid in (("queue", queue, list(QUEUES)), ("product", product, list(settings.products))):
        for name in set(chosen or ()) - set(valid):
            raise UserError(f"--{what}: {unknown(what, name, valid)}")
    queues, products = (queue or [], product or []) if queue or product else (None, None)
    log_routine_work()
    with Centre.open(settings, SystemClock()) as centre, ExitStack() as stack:
        daemon = Daemon.worker(centre, queues, products, partial(load_config, config, home))
        stop_on_signals(daemon.stopping)
        reload_on_hangup(daemon)
        log = logging.getLogger("sudestada")
        if port is not None:
            from .._web.server import listen, serving

            log.info(
                "serving %s/metrics and /healthz", stack.enter_context(serving(daemon, listen(settings.web.host, port)))
            )
        with daemon.running():
            log.info("working on %s", ", ".join([*(queue or ()), *(product or ())]) or "all queues and products")
            daemon.stopping.wait()


def demo(
    once: Annotated[bool, typer.Option("--once", help="Exit when the bulletins are out.")] = False,
    home: Annotated[Path, typer.Option(metavar="DIR", help="The demo's own folder.")] = Path("sudestada-demo"),
    port: Port = None,
) -> None:
    """Run the daemon on made-up weather, offline."""
    from .._demo.show import run_demo

    run_demo(home, port, once)


def replay(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, or folders of them.")],
    config: ConfigFile = None,
    home: Home = None,
    feed: Annotated[str | None, typer.Option(metavar="NAME", help="The configured feed that they belong to.")] = None,
) -> None:
    """Put files through the daemon under a simulated clock, then exit."""
    from datetime import datetime

    from rich.console import Console

    from sudestada_adapters._settings import unknown

    from .._clock import SimulatedClock, iso
    from .._config import load_config
    from .._input_files import input_files
    from .._pipeline.centre import Centre, check_products
    from .._replay import DEFAULT_FEED, Replay
    from .._status import status

    settings, files = load_config(config, home), input_files(paths)
    if feed and feed not in settings.feeds:
        raise UserError(f"--feed: {unknown('feed', feed, settings.feeds)}")
    check_products(settings)
    with Centre.open(settings, SimulatedClock(datetime.min)) as centre, Console(stderr=True).status("Reading") as line:
        failed_before = _failures(status(centre))
        player = Replay(centre, feed or DEFAULT_FEED, lambda now: line.update(f"Replaying: {iso(now)}"))
        arrivals = player.arrivals(files)
        player.run(arrivals)
        after = status(centre)
    quarantined = sum(feed["quarantined"] for feed in after["feeds"])
    say(f"{len(arrivals)} of {len(files)} files were new. {quarantined} items are in quarantine.")
    for product in after["products"]:
        counts = ", ".join(f"{product[state]} {state}" for state in ("done", "expired", "failed") if product[state])
        say(f"{product['name']}: {counts or 'no jobs'}; {product['bulletins']} bulletins")
    say(f"Bulletins are in {centre.store.files.address('bulletins')}")
    if (failed := _failures(after) - failed_before) > 0:
        raise UserError(f"{failed} jobs or messages failed; the causes are above, and in `sudestada status`")


def _failures(status: dict) -> int:  # type: ignore[type-arg]
    return int(
        sum(product["failed"] for product in status["products"]) + sum(queue["dead"] for queue in status["queues"])
    )
