"""Wrong temperatures, from lapse rates and from the hydrostatic equation."""

from typing import NamedTuple

import numpy as np

from .._air import ZERO_CELSIUS, Doubles, Mask, is_standard
from .ascent import MOST_ERRORS, Ascent, Indices, between_neighbours, from_the_others
from .heights import layers_of

_LEAST_GROSS = 5.0
"""Kelvin: the error in one level that the paper's 2.5 K in a layer amounts to."""
_SUPERADIABATIC, _SUPERADIABATIC_AT_THE_GROUND = 4.0, 8.0
"""Kelvin by which a layer may cool more than dry air does in rising through it."""
_SUPERINVERSION = 12.0, 80.0
"""Kelvin, and kelvin per km. Beyond both, an inversion is doubtful."""
_RARE_SPIKE = 6.0
"""Kelvin beyond both neighbours. Weather seldom does it, so less hydrostatic evidence is asked for."""
_SIGN_FITS = 4.0
_MOST_SUSPECTS = 15
_KAPPA = 0.2857
_SCALE_HEIGHT_KM = 7.5


class _Verdict(NamedTuple):
    weight: float
    at: int
    value: float
    check: str


def check_repeats(ascent: Ascent) -> None:
    """Of two temperatures for one pressure that disagree, the one further from the levels around goes."""
    known = ascent.having(ascent.t)
    for at in np.flatnonzero((np.diff(ascent.p[known]) == 0) & (np.abs(np.diff(ascent.t[known])) > 3)).tolist():
        pair, others = known[at : at + 2], np.delete(known, [at, at + 1])
        others = others[np.isfinite(ascent.t[others])]
        if len(others) and np.isfinite(ascent.t[pair]).all():
            expected = np.interp(ascent.x[pair], ascent.x[others], ascent.t[others])
            worse = pair[np.argmax(np.abs(ascent.t[pair] - expected))]
            for variable in ("temperature", "dewpoint"):
                ascent.change(worse, variable, np.nan, "repeat")


def check_pressures(ascent: Ascent) -> None:
    """A level whose temperature is out of place at its pressure, but in place at its height, has a wrong pressure."""
    known = ascent.having(ascent.t + ascent.z)
    if len(known) < 5:
        return
    x, z, t = ascent.x[known], ascent.z[known], ascent.t[known]
    misplaced = (np.abs(t - between_neighbours(x, t)) > _LEAST_GROSS) & (np.abs(z - between_neighbours(x, z)) > 400)
    for at in np.flatnonzero(misplaced & ~is_standard(ascent.p[known])).tolist():
        others = np.delete(np.arange(len(known)), at)
        in_order = (np.diff(z[others]) >= 0).all() and z[others[0]] < z[at] < z[others[-1]]
        moved = in_order and not z[max(at - 1, 0)] <= z[at] <= z[min(at + 1, len(z) - 1)]
        if moved and abs(t[at] - np.interp(z[at], z[others], t[others])) < _LEAST_GROSS / 2:
            ascent.change(known[at], "pressure", np.exp(-np.interp(z[at], z[others], x[others])), "pressure")
            ascent.arrange()
            return


def check_temperatures(ascent: Ascent) -> None:
    """The clearest error first, as it makes its neighbours look wrong too."""
    for left in reversed(range(MOST_ERRORS + 1)):
        known = ascent.having(ascent.t)
        if len(known) < 3:
            return
        spike, too_steep = ascent.t[known] - _expected(ascent, known), _too_steep(ascent, known)
        beside_steep = np.append(too_steep, False) | np.append(False, too_steep)
        suspects = np.flatnonzero((np.abs(spike) > _LEAST_GROSS) | beside_steep)
        suspects = suspects[np.argsort(-np.abs(spike[suspects]), kind="stable")[: min(left, _MOST_SUSPECTS)]].tolist()
        verdicts = [verdict for n in suspects if (verdict := _judge(ascent, known, n, spike[n], beside_steep[n]))]
        if not verdicts:
            ascent.leave(known[beside_steep], "temperature", "lapse", given_up=not left)
            return
        _apply(ascent, max(verdicts))


def check_inversions(ascent: Ascent) -> None:
    known = ascent.having(ascent.t)
    warming, depth = np.diff(ascent.t[known]), _SCALE_HEIGHT_KM * np.diff(ascent.x[known])
    for at in np.flatnonzero((warming > _SUPERINVERSION[0]) & (warming > _SUPERINVERSION[1] * depth)):
        ascent.doubt(known[at : at + 2], "temperature", "inversion")


def _expected(ascent: Ascent, known: Indices) -> Doubles:
    """From the neighbours. At the ends, with the usual lapse rate of the troposphere or none above it."""
    x, p = ascent.x[known], ascent.p[known]
    expected = between_neighbours(x, ascent.t[known])
    for end, neighbour in ((0, 1), (-1, -2)):
        expected[end] -= 6.5 * _SCALE_HEIGHT_KM * (x[end] - x[neighbour]) * (p[end] >= 250)
    return expected


def _too_steep(ascent: Ascent, known: Indices) -> Mask:
    p, kelvin = ascent.p[known], ascent.t[known] + ZERO_CELSIUS
    allowed = np.where(known[:-1] == ascent.ground, _SUPERADIABATIC_AT_THE_GROUND, _SUPERADIABATIC)
    return np.asarray(kelvin[:-1] * (p[1:] / p[:-1]) ** _KAPPA - kelvin[1:] > allowed)


def _judge(ascent: Ascent, known: Indices, n: int, spike: float, beside_steep: bool) -> _Verdict | None:
    """Whether the nth of the known temperatures is wrong. It is `spike` warmer than its neighbours suggest."""
    at, trial, inner = int(known[n]), ascent.t.copy(), 0 < n < len(known) - 1
    trial[at] -= spike
    error, spread, witnesses = _hydrostatic_error(ascent, trial, spike)
    by_lapse = beside_steep and not (inner and _too_steep(ascent, known[[n - 1, n + 1]]).any())
    # One layer alone would be as wrong with a wrong height, or with a sharp tropopause that no level marks.
    least = _LEAST_GROSS if witnesses > 1 else max(2 * _LEAST_GROSS, 2 * abs(error - spike))
    beyond = _stands_out(ascent, known, n)
    sigmas = 2 if beyond > _RARE_SPIKE and witnesses > 1 else 4
    by_thickness = error * spike > 0 and abs(spike) > least and abs(error) > max(_LEAST_GROSS, sigmas * spread)
    if not (by_lapse or by_thickness):
        return None
    # Interpolation is good to about 2 K.
    estimate = np.average([spike, error], weights=[2.0**-2, spread**-2])
    if abs(estimate) < 1:
        return None
    value, check = ascent.t[at] - estimate, "temperature" if by_thickness else "lapse"
    if abs(value + ascent.t[at]) < min(_SIGN_FITS, abs(estimate) / 4):
        value, check = -ascent.t[at], "sign"
    elif not inner or not (by_thickness or beyond > _SUPERADIABATIC):
        value = np.nan
    support = np.clip((error**2 - (error - spike) ** 2) / spread**2, -10, 10)
    return _Verdict(beyond + support / 2, at, value, check)


def _stands_out(ascent: Ascent, known: Indices, n: int) -> float:
    """Kelvin beyond both neighbours, the usual lapse rate apart. An end has one neighbour, which counts for less."""
    around = known[max(n - 1, 0) : n + 2]
    steps = np.diff(ascent.t[around] + 5 * _SCALE_HEIGHT_KM * np.minimum(ascent.x[around], -np.log(200)))
    return float(np.abs(steps).sum() - abs(steps.sum())) / 2 if len(steps) == 2 else 0.6 * abs(float(steps[0]))


def _hydrostatic_error(ascent: Ascent, trial: Doubles, spike: float) -> tuple[float, float, int]:
    """The error in one temperature that best explains its layers' residuals (eqs. 8 to 10, by least squares).

    Also its standard deviation, infinite if no error explains them, and how many layers bear witness. `trial` has that
    temperature less `spike`.
    """
    layers = layers_of(ascent, ascent.t)
    per_kelvin = (layers.residual - layers_of(ascent, trial).residual) / (spike or 1)
    touched = np.abs(per_kelvin) > 1e-3
    if touched.any():
        scatter = np.sort(np.abs(layers.residual[~touched]))
        usual = max(3.0, scatter[len(scatter) * 3 // 4]) if len(scatter) else 3.0
        noise = np.hypot(usual + layers.rounding / 4, layers.slack / 4)[touched]
        effect, residual = per_kelvin[touched] / noise, layers.residual[touched] / noise
        error = float(effect @ residual / (effect @ effect))
        if (np.abs(residual - error * effect) < 3).all():
            return error, float(effect @ effect) ** -0.5, len(effect)
    return 0.0, np.inf, 0


def _apply(ascent: Ascent, verdict: _Verdict) -> None:
    """A dew point is often sent as a depression, and then it has the temperature's error."""
    at, dewpoint = verdict.at, ascent.td[verdict.at]
    error = ascent.t[at] - (from_the_others(ascent, ascent.t, at) if np.isnan(verdict.value) else verdict.value)
    usual = from_the_others(ascent, ascent.td, at)
    ascent.change(at, "temperature", verdict.value, verdict.check)
    if abs(dewpoint - error - usual) < abs(dewpoint - usual) or np.isnan(verdict.value):
        ascent.change(at, "dewpoint", np.nan, "humidity")
