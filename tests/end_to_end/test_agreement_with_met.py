"""Against the output of MET 12.0.0, and the known shifts of the ICP cases."""

from collections import Counter, defaultdict
from functools import cache

import eccodes
import numpy as np
import pandas as pd
import pytest

from objects import icp_field
from sudestada_adapters.formats import decode
from sudestada_adapters.formats._met_polygon import read_polygon
from sudestada_adapters.writers._met_stat import COLUMNS, StatSeries
from sudestada_models.verification import ObjectRules, compare_objects, contingency_statistics, continuous_statistics
from sudestada_models.verification._masks import in_polygon
from sudestada_models.verification._object_fields import compare_fields, positions
from sudestada_models.verification._sampling import Sampler
from sudestada_models.verification._series import SERIES, WIND_SERIES, as_pairs, winds_of
from sudestada_models.verification._thresholds import Threshold
from sudestada_models.verification._totals import COUNTS, contingency_counts, vector_means, vector_sums
from support.made_up_models import stat_lines

HALF_A_DIGIT = 0.5e-5 + 1e-9


@pytest.fixture(scope="module")
def folder(shared_data):
    return shared_data / "land/verification"


def only(path, *names):
    """A GRIB file with the messages that have these short names and levels, as decoding them all takes long."""
    kept = []
    with path.open("rb") as file:
        while (message := eccodes.codes_grib_new_from_file(file)) is not None:
            if (eccodes.codes_get(message, "shortName"), eccodes.codes_get(message, "level")) in names:
                kept.append(eccodes.codes_get_message(message))
            eccodes.codes_release(message)
    return b"".join(kept)


@cache
def fields(path):
    return {field.name: field for field in decode(only(path, ("tp", 0), ("r", 500)), "x").grids}


def assert_as_printed(line_type, printed, ours, tolerance=HALF_A_DIGIT):
    """Bootstrap limits are random."""
    theirs = {
        name: np.nan if cell == "NA" else float(cell)
        for name, cell in zip(COLUMNS[line_type], printed, strict=True)
        if "_BC" not in name
    }
    assert {name: ours.get(name, np.nan) for name in theirs} == pytest.approx(theirs, abs=tolerance, nan_ok=True)


def before_printing(pairs):
    """MET's observations, and the forecasts of the run in NetCDF, were in single precision, which restores them."""
    in_netcdf = pairs.model.iloc[0] == "FCST"
    return pairs.forecast.astype(np.float32 if in_netcdf else float), pairs.observed.astype(np.float32)


def test_mets_statistics_from_its_matched_pairs(folder):
    checked = Counter()
    for path in sorted(folder.glob("point_stat/*.stat")):
        read = decode(path.read_bytes(), "x").observations["pair"]
        pairs = as_pairs(read.assign(obs_time=read.time))
        series = {key[:3]: own for key, own in pairs.groupby(SERIES)}
        for line_type, header, printed in stat_lines(path.read_text()):
            variable, level, mask, threshold = header[9], header[11], header[16], header[19]
            if line_type == "VL1L2":
                own = pairs[pairs.level == level]
                winds = winds_of(own.assign(observed=before_printing(own)[1].astype(float)))
                assert_as_printed(line_type, printed, vector_means(vector_sums(winds, WIND_SERIES)).iloc[0])
            elif (own := series.get((variable, level, mask))) is None or "CDP" in threshold:
                continue
            elif line_type in ("CNT", "SL1L2"):
                climate = (own.forecast_climate, own.observed_climate)
                ours = continuous_statistics(*before_printing(own), climate=climate)
                # Wind speeds are derived, and nothing restores the digits that MET did not print.
                assert_as_printed(line_type, printed, ours, 3e-5 if variable == "WIND" else HALF_A_DIGIT)
            elif line_type in ("CTC", "CTS", "FHO"):
                counts = contingency_counts(own, [], Threshold.parse(threshold))[COUNTS].iloc[0]
                assert_as_printed(line_type, printed, contingency_statistics(*counts))
            else:
                continue
            checked[line_type] += 1
    assert checked == {"CNT": 10, "SL1L2": 10, "VL1L2": 2, "CTC": 12, "CTS": 12, "FHO": 12}


def test_mets_categorical_scores_of_tables_that_have_all_four_cells(folder):
    """The tables of the matched pairs above each have an empty row."""
    checked = 0
    for path in folder.glob("case_20050807/met_output/*.stat"):
        lines = stat_lines(path.read_text())
        tables = {header[:22]: printed[1:5] for line_type, header, printed in lines if line_type == "CTC"}
        for header, printed in (line[1:] for line in lines if line[0] == "CTS"):
            ours = contingency_statistics(*map(int, tables[header[:22]]), alpha=float(header[22]))
            assert_as_printed("CTS", printed, ours)
            checked += 1
    assert checked == 110


def test_our_lines_of_pairs_are_mets(folder):
    path = folder / "point_stat/point_stat_NCPINT_NDAS_240000L_20080808_120000V.stat"
    read = decode(path.read_bytes(), "x").observations["pair"].query("variable == 'TT' and mask == 'LMV'")
    pairs = as_pairs(read.assign(obs_time=read.time + pd.to_timedelta(read.obs_offset_s, "s")))
    theirs = [row for row in map(str.split, path.read_text().splitlines()) if {"TT", "LMV", "MPR"} <= set(row)]
    ours = [line.split() for line in StatSeries(pairs).pair_lines()]
    assert len(ours) == 40
    assert ours == [[*row[:33], "NA", *row[34:]] for row in theirs]  # the quality mark is not kept


def test_mets_6750_nearest_points(folder):
    case = folder / "case_20100101"
    rows = [line.split() for line in (case / "ensemble_stat_20100101_120000V_orank.txt").read_text().splitlines()]
    theirs = {row[26]: list(map(float, row[36:42])) for row in rows if row[16:18] == ["FULL", "NEAREST"]}
    gauges = decode((case / "precip24_2010010112.ascii").read_bytes(), "x").observations["station"]
    members = [fields(next(case.glob(f"*gep{number}_*")))["rain"] for number in (1, 5, 2, 6, 3, 7)]
    sampler = Sampler(members[0], gauges.lat, gauges.lon, "nearest")
    ours = pd.DataFrame(np.transpose([sampler(member) for member in members]), gauges.platform).dropna()
    assert (ours.size, set(ours.index)) == (6750, set(theirs))
    np.testing.assert_allclose(ours, [theirs[name] for name in ours.index], atol=1e-4)


def mode_inputs(folder, forecast, hours):
    case = folder / "case_20050807"
    predicted = fields(case / f"wrf_2005080700_{forecast}.grib")
    if not hours:
        return predicted["humidity_500"], fields(case / "wrf_2005080712_f00.grib")["humidity_500"]
    hourly = [fields(path)["rain"].to_numpy().astype(float) for path in sorted(case.glob("stage2/*"))[:hours]]
    return predicted["rain"], predicted["rain"].copy(data=sum(hourly))


def test_the_start_of_a_run_has_no_rain_to_replace_the_measured_rain_of_its_time(folder):
    assert set(fields(folder / "case_20050807/wrf_2005080712_f00.grib")) == {"rain_0h", "humidity_500"}


def test_a_polygon_holds_the_points_that_met_counts(folder):
    forecast, observed = mode_inputs(folder, "f24", 24)
    name, vertices = read_polygon((folder / "case_20050807/LMV.poly").read_bytes())
    inside = in_polygon(vertices, *positions(forecast))
    found = continuous_statistics(forecast.to_numpy()[inside], observed.to_numpy()[inside])
    assert (name, found["TOTAL"], found["FBAR"], found["OBAR"]) == pytest.approx(
        ("LMV", 524, 3.12745, 2.58435), abs=1e-5
    )


_OBJECT = {"area": "AREA", "x": "CENTROID_X", "y": "CENTROID_Y", "angle": "AXIS_ANG", "length": "LENGTH"}
_OBJECT |= {"width": "WIDTH", "complexity": "COMPLEXITY"}
_PAIR = {"interest": "INTEREST", "angle_difference": "ANGLE_DIFF", "intersection": "INTERSECTION_AREA"}
_PAIR |= {
    "overlap": "INTERSECTION_OVER_AREA",
    "aspect_difference": "ASPECT_DIFF",
    "complexity_ratio": "COMPLEXITY_RATIO",
}


@pytest.mark.parametrize(
    ("run", "forecast", "hours", "rules"),
    [
        ("120000A", "f12", 12, ObjectRules(">=2.5", merge_threshold=">=1.25", wet_only=True)),
        ("240000A", "f24", 24, ObjectRules(">=5", least_area=10, wet_only=True)),
        ("000000A", "f12", 0, ObjectRules(">=80")),
    ],
)
def test_mets_three_mode_runs(folder, run, forecast, hours, rules):
    met = pd.read_csv(
        next(folder.glob(f"case_20050807/met_output/mode_*_{run}_obj.txt")), sep=r"\s+", index_col="OBJECT_ID"
    )
    found = compare_fields(*mode_inputs(folder, forecast, hours), rules, grid_km=40)

    def like(pattern):
        return met[met.index.str.fullmatch(pattern)]

    def assert_same(ours, ids, columns, tolerance=1e-5):
        np.testing.assert_allclose(ours[list(columns)], met.loc[ids, list(columns.values())], atol=tolerance)

    def their_id(row):
        theirs = like(f"{row.side[0].upper()}...")
        return np.hypot(theirs.CENTROID_X - row.x, theirs.CENTROID_Y - row.y).idxmin()

    ids = {(row.side, row.object): their_id(row) for row in found.objects.itertuples()}
    assert sorted(ids.values()) == like("[FO]...").index.tolist()
    assert_same(found.objects, list(ids.values()), _OBJECT)
    assert_same(
        found.objects, list(ids.values()), {"intensity_50": "INTENSITY_50", "intensity_90": "INTENSITY_90"}, 0.002
    )
    assert found.objects["cluster"].tolist() == [int(met.OBJECT_CAT[name][2:]) for name in ids.values()]

    pair_ids = [f"{ids['forecast', row.forecast]}_{ids['observed', row.observed]}" for row in found.pairs.itertuples()]
    assert sorted(pair_ids) == like("F..._O...").index.tolist()
    assert_same(found.pairs, pair_ids, _PAIR)
    assert_same(found.pairs / 40, pair_ids, {"centroid_km": "CENTROID_DIST", "boundary_km": "BOUNDARY_DIST"})
    assert_same(found.cluster_objects, like("C[FO]...").index, _OBJECT)
    assert_same(found.clusters, like("CF..._CO...").index, _PAIR)


def test_the_known_shifts_of_the_icp_geometric_cases(folder):
    observed, found = icp_field(folder / "icp/geom000.rda"), defaultdict(list)
    for case in range(1, 6):
        rules = ObjectRules(">0", radius=0, farthest_km=1000)
        result = compare_objects(icp_field(folder / f"icp/geom00{case}.rda"), observed, rules, 4)
        (pair,) = result.pairs.itertuples()
        for name, value in {"dx": pair.dx, "dy": pair.dy, "area": result.objects["area"][0]}.items():
            found[name].append(round(value, 6))
        found["angle"].append(result.objects["angle"][0])
    assert found["dx"] == [50, 200, 125, 125, 125]
    assert found["dy"] == [0] * 5
    assert found["area"] == [7815, 7815, 31397, 7815, 62789]
    assert [found["angle"][case] for case in (0, 1, 3, 4)] == [90, 90, 0, 0]  # the third is a circle


def test_the_products_on_the_real_files_with_no_settings(folder, bench):
    """The forecast and the analysis both cover the same hours from the same start, and neither replaces the other."""
    case = folder / "case_20100101"
    names = ("arw-fer-gep1_2009123112_f24.grib", "precip24_2010010112.ascii", "ST4.2010010112.24h")
    bench.open({"point-scores": {"plots": False}, "object-scores": {"plots": False}})
    bench.work(**{name: (case / name).read_bytes() for name in names})
    rows = [line.split() for line in (case / "ensemble_stat_20100101_120000V_orank.txt").read_text().splitlines()]
    errors = np.array([float(row[36]) - float(row[31]) for row in rows if row[16:18] == ["FULL", "NEAREST"]])
    scores = bench.inputs.results("point-scores")[-1].table().set_index("lead_h")
    expected = ["rain", "A24", "FULL", 1125, errors.mean(), np.sqrt((errors**2).mean())]
    assert scores.loc[24].tolist()[:6] == pytest.approx(expected, abs=1e-4)
    (objects,) = bench.inputs.results("object-scores")[0].table().itertuples()
    assert (objects.level, objects.lead_h, objects.n) == ("A24", 24, 169 * 154 - 10546)
    assert objects.clusters > 0
