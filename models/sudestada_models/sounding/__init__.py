"""Products of one radiosonde ascent."""

from ._control import ControlledSounding, control_sounding
from ._control.limits import ARGENTINE_LIMITS, GLOBAL_LIMITS, SoundingLimits, station_limits
from ._ducts import InsufficientSoundingError, refractivity, refractivity_profile, trapping_layers

__all__ = [
    "ARGENTINE_LIMITS",
    "GLOBAL_LIMITS",
    "ControlledSounding",
    "InsufficientSoundingError",
    "SoundingLimits",
    "control_sounding",
    "refractivity",
    "refractivity_profile",
    "station_limits",
    "trapping_layers",
]
