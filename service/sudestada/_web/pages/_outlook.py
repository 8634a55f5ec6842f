"""The latest wave forecast at each site, small enough to take in at a glance."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

WIDTH, HEIGHT = 240, 48
"""Of a curve's drawing."""
_HOUR = pd.Timedelta(hours=1)


@dataclass(frozen=True)
class Outlook:
    site: str
    hs: float
    """Now."""
    highest: float
    highest_at: datetime
    hours: float
    """How far the forecast still reaches."""
    top: float
    """The height at the top of the drawing, which is the same for all sites."""
    curve: str
    midnights: list[tuple[float, int]]
    """Where each day begins in the drawing, and its number."""


def outlooks(sites: pd.DataFrame, now: datetime) -> list[Outlook]:
    """From the wave product's main table. A site whose forecast does not span the present has none."""
    sites = sites.assign(hs=sites.get("hs_best", sites["hs"]).fillna(sites["hs"])).dropna(subset="hs")
    ahead = {}
    for site, rows in sites.groupby("platform", sort=False):
        hours, hs = ((rows["time"] - now) / _HOUR).to_numpy(), rows["hs"].to_numpy()
        if hours[0] <= 0 < hours[-1]:
            ahead[str(site)] = (np.r_[0, hours[hours > 0]], np.r_[np.interp(0, hours, hs), hs[hours > 0]])
    top = max((np.floor(hs.max()) + 1 for _, hs in ahead.values()), default=1)
    return [_outlook(site, hours, hs, top, pd.Timestamp(now)) for site, (hours, hs) in ahead.items()]


def _outlook(site: str, hours: np.ndarray, hs: np.ndarray, top: float, now: pd.Timestamp) -> Outlook:
    reach, peak = hours[-1], hs.argmax()
    points = zip(WIDTH * hours / reach, HEIGHT * (1 - hs / top), strict=True)
    days = pd.date_range(now.ceil("D"), now + reach * _HOUR, freq="D")
    return Outlook(
        site,
        hs[0],
        hs[peak],
        (now + hours[peak] * _HOUR).round("min"),
        reach,
        top,
        " ".join(f"{x:.1f},{y:.1f}" for x, y in points),
        [(round(WIDTH * ((day - now) / _HOUR) / reach, 1), day.day) for day in days],
    )
