"""A sounding that comes in parts is stored part by part, so that each can be corrected, and merged when it is read.

The fullest copy that came whole is stored beside them, as levels without a `part`: later parts may outgrow it.
"""

from typing import Any

from sudestada_models.sounding._parts import Level, latest_parts, merged_levels

Columns = dict[str, list[Any]]

_FIRST = ("pressure", "height", "temperature", "dewpoint", "wind_dir", "wind_speed")
_LEAST_SHARE_IN_A_CORRECTION = 0.9


def is_whole(content: Columns) -> bool:
    return "part" not in content


def with_parts_of(old: Columns, new: Columns) -> Columns:
    """A part replaces the same part, and a whole sounding one that is no fuller. That gives `old` or `new` itself."""
    if is_whole(old) and is_whole(new):
        return new if _replaces(new, old) else old
    (old_whole, old_parts), (new_whole, new_parts) = _whole_and_parts(old), _whole_and_parts(new)
    whole = new_whole if _replaces(_columns(new_whole), _columns(old_whole)) else old_whole
    replaced = {level["part"] for level in new_parts}
    return _columns(whole + latest_parts([level for level in old_parts if level["part"] not in replaced] + new_parts))


def as_one_profile(content: Columns) -> Columns:
    if is_whole(content):
        return content
    whole, parts = _whole_and_parts(content)
    merged = _columns(merged_levels(parts))
    return max(_columns(whole), merged, key=_fullness) if whole else merged


def _replaces(new: Columns, old: Columns) -> bool:
    """A correction may drop a few bad values, but it ends where the ascent did."""
    share = _LEAST_SHARE_IN_A_CORRECTION if _top(new) == _top(old) else 1
    return _fullness(new) >= share * _fullness(old)


def _fullness(content: Columns) -> int:
    return sum(len(content[name]) - content[name].count(None) for name in _FIRST if name in content)


def _top(content: Columns) -> float | None:
    pressures, heights = (filter(None, content.get(name, ())) for name in ("pressure", "height"))
    return min(pressures, default=None) or max(heights, default=None)


def _whole_and_parts(content: Columns) -> tuple[list[Level], list[Level]]:
    levels = _levels(content)
    return [level for level in levels if "part" not in level], [level for level in levels if "part" in level]


def _levels(content: Columns) -> list[Level]:
    rows = (zip(content, row, strict=True) for row in zip(*content.values(), strict=True))
    return [{name: value for name, value in row if value is not None} for row in rows]


def _columns(levels: list[Level]) -> Columns:
    present = set().union(*levels)
    names = [name for name in _FIRST if name in present] + sorted(present.difference(_FIRST))
    return {name: [level.get(name) for level in levels] for name in names}
