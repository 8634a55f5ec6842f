"""A router whose routes refuse a parameter that they do not know: to ignore it would answer another question."""

from collections.abc import Iterator

from fastapi import APIRouter, Depends, HTTPException, Request
from fastapi.dependencies.models import Dependant

from .errors import must_be_among


def _parameters(dependant: Dependant) -> Iterator[str]:
    yield from (parameter.alias for parameter in dependant.query_params)
    for inner in dependant.dependencies:
        yield from _parameters(inner)


async def _check_parameters(request: Request) -> None:
    known = set(_parameters(request.scope["route"].dependant))
    for name, value in request.query_params.items():
        if (name, value.lower()) != ("f", "json"):  # OGC clients add it to every request
            must_be_among("parameter", name, known, 400)
        if len(request.query_params.getlist(name)) > 1:
            raise HTTPException(400, f"{name}: it is given more than once")


def strict_router(tag: str) -> APIRouter:
    return APIRouter(tags=[tag], dependencies=[Depends(_check_parameters)])
