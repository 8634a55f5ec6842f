"""Running the model through a cycle. Each output goes to disk at once, and a killed run resumes from a checkpoint."""

import json
import pickle
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters import _netcdf
from sudestada_adapters.writers import write_netcdf
from sudestada_models.waves import Forcing, Mosaic

from .assimilation import NO_RECORD, Assimilation
from .settings import WaveSettings

_HOUR = timedelta(hours=1)


def file_name(stem: str, grid: str, settings: WaveSettings, suffix: str = ".nc") -> str:
    """The outermost grid's files have plain names."""
    return stem + ("" if grid == settings.all_grids[0].name else f"-{grid}") + suffix


@dataclass(frozen=True)
class Integration:
    mosaic: Mosaic
    assimilation: Assimilation
    settings: WaveSettings
    cycle: datetime
    end: datetime
    folder: Path
    fingerprint: str
    """Of all that the result depends on. A checkpoint with another one is of no use."""

    @property
    def now(self) -> datetime:
        time: datetime = self.mosaic.time.astype("datetime64[s]").item()
        return time

    @property
    def output_times(self) -> list[datetime]:
        step = self.settings.every_hours * _HOUR
        return sorted({self.cycle + count * step for count in range((self.end - self.cycle) // step + 1)} | {self.end})

    def run(self, forcing: Forcing, progress: Callable[[float], None]) -> datetime | None:
        """Bring the sea up to the cycle's time and forecast. Return the time that it resumed from, if it did."""
        began, resumed = self.now, self._resume()
        catching_up = [self.cycle - hours * _HOUR for hours in range((self.cycle - began) // _HOUR // 3 * 3, 0, -3)]
        saved_at = self.now
        for time in sorted({*catching_up, *self.assimilation.stops, *self.output_times}):
            if resumed and time <= resumed:
                continue
            self.mosaic.advance(forcing, np.datetime64(time))
            if (record := self.assimilation.visit(self.mosaic, time)) is not None:
                self._output_file("analysis", time).write_bytes(pickle.dumps(record))
                self.mosaic.advance(forcing, np.datetime64(time))  # no step: the stress follows the new spectra
            if time == self.cycle:
                self._save_states(self.folder, "state")
            if time >= self.cycle:
                self._save_outputs(time)
            due = saved_at + self.settings.checkpoint_hours * _HOUR <= time < self.end
            if due and not self.assimilation.is_under_way(time):
                self._checkpoint()
                saved_at = time
            progress(0.95 * ((time - began) / max(self.end - began, _HOUR)))
        return resumed

    def outputs(self, name: str) -> Iterator[xr.Dataset]:
        """What was saved at each output time: a grid's fields, or "sites". Each is removed once it is read."""
        (self.folder / "checkpoint.json").unlink(missing_ok=True)
        for time in self.output_times:
            yield pickle.loads(self._output_file(name, time).read_bytes())
            self._output_file(name, time).unlink()

    def analyses(self) -> pd.DataFrame:
        """What became of each platform's observations, at every cycle time that was passed."""
        files = (self._output_file("analysis", time) for time in sorted(self.assimilation.stops))
        records: list[pd.DataFrame] = [pickle.loads(file.read_bytes()) for file in files if file.exists()]
        return pd.concat(records or [NO_RECORD], ignore_index=True)

    def _output_file(self, name: str, time: datetime) -> Path:
        """Only this job reads it, and NetCDF would take longer than a small grid's integration."""
        return self.folder / f"at-{time:%Y%m%d%H%M}-{name}.pickle"

    def _save_outputs(self, time: datetime) -> None:
        for grid, model in self.mosaic.models.items():
            self._output_file(f"grid-{grid}", time).write_bytes(pickle.dumps(model.fields(swells=self.settings.swells)))
        if sites := self.settings.sites:
            spectra = self.mosaic.spectra_at([site.lat for site in sites], [site.lon for site in sites])
            self._output_file("sites", time).write_bytes(pickle.dumps(spectra))

    def _save_states(self, folder: Path, stem: str) -> None:
        for grid, model in self.mosaic.models.items():
            write_netcdf(model.state(), folder / file_name(stem, grid, self.settings), compress=False)

    def _checkpoint(self) -> None:
        """The note is replaced last and at once, so it always names a checkpoint that is whole."""
        stem = f"checkpoint-{self.now:%Y%m%d%H%M}"
        self._save_states(self.folder, stem)
        (self.folder / "checkpoint.new").write_text(json.dumps({"fingerprint": self.fingerprint, "stem": stem}))
        (self.folder / "checkpoint.new").replace(self.folder / "checkpoint.json")
        for older in self.folder.glob("checkpoint-*"):
            if not older.name.startswith(stem):
                older.unlink()

    def _resume(self) -> datetime | None:
        try:
            note = json.loads((self.folder / "checkpoint.json").read_text())
            if note["fingerprint"] != self.fingerprint:
                raise ValueError("its inputs have changed")
            states = {
                grid: _netcdf.load(self.folder / file_name(note["stem"], grid, self.settings))
                for grid in self.mosaic.models
            }
        except (OSError, ValueError):
            shutil.rmtree(self.folder)
            self.folder.mkdir()
            return None
        for grid, model in self.mosaic.models.items():
            model.restore(states.pop(grid))
        return self.now
