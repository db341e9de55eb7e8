"""Between a user's x or q and a law's coordinate u, with infinities and overflow.

Each function takes the law of (X - loc) / size and one block of points.
"""

from collections.abc import Callable

import numpy as np

from tconv.distributions.tsum.law import U_MIN, Law
from tconv.numerics.arrays import Array, Floats, largest
from tconv.numerics.special import LOG_2, SINH_LIMIT

Method = Callable[[Law, Array, Floats, Floats], Array]


def logpdf(law: Law, x: Array, loc: Floats, size: Floats) -> Array:
    """Return the log density."""
    return _read(law, "log_pdf", x, loc, size) - (np.log(law.unit) + np.log(size))


def logsf(law: Law, x: Array, loc: Floats, size: Floats) -> Array:
    """Return log P(X > x)."""
    beyond = _read(law, "log_tail", x, loc, size)
    below = x < loc
    if not np.count_nonzero(below):
        return beyond - LOG_2
    return np.where(below, np.log1p(-0.5 * np.exp(beyond)), beyond - LOG_2)


def logcdf(law: Law, x: Array, loc: Floats, size: Floats) -> Array:
    """Return log P(X <= x)."""
    return logsf(law, -x, -loc, size)


def ppf(law: Law, q: Array, loc: Floats, size: Floats) -> Array:
    """Return the x with P(X <= x) = q."""
    return loc - isf(law, q, 0.0, size)


def isf(law: Law, q: Array, loc: Floats, size: Floats) -> Array:
    """Return the x with P(X > x) = q."""
    with np.errstate(divide="ignore", invalid="ignore"):
        depth = -np.log(2 * np.minimum(q, 1 - q))
    u = depth.copy()  # Where the depth is 0, inf or NaN, so is u.
    if (ordinary := (depth > 0) & (depth < np.inf)).any():
        u[ordinary] = law[ordinary].quantile(depth[ordinary])
    with np.errstate(over="ignore"):
        distance = np.sinh(u) * law.unit * size
        if (far := u > 2 * SINH_LIMIT).any():
            distance[far] = np.exp(u + (np.log(law.unit) + np.log(size) - LOG_2))[far]
        return loc + np.copysign(distance, 0.5 - q)


def _read(law: Law, name: str, x: Array, loc: Floats, size: Floats) -> Array:
    """Evaluate the law's method `name`, a logarithm that is -inf at infinite x."""
    with np.errstate(over="ignore"):
        u = np.arcsinh(np.maximum(np.abs(x - loc) / size / law.unit, U_MIN))
    if largest(u) < np.inf:
        return getattr(law, name)(u)
    with np.errstate(divide="ignore", over="ignore"):  # The difference or the quotient overflowed.
        half = np.abs(x / 2 - loc / 2)
        u = np.where(u == np.inf, np.arcsinh(half / size / law.unit * 2), u)
        u = np.where(u == np.inf, np.log(half) + 2 * LOG_2 - np.log(size) - np.log(law.unit), u)
    result = -u
    if (finite := np.isfinite(u)).any():
        result[finite] = getattr(law[finite], name)(u[finite])
    return result
