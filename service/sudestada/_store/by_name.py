"""Queries for a list of names, built once, as building one takes longer than running it."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import ARRAY, ColumnElement, Connection, Row, Select, Text, any_, bindparam, func, select


class ByName:
    """The list is one parameter, so that the database prepares one text for any number of names."""

    def __init__(self, query: Select[*tuple[Any, ...]], column: ColumnElement[str]) -> None:
        self._query, self._column = query, column
        self._in_array = query.where(column == any_(bindparam("names", type_=ARRAY(Text))))
        self._in_json = query.where(column.in_(select(func.json_each(bindparam("names")).table_valued("value"))))

    def rows(self, connection: Connection, names: Iterable[str], **values: object) -> Sequence[Row[*tuple[Any, ...]]]:
        if not (listed := list(names)):
            return []
        if connection.dialect.name == "postgresql":
            return connection.execute(self._in_array, {"names": listed, **values}).all()
        if "\0" in "".join(listed):  # SQLite's JSON would end the name there
            return connection.execute(self._query.where(self._column.in_(listed)), values).all()
        return connection.execute(self._in_json, {"names": json.dumps(listed), **values}).all()
