"""A design flood from sparse data, after Quintela (1982). Rain is in mm, flow in m³/s and lengths in m unless named."""

from ._crossing import channel_capacity, flood_depth, orifice_capacity
from ._hydrograph import hydrograph, snyder_lag, snyder_unit_hydrograph, usual_length_km
from ._storm import daily_totals, probable_maximum, running_totals, storm_blocks

__all__ = [
    "channel_capacity",
    "daily_totals",
    "flood_depth",
    "hydrograph",
    "orifice_capacity",
    "probable_maximum",
    "running_totals",
    "snyder_lag",
    "snyder_unit_hydrograph",
    "storm_blocks",
    "usual_length_km",
]
