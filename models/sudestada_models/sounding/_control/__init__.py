"""Quality control of one ascent, after Velasco and Necco (1982)."""

from dataclasses import dataclass

import pandas as pd

from .ascent import Ascent, Finding
from .heights import check_heights
from .humidity import check_humidity
from .limits import GLOBAL_LIMITS, SoundingLimits, check_global_limits, check_local_limits
from .temperatures import check_inversions, check_pressures, check_repeats, check_temperatures


@dataclass(frozen=True)
class ControlledSounding:
    levels: pd.DataFrame
    """As they were given, with wrong values corrected or NaN, and without rows that only repeat another."""
    findings: list[Finding]
    """From the ground up."""

    @property
    def altered(self) -> int:
        """How many values were corrected or removed."""
        return sum(finding.action != "doubtful" for finding in self.findings)


def control_sounding(levels: pd.DataFrame, limits: SoundingLimits = GLOBAL_LIMITS) -> ControlledSounding:
    """Find the gross errors in one sounding, and correct those that the other values settle.

    `levels` has `pressure` (hPa), `height` (m), `temperature` and `dewpoint` (°C), in any order and with any gaps, and
    may have `humidity` (%), `level_type` and `flags`. It is not changed.
    """
    ascent = Ascent(levels)
    check_global_limits(ascent)
    check_repeats(ascent)
    check_pressures(ascent)
    check_temperatures(ascent)
    check_inversions(ascent)
    check_humidity(ascent)
    confirmed = check_heights(ascent)
    check_local_limits(ascent, limits, confirmed)
    return ControlledSounding(ascent.table(), ascent.findings())
