"""The approximations of Fan and Berger, against a plain sum and the paper's Tables 1 to 3."""

import numpy as np
import pytest
from scipy import stats

from tconv import AccuracyWarning, datasets
from tconv.papers import fan_berger as fb

QUANTITIES = ["marginal", "shift", "variance"]
every_quantity = pytest.mark.parametrize("quantity", QUANTITIES)


def error(quantity, value, n, w, z):
    """The paper's three measures of error, for s = 1, by a fine sum about the prior's centre."""
    w, z = (np.asarray(a, float)[..., None] for a in (w, z))
    u, step = np.linspace(-25, 25, 10_001, retstep=True)
    unit = ((n - 1) / n) ** 0.5
    x = unit * (w**0.5 * np.sinh(u) - z)
    weight = stats.t.pdf(x, n - 1, scale=n**-0.5) * step / (np.pi * np.cosh(u))
    mass = weight.sum(axis=-1)
    mean = (weight * x).sum(axis=-1) / mass
    std = np.sqrt((weight * (x - mean[..., None]) ** 2).sum(axis=-1) / mass)
    if quantity == "variance":
        return abs(np.sqrt(value) / std - 1)
    return abs(value / mass - 1) if quantity == "marginal" else abs(value - mean) / std


@pytest.mark.parametrize(("quantity", "power"), [("marginal", 3), ("shift", 3), ("variance", 2)])
def test_the_error_of_the_series_falls_at_its_stated_rate(quantity, power):
    errors = [
        error(quantity, fb.cauchy_series(quantity, n, 1.2, 0.9), n, 1.2, 0.9) for n in (400, 800)
    ]
    in_deviations = 0.5 * (quantity == "shift")  # The shift itself is of order 1 / sqrt(n) of them.
    assert np.log2(errors[0] / errors[1]) == pytest.approx(power + in_deviations, abs=0.15)


def test_the_series_warn_outside_their_range():
    with pytest.warns(AccuracyWarning, match="too narrow"):
        fb.cauchy_series("marginal", 20, 0.1, 1)
    with pytest.warns(AccuracyWarning, match="n from 46"):
        fb.cauchy_series("variance", 20, 1, 1)


@pytest.mark.parametrize("n", [8, 12, 14, 16, 30, 44, 46])
def test_the_fallbacks_in_their_regions(n):
    rng = np.random.default_rng(n)
    radius = 10 ** rng.uniform(-3.5, -0.1, 600)
    w, z = 1 + radius * rng.uniform(-1, 1, 600), radius * rng.uniform(-0.5, 0.5, 600)
    # The first two bounds are the paper's. Its 0.9% for the third is too low for R2 as printed.
    for quantity, bound in zip(QUANTITIES, (0.008, 0.005, 0.03), strict=True):
        inside = np.flatnonzero(fb.unstable_region(quantity, n, w, z))[:100]
        point = w[inside], z[inside]
        assert error(quantity, fb.cauchy_fallback(quantity, n, *point), n, *point).max() < bound
    with pytest.warns(AccuracyWarning, match="only for its unstable region"):
        fb.cauchy_fallback("shift", n, 3, 1)


def test_the_fallback_for_the_variance_misses_the_papers_bound():
    assert error("variance", fb.cauchy_fallback("variance", 44, 0.45, 0), 44, 0.45, 0) > 0.02


def test_the_unstable_regions_have_the_printed_edges():
    assert fb.unstable_region("marginal", 24, [1.099, 1.101], 0).tolist() == [True, False]
    assert fb.unstable_region("shift", 42, [1.562, 1.563], 0).tolist() == [True, False]
    assert fb.unstable_region("marginal", 46, [1.099, 1.101], 0, 1e23).tolist() == [True, False]


@pytest.mark.parametrize(("number", "last_n"), [(1, 25), (2, 25), (3, 11)])
def test_the_printed_errors_from_n_9_are_reproduced(number, last_n, watched):
    quantity, table = QUANTITIES[number - 1], datasets.printed_table(f"fan_berger_table{number}")
    rows = np.transpose([table[key] for key in ("n", "sqrt_w", "z", "error")])
    for n, root, z, printed in rows[(table["n"] >= 9) & (table["n"] <= last_n)]:
        value = watched(fb.cauchy_interpolated, quantity, n, root**2, z)[0]
        assert error(quantity, value, n, root**2, z) == pytest.approx(printed, abs=1e-4)


@pytest.mark.parametrize(
    ("quantity", "n", "root", "z", "printed"),
    [
        ("marginal", 3, 2, 6, 0.0092),
        ("marginal", 5, 0.5, 4.9, 0.0124),
        ("marginal", 7, 0.1, 4.1, 0.0168),
        ("shift", 3, 0.1, 2.7, 0.0248),
        ("shift", 5, 0.1, 3.2, 0.0217),
        ("shift", 5, 2, 2.8, 0.0153),
        ("variance", 3, 0.5, 3.2, 0.0240),
        ("variance", 5, 0.1, 4.5, 0.0196),
        ("variance", 5, 3, 6, 0.0218),
        ("variance", 7, 0.1, 4.4, 0.0232),
    ],
)
def test_the_special_weights_for_small_n_give_the_printed_errors(quantity, n, root, z, printed):
    with pytest.warns(AccuracyWarning):
        values = fb.cauchy_interpolated(quantity, n, root**2, [z, -z])
    assert error(quantity, values, n, root**2, [z, -z]) == pytest.approx([printed] * 2, abs=1e-4)


@pytest.mark.parametrize(
    ("quantity", "n", "root", "z", "at_least"),
    [("marginal", 3, 1, 6, 0.028), ("shift", 5, 0.1, 0.7, 0.07), ("shift", 9, 0.001, 0.45, 0.3)],
)
def test_the_papers_bound_fails_outside_its_excluded_region(quantity, n, root, z, at_least):
    assert not fb.excluded_region(quantity, n, root**2, z)
    with pytest.warns(AccuracyWarning, match="more than the paper's 2.5%"):
        value = fb.cauchy_interpolated(quantity, n, root**2, z)
    assert error(quantity, value, n, root**2, z) > at_least


@every_quantity
def test_an_interpolation_without_a_warning_is_within_the_papers_bound(quantity, watched):
    rng, quiet = np.random.default_rng(4), 0
    for _ in range(150):
        n, w, z = 2 * rng.integers(1, 16) + 1, 10 ** rng.uniform(-4.5, 3), rng.uniform(-6, 6)
        value, warned = watched(fb.cauchy_interpolated, quantity, n, w, z)
        assert warned or error(quantity, value, n, w, z) < 0.025
        quiet += not warned
    assert quiet > 80


@pytest.mark.parametrize(
    ("quantity", "n", "root", "edge"),
    [
        ("marginal", 5, 0.2, 3.1),
        ("shift", 5, 0.2, 3.7),
        ("variance", 3, 1, 3.3),
        ("variance", 7, 0.2, 4),
    ],
)
def test_the_excluded_regions_have_the_printed_edges_and_warn(quantity, n, root, edge):
    inside = fb.excluded_region(quantity, n, root**2, [edge - 0.01, edge + 0.01, -edge - 0.01])
    assert inside.tolist() == [False, True, True]
    assert not fb.excluded_region(quantity, n, (1.2 * root) ** 2 * 2, 50)
    with pytest.warns(AccuracyWarning, match="excluded region"):
        fb.cauchy_interpolated(quantity, n, root**2, edge + 0.01)


@every_quantity
def test_the_interpolation_says_when_it_uses_the_fallback(quantity):
    with pytest.warns(AccuracyWarning, match="rests on the fallback"):
        value = fb.cauchy_interpolated(quantity, 61, 1, 0.01)
    assert error(quantity, value, 61, 1, 0.01) < 0.009
