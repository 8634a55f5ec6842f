"""Least squares for a few parameters of a model that is costly to run."""

from collections.abc import Callable

import numpy as np

from .sphere import Doubles

_PROBE, _SETTLED = 0.1, 0.01
"""Changes of a parameter's logarithm."""
LARGEST_FACTOR = 1.5
MOST_STEPS = 3


def fit_parameters(errors_with: Callable[[Doubles], Doubles], start: Doubles) -> Doubles:
    """The positive parameters, within a factor of 1.5 of `start`, with the least squared errors of those tried.

    Wave heights are nearly linear in the logarithm of the coupling, so this is Gauss-Newton with its first Jacobian
    kept: one run for each parameter, and one for each step.
    """
    from scipy.optimize import lsq_linear

    logs, errors, bound = np.zeros(len(start)), errors_with(start), np.log(LARGEST_FACTOR)
    slopes = np.transpose([errors_with(start * np.exp(probe)) - errors for probe in _PROBE * np.eye(len(start))])
    for _ in range(MOST_STEPS):
        step = lsq_linear(slopes / _PROBE, -errors, (-bound - logs, bound - logs), "bvls").x
        if np.abs(step).max() < _SETTLED:
            break
        tried = errors_with(start * np.exp(logs + step))
        if tried @ tried >= errors @ errors:
            break
        logs, errors = logs + step, tried
    return np.asarray(start * np.exp(logs))
