"""The vorticity and thermodynamic equations on pressure levels: equations 1 and 2 of Possia et al. (2011).

Arrays are by level, row and column, and NaN below the ground. `levels` are hPa and rise; omega is in Pa/s.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._wave_feedback.sphere import in_space
from ._mesh import Mesh
from ._sphere import RADIUS_KM, ROTATION, Array, coriolis

TERMS = ("horizontal_advection", "vertical_advection", "tilting", "stretching", "beta")
_CP, _KAPPA = 1004.67, 2 / 7
_LONGEST_STEP_H = 12


def vorticity_budget(mesh: Mesh, levels: ArrayLike, u: Array, v: Array, omega: Array) -> dict[str, Array]:
    """`vorticity` (1/s), the five `TERMS` (1/s²) and their sum, the `tendency`:

    ∂ζ/∂t = -V·∇ζ - ω ∂ζ/∂p - k·(∇ω x ∂V/∂p) - (ζ + f) ∇·V - β v
    """
    vorticity, divergence = mesh.vorticity_and_divergence(u, v)
    omega_east, omega_north = mesh.gradient(omega)
    beta = 2 * ROTATION * np.cos(np.radians(mesh.lat, dtype=np.float32)) / (1000 * RADIUS_KM)
    terms = (
        -_along_wind(mesh, u, v, vorticity),
        -omega * _by_pressure(vorticity, levels),
        omega_north * _by_pressure(u, levels) - omega_east * _by_pressure(v, levels),
        -(vorticity + coriolis(mesh.lat).astype(np.float32)) * divergence,
        -beta * v,
    )
    return {"vorticity": vorticity, **dict(zip(TERMS, terms, strict=True)), "tendency": np.sum(terms, axis=0)}


def diabatic_heating(
    mesh: Mesh, levels: ArrayLike, u: Array, v: Array, omega: Array, temperature: Array, warming: Array
) -> Array:
    """δQ/dt = (cp T / θ) (∂θ/∂t + V·∇θ + ω ∂θ/∂p), in W/kg, from the temperature (K) and its local change (K/s)."""
    exner = ((np.asarray(levels, np.float32) / 1000) ** _KAPPA)[:, None, None]
    vertical = exner * omega * _by_pressure(temperature / exner, levels)
    return np.asarray(_CP * (warming + _along_wind(mesh, u, v, temperature) + vertical))


def time_weights(hours: ArrayLike) -> dict[int, float]:
    """The weight (1/s) of each time in the local derivative at hour 0, which is one of them. `hours` rise.

    The scheme is centred and of fourth order, as in the paper, if there are two times on each side; else centred on
    three; else one-sided on two. It is empty if no other time lies within 12 h.
    """
    hours = np.asarray(hours, float)
    now, spell = int(np.abs(hours).argmin()), np.cumsum(np.diff(hours, prepend=hours[0]) > _LONGEST_STEP_H)
    first, last = np.flatnonzero(spell == spell[now])[[0, -1]]
    reach = max(min(now - first, last - now, 2), 1)
    used = np.arange(max(now - reach, first), min(now + reach, last) + 1)
    if len(used) < 2:
        return {}
    weights = np.linalg.inv(np.vander(hours[used], increasing=True))[1] / 3600
    return dict(zip(used.tolist(), weights.tolist(), strict=True))


def kinematic_omega(mesh: Mesh, levels: ArrayLike, u: Array, v: Array, surface_pressure: Array) -> Array:
    """From continuity, ∂ω/∂p = -∇·V, for a model that gives no omega.

    The divergence of each column is shifted evenly so that ω is zero at the top level and V·∇ps at the lowest, where
    the air follows the ground. It is NaN unless the levels reach from 850 to 200 hPa, at most 200 hPa apart.
    """
    p = 100 * np.asarray(levels, np.float32)[:, None, None]
    if p[0] > 200e2 or p[-1] < 850e2 or np.diff(p, axis=0).max() > 200e2:
        return np.full_like(u, np.nan)
    divergence = mesh.vorticity_and_divergence(u, v)[1]
    layers = np.diff(p, axis=0) * (divergence[1:] + divergence[:-1]) / 2
    omega = -np.cumsum(np.concatenate([0 * divergence[:1], layers]), axis=0)
    lowest = np.maximum(np.isfinite(omega).sum(axis=0, keepdims=True) - 1, 1)
    excess = np.take_along_axis(omega - _along_wind(mesh, u, v, 100 * surface_pressure), lowest, axis=0)
    return np.asarray(omega - excess * (p - p[0]) / (p.ravel()[lowest] - p[0]), u.dtype)


def around_a_low(mesh: Mesh, fields: dict[str, Array], lat: float, lon: float, km: float) -> dict[str, Array]:
    """By level, within `km` of a low, from the `vorticity_budget` and the `heating`. Empty if no node is so near.

    As in the paper's tables: the most cyclonic `vorticity`, and the terms at the node where their sum is most
    cyclonic, with its `lat` and `lon`. Then the greatest `heating`, and `heating_mean`.
    """
    near = np.linalg.norm(mesh.points - in_space(lat, lon), axis=-1) <= km
    if not near.any():
        return {}
    inside, sign = {name: values[:, near] for name, values in fields.items()}, np.copysign(1, lat)
    terms = np.array([inside[name] for name in TERMS])
    # Where a level has no omega, its other three terms choose the node.
    lacking = np.isnan(terms).all(axis=2, keepdims=True)
    total = np.where(lacking.all(axis=0), np.nan, np.where(lacking, 0, terms).sum(axis=0))
    node, known = np.nan_to_num(sign * total, nan=-np.inf).argmax(axis=1), np.isfinite(total).any(axis=1)
    at_node = {"lat": mesh.lat[near][node], "lon": (mesh.lon[near][node] + 180) % 360 - 180}
    at_node |= {name: inside[name][np.arange(len(node)), node] for name in (*TERMS, "tendency")}
    heating = np.ma.masked_invalid(inside["heating"])
    return {name: np.where(known, values, np.nan) for name, values in at_node.items()} | {
        "vorticity": sign * np.fmax.reduce(sign * inside["vorticity"], axis=1),
        "heating": heating.max(axis=1).filled(np.nan),
        "heating_mean": heating.mean(axis=1).filled(np.nan),
    }


def standard_pressure(height: Array) -> Array:
    """hPa at a height in metres, in the standard atmosphere."""
    return np.asarray(1013.25 * (1 - height / 44331) ** 5.2559)


def slp_from_height(height_1000: Array) -> Array:
    """hPa, from the height of 1000 hPa in metres, with a layer at 10 °C."""
    return np.asarray(1000 * np.exp(height_1000 / 8290))


def _along_wind(mesh: Mesh, u: Array, v: Array, values: Array) -> Array:
    eastward, northward = mesh.gradient(values)
    return np.asarray(u * eastward + v * northward)


def _by_pressure(values: Array, levels: ArrayLike) -> Array:
    """Per Pa: centred and of second order on uneven levels, and one-sided at the top and next to the ground."""
    gap = np.full_like(values[:1], np.nan)
    steps = 100 * np.diff(np.asarray(levels, np.float32), prepend=np.float32("nan"), append=np.float32("nan"))
    slopes = np.diff(values, axis=0, prepend=gap, append=gap) / steps[:, None, None]
    above, below = slopes[:-1], slopes[1:]
    centred = above + (below - above) * (steps[:-1] / (steps[:-1] + steps[1:]))[:, None, None]
    return np.where(np.isnan(above), below, np.where(np.isnan(below), above, centred))
