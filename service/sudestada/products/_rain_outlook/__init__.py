"""The chances of a dry, normal or wet season at each rain gauge."""

from .product import RainOutlook

PRODUCT = RainOutlook
