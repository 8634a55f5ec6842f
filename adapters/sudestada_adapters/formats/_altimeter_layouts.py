"""Where each altimeter product keeps its variables. Names parted by "|" are alternatives, the preferred one first."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Layout:
    name: str
    time: str
    variables: dict[str, str]
    bad: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """The flags that condemn a point's wave height and wind, each with its bad values."""
    bad_hs: dict[str, tuple[int, ...]] = field(default_factory=dict)
    bad_wind: dict[str, tuple[int, ...]] = field(default_factory=dict)


_SET = (1,)
_ICE_OR_LAND = (2, 3)  # of four surface types; lakes and enclosed seas pass
_NOT_WATER = (1, 3, 4, 5, 6)  # of seven surface classes
_IMOS_BAD = (2, 3, 4, 9)  # 2 is "probably good": within 50 km of land

LAYOUTS = (
    Layout("copernicus-l3", "time", {"lat": "latitude", "lon": "longitude", "hs": "VAVH", "wind_speed": "WIND_SPEED"}),
    Layout(  # Jason-1 to -3 up to GDR-E, and SARAL
        "jason",
        "time",
        {
            "lat": "lat",
            "lon": "lon",
            "hs": "swh_ku|swh",
            "hs_rms": "swh_rms_ku|swh_rms",
            "hs_count": "swh_numval_ku|swh_numval",
            "wind_speed": "wind_speed_alt",
        },
        bad={"surface_type": _ICE_OR_LAND, "ice_flag": _SET},
        bad_hs={"qual_alt_1hz_swh_ku": _SET, "qual_alt_1hz_swh": _SET},
        bad_wind={"qual_alt_1hz_sig0_ku": _SET, "qual_alt_1hz_sig0": _SET},
    ),
    Layout(  # Jason-3 from GDR-F, and Sentinel-6
        "jason-grouped",
        "data_01/time",
        {
            "lat": "data_01/latitude",
            "lon": "data_01/longitude",
            "hs": "data_01/ku/swh_ocean",
            "hs_rms": "data_01/ku/swh_ocean_rms",
            "hs_count": "data_01/ku/swh_ocean_numval",
            "wind_speed": "data_01/wind_speed_alt",
        },
        bad={
            "data_01/surface_classification_flag": _NOT_WATER,
            "data_01/ice_flag": _SET,
            "data_01/rad_sea_ice_flag": _SET,
        },
        bad_hs={"data_01/ku/swh_ocean_qual": _SET, "data_01/ku/swh_ocean_compression_qual": _SET},
        bad_wind={"data_01/ku/sig0_ocean_qual": _SET, "data_01/ku/sig0_ocean_compression_qual": _SET},
    ),
    Layout(
        "sentinel-3",
        "time_01",
        {
            "lat": "lat_01",
            "lon": "lon_01",
            "hs": "swh_ocean_01_ku",
            "hs_rms": "swh_ocean_rms_01_ku",
            "hs_count": "swh_ocean_numval_01_ku",
            "wind_speed": "wind_speed_alt_01_ku",
        },
        bad={"surf_type_01": _ICE_OR_LAND, "open_sea_ice_flag_01_ku": (1, 2, 3, 4)},
        bad_hs={"swh_ocean_qual_01_ku": _SET, "quality_swh_ocean_01_ku": _SET},
        bad_wind={"quality_wind_speed_alt_01_ku": _SET},
    ),
    Layout(
        "cci-20hz",
        "time_echo_sar_ku",
        {"lat": "lat_echo_sar_ku", "lon": "lon_echo_sar_ku", "hs": "swh_lrrmc_corr_hfa_20_ku"},
        bad_hs={"flag_mqe_lrrmc_20_ku": _SET},
    ),
    Layout(
        "imos",
        "TIME",
        {
            "lat": "LATITUDE",
            "lon": "LONGITUDE",
            "hs": "SWH_KU_CAL|SWH_KA_CAL",
            "hs_rms": "SWH_KU_std_dev|SWH_KA_std_dev",
            "hs_count": "SWH_KU_num_obs|SWH_KA_num_obs",
            "wind_speed": "WSPD_CAL|WSPD",
        },
        bad_hs={"SWH_KU_quality_control": _IMOS_BAD, "SWH_KA_quality_control": _IMOS_BAD},
        bad_wind={"SIG0_KU_quality_control": _IMOS_BAD, "SIG0_KA_quality_control": _IMOS_BAD},
    ),
)
