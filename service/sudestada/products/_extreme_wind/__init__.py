"""Return levels of wind and of wave height, and the class of turbine that a site needs."""

from .product import ExtremeWind

PRODUCT = ExtremeWind
