"""A third-generation spectral wave model, compiled with Numba."""

from ._domain import Domain
from ._errors import ForcingError, UnstableRunError
from ._forcing import Forcing
from ._model import WaveModel
from ._mosaic import Mosaic
from ._parameters import Ardhuin2010, TimeSteps, TolmanChalikov
from ._relief import domain_from_relief
from ._sea_state import sea_state
from ._spectral_grid import SpectralGrid
from ._trains import follow_trains, wave_trains

__all__ = [
    "Ardhuin2010",
    "Domain",
    "Forcing",
    "ForcingError",
    "Mosaic",
    "SpectralGrid",
    "TimeSteps",
    "TolmanChalikov",
    "UnstableRunError",
    "WaveModel",
    "domain_from_relief",
    "follow_trains",
    "sea_state",
    "wave_trains",
]
