"""Plots as answers, each drawn once and kept for a while."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable

from fastapi import Response

from ...._plots import png
from ....products import Plot
from .page import Page

_MOST_KEPT = 200
_KEPT_SECONDS = 900
"""A plot may also show what has come since its job, such as observations."""
_DPI = 130
_ONE_AT_A_TIME = threading.Lock()


def plot_response(page: Page, key: Hashable, find: Callable[[], Plot]) -> Response:
    """In the page's language and theme. `key` must change with what the plot shows."""
    kept: OrderedDict[Hashable, bytes] = page.centre.memory.setdefault("pictures", OrderedDict())
    dark = page.theme == "dark"
    key = (key, page.language, dark, page.now.timestamp() // _KEPT_SECONDS)
    if (picture := kept.get(key)) is None:
        with _ONE_AT_A_TIME:
            if (picture := kept.get(key)) is None:
                picture = png(find(), page.language, synthetic=page.centre.store.synthetic, dark=dark, dpi=_DPI)
                kept[key] = picture
                if len(kept) > _MOST_KEPT:
                    kept.popitem(last=False)
    return Response(picture, headers={"Cache-Control": f"private, max-age={_KEPT_SECONDS}"}, media_type="image/png")
