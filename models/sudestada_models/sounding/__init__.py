"""Quality control and radar ducts of one radiosonde ascent."""

from ._control import ControlledSounding, control_sounding
from ._control.limits import ARGENTINE_LIMITS, GLOBAL_LIMITS, SoundingLimits, station_limits
from ._ducts import DuctSurvey, survey_ducts, trapping_layers
from ._rays import trace_ray
from ._refractivity import InsufficientSoundingError, SondeErrors, refractivity, refractivity_profile

__all__ = [
    "ARGENTINE_LIMITS",
    "GLOBAL_LIMITS",
    "ControlledSounding",
    "DuctSurvey",
    "InsufficientSoundingError",
    "SondeErrors",
    "SoundingLimits",
    "control_sounding",
    "refractivity",
    "refractivity_profile",
    "station_limits",
    "survey_ducts",
    "trace_ray",
    "trapping_layers",
]
