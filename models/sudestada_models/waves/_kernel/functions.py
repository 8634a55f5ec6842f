"""Elementary functions of `Lanes`, good to about one part in a million."""

import math

from .jit import inlined
from .lanes import Lanes, binary_exponent, floor, maximum, minimum, power_of_two
from .memory import Floats

_LN2 = math.log(2)


@inlined
def exp(x: Lanes) -> Lanes:
    """e^x as 2^n e^r with |r| ≤ ln(2)/2, by Taylor series. The argument is held within ±80."""
    x = minimum(maximum(x, -80.0), 80.0)
    n = floor(x * (1 / _LN2) + 0.5)
    r = x - n * _LN2
    square = r * r
    series = (1.0 + r) + square * ((1 / 2 + r * (1 / 6)) + square * (1 / 24 + r * (1 / 120) + square * (1 / 720)))
    return series * power_of_two(n)


@inlined
def log(x: Lanes) -> Lanes:
    """ln(x) of a positive number, as n ln(2) + 2 artanh((m - 1)/(m + 1)) with m between 1/√2 and √2."""
    n = binary_exponent(x * math.sqrt(2))
    mantissa = x * power_of_two(-n)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    square = s * s
    return n * _LN2 + s * (2.0 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7))))


@inlined
def tanh(x: Lanes) -> Lanes:
    """Hyperbolic tangent."""
    return 1.0 - 2.0 / (exp(2.0 * x) + 1.0)


@inlined
def polynomial(coefficients: Floats, x: Lanes) -> Lanes:
    """Horner's rule, with the highest power first."""
    value = x * coefficients[0] + coefficients[1]
    for power in range(2, len(coefficients)):
        value = value * x + coefficients[power]
    return value
