"""The instability indices of one sounding."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from .._ascent import GRAVITY, Ascent, at_pressure, mixing_ratio
from ._jet import low_level_jet
from ._parcel import WIDEST_GAP, Buoyancy, Parcel, mixed_parcel, most_unstable_parcel, reaches_ground

KNOT = 1852 / 3600
_STANDARD = np.array([850.0, 700.0, 500.0])
_WIDEST_AT_STANDARD = 0.25
"""In ln p, about 2 km: a missing standard level is never made up from its standard neighbours."""
_OF_THE_PARCEL = (
    *("cape", "lifted_index", "cin", "lcl", "lfc", "equilibrium_level"),
    *("cape_virtual", "most_unstable_cape", "cape_is_minimum"),
)

Reason = Literal["underground", "standard_levels", "hemisphere", "lowest_layer", "ends_low", "humidity", "winds"]


@dataclass(frozen=True)
class Indices:
    values: dict[str, float]
    """`k_index`, `total_totals`, `showalter` and `lifted_index` (°C); `sweat`; `precipitable_water` (mm); `cape`,
    `cin`, `cape_virtual` and `most_unstable_cape` (J/kg); `lcl`, `lfc` and `equilibrium_level` (hPa); `jet_category`,
    `jet_speed` (m/s), `jet_dir` and `jet_height` (m above ground). `cape_is_minimum` is 1 if the sounding ends
    while a parcel is still buoyant."""
    unknown: dict[str, Reason]
    """Why each index that is NaN cannot be told."""


def indices(levels: pd.DataFrame, southern: bool | None = None, *, sweat_needs_15_kt: bool = True) -> Indices:
    """From a sounding's table, as the formats give it. In an unknown hemisphere, SWEAT is given if both agree.

    K = T850 - T500 + Td850 - (T700 - Td700). Total Totals = T850 + Td850 - 2 T500. Showalter and the lifted index are
    T500 less that of a parcel from 850 hPa, or from the mixed lowest 500 m, which CAPE also uses.
    """
    ascent = Ascent.of(levels)
    (t850, t700, t500), (td850, td700, _) = (
        at_pressure(_STANDARD, ascent.pressure, each, _WIDEST_AT_STANDARD)
        for each in (ascent.temperature, ascent.dewpoint)
    )
    totals = t850 + td850 - 2 * t500
    (dir850, dir500), (speed850, speed500) = ascent.wind_at(_STANDARD[::2], _WIDEST_AT_STANDARD)
    either = [
        sweat(td850, totals, (dir850, speed850), (dir500, speed500), southern=side, needs_15_kt=sweat_needs_15_kt)
        for side in ((False, True) if southern is None else (southern,))
    ]
    parcel = mixed_parcel(ascent)
    values = {
        "k_index": t850 - t500 + td850 - (t700 - td700),
        "total_totals": totals,
        **(_of_the_parcel(parcel, ascent, t500) if parcel else dict.fromkeys(_OF_THE_PARCEL, np.nan)),
        "showalter": t500 - Parcel.at_level(850, t850, td850).lifted(_STANDARD[2:])[0],
        "sweat": either[0] if either[0] == either[-1] else np.nan,
        "precipitable_water": _precipitable_water(ascent),
        **low_level_jet(ascent),
    }
    at_850: Reason = "underground" if reaches_ground(ascent) and ascent.ground < 850 else "standard_levels"
    reasons: dict[str, Reason] = dict.fromkeys(("k_index", "total_totals", "showalter"), at_850)
    reasons["sweat"] = "hemisphere" if np.isfinite(either[0]) else at_850
    reasons["lifted_index"] = "standard_levels" if parcel else "lowest_layer"
    for name in ("cape", "cape_virtual", "most_unstable_cape"):
        reasons[name] = "ends_low" if parcel else "lowest_layer"
    reasons["precipitable_water"], reasons["jet_category"] = "humidity", "winds"
    unknown = {name: reason for name, reason in reasons.items() if np.isnan(values[name])}
    return Indices({name: float(value) for name, value in values.items()}, unknown)


def sweat(
    dewpoint_850: float,
    total_totals: float,
    wind_850: tuple[float, float],
    wind_500: tuple[float, float],
    *,
    southern: bool,
    needs_15_kt: bool = True,
) -> float:
    """12 Td850 + 20 (TT - 49) + 2 V850 + V500 + 125 (sin(d500 - d850) + 0.2), with V in knots and no term negative.

    Winds are given as (degrees, m/s). The last term needs warm advection, with d850 in 130-250° and d500 in 210-310°,
    and 15 kt at both. In the south, directions are first mirrored by d → 180° - d (Norte 1982).
    """
    low, high = ((180 - wind[0]) % 360 if southern else wind[0] for wind in (wind_850, wind_500))
    v850, v500 = wind_850[1] / KNOT, wind_500[1] / KNOT
    # 15 kt may have been rounded on its way to m/s. A calm has no direction.
    brisk = min(v850, v500) > (14.9 if needs_15_kt else 0)
    turns = 130 <= low <= 250 and 210 <= high <= 310 and high > low
    shear = 125 * (np.sin(np.radians(high - low)) + 0.2) if turns and brisk else 0
    return float(12 * np.maximum(dewpoint_850, 0) + 20 * np.maximum(total_totals - 49, 0) + 2 * v850 + v500 + shear)


def _of_the_parcel(parcel: Parcel, ascent: Ascent, t500: float) -> dict[str, float]:
    plain, virtual = Buoyancy.of(parcel, ascent)
    unstable = Buoyancy.of(most_unstable_parcel(ascent), ascent)[1]
    values = plain.energy() | {
        "lifted_index": t500 - parcel.lifted(_STANDARD[2:])[0],
        "lcl": plain.condensation,
        "cape_virtual": virtual.energy()["cape"],
        "most_unstable_cape": unstable.energy()["cape"],
        "cape_is_minimum": any(each.parcel[-1] > each.surroundings[-1] for each in (plain, virtual, unstable)),
    }
    return {name: values[name] for name in _OF_THE_PARCEL}


def _precipitable_water(ascent: Ascent) -> float:
    """(1/g) ∫ r dp, in mm. Humidity must go from the ground to 400 hPa or -25 °C, above which little water is left."""
    moist = np.isfinite(ascent.dewpoint)
    p, t = ascent.pressure[moist], ascent.temperature[moist]
    gaps = np.flatnonzero(-np.diff(np.log(p)) > np.where(p[:-1] > 750, 0.25, WIDEST_GAP))
    top = gaps[0] if len(gaps) else len(p) - 1
    if not reaches_ground(ascent) or top < 1 or p[0] < ascent.ground - 15:
        return np.nan
    if not (p[top] <= 400 or (t[top] <= -25 and p[top] <= p[0] - 200)):
        return np.nan
    return float(-100 / GRAVITY * np.trapezoid(mixing_ratio(p, ascent.dewpoint[moist])[: top + 1], p[: top + 1]))
