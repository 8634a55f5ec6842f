"""A third-generation spectral wave model, compiled with Numba."""

from ._domain import Domain
from ._errors import ForcingError, UnstableRunError
from ._forcing import Forcing
from ._model import WaveModel
from ._parameters import Ardhuin2010, TimeSteps
from ._sea_state import sea_state
from ._spectral_grid import SpectralGrid

__all__ = [
    "Ardhuin2010",
    "Domain",
    "Forcing",
    "ForcingError",
    "SpectralGrid",
    "TimeSteps",
    "UnstableRunError",
    "WaveModel",
    "sea_state",
]
