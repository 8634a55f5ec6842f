"""Files that others send to the daemon's own web server, which archives them as they come."""

import hmac
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Annotated

from pydantic import AfterValidator, Field, SecretStr

from ._seam import Delivery, Failure, Source, SourceSettings

_SHORTEST_TOKEN = 16


def _must_be_a_token(token: SecretStr) -> SecretStr:
    text = token.get_secret_value()
    if len(text) < _SHORTEST_TOKEN or not all("!" <= letter <= "~" for letter in text):
        raise ValueError(f"a token needs {_SHORTEST_TOKEN} or more ASCII characters, and no spaces")
    return token


Token = Annotated[SecretStr, AfterValidator(_must_be_a_token)]


class UploadSettings(SourceSettings):
    tokens: list[Token] = Field(min_length=1)
    """One for each sender."""


class Upload(Source[UploadSettings]):
    name = "upload"
    settings_type = UploadSettings

    def admits(self, token: str) -> bool:
        given = token.encode(errors="replace")
        return any(hmac.compare_digest(given, own.get_secret_value().encode()) for own in self.settings.tokens)

    def check(self, now: datetime) -> str | None:
        return None

    def poll(self, now: datetime, seen: Mapping[str, str]) -> Iterator[Delivery | Failure]:
        return iter(())


SOURCE = Upload
