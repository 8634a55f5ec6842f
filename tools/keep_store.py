"""Write tests/stores/FORMAT.zip: a small store of made-up data as this version writes it, with what it then printed.

Run it from the project's folder at each release whose format is new. The tests open every such store.
"""

import sqlite3
import subprocess
import sys
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

import pandas as pd

sys.path.insert(0, "tests")
from support import made_up

CONFIGURATION = """\
home = "home"
synthetic = true
[products.ducts]
[products.soil]
[products.waves]
grids = [{ south = -42, north = -39, west = -48, east = -45, resolution = 1 }]
sites = [{ name = "Offshore", lat = -41, lon = -46 }]
forecast_hours = 6
every_hours = 3
spin_up_hours = 6
threads = 1
[products.wave-scores]
[products.marine]
areas = [{ name = "Shelf", box = [-42, -40, -47, -45] }]
[products.warnings]
force = [6]
"""
FILES = {
    "stations.csv": made_up.STATIONS.encode(),
    "days.csv": made_up.station_days("2019-01-01", "2019-12-31", "A"),
    "correction.csv": b"station,date,rain\nA,2019-12-10,77\nA,2020-01-01,-5\n",
    "sounding.html": made_up.sounding(),
    "buoy.csv": b"station,time,lat,lon,hs\nB1,2020-01-01T03:00,-41,-46,1.5\nB1,2020-01-01T09:00,-41,-46,2.5\n",
    "track.csv": b"mission,time,lat,lon,hs\nJ,2020-01-01T08:00Z,-40,-46,2\n",
    "rubbish": b"no format",
    **{
        f"wind-{time:%H}.grib2": made_up.wind_grib(time, [0, 3, 6])
        for time in pd.date_range("2020-01-01", periods=2, freq="6h")
    },
}


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def sudestada(*arguments):
            command = [sys.executable, "-m", "sudestada", *arguments]
            return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout

        (folder / "sudestada.toml").write_text(CONFIGURATION)
        (folder / "in").mkdir()
        for file, data in FILES.items():
            (folder / "in" / file).write_bytes(data)
        sudestada("replay", "in")
        for what in ("observations", "bulletins"):
            (folder / f"{what}.csv").write_bytes(sudestada("export", what))
        if b"backup" in sudestada("--help"):
            sudestada("backup", "backup.zip")
        with closing(sqlite3.connect(folder / "home/sudestada.db")) as db:
            (format,) = db.execute("SELECT version_num FROM alembic_version").fetchone()
        with zipfile.ZipFile(f"tests/stores/{format}.zip", "x", zipfile.ZIP_LZMA) as archive:
            for path in sorted(folder.rglob("*")):
                if path.is_file() and path.parent != folder / "in":
                    archive.write(path, path.relative_to(folder))


if __name__ == "__main__":
    main()
