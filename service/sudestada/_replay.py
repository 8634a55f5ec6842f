"""Files through the pipeline under a simulated clock, which jumps from one event to the next."""

import hashlib
import sys
import threading
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from itertools import groupby

import pandas as pd

from sudestada_adapters.formats import Decoded, DecodeOptions
from sudestada_adapters.formats._fields import time_of
from sudestada_adapters.sources import Delivery, SourceSettings
from sudestada_adapters.sources._folder import printable
from sudestada_adapters.sources._receiving import TooLargeError, check_size

from ._clock import SimulatedClock, SystemClock
from ._errors import UserError
from ._input_files import InputFile
from ._pipeline.centre import Centre
from ._pipeline.decoding import decode_ahead
from ._pipeline.planner import plan_schedules
from ._pipeline.stages import drain, pipeline_stages
from ._store import jobs
from ._store.items import known_item, receive

DEFAULT_FEED = "replay"


class Replay:
    """`report` is told the simulated time after each piece of work."""

    def __init__(self, centre: Centre, feed: str, report: Callable[[datetime], None] = lambda now: None) -> None:
        assert isinstance(centre.clock, SimulatedClock)
        self._centre, self._clock, self._feed = centre, centre.clock, feed
        self._stages = pipeline_stages(centre, threading.Event())
        self._report = lambda: report(self._clock.time)

    def arrivals(self, files: Sequence[InputFile]) -> list[tuple[datetime, InputFile]]:
        """The files that are new, in order, each at the earliest time at which it could have existed.

        That is its last observation or its latest model run. Files without a time come with the first.
        """
        feed = self._centre.config.feeds.get(self._feed)
        options, timed = feed.options if feed else DecodeOptions(), []
        for file in files:
            data = self._read(file)
            with self._centre.store.db.read() as connection:
                if known_item(connection, hashlib.sha256(data).hexdigest(), file.name):
                    continue
            written = datetime.fromtimestamp(file.path.stat().st_mtime, UTC).replace(tzinfo=None)
            decoded = decode_ahead(self._centre, data, file.name, options, written)
            timed.append((_time_of(decoded) if decoded else None, file))
        first = min((time for time, _ in timed if time), default=SystemClock().now())
        return [(time or first, file) for time, file in sorted(timed, key=lambda pair: pair[0] or datetime.min)]

    def run(self, arrivals: Sequence[tuple[datetime, InputFile]], *, on_schedule: bool = True) -> None:
        """Deliver the files, and go on until no job is left waiting."""
        try:
            for time, together in groupby(arrivals, key=lambda arrival: arrival[0]):
                self._pass_time(until=time)
                self._clock.time = time
                for _, file in together:
                    self._deliver(file, time)
                drain([stage for stage in self._stages if stage.name in ("relay", "ingest", "plan")], self._report)
                if on_schedule:
                    plan_schedules(self._centre, from_first_data=True)
            self._pass_time(until=datetime.max)
        finally:
            for stage in self._stages:
                stage.rest()

    def _deliver(self, file: InputFile, time: datetime) -> None:
        delivery = Delivery(printable(file.path.resolve()), "", file.name, self._read(file))
        repeat = sys.maxsize if file.feed else None  # a feed that is named gets its files even if another has them
        receive(self._centre.store, file.feed or self._feed, delivery, time, repeat=repeat)

    def _read(self, file: InputFile) -> bytes:
        feed = self._centre.config.feeds.get(file.feed or self._feed)
        settings = feed.source.settings if feed and feed.source else SourceSettings()
        try:
            check_size(file.path.stat().st_size, settings.largest_item_mb)
        except TooLargeError as error:
            raise UserError(f"{printable(file.path)}: {error}") from None
        return file.read()

    def _pass_time(self, until: datetime) -> None:
        while True:
            drain(self._stages, self._report)
            with self._centre.store.db.read() as connection:
                job_due = jobs.next_due_time(connection, self._centre.config.products, after=self._clock.time)
            due = min(
                (time for time in (job_due, self._centre.bus.next_due()) if time and time > self._clock.time),
                default=None,
            )
            if due is None or due > until:
                return
            self._clock.time = due


def _time_of(decoded: Decoded) -> datetime | None:
    times = [time_of(field, "reference_time") for field in decoded.grids]
    for table in decoded.observations.values():
        hours = table["period_h"].fillna(0) if "period_h" in table else 0
        times.append((table["time"] + pd.to_timedelta(hours, unit="h")).max().to_pydatetime())
    return max(times, default=None)
