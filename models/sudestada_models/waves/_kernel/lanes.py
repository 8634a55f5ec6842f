"""`Lanes`: 16 float32 values, one for each sea point of a block, that Numba treats as one number.

Each operation is one LLVM vector instruction, so a kernel reads like scalar code and is always vectorised.
LLVM splits the vectors for processors with narrower registers. Lanes never mix, so a point's result does not
depend on its neighbours in the block.
"""

from __future__ import annotations

import itertools
import operator
import platform
from collections.abc import Callable
from typing import Any, Protocol, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

WIDTH = 16


class Mask(Protocol):
    """One truth value for each lane."""

    def __and__(self, other: Mask) -> Mask: ...
    def __or__(self, other: Mask) -> Mask: ...
    def __invert__(self) -> Mask: ...


class Lanes(Protocol):
    """One number for each lane. A plain number stands for the same value in all of them."""

    def __add__(self, other: Lanes | float) -> Lanes: ...
    def __radd__(self, other: float) -> Lanes: ...
    def __sub__(self, other: Lanes | float) -> Lanes: ...
    def __rsub__(self, other: float) -> Lanes: ...
    def __mul__(self, other: Lanes | float) -> Lanes: ...
    def __rmul__(self, other: float) -> Lanes: ...
    def __truediv__(self, other: Lanes | float) -> Lanes: ...
    def __rtruediv__(self, other: float) -> Lanes: ...
    def __neg__(self) -> Lanes: ...
    def __abs__(self) -> Lanes: ...
    def __lt__(self, other: Lanes | float) -> Mask: ...
    def __le__(self, other: Lanes | float) -> Mask: ...
    def __gt__(self, other: Lanes | float) -> Mask: ...
    def __ge__(self, other: Lanes | float) -> Mask: ...


FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(32), WIDTH)


def define_type(name: str, machine_type: Any) -> Any:
    """A Numba type that is held as one LLVM value."""
    kind = type(name, (types.Type,), {"__module__": __name__})
    globals()[name] = kind  # the cache pickles types by name
    register_model(kind)(lambda manager, numba_type: models.PrimitiveModel(manager, numba_type, machine_type))
    return kind(name=name)


LANES = define_type("LanesType", FLOATS)
MASK = define_type("MaskType", ir.VectorType(ir.IntType(1), WIDTH))


def as_vector(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """The LLVM value with a plain number spread over all lanes; anything else is left as it is."""
    if not isinstance(kind, types.Number):
        return value
    first = builder.insert_element(FLOATS(ir.Undefined), context.cast(builder, value, kind, types.float32), _index(0))
    return builder.shuffle_vector(first, first, _INTEGERS([0] * WIDTH))


def _index(number: int) -> Any:
    return ir.IntType(32)(number)


def _generator(emit: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(signature.args, arguments, strict=True)
        return emit(builder, *(as_vector(context, builder, kind, value) for kind, value in pairs))

    return generate


def _define_operator(function: Any, operand: Any, result: Any, emit: Callable[..., Any], arity: int = 2) -> None:
    class Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, arguments: Any, keywords: Any) -> Any:
            fits = all(kind == operand or isinstance(kind, types.Number) for kind in arguments)
            return result(*arguments) if fits and operand in arguments else None

    infer_global(function)(Typing)
    for kinds in itertools.product((type(operand), types.Number), repeat=arity):
        if type(operand) in kinds:
            lower_builtin(function, *kinds)(_generator(emit))


def _arithmetic(instruction: str) -> Callable[..., Any]:
    # Fused multiply-add is the only liberty allowed: sums keep their order, and NaN stays NaN.
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",))


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        declared = ir.FunctionType(FLOATS, [FLOATS])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, declared, f"llvm.{name}.v{WIDTH}f32"), [value]
        )

    return emit


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_operator(getattr(operator, _name), LANES, LANES, _arithmetic(_instruction))
    _define_operator(getattr(operator, "i" + _name), LANES, LANES, _arithmetic(_instruction))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define_operator(getattr(operator, _name), LANES, MASK, _comparison(_sign))
_define_operator(operator.neg, LANES, LANES, lambda builder, a: builder.fneg(a), arity=1)
_define_operator(abs, LANES, LANES, _llvm("fabs"), arity=1)
_define_operator(operator.and_, MASK, MASK, lambda builder, a, b: builder.and_(a, b))
_define_operator(operator.or_, MASK, MASK, lambda builder, a, b: builder.or_(a, b))
_define_operator(operator.invert, MASK, MASK, lambda builder, a: builder.not_(a), arity=1)

_Function = TypeVar("_Function", bound=Callable[..., Any])


def primitive(result: Any, generate: Callable[..., Any]) -> Callable[[_Function], _Function]:
    """Make a declaration callable in kernels, with `generate` writing its instructions."""

    def define(declaration: _Function) -> _Function:
        typers = (
            lambda context: (result(), generate),
            lambda context, a: (result(a), generate),
            lambda context, a, b: (result(a, b), generate),
            lambda context, a, b, c: (result(a, b, c), generate),
        )
        typer = typers[declaration.__code__.co_argcount]
        typer.__name__ = declaration.__name__
        return cast(_Function, intrinsic(typer))

    return define


def _lanewise(result: Any, emit: Callable[..., Any]) -> Callable[[_Function], _Function]:
    return primitive(result, _generator(emit))


@_lanewise(LANES, lambda builder, value: value)
def spread(value: float) -> Lanes:
    """The same number in every lane."""
    raise NotImplementedError


@_lanewise(LANES, lambda builder, mask, a, b: builder.select(mask, a, b))
def where(mask: Mask, chosen: Lanes | float, otherwise: Lanes | float) -> Lanes:
    """Lane by lane, one value or the other."""
    raise NotImplementedError


@_lanewise(LANES, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
def maximum(a: Lanes, b: Lanes | float) -> Lanes:
    """The larger value; NaN in `a` is passed on."""
    raise NotImplementedError


@_lanewise(LANES, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
def minimum(a: Lanes, b: Lanes | float) -> Lanes:
    """The smaller value; NaN in `a` is passed on."""
    raise NotImplementedError


@_lanewise(LANES, _llvm("sqrt"))
def sqrt(value: Lanes) -> Lanes:
    """Square root."""
    raise NotImplementedError


@_lanewise(LANES, _llvm("floor"))
def floor(value: Lanes) -> Lanes:
    """The whole number at or below."""
    raise NotImplementedError


@_lanewise(types.int64, lambda builder, mask: builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(64)))
def lane_bits(mask: Mask) -> int:
    """An integer with bit i set where lane i is true; zero when none is."""
    raise NotImplementedError


def _emit_power_of_two(builder: Any, whole: Any) -> Any:
    biased = builder.add(builder.fptosi(whole, _INTEGERS), _INTEGERS([127] * WIDTH))
    return builder.bitcast(builder.shl(biased, _INTEGERS([23] * WIDTH)), FLOATS)


@_lanewise(LANES, _emit_power_of_two)
def power_of_two(whole: Lanes) -> Lanes:
    """2 to a whole power from -126 to 127."""
    raise NotImplementedError


def _emit_binary_exponent(builder: Any, value: Any) -> Any:
    biased = builder.lshr(builder.bitcast(value, _INTEGERS), _INTEGERS([23] * WIDTH))
    return builder.sitofp(builder.sub(biased, _INTEGERS([127] * WIDTH)), FLOATS)


@_lanewise(LANES, _emit_binary_exponent)
def binary_exponent(value: Lanes) -> Lanes:
    """floor(log2(value)) of a positive number."""
    raise NotImplementedError


def _generate_float_mode(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    word = ir.IntType(32)
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return ir.IntType(64)(0)
    slot = cgutils.alloca_once(builder, word)

    def call(name: str) -> None:
        address = builder.bitcast(slot, cgutils.voidptr_t)
        declared = ir.FunctionType(ir.VoidType(), [address.type])
        builder.call(cgutils.get_or_insert_function(builder.module, declared, f"llvm.x86.sse.{name}"), [address])

    call("stmxcsr")
    before = builder.load(slot)
    wanted = context.cast(builder, arguments[0], signature.args[0], types.int32)
    builder.store(
        builder.or_(builder.and_(before, word(~FLUSH_TO_ZERO)), builder.and_(wanted, word(FLUSH_TO_ZERO))), slot
    )
    call("ldmxcsr")
    return builder.zext(before, ir.IntType(64))


FLUSH_TO_ZERO = 0x8040


@primitive(types.int64, _generate_float_mode)
def set_float_mode(mode: int) -> int:
    """Set how this thread treats subnormal numbers, and return the mode to restore.

    The far ends of a spectrum underflow all the time, which is very slow on x86 unless they are flushed to zero.
    """
    raise NotImplementedError
