"""The command that traces a bulletin back to its inputs, or an input on to its bulletins."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from .._errors import UserError
from .options import AsJson, ConfigFile, Home, open_centre, parse_time, say, show


def explain(
    what: Annotated[str, typer.Argument(metavar="PRODUCT|FILE", help="A file may be a bulletin or an input.")],
    time: Annotated[str | None, typer.Argument(metavar="TIME", help="The product's cycle.")] = None,
    subject: Annotated[str | None, typer.Option(help="A bulletin's station or site.")] = None,
    revision: Annotated[int | None, typer.Option(min=1, help="Default: the latest.")] = None,
    rerun: Annotated[
        bool, typer.Option("--rerun", help="Make it again from these inputs alone, and compare. Nothing is published.")
    ] = False,
    as_json: AsJson = False,
    config: ConfigFile = None,
    home: Home = None,
) -> None:
    """List a bulletin's inputs, or say what became of an input file."""
    from .._explain import explain_input, explain_run, find_run, run_of_text
    from .._reproduce import reproduce

    if time is None and not Path(what).is_file():
        raise UserError(f"{what}: no such file; give a FILE, or a PRODUCT and a TIME")
    with open_centre(config, home) as centre:
        with centre.store.db.read() as connection:
            run = (
                find_run(connection, what, parse_time(time), subject, revision)
                if time
                else run_of_text(connection, Path(what))
            )
            report = explain_run(centre, connection, run) if run else explain_input(centre, connection, Path(what))
        show(json.dumps(report, indent=2).split("\n") if as_json else (_run_lines if run else _input_lines)(report))
        if rerun and not run:
            raise UserError(f"{what}: --rerun is for a bulletin, and this is an input")
        if rerun and run:
            say(reproduce(centre, run))


def _name(job: dict[str, Any]) -> str:
    return " ".join(filter(None, [job["product"], job["time"], job["subject"]])) + f", revision {job['revision']}"


def _run_lines(report: dict[str, Any]) -> list[str]:
    lines = ["SYNTHETIC: this store holds made-up data."] if report["synthetic"] else []
    lines.append(f"{_name(report)}: made at {report['finished_at']} by Sudestada {report['version']}")
    forgotten = [f"and {report['forgotten_items']} that retention has removed"] if report["forgotten_items"] else []
    sections = {
        "NOTES": report["notes"],
        "BULLETINS": [f"{b['subject']} ({b['language']}), revision {b['revision']}" for b in report["bulletins"]],
        "SETTINGS": [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in report["settings"].items()],
        "RAW INPUTS": [
            f"{item['feed']}: {item['name']}, received {item['received_at']}: "
            + (item["raw"] or f"no longer kept; SHA-256 {item['sha256']}")
            + (f", read with {json.dumps(item['options'], ensure_ascii=False)}" if item["options"] else "")
            for item in report["items"]
        ]
        + forgotten,
        "EARLIER RESULTS": list(map(_name, report["results"])),
        "FILES": report["files"] + report["logs"],
    }
    return lines + [line for title, entries in sections.items() if entries for line in ("", title, *entries)]


def _input_lines(item: dict[str, Any]) -> list[str]:
    cause = f": {item['cause']}" if item["cause"] else ""
    lines = [f"{item['name']} came from feed {item['feed']} at {item['received_at']}, and is {item['state']}{cause}"]
    if item["format"]:
        counts = f"{item['reports']} reports or fields, {item['flagged']} flagged, {item['rejected']} left out"
        lines += [f"Read as {item['format']}: {counts}", *item["rejections"]]
    if item["used_by"]:
        return [*lines, "", "USED BY", *map(_name, item["used_by"])]
    if item["reports"] and not item["in_force"]:
        lines.append("All that it holds was known already, or has since been replaced or removed.")
    return [*lines, "No result has used it. `sudestada status` shows the products, and what their jobs wait for."]
