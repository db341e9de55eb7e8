"""The warning that counts lost digits."""

import numpy as np
import pytest

from tconv import AccuracyWarning
from tconv.papers.cancellation import Tracked


@pytest.mark.parametrize(
    ("rest", "message"),
    [(2e-9, "lost 9 of its 16"), (0.0, "all wrong"), (np.inf, "all wrong"), (np.nan, "all wrong")],
)
def test_the_warning_says_how_much_is_lost(rest, message):
    difference = Tracked(np.array([1.0, rest]), np.full(2, 2.0))
    with pytest.warns(AccuracyWarning, match=f"at 1 of 2 points, and may .*{message}"):
        difference.checked("the sum")
