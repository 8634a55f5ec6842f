"""Frost warnings."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from sudestada_models.frost import NIGHT

from .._gridded import DAY
from .._hazards import Hazard, Place, Severity, Threat
from .._seam import Label

_WARN, _KEEP = 0.5, 0.3
"""The chances that raise a warning, and that keep one."""
_HARD = -4.0
_EVENTS: dict[Severity, Label] = {
    "Minor": Label("Ground frost advisory", "Aviso de helada agrometeorológica"),
    "Moderate": Label("Frost warning", "Alerta por heladas"),
    "Severe": Label("Hard frost warning", "Alerta por heladas fuertes"),
}
_ADVICE = Label(
    "Protect sensitive crops, animals and water pipes. Roads may be icy at dawn.",
    "Proteja los cultivos sensibles, los animales y las cañerías. Puede haber hielo en las rutas al amanecer.",
)


def hazards_of(stations: list[dict[str, Any]], issue: datetime, night: datetime) -> list[Hazard]:
    """Of the stations with a forecast and a position. The others go unwatched."""
    return [
        Hazard(
            "frost",
            Label("Frost", "Helada"),
            Place(row["label"], (row["position"],), at_sea=False),
            until=night + NIGHT,
            next_by=issue + DAY,
            threats=tuple(_threats(row, night, _WARN)),
            near=tuple(_threats(row, night, _KEEP)),
        )
        for row in stations
        if row["position"] and row["status"] not in ("no_report", "too_few_nights")
    ]


def _threats(row: dict[str, Any], night: datetime, chance: float) -> Iterator[Threat]:
    if row["p_ground_frost"] < chance:
        return
    severity: Severity = "Severe" if row["tmin"] <= _HARD else "Moderate" if row["p_frost"] >= chance else "Minor"
    tmin, percent = round(row["tmin"]), round(100 * row["p_frost"])
    words = Label(
        f"Minimum near {tmin} °C, with a chance of {percent} % of 0 °C or less.",
        f"Mínima cercana a {tmin} °C, con un {percent} % de probabilidad de 0 °C o menos.",
    )
    yield Threat(severity, night, night + NIGHT, -tmin, _EVENTS[severity], words, _ADVICE)
