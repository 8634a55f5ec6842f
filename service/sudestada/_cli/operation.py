"""The commands that ask the centre for work, and that look after its store."""

from pathlib import Path
from typing import Annotated

import typer

from .._errors import UserError
from .options import ConfigFile, Home, log_routine_work, open_centre, parse_time, say_all


def rerun(
    product: Annotated[str | None, typer.Argument(metavar="PRODUCT")] = None,
    time: Annotated[
        str | None, typer.Argument(metavar="TIME", help="The cycle, such as 2018-10-11T12:00Z or 2009-01.")
    ] = None,
    subject: Annotated[str | None, typer.Option(help="One station, where a time has several jobs.")] = None,
    quarantine: Annotated[
        bool, typer.Option("--quarantine", help="Try the quarantine and dead messages again.")
    ] = False,
    config: ConfigFile = None,
    home: Home = None,
) -> None:
    """Run a cycle again. It is reissued only if its result differs."""
    from .._requests.rerun import rerun_cycle, retry_quarantine

    if quarantine == bool(product) or bool(product) != bool(time):
        raise UserError("give a PRODUCT and a TIME, or --quarantine")
    log_routine_work()
    with open_centre(config, home) as centre:
        say_all(
            rerun_cycle(centre, product, parse_time(time), subject) if product and time else retry_quarantine(centre)
        )


def backfill(
    since: Annotated[str, typer.Option(metavar="TIME", help="From this time on.")],
    until: Annotated[str | None, typer.Option(metavar="TIME", help="Up to, but not including, this time.")] = None,
    product: Annotated[list[str] | None, typer.Option(metavar="NAME", help="May be repeated. Default: all.")] = None,
    feed: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="First fetch the period from it; may be repeated.")
    ] = None,
    again: Annotated[bool, typer.Option("--again", help="Also run the jobs that are done.")] = False,
    config: ConfigFile = None,
    home: Home = None,
) -> None:
    """Run the jobs of a past period that have no result."""
    from .._pipeline.centre import check_products
    from .._requests.backfill import backfill as fill

    start = parse_time(since)
    log_routine_work()
    with open_centre(config, home, create=bool(feed)) as centre:
        check_products(centre.config)
        end = parse_time(until) if until else centre.clock.now()
        say_all(fill(centre, start, end, product or list(centre.config.products), feed or [], again=again))


def reload(config: ConfigFile = None, home: Home = None) -> None:
    """Have every daemon and worker read its configuration again. No work is lost."""
    from .._requests.reload import reload_all

    with open_centre(config, home) as centre:
        say_all(reload_all(centre))


def prune(config: ConfigFile = None, home: Home = None) -> None:
    """Apply [retention] now. The daemon does so each hour."""
    from .._pipeline import retention

    with open_centre(config, home) as centre:
        say_all([f"Removed {count} {kind}." for kind, count in retention.prune(centre).items()] or ["Nothing is old."])


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE.zip")], config: ConfigFile = None, home: Home = None
) -> None:
    """Write the database and the files to one archive. The daemon may go on running."""
    from .. import _backup

    with open_centre(config, home) as centre:
        say_all(_backup.backup(centre, file))


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE.zip")], config: ConfigFile = None, home: Home = None
) -> None:
    """Fill an empty store from a backup, on either kind of database."""
    from .. import _backup
    from .._config import load_config

    say_all(_backup.restore(load_config(config, home), file))
