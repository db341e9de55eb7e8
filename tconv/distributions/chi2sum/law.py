"""One weighted sum of chi-squared variables: which tail to integrate, and the quantiles."""

import math

import numpy as np

from tconv.distributions.base import quantile_from_tails
from tconv.distributions.chi2sum.contour import Terms, log_integral
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array, Indices
from tconv.numerics.interpolation import interpolated
from tconv.numerics.roots import NUDGE, positive_root
from tconv.numerics.special import log_complement, power_of_two

LEAST_SHARE = 1e-100  # A term below this share of the largest is left out.
UNSEEN = 1e16  # It cannot be seen from this many times its own size away.
POWER_LAW = 1e-200  # Nearer than this to the end of its support, a tail is a pure power.
LEAST = 1e-290  # If there are weights of both signs, a point below this counts as zero.
ERROR = 2e-13  # Of a polynomial that stands in for a logarithm; about that of the integral.
NARROW = 1000  # Zero is out of reach if it lies this many standard deviations from the mean.


class WeightedSum:
    """Its points are held in a `unit` near the largest weight."""

    @np.errstate(under="ignore", divide="ignore")
    def __init__(self, weights: Array, df: Array, noncentrality: Array, sigma: float) -> None:
        self._unit = float(power_of_two(max(np.abs(weights).max(), sigma)))
        shares, normal = weights / self._unit, sigma / self._unit
        used = np.abs(shares) >= LEAST_SHARE
        distinct, which = np.unique(shares[used], return_inverse=True)
        power, shift = (np.bincount(which, a[used]) / 2 for a in (df, noncentrality))
        self._terms = Terms(0.5 / distinct, power, shift, normal * (normal >= LEAST_SHARE))
        self._ends = _support(distinct, self._terms.sigma)
        self._mean = float(2 * distinct @ (power + shift))
        self._std = np.hypot(2 * np.sqrt(distinct**2 @ (power + 2 * shift)), normal)

        # What was left out counts only near zero, and on a side that no other weight reaches.
        self._full_support = _support(weights, sigma)
        left_out = np.abs(weights[~used]) @ (1 + df + noncentrality)[~used]
        self._reach = UNSEEN * (left_out + sigma * (normal < LEAST_SHARE))

    def logpdf(self, x: Array) -> Array:
        """Return the log density."""
        self._check_left_out(x, True, 1)
        return self._outer(x, self._unit, True) - np.log(self._unit)

    def log_tail(self, x: Array, upper: bool) -> Array:
        """Return the log of the `upper` or lower tail."""
        result = self._log_tail(x, upper, self._unit)
        self._check_left_out(x, result < -1e-3, 0)
        return result

    def quantile(self, q: Array, upper: bool) -> Array:
        """Return the point whose `upper` or lower tail is q."""
        result = quantile_from_tails(
            lambda _, p, side: self._solve(-np.log(p), side), q, upper, self._full_support
        )
        self._check_left_out(result, True, np.inf)
        return result

    @np.errstate(all="ignore")
    def _check_left_out(self, x: Array, counts: np.ndarray | bool, order: float) -> None:
        """Warn if the terms that were left out can change a result at a point that `counts`.

        They can where the law of the rest lacks a bounded derivative of this `order`.
        """
        if not self._reach:
            return
        pole, power, _, sigma = self._terms
        width = sigma * self._unit
        rough = width < self._reach and (0 in self._ends or power.sum() < order + 0.5)
        doubt = rough & (np.abs(x) < self._reach)
        for side in (-1, 1):
            if not (side * pole > 0).any():
                doubt |= side * x >= width * (width / self._reach) if width else side * x > 0
        low, high = self._full_support
        inside = (x > low) & (x < high) | ((order == 1) & (x == 0))
        if (doubt & counts & inside).any():
            warn(
                "terms below 1e-100 of the largest were left out, and they count at some of these "
                "points: near zero, or on a side that no other weight reaches"
            )

    @np.errstate(over="ignore")
    def _log_tail(self, x: Array, upper: bool, unit: float = 1.0) -> Array:
        """Return the log of the `upper` or lower tail at x / unit, in the law's own unit."""
        tail, outer = self._outer(x, unit, False), (x / unit > self._mean) == upper
        result = np.where(outer, tail, log_complement(np.minimum(tail, 0)))
        if (lopsided := ~outer & (tail > -0.01)).any():  # This needs a df near zero.
            result[lopsided] = self._integral(x[lopsided], unit, False, inner=True)
        return np.minimum(result, 0)

    @np.errstate(over="ignore")
    def _outer(self, x: Array, unit: float, density: bool) -> Array:
        """Return the log density, or the log of the tail away from the mean."""
        return interpolated(lambda x: self._integral(x, unit, density), x, self._mean * unit, ERROR)

    @np.errstate(over="ignore", divide="ignore")
    def _integral(self, x: Array, unit: float, density: bool, inner: bool = False) -> Array:
        """Integrate for each point of `_outer`. With `inner`, take the tail that holds the mean."""
        y = x / unit
        result, above = np.where(np.isnan(y), np.nan, -np.inf), (y > self._mean) != inner
        side, exponent = np.where(above, 1.0, -1.0), math.fsum(self._terms.power) - density
        exponent *= not (density and abs(exponent) < 1e-14)  # The df add up to 2, but for rounding.
        ends = np.where(above, self._ends[1], self._ends[0]) == 0  # The support, on that side.
        rows = np.isfinite(y) & (~ends | (side * x < 0) | ((x == 0) & (exponent <= 0)))
        if (tiny := ~ends & (np.abs(y) < LEAST / 2) & (x != 0)).any():
            y[tiny] = 0
            # With more df or a normal term, the function has long reached its value at 0.
            if exponent < 0.05 and not self._terms.sigma:
                warn("x is too near to 0, beside the weights, for so few df; the result is NaN")
                rows[tiny], result[tiny] = False, np.nan
        near = rows & ends & (np.abs(y) < POWER_LAW)
        y[near] = -side[near] * POWER_LAW
        result[rows] = log_integral(self._terms, y[rows], side[rows], density)
        if exponent:
            result[near] += exponent * (np.log(np.abs(x[near])) - np.log(unit) - np.log(POWER_LAW))
        return result

    @np.errstate(over="ignore")
    def _solve(self, depth: Array, upper: bool) -> Array:
        """Return the point at which minus the log of the `upper` or lower tail is `depth`."""
        way, result = 1 if upper else -1, np.zeros(depth.size)
        # Find the distance from an origin, and its sign in the direction of the tail. Usually that
        # is 0, where the law may be singular.
        if abs(self._mean) > NARROW * self._std:
            origin, size, signs = self._mean - 2 * way * self._std, self._std, np.ones(depth.size)
        else:
            near = -self._log_tail(way * np.array([-LEAST, LEAST]), upper)
            origin, size = 0, abs(self._mean) + self._std
            signs = 1.0 * (depth > near[1]) - (depth < near[0])
            if self._ends[upper] == 0:
                fall = np.maximum(depth - near[0], 0) / self._terms.power.sum()
                result = -way * np.exp(np.log(self._unit) + np.log(LEAST) - fall)
        sign, depth = signs[signs != 0], depth[signs != 0]

        def excess(rows: Indices | slice, u: Array) -> Array:
            reached = -self._log_tail(origin + (way * sign[rows] * u).ravel(), upper)
            return sign[rows] * np.log(reached.reshape(u.shape).clip(1e-13, 1e300) / depth[rows])

        def equation(rows: Indices, u: Array) -> tuple[Array, Array]:
            value, nudged = excess(rows, np.outer([1, 1 + NUDGE], np.maximum(u, LEAST)))
            return value, np.maximum((nudged - value) / NUDGE, 1e-14)

        # The distance may lie anywhere over hundreds of decades, but is usually moderate.
        t = np.zeros(depth.size)
        for width in 3.6 / 2.0 ** np.arange(5):
            t -= width * np.sign(excess(slice(None), np.maximum(size * np.exp(np.sinh(t)), LEAST)))
        distance = positive_root(equation, np.maximum(size * np.exp(np.sinh(t)), LEAST), np.inf)
        result[signs != 0] = (origin + way * sign * distance) * self._unit
        return result


def _support(weights: Array, sigma: float) -> tuple[float, float]:
    below, above = sigma > 0 or (weights < 0).any(), sigma > 0 or (weights > 0).any()
    return -np.inf if below else 0.0, np.inf if above else 0.0
