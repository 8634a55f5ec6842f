"""Wave trains: their parameters, and their identity through time."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from ._analysis import watershed
from ._kernel.lanes import WIDTH
from ._kernel.memory import Floats, aligned, aligned_zeros
from ._sea_state import ATTRIBUTES, direction_and_spread, peak_frequency
from ._spectral_grid import Doubles, SpectralGrid, dispersion

_PERIOD_TOLERANCE = 0.2
"""Of ln Tp, between successive sightings of one train."""
_DIRECTION_TOLERANCE = 35.0
_MEMORY = pd.Timedelta(hours=3)
"""How long a train may hide inside another and still be known when it reappears."""


def train_parameters(sums: Floats, depth: NDArray[Any], grid: SpectralGrid) -> dict[str, Doubles]:
    """By train and point. A train that is absent has a height of zero and nothing else."""
    m0 = sums[watershed.VARIANCE].astype(float)
    present = m0 > 0
    variance, north, east, forced, top, *around = sums[:, present].astype(float)
    peak = peak_frequency(top.astype(int), around, grid)
    wavelength = 2 * np.pi / dispersion(peak, np.broadcast_to(depth, m0.shape)[present].astype(float))[0]
    found = {"tp": 1 / peak, "wavelength": wavelength} | direction_and_spread(north / variance, east / variance)
    parameters = {"hs": 4 * np.sqrt(m0)}
    for name, values in (found | {"wind_fraction": forced / variance}).items():
        parameters[name] = np.full(m0.shape, np.nan)
        parameters[name][present] = values
    return parameters


def wave_trains(spectra: xr.Dataset, *, swells: int = 9) -> xr.Dataset:
    """Split spectra into a wind sea (train 0) and swells by falling height.

    `spectra` has `efth` in m²/(Hz rad) on `frequency`, `direction` and any other axes, and on those `wind_speed` (m/s),
    `wind_dir` (degrees, coming from) and `depth` (m). The result has `hs` (m), `tp` (s, parabolic), `wavelength` (m),
    `dir` and `spr` (degrees) and `wind_fraction` for each `train`.
    """
    grid = SpectralGrid.from_axes(spectra["frequency"], spectra["direction"])
    efth = spectra["efth"].transpose("frequency", "direction", ...)
    like = efth.isel(frequency=0, direction=0, drop=True)
    count = like.size

    def cells(values: NDArray[Any], fill: float = 0.0) -> Floats:
        padding = [(0, 0)] * (values.ndim - 1) + [(0, -count % WIDTH)]
        return aligned(np.pad(np.nan_to_num(values, nan=fill), padding, constant_values=fill))

    speed, direction, depth = (
        spectra[name].broadcast_like(like).transpose(*like.dims).to_numpy().ravel()
        for name in ("wind_speed", "wind_dir", "depth")
    )
    depth, angle = cells(depth, fill=1000.0), np.radians(direction)
    wavenumber = aligned(dispersion(grid.frequency[:, None], depth.astype(float))[0])
    energy = cells(efth.to_numpy().reshape(grid.n_frequencies, grid.n_directions, count))
    sea = watershed.Sea(
        energy, wavenumber, cells(speed), cells(np.cos(angle)), cells(np.sin(angle)), cells(np.ones(count))
    )
    sums, counts = aligned_zeros(watershed.QUANTITIES, 1 + swells, len(depth)), aligned_zeros(len(depth))
    watershed.find_trains(sea, watershed.new_watershed(grid), sums, counts, 0, len(depth) // WIDTH)
    return xr.Dataset(
        {
            name: (("train", *like.dims), values[:, :count].reshape(1 + swells, *like.shape), ATTRIBUTES[name])
            for name, values in train_parameters(sums, depth, grid).items()
        },
        like.coords,
    )


def follow_trains(trains: pd.DataFrame) -> "pd.Series[int]":
    """Number the trains of one place, so that each keeps its number through time.

    The rows have `time`, `hs`, `tp` and `dir`. At each time, trains are paired with those seen last so that the changes
    of period and direction are least; one that fits none gets the next number, starting from 1.
    """
    from scipy.optimize import linear_sum_assignment

    numbers = np.zeros(len(trains), int)
    hs, log_period, direction = trains["hs"].to_numpy(), np.log(trains["tp"].to_numpy()), trains["dir"].to_numpy()
    time, last_rows = trains["time"].to_numpy(), dict[int, int]()
    moments = np.unique(time)
    memory = max(_MEMORY.to_timedelta64(), np.diff(moments).max()) if len(moments) > 1 else _MEMORY.to_timedelta64()
    for now in moments:
        rows = np.flatnonzero(time == now)
        seen = np.array([row for row in last_rows.values() if now - time[row] <= memory], int)
        turn = (direction[rows, None] - direction[seen] + 180) % 360 - 180
        distance = np.hypot(
            (log_period[rows, None] - log_period[seen]) / _PERIOD_TOLERANCE, turn / _DIRECTION_TOLERANCE
        )
        # Among fitting pairs, prefer like heights and recent sightings.
        cost = distance + 0.3 * np.abs(np.log(hs[rows, None] / hs[seen])) + 0.3 * ((now - time[seen]) / memory)
        fits = distance <= 1.5
        for new, old in zip(*linear_sum_assignment(np.where(fits, cost, 10.0)), strict=True):
            numbers[rows[new]] = numbers[seen[old]] * fits[new, old]
        for row in rows[np.argsort(-hs[rows])]:
            numbers[row] = numbers[row] or len(last_rows) + 1
            last_rows[numbers[row]] = row
    return pd.Series(numbers, trains.index, dtype=int)
