"""The functions for multiple comparisons, against sums in multi-precision arithmetic."""

import pytest

from tests.reference_values import compare_comparisons

CASES = compare_comparisons.load()


@pytest.mark.parametrize("case", CASES, ids=[case["kind"] for case in CASES])
def test_ten_digits_in_the_body_and_in_both_tails(case):
    errors = compare_comparisons.errors(case)
    assert all(error < 1e-10 for error in errors.values()), errors
