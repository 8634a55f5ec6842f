"""What pages are made with: a router, the request as a `Page`, tables, and stored results as people see them."""

from .page import Page, PageError, url
from .pictures import plot_response
from .results import Picture, Shown, find_result
from .router import PageRouter
from .tables import Table, make_table

__all__ = [
    "Page",
    "PageError",
    "PageRouter",
    "Picture",
    "Shown",
    "Table",
    "find_result",
    "make_table",
    "plot_response",
    "url",
]
