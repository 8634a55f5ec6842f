"""Addresses made from model cycles, leads and station ids."""

import re
from datetime import datetime, timedelta
from itertools import count, takewhile
from typing import Self
from urllib.parse import quote

from pydantic import Field

from ._seam import SourceSettings

_PLACEHOLDER = re.compile(r"\{(\w*)(?::([^{}]*))?\}")


class CycleSettings(SourceSettings):
    cycle_hours: int = Field(default=6, ge=1, le=24)
    cycles_back: int = Field(default=2, ge=1)
    """How many of the latest cycles to look for."""
    delay_hours: float = Field(default=0.0, ge=0)
    """How long after its time a cycle first appears."""

    def cycles(self, now: datetime) -> list[datetime]:
        """The cycles that may be out by now, oldest first."""
        cycles, ready = [], now - timedelta(hours=self.delay_hours)
        for _ in range(self.cycles_back):
            hour = ready.hour // self.cycle_hours * self.cycle_hours
            cycles.append(ready.replace(hour=hour, minute=0, second=0, microsecond=0))
            ready = cycles[-1] - timedelta(hours=1)
        return cycles[::-1]

    def past_polls(self, since: datetime, until: datetime) -> list[datetime]:
        """A time at which each of a period's cycles was the latest."""
        hours = (since.replace(minute=0, second=0, microsecond=0) + timedelta(hours=n) for n in count())
        within = (time for time in takewhile(lambda time: time < until, hours) if time >= since)
        return [time + timedelta(hours=self.delay_hours) for time in within if time.hour % self.cycle_hours == 0]

    def for_the_past(self) -> Self:
        """One cycle at a time, whose files are long complete."""
        changes = {"cycles_back": 1, "settle_seconds": 0.0, "newer_than_hours": None}
        return self.model_copy(update={key: value for key, value in changes.items() if hasattr(self, key)})


def expand(template: str, cycle: datetime, lead: int = 0, id: str = "") -> str:
    def fill(placeholder: re.Match[str]) -> str:
        if placeholder[1] == "cycle":
            return cycle.strftime(placeholder[2] or "%Y%m%d%H")
        if placeholder[1] == "lead":
            return format(lead, placeholder[2] or "d")
        if placeholder[1] == "id":
            return quote(id, safe=",")
        raise ValueError(f"{placeholder[0]} is not a placeholder; there are {{cycle}}, {{lead}} and {{id}}")

    return _PLACEHOLDER.sub(fill, template)
