"""The interface of a frozen scipy.stats distribution, and the input rules that go with it."""

from __future__ import annotations

import functools
import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tconv.display import plots
from tconv.inputs import as_level, as_one_level, common_shape, mask_of
from tconv.inputs.batches import Batch, as_points, standing_in
from tconv.inputs.labels import Axes, labels_at
from tconv.numerics.arrays import Array, Floats

if TYPE_CHECKING:
    import matplotlib.axes

Random: TypeAlias = np.random.Generator | np.random.RandomState

MAX_ORDER = 100  # Of a moment. Few moments beyond it are finite in double precision.


class Distribution(ABC):
    """A continuous distribution, or a batch of them, with the methods of scipy's frozen ones.

    Arguments broadcast with the batch, and a scalar gives a scalar. NaN gives NaN, and a masked
    array gives a result with the same mask. A member of a batch whose parameters are missing gives
    NaN in every method.
    """

    _shape: tuple[int, ...]  # Of the batch.
    _axes: Axes = ()  # Its labels.
    _void: np.ndarray | None = None  # Its members that have no answer; they hold stand-ins.

    def __init_subclass__(cls) -> None:
        for name, method in vars(Distribution).items():
            if callable(method) and not name.startswith("_") and name not in vars(cls):
                inherited = getattr(cls, name)
                setattr(cls, name, _frozen_only(cls, getattr(inherited, "__wrapped__", inherited)))

    def _adopt(self, batch: Batch) -> np.ndarray | None:
        """Take the shape and labels of a checked batch, and return its void members."""
        self._shape, self._axes, self._void = batch.shape, batch.axes, batch.close("distributions")
        return self._void

    def _pickled(self, make: Callable[..., Any], *arguments: Any) -> tuple[Any, ...]:
        """Return what a pickle holds: the call that makes this again, and any labels."""
        return (make, arguments, {"_axes": self._axes}) if self._axes else (make, arguments)

    # The five pointwise methods get float64 arrays that broadcast with the batch, NaN and
    # infinities included, and return new arrays. They go through the batch with `walk`.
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
        (level,) = as_points(self._shape, self._axes, confidence=confidence)
        return self._ends((1 - as_level("confidence", level)) / 2)

    def _ends(self, tail: Array) -> tuple[Floats, Floats]:
        """Return the ends of the `interval`. A symmetric law can find both at once."""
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
        return self._blanked(self._rvs(shape, _as_random(random_state)))[()]

    def plot(
        self, ax: matplotlib.axes.Axes | None = None, *, confidence: float = 0.95
    ) -> matplotlib.axes.Axes:
        """Draw the density and shade its `interval`; for a batch, draw each median and interval.

        The plot goes on the axes `ax`, or else in a new figure, and the axes are returned. It needs
        matplotlib.
        """
        level = as_one_level("confidence", confidence)
        if not self._shape:
            return plots.density(ax, self, self.interval(level), f"{100 * level:g}% interval")
        columns = [np.ravel(a) for a in (self.median(), *self.interval(level))]
        labels = labels_at(self._axes, self._shape, range(columns[0].size))
        return plots.intervals(ax, labels, columns, f"median and {100 * level:g}% interval")

    def _blanked(self, result: Array) -> Array:
        return standing_in(self._void, result, np.nan)

    def _per_member(self, method: Callable[[Any], Array], argument: str | int) -> Floats:
        with np.errstate(all="ignore"):  # A moment may overflow, or not exist.
            return self._blanked(np.broadcast_to(method(argument), self._shape).copy())[()]

    def _at(
        self, method: Callable[[Array], Array], name: str, x: ArrayLike, exponentiate: bool = False
    ) -> Floats:
        (points,) = as_points(self._shape, self._axes, **{name: x})
        with np.errstate(under="ignore"):
            result = method(points)
            if exponentiate:
                np.exp(result, out=result)
        if (mask := mask_of(x)) is not None:
            return np.ma.array(result, mask=np.broadcast_to(mask, result.shape).copy())
        return result[()]


def _frozen_only(cls: type, method: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a method so that scipy's habit of calling it on the class gets a useful message."""

    @functools.wraps(method)
    def wrapped(self: Any = None, /, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(self, Distribution):
            made = f"{cls.__name__}({', '.join(list(inspect.signature(cls).parameters)[:3])})"
            _, *own = inspect.signature(method).parameters
            raise TypeError(
                "give the parameters first, and then call the method: write "
                f"{made}.{method.__name__}({''.join(own[:1])})"
            )
        return method(self, *args, **kwargs)

    return wrapped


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
