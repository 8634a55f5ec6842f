"""One night's brightness at the zenith: its periods and its spectrum."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

BAND_PERIODS_H = np.array([3.25, 2.75, 2.25, 1.75, 1.25])
"""The middles of the thesis's five bands, each half an hour wide."""
LEAST_HOURS = 4.0
LONGEST_STEP_H = 0.5
_LONGEST_GAP_H = 1.05
_MOST_FILLED = 0.2


class Stretch(NamedTuple):
    step_h: float
    values: Floats

    @property
    def hours(self) -> float:
        return self.step_h * len(self.values)


def longest_stretch(hours: Floats, intensity: Floats) -> Stretch:
    """On an even step, with gaps of up to an hour filled in. Empty if readings are too sparse."""
    hours, first = np.unique(hours, return_index=True)
    nothing = Stretch(LONGEST_STEP_H, np.empty(0))
    if len(hours) < 2:
        return nothing
    pieces = np.split(np.arange(len(hours)), np.flatnonzero(np.diff(hours) > _LONGEST_GAP_H) + 1)
    piece = max(pieces, key=lambda rows: hours[rows[-1]] - hours[rows[0]])
    time, values = hours[piece], intensity[first][piece]
    if len(time) < 2 or (step := float(np.median(np.diff(time)))) > 1.1 * LONGEST_STEP_H:
        return nothing
    even, step = np.linspace(time[0], time[-1], round(np.ptp(time) / step) + 1, retstep=True)
    return Stretch(step, np.interp(even, time, values)) if len(time) >= (1 - _MOST_FILLED) * len(even) else nothing


def fourier_amplitudes(values: ArrayLike) -> Floats:
    """2 |Xk|/N for k = 1, 2, ... along the last axis, but |Xk|/N at the Nyquist frequency."""
    series = np.asarray(values, float)
    amplitudes = 2 * np.abs(np.fft.rfft(series))[..., 1:] / series.shape[-1]
    amplitudes[..., -1] /= 2 - series.shape[-1] % 2
    return np.asarray(amplitudes)


def spectrum(stretch: Stretch) -> tuple[Floats, Floats]:
    """Periods (h) and their relative amplitudes ΔI/I."""
    amplitudes = fourier_amplitudes(stretch.values) / stretch.values.mean()
    return stretch.hours / np.arange(1, len(amplitudes) + 1), amplitudes


def band_amplitudes(stretch: Stretch) -> dict[str, Floats]:
    """For each band: the amplitude of one wave with its harmonics' energy, their mean, and the first under a triangle.

    The triangle takes leakage away (appendix D). A band in which no harmonic of the night falls has NaN.
    """
    (periods, plain), values = spectrum(stretch), stretch.values
    window = np.bartlett(len(values) + 2)[1:-1]
    tapered = fourier_amplitudes((values / values.mean() - 1) * window) / np.sqrt(np.mean(window**2))
    band = np.minimum(np.floor(2 * periods + 0.02), np.where(periods < 3.51, 6, np.inf))
    inside = band == np.floor(2 * BAND_PERIODS_H)[:, None]
    count = np.where(inside.any(axis=1), inside.sum(axis=1), np.nan)
    return {
        "amplitude": np.sqrt(inside @ plain**2) + 0 * count,
        "mean_amplitude": inside @ plain / count,
        "tapered_amplitude": np.sqrt(inside @ tapered**2) + 0 * count,
    }


def periods_present(stretch: Stretch) -> list[float]:
    """Lags of 1 to 7 h, by half hours, at which the autocorrelation has a peak that is significant at 2.5 %.

    The trend is removed first, three hours must overlap, and a multiple of a period that was found does not count.
    """
    slot = (np.arange(len(stretch.values)) * min(stretch.step_h, 0.5) * 2 + 1e-6).astype(int)
    means = np.bincount(slot, stretch.values) / np.bincount(slot)
    at, lag_h = np.arange(len(means)), max(stretch.step_h, 0.5)
    rest = means - np.polyval(np.polyfit(at, means, 1), at)
    if rest.std() < 1e-6 * means.mean():
        return []
    lags = range(min(16, len(rest) - 4))
    pairs = [(rest[lag:], rest[: len(rest) - lag]) for lag in lags]
    r = [a @ b / np.sqrt((a @ a) * (b @ b)) for a, b in pairs]
    found: list[int] = []
    for lag in lags[2:-1]:
        echo = any(abs(lag / times - period) <= 0.5 for period in found for times in range(2, 8))
        if r[lag - 1] < r[lag] >= r[lag + 1] and r[lag] > np.tanh(1.96 / np.sqrt(len(rest) - lag - 3)) and not echo:
            found.append(lag)
    return [min(round(2 * lag * lag_h) / 2, 7.0) for lag in found]
