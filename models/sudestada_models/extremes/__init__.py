"""Extreme values of any quantity. A return period of T years means a chance of 1/T in each year."""

from ._annual import Gumbel, gev_levels, gumbel_levels, moment_levels, trend_chance
from ._likelihood import Levels, ShortRecordError
from ._record import annual_maxima, daily_maxima
from ._storms import independent_peaks, pareto_levels, storm_levels, threshold_for
from ._wind import Weibull, turbine_class, weibull_fits

__all__ = [
    "Gumbel",
    "Levels",
    "ShortRecordError",
    "Weibull",
    "annual_maxima",
    "daily_maxima",
    "gev_levels",
    "gumbel_levels",
    "independent_peaks",
    "moment_levels",
    "pareto_levels",
    "storm_levels",
    "threshold_for",
    "trend_chance",
    "turbine_class",
    "weibull_fits",
]
