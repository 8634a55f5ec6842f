"""A buoy's frequency spectrum as cells of its report."""

import math
from collections.abc import Sequence

import numpy as np


def spectrum_cells(frequencies: Sequence[float], **quantities: Sequence[float]) -> dict[str, str]:
    """`spectrum_frequency` and the like, each a list of numbers parted by spaces, with nan for a gap."""
    named = {"frequency": frequencies} | quantities
    return {f"spectrum_{name}": " ".join(f"{value:.6g}" for value in values) for name, values in named.items()}


def wave_parameters(frequencies: Sequence[float], density: Sequence[float]) -> dict[str, float]:
    """Hs = 4 √m₀ (m), Tm02 = √(m₀/m₂) and the peak period (s), from Hz and m²/Hz. Nothing if a band is missing."""
    f, energy = np.array(frequencies), np.array(density)
    variance = energy * np.gradient(f)
    if not (np.all(energy >= 0) and variance.sum() > 0):
        return {}
    m0, m2 = variance.sum(), (variance * f**2).sum()
    peak = float(f[energy.argmax()])
    return {"hs": round(4 * math.sqrt(m0), 2), "tp": round(1 / peak, 2), "tm02": round(math.sqrt(m0 / m2), 2)}
