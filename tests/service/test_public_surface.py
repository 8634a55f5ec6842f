"""What programs may rely on. Add to these lists freely; never take from them."""

import importlib
import pkgutil

import pytest

PUBLIC = {
    "sudestada": "__version__",
    "sudestada.products": "Alert Bulletin Change Gauge Hazard Inputs Job Label Output Place Plot Product RefusalError "
    "Result Threat Trigger Wait WarningMessage Workspace",
    "sudestada_adapters": "Settings",
    "sudestada_adapters.formats": "DecodeError DecodeOptions Decoded Format Item Rejected decode",
    "sudestada_adapters.sources": "Delivery Failure Source SourceSettings",
    "sudestada_adapters.writers": "NetcdfSeries write_csv write_netcdf",
    "sudestada_models": "",
    "sudestada_models.airglow": "Layer chapman_factor eddy_diffusion fourier_amplitudes kinetic_energy linear_waves "
    "saturated_waves zenith_factor",
    "sudestada_models.basin": "Divide Network PARAMETERS SubBasin calibrate flow_scores gr4j_baseline simulate",
    "sudestada_models.breaks": "Break FEWEST_MONTHS ShortSeriesError anomalies count_across critical_values "
    "exceedances find_breaks longest_gap monthly_values signal_to_noise",
    "sudestada_models.climate": "FEWEST_BASELINE_YEARS FEWEST_SEASONS LIMIT against_noise correlations "
    "false_alarm_rate filtered linkage low_pass monthly_means season_totals watch watch_summary",
    "sudestada_models.cyclones": "Mesh diabatic_heating explosive_fall find_lows find_vortices isallobaric_wind "
    "kinematic_omega low_level_jets pressure_tendencies time_weights track_lows vorticity_budget with_deepening",
    "sudestada_models.design_flood": "channel_capacity daily_totals flood_depth hydrograph orifice_capacity "
    "probable_maximum running_totals snyder_lag snyder_unit_hydrograph storm_blocks usual_length_km",
    "sudestada_models.extremes": "Gumbel Levels ShortRecordError Weibull annual_maxima daily_maxima gev_levels "
    "gumbel_levels independent_peaks moment_levels pareto_levels storm_levels threshold_for trend_chance "
    "turbine_class weibull_fits",
    "sudestada_models.frost": "FEWEST_NIGHTS NIGHT forecast_nights forecast_scores night_cases",
    "sudestada_models.gauges": "DoubleMass FEWEST_YEARS Network Thiessen double_mass fill_gaps find_outliers "
    "neighbours outline_around spell_summary spells withheld_scores",
    "sudestada_models.hail": "Calibration drop_height energy_law fit_calibration fit_spectrum impact_energy "
    "pad_totals terminal_speed",
    "sudestada_models.instability": "Indices indices sweat",
    "sudestada_models.kriging": "Variogram fit_variogram inverse_distance krige kriged_map leave_one_out",
    "sudestada_models.outlook": "Method Predictor ShortRecordError correlation_chance fisher_comparison "
    "pattern_correlation principal_components seasonal_outlook",
    "sudestada_models.quality": "flag_out_of_range flag_suspect without_flagged",
    "sudestada_models.soil": "Record balance_month daily_values effective_temperature heat_index merged_days "
    "monthly_summaries potential_evapotranspiration reference_evapotranspiration serial_balance station_heat_index "
    "summaries_to_date water_balance water_condition",
    "sudestada_models.sounding": "ARGENTINE_LIMITS ControlledSounding DuctSurvey GLOBAL_LIMITS "
    "InsufficientSoundingError SondeErrors SoundingLimits control_sounding refractivity refractivity_profile "
    "station_limits survey_ducts trace_ray trapping_layers",
    "sudestada_models.surface_layer": "Similarity balance_heat_flux calibrate_site heat_roughness profile_fluxes",
    "sudestada_models.tropopause": "Tropopause Tropopauses find_tropopauses monthly_series reported_pressure",
    "sudestada_models.verification": "ObjectComparison ObjectRules compare_objects contingency_statistics "
    "continuous_statistics partial_sums sample_field scores",
    "sudestada_models.waves": "Ardhuin2010 Domain Forcing ForcingError Mosaic SpectralGrid TimeSteps TolmanChalikov "
    "UnstableRunError WaveModel domain_from_relief follow_trains sea_state wave_trains",
}


@pytest.mark.parametrize("name", PUBLIC)
def test_nothing_is_public_by_accident(name):
    package = importlib.import_module(name)
    assert sorted(getattr(package, "__all__", [])) == sorted(PUBLIC[name].split())
    inside = [f"{name}.{module.name}" for module in pkgutil.iter_modules(package.__path__) if module.name[0] != "_"]
    assert set(inside) <= PUBLIC.keys()
