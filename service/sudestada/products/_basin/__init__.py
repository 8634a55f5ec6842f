"""A basin's discharge, floods and droughts, day by day and ahead on forecast rain."""

from .product import Basin

PRODUCT = Basin
