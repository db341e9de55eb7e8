import numpy as np
import pytest

from tconv import datasets, reference


def test_gravity_has_81_measurements_in_eight_series():
    series = datasets.gravity()
    sizes = {number: len(values) for number, values in series.items()}
    assert sizes == {1: 8, 2: 11, 3: 9, 4: 8, 5: 8, 6: 11, 7: 13, 8: 13}
    assert [round(series[k].std(ddof=1), 1) for k in (1, 8)] == [19.2, 3.4]


def test_each_call_returns_fresh_arrays():
    datasets.gravity()[1][:] = 0
    assert datasets.gravity()[1][0] == 76


def test_patils_densities_are_right_to_three_digits_but_for_one_misprint():
    table = datasets.printed_table("patil_table1")
    wrong = []
    for f1, f2, degrees, d, printed, _ in zip(*table.values(), strict=True):
        theta = np.radians(degrees)
        if (
            abs(printed / reference.tsum_pdf(d, [f1, f2], [np.sin(theta), np.cos(theta)]) - 1)
            > 2e-3
        ):
            wrong.append((f1, f2, degrees, d))
    assert wrong == [(7, 6, 45, 0)]


def test_an_unknown_table_is_refused():
    with pytest.raises(ValueError, match=r"name must be one of .*'patil_table1'"):
        datasets.printed_table("gravity")
