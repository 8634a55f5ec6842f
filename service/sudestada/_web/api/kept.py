"""What is costly to read and never changes, kept for the next request."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class Kept(Generic[_Value]):
    """Beyond a total size, what was used longest ago goes. One value is made at a time, and each only once."""

    def __init__(self, most: int, size: Callable[[_Value], int] = lambda _: 1) -> None:
        self._most, self._size, self._total = most, size, 0
        self._values = OrderedDict[Hashable, tuple[_Value, int]]()
        self._looking, self._making = threading.Lock(), threading.Lock()

    def get(self, key: Hashable, make: Callable[[], _Value]) -> _Value:
        if found := self._look(key):
            return found[0]
        with self._making:
            if found := self._look(key):
                return found[0]
            value = make()
            with self._looking:
                self._values[key] = value, (size := self._size(value))
                self._total += size
                while self._total > self._most and len(self._values) > 1:
                    self._total -= self._values.popitem(last=False)[1][1]
            return value

    def _look(self, key: Hashable) -> tuple[_Value, int] | None:
        with self._looking:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)
