import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

RUN = """
import sys
from pathlib import Path
from sudestada_models.waves import *
from sudestada_models.waves._physics.integration import integrate_sources
from sudestada_models.waves._transport.propagation import propagate_frequency
from support.made_up import steady_wind
from support.seas import HOUR, START, ocean
model = WaveModel(ocean(range(-45, -35), range(-50, -40)), START)
model.advance(Forcing(steady_wind([START, START + 12 * HOUR], 14, 5)), START + 12 * HOUR)
print(float(model.fields().hs.mean()))
for kernel in (integrate_sources, propagate_frequency) if sys.argv[1:] else ():
    print("".join(kernel.inspect_asm().values()).count("%zmm"))
"""


def test_the_kernels_run_without_avx512_and_give_the_same_sea(tmp_path):
    environment = os.environ | {"PYTHONPATH": os.fspath(Path(__file__).parents[2])}
    older = {
        "NUMBA_CPU_NAME": "x86-64" if platform.machine() == "x86_64" else "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": os.fspath(tmp_path),
    }

    def run(*arguments, **more):
        done = subprocess.run(
            [sys.executable, "-c", RUN, *arguments], env=environment | more, capture_output=True, text=True, check=True
        )
        return list(map(float, done.stdout.split()))

    height, *wide_registers = run("and count", **older)
    assert wide_registers == [0, 0]
    assert height == pytest.approx(run()[0], rel=1e-3)
