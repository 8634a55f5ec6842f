"""Our first tropopause against the station's own: python benchmarks/tropopause_agreement.py [DATA_FOLDER]."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from real_soundings import soundings
from sudestada_models._ascent import Ascent
from sudestada_models.sounding import GLOBAL_LIMITS, control_sounding
from sudestada_models.tropopause import find_tropopauses, reported_pressure

FM35 = "temp_fm35/temp_*.txt"
_OTHERS = ("bufr/temp_global*", "igra2/AUM*", "fsl/*")


def compared(ascents: list[pd.DataFrame]) -> pd.DataFrame:
    """A row for each sounding that reports a tropopause, after quality control."""
    rows = []
    for levels in ascents:
        if np.isnan(reported := reported_pressure(levels)):
            continue
        controlled = control_sounding(levels, GLOBAL_LIMITS).levels
        search = find_tropopauses(controlled)
        first = search.found[0].pressure if search.found else np.nan
        lapse = _steepest_mean_lapse(Ascent.of(controlled), reported)
        if abs(first - reported) <= 10:
            verdict = "agrees"
        elif not search.found:
            verdict = f"cannot tell: {search.status}"
        elif first > reported:
            verdict = "a lower level meets the definition"
        else:
            verdict = "the reported level fails the definition" if lapse > 2 else "unexplained"
        lower_lapse = _steepest_mean_lapse(Ascent.of(controlled), first)
        rows.append((levels["platform"].iloc[0], verdict, reported, lapse, first, lower_lapse, search.top))
    return pd.DataFrame(rows, columns=["platform", "verdict", "reported", "its K/km", "ours", "our K/km", "top"])


def _steepest_mean_lapse(ascent: Ascent, pressure: float) -> float:
    """From a level to any point within 2 km, metre by metre."""
    if not len(ascent.pressure):
        return np.nan
    above = np.arange(2001.0)
    base = np.interp(-pressure, -ascent.pressure, ascent.rise)
    temperature = np.interp(base + above, ascent.rise, ascent.temperature)
    return float(np.max(1000 * (temperature[0] - temperature[1:]) / above[1:]))


if __name__ == "__main__":
    for pattern in (FM35, *_OTHERS):
        table = compared(soundings(Path(sys.argv[1] if sys.argv[1:] else "../shared/data"), pattern))
        agrees = table["verdict"] == "agrees"
        print(f"{pattern}: {agrees.sum()} of {len(table)} within 10 hPa, {agrees.mean():.1%}")
        print(
            table[~agrees].sort_values("verdict").round(2).to_string(index=False) if pattern == FM35 else "", end="\n"
        )
