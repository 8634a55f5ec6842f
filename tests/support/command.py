"""The `sudestada` command, run as a user runs it."""

import io
import re
import subprocess
import sys
import time
from contextlib import contextmanager

import pandas as pd

COMMAND = [sys.executable, "-m", "sudestada"]


def sudestada(*arguments, cwd, status=0):
    done = subprocess.run([*COMMAND, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, timeout=2400)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def table(*arguments, cwd):
    return pd.read_csv(io.StringIO(sudestada(*arguments, cwd=cwd).stdout), dtype={"platform": str})


@contextmanager
def background(*arguments, cwd, log="log.txt"):
    with (cwd / log).open("w") as file:
        process = subprocess.Popen([*COMMAND, *map(str, arguments)], cwd=cwd, stderr=file)
        try:
            yield process
        finally:
            process.kill()
            process.wait()


def address(folder, log="log.txt"):
    return eventually(lambda: re.search(r"http://127\.0\.0\.1:\d+(?=/metrics)", (folder / log).read_text()))[0]


def eventually(look, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return found
