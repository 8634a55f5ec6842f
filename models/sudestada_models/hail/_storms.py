"""What fell on each pad, the law of a storm's energies, and the counts over many storms."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._spectrum import gamma_shape
from ._stones import MENDOZA_AIR, impact_energy, mass

LEAST_PADS = 10
_ENERGY_EDGES = 10 ** np.arange(-0.5, 3.76, 0.25)
_SIZE_CLASS_MM, _BAND_KM = 5, 10


def pad_totals(stones: pd.DataFrame, by: list[str], air_density: float = MENDOZA_AIR) -> pd.DataFrame:
    """From rows of `stone_mm`, `count` and `area_m2`, the area in which they were counted; a row for each `by`."""
    each = stones["count"] / stones["area_m2"]
    parts = stones[by].assign(
        dents=stones["count"].astype(int),
        stones_m2=each,
        mass_kg_m2=each * mass(stones["stone_mm"]),
        energy_j_m2=each * impact_energy(stones["stone_mm"], air_density),
    )
    largest = stones[by].assign(largest_mm=stones["stone_mm"].where(stones["count"] > 0))
    return parts.groupby(by).sum().join(largest.groupby(by).max()).reset_index()


class EnergyLaw(NamedTuple):
    """f(E) = exp(−E/m)/m for the pads that were hit. The gamma law's shape is near 1 where it suits."""

    mean_energy: float = np.nan
    median_energy: float = np.nan
    gamma_shape: float = np.nan
    ks_distance: float = np.nan
    ks_limit: float = np.nan
    """At 5 %, by Stephens's form for a mean that was fitted; the paper's ordinary table is too lenient."""
    chi_square_p: float = np.nan


def energy_law(energies: ArrayLike) -> EnergyLaw:
    """From one storm's pads (J/m²). All NaN with fewer than ten that were hit; χ² needs fifteen."""
    from scipy import special

    energy = np.sort(np.asarray(energies, float))
    energy = energy[energy > 0]
    if (n := len(energy)) < LEAST_PADS:
        return EnergyLaw()
    below = -np.expm1(-energy / energy.mean())
    distance = np.abs(below - (np.arange(n) + 0.5) / n).max() + 0.5 / n
    limit = 1.094 / (np.sqrt(n) + 0.26 + 0.5 / np.sqrt(n)) + 0.2 / n
    classes = min(n // 5, 10)
    chi_square = ((np.histogram(below, classes, (0, 1))[0] - n / classes) ** 2).sum() * classes / n
    chance = float(special.chdtrc(classes - 2, chi_square)) if classes > 2 else np.nan
    shape = gamma_shape(energy, np.full(n, 1 / n))
    return EnergyLaw(energy.mean(), energy.mean() * np.log(2), shape, distance, limit, chance)


def climatology(pads: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Núñez and Pérez's tables 1, 3 and 4 and figure 4. Seeded days, and saturated pads' energies, are left out.

    Columns: `day`, `time`, local `hour`, `lat`, `lon`, `dents`, `largest_mm`, `energy_j_m2`, `saturated`, `seeded`.
    """
    east = (pads["lon"] - pads["lon"].min()) * 111.2 * np.cos(np.radians(pads["lat"].mean()))
    natural = ~pads.groupby("day")["seeded"].transform("any")
    hit = pads.assign(from_km=east // _BAND_KM * _BAND_KM)[natural & ((pads["dents"] > 0) | pads["saturated"])]
    timed = hit.dropna(subset="hour")
    onsets = timed.sort_values("time").drop_duplicates("day")["hour"].to_numpy(int)
    bands = timed.groupby(["from_km", "hour"]).size().reset_index(name="reports").astype(int)
    sizes = np.bincount((hit["largest_mm"].dropna() // _SIZE_CLASS_MM).to_numpy(int))
    edges = np.r_[0, _ENERGY_EDGES, np.inf]
    maxima = np.histogram(hit[~hit["saturated"]].groupby("day")["energy_j_m2"].max(), edges)[0]
    return {
        "onsets": pd.DataFrame({"hour": range(24), "storm_count": np.bincount(onsets, minlength=24)}),
        "hours_by_band": bands,
        "largest_stones": pd.DataFrame({"from_mm": _SIZE_CLASS_MM * np.arange(len(sizes)), "pad_count": sizes}),
        "storm_maxima": pd.DataFrame({"from_j_m2": edges[:-1], "storm_count": maxima}),
    }
