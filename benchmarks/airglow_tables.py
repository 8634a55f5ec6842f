"""Recompute the tables of Molina Cuevas (1979) from its text: python benchmarks/airglow_tables.py [THESIS.txt]"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from sudestada_models.airglow import Layer, eddy_diffusion, kinetic_energy, linear_waves, saturated_waves
from sudestada_models.airglow._scans import WAVELENGTHS_KM
from sudestada_models.airglow._series import BAND_PERIODS_H

A, B = Layer(), Layer(oxygen_ratio=1.330)


def _months(text, caption, row, width):
    """Each table's five rows, NaN where one is damaged, and the text that follows the last."""
    *tables, rest = re.split(caption, text)
    months = np.full((len(tables), 5, width), np.nan)
    for month, table in zip(months, tables, strict=True):
        for number, cells in re.findall(row + r"\t([\d.\t]+)$", table, re.MULTILINE):
            if len(given := cells.split()) == width or width == 8:  # one row of IV-2 has lost only its end
                month[int(number.strip().translate(str.maketrans("₁₂₃₄₅", "12345"))) - 1, : len(given)] = given
    return months, rest


def _option_a(text):
    """The months' values in the rows of option a."""
    return [float(cell) for row in re.findall(r"\ba\)\t(.*)", text) for cell in re.findall(r"[\d.]+", row)]


def _within(ours, theirs, tolerance):
    errors = np.abs(np.asarray(ours) - theirs)
    return int((errors <= np.asarray(tolerance) + 1e-9).sum()), int(np.isfinite(errors).sum())


def agreement(text):
    """For each table, how many values are within the tolerance, and of how many."""
    linear, rest = _months(text, r"TABLA IV-2\w", r"\bT_?([1-5]| [₁-₅])", 8)
    amplitude, period = linear[..., 0].ravel(), np.tile(BAND_PERIODS_H, len(linear))
    a, b = linear_waves(amplitude, period, A), linear_waves(amplitude, period, B)
    cells = np.column_stack([a.oxygen, a.density, b.density, a.ux, b.ux, a.uz, b.uz])
    found = {"IV-2": _within(cells, linear[..., 1:].reshape(-1, 7), [0.0011] * 3 + [0.05] * 2 + [0.015] * 2)}
    energies = np.delete(_option_a(rest.partition("TABLA IV - 3")[0]), 17)  # August 1970 has no table IV-2
    found["IV-3"] = _within([kinetic_energy(ux) for ux in a.ux.to_numpy().reshape(-1, 5)], energies, 0.02 * energies)

    scans, rest = _months(rest, r"(?i)Tabla IV-4\w", r"λ_\{x_?([1-5])\}", 10)
    period, amplitude, ux, uz, vertical = (scans[..., at] for at in (0, 1, 5, 7, 9))
    ours = saturated_waves(amplitude.ravel(), period.ravel(), np.tile(WAVELENGTHS_KM, len(scans)))
    found["IV-4, λz"] = _within(ours.vertical_km, vertical.ravel(), 0.1)
    found["IV-4, Uz over 1.287"] = _within(uz.ravel() / ours.uz, 1.287, 0.03)
    energy, dzz, dxx = np.reshape(_option_a(rest.partition("Tabla IV-7")[0]), (3, -1))
    waves = [
        pd.DataFrame({"period_h": t, "wavelength_km": WAVELENGTHS_KM, "vertical_km": z, "ux": x, "uz": w})
        for t, z, x, w in zip(period, ours.vertical_km.to_numpy().reshape(-1, 5), ux, uz, strict=True)
    ]
    whole = np.where(np.isfinite(ux).all(axis=1), 1, np.nan)
    our_dzz, our_dxx = np.transpose([eddy_diffusion(each) for each in waves]) * whole
    found["IV-5"] = _within(whole * [kinetic_energy(each) for each in ux], energy, 1)
    found["IV-6"] = _within(our_dzz / 100, dzz, 0.02 * dzz + 0.005)  # it is printed with two decimals
    found["IV-7"] = _within(our_dxx / our_dzz * dzz / 1000, dxx, 0.01 * dxx)
    return found


if __name__ == "__main__":
    thesis = Path(sys.argv[1] if sys.argv[1:] else "../shared/papers/airglow-1979.txt")
    for table, (good, checked) in agreement(thesis.read_text(encoding="utf-8")).items():
        print(f"Table {table}: {good} of {checked}")
