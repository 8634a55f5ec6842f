"""The seasonal rain outlook by stepwise regression, after Labraga et al. (2011), and its cross-validation."""

from ._outlook import ShortRecordError, seasonal_outlook
from ._predictors import Predictor
from ._scores import correlation_chance, fisher_comparison, pattern_correlation, principal_components
from ._seasons import Method

__all__ = [
    "Method",
    "Predictor",
    "ShortRecordError",
    "correlation_chance",
    "fisher_comparison",
    "pattern_correlation",
    "principal_components",
    "seasonal_outlook",
]
