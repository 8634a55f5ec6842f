"""A third-generation spectral wave model, compiled with Numba."""

from ._domain import Domain
from ._errors import ForcingError, UnstableRunError
from ._forcing import Forcing
from ._model import WaveModel
from ._parameters import Ardhuin2010, TimeSteps
from ._relief import domain_from_relief
from ._sea_state import sea_state
from ._sites import at_sites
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
    "at_sites",
    "domain_from_relief",
    "sea_state",
]
