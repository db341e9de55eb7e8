"""The public class `uncertainty_budget`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tconv.display import needed, plots
from tconv.distributions.base import Distribution, Random, where_it_exists, written_call
from tconv.distributions.budget.law import Lines
from tconv.distributions.budget.lines import as_columns
from tconv.distributions.tsum.distribution import tsum
from tconv.distributions.walk import walk
from tconv.inputs import as_one_level, require
from tconv.inputs.labels import listed
from tconv.numerics.arrays import Array, Floats
from tconv.numerics.special import log_complement

if TYPE_CHECKING:
    import matplotlib.axes
    import pandas

POINTS = 2**17  # This many share their polynomials; it bounds the memory.


class uncertainty_budget(Distribution):
    r"""The exact distribution of a result whose uncertainty is given by a budget.

    .. math:: Y = \sum_i \text{sensitivity}_i \; (\text{value}_i + \text{error}_i)

    **The model is linear, and its inputs are independent.** For products of inputs, or for
    correlated ones, simulate as in JCGM 101. The result has the methods of `tsum`, and also gives
    the answer of the *Guide to the Expression of Uncertainty in Measurement*, the GUM.

    Each argument is a column with one entry for each line, as in a data frame, or one entry for
    all. There may be up to 1,000 lines.

    Parameters
    ----------
    u : array_like
        The standard uncertainty of each line. One with u = 0 adds its value and no error. One that
        is masked is left out.
    df : array_like, optional
        The degrees of freedom of u, from 0.5. An empty or missing entry means infinite.
    shape : str or sequence of str, optional
        The law of each error, in any letter case:

        - "normal" (or "Gaussian", "t"): u times Student's t with `df` degrees of freedom.
        - "rectangular" (or "uniform"): half-width √3·u. With a finite df, that half-width is itself
          uniform within a share 1/√(2·df) of its value. This is the curvilinear trapezoid of
          JCGM 101, 6.4.3, with the GUM's G.4.2.
        - "triangular": half-width √6·u.
        - "arcsine" (or "U-shaped"): half-width √2·u.

        For the last two, df serves only the GUM's formula.
    sensitivity, value : array_like, optional
        The coefficient of each input, of either sign, and its estimate.
    names : sequence, optional
        The name of each line. By default, the index of a pandas column.

    Raises
    ------
    ValueError
        For an impossible entry, such as a negative u or an unknown shape; it names the line.

    Notes
    -----
    Densities, tails and quantiles have a relative error below 1e-8, down to tails of 1e-12, for up
    to 30 lines whose contributions lie within a factor of 1,000. Beyond that the same methods run,
    and issue an `AccuracyWarning` if they fail. Next to a corner of a law with no normal line, the
    error is that of changing x by a few roundings.

    Examples
    --------
    A repeatability with 4 degrees of freedom, and a resolution of ±1:

    >>> from tconv import uncertainty_budget
    >>> budget = uncertainty_budget([0.1, 3**-0.5], df=[4, None], shape=["t", "rectangular"])
    >>> print(f"{budget.interval(0.95)[1]:.8f} {budget.gum_interval(0.95)[1]:.3f}")
    0.99997525 1.149
    """

    _shape = ()

    def __init__(
        self,
        u: ArrayLike,
        df: ArrayLike | Iterable[Any] | None = np.inf,
        shape: str | Iterable[str] = "normal",
        *,
        sensitivity: ArrayLike = 1,
        value: ArrayLike = 0,
        names: Iterable[Any] | None = None,
    ) -> None:
        columns = as_columns(names, u=u, df=df, shape=shape, sensitivity=sensitivity, value=value)
        with np.errstate(over="ignore"):
            sizes, terms = (
                np.abs(columns.sensitivity) * columns.u,
                columns.sensitivity * columns.value,
            )
        for name, product in (("u", sizes), ("value", terms)):
            require(f"sensitivity times {name}", product, np.abs(product) < 1e304, "below 1e304")
        if not (used := sizes > 0).any():
            raise ValueError("u and sensitivity must be other than zero for at least one line")
        self._columns, self._sizes, self._loc = columns, sizes, np.float64(math.fsum(terms))
        self._lines = Lines(sizes[used], columns.df[used], columns.shape[used])
        self._least_df = columns.df.min(initial=np.inf, where=used & (columns.shape == "normal"))

    @property
    def combined_uncertainty(self) -> float:
        """The GUM's combined standard uncertainty: the root of the summed squared contributions.

        It is below ``std()`` if a normal or rectangular line has a finite df.
        """
        return self._lines.width

    @property
    def effective_df(self) -> float:
        """The GUM's effective degrees of freedom, by the formula of Welch and Satterthwaite."""
        with np.errstate(divide="ignore", under="ignore", over="ignore"):
            return 1 / np.sum((self._sizes / self._lines.width) ** 4 / self._columns.df)

    def gum_interval(self, confidence: ArrayLike = 0.95) -> tuple[Floats, Floats]:
        """Return the GUM's interval: the estimate ± a point of t times the combined uncertainty.

        The t has the `effective_df` as they are. (The GUM also allows rounding them down.)
        """
        return tsum(self.effective_df, self.combined_uncertainty, self._loc).interval(confidence)

    def to_frame(self) -> pandas.DataFrame:
        """Return the lines as a data frame. It needs pandas.

        A line's ``contribution`` is the size of its sensitivity times u, and its ``share`` is its
        part of the squared combined uncertainty.
        """
        columns = self._columns._asdict()
        table = {name: columns[name] for name in ("value", "u", "df", "shape", "sensitivity")}
        table |= {"contribution": self._sizes, "share": (self._sizes / self._lines.width) ** 2}
        return needed("pandas", "to_frame()").DataFrame(table, self._columns.names)

    def plot(
        self, ax: matplotlib.axes.Axes | None = None, *, confidence: float = 0.95
    ) -> matplotlib.axes.Axes:
        """Draw the density, shade its interval, and mark the ends of the `gum_interval`.

        The plot goes on the axes `ax`, or else in a new figure, and the axes are returned. It needs
        matplotlib.
        """
        level = as_one_level("confidence", confidence)
        axes, (low, high) = super().plot(ax, confidence=level), self.gum_interval(level)
        plots.mark(axes, low)
        plots.mark(axes, high, "the GUM's interval")
        # Between the curve and the two lines there is no room for it.
        axes.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
        return axes

    def __repr__(self) -> str:
        *columns, (_, names) = self._columns._asdict().items()
        numbers = written_call("uncertainty_budget", **dict(columns))
        return f"{numbers[:-1]}, names={listed(names, 20)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(uncertainty_budget, **self._columns._asdict()), ()

    def _logpdf(self, x: Array) -> Array:
        return self._apply(lambda y: self._lines.log_pdf(np.abs(y)) - np.log(self._lines.width), x)

    def _logsf(self, x: Array) -> Array:
        return self._apply(self._log_above, x)

    def _logcdf(self, x: Array) -> Array:
        return self._apply(lambda y: self._log_above(-y), x)

    def _log_above(self, y: Array) -> Array:
        tail = self._lines.log_sf(np.abs(y))
        return np.where(y >= 0, tail, log_complement(tail))

    def _apply(self, method: Callable[[Array], Array], x: Array) -> Array:
        with np.errstate(over="ignore"):
            y = np.asarray((x - self._loc) / self._lines.width)
        return walk(lambda _, points: method(points), (), y, points=POINTS)

    def _above_centre(self, q: Array) -> Array:
        """Return how far above the centre the upper tail is q."""

        def block(_: object, q: Array) -> Array:
            return np.copysign(self._lines.isf(np.minimum(q, 1 - q)), 0.5 - q)

        possible = np.where((q >= 0) & (q <= 1), q, np.nan)
        with np.errstate(over="ignore"):
            return walk(block, (), possible, points=POINTS) * self._lines.width

    def _isf(self, q: Array) -> Array:
        return np.asarray(self._loc + self._above_centre(q))

    def _ppf(self, q: Array) -> Array:
        return np.asarray(self._loc - self._above_centre(q))

    def _ends(self, tail: Array) -> tuple[Floats, Floats]:
        half = self._above_centre(np.asarray(tail))
        return self._loc - half, self._loc + half

    def _rvs(self, size: tuple[int, ...], rng: Random) -> Array:
        return np.asarray(self._loc + self._lines.width * self._lines.draw(size, rng))

    def _statistic(self, letter: str) -> Array:
        _, second, fourth = self._lines.even_moments(2)
        if letter == "k":
            missing = np.inf if self._least_df > 2 else np.nan
            return np.where(self._least_df > 4, fourth / second**2 - 3, missing)
        std = np.sqrt(second) * self._lines.width
        order, value = {"m": (1, self._loc), "d": (2, std), "v": (2, std**2), "s": (3, 0.0)}[letter]
        return where_it_exists(order, self._least_df - order, value)

    def _moment(self, order: int) -> Array:
        parts = (
            float(math.comb(order, 2 * k))
            * even
            * self._lines.width ** (2 * k)
            * self._loc ** (order - 2 * k)
            for k, even in enumerate(self._lines.even_moments(order // 2))
        )
        return where_it_exists(order, self._least_df - order, sum(parts))
