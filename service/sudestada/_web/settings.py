"""The configuration's table `web`."""

from typing import Self

from pydantic import Field, model_validator

from sudestada_adapters import Settings
from sudestada_adapters.sources._upload import Token


class WebSettings(Settings):
    host: str = "127.0.0.1"
    port: int = Field(default=8750, ge=0, le=65535)
    token: Token | None = None
    """For whatever changes state. Without one, nothing can."""
    read_token: Token | None = None
    """With one, the pages and the API need it, or `token`."""
    url: str | None = Field(default=None, pattern=r"^https?://([\w.-]+|\[[0-9a-fA-F:]+\])(:[0-9]{1,5})?/?$")
    """Where users reach it, if that is through a proxy."""

    @model_validator(mode="after")
    def _tokens_differ(self) -> Self:
        if self.token and self.token == self.read_token:
            raise ValueError("read_token is the same as token, so every reader could change things")
        return self
