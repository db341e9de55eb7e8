"""Rectangle probabilities of the multivariate t law with product correlation.

Write each normal variable as loading * Z + sqrt(1 - loading**2) * E, with one common Z. Given Z and
S the variables are independent, so the probability is a double integral in any dimension.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions import normal
from tconv.distributions.chi import LEAST_DF, average
from tconv.inputs import require, warn_of_matrix
from tconv.inputs.batches import as_batch_of_terms, standing_in
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array, Floats, Indices, in_blocks
from tconv.numerics.panels import Panels, log_sum_rows, refine

MAX_VARIABLES = 1000
EDGES = np.linspace(-39, 39, 14)  # Of the first panels in Z. Beyond them its density underflows.
STEEP = 0.5  # A factor that falls within less than this width of Z gets panels of its own.
SCALES = 64  # This many values of S are worked together; it bounds the memory.
NARROW = 1e-5  # The ends of an interval hold too few digits of a relative width below this.
RTOL, ATOL = 1e-11, 1e-300


def multivariate_t_probability(
    lower: ArrayLike,
    upper: ArrayLike,
    loadings: ArrayLike,
    df: ArrayLike,
    noncentrality: ArrayLike = 0.0,
) -> Floats:
    r"""Return the probability that a multivariate t vector lies in a rectangle.

    .. math:: P(\text{lower}_i < T_i \le \text{upper}_i \text{ for all } i), \qquad
              T_i = \frac{Z_i + \text{noncentrality}_i}{S}

    The :math:`Z_i` are standard normal with the correlations ``loadings[i] * loadings[j]``, and
    df·S² is an independent chi-squared variable. No random numbers are used.

    Parameters
    ----------
    lower, upper : array_like
        The limits, which may be infinite. NaN gives NaN.
    loadings : array_like
        Numbers from −1 to 1. For a common correlation ρ ≥ 0, pass √ρ for each variable. A
        correlation matrix would be read as a batch, and gives a warning.
    df : array_like
        The degrees of freedom, from 0.1 to ``inf``, broadcast with the batch.
    noncentrality : array_like, optional
        The mean of each numerator, at most 10,000 in size.

    Returns
    -------
    float or ndarray
        All arguments but `df` broadcast, with up to 1,000 variables along the last axis. Leading
        axes are a batch, with one probability each.

    Notes
    -----
    The relative error is below 1e-10, down to probabilities of 1e-50 and beyond; otherwise there is
    an `AccuracyWarning`. That can happen with loadings at or very near ±1, or if the noncentrality
    runs into thousands. One minus the result is not accurate when it is tiny; for that tail of
    Dunnett's statistic, use `dunnett`. The time grows with the number of distinct variables, to a
    second for a hundred.

    Examples
    --------
    Three variables with correlation 1/2 are all positive with probability 1/4, whatever the df:

    >>> from tconv import multivariate_t_probability
    >>> print(f"{multivariate_t_probability(0, float('inf'), [0.5**0.5] * 3, df=7):.12f}")
    0.250000000000
    """
    given = {"lower": lower, "upper": upper, "loadings": loadings, "noncentrality": noncentrality}
    (low, high, loading, shift, dfs), _, count, batch = as_batch_of_terms(
        given, {"df": df}, MAX_VARIABLES, "variables", ragged=False
    )
    if loading.size and (loading.min() < loading.max() or loading.max() == 1):
        advice = (
            "Pass one loading for each variable: for a common correlation rho, "
            f"[rho**0.5] * {count}. For a general matrix, use scipy.stats.multivariate_t"
        )
        warn_of_matrix("loadings", loading, advice)
    batch.require("df", dfs, dfs >= LEAST_DF, f"from {LEAST_DF} to inf")
    batch.require("loadings", loading, np.abs(loading) <= 1, "from -1 to 1", terms=True)
    batch.require(
        "noncentrality", shift, np.abs(shift) <= 1e4, "at most 10,000 in size", terms=True
    )
    arrays = [np.broadcast_to(a, (*batch.shape, count)) for a in (low, high, loading, shift)]
    low, high = standing_in(batch.close("probabilities"), arrays[0], np.nan, terms=True), arrays[1]
    require("lower", low, ~(low > high), "at most upper")

    result = np.where(np.isnan(low).any(axis=-1) | np.isnan(high).any(axis=-1), np.nan, 0)
    for index in map(tuple, np.argwhere((low < high).all(axis=-1))):
        rows = np.transpose([a[index] for a in arrays])
        result[index] = _probability(rows, np.broadcast_to(dfs, batch.shape)[index])
    return result[()]


@np.errstate(over="ignore")
def _probability(variables: Array, df: float) -> float:
    low, high, loading, shift = variables.T
    if np.count_nonzero(loading) == 1:  # Then nothing is correlated.
        loading[:] = 0
    ends = np.abs(np.nan_to_num([low, high], posinf=0, neginf=0)).max(axis=0)
    if ((high - low < NARROW * (ends + np.abs(shift))) & (np.abs(loading) > 1 - 1e-8)).any():
        warn("a narrow interval with a loading so near to 1 or -1 may lose digits")
    if df < 1 and ends.max() > 1e250:
        warn("a limit beyond 1e250 with df below 1 may give a wrong tail; pass inf for no limit")
    given_scale = partial(_given_scale, *np.unique(variables, axis=0, return_counts=True))
    # With noncentrality the integrand can be a peak of this width in log(S), and zero elsewhere.
    step = 10 / max(np.abs(shift).max(), 1)
    return min(average(given_scale, df, RTOL, ATOL, step=step).value, 1)


@np.errstate(over="ignore", under="ignore")
def _given_scale(variables: Array, counts: np.ndarray, s: Array) -> Array:
    """Return the normal probability at each s. A row of `variables` occurs `counts` times."""
    return in_blocks(lambda part: _integrate(variables, counts, s[part]), s.size, SCALES)


def _integrate(variables: Array, counts: np.ndarray, s: Array) -> Array:
    # A variable with a negative loading is reflected, so that all limits on Z run the same way.
    sign = np.where(variables[:, 2] < 0, -1, 1)
    ends = np.sort(sign * (variables[:, :2].T * s[:, None, None] - variables[:, 3]), axis=1)
    widths, loading = np.outer(s, variables[:, 1] - variables[:, 0]), np.abs(variables[:, 2])
    own = np.sqrt((1 - loading) * (1 + loading))

    def log_integrand(rows: Indices, z: Array) -> Array:
        total = normal.log_density(z)
        for i in np.flatnonzero(own):
            low, high = ((ends[rows, side, i, None] - loading[i] * z) / own[i] for side in (0, 1))
            total += counts[i] * normal.log_interval(low, high, widths[rows, i, None] / own[i])
        return total

    # Around each steep edge lay a few short panels, on a grid that like edges share.
    steep = (own < STEEP * loading) & (own > 0)
    grid = np.exp2(np.floor(np.log2(4 * own[steep] / loading[steep])))
    near = np.round(ends[..., steep] / loading[steep] / grid)[..., None] + np.arange(-4, 5)
    cuts = np.hstack([np.tile(EDGES, (s.size, 1)), (near * grid[:, None]).reshape(s.size, -1)])
    # A loading of 1 makes the variable equal to Z, and so cuts off its range.
    first = ends[:, 0, own == 0].max(axis=1, initial=EDGES[0], keepdims=True)
    last = ends[:, 1, own == 0].min(axis=1, initial=EDGES[-1], keepdims=True)
    cuts = np.sort(np.minimum(np.maximum(cuts, first), last), axis=1)
    row, column = np.nonzero(cuts[:, :-1] < cuts[:, 1:])
    if not row.size:
        return np.zeros(s.size)
    panels, terms = refine(
        log_integrand, Panels(row, row, cuts[row, column], cuts[row, column + 1])
    )
    return np.bincount(panels.owner, np.exp(log_sum_rows(terms)), s.size).astype(float)
