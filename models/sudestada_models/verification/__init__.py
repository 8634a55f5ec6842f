"""Forecasts against observations."""

from ._categorical import contingency_statistics
from ._continuous import continuous_statistics
from ._objects import ObjectComparison, ObjectRules, compare_objects
from ._pairs import sample_field
from ._scores import partial_sums, scores

__all__ = [
    "ObjectComparison",
    "ObjectRules",
    "compare_objects",
    "contingency_statistics",
    "continuous_statistics",
    "partial_sums",
    "sample_field",
    "scores",
]
