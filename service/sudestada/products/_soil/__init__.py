"""The soil water balance of every station, each month."""

from .product import Soil

PRODUCT = Soil
