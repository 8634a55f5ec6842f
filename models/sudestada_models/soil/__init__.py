"""The monthly soil water balance of Pántano et al. (2014), with the daily values that it needs and an outlook."""

from ._balance import balance_month, serial_balance, water_balance, water_condition
from ._days import daily_values, merged_days
from ._evapotranspiration import (
    effective_temperature,
    heat_index,
    potential_evapotranspiration,
    reference_evapotranspiration,
)
from ._months import monthly_summaries, station_heat_index, summaries_to_date
from ._record import Record

__all__ = [
    "Record",
    "balance_month",
    "daily_values",
    "effective_temperature",
    "heat_index",
    "merged_days",
    "monthly_summaries",
    "potential_evapotranspiration",
    "reference_evapotranspiration",
    "serial_balance",
    "station_heat_index",
    "summaries_to_date",
    "water_balance",
    "water_condition",
]
