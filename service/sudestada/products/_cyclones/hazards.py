"""An explosive low near an area, as a warning."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from sudestada_models._interpolation import interpolator
from sudestada_models.cyclones._deepening import passages

from ..._pipeline.bulletin_text import utc
from .._gridded import DAY, HOUR
from .._hazards import Hazard, Place, Severity, Threat
from .._seam import Label
from .lows import Lows, pressure_field
from .model_run import ModelRun
from .settings import CycloneSettings

_TITLE = Label("Explosive cyclogenesis", "Ciclogénesis explosiva")
_EVENT = Label("Explosive cyclogenesis warning", "Aviso de ciclogénesis explosiva")
_INSTRUCTION = Label(
    "Wind and sea may rise very quickly, with violent gusts. Follow the wind warnings before putting to sea.",
    "El viento y el mar pueden aumentar muy rápidamente, con ráfagas violentas. Consulte los avisos de viento antes "
    "de zarpar.",
)
_NO_PRESSURE = Label("the run has no pressure field over the area", "la corrida no tiene presión sobre el área")
_IN_PART = Label("the model covers only part of the area", "el modelo cubre solo parte del área")
_SHORT = Label("the run is shorter than the period watched", "la corrida es más corta que el período vigilado")
_GAP = Label("the run has a gap of over 12 h", "la corrida tiene un hueco de más de 12 h")
_ALMOST, _WIDER = 0.85, 1.2
"""A warning is kept while a low reaches this many bergerons, within this multiple of the distance."""
_LONGEST_STEP, _EXTREME = 12 * HOUR, 2.0


def is_blind(hazard: Hazard) -> bool:
    return hazard.doubt == _NO_PRESSURE


def hazard_at(place: Place, run: ModelRun, lows: Lows, settings: CycloneSettings) -> Hazard:
    horizon, until = run.start + settings.ahead_hours * HOUR, max(lows.times, default=run.start)

    def threats(km: float, least: float) -> Iterator[Threat]:
        strong = lows.tracks[(lows.tracks[["bergerons_12h", "bergerons_24h"]] >= least).any(axis=1)]
        for track in map(lows.track, strong["system"].unique()):
            for passage in passages(track, place.outline, km, least):
                if passage["ends"] >= run.start and (passage["onset"] <= horizon or not run.is_forecast):
                    yield _threat(passage, track, run.start, until)

    return Hazard(
        "cyclone",
        _TITLE,
        place,
        until.to_pydatetime(),
        next_by=(run.start + DAY).to_pydatetime(),
        threats=tuple(sorted(threats(settings.near_km, 1), key=lambda threat: threat.onset)),
        near=tuple(threats(_WIDER * settings.near_km, _ALMOST)),
        doubt=_doubt(place, run, lows, horizon),
    )


def _doubt(place: Place, run: ModelRun, lows: Lows, horizon: pd.Timestamp) -> Label | None:
    if not lows.have_pressure:
        return _NO_PRESSURE
    field = pressure_field(run, lows.source, lows.times[0])
    covered = np.isfinite(interpolator(field, *np.transpose(place.outline))(field))
    if not covered.all():
        return _IN_PART if covered.any() else _NO_PRESSURE
    if lows.times[-1] < horizon:
        return _SHORT
    steps = zip([run.start, *lows.times], lows.times, strict=False)
    return _GAP if any(after - before > _LONGEST_STEP and before < horizon for before, after in steps) else None


def _threat(passage: dict[str, Any], track: pd.DataFrame, start: pd.Timestamp, until: pd.Timestamp) -> Threat:
    hours, time, fall, bergerons = passage["deepening"]
    severity: Severity = "Moderate" if hours < 24 else "Extreme" if bergerons >= _EXTREME else "Severe"
    slp, km = track.loc[track["time"] == time, "slp"].iloc[0], 50 * int(np.ceil(passage["distance_km"] / 50))
    closest = utc(passage["closest"])
    description = Label(
        f"a low deepens {fall:.0f} hPa in {hours} h, to {slp:.0f} hPa at {utc(time)}. Its centre is "
        f"{f'within {km} km of' if km else 'over'} the area around {closest}.",
        f"una depresión se profundiza {fall:.0f} hPa en {hours} h, hasta {slp:.0f} hPa el {utc(time)}. Su centro "
        f"pasa {f'a menos de {km} km del' if km else 'sobre el'} área hacia el {closest}.",
    )
    onset = max(passage["onset"], start)
    period = onset.to_pydatetime(), max(passage["ends"], onset + HOUR).to_pydatetime()
    return Threat(severity, *period, round(bergerons, 1), _EVENT, description, _INSTRUCTION, passage["ends"] >= until)
