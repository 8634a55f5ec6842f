"""The style sheets, scripts and icons, which are all part of the package."""

import hashlib
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parents[1] / "static"
MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


@cache
def assets() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in _FOLDER.iterdir() if path.suffix in MEDIA_TYPES}


@cache
def asset_url(name: str) -> str:
    """It changes with the content, so browsers may keep the file."""
    return f"/static/{name}?v={hashlib.sha256(assets()[name]).hexdigest()[:10]}"
