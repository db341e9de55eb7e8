"""Tests, contrasts and multiple comparisons, against multi-precision arithmetic."""

import pytest

from tests.reference_values import compare_comparisons, compare_directions, compare_tests

CASES = compare_comparisons.load()


@pytest.mark.parametrize("case", CASES, ids=[case["kind"] for case in CASES])
def test_ten_digits_in_the_body_and_in_both_tails(case):
    errors = compare_comparisons.errors(case)
    assert all(error < 1e-10 for error in errors.values()), errors


@pytest.mark.parametrize("case", compare_tests.load())
def test_eleven_digits_from_the_samples_to_the_answer(case):
    errors = compare_tests.errors(case)
    assert all((error < 1e-11).all() for error in errors.values()), errors


@pytest.mark.parametrize("angles", compare_directions.samples())
def test_the_statistics_on_the_sphere_are_their_defining_sums(angles):
    errors = compare_directions.errors(angles)
    assert all(error < 1e-13 for error in errors.values()), errors
