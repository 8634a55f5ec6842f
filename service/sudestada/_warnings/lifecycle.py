"""Which message a new forecast calls for. A warning rises on one forecast, and eases only on two sound ones."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Literal

from .._store.warnings import Watch
from ..products._hazards import SEVERITIES, Hazard, Threat, WarningMessage

_OPEN_END = timedelta(hours=12)
"""How long a warning outlasts the forecast, if that ends before the threat does."""
_WORTH_AN_UPDATE = timedelta(hours=6)
_SHORTEST = timedelta(hours=1)

Step = tuple[Literal["Alert", "Update", "Cancel"], tuple[Threat, ...]]


def expiry(threats: Iterable[Threat]) -> datetime:
    return max(threat.ends + threat.open_ended * _OPEN_END for threat in threats)


def watch_after(last: Watch | None, product: str, time: datetime, hazard: Hazard, now: datetime) -> Watch:
    """What was seen is forgotten only when a later, sound forecast has looked at that time. A reissue is not later."""
    earlier: list[Threat] = []
    if last:
        earlier += [*last.hazard.threats, *last.hazard.near]
        no_second_look = last.time == time or last.hazard.doubt
        earlier += [threat for threat in last.earlier if no_second_look or threat.ends > last.hazard.until]
    return Watch(product, time, hazard, tuple(dict.fromkeys(_ahead(earlier, now))))


def next_step(watch: Watch, in_force: WarningMessage | None, now: datetime) -> Step | None:
    held = _ahead(in_force.threats, now) if in_force else []
    spells = _joined(_slices(watch, held, now))
    if held and watch.hazard.doubt and expiry(spells) < expiry(held):  # it cannot tell where an open spell ends
        spells[-1] = replace(spells[-1], open_ended=True)
    threats = _ahead(spells, now)
    if in_force is None:
        return ("Alert", tuple(threats)) if threats else None
    if not threats:
        return "Cancel", in_force.threats
    eased = _time_above(held, threats, now) >= _WORTH_AN_UPDATE or max(map(_rank, threats)) < _rank(in_force.worst)
    worse = (
        _time_above(threats, held, now)
        or expiry(threats) > in_force.expires
        or watch.hazard.place != in_force.place
        or max(map(_badness, threats)) > max(map(_badness, held))
    )
    return ("Update", tuple(threats)) if worse or (eased and not watch.hazard.doubt) else None


def _rank(threat: Threat) -> int:
    return SEVERITIES.index(threat.severity)


def _badness(threat: Threat) -> tuple[int, float]:
    return _rank(threat), threat.peak


def _ahead(threats: Iterable[Threat], now: datetime) -> list[Threat]:
    lasting = (replace(threat, ends=max(threat.ends, threat.onset + _SHORTEST)) for threat in threats)
    return [threat for threat in lasting if expiry([threat]) > now]


def _worst_at(threats: Iterable[Threat], time: datetime) -> Threat | None:
    return max((threat for threat in threats if threat.onset <= time < threat.ends), key=_badness, default=None)


def _cuts(threats: Iterable[Threat], *times: datetime) -> list[tuple[datetime, datetime]]:
    return list(pairwise(sorted({*times, *(time for threat in threats for time in (threat.onset, threat.ends))})))


def _slices(watch: Watch, held: Sequence[Threat], now: datetime) -> list[Threat]:
    """For each stretch of time, the worse of what is foreseen now and what remains of the warning."""
    hazard, slices = watch.hazard, []
    fresh = _ahead(hazard.threats, now)
    support = [*fresh, *_ahead(hazard.near, now), *watch.earlier]
    for start, end in _cuts([*held, *support], hazard.until):
        new, old = _worst_at(fresh, start), _worst_at(held, start)
        seen_past = not hazard.doubt and start < hazard.until
        if old and seen_past:
            backing = _worst_at(support, start)
            old = backing and min(old, backing, key=_rank)
        chosen = max(filter(None, [new, old]), key=_rank if seen_past else _badness, default=None)
        if chosen:
            closed = end < chosen.ends or (chosen is not new and seen_past and now < end < hazard.until)
            slices.append(replace(chosen, onset=start, ends=end, open_ended=chosen.open_ended and not closed))
    return slices


def _joined(slices: Iterable[Threat]) -> list[Threat]:
    spells: list[Threat] = []
    for part in slices:
        if spells and (spells[-1].ends, spells[-1].severity) == (part.onset, part.severity):
            worst = max(part, spells[-1], key=_badness)
            spells[-1] = replace(worst, onset=spells[-1].onset, ends=part.ends, open_ended=part.open_ended)
        else:
            spells.append(part)
    return spells


def _time_above(these: Sequence[Threat], those: Sequence[Threat], now: datetime) -> timedelta:
    """For how long, from now on, these are more severe than those."""
    total = timedelta(0)
    for start, end in _cuts([*these, *those], now):
        this, that = _worst_at(these, start), _worst_at(those, start)
        if start >= now and this and (that is None or _rank(this) > _rank(that)):
            total += end - start
    return total
