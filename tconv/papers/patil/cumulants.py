"""Chapter 6: the cumulants and moments of a sum of t variables."""

import math

import numpy as np
from numpy.typing import ArrayLike

from tconv.inputs import as_whole
from tconv.numerics.arrays import Array, Floats
from tconv.papers.patil.arguments import as_terms_above

MAX_ORDER = 40


def cumulant(order: int, df: ArrayLike, scale: ArrayLike = 1.0) -> Floats:
    """Return a cumulant of ``sum(scale[i] * t(df[i]))``, by (6.1.1) and (6.2.1).

    The terms lie along the last axis, as for `tconv.tsum`. Every df must exceed the `order`, which
    is from 1 to 40; the thesis stops at 6.

    Examples
    --------
    >>> from tconv.papers import patil
    >>> print(f"{patil.cumulant(4, 12):.4f}")  # 6 * 12**2 / (10**2 * 8)
    1.0800
    """
    cumulants, size = _cumulants(order, df, scale)
    return _in_units(cumulants, size)


def moment(order: int, df: ArrayLike, scale: ArrayLike = 1.0) -> Floats:
    """Return a moment of the sum, from its cumulants. The arguments are those of `cumulant`.

    Examples
    --------
    >>> from tconv.papers import patil
    >>> print(f"{patil.moment(2, [4, 6], [0.6, 0.8]):.2f}")
    1.68
    """
    cumulants, size = _cumulants(order, df, scale)
    moments = [np.ones(size.shape)]
    for n in range(1, len(cumulants)):
        parts = (math.comb(n - 1, k - 1) * cumulants[k] * moments[n - k] for k in range(1, n + 1))
        moments.append(sum(parts, np.zeros(size.shape)))
    return _in_units(moments, size)


@np.errstate(under="ignore")
def _cumulants(order: int, df: ArrayLike, scale: ArrayLike) -> tuple[list[Array], Array]:
    """Return the cumulants from order 0 on, for scales divided by a size, and that size."""
    order = as_whole("order", order, 1, MAX_ORDER)
    df, scale, size = as_terms_above(df, scale, order, f"for a moment of order {order} to exist")
    # The characteristic function of t obeys Bessel's equation. That gives a recurrence in positive
    # terms for c[k], the cumulant of order 2k over (2k - 1)!; moments would cancel for large df.
    c = {1: scale**2 * (1 + 2 / (df - 2))} if order > 1 else {}
    for k in range(2, order // 2 + 1):
        c[k] = sum(c[i] * c[k - i] for i in range(1, k)) / (df - 2 * k)
    cumulants = [np.zeros(size.shape)] * (order + 1)
    for k, value in c.items():
        cumulants[2 * k] = float(math.factorial(2 * k - 1)) * value.sum(axis=-1)
    return cumulants, size


@np.errstate(over="ignore", under="ignore")
def _in_units(values: list[Array], size: Array) -> Floats:
    order, (fraction, exponent) = len(values) - 1, np.frexp(size)
    return np.ldexp(values[order] * fraction**order, exponent * order)
