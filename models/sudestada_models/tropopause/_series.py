"""Monthly series of the single tropopause, after Yuchechen (2014)."""

import pandas as pd

_SCREENED = ["pressure", "height", "temperature", "potential_temperature", "wind_speed"]
_AVERAGED = _SCREENED[:3]


def monthly_series(soundings: pd.DataFrame, fewest: int = 5) -> pd.DataFrame:
    """A row for each station and month that has soundings.

    `soundings` has `platform`, `time`, the number of `tropopauses`, and the values of the first. Only single ones are
    used. One is rejected if its pressure, height, temperature, potential temperature or wind speed is more than two
    deviations from the mean of its station and calendar month. Means of fewer than `fewest` are NaN.
    """
    single = soundings["tropopauses"] == 1
    values = soundings[_SCREENED].where(single)
    alike = values.groupby([soundings["platform"], soundings["time"].dt.month])
    rejected = ((values - alike.transform("mean")).abs() > 2 * alike.transform("std") + 1e-9).any(axis=1)
    months = [soundings["platform"], soundings["time"].dt.to_period("M").rename("month")]
    kept = values[_AVERAGED].mask(rejected).groupby(months)
    counts = {
        "soundings": True,
        "with_tropopause": soundings["tropopauses"] > 0,
        "single": single,
        "rejected": rejected,
    }
    return kept.mean().where(kept.count() >= fewest).join(pd.DataFrame(counts).groupby(months).sum()).reset_index()
