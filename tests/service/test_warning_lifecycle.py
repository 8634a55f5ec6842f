"""The rules by which forecasts become messages, without a store."""

from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sudestada._warnings.lifecycle import expiry, next_step, watch_after
from sudestada.products import Hazard, Label, Place, Threat, WarningMessage
from sudestada.products._hazards import SEVERITIES

START, HOUR, WORDS = datetime(2020, 1, 1), timedelta(hours=1), Label("x", "x")
PLACE = Place("Here", ((0.0, 0.0),))


def spell(rank, first, last, peak=0, open_ended=False):
    return Threat(SEVERITIES[rank], START + first * HOUR, START + last * HOUR, peak, WORDS, WORDS, WORDS, open_ended)


class Desk:
    def __init__(self):
        self.watch = self.message = None

    def forecast(self, hour, *threats, near=(), doubt=False, hours=96):
        time, self.now = START + hour * HOUR, START + (hour + 5) * HOUR
        hazard = Hazard("wind", WORDS, PLACE, time + hours * HOUR, time, threats, near, WORDS if doubt else None)
        self.watch = watch_after(self.watch, "p", time, hazard, self.now)
        self.message = self.message if self.message and self.message.expires > self.now else None
        kind, spells = next_step(self.watch, self.message, self.now) or (None, ())
        if kind:
            said = WarningMessage(
                "", "", self.now, "Test", kind, (), "p", time, "wind", PLACE, spells, expiry(spells), None
            )
            self.message = None if kind == "Cancel" else said
        return kind

    def rank_at(self, time):
        spells = self.message.threats if self.message else ()
        return max((SEVERITIES.index(s.severity) for s in spells if s.onset <= time < s.ends), default=-1)


GALE, STORM = spell(1, 48, 72), spell(2, 48, 72)


@pytest.mark.parametrize(
    ("forecasts", "expected"),
    [
        ([GALE, GALE, None, None, None], ["Alert", None, None, "Cancel", None]),
        ([GALE, None, GALE, None, GALE], ["Alert", None, None, None, None]),
        ([GALE, STORM, GALE, STORM, GALE, GALE], ["Alert", "Update", None, None, None, "Update"]),
        ([STORM, GALE, None, None], ["Alert", None, "Update", "Cancel"]),
        ([GALE, spell(1, 48, 72, peak=1), GALE, GALE], ["Alert", "Update", None, None]),
        ([GALE, spell(1, 45, 72), spell(1, 48, 75)], ["Alert", "Update", "Update"]),
        ([GALE, spell(1, 51, 72), spell(1, 51, 72)], ["Alert", None, None]),
        ([GALE, spell(1, 48, 60), None, None], ["Alert", None, "Update", "Cancel"]),
        ([spell(1, 0, 3), None], [None, None]),
        ([spell(1, 0, 9), None, None], ["Alert", None, None]),
    ],
)
def test_it_rises_at_once_and_eases_on_the_second_forecast(forecasts, expected):
    desk = Desk()
    assert [desk.forecast(6 * at, *filter(None, [threat])) for at, threat in enumerate(forecasts)] == expected


def test_a_near_miss_keeps_a_warning_but_raises_none():
    desk = Desk()
    assert [desk.forecast(0, near=(GALE,)), desk.forecast(6, GALE)] == [None, "Alert"]
    assert [desk.forecast(hour, near=(GALE,)) for hour in (12, 18, 24)] == [None] * 3


def test_a_threat_at_the_end_of_a_short_forecast_is_warned_of_though_that_end_has_passed():
    desk = Desk()
    assert desk.forecast(0, spell(1, 0, 3, open_ended=True), hours=3, doubt=True) == "Alert"
    assert desk.forecast(6, hours=3, doubt=True) is None
    assert desk.message.expires == START + 15 * HOUR


SPELLS = st.lists(st.tuples(st.integers(1, 3), st.integers(0, 12), st.integers(1, 8), st.integers(0, 2)), max_size=2)
FORECASTS = st.tuples(st.sampled_from([0, 6, 6, 18]), SPELLS, st.booleans(), st.sampled_from([3, 24, 48]))


@settings(max_examples=25)
@given(st.lists(FORECASTS, max_size=7))
def test_whatever_comes_no_threat_is_missed_and_only_two_sound_cycles_ease_a_warning(forecasts):
    desk, hour, history = Desk(), 0, []
    for step, drawn, doubt, hours in forecasts:
        hour += step
        threats = [
            spell(rank, hour + 3 * at, hour + min(3 * (at + length), hours), peak, 3 * (at + length) >= hours)
            for rank, at, length, peak in drawn
            if 3 * at < hours
        ]
        times = [START + later * HOUR for later in range(hour + 6, hour + 50, 3)]
        before, expires = [desk.rank_at(time) for time in times], desk.message and desk.message.expires
        kind = desk.forecast(hour, *threats, doubt=doubt, hours=hours)
        if doubt and expires and expires > desk.now:
            assert kind != "Cancel"
            assert desk.message.expires >= expires
        for time, was in zip(times, before, strict=True):
            seen = max((SEVERITIES.index(t.severity) for t in threats if t.onset <= time < t.ends), default=-1)
            assert desk.rank_at(time) >= seen
            if desk.rank_at(time) < was:
                assert not doubt
                assert time < START + (hour + hours) * HOUR
                assert any(
                    cycle < hour
                    and until > time
                    and not any(t.onset <= time < t.ends and SEVERITIES.index(t.severity) >= was for t in then)
                    for cycle, until, then in history
                )
        history += [] if doubt else [(hour, START + (hour + hours) * HOUR, threats)]
