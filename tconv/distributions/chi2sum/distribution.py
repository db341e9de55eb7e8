"""The public class: arguments, batches, moments and draws."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions.base import Distribution, Random, written_call
from tconv.distributions.chi2sum.law import Law
from tconv.inputs import warn_of_matrix
from tconv.inputs.batches import as_batch_of_terms, not_finite, standing_in
from tconv.numerics.arrays import Array, Floats, batch_first, in_blocks
from tconv.numerics.special import moment_from_cumulants

LEAST_DF, MOST = 1e-10, 1e12
POINTS = 2**17  # This many share their polynomials; it bounds the memory.


class chi2sum(Distribution):
    r"""The distribution of a weighted sum of independent chi-squared variables.

    .. math:: Q = \sum_i \text{weights}_i \; \chi^2(\text{df}_i, \text{noncentrality}_i)
              + \text{sigma} \; Z

    Z is an independent standard normal variable. Every quadratic function of normal variables has
    such a distribution, but for a constant. It has the methods of `tsum`. The arguments broadcast,
    with up to 10,000 terms along the last axis; leading axes are a batch, whose rows may differ in
    length. A masked term is left out.

    Parameters
    ----------
    weights : array_like
        Numbers of either sign, such as the eigenvalues of a matrix; not all zero, unless there is a
        normal term. Those below 1e-100 of the largest are left out.
    df : array_like, optional
        The degrees of freedom, real numbers from 1e-10 to 1e12.
    noncentrality : array_like, optional
        From 0 to 1e12: the sum of the squared means, as in ``scipy.stats.ncx2``.
    sigma : array_like, optional
        The standard deviation of the normal term, broadcast with the batch.

    Warns
    -----
    RuntimeWarning
        If members of a batch have a missing parameter or no weights. They give NaN.
    UserWarning
        If `weights` is a symmetric matrix, which is read as a batch.
    AccuracyWarning
        At a point where weights that were left out would count, such as below zero if only they
        are negative.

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
    >>> print(f"{chi2sum([1], 2, sigma=1).sf(3):.12f}")
    0.252619444565
    """

    def __init__(
        self,
        weights: ArrayLike,
        df: ArrayLike = 1,
        noncentrality: ArrayLike = 0,
        *,
        sigma: ArrayLike = 0,
    ) -> None:
        terms = {"weights": weights, "df": df, "noncentrality": noncentrality}
        (w, f, nc, normal), mask, count, batch = as_batch_of_terms(terms, {"sigma": sigma})
        advice = (
            "For the quadratic form of a matrix A, pass numpy.linalg.eigvalsh(A). If a batch is "
            "meant, add a column of zeros"
        )
        warn_of_matrix("weights", w, advice)
        if mask is not None:
            w, f, nc = np.where(mask, 0, w), np.where(mask, 1, f), np.where(mask, 0, nc)
        batch.require("weights", w, np.isfinite(w), "finite", not_finite, terms=True)
        batch.require("df", f, (f >= LEAST_DF) & (f <= MOST), "from 1e-10 to 1e12", terms=True)
        batch.require("noncentrality", nc, (nc >= 0) & (nc <= MOST), "from 0 to 1e12", terms=True)
        batch.require("sigma", normal, (normal >= 0) & (normal < np.inf), "finite and not negative")
        size = np.maximum(np.abs(np.atleast_1d(w)).max(axis=-1), normal)
        batch.set_aside(size == 0, "weights must be other than zero for at least one term")

        void = self._adopt(batch)
        self._given = [np.full((*batch.shape, count), a) for a in (w, f, nc)]
        self._given_sigma = normal.copy()
        self._weights, self._df, self._noncentrality = (
            standing_in(void, a, 1, terms=True) for a in self._given
        )
        self._sigma = np.broadcast_to(standing_in(void, self._given_sigma, 0), batch.shape)
        self._size = standing_in(void, np.broadcast_to(size, batch.shape), 1)
        with np.errstate(under="ignore"):
            self._shares = self._weights / self._size[..., None]

    @property
    def weights(self) -> Array:
        """The weight of each term."""
        return self._given[0].copy()

    @property
    def df(self) -> Array:
        """The degrees of freedom of each term."""
        return self._given[1].copy()

    @property
    def noncentrality(self) -> Array:
        """The noncentrality of each term."""
        return self._given[2].copy()

    @property
    def sigma(self) -> Floats:
        """The standard deviation of the normal term."""
        return self._given_sigma.copy()[()]

    @property
    def _options(self) -> dict[str, Array]:
        return {"sigma": self._given_sigma} if self._given_sigma.ndim or self._given_sigma else {}

    def __repr__(self) -> str:
        terms = dict(zip(("weights", "df", "noncentrality"), self._given, strict=True))
        return written_call("chi2sum", **terms, **self._options)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._pickled(partial(chi2sum, **self._options), *self._given)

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
        return total + self._sigma * rng.standard_normal(size) if self._sigma.any() else total

    def _cumulant(self, order: int) -> Array:
        """Return a cumulant of the sum over its largest weight, or over sigma if that is larger."""
        parts = self._shares**order * (self._df + order * self._noncentrality)
        of_normal = (self._sigma / self._size) ** 2 * (order == 2)
        return 2.0 ** (order - 1) * math.factorial(order - 1) * parts.sum(axis=-1) + of_normal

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
            parameters: tuple[Any, ...] = self._weights, self._df, self._noncentrality, self._sigma
            values = [
                _evaluate(method, Law(*(a[i] for a in parameters)), row)
                for i, row in zip(np.ndindex(self._shape), points, strict=True)
            ]
            result.transpose(order).flat[:] = np.concatenate(values)
        return result


def _evaluate(method: Callable[[Law, Array], Array], law: Law, x: Array) -> Array:
    return in_blocks(lambda part: method(law, x[part]), x.size, POINTS)
