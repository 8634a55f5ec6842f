"""Products of one radiosonde ascent."""

from ._ducts import InsufficientSoundingError, refractivity, refractivity_profile, trapping_layers

__all__ = ["InsufficientSoundingError", "refractivity", "refractivity_profile", "trapping_layers"]
