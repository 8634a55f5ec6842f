"""CPU time of `surface-layer`, `hail` and `airglow` on made-up records, from the file to the tables."""

import sys
import tempfile
import time
from pathlib import Path

from sudestada._one_shot import run_product

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.made_up_field import mast_table, pad_table, photometer_table

CASES = (
    ("surface-layer", mast_table, 73, "days", {}),
    ("hail", pad_table, 24, "storms", {"intercept_mm": 4, "slope": 1.2}),
    ("airglow", photometer_table, 50, "nights", {}),
)

with tempfile.TemporaryDirectory() as folder:
    file = Path(folder, "record.csv")
    for name, table, usual, unit, settings in CASES:
        for size in (1, usual, 10 * usual):  # the first loads the libraries
            file.write_text(text := table(size))
            start = time.process_time()
            run_product(name, [file], settings, None)
            if size > 1:
                print(f"{name}: {size} {unit}, {text.count(chr(10)) - 1:,} rows: {time.process_time() - start:.1f} s")
