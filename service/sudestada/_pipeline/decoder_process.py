"""Decoding in a process of its own, so that a crash or a hang in a native library costs only its item."""

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from sudestada_adapters.formats import Decoded, DecodeError, DecodeOptions, decode

_SECONDS_TO_START = 120.0
_RESTART_AFTER_BYTES = 64 * 2**20  # only an exit gives a large item's memory back
_RESTART_AFTER_ROWS = 250_000  # storing these takes far longer than a new start, and needs the room


class Request(NamedTuple):
    data: bytes
    name: str
    options: DecodeOptions
    received_at: datetime
    seconds: float
    memory_mb: float


class _CrashError(DecodeError):
    pass


class DecoderProcess:
    """It starts when it is first needed and then stays, as loading the libraries takes a while."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._one_at_a_time = threading.Lock()

    def decode(self, request: Request) -> Decoded:
        with self._one_at_a_time:
            if self._process:
                with suppress(_CrashError):  # an earlier item may have done the damage, so a new process tries again
                    return self._ask(request)
            self._start()
            return self._ask(request)

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # closes the pipes, and waits
                pass

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is the parent's to deal with
        )
        if self._exchange(None, _SECONDS_TO_START) is None:
            self.close()
            raise ChildProcessError("the decoder's process did not start")  # no fault of the item's, so it is retried

    def _ask(self, request: Request) -> Decoded:
        assert self._process
        process, started = self._process, time.monotonic()
        answer = self._exchange(request, request.seconds)
        if self._process is not process:
            raise ChildProcessError("the decoder's process was closed")  # as at an exit: not the item's fault
        if answer is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(2)
        rows = sum(map(len, answer.observations.values())) if isinstance(answer, Decoded) else 0
        if answer is None or len(request.data) > _RESTART_AFTER_BYTES or rows > _RESTART_AFTER_ROWS:
            self.close()
        if isinstance(answer, Decoded):
            return answer
        if answer is not None:
            raise DecodeError(str(answer))
        if time.monotonic() - started >= request.seconds:
            raise DecodeError(f"decoding was stopped after limits.decode_seconds ({request.seconds:g})")
        code = process.returncode
        raise _CrashError(f"the decoder crashed on it ({signal.strsignal(-code) if code < 0 else f'status {code}'})")

    def _exchange(self, request: Request | None, seconds: float) -> object:
        """The process's next answer; None if it dies or takes too long."""
        process = self._process
        assert process
        assert process.stdin
        assert process.stdout
        timer = threading.Timer(seconds, process.kill)
        timer.daemon = True
        timer.start()
        try:
            if request:
                pickle.dump(tuple(request), process.stdin, pickle.HIGHEST_PROTOCOL)
                process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        except BaseException:  # its late answer must not be taken for the next item's
            self.close()
            raise
        finally:
            timer.cancel()


def _serve() -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a service manager signals all processes, and the parent decides
    answers, nowhere = os.fdopen(os.dup(1), "wb"), os.open(os.devnull, os.O_WRONLY)
    os.dup2(2, 1)  # what a library prints must not mix with the answers
    answer: object = "ready"
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
            answer = None
            answer = _answer(Request(*pickle.load(sys.stdin.buffer)), nowhere)
    os._exit(0)


def _answer(request: Request, nowhere: int) -> Decoded | str:
    _limit_memory(request.memory_mb)
    faulthandler.dump_traceback_later(request.seconds + 5, exit=True, file=nowhere)  # in case the parent is gone
    try:
        return decode(request.data, request.name, request.options, request.received_at)
    except (DecodeError, MemoryError) as error:
        if isinstance(error, MemoryError) or isinstance(error.__cause__, MemoryError):
            return f"decoding needs more than limits.decode_memory_mb ({request.memory_mb:g})"
        return str(error)
    finally:
        faulthandler.cancel_dump_traceback_later()
        _limit_memory(None)


def _limit_memory(megabytes: float | None) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has this limit, or lets us raise it
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (hard if megabytes is None else int(megabytes * 2**20), hard))


if __name__ == "__main__":
    _serve()
