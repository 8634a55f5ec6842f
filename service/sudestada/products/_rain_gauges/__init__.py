"""The consistency of a rain-gauge network, its filled series and its area rain, each month."""

from .product import RainGauges

PRODUCT = RainGauges
