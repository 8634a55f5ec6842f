"""The monthly soil water balance of Pántano et al. (2014)."""

from ._balance import balance_month, water_balance
from ._evapotranspiration import effective_temperature, heat_index, potential_evapotranspiration
from ._months import monthly_summaries, station_heat_index

__all__ = [
    "balance_month",
    "effective_temperature",
    "heat_index",
    "monthly_summaries",
    "potential_evapotranspiration",
    "station_heat_index",
    "water_balance",
]
