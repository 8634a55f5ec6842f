"""The groups of one TEMP (FM 35) or PILOT (FM 32) part, after WMO-No. 306, volume I.1."""

import re
from collections.abc import Iterator
from typing import Any

from ._soundings import MAX_WIND, SURFACE, TROPOPAUSE
from ._text import excerpt

Level = dict[str, Any]

# A standard level's indicator: its pressure, and a height within half a cycle of its three coded digits.
_BELOW_100 = {
    "00": (1000, 110),
    "92": (925, 740),
    "85": (850, 1420),
    "70": (700, 2900),
    "50": (500, 5500),
    "40": (400, 7200),
    "30": (300, 9200),
    "25": (250, 10400),
    "20": (200, 11800),
    "15": (150, 13600),
    "10": (100, 16200),
}
_ABOVE_100 = {
    "70": (70, 18400),
    "50": (50, 20600),
    "30": (30, 23800),
    "20": (20, 26500),
    "10": (10, 31000),
    "07": (7, 33500),
    "05": (5, 35800),
    "03": (3, 39400),
    "02": (2, 42400),
    "01": (1, 47800),
}
_GROUP = re.compile(r"[0-9/]{5}")
_LATER_SECTION = re.compile(r"31313|41414|([56])([1-9])\1\2\1")  # instruments, cloud, regional and national groups
_WINDS_BY_PRESSURE = "21212"


class GroupError(ValueError):
    """The levels before this group stand; those after it cannot be placed."""


class Groups:
    """Reads the groups that follow the station number."""

    def __init__(self, part: str, groups: list[str], speed_unit: float, height_step: float) -> None:
        self._part, self._groups, self._speed_unit, self._height_step = part, groups, speed_unit, height_step
        self._upper = part[2] in "CD"
        self.at = 0

    def levels(self, last_wind: str) -> Iterator[Level]:
        """`last_wind` is the figure Id: the highest standard level that has a wind group."""
        if self._part in ("TTAA", "TTCC"):
            yield from self._standard_levels(last_wind)
            yield from self._tropopauses_and_jets()
        elif self._part in ("PPAA", "PPCC"):
            yield from self._standard_winds()
            return
        else:
            yield from self._significant_levels(wind=False) if self._part[0] == "T" else self._winds_by_height()
            if self._peek() == _WINDS_BY_PRESSURE:
                self.at += 1
                yield from self._significant_levels(wind=True)
        if self._peek() and not _LATER_SECTION.fullmatch(self._peek()):
            raise GroupError(f"the group {excerpt(self._peek())} is out of place")

    def _peek(self, ahead: int = 0) -> str:
        return "".join(self._groups[self.at + ahead : self.at + ahead + 1])

    def _take(self) -> str:
        if not _GROUP.fullmatch(group := self._peek()):
            raise GroupError(f"{excerpt(group)} is not a group of five figures" if group else "it stops within a level")
        self.at += 1
        return group

    def _standard_levels(self, last_wind: str) -> Iterator[Level]:
        due = dict(_ABOVE_100 if self._upper else _BELOW_100)
        with_wind = [pressure for code, (pressure, _) in due.items() if code[0] == last_wind]
        if self._upper and last_wind == "0":
            with_wind = [1]
        if not self._upper and self._peek().startswith("99"):
            yield {"level_type": SURFACE} | self._pressure() | self._temperature() | self._wind()
        anomaly = 0
        while (code := self._peek()[:2]) in due:
            pressure, typical = due[code]
            due = {later: level for later, level in due.items() if level[0] < pressure}
            height = _height(self._take()[2:], pressure, typical + anomaly // 2)
            anomaly = anomaly if height is None else height - typical  # helps to settle the next level's thousands
            level = {"pressure": pressure, "height": height} | self._temperature()
            has_wind = self._has_wind(pressure >= min(with_wind, default=9999), next(iter(due), "88"))
            yield level | self._wind() if has_wind else level

    def _has_wind(self, declared: bool, next_code: str) -> bool:
        """Stations often get Id wrong, so it gives way where only the other reading leads to a next level."""

        def leads_on(group: str) -> bool:
            return not group or group[:2] in (next_code, "88", "77", "66") or bool(_LATER_SECTION.fullmatch(group))

        without, with_wind = leads_on(self._peek()), bool(self._peek()) and leads_on(self._peek(1))
        return declared if without == with_wind else with_wind

    def _tropopauses_and_jets(self) -> Iterator[Level]:
        while (code := self._peek()[:2]) in ("88", "77", "66"):
            if self._peek()[2:] == "999":
                self.at += 1
            elif code == "88":
                level = self._pressure(aloft=True) | self._temperature() | self._wind(optional=True)
                yield {"level_type": TROPOPAUSE} | level
            else:
                yield {"level_type": MAX_WIND} | self._pressure(aloft=True) | self._wind()
                self.at += self._peek().startswith("4")  # the shear

    def _significant_levels(self, wind: bool) -> Iterator[Level]:
        number = 0
        while (group := self._peek()) and (group[0] == group[1:2] or group == "/////"):
            if _LATER_SECTION.fullmatch(group) and group[0] != str(number % 9 + 1):  # 55555 may also be a level
                return
            level = self._pressure() | (self._wind() if wind else self._temperature())
            number = int(group[0]) if group[0].isdigit() else number
            yield level | {"level_type": SURFACE} if group[0] == "0" and not self._upper else level

    def _winds_by_height(self) -> Iterator[Level]:
        while (group := self._peek())[:1] in ("9", "8", "1") and group[1:2].isdigit():
            tens = int(self._take()[1]) * 10 + (100 if group[0] == "1" else 0)
            step = 500 if group[0] == "8" else self._height_step
            for place, figure in enumerate(group[2:]):
                if tens == 0 and (figure == "0" or (figure, place) == ("/", 0)):
                    yield {"level_type": SURFACE} | self._wind()
                elif figure != "/":
                    yield {"height": round((tens + int(figure)) * step)} | self._wind()

    def _standard_winds(self) -> Iterator[Level]:
        table = _ABOVE_100 if self._upper else _BELOW_100
        while (group := self._peek())[:2] in ("44", "55") and group[2:3] in ("1", "2", "3") and group[3:] in table:
            self.at += 1
            for pressure, _ in list(table.values())[list(table).index(group[3:]) :][: int(group[2])]:
                yield {"pressure": pressure} | self._wind()

    def _pressure(self, aloft: bool = False) -> Level:
        """In tenths in parts C and D. Otherwise without the thousands, unless the level is known to be `aloft`."""
        group = self._take()
        if not group[2:].isdigit():
            return {}
        value = int(group[2:])
        return {"pressure": value / 10 if self._upper else value + 1000 * (value < 100 and not aloft)}

    def _temperature(self) -> Level:
        """The tenths are odd below zero. A depression is in tenths up to 50, and from 56 in degrees plus 50."""
        group = self._take()
        if not group[:3].isdigit():
            return {}
        tenths = int(group[:3]) * (-1 if int(group[2]) % 2 else 1)
        if not group[3:].isdigit() or 50 < (code := int(group[3:])) < 56:
            return {"temperature": tenths / 10}
        return {"temperature": tenths / 10, "dewpoint": (tenths - (code if code <= 50 else (code - 50) * 10)) / 10}

    def _wind(self, optional: bool = False) -> Level:
        """The last 5° of the direction are sent as 500 added to the speed."""
        if optional and self._peek()[:2] in ("88", "77", "66", ""):
            return {}
        group = self._take()
        if not group.isdigit():
            return {}
        direction, speed = int(group[:2]) * 10 + int(group[2:]) // 500 * 5, int(group[2:]) % 500
        known = {} if group[:2] == "99" else {"wind_dir": direction}
        return known | {"wind_speed": round(speed * self._speed_unit, 2)}


def _height(figures: str, pressure: float, typical: int) -> int | None:
    """Metres below 500 hPa and decametres from there, without the thousands; at 1000 hPa, 500 more if negative."""
    if not figures.isdigit():
        return None
    if pressure == 1000:
        return int(figures) if int(figures) < 500 else 500 - int(figures)
    unit = 1 if pressure > 500 else 10
    return unit * (int(figures) + 1000 * round((typical / unit - int(figures)) / 1000))
