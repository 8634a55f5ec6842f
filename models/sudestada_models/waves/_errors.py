"""What can stop a wave run, and how places and times are written in its messages."""

import numpy as np


class ForcingError(ValueError):
    """The forcing does not cover the run, in time or in space."""


class UnstableRunError(ArithmeticError):
    """The spectra have run away or are no longer numbers."""


def place(lat: float, lon: float) -> str:
    lon = (lon + 180) % 360 - 180
    return f"{abs(lat):.2f}°{'S' if lat < 0 else 'N'} {abs(lon):.2f}°{'W' if lon < 0 else 'E'}"


def moment(time: np.datetime64) -> str:
    return f"{np.datetime_as_string(time, unit='m')}Z"
