"""Scans along one vertical plane: the amplitude and the period of each horizontal wavelength."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._series import LEAST_HOURS, LONGEST_STEP_H, Floats, Stretch, fourier_amplitudes, spectrum

_LAYER_KM, _EARTH_KM = 97.0, 6371.0
_TANGENTS = np.linspace(-2.5, 2.5, 11)
WAVELENGTHS_KM = 5 * _LAYER_KM / np.arange(1, 6)
_BETWEEN_SCANS_H = 2 / 60
_PERIODS_H = np.geomspace(1, 8, 500)


def zenith_factor(zenith_angle: ArrayLike, extinction: float = 0.122) -> Floats:
    """α exp(k l), which takes a reading at an angle (degrees) to the zenith and above the air.

    α is van Rhijn's factor, and l the air mass by Kasten and Young's formula.
    """
    angle = np.abs(np.asarray(zenith_angle, float))
    van_rhijn = np.sqrt(1 - (_EARTH_KM * np.sin(np.radians(angle)) / (_EARTH_KM + _LAYER_KM)) ** 2)
    air_mass = 1 / (np.cos(np.radians(angle)) + 0.50572 * (96.07995 - angle) ** -1.6364)
    return np.asarray(van_rhijn * np.exp(extinction * air_mass))


def whole_scans(hours: Floats, zenith_angle: Floats, reduced: Floats) -> tuple[Floats, Floats]:
    """The times, and ΔI/I at ten points 48.5 km apart, of the scans that reach tan z = ±2.5 without a gap.

    Readings come in order of time. A scan ends at a pause of two minutes, or when an angle comes again.
    """
    tangent, times, scans = np.tan(np.radians(zenith_angle)), [], []
    for rows in _sweeps(hours, zenith_angle) if zenith_angle.any() else ():
        rows.sort(key=tangent.__getitem__)
        at = tangent[rows]
        if at[0] < -2.4 and at[-1] > 2.4 and np.diff(at.clip(-2.5, 2.5)).max() < 0.6:
            values = np.interp(_TANGENTS, at, reduced[rows])
            values = np.r_[(values[0] + values[-1]) / 2, values[1:-1]]  # the ends are one point of a 485 km period
            times.append(hours[rows].mean())
            scans.append(values / values.mean() - 1)
    return np.array(times), np.array(scans).reshape(-1, 10)


def _sweeps(hours: Floats, zenith_angle: Floats) -> list[list[int]]:
    sweeps: list[dict[float, int]] = [{}]
    paused = np.diff(hours, prepend=hours[0]) > _BETWEEN_SCANS_H
    for row, (angle, pause) in enumerate(zip(zenith_angle.tolist(), paused.tolist(), strict=True)):
        if pause or angle in sweeps[-1]:
            sweeps.append({})
        sweeps[-1][angle] = row
    return [list(sweep.values()) for sweep in sweeps]


def scan_components(hours: Floats, scans: Floats, zenith: Stretch) -> pd.DataFrame:
    """`wavelength_km`, `amplitude`, `observed_period_h` and `by_amplitude` for one night.

    With scans every half hour for four hours, a wavelength's period is that with which its phase turns, or NaN if none
    stands out. With fewer it is the zenith's period of the nearest amplitude, which is how we read the thesis.
    """
    amplitudes = fourier_amplitudes(scans).mean(axis=0)
    step = np.median(np.diff(hours)) if len(hours) > 1 else np.inf
    followed = step <= 1.1 * LONGEST_STEP_H and len(hours) * step >= 0.99 * LEAST_HOURS
    if followed:
        periods = _turning_periods(hours, scans)
    else:
        candidates, theirs = spectrum(zenith)
        usable = (candidates > 0.99) & (candidates <= _PERIODS_H[-1])
        periods = candidates[usable][np.abs(theirs[usable] - amplitudes[:, None]).argmin(axis=1)]
    found = {"wavelength_km": WAVELENGTHS_KM, "amplitude": amplitudes, "observed_period_h": periods}
    return pd.DataFrame(found).assign(by_amplitude=not followed)


def _turning_periods(hours: Floats, scans: Floats) -> Floats:
    """The period whose sinusoid, beside a constant, explains most of each Fourier coefficient's changes."""
    coefficients = np.fft.rfft(scans)[:, 1:]
    coefficients -= coefficients.mean(axis=0)
    phase = 2 * np.pi * hours / _PERIODS_H[:, None]
    basis = np.stack([np.cos(phase), np.sin(phase)], axis=1)
    basis -= basis.mean(axis=2, keepdims=True)
    along = basis @ coefficients
    explained = (along.conj() * (np.linalg.pinv(basis @ basis.transpose(0, 2, 1), rcond=1e-6) @ along)).real.sum(axis=1)
    best, total, n = explained.argmax(axis=0), (np.abs(coefficients) ** 2).sum(axis=0), len(hours)
    by_chance = 1 - (0.05 / n) ** (2 / (n - 3))  # what noise explains once in twenty nights, at most
    clear = (explained.max(axis=0) > by_chance * total) & (total > 1e-6 * n) & (best < len(_PERIODS_H) - 1)
    return np.where(clear, _PERIODS_H[best], np.nan)
