"""Forecasts against observations."""

from ._pairs import sample_field
from ._scores import partial_sums, scores

__all__ = ["partial_sums", "sample_field", "scores"]
