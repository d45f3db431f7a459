"""The assembly kernel, alone on the simulated chip."""

import numpy as np
import pytest

from tools.figures.kernel_benchmark import (
    ASSEMBLY,
    PLAIN,
    UPDATE,
    cycles_per_product,
    run_kernel,
    run_update,
)

RANDOM = np.random.default_rng(7)


@pytest.mark.parametrize("kernel", [ASSEMBLY, PLAIN])
@pytest.mark.parametrize(
    ("samples", "count", "lags"),
    [
        (RANDOM.integers(256, size=64), 32, 32),
        (RANDOM.integers(256, size=20), 16, 4),
        (255 * RANDOM.integers(2, size=92), 64, 28),
        (np.full(264, 255), 256, 8),  # the most that 24 bits must hold
    ],
    ids=["a hop", "the least", "rail to rail", "full scale"],
)
def test_sums_are_numpys(kernel, samples, count, lags):
    expected = [samples[-count:] @ samples[-count - lag : -lag] for lag in range(1, lags + 1)]
    assert run_kernel(kernel, samples, count, lags)[0] == expected


@pytest.mark.parametrize(("count", "lags"), [(32, 32), (32, 20), (16, 28)])
def test_a_product_takes_at_most_seven_cycles_with_the_call_and_the_loops(count, lags):
    cycles = cycles_per_product(ASSEMBLY, count, lags)
    assert 5 < cycles <= 6.8
    assert cycles_per_product(PLAIN, count, lags) > 2 * cycles


@pytest.mark.parametrize("normalization", [True, False])
@pytest.mark.parametrize(
    ("samples", "count", "first_lag", "lags"),
    [
        (RANDOM.integers(256, size=300), 32, 1, 32),
        (RANDOM.integers(256, size=48), 16, 5, 28),
        (255 * RANDOM.integers(2, size=64), 32, 5, 28),
        (np.repeat([255, 0], 32), 32, 1, 32),
        (np.repeat([0, 64], [20, 16]), 16, 1, 20),  # an energy that does not slide goes negative
    ],
    ids=["top band", "short block", "rail to rail", "full scale", "a step"],
)
def test_a_bands_differences_are_numpys(samples, count, first_lag, lags, normalization):
    before = RANDOM.integers(1 << 22, size=lags)
    block = samples[-count:] - 128
    expected = []
    for lag, old in enumerate(before, first_lag):
        past = samples[-count - lag : -lag] - 128
        squares = block @ block + (past @ past if normalization else block @ block)
        expected.append((old * 178 >> 8) + max(squares - 2 * block @ past, 0))
    after, _ = run_update(samples, count, first_lag, before, 178, normalization)
    assert after == [*expected, block @ block]


@pytest.mark.parametrize(("count", "lags", "most"), [(32, 32, 8.0), (16, 28, 9.8)])
def test_a_band_adds_little_to_its_products(count, lags, most):
    assert 5 < cycles_per_product(UPDATE, count, lags) <= most
