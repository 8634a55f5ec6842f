"""Where the wave model's time goes on one case, and how it scales with threads and points. Start-up is left out.

    python benchmarks/wave_scaling.py CASE.nc [--repeats N]

Ten times the points is the case ten times over. Operations are counted in a second process, whose kernels
are compiled with a counter at each vector addition, subtraction, multiplication and division.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter

import numba
import numpy as np
import xarray as xr
from llvmlite import ir

from sudestada_models.waves import Domain, Forcing, SpectralGrid, TimeSteps, WaveModel
from sudestada_models.waves._kernel.lanes import WIDTH
from sudestada_models.waves._kernel.memory import aligned_zeros, strip

PARTS = {"apply_sources": "source terms", "propagate": "propagation"}


def repeated(case, copies):
    """Half of the copies side by side, and the other half as their mirror image in the other hemisphere."""
    if copies == 1:
        return case
    wide = xr.concat([case[["depth", "mask", "u10", "v10"]]] * (copies // 2), "lon")
    step = float(case.lon[1] - case.lon[0])
    wide = wide.assign_coords(lon=step * np.arange(wide.sizes["lon"]) - 179)
    both = xr.concat([wide, wide.assign(v10=-wide.v10).assign_coords(lat=-wide.lat)], "lat").sortby("lat")
    return both.reindex(lat=np.arange(both.lat[0], both.lat[-1] + step / 2, step), fill_value=0)


def run(case, threads=1, copies=1, meter=time.perf_counter):
    """What the meter gained in each part and in all, for each sea point and step."""
    fields = repeated(case, copies)
    model = WaveModel(
        Domain.from_dataset(fields).without_boundary(),
        case.time.values[0],
        spectral_grid=SpectralGrid.from_axes(case.frequency, case.direction),
        steps=TimeSteps(case.dt_global_s, case.dt_xy_s, case.dt_refraction_s, case.dt_source_min_s),
        threads=threads,
    )
    used = Counter()

    def metered(name, function):
        def call(*arguments, **options):
            before = meter()
            function(*arguments, **options)
            used[name] += meter() - before

        return call

    for method, name in PARTS.items():
        setattr(model._solver, method, metered(name, getattr(model._solver, method)))
    metered("all", model.advance)(Forcing(fields), case.time.values[-1])
    point_steps = len(model.domain.points[0]) * case.duration_h * 3600 / case.dt_global_s
    return {name: float(amount / point_steps) for name, amount in used.items()}


def count_operations(case):
    counter = np.zeros(1, np.int64)

    def counting(build):
        def build_and_count(builder, left, *arguments, **options):
            if isinstance(left.type, ir.VectorType):
                whole = ir.IntType(64)
                address = builder.inttoptr(whole(counter.ctypes.data), whole.as_pointer())
                builder.store(builder.add(builder.load(address), whole(WIDTH)), address)
            return build(builder, left, *arguments, **options)

        return build_and_count

    for name in ("fadd", "fsub", "fmul", "fdiv"):
        setattr(ir.IRBuilder, name, counting(getattr(ir.IRBuilder, name)))
    return run(case, meter=lambda: int(counter[0]))


@numba.njit
def multiply_and_add(values, rounds):
    """Twelve independent chains, enough to keep every multiply-add unit busy."""
    lanes = strip(values)
    a, b, c, d, e, f = lanes[0], lanes[1], lanes[2], lanes[3], lanes[4], lanes[5]
    g, h, i, j, k, m = lanes[6], lanes[7], lanes[8], lanes[9], lanes[10], lanes[11]
    x, y = lanes[12], lanes[13]
    for _ in range(rounds):
        a, b, c, d, e, f = a * x + y, b * x + y, c * x + y, d * x + y, e * x + y, f * x + y
        g, h, i, j, k, m = g * x + y, h * x + y, i * x + y, j * x + y, k * x + y, m * x + y
    lanes[0] = a + b + c + d + e + f + g + h + i + j + k + m


def peak_rate(rounds=100_000_000):
    values = aligned_zeros(14 * WIDTH)
    multiply_and_add(values, 1)
    began = time.perf_counter()
    multiply_and_add(values, rounds)
    return 24 * WIDTH * rounds / (time.perf_counter() - began)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--count", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    case = xr.load_dataset(arguments.case)
    if arguments.count:
        print(json.dumps(count_operations(case)))
        return
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, __file__, arguments.case, "--count"]
        operations = json.loads(subprocess.check_output(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}))

    ways = [(threads, copies) for copies in (1, 10) for threads in (1, 2)]
    run(case)
    rounds = [{way: run(case, *way) for way in ways} for _ in range(arguments.repeats)]
    best = {way: min((times[way] for times in rounds), key=lambda parts: parts["all"]) for way in ways}
    for (threads, copies), parts in best.items():
        print(
            f"{copies:2} times the points, {threads} threads: {1e6 * parts['all']:.2f} µs per point and step, "
            f"{best[1, copies]['all'] / parts['all']:.2f} times one thread"
        )
    peak = max(peak_rate() for _ in range(arguments.repeats))
    for name, seconds in best[1, 1].items():
        rate = operations[name] / seconds
        print(
            f"{name:14}{seconds / best[1, 1]['all']:5.0%} of the time, {operations[name]:8.0f} operations per point "
            f"and step, {rate / 1e9:.0f} GFLOP/s, {rate / peak:.0%} of the peak of {peak / 1e9:.0f}"
        )


if __name__ == "__main__":
    main()
