"""Bytes in and out: `sources` (transports), `formats` (decoders) and `writers`."""

from ._settings import Settings

__all__ = ["Settings"]
