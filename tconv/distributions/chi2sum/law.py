"""One weighted sum of chi-squared variables: which tail to integrate, and the quantiles."""

import numpy as np

from tconv.distributions.chi2sum.contour import Terms, log_integral
from tconv.numerics.arrays import Array, Indices
from tconv.numerics.roots import NUDGE, positive_root
from tconv.numerics.special import log_complement, power_of_two

POWER_LAW = 1e-200  # Nearer than this to the end of its support, a tail is a pure power.
LEAST = 1e-290  # If there are weights of both signs, a quantile below this counts as zero.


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
        self._size = 2 * np.abs(distinct) @ (power + shift)

    def logpdf(self, x: Array) -> Array:
        """Return the log density."""
        return self._outer(x, True)[0] - np.log(self._unit)

    def log_tail(self, x: Array, upper: bool) -> Array:
        """Return the log of the `upper` tail, or of the lower one."""
        tail, above = self._outer(x, False)
        return np.where(above == upper, np.minimum(tail, 0), log_complement(np.minimum(tail, 0)))

    def quantile(self, q: Array, upper: bool) -> Array:
        """Return the point whose `upper` or lower tail is q."""
        ends = self._ends
        result = np.where(q == 0, ends[upper], np.where(q == 1, ends[not upper], np.nan))
        for side in (False, True):
            if (rows := (q > 0) & (q < 1) & (((q <= 0.5) == upper) == side)).any():
                result[rows] = self._solve(-np.log(np.minimum(q, 1 - q)[rows]), side)
        return result

    @np.errstate(over="ignore", divide="ignore")
    def _outer(self, x: Array, density: bool) -> tuple[Array, np.ndarray]:
        """Return the log density or the tail away from the mean, and whether that is the upper."""
        y = x / self._unit
        result, above = np.where(np.isnan(y), np.nan, -np.inf), y > self._mean
        side, exponent = np.where(above, 1.0, -1.0), self._terms.power.sum() - density
        ends = np.where(above, self._ends[1], self._ends[0]) == 0  # The support, on that side.
        rows = np.isfinite(y) & (~ends | (side * x < 0) | ((x == 0) & (exponent <= 0)))
        near = rows & ends & (np.abs(y) < POWER_LAW)
        y[near] = -side[near] * POWER_LAW
        result[rows] = log_integral(self._terms, y[rows], side[rows], density)
        if exponent:
            log_y = np.log(np.abs(x[near])) - np.log(self._unit)
            result[near] += exponent * (log_y - np.log(POWER_LAW))
        return result, above

    @np.errstate(over="ignore")
    def _solve(self, depth: Array, upper: bool) -> Array:
        """Return the point at which minus the log of the `upper` or lower tail is `depth`."""
        way = 1 if upper else -1
        near = -self.log_tail(way * self._unit * np.array([-LEAST, LEAST]), upper)
        signs = 1.0 * (depth > near[1]) - (
            depth < near[0]
        )  # Of the point, in the tail's direction.
        sign, depth = signs[signs != 0], depth[signs != 0]

        def excess(rows: Indices | slice, u: Array) -> Array:
            x = (way * sign[rows] * self._unit * u).ravel()
            reached = -self.log_tail(x, upper).reshape(u.shape)
            return sign[rows] * np.log(reached.clip(1e-13, 1e300) / depth[rows])

        def equation(rows: Indices, u: Array) -> tuple[Array, Array]:
            value, nudged = excess(rows, np.outer([1, 1 + NUDGE], u))
            return value, np.maximum((nudged - value) / NUDGE, 1e-14)

        # The size of the point may lie anywhere over hundreds of decades, but is usually moderate.
        t = np.zeros(depth.size)
        for width in 3.6 / 2.0 ** np.arange(5):
            t -= width * np.sign(excess(slice(None), self._size * np.exp(np.sinh(t))))
        start = np.maximum(self._size * np.exp(np.sinh(t)), LEAST)
        signs[signs != 0] *= way * self._unit * positive_root(equation, start, np.inf)
        return signs
