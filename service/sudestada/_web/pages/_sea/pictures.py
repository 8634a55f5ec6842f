"""Plots that a page draws itself."""

from .._shell import Page, Picture


def drawn(page: Page, title: str, address: str) -> Picture:
    """`address` has a query, and answers with `plot_response`."""
    return Picture(title, title, *(f"{address}&lang={page.language}&theme={theme}" for theme in ("light", "dark")))
