"""The tropopauses of a sounding, and their monthly series."""

from ._series import monthly_series
from ._wmo import Tropopause, Tropopauses, find_tropopauses, reported_pressure

__all__ = ["Tropopause", "Tropopauses", "find_tropopauses", "monthly_series", "reported_pressure"]
