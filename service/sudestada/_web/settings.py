"""The configuration's table `web`."""

from pydantic import Field

from sudestada_adapters import Settings


class WebSettings(Settings):
    host: str = "127.0.0.1"
    port: int = Field(default=8750, ge=0, le=65535)
