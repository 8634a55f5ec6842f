"""How a product raises warnings: it says what it foresees, and the framework decides which messages follow."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from ._seam import Label

Severity = Literal["Minor", "Moderate", "Severe", "Extreme"]
SEVERITIES: tuple[Severity, ...] = ("Minor", "Moderate", "Severe", "Extreme")


def position(lat: float, lon: float) -> str:
    lon = (lon + 180) % 360 - 180
    return f"{abs(lat):.1f}°{'S' if lat < 0 else 'N'} {abs(lon):.1f}°{'W' if lon < 0 else 'E'}"


@dataclass(frozen=True)
class Place:
    """An area, or a site if the outline is a single point. A site and an area may share a name."""

    name: str
    outline: tuple[tuple[float, float], ...]
    """Latitude and longitude, in degrees."""
    at_sea: bool = True
    """The marine bulletin repeats the warnings at sea."""

    def __post_init__(self) -> None:
        outline = tuple((float(lat), float(lon)) for lat, lon in self.outline)
        if len(outline) != 1 and len(set(outline)) < 3:
            raise ValueError(f"the outline of {self.name!r} must be one point, or three or more")
        object.__setattr__(self, "outline", outline)

    @property
    def kind(self) -> str:
        return "site" if len(self.outline) == 1 else "area"

    @property
    def title(self) -> str:
        """A site's position tells it from an area of the same name."""
        return f"{self.name} ({position(*self.outline[0])})" if self.kind == "site" else self.name


@dataclass(frozen=True)
class Threat:
    """A spell of one severity. Its words leave out the place's name and the period, which the framework adds."""

    severity: Severity
    onset: datetime
    ends: datetime
    peak: float
    """As the words give it; greater is worse. A rise is worth an update."""
    event: Label
    """Such as "Gale warning"."""
    description: Label
    instruction: Label
    open_ended: bool = False
    """It still goes on where the forecast ends."""


@dataclass(frozen=True)
class Hazard:
    """One thing that is watched at one place. A job gives all that its product watches, threatening or not."""

    name: str
    """One of a few fixed words, such as "wind" or "frost"."""
    title: Label
    place: Place
    until: datetime
    """How far the job could see."""
    next_by: datetime
    """If no later job has come by then, the place counts as unwatched."""
    threats: tuple[Threat, ...] = ()
    near: tuple[Threat, ...] = ()
    """Spells that fall just short. They raise no warning, but keep one from being lowered or cancelled."""
    doubt: Label | None = None
    """Why this forecast may miss something. It can then raise or lengthen a warning, but never ease one."""


@dataclass(frozen=True)
class WarningMessage:
    """What one CAP message says."""

    identifier: str
    sender: str
    sent: datetime
    status: Literal["Actual", "Exercise", "Test"]
    msg_type: Literal["Alert", "Update", "Cancel"]
    references: tuple[tuple[str, str, datetime], ...]
    """The sender, identifier and time of the messages that it replaces."""
    product: str
    time: datetime
    """Of the job that it came from."""
    hazard: str
    place: Place
    threats: tuple[Threat, ...]
    """In order of onset; never empty. Those of a Cancel are the ones that it calls off."""
    expires: datetime
    doubt: Label | None

    @property
    def worst(self) -> Threat:
        return max(self.threats, key=lambda threat: (SEVERITIES.index(threat.severity), threat.peak))

    @property
    def severity(self) -> Severity:
        return self.worst.severity

    @property
    def onset(self) -> datetime:
        return self.threats[0].onset
