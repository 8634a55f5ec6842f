"""What programs may rely on. Add to these lists freely; never take from them."""

import importlib
import pkgutil

import pytest

PUBLIC = {
    "sudestada": "__version__",
    "sudestada.products": "Alert Bulletin Change Gauge Inputs Job Label Output Plot Product RefusalError Result "
    "Trigger Wait Workspace",
    "sudestada_adapters": "Settings",
    "sudestada_adapters.formats": "DecodeError DecodeOptions Decoded Format Item Rejected decode",
    "sudestada_adapters.sources": "Delivery Failure Source SourceSettings",
    "sudestada_adapters.writers": "NetcdfSeries write_csv write_netcdf",
    "sudestada_models": "",
    "sudestada_models.quality": "flag_out_of_range flag_suspect without_flagged",
    "sudestada_models.soil": "balance_month effective_temperature heat_index monthly_summaries "
    "potential_evapotranspiration station_heat_index water_balance",
    "sudestada_models.sounding": "InsufficientSoundingError refractivity refractivity_profile trapping_layers",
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
