"""A sounding that comes in parts is stored part by part, so that each can be corrected, and merged when it is read."""

from typing import Any

from sudestada_models.sounding._parts import Level, latest_parts, merged_levels

Columns = dict[str, list[Any]]

_FIRST = ("pressure", "height", "temperature", "dewpoint", "wind_dir", "wind_speed")


def is_whole(content: Columns) -> bool:
    return "part" not in content


def with_parts_of(old: Columns, new: Columns) -> Columns:
    """A part replaces the same part. A whole sounding replaces anything, and no part changes it."""
    if is_whole(new) or is_whole(old):
        return new if is_whole(new) else old
    replaced = set(new["part"])
    return _columns(latest_parts([level for level in _levels(old) if level["part"] not in replaced] + _levels(new)))


def as_one_profile(content: Columns) -> Columns:
    return content if is_whole(content) else _columns(merged_levels(_levels(content)))


def _levels(content: Columns) -> list[Level]:
    rows = (zip(content, row, strict=True) for row in zip(*content.values(), strict=True))
    return [{name: value for name, value in row if value is not None} for row in rows]


def _columns(levels: list[Level]) -> Columns:
    present = set().union(*levels)
    names = [name for name in _FIRST if name in present] + sorted(present.difference(_FIRST))
    return {name: [level.get(name) for level in levels] for name in names}
