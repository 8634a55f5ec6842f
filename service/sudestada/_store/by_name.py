"""Queries for a list of names, built once, as building one takes longer than running it."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import ARRAY, ColumnElement, Connection, Row, Select, Text, any_, bindparam, func, select

from .schema import observations


def _unseen(name: str, like: ColumnElement[Any]) -> ColumnElement[Any]:
    return select(bindparam(name, type_=like.type)).scalar_subquery()


_o = observations.c
OF_KIND_AND_PERIOD = (
    (_o.kind == _unseen("kind", _o.kind)) & (_o.time >= _unseen("start", _o.time)) & (_o.time < _unseen("end", _o.time))
)
"""From `start` up to but not including `end`.

PostgreSQL is not shown the values. Its statistics know nothing of the latest hours or of a new kind, so it would expect
no rows there, and go through those of all platforms by the index of times.
"""


class ByName:
    """The list is one parameter, so that the database prepares one text for any number of names."""

    def __init__(self, query: Select[*tuple[Any, ...]], column: ColumnElement[str]) -> None:
        self._query, self._column = query, column
        self._for_sqlite = query.where(column.in_(select(func.json_each(bindparam("names")).table_valued("value"))))
        self._for_postgresql = query.where(column == any_(bindparam("names", type_=ARRAY(Text))))

    def rows(self, connection: Connection, names: Iterable[str], **values: object) -> Sequence[Row[*tuple[Any, ...]]]:
        if not (listed := list(names)):
            return []
        if connection.dialect.name == "postgresql":
            return connection.execute(self._for_postgresql, {"names": listed, **values}).all()
        if "\0" in "".join(listed):  # SQLite's JSON would end the name there
            return connection.execute(self._query.where(self._column.in_(listed)), values).all()
        return connection.execute(self._for_sqlite, {"names": json.dumps(listed), **values}).all()
