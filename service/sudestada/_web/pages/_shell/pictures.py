"""Plots as answers, each drawn once and kept for a while."""

from collections.abc import Callable, Hashable

from fastapi import Response

from ...._plots import png
from ....products import Plot
from ...api.kept import Kept
from .page import Page

_MOST_BYTES = 40 * 2**20
_KEPT_SECONDS = 900
"""A plot may also show what has come since its job, such as observations."""
_DPI = 130


def plot_response(page: Page, key: Hashable, find: Callable[[], Plot]) -> Response:
    """In the page's language and theme. `key` must change with what the plot shows."""
    kept: Kept[bytes] = page.centre.memory.setdefault("pictures", Kept(_MOST_BYTES, len))
    dark, synthetic = page.theme == "dark", page.centre.store.synthetic
    key = (key, page.language, dark, page.now.timestamp() // _KEPT_SECONDS)
    picture = kept.get(key, lambda: png(find(), page.language, synthetic=synthetic, dark=dark, dpi=_DPI))
    return Response(picture, headers={"Cache-Control": f"private, max-age={_KEPT_SECONDS}"}, media_type="image/png")
