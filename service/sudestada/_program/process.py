"""Running a program so that it, and all that it starts, end with its time limit or with whoever started it."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

CANNOT_START = 127


def run(command: Sequence[str], folder: Path, environment: Mapping[str, str], log: Path, seconds: float) -> int | None:
    """Its exit status, as a shell gives it; None if its time ran out."""
    with (
        log.open("wb") as output,
        subprocess.Popen(
            [sys.executable, "-I", __file__, *command],
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        ) as guardian,
    ):
        try:
            return guardian.wait(seconds)
        except subprocess.TimeoutExpired:
            return None
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(guardian.pid, signal.SIGKILL)


def _guard(command: list[str]) -> int:
    """This process leads the program's group. Its input closes when the starter dies, however that happens."""

    def end_all() -> None:
        os.read(0, 1)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=end_all, daemon=True).start()
    try:
        status = subprocess.call(command, stdin=subprocess.DEVNULL)
    except OSError as error:
        print(f"{command[0]}: {error.strerror}")
        return CANNOT_START
    return 128 - status if status < 0 else status


if __name__ == "__main__":
    sys.exit(_guard(sys.argv[1:]))
