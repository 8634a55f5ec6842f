"""Time to find and match objects on 601 by 501 points: python benchmarks/objects.py.

It uses a made-up field of showers, and the ICP cases if SUDESTADA_TEST_DATA (default ../shared/data) has them.
"""

import os
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

from sudestada_models.verification import ObjectRules, compare_objects

_GRID_KM, _TARGET_SECONDS, _REPEATS = 4.0, 2.0, 5
_ICP = Path(os.environ.get("SUDESTADA_TEST_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
_ICP /= "land/verification/icp"


def icp_field(path: Path) -> NDArray[Any]:
    """By row and column; the files are by x and y."""
    import rdata

    return np.asarray(next(iter(rdata.read_rda(path).values())), float).T


def cases() -> Iterator[tuple[str, NDArray[Any], NDArray[Any]]]:
    noise = gaussian_filter(np.random.default_rng(0).standard_normal((2, 501, 601)), (0, 5, 5))
    showers = 10 * np.maximum(noise / noise.std() - 1, 0)
    yield "made-up showers", showers[0], showers[1]
    for names in (("wrf4ncar0531", "obs0601"), ("pert004", "pert000"), ("geom005", "geom000")) if _ICP.is_dir() else ():
        forecast, observed = (icp_field(_ICP / f"{name}.rda") for name in names)
        yield f"ICP {names[0]}", forecast, observed


def main() -> None:
    rules = ObjectRules(">=1", merge_threshold=">=0.5", wet_only=True)
    print(
        f"case                objects   pairs   CPU s  wall s   (medians of {_REPEATS}; target {_TARGET_SECONDS:g} s)"
    )
    for name, forecast, observed in cases():
        cpu, wall = [], []
        for _ in range(_REPEATS):
            began = time.process_time(), time.perf_counter()
            found = compare_objects(forecast, observed, rules, _GRID_KM)
            cpu.append(time.process_time() - began[0])
            wall.append(time.perf_counter() - began[1])
        seconds = f"{statistics.median(cpu):7.2f} {statistics.median(wall):7.2f}"
        print(f"{name:19} {len(found.objects):7} {len(found.pairs):7} {seconds}")


if __name__ == "__main__":
    main()
