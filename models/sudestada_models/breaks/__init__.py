"""Breaks in any monthly series: a `pandas.Series` with a monthly `PeriodIndex`."""

from ._months import monthly_values
from ._network import count_across, longest_gap
from ._oerlemans import critical_values, exceedances, signal_to_noise
from ._steps import FEWEST_MONTHS, Break, ShortSeriesError, anomalies, find_breaks

__all__ = [
    "FEWEST_MONTHS",
    "Break",
    "ShortSeriesError",
    "anomalies",
    "count_across",
    "critical_values",
    "exceedances",
    "find_breaks",
    "longest_gap",
    "monthly_values",
    "signal_to_noise",
]
