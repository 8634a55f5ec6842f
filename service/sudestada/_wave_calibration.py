"""Fitting each grid's wind-wave coupling on one period, and trying it on another."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters.formats import DecodeError, DecodeOptions, decode
from sudestada_models._interpolation import Bilinear
from sudestada_models._wave_feedback.calibration import LARGEST_FACTOR, fit_parameters
from sudestada_models._wave_feedback.pairs import MOST_ICE, hourly_window
from sudestada_models._wave_feedback.sphere import Doubles
from sudestada_models.quality import without_flagged
from sudestada_models.verification import partial_sums, scores
from sudestada_models.waves import Ardhuin2010, Forcing, ForcingError, UnstableRunError

from ._clock import iso
from ._config import DEFAULT_FILE, build_config, read_toml, validated
from ._errors import UserError
from ._input_files import input_files
from ._pipeline.checking import checked
from ._register import with_station_lists
from ._wave_case import freshest_fields
from .products import RefusalError
from .products._waves.assimilation import model_at
from .products._waves.grids import domains_from, grid_physics, mosaic_from
from .products._waves.observed import KINDS, wave_heights
from .products._waves.settings import WaveSettings

Period = tuple[datetime, datetime]
_FEWEST_PAIRS = 30


def calibrate(
    paths: Sequence[Path],
    periods: Mapping[str, Period],
    config_file: Path | None,
    assignments: Mapping[str, Any],
    say: Callable[[str], None],
) -> pd.DataFrame:
    """Scores before and after, by period and grid. `periods` has "fit" and "check"."""
    if max(start for start, _ in periods.values()) < min(end for _, end in periods.values()):
        raise UserError("--fit and --check overlap, so the check would prove nothing")
    file = config_file or (DEFAULT_FILE if DEFAULT_FILE.is_file() else None)
    base = file.parent if file else Path()
    options = {key: value for key, value in assignments.items() if key in DecodeOptions.model_fields}
    waves = dict(read_toml(file).get("products", {}).get("waves", {}) if file else {})
    waves |= {key: value for key, value in assignments.items() if key not in options}
    config = build_config({"products": {"waves": waves}}, origin=str(file or "--set"), base=base)
    settings: WaveSettings = config.products["waves"].settings
    fields, observed = _read(paths, validated(DecodeOptions, options, "--set"))
    try:
        forcing = Forcing(freshest_fields(fields), longest_gap_hours=settings.longest_gap_hours)
        return _Calibration(settings, base, forcing, observed, periods, say).run()
    except (ForcingError, UnstableRunError, RefusalError) as error:
        raise UserError(str(error)) from error


def _read(paths: Sequence[Path], options: DecodeOptions) -> tuple[list[xr.DataArray], pd.DataFrame]:
    """The fields, and the wave heights that pass quality control and editing."""
    everything = []
    for file in input_files(paths):
        try:
            everything.append(checked(decode(file.read(), file.name, options)))
        except DecodeError as error:
            raise UserError(f"{file.path}: {error}") from error
    reports = {
        kind: without_flagged(pd.concat(tables, ignore_index=True))
        for kind in KINDS
        if (tables := [decoded.observations[kind] for decoded in everything if kind in decoded.observations])
    }
    if not reports:
        raise UserError("the files hold no buoy or altimeter reports")
    if "buoy" in reports and (lists := [each.platforms for each in everything if each.platforms is not None]):
        reports["buoy"] = with_station_lists(reports["buoy"].assign(kind="buoy"), lists)
    heights = wave_heights(reports).query("fate == ''").drop_duplicates(["platform", "time", "lat"], keep="last")
    return [field for decoded in everything for field in decoded.grids], heights


@dataclasses.dataclass
class _Calibration:
    settings: WaveSettings
    base: Path
    forcing: Forcing
    observed: pd.DataFrame
    periods: Mapping[str, Period]
    say: Callable[[str], None]

    def __post_init__(self) -> None:
        self._domains, self._runs = domains_from(self.settings, self.base), dict[tuple[Any, ...], Doubles]()
        physics = {grid.name: grid_physics(grid, self.settings) for grid in self.settings.all_grids}
        self._parameter = {
            grid: "coupling" if isinstance(own, Ardhuin2010) else "wind_factor_squared" for grid, own in physics.items()
        }
        self._before = {grid: float(getattr(physics[grid], name)) for grid, name in self._parameter.items()}
        self._rows = {name: self._within(name) for name in self.periods}

    def run(self) -> pd.DataFrame:
        rows = self._rows["fit"]
        paired = np.isfinite(self._heights("fit", self._before))
        counts = rows.loc[paired, "grid"].value_counts()
        grids = [grid for grid in self._domains if counts.get(grid, 0) >= _FEWEST_PAIRS]
        if not grids:
            raise UserError(f"--fit: no grid has the {_FEWEST_PAIRS} pairs that a fit needs; there are {paired.sum()}")

        def couplings(values: Doubles) -> dict[str, float]:
            return self._before | dict(zip(grids, values.round(3).tolist(), strict=True))

        def errors(values: Doubles) -> Doubles:
            return np.asarray(self._heights("fit", couplings(values)) - rows["hs"].to_numpy())[paired]

        after = couplings(fit_parameters(errors, np.array([self._before[grid] for grid in grids])))
        table = pd.concat([self._scores(period, after) for period in self.periods], ignore_index=True)
        self._advise(table, {grid: after[grid] for grid in grids})
        return table

    def _within(self, period: str) -> pd.DataFrame:
        """The period's observations, each with its hour and the finest grid that has sea there."""
        start, end = self.periods[period]
        try:
            self.forcing.check(self._start(period), np.datetime64(end), boundary=True)
        except ForcingError as error:
            raise UserError(f"--{period}: {error} (with spin_up_hours = {self.settings.spin_up_hours})") from error
        rows = self.observed.assign(hour=hourly_window(self.observed["time"]), grid="")
        rows = rows[rows["time"].between(start, end, "left") & rows["hour"].between(start, end)]
        for grid, domain in self._domains.items():
            sea = Bilinear(domain.lat, domain.lon, rows["lat"], rows["lon"])(np.where(domain.mask, 1.0, np.nan))
            rows.loc[np.isfinite(sea), "grid"] = grid
        if not (rows["grid"] != "").any():
            raise UserError(f"--{period}: no usable wave height from {iso(start)} to {iso(end)} lies on the grids")
        return rows[rows["grid"] != ""].reset_index(drop=True)

    def _start(self, period: str) -> np.datetime64:
        return np.datetime64(self.periods[period][0] - timedelta(hours=self.settings.spin_up_hours))

    def _heights(self, period: str, couplings: dict[str, float]) -> Doubles:
        """The model at the period's observations, from a flat sea and with no assimilation."""
        if (key := (period, *couplings.values())) not in self._runs:
            self.say(f"Running the {period} period with {', '.join(f'{g} {v:g}' for g, v in couplings.items())}")
            settings = self.settings.model_copy(update={"physics_by_grid": self._physics_by_grid(couplings)})
            start = self._start(period).astype("datetime64[s]").item()
            mosaic = mosaic_from(settings, self._domains, start, open_boundary=self.forcing.has_boundary_waves)
            heights = np.full(len(self._rows[period]), np.nan)
            for _, rows in self._rows[period].groupby("hour"):
                mosaic.advance(self.forcing, rows["hour"].to_numpy()[0])
                hs, ice = model_at(mosaic, rows["lat"], rows["lon"])
                heights[rows.index] = np.where(ice > MOST_ICE, np.nan, hs)
            self._runs[key] = heights
        return self._runs[key]

    def _physics_by_grid(self, couplings: dict[str, float]) -> dict[str, dict[str, float | str]]:
        given = self.settings.physics_by_grid
        return given | {grid: given.get(grid, {}) | {self._parameter[grid]: value} for grid, value in couplings.items()}

    def _scores(self, period: str, after: dict[str, float]) -> pd.DataFrame:
        rows = self._rows[period].rename(columns={"hs": "observed"})
        old, new = (
            scores(partial_sums(rows.assign(forecast=self._heights(period, values)), ["grid"]), ["grid"])
            for values in (self._before, after)
        )
        grid = old["grid"]
        about = {"period": period, "grid": grid, "parameter": grid.map(self._parameter)}
        values = {"value_before": grid.map(self._before), "value_after": grid.map(after), "n": old["n"]}
        errors = {
            f"{score}_{when}": table[score].round(4)
            for score in ("bias", "rmse")
            for when, table in (("before", old), ("after", new))
        }
        return pd.DataFrame(about | values | errors)

    def _advise(self, table: pd.DataFrame, fitted: dict[str, float]) -> None:
        for grid in self._domains:
            if grid not in fitted:
                self.say(f"{grid}: left as it is, as it has fewer than {_FEWEST_PAIRS} pairs of its own.")
            elif max(ratio := fitted[grid] / self._before[grid], 1 / ratio) > LARGEST_FACTOR - 0.005:
                self.say(f"{grid}: the fit stopped at its limit, so the coupling is probably not the main fault.")
        if (check := table[table["period"] == "check"]).empty:
            raise UserError("--check: all of its observations lie in ice")
        before, after = (
            np.average(check[f"rmse_{when}"] ** 2, weights=check["n"]) ** 0.5 for when in ("before", "after")
        )
        self.say(f"On the check period the RMSE goes from {before:.3f} m to {after:.3f} m.")
        if after >= before:
            self.say("That is no gain: keep the present settings.")
            return
        self.say("To use the fit, set under [products.waves]:")
        for grid, value in fitted.items():
            self.say(f"physics_by_grid.{grid}.{self._parameter[grid]} = {value:g}")
