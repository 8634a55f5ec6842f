"""When a program starts, what it is given, and what is taken from it."""

import os
import re
import shutil
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from fnmatch import fnmatch
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from apscheduler.triggers.cron import CronTrigger
from pydantic import Field, SecretStr, field_validator

from sudestada_adapters import Settings

from .._clock import iso
from .._store.files import safe_name, sha256_of
from ..products import Change, Inputs, Job, Output, Product, RefusalError, Trigger, Wait, Workspace
from . import process

if TYPE_CHECKING:
    import pandas as pd

_HOUR = timedelta(hours=1)
_PLACEHOLDER = re.compile(r"\{(inputs|outputs|time)(?::([^{}]*))?\}")
_INHERITED = ("PATH", "HOME", "LANG", "LC_ALL", "TMPDIR", "USER")
_LOG = "program.log"
_LONGEST_LOG = 16 * 2**20


class ModelInput(Settings):
    """A feed's model run of the job's own time."""

    feed: str
    hours: int = Field(default=0, ge=0, le=1000)
    every_hours: int = Field(default=3, ge=1)
    variables: list[str] = Field(default=["u10", "v10"], min_length=1)
    """Those that show a lead to be complete. The program gets the whole files."""

    @property
    def leads(self) -> range:
        return range(0, self.hours + 1, self.every_hours)


class ProgramSettings(Settings):
    command: list[str] = Field(min_length=1)
    cron: str = "0 0,6,12,18 * * *"
    inputs: list[ModelInput] = Field(default_factory=list)
    observations: list[Literal["station", "buoy", "altimeter", "sounding"]] = Field(default_factory=list)
    observation_hours: float = Field(default=3.0, ge=0, le=240)
    """On each side of the job's time."""
    wait_hours: float = Field(default=6.0, ge=0, le=240)
    limit_minutes: float = Field(default=120.0, gt=0, le=10080)
    outputs: str = "*"
    environment: dict[str, SecretStr] = Field(default_factory=dict)

    @field_validator("cron")
    @classmethod
    def _must_be_a_schedule(cls, cron: str) -> str:
        CronTrigger.from_crontab(cron, timezone=UTC)
        return cron


class Program(Product[ProgramSettings]):
    settings_type = ProgramSettings
    long_running = in_order = newest_first = True

    def __init__(self, settings: ProgramSettings, base: Path) -> None:
        super().__init__(settings, base)
        self.trigger = Trigger(settings.cron, ("grids",) if settings.inputs else ())  # type: ignore[misc]

    def check(self) -> None:
        if not shutil.which(self._executable(), path=self._environment().get("PATH")):
            raise RefusalError(f"command: {self._executable()} is not a program that can be run")

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        schedule = CronTrigger.from_crontab(self.settings.cron, timezone=UTC)
        runs = {time for wanted in self.settings.inputs for time in _wanted(change.rows, wanted)["reference_time"]}
        times = (time.to_pydatetime().replace(tzinfo=UTC) for time in runs)
        return [Job(time.replace(tzinfo=None)) for time in times if schedule.get_next_fire_time(None, time) == time]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        for wanted in self.settings.inputs:
            counts = self._fields(job, wanted, inputs).groupby("time")["variable"].nunique()
            if (come := (counts == len(set(wanted.variables))).sum()) < len(wanted.leads):
                what = f"feed {wanted.feed}'s run of {iso(job.time)} to {wanted.hours} h"
                deadline = job.time + self.settings.wait_hours * _HOUR
                return Wait(f"{what} ({come} of {len(wanted.leads)} steps have come)", deadline)
        window_end = job.time + self.settings.observation_hours * _HOUR
        if self.settings.observations and inputs.now < window_end:
            return Wait("the end of its observations' window", window_end, "start")
        return None

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        import pandas as pd

        folder, log = workspace.folder, workspace.folder / _LOG
        if log.exists():  # of an attempt that was stopped
            _keep(log, workspace)
        shutil.rmtree(folder)
        for name in ("inputs", "outputs"):
            (folder / name).mkdir(parents=True)
        self._lay_out(job, inputs, folder / "inputs")
        command = [self._executable(), *(_filled(part, job.time, folder) for part in self.settings.command[1:])]
        status = process.run(command, folder, self._environment(), log, 60 * self.settings.limit_minutes)
        kept = f"its log is {_keep(log, workspace)}"
        if status is None:
            raise RefusalError(f"it was stopped after limit_minutes ({self.settings.limit_minutes:g}); {kept}")
        if status:
            raise ChildProcessError(f"the program ended with status {status}; {kept}")
        made = sorted(path for path in (folder / "outputs").iterdir() if fnmatch(path.name, self.settings.outputs))
        made = [path for path in made if path.is_file() and not path.is_symlink()]
        if self.settings.outputs and not made:
            raise RefusalError(f"the program left no file {self.settings.outputs!r} in outputs/; {kept}")
        rows = [(job.time, path.name, path.stat().st_size, sha256_of(path)) for path in made]
        return Output({"files": pd.DataFrame(rows, columns=["time", "name", "bytes", "sha256"])}, to_feed=made)

    def _fields(self, job: Job, wanted: ModelInput, inputs: Inputs) -> "pd.DataFrame":
        rows = _wanted(inputs.grids(wanted.variables, job.time, job.time + wanted.hours * _HOUR), wanted)
        return rows[rows["reference_time"] == job.time]

    def _lay_out(self, job: Job, inputs: Inputs, folder: Path) -> None:
        from sudestada_adapters.writers import write_csv

        for wanted in self.settings.inputs:
            (target := folder / safe_name(wanted.feed)).mkdir(exist_ok=True)
            for name, data in inputs.originals(self._fields(job, wanted, inputs)["file"].tolist()):
                path = target / safe_name(name.rpartition("/")[2])
                while path.exists():
                    path = path.with_name(path.name + "+")
                path.write_bytes(data)
        around = self.settings.observation_hours * _HOUR
        for kind in self.settings.observations:
            with (folder / f"{kind}.csv").open("w", encoding="utf-8") as file:
                write_csv(inputs.observations(kind, job.time - around, job.time + around), file)

    def _executable(self) -> str:
        program = self.settings.command[0]
        return str(self.base / program) if os.sep in program else program

    def _environment(self) -> dict[str, str]:
        """Not the daemon's own, which holds its secrets."""
        own = {name: value.get_secret_value() for name, value in self.settings.environment.items()}
        return {name: os.environ[name] for name in _INHERITED if name in os.environ} | own


def _wanted(rows: "pd.DataFrame", wanted: ModelInput) -> "pd.DataFrame":
    leads: pd.Series[float] = (rows["time"] - rows["reference_time"]).dt.total_seconds() / 3600
    fits: pd.Series[bool] = (rows["feed"] == wanted.feed) & rows["variable"].isin(wanted.variables)
    return rows[fits & leads.isin(wanted.leads)]


def _filled(argument: str, time: datetime, folder: Path) -> str:
    def value(found: re.Match[str]) -> str:
        if found[1] != "time":
            return str(folder / found[1])
        return time.strftime(found[2]) if found[2] else iso(time)

    return _PLACEHOLDER.sub(value, argument)


def _keep(log: Path, workspace: Workspace) -> str:
    if log.stat().st_size > _LONGEST_LOG:
        with log.open("rb") as file:
            file.seek(-_LONGEST_LOG, os.SEEK_END)
            end = file.read()
        log.write_bytes(b"[the start of this log was cut]\n" + end)
    return workspace.keep_log(log)
