"""Times, spans and numbers as pages write them."""

import math
import re
from datetime import UTC, datetime

MISSING = "–"
_SPANS = ((2 * 365.25 * 86400, 365.25 * 86400), (2 * 86400, 86400), (3600, 3600), (120, 60), (0, 1))
_SPAN_UNITS = {"en": ("years", "days", "h", "min", "s"), "es": ("años", "días", "h", "min", "s")}


def as_time(time: datetime | str) -> datetime:
    """From ISO 8601 too. Without a zone it is UTC."""
    time = datetime.fromisoformat(time) if isinstance(time, str) else time
    return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time


def utc(time: datetime | str | None) -> str:
    return f"{as_time(time):%Y-%m-%d %H:%M} UTC" if time else MISSING


def plain_times(message: str) -> str:
    """With its ISO 8601 times written as on the rest of the page."""
    return re.sub(r"(\d{4}-\d\d-\d\d)T(\d\d:\d\d):\d\dZ", r"\1 \2 UTC", message)


def span(seconds: float | None, language: str) -> str:
    """Rounded down, in a unit that suits it."""
    if seconds is None:
        return MISSING
    if 0 < seconds < 10:
        return f"{seconds:.{2 if seconds < 1 else 1}f} s"
    if 3600 <= abs(seconds) < 36000 and (minutes := abs(seconds) % 3600 // 60):
        return f"{abs(seconds) // 3600:.0f} h {minutes:.0f} min"
    fitting = zip(_SPANS, _SPAN_UNITS[language], strict=True)
    return next(f"{abs(seconds) // size:.0f} {unit}" for (least, size), unit in fitting if abs(seconds) >= least)


def relative(time: datetime | str, now: datetime, language: str) -> str:
    seconds = (now - as_time(time)).total_seconds()
    if abs(seconds) < 10:
        return "ahora" if language == "es" else "now"
    past, future = ("hace {}", "en {}") if language == "es" else ("{} ago", "in {}")
    return (past if seconds > 0 else future).format(span(seconds, language))


def number(value: float | None, decimals: int = 0) -> str:
    """With a decimal point in both languages, as in the bulletins and plots."""
    return MISSING if value is None or math.isnan(value) else f"{value:z.{decimals}f}"


def size(count: float) -> str:
    """Of bytes."""
    power = min(int(math.log10(max(count, 1)) / 3), 4)
    return f"{count / 1000**power:.{1 if power else 0}f} {('B', 'kB', 'MB', 'GB', 'TB')[power]}"
