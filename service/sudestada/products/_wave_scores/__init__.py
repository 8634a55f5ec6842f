"""Wave forecasts against buoys and altimeters, day by day."""

from .product import WaveScores

PRODUCT = WaveScores
