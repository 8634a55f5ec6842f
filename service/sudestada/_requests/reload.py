"""A new configuration for the running processes."""

import time

from .._daemon import RELOADS
from .._errors import UserError
from .._pipeline.centre import Centre
from .._status import process_summaries
from .._store.marks import change_counts, count_change

_SECONDS_TO_RELOAD = 120


def reload_all(centre: Centre) -> list[str]:
    """Have every process read its configuration again, and wait for their answers."""
    with centre.store.db.write("reload") as connection:
        count_change(connection, RELOADS)
        (asked,) = change_counts(connection, RELOADS)
    patience = time.monotonic() + _SECONDS_TO_RELOAD
    while True:
        with centre.store.db.read() as connection:
            processes = {f"the {p['role']} {p['pid']} on {p['host']}": p for p in process_summaries(centre, connection)}
        silent = [name for name, process in processes.items() if process["reloads"] < asked]
        if not silent or time.monotonic() > patience:
            break
        time.sleep(0.2)
    problems = [f"{name} has not answered" for name in silent] + [
        f"{name} keeps its old configuration: {process['reload_error']}"
        for name, process in processes.items()
        if process["reload_error"] and name not in silent
    ]
    if problems or not processes:
        raise UserError("; ".join(problems) or "no daemon or worker is running on this store")
    return [f"{name} has read its configuration again" for name in processes]
