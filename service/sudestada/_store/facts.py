"""A bulletin's values as text. They come back as plain data, which gives a user's template no way out."""

import dataclasses
import json
import math
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

_TIME = "$time"


def encode_facts(values: Mapping[str, Any]) -> str:
    """JSON, but with NaN."""
    return json.dumps(_simple(values, lambda time: {_TIME: time.isoformat()}, keep_nan=True), separators=(",", ":"))


def decode_facts(text: str) -> dict[str, Any]:
    return dict(json.loads(text, object_hook=lambda d: datetime.fromisoformat(d[_TIME]) if d.keys() == {_TIME} else d))


def facts_as_json(text: str) -> Any:
    """Times are ISO 8601 UTC, and what is missing is None."""
    return _simple(decode_facts(text), lambda time: f"{time.isoformat()}Z", keep_nan=False)


def _simple(value: Any, time: Callable[[datetime], Any], *, keep_nan: bool) -> Any:
    def simple(value: Any) -> Any:
        if isinstance(value, np.datetime64):
            value = pd.Timestamp(value)
        elif isinstance(value, np.generic):
            value = value.item()
        if value is None or value is pd.NaT or value is pd.NA:
            return None
        if isinstance(value, float):
            return value if keep_nan or math.isfinite(value) else None
        if isinstance(value, str | int):
            return value
        if isinstance(value, date):
            return time(pd.Timestamp(value).to_pydatetime(warn=False))
        if isinstance(value, timedelta):
            return value.total_seconds()
        if isinstance(value, pd.DataFrame):
            return simple(value.to_dict("records"))
        if dataclasses.is_dataclass(value):
            return {field.name: simple(getattr(value, field.name)) for field in dataclasses.fields(value)}
        if hasattr(value, "_asdict"):
            return simple(value._asdict())
        if isinstance(value, Mapping | pd.Series):
            return {str(key): simple(inner) for key, inner in value.items()}
        return [simple(inner) for inner in value] if isinstance(value, Iterable) else str(value)

    return simple(value)
