"""Trapping layers and their ducts, after Berbery and Brizuela (1982)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ._air import Columns, Doubles, numbers, runs
from ._refractivity import CEILING, USUAL_ERRORS, Formula, InsufficientSoundingError, SondeErrors, profile_of

SIGNIFICANT = 2.0
"""A deficit of so many times its standard error."""
_LIGHT = 299_792_458.0
_CLASSES = np.array(["trapping", "super", "normal", "sub"], object)
_CLASS_EDGES = (0, 79, 157)
"""dM/dz per km. At 0 a ray curves as the Earth does, and at 157 it is straight."""
_PROFILE = ("height_m", "n", "m", "n_error", "pressure", "temperature", "dewpoint")


@dataclass(frozen=True)
class DuctSurvey:
    """What one sounding says of ducts. Each table is a dictionary of arrays, which `pandas.DataFrame` takes."""

    profile: Columns
    """As `refractivity_profile`."""
    layers: Columns
    """As `trapping_layers`."""
    refraction: Columns
    """`base_m`, `top_m`, `refraction` (trapping, super, normal or sub) and `m_gradient` per km."""
    examined: list[tuple[float, float]]
    """The heights between which M is known."""
    shortfall: Literal["", "levels", "coarse", "partial"]
    """Why a duct could go unseen: no usable levels, only the standard ones, or not all of the 4,000 m."""
    reason: str
    """The same in words."""

    @property
    def answer(self) -> Literal["duct", "cannot_tell", "weak_layers", "no_duct"]:
        if (self.layers["grade"] == "significant").any():
            return "duct"
        return "cannot_tell" if self.shortfall else "weak_layers" if len(self.layers["grade"]) else "no_duct"

    @property
    def spans(self) -> str:
        """`examined` as text, such as "0-1200, 3400-4000"."""
        return _spans(self.examined)


def survey_ducts(
    levels: pd.DataFrame,
    *,
    formula: Formula = "paper",
    errors: SondeErrors = USUAL_ERRORS,
    significant: float = SIGNIFICANT,
) -> DuctSurvey:
    """From the `levels` of `refractivity_profile`. A sounding that is too poor gives the answer `cannot_tell`."""
    try:
        (profile, detailed), reason = profile_of(levels, formula, errors), ""
    except InsufficientSoundingError as error:
        profile, detailed, reason = dict.fromkeys(_PROFILE, np.empty(0)), False, f"cannot tell: {error}"
    height, m = profile["height_m"], profile["m"]
    examined = [(height[low], height[high]) for low, high in zip(*runs(np.isfinite(np.diff(m))), strict=True)]
    found = (profile, _layers(height, m, profile["n_error"], significant), _refraction(height, m), examined)
    if reason:
        return DuctSurvey(*found, "levels", reason)
    if not detailed:
        return DuctSurvey(*found, "coarse", "cannot tell: it has only standard levels, too far apart to show a duct")
    if examined != [(0, CEILING)]:
        return DuctSurvey(*found, "partial", f"the sounding allows an answer only for {_spans(examined)} m")
    return DuctSurvey(*found, "", "")


def _spans(examined: list[tuple[float, float]]) -> str:
    return ", ".join(f"{low:.0f}-{high:.0f}" for low, high in examined)


def trapping_layers(profile: pd.DataFrame, *, significant: float = SIGNIFICANT) -> pd.DataFrame:
    """The layers of a `refractivity_profile` in which M falls with height, and the duct that each makes.

    `base_m` and `top_m` are heights above ground, `m_deficit` is M at the base less M at the top, and `max_angle_deg`
    is the steepest ray that is trapped, √(2·10⁻⁶ deficit) (eq. 6). The duct reaches from the top down to where M is as
    low again (`elevated`), or else to the ground (`surface_based`; `surface` if the layer starts there). Its `kind` is
    `unknown` if M is missing before that. `grade` is `noise` for a deficit within its error, `significant` from that
    many times the error, and `marginal` between.
    """
    height, m, n_error = (numbers(profile, name) for name in ("height_m", "m", "n_error"))
    return pd.DataFrame(_layers(height, m, n_error, significant))


def _layers(height: Doubles, m: Doubles, n_error: Doubles, significant: float) -> Columns:
    base, top = runs(np.diff(m) < 0)
    deficit, error = m[base] - m[top], np.hypot(n_error[base], n_error[top])
    ducts = [_duct(height[: high + 1], m[: high + 1] - m[high], low) for low, high in zip(base, top, strict=True)]
    floor, frequency = (np.array([duct[at] for duct in ducts], float) for at in (1, 2))
    grade = np.select([deficit >= significant * error, deficit >= error, deficit < error], [0, 1, 2], 3)
    return {
        "base_m": height[base],
        "top_m": height[top],
        "m_deficit": deficit,
        "max_angle_deg": np.degrees(np.sqrt(2e-6 * deficit)),
        "kind": np.array([duct[0] for duct in ducts], object),
        "duct_base_m": floor,
        "duct_thickness_m": height[top] - floor,
        "lowest_frequency_mhz": frequency,
        "m_deficit_error": error,
        "grade": np.array(["significant", "marginal", "noise", "unknown"], object)[grade],
        "open_top": np.isnan(np.append(m, np.nan)[top + 1]),
    }


def _duct(height: Doubles, excess: Doubles, base: int) -> tuple[str, float, float]:
    """Kind, base and lowest trapped frequency (MHz), from M less its value at the top, which is the last height.

    The first mode fits if k ∫ √(2·10⁻⁶ excess) dz reaches π/2 between two turning points, or 3π/4 between the ground
    and one. The integral is exact for M linear between the heights.
    """
    outside = np.flatnonzero(~(excess[:base] > 0))
    kind, phase = "surface_based" if base else "surface", 3 * np.pi / 4
    if len(outside):
        height, excess = height[outside[-1] :].copy(), excess[outside[-1] :].copy()
        if np.isnan(excess[0]):
            return "unknown", np.nan, np.nan
        height[0], excess[0] = np.interp(0, excess[:2], height[:2]), 0
        kind, phase = "elevated", np.pi / 2
    lower, upper = np.sqrt(2e-6 * excess[:-1]), np.sqrt(2e-6 * excess[1:])
    integral = np.diff(height) @ (2 / 3 * (lower**2 + lower * upper + upper**2) / (lower + upper))
    return kind, height[0], _LIGHT * phase / (2 * np.pi * integral) / 1e6


def _refraction(height: Doubles, m: Doubles) -> Columns:
    gradient = 1000 * np.diff(m) / np.diff(height)
    classes = np.where(np.isnan(gradient), -1, np.digitize(gradient, _CLASS_EDGES))
    edges = np.flatnonzero(np.diff(classes, prepend=-2, append=-2))
    known = classes[edges[:-1]] >= 0
    base, top = edges[:-1][known], edges[1:][known]
    return {
        "base_m": height[base],
        "top_m": height[top],
        "refraction": _CLASSES[classes[base]],
        "m_gradient": 1000 * (m[top] - m[base]) / (height[top] - height[base]),
    }
