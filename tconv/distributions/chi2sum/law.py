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

POWER_LAW = 1e-200  # Nearer than this to the end of its support, a tail is a pure power.
LEAST = 1e-290  # If there are weights of both signs, a point below this counts as zero.
ERROR = 2e-13  # Of a polynomial that stands in for a logarithm; about that of the integral.
NARROW = 1000  # Zero is out of reach if it lies this many standard deviations from the mean.


class Law:
    """Its points are held in a `unit` near the largest weight."""

    def __init__(self, weights: Array, df: Array, noncentrality: Array) -> None:
        used = weights != 0
        self._unit = float(power_of_two(np.abs(weights).max()))
        distinct, which = np.unique(weights[used] / self._unit, return_inverse=True)
        power, shift = (np.bincount(which, a[used]) / 2 for a in (df, noncentrality))
        self._terms = Terms(0.5 / distinct, power, shift)
        self._ends = -np.inf if distinct[0] < 0 else 0.0, np.inf if distinct[-1] > 0 else 0.0
        self._mean = 2 * distinct @ (power + shift)
        self._std = 2 * np.sqrt(distinct**2 @ (power + 2 * shift))

    def logpdf(self, x: Array) -> Array:
        """Return the log density."""
        return self._outer(x, self._unit, True) - np.log(self._unit)

    @np.errstate(over="ignore")
    def log_tail(self, x: Array, upper: bool, unit: float | None = None) -> Array:
        """Return the log of the `upper` or lower tail. For x in the law's own unit, pass 1."""
        unit = unit or self._unit
        tail, outer = self._outer(x, unit, False), (x / unit > self._mean) == upper
        result = np.where(outer, tail, log_complement(np.minimum(tail, 0)))
        if (lopsided := ~outer & (tail > -0.01)).any():  # This needs a df near zero.
            result[lopsided] = self._integral(x[lopsided], unit, False, inner=True)
        return np.minimum(result, 0)

    def quantile(self, q: Array, upper: bool) -> Array:
        """Return the point whose `upper` or lower tail is q."""
        return quantile_from_tails(
            lambda _, p, side: self._solve(-np.log(p), side), q, upper, self._ends
        )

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
            if exponent < 0.05:  # Otherwise the function has long reached its value at 0.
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
            near = -self.log_tail(way * np.array([-LEAST, LEAST]), upper, 1)
            origin, size = 0, abs(self._mean) + self._std
            signs = 1.0 * (depth > near[1]) - (depth < near[0])
            if self._ends[upper] == 0:
                fall = np.maximum(depth - near[0], 0) / self._terms.power.sum()
                result = -way * np.exp(np.log(self._unit) + np.log(LEAST) - fall)
        sign, depth = signs[signs != 0], depth[signs != 0]

        def excess(rows: Indices | slice, u: Array) -> Array:
            reached = -self.log_tail(origin + (way * sign[rows] * u).ravel(), upper, 1)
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
