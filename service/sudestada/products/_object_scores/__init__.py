"""Any gridded model against an analysis, by the objects in their fields."""

from .product import ObjectScores

PRODUCT = ObjectScores
