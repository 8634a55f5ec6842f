"""Finding the sources, formats or products that exist, here and in other packages."""

import importlib
import pkgutil
from functools import cached_property
from importlib.metadata import entry_points
from typing import Generic, Protocol, TypeVar

from ._settings import unknown


class _Named(Protocol):
    @property
    def name(self) -> str: ...


_Entry = TypeVar("_Entry", bound=_Named)


class Registry(Generic[_Entry]):
    """For `what` = "format": each module's `FORMAT` in a package, and the entry points `sudestada.formats`."""

    def __init__(self, what: str, package: str) -> None:
        self._what, self._package = what, package

    @cached_property
    def entries(self) -> dict[str, _Entry]:
        found = [entry.load() for entry in entry_points(group=f"sudestada.{self._what}s")]
        for module in pkgutil.iter_modules(importlib.import_module(self._package).__path__, self._package + "."):
            found.append(getattr(importlib.import_module(module.name), self._what.upper(), None))
        by_name: dict[str, _Entry] = {}
        for entry in filter(None, found):
            by_name.setdefault(entry.name, entry)  # another package's entry replaces ours
        return by_name

    def __getitem__(self, name: str) -> _Entry:
        if name not in self.entries:
            raise ValueError(unknown(self._what, name, self.entries))
        return self.entries[name]
