"""Transports. Each finds new items and delivers their bytes, and knows nothing about their content."""

from ._seam import Delivery, Failure, Source, SourceSettings

__all__ = ["Delivery", "Failure", "Source", "SourceSettings"]
