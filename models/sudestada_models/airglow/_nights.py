"""The tables of a night, and their means over a month."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ._retrieval import Layer, eddy_diffusion, kinetic_energy, linear_waves, saturated_waves
from ._scans import WAVELENGTHS_KM, scan_components, whole_scans, zenith_factor
from ._series import BAND_PERIODS_H, LEAST_HOURS, Floats, band_amplitudes, longest_stretch, periods_present

_LONGEST_VERTICAL_KM = 25.0
"""A third of 4πH, beside which the theory takes the wavelength as small."""
_LEAST_RESPONSE = 0.1
_AT_THE_ZENITH = 1.0


class Night(NamedTuple):
    hours: float
    """Of the longest unbroken stretch at the zenith. If it is too short, nothing else is given."""
    periods: list[float]
    bands: dict[str, Floats] | None
    scans: int
    components: pd.DataFrame | None


def analyse_night(hours: Floats, zenith_angle: Floats, intensity: Floats, extinction: float) -> Night:
    """From clear readings without background, in order of time."""
    overhead = np.abs(zenith_angle) < _AT_THE_ZENITH
    stretch = longest_stretch(hours[overhead], intensity[overhead])
    if stretch.hours < 0.99 * LEAST_HOURS:
        return Night(stretch.hours, [], None, 0, None)
    times, scans = whole_scans(hours, zenith_angle, intensity * zenith_factor(zenith_angle, extinction))
    components = scan_components(times, scans, stretch) if len(scans) else None
    return Night(stretch.hours, periods_present(stretch), band_amplitudes(stretch), len(scans), components)


def band_table(nights: list[dict[str, Floats]], layer: Layer) -> pd.DataFrame:
    """Five rows for each of these nights or months."""
    columns = {name: np.concatenate([night[name] for night in nights]) for name in nights[0]}
    table = pd.DataFrame({"period_h": np.tile(BAND_PERIODS_H, len(nights)), **columns})
    leakage = table["tapered_amplitude"] < table["amplitude"] / 2
    return table.join(linear_waves(table["amplitude"], table["period_h"], layer)).assign(leakage=leakage)


def mean_bands(nights: list[dict[str, Floats]]) -> dict[str, Floats]:
    return {name: np.ma.masked_invalid([each[name] for each in nights]).mean(0).filled(np.nan) for name in nights[0]}


def mean_components(nights: list[pd.DataFrame]) -> tuple[pd.DataFrame, float, float]:
    """Mean amplitudes and amplitude-weighted periods, and a (h) and b (h/km) of the line T = a + b λx through those.

    As in the thesis, `period_h` is on the line. It is as observed if under three wavelengths have one, or the line
    leaves the periods that can be seen.
    """
    amplitude, period = (np.array([night[name] for night in nights]) for name in ("amplitude", "observed_period_h"))
    weight = np.where(np.isnan(period), 0, amplitude).sum(axis=0)
    known = weight > 0
    observed = np.nansum(period * amplitude, axis=0) / np.where(known, weight, np.nan)
    line = np.full(2, np.nan)
    if known.sum() >= 3:
        line = np.polyfit(WAVELENGTHS_KM[known], observed[known], 1, w=np.sqrt(weight[known]))
    fitted = np.where(known, np.polyval(line, WAVELENGTHS_KM), np.nan)
    on_line = known.any() and bool((fitted[known] >= 0.9).all())
    means = {"wavelength_km": WAVELENGTHS_KM, "amplitude": amplitude.mean(axis=0), "observed_period_h": observed}
    guessed = any(night["by_amplitude"].any() for night in nights)
    table = pd.DataFrame(means).assign(by_amplitude=guessed, period_h=fitted if on_line else observed)
    return (table, line[1], line[0]) if on_line else (table, np.nan, np.nan)


def wave_table(components: pd.DataFrame, layer: Layer) -> pd.DataFrame:
    """With the retrieval, and `doubts`, which names the assumptions that fail."""
    table = components.join(
        saturated_waves(components["amplitude"], components["period_h"], components["wavelength_km"], layer)
    )
    doubts = {
        "no_period": table["period_h"].isna(),
        "paired_by_amplitude": table.pop("by_amplitude"),
        "damped": table["damping"] >= 1,
        "too_deep": table["vertical_km"] > _LONGEST_VERTICAL_KM,
        "cancelled": table["layer_response"] < _LEAST_RESPONSE,
        "nyquist": table["wavelength_km"] == WAVELENGTHS_KM[-1],
    }
    names = np.array(list(doubts))
    return table.assign(doubts=[" ".join(names[row]) for row in np.column_stack(list(doubts.values()))])


def wave_totals(waves: pd.DataFrame) -> dict[str, Any]:
    """`dzz_sound` is from the waves that are neither damped nor too deep."""
    dzz, dxx = eddy_diffusion(waves)
    sound = waves[(waves["damping"] < 1) & (waves["vertical_km"] <= _LONGEST_VERTICAL_KM)]
    energy = kinetic_energy(waves["ux"]) if waves["ux"].count() else np.nan
    return {"wave_energy": energy, "dzz": dzz, "dxx": dxx, "dzz_sound": eddy_diffusion(sound)[0]}
