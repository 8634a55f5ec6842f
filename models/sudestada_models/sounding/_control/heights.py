"""The hydrostatic check: reported thicknesses against those that the temperatures give."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._air import METRES_PER_KELVIN, Doubles, Mask, hydrostatic_rise, is_standard
from .ascent import MOST_ERRORS, Ascent, Indices

_MEAN_TEMPERATURE_ERROR = 2.5
"""Kelvin, in a layer (section 2.3.1)."""
_USUAL_DEPTH = 10.0
"""Metres per kelvin: about 2.5 km. Between temperatures that are further apart, the tolerance grows in proportion."""
_LEAST_GROSS = 20.0
"""Metres. Heights are rounded to 10 m, and humidity may be missing."""


class Layers(NamedTuple):
    """Between successive levels with a height."""

    levels: Indices
    residual: Doubles
    """The reported thickness less the computed one, in metres (eq. 5)."""
    slack: Doubles
    """What the unknown course of temperature between the levels may add to it (eq. 4)."""
    rounding: Doubles
    """What the rounding of the two pressures may add."""

    @property
    def tolerance(self) -> Doubles:
        return _LEAST_GROSS + self.slack + self.rounding


def layers_of(ascent: Ascent, temperature: Doubles) -> Layers:
    known = ascent.having(temperature)
    span = np.arange(known[0], known[-1] + 1)
    p, x = ascent.p[span], ascent.x[span]
    rise = hydrostatic_rise(p, np.interp(x, ascent.x[known], temperature[known]), ascent.td[span])
    depth = METRES_PER_KELVIN * np.diff(ascent.x[known])
    slack = np.concatenate([[0], np.cumsum(_MEAN_TEMPERATURE_ERROR * depth * np.maximum(depth / _USUAL_DEPTH, 1))])
    given = np.isfinite(ascent.z[span])
    p, levels = p[given], span[given]
    rounding = np.where(is_standard(p), 0, np.where((p >= 100) & (p % 1 == 0), 0.5, 0.05)) * 7500 / p
    slack = np.diff(np.interp(x[given], ascent.x[known], slack))
    return Layers(levels, np.diff(ascent.z[levels] - rise[given]), slack, rounding[:-1] + rounding[1:])


def check_heights(ascent: Ascent) -> Mask:
    """Correct wrong heights and thicknesses, and return which levels lie in a layer that is consistent."""
    confirmed = np.zeros(len(ascent.p), bool)
    if len(ascent.having(ascent.t)) < 2:
        return confirmed
    layers = layers_of(ascent, ascent.t)
    standard = is_standard(ascent.p[layers.levels])
    for left in reversed(range(MOST_ERRORS + 1)):
        wrong = np.abs(layers.residual) > layers.tolerance
        if not (left and wrong.any() and _mend(ascent, layers, standard)):
            break
        layers = layers_of(ascent, ascent.t)
    ascent.leave(layers.levels[1:][wrong], "height", "thickness", given_up=not left)
    for lower, upper in zip(layers.levels[:-1][~wrong].tolist(), layers.levels[1:][~wrong].tolist(), strict=True):
        confirmed[lower : upper + 1] = True
    return confirmed


def _mend(ascent: Ascent, layers: Layers, standard: Mask) -> bool:
    trusted = _trusted(layers, standard)
    return any(mend(ascent, layers, standard, trusted) for mend in (_mend_between_two, _mend_beyond_one))


def _trusted(layers: Layers, standard: Mask) -> Mask:
    """The standard levels that agree with the next ones below and above, whatever the levels between them say."""
    trusted = np.zeros(len(standard), bool)
    if standard.sum() > 1:
        residual, slack = (np.diff(np.cumsum([0, *each])[standard]) for each in (layers.residual, layers.slack))
        agree = np.abs(residual) <= _LEAST_GROSS + np.minimum(slack, 2 * _LEAST_GROSS)
        trusted[standard] = np.append(agree, True) & np.append(True, agree)
    return trusted


def _mend_between_two(ascent: Ascent, layers: Layers, standard: Mask, trusted: Mask) -> bool:
    """Equal and opposite residuals enclose wrong heights (eq. 7). The second layer is allowed half its tolerance.

    Archives compute the other levels' heights from the standard ones, so the run with fewest of those is blamed.
    """
    residual, tolerance = layers.residual, layers.tolerance
    excess = np.abs(residual) / tolerance
    pairs = {
        (int(standard[low + 1 : high + 1].sum()), high - low, low, high)
        for suspects in (np.flatnonzero(excess > 1).tolist(), np.flatnonzero(excess > 0.5).tolist())
        for low, high in pairwise(suspects)
        if max(excess[low], excess[high]) > 1
        and residual[low] * residual[high] < 0
        and not trusted[low + 1 : high + 1].any()
        and abs(residual[low] + residual[high]) < (tolerance[low] + tolerance[high]) / 2
        and (min(excess[low], excess[high]) > 1 or high == low + 1)
    }
    if not pairs:
        return False
    *_, low, high = min(pairs)
    error = np.average([residual[low], -residual[high]], weights=tolerance[[low, high]] ** -2.0)
    _shift(ascent, layers.levels[low + 1 : high + 1], -error, "height")
    return True


def _mend_beyond_one(ascent: Ascent, layers: Layers, standard: Mask, trusted: Mask) -> bool:
    """A layer that is wrong alone has shifted all above it (eq. 12), unless it only cuts off an end of the sounding.

    The paper advises caution here, so the residual must be well beyond the tolerance, with sound layers beside it.
    """
    excess = np.abs(layers.residual) / layers.tolerance
    gross = np.abs(layers.residual) > layers.tolerance + np.maximum(layers.slack, _LEAST_GROSS)
    for at in np.flatnonzero(gross).tolist():
        beside = excess[max(at - 1, 0) : at + 2]
        vouched_for = standard[: at + 1].any() and trusted[at + 1 :][standard[at + 1 :]][:1].any()
        if len(beside) == 1 or (beside > 1).sum() > 1 or vouched_for:
            continue
        if at == 0 or (not standard[: at + 1].any() and _was_computed_upwards(ascent, layers, at)):
            _shift(ascent, layers.levels[: at + 1], layers.residual[at], "height")
        elif at + 2 == len(layers.levels):
            _shift(ascent, layers.levels[-1:], -layers.residual[at], "height")
        else:
            _shift(ascent, np.arange(layers.levels[at + 1], len(ascent.z)), -layers.residual[at], "thickness")
        return True
    return False


def _was_computed_upwards(ascent: Ascent, layers: Layers, at: int) -> bool:
    """Whether heights further up share the error of those under the first standard level: it is then the ground's."""
    return bool(ascent.corrected("height")[layers.levels[at + 1] :].any())


def _shift(ascent: Ascent, levels: Indices, metres: float, check: str) -> None:
    for at in levels.tolist():
        ascent.change(at, "height", ascent.z[at] + metres, check)
