"""A sounding under control, with the record of what was done to it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._air import Doubles, Mask, numbers, texts

Indices = NDArray[np.intp]
VARIABLES = ("pressure", "height", "temperature", "dewpoint")
MOST_ERRORS = 30
"""That one check mends. If there are more, the stretch that holds them is rubbish, and is removed."""
_HEIGHT_ROUNDING = 10.0
_JUDGED_AGAIN = {"temperature:range", "dewpoint:range", "dewpoint:consistency"}
"""Of the flags given on arrival. These values may have lost a sign, or be contradicted by a wrong temperature."""


class Finding(NamedTuple):
    level: int | None
    """The position of its row in the table that was given; None if it concerns the whole sounding."""
    pressure: float
    variable: str
    check: str
    action: str
    """`corrected`, `removed`, or `doubtful` for a value that is kept."""
    original: float
    corrected: float


class Ascent:
    """The levels that have a pressure, from the ground up and each once, as the arrays `p`, `z`, `t` and `td`."""

    def __init__(self, levels: pd.DataFrame) -> None:
        self._levels = levels
        self._given = {name: numbers(levels, name) for name in (*VARIABLES, "humidity")}
        self._values = {name: values.copy() for name, values in self._given.items()}
        self._found: dict[tuple[int, str], Finding] = {}
        self._twins: dict[int, list[int]] = {}
        self._types = texts(levels, "level_type")
        self._remove_flagged()
        self._rows = self._distinct_rows()
        self.arrange()

    def arrange(self) -> None:
        """To be called again when a pressure has changed."""
        self._rows = self._rows[np.argsort(-self._values["pressure"][self._rows], kind="stable")]
        self.columns = {name: self._values[name][self._rows] for name in (*VARIABLES, "humidity")}
        self.p, self.z, self.t, self.td = (self.columns[name] for name in VARIABLES)
        self.x = -np.log(self.p)
        """The vertical coordinate."""
        ground = [*np.flatnonzero(self._types[self._rows] == "surface"), *np.flatnonzero(np.isfinite(self.t))[:1], 0]
        self.ground = int(ground[0])

    def having(self, values: Doubles) -> Indices:
        """The levels from the ground up at which these are known."""
        return self.ground + np.flatnonzero(np.isfinite(values[self.ground :]))

    def corrected(self, variable: str) -> Mask:
        return np.abs(self.columns[variable] - self._given[variable][self._rows]) > 0

    def change(self, at: int | np.intp, variable: str, value: float, check: str) -> None:
        """NaN removes the value."""
        self.columns[variable][at] = value = round(float(value), 0 if variable == "height" else 1)
        for row in (int(self._rows[at]), *self._twins.get(int(self._rows[at]), ())):
            self._change_row(row, variable, value, check)

    def doubt(self, levels: Iterable[int], variable: str, check: str) -> None:
        for at in levels:
            if (int(self._rows[at]), variable) not in self._found:
                self._note(int(self._rows[at]), variable, check, "doubtful")

    def leave(self, unsettled: Indices, variable: str, check: str, *, given_up: bool) -> None:
        """Doubt these levels. If they are too many, remove the variable from the first of them to the last."""
        if len(unsettled) > (0 if given_up else MOST_ERRORS):
            for at in range(unsettled[0], unsettled[-1] + 1):
                self.change(at, variable, np.nan, check)
        self.doubt(unsettled, variable, check)

    def findings(self) -> list[Finding]:
        return sorted(self._found.values(), key=lambda found: (-np.nan_to_num(found.pressure), found.level or 0))

    def table(self) -> pd.DataFrame:
        changed = {found.variable for found in self._found.values() if found.action != "doubtful"}
        if not changed:
            return self._levels
        table = self._levels.assign(**{name: self._values[name] for name in changed - {"level"}})
        return table.iloc[[row for row in range(len(table)) if (row, "level") not in self._found]]

    def _change_row(self, row: int, variable: str, value: float, check: str) -> None:
        given = self._given[variable][row]
        if variable == "height" and abs(value - given) < _HEIGHT_ROUNDING:  # one shift has undone another
            self._values[variable][row] = given
            self._found.pop((row, variable), None)
        elif np.isfinite(given):
            self._values[variable][row] = value
            self._note(row, variable, check, "removed" if np.isnan(value) else "corrected", value)

    def _note(self, row: int, variable: str, check: str, action: str, value: float = np.nan) -> None:
        original = float(self._given[variable][row]) if variable in self._given else np.nan
        pressure = float(self._given["pressure"][row])
        self._found[row, variable] = Finding(row, pressure, variable, check, action, original, value)

    def _remove_flagged(self) -> None:
        flags, placed = texts(self._levels, "flags"), self._given["pressure"] > 0
        for row in np.flatnonzero(flags != "").tolist():
            entries = set(flags[row].split())
            for entry in sorted(entries - _JUDGED_AGAIN if placed[row] and "pressure:" not in flags[row] else entries):
                variable, _, check = entry.partition(":")
                if variable not in self._given:
                    self._given[variable] = numbers(self._levels, variable)
                    self._values[variable] = self._given[variable].copy()
                if variable in ("lat", "lon"):  # the same in every row
                    self._values[variable][row], original = np.nan, float(self._given[variable][row])
                    self._found[-1, variable] = Finding(None, np.nan, variable, "range", "removed", original, np.nan)
                else:
                    self._change_row(row, variable, np.nan, check)

    def _distinct_rows(self) -> Indices:
        """A level may come again, say as the tropopause. It then shares the first one's fate, or goes if it is idle."""
        rows = np.flatnonzero(self._values["pressure"] > 0)
        if len(np.unique(self._values["pressure"][rows])) == len(rows):
            return rows
        winds = (numbers(self._levels, name) for name in ("wind_dir", "wind_speed"))
        table = np.column_stack([*(self._values[name] for name in VARIABLES), *winds])
        first: dict[bytes, int] = {}
        for row in rows.tolist():
            if (earlier := first.setdefault(table[row, :4].tobytes(), row)) == row:
                continue
            if self._types[row] in ("", self._types[earlier]) and table[row].tobytes() == table[earlier].tobytes():
                self._note(row, "level", "repeat", "removed")
            else:
                self._twins.setdefault(earlier, []).append(row)
        return np.array(list(first.values()), np.intp)


def between_neighbours(x: Doubles, values: Doubles) -> Doubles:
    """What the levels below and above give for each, by interpolation. The two ends get their one neighbour's value."""
    span = x[2:] - x[:-2]
    share = np.divide(x[1:-1] - x[:-2], span, out=np.full(len(span), 0.5), where=span > 0)
    return np.concatenate([values[1:2], values[:-2] + share * (values[2:] - values[:-2]), values[-2:-1]])


def from_the_others(ascent: Ascent, values: Doubles, at: int | np.intp) -> float:
    """A level's value by interpolation among the other levels; NaN if there are none."""
    others = ascent.having(values)
    others = others[others != at]
    return float(np.interp(ascent.x[at], ascent.x[others], values[others])) if len(others) else np.nan
