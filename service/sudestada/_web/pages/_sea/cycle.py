"""The wave cycle that a page shows, and what a reader must know before trusting it."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from sqlalchemy import Row, select

from ...._store.schema import jobs
from ...api.point_forecast import WaveCycle
from .._shell import Page, PageError, Shown, find_result
from .._shell.wording import span, utc


class ShownCycle:
    def __init__(self, page: Page, shown: Shown) -> None:
        self._page, self.shown, self.time = page, shown, shown.row.time
        self.forecast = WaveCycle(page.centre, shown.row)

    @classmethod
    def asked(cls, page: Page) -> "ShownCycle":
        """That of `time`, or else the latest."""
        if shown := find_result(page, "waves", page.time()):
            return cls(page, shown)
        raise PageError(page.t("There is no such wave forecast.", "No existe ese pronóstico de olas."))

    @cached_property
    def later_jobs(self) -> Sequence[Row[Any]]:
        """The latest first."""
        query = select(jobs).where(jobs.c.product == "waves", jobs.c.time > self.time).order_by(jobs.c.time.desc())
        with self._page.centre.store.db.read() as connection:
            return connection.execute(query.limit(200)).all()

    @cached_property
    def field_files(self) -> dict[str, str]:
        """Where each grid's fields are stored; nothing once any have gone."""
        result = self.shown.result
        names = (
            dict(result.table("grids")[["grid", "fields"]].to_numpy().tolist())
            if "grids" in result.table_names
            else {"main": "fields.nc"}
        )
        return (
            {grid: self.shown.files[name] for grid, name in names.items()}
            if all(map(result.has_file, names.values()))
            else {}
        )

    def nearest_step(self, times: Sequence[datetime]) -> int:
        """To now; the first if the forecast is wholly past."""
        now = self._page.now
        return min(range(len(times)), key=lambda step: abs(times[step] - now)) if now <= times[-1] else 0

    @property
    def state(self) -> str:
        """It changes when an open page should be loaded again."""
        return f"{self.time:%Y%m%d%H} {self.shown.version} {len(self.warnings)} {len(self.field_files)}"

    @cached_property
    def warnings(self) -> list[tuple[str, str]]:
        """The tone and the words of each."""
        return [*self._of_age(), *(("warn", words) for words in self._of_quality())]

    def _of_age(self) -> Iterator[tuple[str, str]]:
        t, age = self._page.t, span((self._page.now - self.time).total_seconds(), self._page.language)
        if any(job.revision for job in self.later_jobs):
            yield "warn", t("NOT THE LATEST: there is a newer cycle.", "NO ES EL ÚLTIMO: hay un ciclo más reciente.")
            return
        if self.forecast.about["stale"]:
            english = "STALE: this cycle is {age} old, and no newer one has been issued."
            yield "bad", t(english, "DESACTUALIZADO: este ciclo tiene {age} y no se emitió otro más reciente.", age=age)
        if lost := [job.time for job in self.later_jobs if job.state in ("failed", "expired")]:
            words = ("MISSING: the cycle of {time} gave no forecast.", "FALTA: el ciclo del {time} no dio pronóstico.")
            yield "bad", t(*words, time=utc(lost[0]))
        if self.shown.row.state in ("failed", "expired"):
            words = ("A later revision of this cycle failed.", "Falló una revisión posterior de este ciclo.")
            yield "bad", t(*words)

    def _of_quality(self) -> Iterator[str]:
        t, status = self._page.t, self.shown.result.table("cycle").iloc[0]
        if status.get("degraded"):
            yield t(
                "DEGRADED: the latest winds did not come in time, so an earlier run's stand in.",
                "DEGRADADO: los últimos vientos no llegaron a tiempo y se usan los de una corrida anterior.",
            )
        if status["hours"] < status["wanted_hours"]:
            yield t(
                "SHORT FORECAST: the winds end at {hours} h of {wanted_hours} h.",
                "PRONÓSTICO ACORTADO: los vientos terminan a las {hours} h de {wanted_hours} h.",
                hours=status["hours"],
                wanted_hours=status["wanted_hours"],
            )
        if status.get("spinning_up"):
            yield t(
                "COLD START: the sea is still building up. Waves, above all swell, may be too low.",
                "ARRANQUE EN FRÍO: el mar aún se desarrolla. Las olas, sobre todo las de fondo, pueden ser mayores.",
            )
        if "boundary" in (lacking := status.get("lacking") or ""):
            yield t(
                "NO BOUNDARY WAVES: swell from outside the grid is missing, so waves may be too low.",
                "SIN OLAS DE CONTORNO: falta el mar de fondo de fuera de la grilla; las olas pueden ser mayores.",
            )
        if "currents" in lacking:
            yield t("NO CURRENTS: they were not available.", "SIN CORRIENTES: no estuvieron disponibles.")
        if any(note.startswith("winds interpolated") for note in self.shown.notes):
            yield t("Winds were interpolated across a gap.", "Se interpolaron los vientos en un período sin datos.")
