"""A station against its reference (Hoffmann and Nuñez 1982), and slow changes of rain (Compagnucci et al. 1982)."""

from ._linkage import correlations, linkage
from ._seasons import FEWEST_SEASONS, LIMIT, against_noise, filtered, low_pass, season_totals
from ._watch import FEWEST_BASELINE_YEARS, false_alarm_rate, monthly_means, watch, watch_summary

__all__ = [
    "FEWEST_BASELINE_YEARS",
    "FEWEST_SEASONS",
    "LIMIT",
    "against_noise",
    "correlations",
    "false_alarm_rate",
    "filtered",
    "linkage",
    "low_pass",
    "monthly_means",
    "season_totals",
    "watch",
    "watch_summary",
]
