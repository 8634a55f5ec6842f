"""From a station's reports to one case for each night."""

import numpy as np
import pandas as pd

NIGHT = pd.Timedelta(hours=12)
VARIABLES = ["temperature", "dewpoint", "wind_speed", "wind_dir", "cloud", "tmin"]
_HOUR = pd.Timedelta(hours=1)
_OLDEST = pd.Timedelta(hours=2)
"""Of a report that may stand for the time of issue."""
_LIGHT_WIND, _BELOW_REPORTS, _ROUNDING = 3.0, 3.0, 0.5


def night_cases(
    reports: pd.DataFrame, starts: pd.DatetimeIndex, lead_h: float, wind_from: float = 45.0
) -> pd.DataFrame:
    """For nights of 12 h that start a day apart, from single reports with a `time` and any of `VARIABLES`.

    Known `lead_h` before the night: `dewpoint`, `temperature`, `wind` (the component from `wind_from`, m/s), `cloud`
    (oktas) and `persistence` (the last night's minimum). Known after it: `observed`, `night_wind` and `night_cloud`.
    """
    coarse = reports["report"].eq("metar") if "report" in reports else False
    table = reports.reindex(columns=["time", *VARIABLES]).assign(coarse=coarse).sort_values(["time", "coarse"])
    speed = table["wind_speed"].astype(float)
    along: pd.Series = speed * np.cos(np.radians(table["wind_dir"].astype(float) - wind_from))
    table["wind"] = along.mask(along.isna() & (speed <= _LIGHT_WIND), 0.0)  # calm or variable
    table = table.groupby("time").first().astype(float)

    def latest(name: str, times: pd.DatetimeIndex) -> np.ndarray:
        return table[name].dropna().reindex(times, method="ffill", tolerance=_OLDEST).to_numpy()

    known = {name: latest(name, starts - lead_h * _HOUR) for name in ("dewpoint", "temperature", "wind", "cloud")}
    cases = pd.DataFrame(known, starts).assign(observed=_minima(table, starts))
    for name in ("wind", "cloud"):
        three = [latest(name, starts + share * NIGHT) for share in (0, 0.5, 1)]
        cases[f"night_{name}"] = pd.DataFrame(np.transpose(three), starts).mean(axis=1)
    return cases.assign(persistence=cases["observed"].shift())


def _minima(table: pd.DataFrame, starts: pd.DatetimeIndex) -> pd.Series:
    """The minimum that the night's last report gives; else its lowest temperature, if it has no gap over 3 h.

    A reported minimum that the temperatures contradict is a miscoded one, or one of other hours.
    """
    temperature = table["temperature"].dropna()
    times = pd.DatetimeIndex(temperature.index)
    night = starts[0] + (times - starts[0]).floor("D")
    seen = pd.DataFrame({"night": night, "hour": (times - night) / _HOUR, "value": temperature.to_numpy()})
    seen = seen[seen["hour"] <= NIGHT / _HOUR]
    seen["gap"] = seen["hour"] - seen.groupby("night")["hour"].shift(fill_value=0)
    found = seen.groupby("night").agg(lowest=("value", "min"), gap=("gap", "max"), last=("hour", "max")).reindex(starts)
    watched = (found["gap"] <= 3) & (found["last"] >= NIGHT / _HOUR - 1.5)
    reported = table["tmin"].dropna().reindex(starts + NIGHT, method="ffill", tolerance=_HOUR).set_axis(starts)
    below = found["lowest"] - reported
    doubtful = (below < -_ROUNDING) | (watched & (below > _BELOW_REPORTS))
    return reported.mask(doubtful).fillna(found["lowest"].where(watched))
