"""The warning for a tolerance that was not reached."""

import sys
import warnings
from types import FrameType

import numpy as np

from tconv.numerics.arrays import Floats

MAX_LOGARITHM = 2e5  # Rounding one this large, a few times over, costs about 1e-10.

# The package, and the homes of the decorators that stand between its functions.
_INSIDE = ("tconv.", "functools", "contextlib", "numpy.")


class AccuracyWarning(RuntimeWarning):
    """A computation stopped short of its tolerance, so the result may have fewer correct digits."""


def check_cancellation(what: str, logarithm: Floats) -> None:
    """Warn if a result is a difference of logarithms so large that it may lack ten digits."""
    if np.any(np.abs(logarithm) > MAX_LOGARITHM):
        warn(f"rounding may cost digits in {what}")


def warn(message: str, category: type[Warning] = AccuracyWarning) -> None:
    """Issue a warning that points at the caller's line, however deep in tconv it arises."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(_INSIDE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
