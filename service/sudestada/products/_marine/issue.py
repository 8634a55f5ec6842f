"""One cycle's bulletin from its inputs."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from ..._clock import iso
from ..._warnings.words import spell
from .._hazards import SEVERITIES, Place, Threat, WarningMessage
from .._seam import Bulletin, Inputs, Job, Output, Result
from .periods import periods_of
from .sea import WIND, Sample, SeaForecast
from .settings import MarineSettings
from .synopsis import pressure_tracks, synopsis
from .threats import findings

_CYCLE, _OLDEST_STAND_IN = timedelta(hours=6), timedelta(hours=24)
_GMDSS_FORCES = (8, 10, 12)
_WIND_COLUMNS = {"low": "force_low", "high": "force_high", "peak": "force_peak", "peak_speed": "wind_speed_peak"}
_SEA_COLUMNS = {"low": "sea_state_low", "high": "sea_state_high", "peak": "sea_state_peak"}
_SEA_COLUMNS |= {name: name for name in ("hs_low", "hs_high", "hs_peak")}
_COLUMNS = ["area", "start", "end", "wind_from", *_WIND_COLUMNS.values(), *_SEA_COLUMNS.values(), "ice"]


def marine_output(time: datetime, settings: MarineSettings, inputs: Inputs) -> Output:
    places, wanted_until = [area.place for area in settings.areas], time + timedelta(hours=settings.hours)
    latest = inputs.results("waves", time - _OLDEST_STAND_IN, time + timedelta(seconds=1), last=1)
    sea = next((each for each in (SeaForecast(result, swell=True) for result in latest) if each.end > time), None)
    until, doubts = (min(sea.end, wanted_until), sea.doubts(wanted_until)) if sea else (time, [])
    samples = {place: sea.sample(place) if sea else None for place in places}
    areas = [
        {"name": place.name, "periods": list(periods_of(sample, time, until, settings.period_hours)) if sample else []}
        for place, sample in samples.items()
    ]
    tracks = pressure_tracks(time, places, settings.pressure_feed or settings.waves.wind_feed, inputs)
    checked = inputs.results("warnings", time, time + _CYCLE)
    is_due = Job(time) in inputs.jobs("warnings", time, first=1)
    warnings = _warnings(inputs.warnings(time, time + _CYCLE), samples, time, until)
    sound = sea is not None and sea.cycle == time and not doubts and all(samples.values())
    values = {
        "heading": settings.heading,
        "time": time,
        "until": until,
        "cycle": sea.cycle if sea else None,
        "doubts": [{"en": doubt.en, "es": doubt.es} for doubt in doubts],
        "warnings": warnings,
        "unwarned": sorted({place for result in checked for place in result.table()["place"]}) if not warnings else [],
        "all_clear": sound and not warnings and (_finds_nothing(checked[0]) if checked else not is_due),
        "synopsis": synopsis(tracks, time, places) if tracks else None,
        "areas": areas,
    }
    notes = [doubt.en for doubt in doubts]
    if sea is None or sea.cycle != time:
        notes.insert(0, f"the wave forecast of {iso(sea.cycle)} stands in" if sea else "there is no wave forecast")
    tables = {"areas": _table(areas)} | ({"systems": tracks.rows.round({"slp": 1})} if tracks else {})
    return Output(tables, [Bulletin("areas", values)], notes=notes)


def _finds_nothing(check: Result) -> bool:
    return check.table().empty and not check.table("watched")["doubt"].any()


def _warnings(
    in_force: list[WarningMessage], samples: Mapping[Place, Sample | None], time: datetime, until: datetime
) -> list[dict[str, Any]]:
    """Those in force, and any gale in this forecast that they lack: GMDSS requires it, whatever is configured."""
    at_sea = [message for message in in_force if message.place.at_sea]
    listed: list[tuple[str, Sequence[Threat], WarningMessage | None]] = [(m.place.title, m.threats, m) for m in at_sea]
    for place, sample in samples.items():
        issued = [m for m in at_sea if (m.hazard, m.place.kind, m.place.name) == (WIND, place.kind, place.name)]
        if gales := list(_unannounced_gales(sample, issued, time, until)) if sample else []:
            listed.append((place.name, gales, None))
    entries = [
        {
            "place": name,
            "identifier": message and message.identifier,
            "sent": message and message.sent,
            "severity": (worst := max(threats, key=lambda t: (SEVERITIES.index(t.severity), t.peak))).severity,
            "event": {"en": worst.event.en, "es": worst.event.es},
            "spells": [{language: spell(threat, language) for language in ("en", "es")} for threat in threats],
        }
        for name, threats, message in listed
    ]
    return sorted(entries, key=lambda entry: -SEVERITIES.index(entry["severity"]))


def _unannounced_gales(
    sample: Sample, issued: list[WarningMessage], time: datetime, until: datetime
) -> Iterator[Threat]:
    since = max([time, *(message.sent for message in issued)])
    for gale in (finding.threat for finding in findings(WIND, sample, _GMDSS_FORCES)):
        told = (t for m in issued for t in m.threats if t.onset < gale.ends and gale.onset < t.ends)
        if (gale.ends > since or gale.open_ended) and gale.onset < until and all(t.peak < gale.peak for t in told):
            yield dataclasses.replace(gale, onset=max(gale.onset, time))


def _table(areas: list[dict[str, Any]]) -> pd.DataFrame:
    rows = [
        {"area": area["name"], **period, "wind_from": " ".join((period["wind"] or {}).get("from", ()))}
        | {column: (period["wind"] or {}).get(key) for key, column in _WIND_COLUMNS.items()}
        | {column: (period["sea"] or {}).get(key) for key, column in _SEA_COLUMNS.items()}
        for area in areas
        for period in area["periods"]
    ]
    numbers = dict.fromkeys([*_WIND_COLUMNS.values(), *_SEA_COLUMNS.values()], float)
    return pd.DataFrame(rows, columns=_COLUMNS).astype(numbers)
