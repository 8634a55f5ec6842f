"""Reading and writing `Lanes` in NumPy arrays. Nothing here checks bounds."""

from __future__ import annotations

import math
import operator
from typing import Any, Protocol

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin
from numpy.typing import NDArray

from .jit import inlined
from .lanes import FLOATS, LANES, WIDTH, Lanes, as_vector, define_type, primitive

Floats = NDArray[np.float32]
Integers = NDArray[np.int64]


class Strip(Protocol):
    """A run of `Lanes` in memory. Indices may be negative: they reach back before the start."""

    def __getitem__(self, index: int) -> Lanes: ...
    def __setitem__(self, index: int, value: Lanes | float) -> None: ...


STRIP = define_type("StripType", FLOATS.as_pointer())


def aligned_zeros(*shape: int) -> Floats:
    """A float32 array that starts on a cache line."""
    size = math.prod(shape)
    padded = np.zeros(size + WIDTH, np.float32)
    start = -padded.ctypes.data % (4 * WIDTH) // 4
    return padded[start : start + size].reshape(shape)


def aligned(values: NDArray[Any]) -> Floats:
    """A float32 copy that starts on a cache line."""
    copy = aligned_zeros(*values.shape)
    copy[...] = values
    return copy


def _generate_strip(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(array.data, FLOATS.as_pointer())


@primitive(STRIP, _generate_strip)
def strip(array: Floats) -> Strip:
    """The whole of a contiguous float32 array, 16 values to an item."""
    raise NotImplementedError


def _generate_nudge(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    count = context.cast(builder, arguments[1], signature.args[1], types.int64)
    values = builder.bitcast(arguments[0], ir.FloatType().as_pointer())
    return builder.bitcast(builder.gep(values, [count]), FLOATS.as_pointer())


@primitive(STRIP, _generate_nudge)
def nudge(start: Strip, values: int) -> Strip:
    """The strip that starts a number of single values further on."""
    raise NotImplementedError


@inlined
def skip(start: Strip, items: int) -> Strip:
    """The strip that starts a number of items further on."""
    return nudge(start, items * WIDTH)


def _generate_copy_value(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    source, target = (builder.bitcast(pointer, ir.FloatType().as_pointer()) for pointer in arguments)
    builder.store(builder.load(source), target)
    return context.get_dummy_value()


@primitive(types.none, _generate_copy_value)
def copy_value(source: Strip, target: Strip) -> None:
    """Copy the first single value of one strip to the first of another."""
    raise NotImplementedError


@inlined
def wrap_ends(circle: Strip, count: int, margin: int) -> None:
    """Repeat items beyond both ends of a circle of directions, so that loops need no remainders."""
    for step in range(margin):
        circle[count + step] = circle[step]
        circle[-1 - step] = circle[count - 1 - step]


@infer_global(operator.getitem)
class _Read(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, keywords: Any) -> Any:
        return LANES(STRIP, types.int64) if arguments[0] == STRIP else None


@infer_global(operator.setitem)
class _Write(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, keywords: Any) -> Any:
        return types.none(STRIP, types.int64, arguments[2]) if arguments[0] == STRIP else None


def _generate_read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(builder.gep(arguments[0], [arguments[1]]), align=4)


def _generate_write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = as_vector(context, builder, signature.args[2], arguments[2])
    builder.store(value, builder.gep(arguments[0], [arguments[1]]), align=4)
    return context.get_dummy_value()


lower_builtin(operator.getitem, STRIP, types.Integer)(_generate_read)
lower_builtin(operator.setitem, STRIP, types.Integer, types.Any)(_generate_write)
