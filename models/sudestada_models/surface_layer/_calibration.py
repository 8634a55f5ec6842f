"""A site's own roughness length, von Kármán constant and stable slopes."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._fluxes import profile_fluxes
from ._profiles import complete_profiles
from ._similarity import Floats, Similarity

LEAST_PROFILES = 10
_NEAR_NEUTRAL, _STABLE = 0.02, (0.02, 0.12)
"""Richardson numbers."""
_LEAST_FRICTION = 0.1
_WORST_ERROR = 0.25
_BELIEVABLE = {"z0": (1e-6, 5.0), "von_karman": (0.3, 0.5), "beta_m": (2.0, 15.0), "beta_h": (2.0, 15.0)}


def calibrate_site(
    wind: pd.DataFrame, temperature: pd.DataFrame, friction_velocity: ArrayLike = np.nan
) -> pd.DataFrame:
    """`parameter`, `value`, `standard_error`, `profiles` and `outcome`, from profiles as for `profile_fluxes`.

    z0 (m) and, with a measured u* (m/s), k come from near-neutral profiles (eqs. 12, 16). The slopes come from stable
    ones with three heights or more. A value is NaN if it has too few profiles, or is uncertain or unbelievable.
    """
    slopes = _slopes(wind, temperature, profile_fluxes(wind, temperature)["richardson"].between(*_STABLE).to_numpy())
    rows = [_judged(name, *_ratio(*parts)) for name, parts in slopes.items()]
    similarity = Similarity(**{name: value for name, value, *_ in rows if np.isfinite(value)})
    fluxes = profile_fluxes(wind, temperature, similarity).assign(measured=np.asarray(friction_velocity, float))
    neutral = fluxes[(fluxes["richardson"].abs() < _NEAR_NEUTRAL) & (fluxes["friction_velocity"] > _LEAST_FRICTION)]
    logs, measured = np.log(neutral["z0"].to_numpy(float).clip(1e-12)), neutral[neutral["measured"] > 0]
    z0, spread = (float(np.exp(np.median(logs))), float(logs.std())) if len(logs) else (np.nan, np.nan)
    shear = measured["friction_velocity"].to_numpy() / similarity.von_karman
    first = [
        _judged("z0", z0, z0 * 1.253 * spread / max(len(logs) - 1, 1) ** 0.5, len(logs)),  # the error of a median
        _judged("von_karman", *_ratio(measured["measured"].to_numpy(), shear)),
    ]
    return pd.DataFrame(first + rows, columns=["parameter", "value", "standard_error", "profiles", "outcome"])


def _slopes(wind: pd.DataFrame, temperature: pd.DataFrame, stable: ArrayLike) -> dict[str, Floats]:
    """Numerators and denominators. In a + b ln z + c z, c = β b/L, and the two b give L = T bU²/(g bT) without β.

    The paper seeks the same least-squares profiles by ten rounds of trial.
    """
    chosen, parts = np.asarray(stable), [np.empty((4, 0))]
    for group in complete_profiles(wind[chosen], temperature[chosen], least=3):
        (b_u, c_u), (b_t, c_t) = (
            np.linalg.lstsq(np.column_stack([np.log(z), z, np.ones(len(z))]), values.T)[0][:2]
            for z, values in ((group.wind_heights, group.wind), (group.theta_heights, group.theta))
        )
        inverse = group.buoyancy * b_t / np.maximum(b_u, 0.05) ** 2
        parts.append(np.array([c_u, b_u * inverse, c_t, b_t * inverse])[:, b_u > 0.05])
    return dict(zip(("beta_m", "beta_h"), np.split(np.hstack(parts), 2), strict=True))


def _ratio(above: Floats, below: Floats) -> tuple[float, float, int]:
    """Of the sums, with its standard error and the number of terms."""
    if len(above) < 2 or below.sum() <= 0:
        return np.nan, np.nan, len(above)
    ratio = above.sum() / below.sum()
    return ratio, np.std(above - ratio * below, ddof=1) * np.sqrt(len(above)) / below.sum(), len(above)


def _judged(name: str, value: float, error: float, count: int) -> tuple[str, float, float, int, str]:
    if count < LEAST_PROFILES:
        return name, np.nan, np.nan, count, "too_few"
    if not (_BELIEVABLE[name][0] <= value <= _BELIEVABLE[name][1] and error <= _WORST_ERROR * value):
        return name, np.nan, np.nan, count, "uncertain"
    return name, value, error, count, "fitted"
