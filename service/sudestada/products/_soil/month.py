"""One month's rows."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sudestada_models import soil

from .._months import months_after

_FORGOTTEN_AFTER_MONTHS = 12
_PROBLEMS = {
    "no_position": "no position is known; add a station list",
    "no_normals": "the heat index needs temperatures for each of the twelve calendar months, or the station's normals",
}

Columns = dict[str, NDArray[Any]]


def month_tables(month: datetime, record: soil.Record, before: NDArray[np.float64]) -> dict[str, pd.DataFrame]:
    """`balance`, and for later months `carried` and `weather`."""
    at = record.index(month)
    now = {name: values[:, at] for name, values in record.values.items()}
    reported = np.isfinite(record.values["missing_days"][:, max(at - _FORGOTTEN_AFTER_MONTHS, 0) : at + 1])
    now["missing_days"] = np.nan_to_num(now["missing_days"], nan=(months_after(month) - month).days)
    balance = balance_columns(month, record, now, before) | {
        "storage_percentile": record.percentile[:, at].round(1),
        "p_minus_pet": (now["rain"] - now["pet"]).round(2),
    }
    balance["condition"] = soil.water_condition(before, now["rain"], now["pet"], record.capacity)
    if "filled_days" in now:
        balance["filled_days"] = now["filled_days"]
    begun = np.isfinite(record.values["storage"][:, : at + 1]).any(axis=1)
    carried = {
        "platform": balance["platform"],
        "storage": np.where(np.isnan(balance["storage"]), np.where(begun, before, np.nan), balance["storage"]),
        "settled": now["settled"],
        "silent_months": reported[:, ::-1].argmax(axis=1),
    }
    listed = reported.any(axis=1)
    tables = {"balance": balance, "carried": carried}
    weather = record.summaries[record.summaries["month"].to_numpy() == np.datetime64(month)]
    return {name: pd.DataFrame({key: own[key][listed] for key in own}) for name, own in tables.items()} | {
        "weather": weather.assign(month=f"{month:%Y-%m}")
    }


def balance_columns(month: datetime, record: soil.Record, now: Columns, before: NDArray[np.float64]) -> Columns:
    """For every station of the record, from the summaries, `pet` and `settled` of a month or of its first part."""
    amounts = {"rain": now["rain"], "pet": now["pet"]}
    amounts |= soil.balance_month(before, now["rain"], now["pet"], record.capacity)
    obstacles = [
        np.isnan(now["rain"] + now["effective_temperature"]),
        record.stations["lat"].isna(),
        np.isnan(now["pet"]),
    ]
    return {
        "platform": record.stations.index.to_numpy(object),
        "month": np.full(len(before), f"{month:%Y-%m}"),
        **{name: values.round(2) + 0.0 for name, values in amounts.items()},
        "missing_days": now["missing_days"].astype(int),
        "status": np.select([*obstacles, now["settled"]], ["missing_days", *_PROBLEMS, "ok"], "provisional"),
        "field_capacity": record.capacity,
        "pet_method": np.select([np.isnan(now["pet"]), now["pet"] == now["pet_fao56"]], ["", "fao56"], "thornthwaite"),
        "pet_fao56": now["pet_fao56"].round(2),
    }


def problems(balance: pd.DataFrame) -> tuple[list[str], bool]:
    """What the operator must mend, and whether that stops every station."""
    platforms, status = balance["platform"].to_numpy(), balance["status"].to_numpy()
    stuck = {why: platforms[status == name] for name, why in _PROBLEMS.items() if (status == name).any()}
    return [f"{some(names)}: {why}" for why, names in stuck.items()], 0 < sum(map(len, stuck.values())) == len(balance)


def some(names: Iterable[str], most: int = 5) -> str:
    listed = sorted(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")
