import warnings

import pytest

from tconv import AccuracyWarning


@pytest.fixture
def watched():
    """Call a function; return its value, and whether it issued an AccuracyWarning."""

    def call(function, *arguments, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", AccuracyWarning)
            return function(*arguments, **options), bool(caught)

    return call
