"""How the wave kernels are compiled and cached."""

import hashlib
from collections.abc import Callable, Iterator
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without Numba's run time a kernel cannot allocate, and pays for no reference counts.
OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inlined(function: _Function) -> _Function:
    """Compile a helper that is merged into the kernels that call it."""
    return cast(_Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **OPTIONS)(function))


def routine(function: _Function) -> _Function:
    """Compile a large helper once, for other kernels to call."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **OPTIONS)(function))


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the machine code on disk where that is possible."""
    # Numba checks only the kernel's own file for changes. The name makes a change in any helper count too.
    function.__qualname__ += "_" + _source_fingerprint()
    try:
        return cast(_Function, numba.njit(cache=True, **OPTIONS)(function))
    except RuntimeError:  # no writable folder for the cache
        return cast(_Function, numba.njit(**OPTIONS)(function))


@cache
def _source_fingerprint() -> str:
    package = files("sudestada_models") / "waves"
    digest = hashlib.sha256()
    for part in ("_constants.py", "_kernel", "_physics", "_transport", "_analysis"):
        for source in _sources(package / part):
            digest.update(source)
    return digest.hexdigest()[:12]


def _sources(entry: Traversable) -> Iterator[bytes]:
    if entry.is_dir():
        for child in sorted(entry.iterdir(), key=lambda item: item.name):
            yield from _sources(child)
    elif entry.name.endswith(".py"):
        yield entry.read_bytes()
