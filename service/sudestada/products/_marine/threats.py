"""The spells in which wind or waves reach thresholds at a place, in the words of a warning."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from sudestada_models._marine.scales import BEAUFORT_FROM, beaufort, knots, octant, sea_state_code, tenths
from sudestada_models._marine.spells import Spell, spells_of

from .._hazards import SEVERITIES, Threat, position
from .._seam import Label
from .sea import WIND, Sample
from .words import COMPASS, SEA_STATES

_WIND_EVENTS = {
    0: Label("Strong wind warning", "Aviso de viento fuerte"),
    8: Label("Gale warning", "Aviso de temporal"),
    10: Label("Storm warning", "Aviso de temporal duro"),
    12: Label("Hurricane-force wind warning", "Aviso de viento huracanado"),
}
_WAVE_EVENT = Label("High wave warning", "Aviso de olas altas")
_EXTENTS = {
    0.0: Label(" locally", " en forma local"),
    0.25: Label(" over part of the area", " en parte del área"),
    0.75: Label(" over most of the area", " en la mayor parte del área"),
}
_WIND_ADVICE = Label(
    "Gusts will be stronger than this mean wind. Consult the official forecast before putting to sea.",
    "Las ráfagas superarán este viento medio. Consulte el pronóstico oficial antes de zarpar.",
)
_WAVE_ADVICE = Label(
    "Single waves can be twice this height. Consult the official forecast before putting to sea.",
    "Olas aisladas pueden duplicar esta altura. Consulte el pronóstico oficial antes de zarpar.",
)


@dataclass(frozen=True)
class Finding:
    threat: Threat
    episode: datetime
    """When the lowest threshold was reached."""
    value: float
    """The highest wind in m/s, or height in m."""
    peak_time: datetime
    lat: float
    lon: float


def findings(hazard: str, sample: Sample, thresholds: Sequence[float], margin: float = 0.0) -> list[Finding]:
    """Thresholds are rising forces or heights, the first of them Moderate; `margin` lowers them by that share."""
    values = tenths(sample.values["wind_speed" if hazard == WIND else "hs"])
    limits = [(1 - margin) * (BEAUFORT_FROM[int(each)] if hazard == WIND else each) for each in thresholds]

    def finding(spell: Spell) -> Finding:
        at_peak = values[spell.peak]
        cell = int(np.nanargmax(at_peak))
        value, lat, lon = float(at_peak[cell]), float(sample.lat[cell]), (float(sample.lon[cell]) + 180) % 360 - 180
        share = float(np.average(at_peak >= limits[spell.level], weights=sample.weights))
        where = _where(hazard, share, lat, lon) if len(at_peak) > 1 else Label("", "")
        direction = sample.values["wind_dir" if hazard == WIND else "dir"][spell.peak, cell]
        words = (_wind if hazard == WIND else _waves)(value, COMPASS[int(octant(np.nan_to_num(direction)))], where)
        goes_on = spell.last == len(values) - 1 and bool((values[-1] >= limits[0]).any())
        threat = Threat(SEVERITIES[spell.level + 1], sample.time(spell.first), sample.time(spell.last), *words, goes_on)
        return Finding(threat, sample.time(spell.episode), value, sample.time(spell.peak), lat, lon)

    return [finding(spell) for spell in spells_of(sample.times, np.fmax.reduce(values, axis=1), limits)]


def _where(hazard: str, share: float, lat: float, lon: float) -> Label:
    extent = _EXTENTS[max(least for least in _EXTENTS if share >= least)]
    near = position(lat, lon)
    worst = "strongest" if hazard == WIND else "highest"
    return Label(f"{extent.en}, {worst} near {near}", f"{extent.es}, con máximo cerca de {near}")


def _wind(speed: float, sector: Label, where: Label) -> tuple[float, Label, Label, Label]:
    force = beaufort(speed)
    description = Label(
        f"wind {sector.en} up to force {force} ({knots(speed)} kt){where.en}.",
        f"viento del {sector.es} de hasta fuerza {force} ({knots(speed)} kt){where.es}.",
    )
    return force, _WIND_EVENTS[max(least for least in _WIND_EVENTS if force >= least)], description, _WIND_ADVICE


def _waves(hs: float, sector: Label, where: Label) -> tuple[float, Label, Label, Label]:
    """The height goes up to the next half metre, so that a few centimetres make no update."""
    height = float(np.ceil(2 * hs) / 2)
    state = SEA_STATES[sea_state_code(height)]
    description = Label(
        f"waves from {sector.en} with a significant height of up to {height:.1f} m ({state.en} sea){where.en}.",
        f"olas del {sector.es} con altura significativa de hasta {height:.1f} m ({state.es}){where.es}.",
    )
    return height, _WAVE_EVENT, description, _WAVE_ADVICE
