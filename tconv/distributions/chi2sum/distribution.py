"""The public class: arguments, batches, moments and draws."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions.base import Distribution, Random, written_call
from tconv.distributions.chi2sum.law import Law
from tconv.inputs import MAX_TERMS, as_arguments, joint_mask, require
from tconv.numerics.arrays import Array, batch_first, in_blocks
from tconv.numerics.special import moment_from_cumulants

LEAST_DF, MOST = 1e-10, 1e12
LEAST_SHARE = 1e-100  # Of a weight, in the largest.
POINTS = 2**17  # This many share their polynomials; it bounds the memory.


class chi2sum(Distribution):
    r"""The distribution of a weighted sum of independent chi-squared variables.

    .. math:: Q = \sum_i \text{weights}_i \; \chi^2(\text{df}_i, \text{noncentrality}_i)

    Every quadratic form in normal variables with no linear part left over has such a distribution.
    It has the methods of `tsum`. The arguments broadcast, with up to 10,000 terms along the last
    axis; leading axes are a batch. A masked term is left out.

    Parameters
    ----------
    weights : array_like
        Numbers of either sign, not all zero. Those that are not zero lie within a factor of 1e100
        of each other.
    df : array_like, optional
        The degrees of freedom, real numbers from 1e-10 to 1e12.
    noncentrality : array_like, optional
        From 0 to 1e12: the sum of the squared means, as in ``scipy.stats.ncx2``.

    Notes
    -----
    The density and both tails have a relative error below 1e-10, down to 1e-100 and beyond. There
    are two exceptions. A df below about 0.001 can cost digits, and then there is an
    `AccuracyWarning`. And if df and noncentrality add up to more than 1e8, the error is that of
    changing x by a few roundings. With weights of both signs, a quantile below 1e-290 of the
    largest weight is returned as 0.

    An integral takes time in proportion to the number of distinct weights. Many points in one call
    share a few hundred integrals through polynomials, so pass them together.

    Examples
    --------
    >>> from tconv import chi2sum
    >>> dist = chi2sum([6, 3, 1], df=2)
    >>> print(f"{dist.sf(180):.6e} {dist.sf(1000):.5e} {dist.ppf(0.95):.4f}")
    7.341654e-07 1.54527e-36 46.2950
    """

    def __init__(self, weights: ArrayLike, df: ArrayLike = 1, noncentrality: ArrayLike = 0) -> None:
        arrays, shape = as_arguments(weights=weights, df=df, noncentrality=noncentrality)
        shape = shape or (1,)
        if not 0 < shape[-1] <= MAX_TERMS:
            raise ValueError(f"weights must hold from 1 to {MAX_TERMS} terms; got {shape[-1]}")
        w, f, nc = (np.full(shape, a) for a in arrays.values())
        if (mask := joint_mask(weights, df, noncentrality)) is not None:
            w, f, nc = np.where(mask, 0, w), np.where(mask, 1, f), np.where(mask, 0, nc)
        require("weights", w, np.isfinite(w), "finite")
        require("df", f, (f >= LEAST_DF) & (f <= MOST), "from 1e-10 to 1e12")
        require("noncentrality", nc, (nc >= 0) & (nc <= MOST), "from 0 to 1e12")
        self._size = np.abs(w).max(axis=-1)
        require("weights", self._size, self._size > 0, "other than zero for at least one term")
        with np.errstate(under="ignore"):
            self._shares = w / self._size[..., None]
        near = (w == 0) | (np.abs(self._shares) >= LEAST_SHARE)
        require("weights", w, near, "zero or within a factor of 1e100 of the largest")
        self._weights, self._df, self._noncentrality, self._shape = w, f, nc, shape[:-1]

    @property
    def weights(self) -> Array:
        """The weight of each term."""
        return self._weights.copy()

    @property
    def df(self) -> Array:
        """The degrees of freedom of each term."""
        return self._df.copy()

    @property
    def noncentrality(self) -> Array:
        """The noncentrality of each term."""
        return self._noncentrality.copy()

    def __repr__(self) -> str:
        return written_call(
            "chi2sum", weights=self._weights, df=self._df, noncentrality=self._noncentrality
        )

    def __reduce__(self) -> tuple[type, tuple[Array, ...]]:
        return chi2sum, (self._weights, self._df, self._noncentrality)

    def _logpdf(self, x: Array) -> Array:
        return self._apply(Law.logpdf, x)

    def _logcdf(self, x: Array) -> Array:
        return self._apply(lambda law, x: law.log_tail(x, False), x)

    def _logsf(self, x: Array) -> Array:
        return self._apply(lambda law, x: law.log_tail(x, True), x)

    def _ppf(self, q: Array) -> Array:
        return self._apply(lambda law, q: law.quantile(q, False), q)

    def _isf(self, q: Array) -> Array:
        return self._apply(lambda law, q: law.quantile(q, True), q)

    def _rvs(self, size: tuple[int, ...], rng: Random) -> Array:
        total = np.zeros(size)
        for i in range(self._df.shape[-1]):
            draws = rng.noncentral_chisquare(self._df[..., i], self._noncentrality[..., i], size)
            total += self._weights[..., i] * draws
        return total

    def _cumulant(self, order: int) -> Array:
        """Return a cumulant of the sum over its largest weight."""
        parts = self._shares**order * (self._df + order * self._noncentrality)
        return 2.0 ** (order - 1) * math.factorial(order - 1) * parts.sum(axis=-1)

    def _statistic(self, letter: str) -> Array:
        if letter in "sk":
            order = 3 if letter == "s" else 4
            return self._cumulant(order) / self._cumulant(2) ** (order / 2)
        if letter == "m":
            return self._cumulant(1) * self._size
        return (np.sqrt(self._cumulant(2)) * self._size) ** (2 if letter == "v" else 1)

    def _moment(self, order: int) -> Array:
        # In a unit of about the root mean square, no moment up to order 100 overflows.
        unit = np.maximum(np.hypot(self._cumulant(1), np.sqrt(self._cumulant(2))), 1)
        cumulants = [self._cumulant(k) * unit ** -float(k) for k in range(1, order + 1)]
        return moment_from_cumulants(cumulants, unit * self._size)

    def _apply(self, method: Callable[[Law, Array], Array], x: Array) -> Array:
        """Evaluate `method` for each member of the batch, at its own points."""
        shape = np.broadcast_shapes(self._shape, x.shape)
        result, order = np.empty(shape), batch_first(self._shape, shape)
        if result.size:
            points = np.broadcast_to(x, shape).transpose(order).reshape(math.prod(self._shape), -1)
            values = [
                _evaluate(method, Law(self._weights[i], self._df[i], self._noncentrality[i]), row)
                for i, row in zip(np.ndindex(self._shape), points, strict=True)
            ]
            result.transpose(order).flat[:] = np.concatenate(values)
        return result


def _evaluate(method: Callable[[Law, Array], Array], law: Law, x: Array) -> Array:
    return in_blocks(lambda part: method(law, x[part]), x.size, POINTS)
