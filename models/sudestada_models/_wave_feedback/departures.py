"""Errors of wave height on a scale where those of low and of high seas are alike."""

import numpy as np
from numpy.typing import ArrayLike

from .sphere import Doubles

_CALM = 0.25
"""c, in metres: below it, errors no longer shrink with the height."""


def departure(observed: ArrayLike, model: ArrayLike) -> Doubles:
    """ln((observed + c) / (model + c)), for heights in metres."""
    return np.asarray(np.log((np.asarray(observed, float) + _CALM) / (np.asarray(model, float) + _CALM)))


def displaced(model: Doubles, by: Doubles) -> Doubles:
    """The height that has this departure from the model's; never below zero."""
    return np.asarray(np.maximum(model + (model + _CALM) * np.expm1(by), 0))
