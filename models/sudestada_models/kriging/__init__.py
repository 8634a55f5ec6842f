"""Values between stations, with their standard error."""

from ._maps import kriged_map
from ._ordinary import Variogram, fit_variogram, inverse_distance, krige, leave_one_out

__all__ = ["Variogram", "fit_variogram", "inverse_distance", "krige", "kriged_map", "leave_one_out"]
