"""The interface of a frozen scipy.stats distribution, and the input rules that go with it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tconv.inputs import as_floats, as_level, common_shape, mask_of
from tconv.numerics.arrays import Array, Floats

Random: TypeAlias = np.random.Generator | np.random.RandomState

MAX_ORDER = 100  # Of a moment. Few moments beyond it are finite in double precision.


class Distribution(ABC):
    """A continuous distribution, or a batch of them, with the methods of scipy's frozen ones.

    Arguments broadcast with the batch, and a scalar gives a scalar. NaN gives NaN, and a masked
    array gives a result with the same mask.
    """

    _shape: tuple[int, ...]  # Of the batch.

    # The five pointwise methods get float64 arrays that broadcast with the batch, NaN and
    # infinities included, and return new arrays.
    @abstractmethod
    def _logpdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logcdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logsf(self, x: Array) -> Array: ...

    @abstractmethod
    def _ppf(self, q: Array) -> Array: ...

    @abstractmethod
    def _isf(self, q: Array) -> Array: ...

    @abstractmethod
    def _rvs(self, size: tuple[int, ...], rng: Random) -> Array:
        """Return draws of a shape to which the batch broadcasts."""

    @abstractmethod
    def _statistic(self, letter: str) -> Array:
        """Return the mean (m), variance (v), its root (d), skewness (s) or excess kurtosis (k)."""

    @abstractmethod
    def _moment(self, order: int) -> Array: ...

    def pdf(self, x: ArrayLike) -> Floats:
        """Return the density at `x`."""
        return self._at(self._logpdf, "x", x, exponentiate=True)

    def logpdf(self, x: ArrayLike) -> Floats:
        """Return the log density at `x`, also where the density underflows."""
        return self._at(self._logpdf, "x", x)

    def cdf(self, x: ArrayLike) -> Floats:
        """Return P(X <= x)."""
        return self._at(self._logcdf, "x", x, exponentiate=True)

    def logcdf(self, x: ArrayLike) -> Floats:
        """Return log P(X <= x), also where the probability underflows or rounds to 1."""
        return self._at(self._logcdf, "x", x)

    def sf(self, x: ArrayLike) -> Floats:
        """Return P(X > x), computed as a tail and not as ``1 - cdf(x)``."""
        return self._at(self._logsf, "x", x, exponentiate=True)

    def logsf(self, x: ArrayLike) -> Floats:
        """Return log P(X > x), also where the probability underflows or rounds to 1."""
        return self._at(self._logsf, "x", x)

    def ppf(self, q: ArrayLike) -> Floats:
        """Return the x with P(X <= x) = q, and NaN for `q` outside [0, 1]."""
        return self._at(self._ppf, "q", q)

    def isf(self, q: ArrayLike) -> Floats:
        """Return the x with P(X > x) = q, and NaN for `q` outside [0, 1]."""
        return self._at(self._isf, "q", q)

    def interval(self, confidence: ArrayLike) -> tuple[Floats, Floats]:
        """Return the ends of the interval that has probability `confidence` and equal tails."""
        tail = (1 - as_level("confidence", confidence)) / 2
        return self.ppf(tail), self.isf(tail)

    def support(self) -> tuple[Floats, Floats]:
        """Return the least and the greatest possible value."""
        return self.ppf(0), self.isf(0)

    def median(self) -> Floats:
        """Return the median."""
        return self.ppf(0.5)

    def mean(self) -> Floats:
        """Return the mean."""
        return self._per_member(self._statistic, "m")

    def var(self) -> Floats:
        """Return the variance."""
        return self._per_member(self._statistic, "v")

    def std(self) -> Floats:
        """Return the standard deviation."""
        return self._per_member(self._statistic, "d")

    def stats(self, moments: str = "mv") -> Floats:
        """Return those of mean, variance, skewness and excess kurtosis named by "mvsk"."""
        if not isinstance(moments, str) or not moments or set(moments) - set("mvsk"):
            raise ValueError(f"moments must be made of the letters 'mvsk'; got {moments!r}")
        values = tuple(self._per_member(self._statistic, k) for k in "mvsk" if k in moments)
        return values[0] if len(values) == 1 else values

    def moment(self, order: int) -> Floats:
        """Return the moment about zero of a whole `order` from 0 to 100."""
        if np.ndim(order) or order not in range(MAX_ORDER + 1):
            raise ValueError(f"order must be a whole number from 0 to {MAX_ORDER}; got {order!r}")
        return self._per_member(self._moment, int(order))

    def rvs(
        self, size: int | tuple[int, ...] | None = None, random_state: int | Random | None = None
    ) -> Floats:
        """Return random draws in the shape `size`, which ends with the shape of the batch.

        As in scipy, `random_state` is a seed, a numpy generator, or None for numpy's global state.
        """
        lengths = np.atleast_1d(self._shape if size is None else size)
        shape = tuple(lengths.tolist())
        whole = lengths.size == 0 or (lengths.dtype.kind in "iu" and lengths.min() >= 0)
        if not whole or common_shape(size=shape, batch=self._shape) != shape:
            raise ValueError(f"size must be a shape that holds the batch {self._shape}; got {size}")
        return self._rvs(shape, _as_random(random_state))[()]

    def _per_member(self, method: Callable[[Any], Array], argument: str | int) -> Floats:
        with np.errstate(all="ignore"):  # A moment may overflow, or not exist.
            return np.broadcast_to(method(argument), self._shape).copy()[()]

    def _at(
        self, method: Callable[[Array], Array], name: str, x: ArrayLike, exponentiate: bool = False
    ) -> Floats:
        points = as_floats(name, x)
        common_shape(**{name: points.shape, "batch": self._shape})
        with np.errstate(under="ignore"):
            result = method(points)
            if exponentiate:
                np.exp(result, out=result)
        if (mask := mask_of(x)) is not None:
            return np.ma.array(result, mask=np.broadcast_to(mask, result.shape).copy())
        return result[()]


def quantile_from_tails(
    solve: Callable[[np.ndarray, Array, bool], Array],
    q: Array,
    upper: bool,
    ends: tuple[float, float],
) -> Array:
    """Return the point whose `upper` or lower tail is q, for a support with these `ends`.

    ``solve(rows, p, side)`` gives it for the marked rows, from the smaller tail p on that side.
    """
    result = np.where(q == 0, ends[upper], np.where(q == 1, ends[not upper], np.nan))
    for side in (False, True):
        if (rows := (q > 0) & (q < 1) & (((q <= 0.5) == upper) == side)).any():
            result[rows] = solve(rows, np.minimum(q, 1 - q)[rows], side)
    return result


def where_it_exists(order: int, spare_df: Array, value: Array | float) -> Array:
    """Keep a moment where df - order is positive; elsewhere follow scipy.stats.t to inf or NaN."""
    infinite = order == 1 or (order % 2 == 0 and spare_df > -1)
    return np.where(spare_df > 0, value, np.where(infinite, np.inf, np.nan))


def written_call(name: str, **arguments: Any) -> str:
    """Write out a call, shortening long arrays as numpy does."""

    def written(value: Any) -> str:
        if isinstance(value, tuple):
            return f"({', '.join(map(written, value))})"
        array = np.asanyarray(value)
        if array.size <= 20:
            return repr(array.tolist())
        return np.array2string(np.ma.filled(array, np.nan), separator=", ", threshold=20)

    return f"{name}({', '.join(f'{key}={written(value)}' for key, value in arguments.items())})"


def _as_random(state: Any) -> Random:
    if state is None or state is np.random:
        return np.random.mtrand._rand
    if isinstance(state, int | np.integer):
        return np.random.RandomState(state)
    if not isinstance(state, Random):
        raise ValueError(f"random_state must be a whole number, a generator or None; got {state!r}")
    return state
