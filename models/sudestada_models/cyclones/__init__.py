"""Lows, their tracks and deepening, and what drives them, after Possia et al. (2011)."""

from ._budget import diabatic_heating, kinematic_omega, time_weights, vorticity_budget
from ._deepening import explosive_fall, with_deepening
from ._isallobaric import isallobaric_wind, pressure_tendencies
from ._jets import low_level_jets
from ._lows import find_lows, find_vortices
from ._mesh import Mesh
from ._tracks import track_lows

__all__ = [
    "Mesh",
    "diabatic_heating",
    "explosive_fall",
    "find_lows",
    "find_vortices",
    "isallobaric_wind",
    "kinematic_omega",
    "low_level_jets",
    "pressure_tendencies",
    "time_weights",
    "track_lows",
    "vorticity_budget",
    "with_deepening",
]
