"""The roughness length for heat, zT = z0 exp(−k B), by the four forms of B that Mazzeo et al. compare (eqs. 9, 10)."""

import numpy as np
from numpy.typing import ArrayLike

from ._similarity import Floats, Similarity

_VISCOSITY, _PRANDTL = 1.5e-5, 0.71
_OBSTACLE_IN_Z0 = 7.5


def heat_roughness(
    friction_velocity: ArrayLike, z0: ArrayLike, von_karman: float = 0.41, obstacle_height: float | None = None
) -> dict[str, Floats]:
    """In m, by form, from u* (m/s) and z0 (m). NaN unless the surface is rough: Re0 = u* z0/ν > 2.

    Yaglom and Kader's needs the obstacles' height (m), 7.5 z0 by default, which also stands for the sublayer's depth.
    The paper misprints the sign of Owen and Thomson's exponent and omits Brutsaert's −5; its own fits need both.
    """
    length = np.asarray(z0, float)
    reynolds = np.asarray(friction_velocity, float) * length / _VISCOSITY
    length = np.where(reynolds > 2, length, np.nan)
    obstacle = obstacle_height / length if obstacle_height else _OBSTACLE_IN_Z0
    forms = {
        "owen_thomson": 2.4 * reynolds**0.45 * _PRANDTL**0.8,
        "sheriff_gumley": 7.78 * reynolds**0.199 - 4.65,
        "yaglom_kader": 0.55 * np.sqrt(obstacle * reynolds) * (_PRANDTL ** (2 / 3) - 0.2)
        + 9.5
        - 2.12 * np.log(obstacle),
        "brutsaert": 7.3 * reynolds**0.25 * _PRANDTL**0.5 - 5,
    }
    return {name: length * np.exp(-von_karman * b) for name, b in forms.items()}


def transfer_coefficients(
    height: Floats, zeta: Floats, z0: Floats, z_heat: Floats, similarity: Similarity
) -> tuple[Floats, Floats]:
    """The bulk coefficients for momentum and heat between the surface and `height` (eq. 3)."""
    with np.errstate(divide="ignore", over="ignore"):
        momentum = np.log(height / z0) - similarity.psi_m(zeta)
        heat = np.log(height / z_heat) - similarity.psi_h(zeta)
    momentum = np.where(momentum > 0, momentum, np.nan)
    return (similarity.von_karman / momentum) ** 2, similarity.von_karman**2 / (momentum * heat)
