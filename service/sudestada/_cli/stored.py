"""The commands that look at the store."""

from __future__ import annotations

import json
import sys
from typing import Annotated, Any

import typer

from .options import AsJson, ConfigFile, Home, open_centre, parse_time, show

Since = Annotated[str | None, typer.Option(metavar="TIME", help="From this time on.")]
Until = Annotated[str | None, typer.Option(metavar="TIME", help="Up to, but not including, this time.")]

_UNKNOWN_SHOWN = 30
_SECTIONS = {
    "feeds": (
        "name",
        "accepted",
        "queued",
        "quarantined",
        "reports",
        "flagged",
        "rejected",
        "last_accepted_at",
        "error",
    ),
    "queues": ("name", "waiting", "dead"),
    "products": ("name", "done", "running", "waiting", "failed", "expired", "bulletins", "last_done"),
}


def status(
    config: ConfigFile = None,
    home: Home = None,
    as_json: AsJson = False,
) -> None:
    """Show feeds, jobs and why they wait, and the quarantine."""
    from .._status import status as read_status

    with open_centre(config, home) as centre:
        report = read_status(centre)
    show(json.dumps(report, indent=2).split("\n") if as_json else _status_lines(report))


def _status_lines(report: dict[str, Any]) -> list[str]:
    lines = ["SYNTHETIC: this store holds made-up data.", ""] if report["synthetic"] else []
    lines += [f"THE QUEUE IS DOWN: {report['broker_error']}", ""] if report["broker_error"] else []
    lines += _process_lines(report["processes"]) + _alert_lines(report)
    for section, keys in _SECTIONS.items():
        rows = [[section.upper(), *(key.replace("_", " ") for key in keys[1:])]]
        rows += [["" if entry[key] is None else str(entry[key]) for key in keys] for entry in report[section]]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines += ["  ".join(map(str.ljust, row, widths)) for row in rows] + [""]
    lines.append("JOBS (those pending, and the latest that ended)")
    for job in report["jobs"]:
        detail = f" for {job['reason']}" if job["state"] == "waiting" else f": {job['reason']}" if job["reason"] else ""
        detail = f", {job['progress'] or 0:.0%} done" if job["state"] == "running" else detail
        name = f"{job['product']} {job['time']} {job['subject']}".rstrip()
        lines.append(f"{name}: since {job['since']} {job['state']}{detail}")
    lines += _unknown_station_lines(report["unknown_stations"], report["unknown_station_count"])
    if report["quarantine"]:
        lines += ["", "QUARANTINE (`sudestada rerun --quarantine` tries these again)"]
        lines += [f"{item['feed']}: {item['name']}: {item['cause']}" for item in report["quarantine"]]
    if report["items_to_be_tried_again"]:
        lines += ["", "TO BE TRIED AGAIN"]
        lines += [f"{item['feed']}: {item['name']}: {item['cause']}" for item in report["items_to_be_tried_again"]]
    if report["items_with_rejected_reports"]:
        lines += ["", "REPORTS LEFT OUT"]
        lines += [
            f"{i['feed']}: {i['name']}: {i['rejected']}, first {i['rejections'][0]}"
            for i in report["items_with_rejected_reports"]
        ]
    return lines


def _process_lines(processes: list[dict[str, Any]]) -> list[str]:
    lines = (
        ["PROCESSES"]
        if any(p["leads"] for p in processes)
        else ["NO DAEMON IS RUNNING: nothing is fetched or scheduled."]
    )
    for process in processes:
        role = process["role"] + (
            "" if process["role"] == "worker" else ", leading" if process["leads"] else ", standing by"
        )
        lines.append(f"{process['pid']} on {process['host']}: {role}, since {process['started_at']}")
        lines += [f"  FAILING: {stage}: {cause}" for stage, cause in process["problems"].items()]
        lines += [f"  KEEPS ITS OLD CONFIGURATION: {process['reload_error']}"] if process["reload_error"] else []
    return [*lines, ""]


def _alert_lines(report: dict[str, Any]) -> list[str]:
    lines = [
        f"{' '.join(filter(None, (a['origin'], a['name'], a['subject'])))}, since {a['since']}: {a['message']}"
        for a in report["alerts"]
    ]
    return ["ALERTS", *lines, ""] if lines else []


def _unknown_station_lines(stations: list[dict[str, Any]], count: int) -> list[str]:
    lines = ["", "UNKNOWN STATIONS (their reports are kept, and used once a station list has them)"] if count else []
    for station in stations[:_UNKNOWN_SHOWN]:
        doubt = f"; may be {' or '.join(station['candidates'])}" if station["candidates"] else ""
        lines.append(
            f"{station['platform']}: {station['reports']} {station['kind']} reports to {station['last_time']}{doubt}"
        )
    return lines + ([f"and {count - _UNKNOWN_SHOWN} more"] if count > _UNKNOWN_SHOWN else [])


def export_observations(
    config: ConfigFile = None,
    home: Home = None,
    kind: Annotated[str | None, typer.Option(help="station, buoy, altimeter or sounding.")] = None,
    platform: Annotated[str | None, typer.Option(help="One station, buoy or satellite.")] = None,
    since: Since = None,
    until: Until = None,
) -> None:
    """Print the stored observations, with rows as in `decode`."""
    import pandas as pd

    from sudestada_adapters.formats._decode import LEADING_COLUMNS
    from sudestada_adapters.writers import write_csv

    from .._store.observations import kinds_stored, stream_observations

    start, end = (parse_time(time) if time else None for time in (since, until))
    with open_centre(config, home) as centre, centre.store.db.read() as connection:
        kinds = [kind] if kind else kinds_stored(connection)

        def pieces() -> Any:
            return (
                piece.assign(kind=k)
                for k in kinds
                for piece in stream_observations(connection, k, start, end, platform)
            )

        found = dict.fromkeys(["kind", *LEADING_COLUMNS]) | {name: None for piece in pieces() for name in piece.columns}
        marks = {"synthetic": True} if centre.store.synthetic else {}
        columns = [*(name for name in found if name != "flags"), "flags", *marks]
        write_csv(pd.DataFrame(columns=columns), sys.stdout)
        for piece in pieces():
            write_csv(piece.assign(**marks).reindex(columns=columns), sys.stdout, header=False)


def export_bulletins(
    config: ConfigFile = None,
    home: Home = None,
    product: Annotated[str | None, typer.Option(help="One product.")] = None,
    language: Annotated[str | None, typer.Option(help="es or en.")] = None,
    since: Since = None,
    until: Until = None,
) -> None:
    """Print a row for each bulletin and revision, with its text."""
    import pandas as pd

    from sudestada_adapters.writers import write_csv

    from .._store.results import all_bulletins
    from .._store.schema import bulletins, jobs

    query = all_bulletins()
    query = query.where(jobs.c.product == product) if product else query
    query = query.where(bulletins.c.language == language) if language else query
    query = query.where(jobs.c.time >= parse_time(since)) if since else query
    query = query.where(jobs.c.time < parse_time(until)) if until else query
    with open_centre(config, home) as centre, centre.store.db.read() as connection:
        rows = connection.execute(query.execution_options(yield_per=2000))
        names = list(rows.keys())
        columns = [*names[:-1], "synthetic", "text"]
        write_csv(pd.DataFrame(columns=columns), sys.stdout)
        for piece in rows.partitions():
            write_csv(
                pd.DataFrame(piece, columns=names).assign(synthetic=centre.store.synthetic)[columns],
                sys.stdout,
                header=False,
            )
