import numpy as np
import pytest

from sudestada_models.waves._kernel import functions
from sudestada_models.waves._kernel.jit import kernel
from sudestada_models.waves._kernel.lanes import maximum, minimum
from sudestada_models.waves._kernel.memory import strip


@kernel
def _apply(values, results):
    for item in range(len(values) // 16):
        x = strip(values)[item]
        strip(results[0])[item] = functions.exp(x)
        strip(results[1])[item] = functions.log(abs(x))
        strip(results[2])[item] = functions.tanh(x)
        strip(results[3])[item] = minimum(maximum(x, -1.0), 1.0)


def applied(values):
    results = np.zeros((4, len(values)), np.float32)
    _apply(values.astype(np.float32), results)
    return results


@pytest.mark.parametrize("values", [np.linspace(-60, 60, 1600), np.geomspace(1e-30, 1, 1600)])
def test_elementary_functions_are_good_to_single_precision(values):
    x = values.astype(np.float32).astype(float)
    exp, log, tanh, clipped = applied(values)
    np.testing.assert_allclose(exp, np.exp(x), rtol=5e-6)
    np.testing.assert_allclose(log, np.log(np.abs(x)), rtol=1e-6, atol=1e-6)
    np.testing.assert_allclose(tanh, np.tanh(x), atol=1e-6)
    np.testing.assert_array_equal(clipped, np.clip(x, -1, 1))


def test_clipping_does_not_hide_nan():
    assert np.isnan(applied(np.full(16, np.nan))[3]).all()
