"""Student's law in its textbook form, which is all that the papers' formulas need."""

import numpy as np
from scipy import special

from tconv.numerics.arrays import Floats


def t_constant(df: Floats) -> Floats:
    """Return the height of the density at 0: K in Patil, and in Fan and Berger. df is finite."""
    return special.poch(df / 2, 0.5) / (np.sqrt(df) * np.sqrt(np.pi))


@np.errstate(over="ignore", under="ignore")
def t_density(t: Floats, df: Floats) -> Floats:
    """Return the density at t, for finite df."""
    return t_constant(df) * np.exp(-(df + 1) / 2 * np.log1p(t * t / df))


def t_tail(t: Floats, df: float) -> Floats:
    """Return P(T > t). At 1 df, scipy's stdtr loses digits near 0, and underflows early."""
    return np.arctan2(1, t) / np.pi if df == 1 else special.stdtr(df, -t)
