"""Gross errors of the kinds that transcription makes, planted in real soundings at random levels."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from sudestada_models.sounding import SoundingLimits, control_sounding

KINDS = ("height", "temperature", "thickness", "sign", "dewpoint")


def plant(levels: pd.DataFrame, kind: str, random: np.random.Generator, scale: float = 1) -> tuple[pd.DataFrame, int]:
    """A copy with one error, and its row. Any level that has the values may get it, the ground and the top too."""
    p, z, t, td = (levels[name].to_numpy(float).copy() for name in ("pressure", "height", "temperature", "dewpoint"))
    eligible = np.isfinite(p + t) & {"sign": t <= -5, "dewpoint": np.isfinite(td), "temperature": True}.get(
        kind, np.isfinite(z)
    )
    rows = np.flatnonzero(eligible)
    rows = rows[2:-1] if kind == "thickness" else rows  # at the ends, it is the same as a wrong height
    if not len(rows):
        return levels, -1
    row, sign = int(random.choice(rows)), random.choice([-1, 1]) * scale
    if kind == "height":
        z[row] += sign * random.integers(100, 1001)
    elif kind == "thickness":
        z[p <= p[row]] += sign * random.integers(100, 501)
    elif kind == "temperature":
        t[row] += sign * random.uniform(10, 30)
    elif kind == "sign":
        t[row] = -t[row]
    else:
        td[row] = t[row] + scale * random.uniform(2, 20)
    return levels.assign(height=z.round(), temperature=t.round(2), dewpoint=td.round(2)), row


def trial(
    soundings: Sequence[pd.DataFrame], limits: SoundingLimits, seed: int, scale: float = 1
) -> dict[str, Counter[str]]:
    """For each kind: how many were planted, located, and corrected to within 20 m or 2 K.

    An error is located if its value is corrected or removed, and no other level is, except heights above a thickness.
    """
    random, counts = np.random.default_rng(seed), {kind: Counter[str]() for kind in KINDS}
    for levels in soundings:
        before = {(found.level, found.variable) for found in control_sounding(levels, limits).findings}
        for kind, count in counts.items():
            spoilt, row = plant(levels, kind, random, scale)
            if row < 0:
                continue
            variable = {"thickness": "height", "sign": "temperature"}.get(kind, kind)
            new = [
                found
                for found in control_sounding(spoilt, limits).findings
                if found.action != "doubtful" and (found.level == row or (found.level, found.variable) not in before)
            ]
            own = [found for found in new if (found.level, found.variable) == (row, variable)]
            stray = [
                found
                for found in new
                if found.level != row and not (kind == found.check == "thickness" and found.pressure <= new[0].pressure)
            ]
            located = bool(own) and not stray and (kind != "thickness" or own[0] is new[0])
            near = located and abs(own[0].corrected - levels[variable].iloc[row]) <= (20 if variable == "height" else 2)
            count.update(planted=1, located=int(located), corrected=int(near))
    return counts
