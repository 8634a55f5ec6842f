"""The wave model against stored WAVEWATCH III results: python benchmarks/agreement.py DATA/ww3

Each function runs one case as the peer ran it and returns the differences. The tests put bounds on the same figures.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_models.waves import (
    Ardhuin2010,
    Domain,
    Forcing,
    SpectralGrid,
    TimeSteps,
    TolmanChalikov,
    WaveModel,
    sea_state,
    wave_trains,
)
from sudestada_models.waves._domain import mesh_of
from sudestada_models.waves._solver import Solver
from sudestada_models.waves._transport.mesh import Mesh

GRID = SpectralGrid(n_frequencies=25)
WESTERLY = 1.5 * np.pi
NO_AVERAGING = Ardhuin2010(averaging_along=0, averaging_across=0)


def endless_coast(depth, mask, dx, steps, physics=None, grid=GRID):
    """One row of cells, with nothing varying along the coast. With an infinite dx, the cells are separate points."""
    depth, mask = np.array([depth], float), np.array([mask], np.int8)
    mesh = Mesh(depth, mask, np.array([dx], float), np.inf, np.zeros(1), np.ones(1))
    return Solver(mesh, grid, physics or Ardhuin2010(), steps, threads=1)


def parameters(solver):
    return pd.DataFrame(sea_state(solver.spectra[:, :, solver.mesh.wet_cells], solver.grid))


def angle_between(a, b):
    return np.abs((np.asarray(a) - np.asarray(b) + 180) % 360 - 180)


def grow(winds, hours=72, physics=None, grid=GRID, direction=lambda hour: WESTERLY):
    """Hourly sea state of deep-water points under steady winds."""
    count = len(winds)
    solver = endless_coast([4000] * count, [1] * count, np.inf, TimeSteps(900, 900, 900, 15), physics, grid)
    states = []
    for step in range(1, 4 * hours + 1):
        solver.set_wind(np.array(winds, float), np.full(count, direction(step / 4)))
        solver.apply_sources(900)
        if step % 4 == 0:
            states.append(parameters(solver).assign(u10_m_s=winds, time_h=step // 4))
    return pd.concat(states)


def duration(folder, physics=None, table="st4.csv"):
    """The largest relative difference of Hs at 10 to 20 m/s, from 24 h."""
    peer = pd.read_csv(folder / "duration" / table).query("stepping == 'standard' and time_h >= 24")
    both = grow([10, 15, 20], physics=physics).merge(peer)
    return {"hs": (both.hs / both.hs_m - 1).abs().max()}


def duration_st2(folder):
    """The same for Tolman and Chalikov, whose stored runs have no drag cap."""
    return duration(folder, TolmanChalikov(drag_cap=1), "st2.csv")


def turning_wind(folder):
    peer = pd.read_csv(folder / "turning-wind" / "turning.csv").query("time_h >= 24").astype({"time_h": float})
    ours = grow([10, 20], direction=lambda hour: WESTERLY if hour <= 24 else np.pi).astype({"time_h": float})
    both = ours.merge(peer)
    return {"hs": (both.hs / both.hs_m - 1).abs().max(), "dir": angle_between(both.dir, both.dir_from_deg).max()}


def fetch(folder):
    """From the tenth cell on, where the peer's state is steady."""
    differences = {}
    peer = pd.read_csv(folder / "fetch" / "fetch.csv")
    for run in pd.read_csv(folder / "fetch" / "inputs.csv").itertuples():
        steps = TimeSteps(run.dt_global_s, run.dt_xy_s, run.dt_global_s, run.dt_source_min_s)
        solver = endless_coast([run.depth_m] * run.sea_cells, [1] * run.sea_cells, run.dx_m, steps)
        solver.set_wind(np.full(run.sea_cells, float(run.u10_m_s)), np.full(run.sea_cells, WESTERLY))
        for step in range(run.duration_h * 3600 // run.dt_global_s):
            solver.propagate(run.dt_global_s, step % 2)
            solver.apply_sources(run.dt_global_s)
        ratio = parameters(solver).hs.to_numpy()[:100] / peer[peer.grid == run.grid].hs_m.to_numpy()
        differences[f"hs, {run.grid} grid"] = np.abs(ratio[9:] - 1).max()
    return differences


def slope(folder):
    case, peer = xr.load_dataset(folder / "slope" / "inputs.nc"), pd.read_csv(folder / "slope" / "slope.csv")
    results = []
    for incident in case.incident_dir.values:
        solver = endless_coast(case.depth, case.mask, 500, TimeSteps(15, 15, 5, 15), NO_AVERAGING)
        solver.spectra[:, :, solver.mesh.wet_cells] = case.efth.sel(incident_dir=incident).values[:, :, None]
        for step in range(12 * 240):
            solver.propagate(15, step % 2)
        x = case.x.values[case.mask.values > 0].astype(int)
        results.append(parameters(solver).assign(incident_dir_deg=int(incident), x_m=x))
    both = pd.concat(results).merge(peer)
    return {
        "hs": (both.hs / both.hs_m - 1).abs().max(),
        "dir": angle_between(both.dir, both.dir_from_deg).max(),
        "hs against linear theory": (both.hs / both.hs_linear_theory_m - 1).abs().max(),
    }


def great_circle(folder):
    """On day 5: the largest difference of Hs over the peer's highest, with and without averaging."""
    case = xr.load_dataset(folder / "great-circle" / "inputs.nc")
    peer = xr.load_dataset(folder / "great-circle" / "fields.nc").isel(time=-1)
    mesh, differences = mesh_of(Domain.from_dataset(case)), {}
    for name, physics in (("hs", Ardhuin2010()), ("hs_noavg", NO_AVERAGING)):
        solver = Solver(mesh, GRID, physics, TimeSteps(3600, 1500, 1800, 15), threads=2)
        solver.spectra[:] = case.efth_unit.values[:, :, None] * mesh.to_cells(case.hs_initial.values) ** 2
        for step in range(120):
            solver.propagate(3600, step % 2)
        hs = mesh.to_grid(sea_state(solver.spectra, GRID)["hs"])
        differences[name] = np.nanmax(np.abs(hs - peer[name].values)) / float(peer[name].max())
    return differences


def run_case(path, every_hours, threads=None):
    case = xr.load_dataset(path)
    steps = TimeSteps(case.dt_global_s, case.dt_xy_s, case.dt_refraction_s, case.dt_source_min_s)
    model = WaveModel(Domain.from_dataset(case), case.time.values[0], spectral_grid=GRID, steps=steps, threads=threads)
    return xr.concat(list(model.run(Forcing(case), case.time.values[-1], every_hours=every_hours)), "time")


def field_difference(ours, peer, from_hour):
    """The RMS difference of Hs over its mean, at the worst of the peer's times."""
    peer = peer.hs.sel(time=slice(peer.time.values[0] + np.timedelta64(from_hour, "h"), None))
    difference = ours.hs.sel(time=peer.time).values - peer.values
    return float((np.sqrt(np.nanmean(difference**2, axis=(1, 2))) / np.nanmean(peer.values, axis=(1, 2))).max())


def storm(folder):
    ours = run_case(folder / "storm" / "inputs.nc", every_hours=6)
    return {"hs": field_difference(ours, xr.load_dataset(folder / "storm" / "fields.nc"), from_hour=12)}


def partitions(folder):
    """The peer's trains of 0.5 m or more, each against our nearest in period and direction, on the peer's spectra."""
    spectra = xr.load_dataset(folder / "storm" / "spectra.nc", decode_times=False)
    ours = wave_trains(spectra).to_dataframe().reset_index().query("hs > 0").astype({"time": int})
    peer = pd.read_csv(folder / "storm" / "partitions.csv").query("partition > 0 and hs_m >= 0.5")
    both = peer.merge(ours, left_on=["time_h", "station"], right_on=["time", "station"])
    both["turn"] = angle_between(both.dir, both.dir_from_deg)
    both["apart"] = np.log(both.tp / both.tp_s).abs() / 0.2 + both.turn / 30
    both = (
        both.sort_values("apart").drop_duplicates(["time_h", "station", "partition"]).sort_values(["station", "time_h"])
    )
    difference = (both.hs / both.hs_m - 1).abs()
    return {
        "trains": len(peer),
        "hs": difference.max(),
        "beyond 5 %": len(peer) - (difference <= 0.05).sum(),
        "tp": (both.tp / both.tp_s - 1).abs().max(),
        "dir": both.turn.max(),
    }


def hindcast(folder):
    """From hour 72: the field against the peer's, and both models against the two Brazilian buoys, in metres."""
    from sudestada_models._interpolation import Bilinear

    folder = folder / "south-atlantic-2018-10"
    ours = run_case(folder / "inputs.nc", every_hours=3)
    buoys = pd.read_csv(folder / "buoys.csv")
    buoys["time"] = pd.to_datetime(buoys.time).dt.tz_localize(None)
    buoys = buoys[buoys.time >= ours.time.values[0] + np.timedelta64(72, "h")]
    at_buoys = Bilinear(ours.lat, ours.lon, buoys.lat, buoys.lon)(ours.hs.sel(time=buoys.time.values).values).diagonal()
    return {
        "hs": field_difference(ours, xr.load_dataset(folder / "fields.nc"), from_hour=72),
        "pairs": len(buoys),
        "rmse_m": np.sqrt(np.mean((at_buoys - buoys.observed_hs_m) ** 2)),
        "peer_rmse_m": np.sqrt(np.mean((buoys.ww3_hs_m - buoys.observed_hs_m) ** 2)),
    }


CASES = (duration, duration_st2, turning_wind, fetch, slope, great_circle, storm, partitions, hindcast)

if __name__ == "__main__":
    for comparison in CASES:
        if comparison.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            figures = comparison(Path(sys.argv[1]))
            print(f"{comparison.__name__:14}", ", ".join(f"{name}: {value:.4g}" for name, value in figures.items()))
