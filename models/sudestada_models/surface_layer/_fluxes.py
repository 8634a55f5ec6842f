"""From profiles to fluxes. T* is that of Mazzeo et al., which holds 1/k: H = −k ρ cp u* T*."""

from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._profiles import HEAT_CAPACITY, Profiles, complete_profiles, log_slope
from ._similarity import Floats, Similarity, stable_root

_SCALES = ["height", "richardson", "inverse_length", "friction_velocity", "t_star", "z0", "kelvin"]
_NEUTRAL = 0.01
_TESTED_ZETA = (-2.0, 1.0)
_LEAST_SHEAR = 0.02
"""In m/s for a unit of ln z. Anemometers do not resolve less."""
_PAPER_HEIGHT = 2.0
_PRAIRIE_GRASS = Similarity()


def profile_fluxes(
    wind: pd.DataFrame,
    temperature: pd.DataFrame,
    similarity: Similarity = _PRAIRIE_GRASS,
    *,
    pressure: ArrayLike = 1013.25,
    z0: float | None = None,
    method: Literal["profile", "paper"] = "profile",
) -> pd.DataFrame:
    """A row for each profile. `wind` (m/s) and `temperature` (°C) have the same rows, and a column for each height (m).

    Gives `status`, `richardson` and `zeta` at `height` (m), `obukhov_length` (m), `friction_velocity` (m/s), `t_star`
    (K), `heat_flux` (W/m², upward), `stress` (Pa) and `z0` (m), which is the profile's own unless one is given.
    `pressure` is in hPa. The paper's method needs `z0`.
    """
    scales = np.full((len(wind), len(_SCALES)), np.nan)
    for group in complete_profiles(wind.sort_index(axis=1), temperature.sort_index(axis=1)):
        if method == "paper" and z0 is None:
            raise ValueError("the paper's method needs the roughness length")
        found = _by_paper(group, similarity, z0) if method == "paper" and z0 else _by_profile(group, similarity, z0)
        scales[group.rows] = np.column_stack(np.broadcast_arrays(*found, group.theta.mean(axis=1)))
    table = pd.DataFrame(scales, wind.index, _SCALES)
    inverse_length, u_star = table.pop("inverse_length"), table["friction_velocity"]
    density = 100 * np.asarray(pressure, float) / (287.05 * table.pop("kelvin"))
    table["zeta"] = zeta = table["height"] * inverse_length
    table["obukhov_length"] = 1 / inverse_length.where(inverse_length.abs() > 1e-6)
    table["heat_flux"] = -similarity.von_karman * density * HEAT_CAPACITY * u_star * table["t_star"]
    table["stress"] = density * u_star**2
    outcomes = {
        "few_heights": (wind.count(axis=1) < 2) | (temperature.count(axis=1) < 2),
        "no_shear": table["richardson"].isna(),
        "no_solution": zeta.isna(),
        "very_stable": zeta > _TESTED_ZETA[1],
        "very_unstable": zeta < _TESTED_ZETA[0],
        "stable": zeta > _NEUTRAL,
        "unstable": zeta < -_NEUTRAL,
    }
    return table.assign(status=np.select(list(outcomes.values()), list(outcomes), "neutral"))


def _by_profile(group: Profiles, similarity: Similarity, z0: float | None) -> tuple[ArrayLike, ...]:
    """The L whose profiles have the slopes against ln z that were measured. It is exact for the universal functions."""
    z_u, z_t = group.wind_heights, group.theta_heights
    shear, lapse = log_slope(z_u, group.wind), log_slope(z_t, group.theta)
    ratio = group.buoyancy * lapse / np.where(shear > _LEAST_SHEAR, shear, np.nan) ** 2
    # A log-linear profile has its fitted gradient at these heights.
    at_u, at_t = float(log_slope(z_u, z_u)), float(log_slope(z_t, z_t))
    richardson = ratio * at_u**2 / at_t
    stable = np.where(richardson < similarity.critical_richardson, np.maximum(ratio, 0), np.nan)
    inverse = np.where(ratio < 0, ratio, stable_root(stable, similarity.beta_m * at_u, similarity.beta_h * at_t))
    for _ in range(8):  # only unstable air needs them, and there φM²/φH is close to 1
        shape = np.log(z_u) - similarity.psi_m(np.outer(inverse, z_u))
        phi_m, phi_h = log_slope(z_u, shape), 1 - log_slope(z_t, similarity.psi_h(np.outer(inverse, z_t)))
        inverse = np.where(ratio < 0, ratio * phi_m**2 / phi_h, inverse)
    own_z0 = np.exp(shape.mean(axis=1) - group.wind.mean(axis=1) * phi_m / np.maximum(shear, _LEAST_SHEAR))
    return at_u**2 / at_t, richardson, inverse, similarity.von_karman * shear / phi_m, lapse / phi_h, z0 or own_z0


def _by_paper(group: Profiles, similarity: Similarity, z0: float) -> tuple[ArrayLike, ...]:
    """Parabolas in ln z give Ri at 2 m (eqs. 7-9); then eqs. 14, 11 and 13. A mast without 2 m uses its middle."""
    z_u, z_t = group.wind_heights, group.theta_heights
    low, high = max(z_u[0], z_t[0]), min(z_u[-1], z_t[-1])
    z = _PAPER_HEIGHT if low < _PAPER_HEIGHT <= high else float(np.sqrt(low * high))

    def gradient(heights: Floats, values: Floats) -> Floats:
        return np.asarray(np.polyfit(np.log(heights / z), values.T, min(2, len(heights) - 1))[-2])

    shear = gradient(z_u, group.wind)
    richardson = group.buoyancy * z * gradient(z_t, group.theta) / np.where(shear > _LEAST_SHEAR, shear, np.nan) ** 2
    inverse = similarity.zeta(richardson) / z
    at, upper = np.abs(np.log(z_u / z)).argmin(), max(int(np.abs(np.log(z_t / z)).argmin()), 1)
    resistance = np.log(z_u[at] / z0) - similarity.psi_m(z_u[at] * inverse)
    pair = slice(upper - 1, upper + 1)
    shape = np.log(z_t[pair]) - similarity.psi_h(np.outer(inverse, z_t[pair]))
    t_star = (np.diff(group.theta[:, pair]) / np.diff(shape))[:, 0]
    u_star = similarity.von_karman * group.wind[:, at] / np.where(resistance > 0, resistance, np.nan)
    return z, richardson, np.where(resistance > 0, inverse, np.nan), u_star, t_star, z0


def balance_heat_flux(net_radiation: ArrayLike, soil_heat_flux: ArrayLike, bowen: ArrayLike) -> Floats:
    """H = (Rn − G)/(1 + 1/Bo), in W/m² (eq. 20). NaN within 0.3 of Bo = −1, where it has no bound."""
    ratio = np.asarray(bowen, float)
    available = np.asarray(net_radiation, float) - np.asarray(soil_heat_flux, float)
    return np.asarray(available * ratio / np.where(np.abs(1 + ratio) < 0.3, np.nan, 1 + ratio))
