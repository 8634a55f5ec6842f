"""Refusals: a status and a sentence, in the shape that OGC APIs use."""

from collections.abc import Collection, Mapping
from http import HTTPStatus
from typing import Any

from fastapi import HTTPException
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from sudestada_adapters._settings import unknown


class Refusal(BaseModel):
    code: str
    description: str


REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Refusal, "description": "The request is refused; `description` says why."},
    503: {"model": Refusal, "description": "The database or the file store cannot be reached."},
}


def refusal(status: int, cause: str, headers: Mapping[str, str] | None = None) -> JSONResponse:
    """A route gets this answer by raising `HTTPException(status, cause)`."""
    return JSONResponse({"code": HTTPStatus(status).phrase.replace(" ", ""), "description": cause}, status, headers)


def must_be_among(what: str, name: str, valid: Collection[str], status: int = 404) -> None:
    if name not in valid:
        raise HTTPException(status, unknown(what, name[:100], valid))
