"""Wave forecasts, four times a day."""

from .product import Waves

PRODUCT = Waves
