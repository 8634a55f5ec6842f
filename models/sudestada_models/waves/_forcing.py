"""Weather, ice, currents and boundary waves, as fields at a series of times."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from datetime import datetime
from functools import partial
from typing import cast

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ._errors import ForcingError, moment

Loaders = Mapping[tuple[str, np.datetime64], Callable[[], xr.DataArray]]
Times = NDArray[np.datetime64]

WIND, CURRENT, WAVES = ("u10", "v10"), ("current_u", "current_v"), ("hs", "wave_dir")
TEMPERATURES, ICE = ("temperature", "sea_temperature"), ("ice",)
_STEADY = np.datetime64("1900-01-01T00:00:00")
_LONGEST_CURRENT_GAP_HOURS = 25.0
"""Ocean models often give daily means."""
HOUR = np.timedelta64(3600, "s")


class Forcing:
    """What drives the model. Only the wind is required.

    | Variables | Unit | In time |
    |---|---|---|
    | `u10`, `v10` | m/s, towards east and north | Speed and direction are linear |
    | `ice` | 0 to 1 | The nearest field, within a week |
    | `temperature`, `sea_temperature` | °C | The nearest pair, within a day; used by `TolmanChalikov` |
    | `current_u`, `current_v` | m/s | Linear; a single field is steady |
    | `hs`, `wave_dir`, and `tp` or `tm02` | m, degrees from, s | Linear; used at boundary points |

    Give a dataset, or a mapping from (variable, time) to a function that loads that field when it is needed. Fields may
    be on different grids. Gaps of up to `longest_gap_hours` are bridged; longer ones are refused.
    """

    def __init__(self, fields: xr.Dataset | Loaders, *, longest_gap_hours: float = 12.0) -> None:
        self.longest_gap_hours = longest_gap_hours
        loaders = loaders_of(fields) if isinstance(fields, xr.Dataset) else fields
        self._loaders: Loaders = {(name, nearest_second(time)): load for (name, time), load in loaders.items()}
        self._period = "tp" if len(self._times_with(*WAVES, "tp")) else "tm02"
        self._times: dict[tuple[str, ...], Times] = {
            group: self._times_with(*group) for group in (WIND, CURRENT, TEMPERATURES, ICE)
        }
        self._times[WAVES] = self._times_with(*WAVES, self._period)
        if not len(self.times):
            raise ForcingError("there are no winds: no time has both u10 and v10")

    @property
    def times(self) -> Times:
        """The times that have winds."""
        return self._times[WIND]

    @property
    def has_boundary_waves(self) -> bool:
        """Whether some time has a height, a period and a direction."""
        return bool(len(self._times[WAVES]))

    def check(self, start: np.datetime64, end: np.datetime64, *, boundary: bool = False) -> None:
        """Raise `ForcingError`, naming the missing hours, unless what was given covers this period."""
        _check_cover("winds", self.times, start, end, self.longest_gap_hours)
        if len(self._times[CURRENT]) > 1:
            _check_cover(
                "currents", self._times[CURRENT], start, end, max(self.longest_gap_hours, _LONGEST_CURRENT_GAP_HOURS)
            )
        if boundary and self.has_boundary_waves:
            _check_cover("boundary waves", self._times[WAVES], start, end, self.longest_gap_hours)

    def _times_with(self, *variables: str) -> Times:
        each = [{time for name, time in self._loaders if name == variable} for variable in variables]
        return np.array(sorted(set.intersection(*each)), "datetime64[s]")


def _check_cover(what: str, times: Times, start: np.datetime64, end: np.datetime64, longest_gap: float) -> None:
    if start < times[0] or end > times[-1]:
        raise ForcingError(
            f"the {what} run from {moment(times[0])} to {moment(times[-1])}, "
            f"but the run needs {moment(start)} to {moment(end)}"
        )
    before, after = times[:-1], times[1:]
    too_long = ((after - before) / HOUR > longest_gap) & (after > start) & (before < end)
    if too_long.any():
        pairs = zip(before[too_long], after[too_long], strict=True)
        gaps = ", ".join(f"between {moment(a)} and {moment(b)} ({(b - a) / HOUR:g} h)" for a, b in pairs)
        raise ForcingError(f"there are no {what} {gaps}; the longest gap that is bridged is {longest_gap:g} h")


def loaders_of(dataset: xr.Dataset) -> Loaders:
    loaders: dict[tuple[str, np.datetime64], Callable[[], xr.DataArray]] = {}
    for name, variable in dataset.data_vars.items():
        if "time" in variable.dims:
            loaders |= {
                (str(name), time): partial(variable.isel, time=at) for at, time in enumerate(dataset["time"].to_numpy())
            }
        else:
            loaders[str(name), _STEADY] = variable.load
    return loaders


def nearest_second(time: ArrayLike | datetime) -> np.datetime64[datetime]:
    rounded = (np.asarray(time, "datetime64[ms]") + np.timedelta64(500, "ms")).astype("datetime64[s]")
    return cast("np.datetime64[datetime]", rounded)
