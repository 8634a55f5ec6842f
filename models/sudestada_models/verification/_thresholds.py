"""Events, written as MET writes them: ">=5", "<273.15", ">=250&&<=267"."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

_WORDS = {"ge": ">=", "gt": ">", "le": "<=", "lt": "<", "eq": "==", "ne": "!="}
_TERM = re.compile(r"(>=|<=|==|!=|>|<|ge|gt|le|lt|eq|ne)([-+]?(?:\d{1,20}\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?)")
_TIE = 1e-9
"""A mean or a change of unit leaves a value that equals its threshold a rounding error away from it."""


@dataclass(frozen=True)
class Threshold:
    """Comparisons that must all hold."""

    terms: tuple[tuple[str, float], ...]

    @classmethod
    def parse(cls, text: str | float) -> "Threshold":
        """A bare number means "at least"."""
        terms = []
        for part in "".join(str(text).lower().split()).split("&&"):
            if not (match := _TERM.fullmatch(part) or _TERM.fullmatch(">=" + part)):
                raise ValueError(f'{text!r} is not a threshold such as ">=5" or ">=250&&<=267"')
            terms.append((_WORDS.get(match[1], match[1]), float(match[2])))
        return cls(tuple(terms))

    def __str__(self) -> str:
        return "&&".join(f"{sign}{value:.10g}" for sign, value in self.terms)

    def __call__(self, values: ArrayLike) -> NDArray[np.bool_]:
        """Where the event holds, which it never does at NaN."""
        values = np.asarray(values, float)
        holds: NDArray[np.bool_] = ~np.isnan(values)
        for sign, limit in self.terms:
            above, below = values > limit + _TIE, values < limit - _TIE
            sides = {">": above, "<": below, ">=": ~below, "<=": ~above, "==": ~(above | below), "!=": above | below}
            holds &= sides[sign]
        return holds

    def converted(self, scale: float, offset: float) -> "Threshold":
        return Threshold(tuple((sign, value * scale + offset) for sign, value in self.terms))
