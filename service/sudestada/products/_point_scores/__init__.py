"""Any gridded model against soundings, stations and buoys."""

from .product import PointScores

PRODUCT = PointScores
