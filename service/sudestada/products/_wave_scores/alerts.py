"""A falling skill, and sensors that drift."""

from datetime import datetime

import pandas as pd

from sudestada_models._wave_feedback.watch import RECENT_DAYS, drifting_sensors, error_growth

from .._seam import Alert, Gauge
from .._waves.observed import KINDS

_LONGEST_WATCHED_LEAD = 24


def warnings_of(
    by_lead: pd.DataFrame, by_platform: pd.DataFrame, day: datetime, largest_growth: float, largest_drift: float
) -> tuple[pd.DataFrame, list[Alert], list[Gauge]]:
    """From sums that have a `day`: a table of `name`, `subject` and `value`, and the same as alerts and metrics."""
    growth = error_growth(by_lead[by_lead["lead_h"] <= _LONGEST_WATCHED_LEAD], day)
    drifting = drifting_sensors(by_platform, day, largest_drift)
    rows = [("falling_skill", kind, ratio) for kind, ratio in growth.items() if ratio > largest_growth]
    rows += [("drifting_sensor", platform, change) for platform, change in drifting[["platform", "change"]].to_numpy()]
    gauges = [
        Gauge(
            "wave_score_error_growth", "The last days' relative RMSE over that before", round(ratio, 3), {"kind": kind}
        )
        for kind, ratio in growth.items()
    ] + [
        Gauge("wave_drifting_sensors", "Platforms whose heights have drifted", count, {"kind": kind})
        for kind in KINDS
        for count in [int((drifting["kind"] == kind).sum())]
    ]
    table = pd.DataFrame(rows, columns=["name", "subject", "value"]).astype({"value": float}).round(3)
    return table, [Alert(name, subject, _message(name, subject, value)) for name, subject, value in rows], gauges


def _message(name: str, subject: str, value: float) -> str:
    if name == "falling_skill":
        return f"against {subject}s, the relative RMSE of the last {RECENT_DAYS} days is {value:.1f} times the earlier"
    side = "higher" if value > 0 else "lower"
    return f"for {RECENT_DAYS} days {subject} has read {abs(value):.0%} {side} than it did, against the model"
