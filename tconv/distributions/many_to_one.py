"""The upper tail of Dunnett's statistic: the largest of several t variables, or of their sizes."""

from functools import cached_property

import numpy as np
from scipy import special

from tconv.distributions.chi import average
from tconv.distributions.normal import REACH
from tconv.numerics.arrays import BLOCK, Array, Indices, in_blocks
from tconv.numerics.roots import NUDGE, positive_root
from tconv.numerics.table import Table

FAR = 31.9  # The table ends here, where the normal tail is 1e-223.


class LargestT:
    """Variables whose numerators have the correlations sqrt((1 - own[i]) * (1 - own[j]))."""

    def __init__(self, own: Array, df: float, two_sided: bool) -> None:
        self._own, self._counts = np.unique(own, return_counts=True)
        self._df, self._sides = df, 1 + two_sided
        # Fitted to errors near 1e-13. Many variables sharpen the edge of the integrand.
        self._step = 0.65 * np.sqrt(self._own[0] / (1 + np.log(own.size)))

    def __reduce__(self) -> tuple[type, tuple[Array, float, bool]]:
        return LargestT, (self._own.repeat(self._counts), self._df, self._sides == 2)

    def sf(self, t: Array) -> Array:
        """Return the probability that the largest exceeds each t, which is not NaN."""

        def given_scale(s: Array) -> Array:
            with np.errstate(over="ignore", under="ignore"):
                w = np.outer(t, s)
                ratio = np.exp(self._log_ratio(w.clip(0, FAR)))
                result = np.minimum(ratio * special.ndtr(-w), 1)
            if (negative := w < 0).any():
                result[negative] = self._below_zero(np.minimum(-w[negative], FAR))
            return result

        return np.minimum(average(given_scale, self._df, 1e-12, 1e-300).value, 1)

    def isf(self, p: float) -> float:
        """Return the point that the largest exceeds with probability 0 < p < 1."""
        # It lies above the point for one variable, and not far from Sidak's for independent ones.
        shares = np.array([p, -np.expm1(np.log1p(-p) / self._counts.sum())])
        least, start = -special.stdtrit(self._df, shares / self._sides)
        origin = 0.0 if self._sides == 2 else least - 1 - abs(least)

        def equation(_: Indices, u: Array) -> tuple[Array, Array]:
            value, nudged = np.log(p / self.sf(origin + u * np.array([1, 1 + NUDGE])))[:, None]
            return value * (abs(value) > 1e-14), np.maximum((nudged - value) / NUDGE, 1e-14)

        return origin + positive_root(equation, np.array([start - origin]), np.inf)[0]

    @cached_property
    def _log_ratio(self) -> Table:
        return Table(lambda w: np.log(self._normal_sf(w) / special.ndtr(-w)), 10.0, 1e-14)

    @cached_property
    def _below_zero(self) -> Table:
        return Table(lambda w: self._normal_sf(-w), 1.0, 1e-14)

    def _normal_sf(self, w: Array) -> Array:
        """Return the tail for S = 1, by the trapezoidal rule over the common normal factor."""

        def block(part: slice) -> Array:
            points = w[part, None]
            z = self._step * np.arange(
                -REACH // self._step, (REACH + np.abs(points).max()) // self._step
            )
            weight = self._step * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
            if self._sides == 2:  # The integrand is even.
                z, weight = z[z >= 0], (weight * (1 + (z > 0)))[z >= 0]
            log_none = np.zeros((points.size, z.size))
            for own, count in zip(self._own, self._counts, strict=True):
                centre, scale = np.sqrt(1 - own) * z, np.sqrt(own)
                tail = special.ndtr((centre - points) / scale)
                if self._sides == 2:
                    tail += special.ndtr((-centre - points) / scale)
                log_none += count * np.log1p(-np.minimum(tail, 1))
            return -np.expm1(log_none) @ weight

        with np.errstate(divide="ignore", under="ignore"):
            return in_blocks(block, w.size, max(int(BLOCK * self._step / (FAR + REACH)), 1))
