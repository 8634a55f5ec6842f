"""The values for the bulletin's templates."""

from typing import Any

import pandas as pd

from sudestada_models._marine.scales import KNOT, octant
from sudestada_models.cyclones._budget import TERMS
from sudestada_models.cyclones._deepening import greatest_deepening

from ..._warnings.words import spell
from .._gridded import HOUR
from .._hazards import Hazard
from .._marine.words import COMPASS
from .._seam import Label
from .aloft import Aloft
from .lows import Lows, within_reach
from .model_run import ModelRun
from .settings import CycloneSettings
from .words import LABELS

_STATIONARY_KT, _MOST_JETS = 5, 3
_SEVERITIES = {"Moderate": "moderado", "Severe": "severo", "Extreme": "extremo"}


def bulletin_values(
    run: ModelRun, lows: Lows, aloft: Aloft, stations: pd.DataFrame, hazards: list[Hazard], settings: CycloneSettings
) -> dict[str, Any]:
    jets = within_reach(aloft.jets, settings)
    strongest = jets.sort_values(["category", "wind_speed"], ascending=False).drop_duplicates("time")
    winds = stations.dropna(subset="wind_speed").sort_values("wind_speed")
    return {
        "cycle": run.start,
        "until": max(lows.times, default=run.end),
        "horizon": min(run.start + settings.ahead_hours * HOUR, run.end) if run.is_forecast else run.end,
        "is_forecast": run.is_forecast,
        "searched": bool(lows.times),
        "areas": [_area(hazard) for hazard in hazards],
        "lows": [_low(lows.track(system), run, aloft) for system in range(1, lows.described + 1)],
        "others": lows.tracks["system"].nunique() - lows.described,
        "jets": _with_compass(strongest[:_MOST_JETS].sort_values("time")) if aloft.sought_jets else None,
        "isallobaric": _with_compass(winds[-1:]),
        "highest_ground": settings.highest_ground,
    }


def _both(label: Label) -> dict[str, str]:
    return {"en": label.en, "es": label.es}


def _compass(degrees: float) -> dict[str, str]:
    return _both(COMPASS[int(octant(degrees))])


def _with_compass(winds: pd.DataFrame) -> list[dict[Any, Any]]:
    return [row | {"from": _compass(row["wind_dir"])} for row in winds.to_dict("records")]


def _area(hazard: Hazard) -> dict[str, Any]:
    threats = [
        {"en": f"{one.severity}. {spell(one, 'en')}", "es": f"Nivel {_SEVERITIES[one.severity]}. {spell(one, 'es')}"}
        for one in hazard.threats
    ]
    return {"name": hazard.place.name, "threats": threats, "doubt": hazard.doubt and _both(hazard.doubt)}


def _low(track: pd.DataFrame, run: ModelRun, aloft: Aloft) -> dict[str, Any]:
    fixes = track[track["time"] >= run.start].to_dict("records")
    first, last, deepest = fixes[0], fixes[-1], min(fixes, key=lambda fix: fix["slp"])
    deepening, knots = greatest_deepening(track), first["speed"] / KNOT
    return {
        "system": first["system"],
        "first": first,
        "deepest": deepest if deepest is not first and deepest is not last else None,
        "last": last if last is not first else None,
        "stationary": bool(knots < _STATIONARY_KT),
        "towards": _compass(first["heading"]) if knots >= _STATIONARY_KT else None,
        "knots": 5 * round(knots / 5) if knots >= _STATIONARY_KT else None,
        "explosive": deepening and deepening._asdict(),
        **_drivers(aloft.terms[aloft.terms["system"] == first["system"]], aloft.levels),
    }


def _drivers(terms: pd.DataFrame, levels: list[int]) -> dict[str, Any]:
    """On the lowest and highest of the levels, the leading term when the tendency is most cyclonic; and the heating."""
    drivers = []
    for level in dict.fromkeys(levels[-1:] + levels[:1]):
        rows = terms[terms["level"] == level].dropna(subset="tendency").to_dict("records")
        if row := max(
            rows, key=lambda row: row["tendency"] * row["vorticity"] / abs(row["vorticity"] or 1), default=None
        ):
            term = max(TERMS, key=lambda name: row[name] * row["tendency"])
            drivers.append(row | {"term": _both(LABELS[term]), "value": row[term]})
    heated = terms.dropna(subset="heating").sort_values("heating").to_dict("records")
    return {"drivers": drivers, "heating": heated[-1] if heated else None}
