"""The tree of commands, and how a failure is shown."""

import atexit
import gc
import io
import logging
import os
import sys
from typing import Annotated, Literal

import typer

from .. import __version__
from .._errors import UserError, one_line
from .._logging import log_to_stderr, logs_json, without_secrets
from . import daemon, explain, files, operation, setup, stored, waves


def _group(help: str) -> typer.Typer:
    return typer.Typer(
        help=help, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )


app = _group("A forecast centre: feeds, waves, soil water, radar ducts, verification and bulletins.")
for _command in (
    setup.init,
    setup.check,
    daemon.run,
    daemon.worker,
    daemon.demo,
    daemon.replay,
    files.decode,
    files.product,
    stored.status,
    explain.explain,
    operation.rerun,
    operation.backfill,
    operation.reload,
    operation.prune,
    operation.backup,
    operation.restore,
):
    app.command()(_command)

_waves = _group("The wave model alone.")
_waves.command("run")(waves.run)
_waves.command("grid")(waves.grid)
_waves.command("calibrate")(waves.calibrate)
app.add_typer(_waves, name="waves")

_export = _group("What is stored, as CSV.")
_export.command("observations")(stored.export_observations)
_export.command("bulletins")(stored.export_bulletins)
app.add_typer(_export, name="export")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"sudestada {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Log everything, with tracebacks.")] = False,
    log_format: Annotated[
        Literal["text", "json"], typer.Option(envvar="SUDESTADA_LOG_FORMAT", help="Of messages.")
    ] = "text",
) -> None:
    log_to_stderr(logging.DEBUG if debug else logging.WARNING, log_format == "json")


def main() -> None:
    # The libraries make many lasting objects, which the collector would go through at start-up and again at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # whatever the locale, as under cron
    try:
        app(prog_name="sudestada")
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        logging.getLogger("sudestada").debug("the failure in full", exc_info=True)
        if isinstance(error, OSError) and error.filename:
            error = UserError(f"{error.filename}: {error.strerror}")
        cause = without_secrets(str(error)) if isinstance(error, UserError) else one_line(error)
        if logs_json():
            logging.getLogger("sudestada").critical("%s", cause)
        sys.exit(1 if logs_json() else f"sudestada: {cause}")
