import numpy as np
import pandas as pd
import xarray as xr

from sudestada._explain import find_run
from sudestada._reproduce import reproduce
from sudestada_adapters.writers import write_netcdf
from sudestada_models._wave_feedback.sphere import distance_km
from support.made_up import wind_grib
from support.made_up_sea import AREA, GALE, START, WAVES, Sea, between

MARINE = {"marine": {"areas": [AREA], "hours": 24, "heading": "WWST02 SABM"}}
BOTH = MARINE | {"warnings": {}}


def pressure(folder, strength=1):
    """A low that goes 8° east in a day and deepens from 990 to 970 hPa, and a steady high."""
    hours, lat, lon = np.meshgrid(np.arange(0, 25, 3), np.arange(-65.0, -14), np.arange(-80.0, -9), indexing="ij")
    low = (25 + hours / 1.2) * np.exp(-((distance_km(lat, lon, -45 + 0 * hours, -55 + hours / 3) / 500) ** 2))
    high = 12 * np.exp(-((distance_km(lat, lon, -30, -35) / 700) ** 2))
    coords = {"time": pd.date_range(START, periods=9, freq="3h"), "lat": lat[0, :, 0], "lon": lon[0, 0]}
    coords["forecast_reference_time"] = xr.DataArray(
        np.datetime64(START), attrs={"standard_name": "forecast_reference_time"}
    )
    slp = (
        ("time", "lat", "lon"),
        1015 + strength * (high - low),
        {"units": "hPa", "standard_name": "air_pressure_at_mean_sea_level"},
    )
    write_netcdf(xr.Dataset({"slp": slp}, coords), folder / "slp.nc")
    return (folder / "slp.nc").read_bytes()


def test_warnings_synopsis_and_forecast_come_in_that_order_in_both_languages(bench, tmp_path):
    sea = Sea(bench, BOTH, languages=["en", "es"]).at(4)
    bench.work(slp=pressure(tmp_path))
    sea.cycle(
        0,
        wind_speed=lambda hour, lat, lon: np.where(hour < 18, 9.0, np.where((lat == -43) & (lon == -46), GALE, 14.0)),
        wind_dir=between(0, 15, 315.0, 225.0),
        hs=lambda hour, lat, lon: 2 + (lon + 50) / 4,
        **{"hs_swell1": 1.5, "dir_swell1": 180, "tp_swell1": 12},
    )
    expected = {
        "en": [
            "WWST02 SABM 010000 SECURITE",
            "PART 1. WARNINGS GALE WARNING: Offshore (issued 2020-01-01 05:00 UTC) From 2020-01-01 15:00 UTC",
            "wind SW up to force 8 (37 kt) locally, strongest near 43.0°S 46.0°W. PART 2.",
            "Low 990 at 45.0°S 55.0°W, moving E at 15 kt and deepening. Expected 970 at 45.0°S 47.0°W",
            "High 1027 at 30.0°S 35.0°W, almost stationary.",
            "Wind NW force 5. Sea moderate to rough, 2.0 to 3.0 m. Swell S up to 1.5 m, period 12 s.",
            "Wind NW force 5, becoming SW force 7, locally 8.",
        ],
        "es": [
            "PARTE 1. AVISOS AVISO DE TEMPORAL: Offshore",
            "Depresión de 990 en 45.0°S 55.0°W, desplazándose hacia el E a 15 kt y profundizándose.",
            "Viento del NO fuerza 5. Fuerte marejada a mar gruesa, 2.0 a 3.0 m. Mar de fondo del S de hasta 1.5 m",
        ],
    }
    for language, phrases in expected.items():
        text = sea.text(language=language)
        assert "REVISI" not in text
        assert sorted(phrases, key=text.index) == phrases
    assert bench.inputs.results("marine")[0].table()[["force_peak", "sea_state_high"]].values.tolist() == [
        [5, 5],
        [8, 5],
    ]

    sea.cycle(6, wind_speed=26.0)
    with bench.centre.store.db.read() as connection:
        runs = [find_run(connection, product, START, None, None) for product in BOTH]
    for run in runs:
        assert run.revision == 1
        assert "2 bulletins are the same" in reproduce(bench.centre, run)


def test_a_gale_is_announced_without_the_product_warnings_and_pressure_that_comes_late_reissues(bench, tmp_path):
    sea = Sea(bench, MARINE).cycle(
        0, wind_speed=between(12, 15, GALE), hs=lambda hour, lat, lon: np.where(lat < -41, np.nan, 1)
    )
    assert "PART 1. WARNINGS GALE WARNING: Offshore From 2020-01-01 09:00 UTC to 2020-01-01 18:00 UTC" in sea.text()
    assert "Not available: no sea-level pressure field" in sea.text()
    assert "Sea ice covers part of the area." in sea.text()
    bench.work(slp=pressure(tmp_path, 0))
    assert "The model shows no closed low or high" in sea.text()


def test_only_a_sound_cycle_says_that_there_are_no_warnings(bench):
    sea = Sea(bench, BOTH).cycle(0, hours=60)
    assert "PART 1. WARNINGS No warnings. PART 2" in sea.text()
    bench.tick()
    for words, step in {
        "CAUTION: the latest winds came late": lambda: sea.cycle(6, degraded=True),
        "CAUTION: the forecast is shorter than usual": lambda: sea.cycle(12, hours=9),
        "That of 2020-01-01 12:00 UTC stands in": lambda: sea.at(25.5).bench.tick(),
        "Offshore NO FORECAST IS AVAILABLE": lambda: sea.at(31.5).bench.tick(),
    }.items():
        step()
        assert words in sea.text()
        assert "WARNINGS CANNOT BE RULED OUT" in sea.text()


def test_a_bulletin_without_its_cycle_still_repeats_the_warnings_and_a_backfill_does_not(bench):
    sea = Sea(bench, BOTH).cycle(30, hs=5.0)
    bench.tick()
    sea.at(43.5).bench.tick()
    assert ("stands in" in sea.text(), "HIGH WAVE WARNING: Offshore" in sea.text()) == (True, True)
    old = " ".join(sea.cycle(0, hs=7.0).bench.bulletins("marine")[0].text.split())
    assert "WARNINGS This forecast reaches a warning threshold, though no warning was issued, for: Offshore." in old


def test_from_real_pressure_and_the_wave_model_itself(bench, shared_data):
    waves = WAVES | {
        "forecast_hours": 3,
        "every_hours": 3,
        "threads": 1,
        "sites": [{"name": "A", "lat": -41, "lon": -46}],
    }
    bench.at("2025-01-16T22:00").open(BOTH | {"waves": waves})
    field = (shared_data / "marine/nwp/ecmwf_opendata_2025011518_24h_msl_2t.grib2").read_bytes()
    bench.work(field=field, wind=wind_grib("2025-01-16T18:00", [0, 3], u=-15, v=15))
    text = " ".join(bench.bulletins("marine")[-1].text.split())
    assert (
        "From the model run of 2025-01-15 18:00 UTC. Low 1009 at 41.5°S 56.5°W. High 1022 at 35.0°S 37.5°W. F" in text
    )
    assert "Wind SE force 9." in text
    assert [event["place"] for event in bench.events("warning.issued") if event["hazard"] == "wind"] == [
        "Offshore",
        "A",
    ]
