"""The public distributions `tsum` and `behrens_fisher`."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions.base import Distribution, Random, written_call
from tconv.distributions.tsum import draws, moments, pointwise
from tconv.distributions.tsum.batch import evaluate_batch, evaluate_one, law_of_member
from tconv.distributions.tsum.law import Law
from tconv.inputs import (
    as_angle,
    as_arguments,
    as_floats,
    as_terms,
    check_df,
    common_shape,
    require,
    sin_cos,
)
from tconv.numerics.arrays import Array, Floats
from tconv.numerics.special import power_of_two

MIN_SCALE_RATIO = 1e-250  # Keeps every ratio of units, whatever the df, clear of underflow.


class tsum(Distribution):
    r"""The distribution of a sum of independent, scaled Student t variables.

    .. math:: X = \text{loc} + \sum_i \text{scale}_i \; t(\text{df}_i)

    It behaves like a frozen distribution of ``scipy.stats``, with the methods listed below.

    Parameters
    ----------
    df : array_like
        Degrees of freedom: positive real numbers, with ``inf`` for a normal term. The terms lie
        along the last axis; any leading axes are a batch of distributions.
    scale : array_like, optional
        The multiplier of each term, of either sign, broadcast with `df`. A term whose scale is
        zero or masked is left out; at least one term must remain.
    loc : array_like, optional
        The centre, broadcast with the batch.

    Raises
    ------
    ValueError
        For an impossible parameter, and beyond these limits: 10,000 terms, df of 1e-50, and a
        ratio of 1e250 between scales that are not zero.

    Notes
    -----
    Densities, tail probabilities and quantiles have a relative error below 1e-12 for two terms and
    1e-10 for up to 20, for df from 0.5, scale ratios up to 1e3 and tails down to 1e-100. The same
    methods serve beyond that range, and issue an `AccuracyWarning` if they do not converge. A df
    above 1e100 counts as infinite.

    Two terms are computed from Ruben's integral by the trapezoidal rule, and longer sums by
    convolving shorter ones. Many points are read from a polynomial table that the object builds
    and keeps, so reuse the object. Moments that do not exist are inf or NaN, as for
    ``scipy.stats.t`` with the least df in the sum.

    Examples
    --------
    >>> from tconv import tsum
    >>> dist = tsum(df=[4.5, 11], scale=[0.6, 0.8])
    >>> print(f"{dist.pdf(1e4):.10e}")
    2.3712967091e-22

    A t variable with 2 degrees of freedom plus a standard normal one:

    >>> print(f"{tsum([2, float('inf')]).ppf(0.975):.6f}")
    4.632898
    """

    def __init__(self, df: ArrayLike, scale: ArrayLike = 1.0, loc: ArrayLike = 0.0) -> None:
        self._df, self._scale = as_terms(df, scale)
        self._loc = as_floats("loc", loc).copy()
        require("loc", self._loc, np.isfinite(self._loc), "finite")
        self._shape = common_shape(loc=self._loc.shape, batch=self._df.shape[:-1])

        scales = np.abs(self._scale)
        largest = scales.max(axis=-1)
        require("scale", largest, largest > 0, "other than zero for at least one term")
        self._size = power_of_two(largest)
        self._relative = scales / self._size[..., None]
        in_range = (self._relative >= MIN_SCALE_RATIO) | (scales == 0)
        require("scale", self._scale, in_range, "zero or within a factor of 1e250 of the largest")

    @property
    def df(self) -> Array:
        """The degrees of freedom of the terms."""
        return self._df.copy()

    @property
    def scale(self) -> Array:
        """The multipliers of the terms."""
        return self._scale.copy()

    @property
    def loc(self) -> Floats:
        """The centre."""
        return self._loc.copy()[()]

    def __repr__(self) -> str:
        return written_call("tsum", df=self._df, scale=self._scale, loc=self._loc)

    def __reduce__(self) -> tuple[type, tuple[Array, ...]]:
        return tsum, (self._df, self._scale, self._loc)

    def _logpdf(self, x: Array) -> Array:
        return self._apply(pointwise.logpdf, x)

    def _logcdf(self, x: Array) -> Array:
        return self._apply(pointwise.logcdf, x)

    def _logsf(self, x: Array) -> Array:
        return self._apply(pointwise.logsf, x)

    def _ppf(self, q: Array) -> Array:
        return self._apply(pointwise.ppf, q)

    def _isf(self, q: Array) -> Array:
        return self._apply(pointwise.isf, q)

    def _statistic(self, letter: str) -> Array:
        return moments.statistic(letter, self._df, self._scale, self._loc)

    def _moment(self, order: int) -> Array:
        return moments.moment(order, self._df, self._scale, self._loc)

    def _rvs(self, size: tuple[int, ...], rng: Random) -> Array:
        return np.asarray(self._loc + draws.draw(self._df, self._scale, size, rng))

    @cached_property
    def _law(self) -> Law:
        return law_of_member(self._df.ravel(), self._relative.ravel())

    def _apply(self, method: pointwise.Method, x: Array) -> Array:
        """Evaluate `method` at x broadcast with the batch."""
        shape = common_shape(x=x.shape, batch=self._shape)
        if 0 in shape:
            return np.empty(shape)
        if self._size.size == 1:
            return evaluate_one(method, self._law, x, self._loc, self._size.item(), shape)
        return evaluate_batch(method, self._df, self._relative, x, self._loc, self._size, shape)


class behrens_fisher(tsum):
    r"""The Behrens–Fisher distribution.

    .. math:: D = t(\text{df2}) \cos\theta - t(\text{df1}) \sin\theta

    It is a `tsum`, with the same methods and accuracy. The arguments broadcast to a batch.

    Parameters
    ----------
    df1, df2 : array_like
        Degrees of freedom: positive real numbers, or ``inf``.
    theta : array_like
        The angle in radians, from 0 to pi/2. For two samples, its tangent is the standard error of
        the first mean over that of the second.

    Examples
    --------
    >>> from math import pi
    >>> from tconv import behrens_fisher
    >>> print(f"{behrens_fisher(8, 12, pi / 4).ppf(0.95):.5f}")
    1.83496
    """

    def __init__(self, df1: ArrayLike, df2: ArrayLike, theta: ArrayLike) -> None:
        arrays, shape = as_arguments(df1=df1, df2=df2, theta=theta)
        first, second, angle = arrays.values()
        check_df("df1", first)
        check_df("df2", second)
        self._theta = angle = as_angle("theta", angle).copy()
        require("theta", angle, (angle == 0) | (angle >= MIN_SCALE_RATIO), "0 or at least 1e-250")
        df, scale = np.empty((*shape, 2)), np.empty((*shape, 2))
        df[..., 0], df[..., 1] = first, second
        sin, cos = sin_cos(angle)
        scale[..., 0], scale[..., 1] = -sin, cos
        super().__init__(df, scale)

    @property
    def df1(self) -> Floats:
        """The degrees of freedom of the term with the sine."""
        return self.df[..., 0][()]

    @property
    def df2(self) -> Floats:
        """The degrees of freedom of the term with the cosine."""
        return self.df[..., 1][()]

    @property
    def theta(self) -> Floats:
        """The angle in radians."""
        return self._theta.copy()[()]

    def __repr__(self) -> str:
        return written_call("behrens_fisher", df1=self.df1, df2=self.df2, theta=self.theta)

    def __reduce__(self) -> tuple[type, tuple[Array, ...]]:
        return behrens_fisher, (self.df1, self.df2, self.theta)
