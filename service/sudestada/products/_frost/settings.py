"""The settings of the frost forecast, and the times that follow from them."""

from datetime import datetime, timedelta

from pydantic import Field

from sudestada_adapters import Settings

from .._gridded import DAY, HOUR
from .._long_records import Platforms

LEADS_H = (6, 0)
"""Of the afternoon's issue and the evening's, before the night."""


class FrostSettings(Settings):
    platforms: Platforms = ()
    """None given means all."""
    night_starts_utc: int = Field(default=0, ge=0, le=23)
    wind_from_deg: float = Field(default=45.0, ge=0, le=360)
    """The axis of the wind's component."""
    season_days: int = Field(default=45, ge=15, le=180)
    """On each side of the date."""
    fit_years: int = Field(default=8, ge=0, le=60)
    score_days: int = Field(default=90, ge=2, le=400)
    wait_minutes: float = Field(default=45.0, ge=0, le=300)
    warn: bool = True

    @property
    def cron(self) -> str:
        return f"0 {','.join(str((self.night_starts_utc - lead) % 24) for lead in LEADS_H)} * * *"

    def night_after(self, issue: datetime) -> datetime:
        return issue + (self.night_starts_utc - issue.hour) % 24 * HOUR

    def issue_until(self, time: datetime) -> datetime:
        night = datetime(time.year, time.month, time.day, self.night_starts_utc)
        issues = (night + days * DAY - lead * HOUR for days in (-1, 0, 1) for lead in LEADS_H)
        return max(issue for issue in issues if issue <= time)

    @property
    def wait(self) -> timedelta:
        return timedelta(minutes=self.wait_minutes)
