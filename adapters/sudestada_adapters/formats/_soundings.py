"""What the radiosonde formats share."""

from datetime import datetime, timedelta

from ._seam import DecodeError

SURFACE, TROPOPAUSE, MAX_WIND = "surface", "tropopause", "max_wind"
"""The values of `level_type`."""

_EARLIEST, _LATEST = timedelta(hours=-2), timedelta(minutes=90)


def nominal_hour(launch: datetime) -> datetime:
    """The main hour (00, 06, 12, 18) of a launch from 2 h before it to 90 minutes after; else the nearest hour."""
    if not 1900 <= launch.year < 2200:
        raise DecodeError(f"{launch.year} is not the year of a sounding")
    midnight = launch.replace(hour=0, minute=0, second=0, microsecond=0)
    for main in (midnight + timedelta(hours=hours) for hours in range(0, 25, 6)):
        if _EARLIEST <= launch - main <= _LATEST:
            return main
    return (launch + timedelta(minutes=30)).replace(minute=0, second=0, microsecond=0)
