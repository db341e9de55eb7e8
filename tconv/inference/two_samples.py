"""The Behrens–Fisher test for the difference of two normal means.

Stored pickles look for `BehrensFisherResult` in this module, so it must stay importable from here.
"""

from __future__ import annotations

from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions.tsum.distribution import MIN_SCALE_RATIO, tsum
from tconv.inference.alternatives import (
    Alternative,
    check_alternative,
)
from tconv.inference.groups import names_of
from tconv.inference.pairing import paired
from tconv.inference.samples import NanPolicy, Summary, summarize, summary_of_stats
from tconv.inference.two_sample_result import BehrensFisherResult
from tconv.inputs import (
    require_choice,
)
from tconv.inputs.batches import Batch, as_batch, as_operand, not_finite, standing_in
from tconv.inputs.digits import lost_digits, rounding_of, warn_of_rounding
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array


def behrens_fisher_test(
    x: ArrayLike,
    y: ArrayLike,
    *,
    null: ArrayLike = 0,
    alternative: Alternative = "two-sided",
    axis: int | None = 0,
    nan_policy: NanPolicy = "propagate",
) -> BehrensFisherResult:
    r"""Compare the means of two independent normal samples whose variances may differ.

    .. math:: d = \frac{\bar x - \bar y - \text{null}}{\sqrt{s_1^2/n_1 + s_2^2/n_2}}

    is referred to the `behrens_fisher` distribution with :math:`n_1 - 1` and :math:`n_2 - 1`
    degrees of freedom and :math:`\tan\theta = (s_1/\sqrt{n_1}) / (s_2/\sqrt{n_2})`.

    Parameters
    ----------
    x, y : array_like
        The samples, each of at least two observations. Masked entries are left out. Axes other
        than `axis` broadcast, and give one test each. If those axes are labelled, as the columns
        of data frames are, `y` is put in the order of `x`.
    null : array_like, optional
        The mean behind `x` minus the mean behind `y`, under the null hypothesis. It moves the
        statistic and the p-value, but not the difference or its interval.
    alternative : {"two-sided", "less", "greater"}, optional
        How that difference compares with `null` under the alternative.
    axis : int or None, optional
        The axis that holds the observations. None takes each whole array as one sample.
    nan_policy : {"propagate", "omit", "raise"}, optional
        Whether NaN in a sample gives a NaN result, is left out, or raises ValueError.

    Returns
    -------
    BehrensFisherResult
        With ``statistic``, ``pvalue`` and ``confidence_interval()``.

    Raises
    ------
    ValueError
        If the sample of a single test has fewer than two observations or an infinite one.

    Warns
    -----
    RuntimeWarning
        If that is so for some of many tests, or if both samples are constant; those results are
        NaN. (One constant sample reduces the test to the one-sample t test.) Also if the
        observations differ only by rounding.

    Notes
    -----
    A one-sided p-value is the posterior probability that the difference has the other sign, under
    flat priors on the means and on the logarithms of the variances. As a frequentist test it is
    not exact; chapter 1 of the book measures its size.

    Examples
    --------
    >>> from tconv import behrens_fisher_test, datasets
    >>> series = datasets.gravity()
    >>> result = behrens_fisher_test(series[1], series[2])
    >>> print(f"{result.pvalue:.6f}")
    0.019815
    >>> print("{:.1f} to {:.1f}".format(*result.confidence_interval()))
    -42.5 to -4.6
    """
    require_choice("nan_policy", nan_policy, get_args(NanPolicy))
    arrange_x, arrange_y, batch = paired(x, y, axis)
    first = summarize("x", x, nan_policy, batch, arrange_x)
    second = summarize("y", y, nan_policy, batch, arrange_y)
    return _compare(first, second, null, alternative, batch, names_of((x, y), ["x", "y"]))


def behrens_fisher_test_from_stats(
    mean1: ArrayLike,
    std1: ArrayLike,
    nobs1: ArrayLike,
    mean2: ArrayLike,
    std2: ArrayLike,
    nobs2: ArrayLike,
    *,
    null: ArrayLike = 0,
    alternative: Alternative = "two-sided",
) -> BehrensFisherResult:
    """Run `behrens_fisher_test` on the summaries of two samples. The arguments broadcast.

    Parameters
    ----------
    mean1, std1, nobs1 : array_like
        The first sample's mean, standard deviation (with divisor n − 1) and size (at least 2).
        NaN in a mean or a standard deviation gives a NaN result. So does a size below 2 or an
        infinite mean among many tests, with a warning.
    mean2, std2, nobs2 : array_like
        The same for the second sample.
    null : array_like, optional
        The first mean minus the second, under the null hypothesis.
    alternative : {"two-sided", "less", "greater"}, optional
        How that difference compares with `null` under the alternative.

    Returns
    -------
    BehrensFisherResult
        With ``statistic``, ``pvalue`` and ``confidence_interval()``.

    Examples
    --------
    >>> from tconv import behrens_fisher_test_from_stats
    >>> result = behrens_fisher_test_from_stats(66.375, 19.25, 8, 89.909, 15.293, 11)
    >>> print(f"{result.pvalue:.4f}")
    0.0198
    """
    arrays, batch = as_batch(
        mean1=mean1, std1=std1, nobs1=nobs1, mean2=mean2, std2=std2, nobs2=nobs2
    )
    first = summary_of_stats("1", mean1, std1, arrays[:3], batch)
    second = summary_of_stats("2", mean2, std2, arrays[3:], batch)
    # However exact the standard errors are, means that are a rounding apart tell nothing.
    rounding = rounding_of(mean1, arrays[0], lost_digits(mean1, arrays[0]))
    with np.errstate(over="ignore"):
        gap = np.abs(first.anchor - second.anchor)
    close = (gap > 0) & (gap <= 2 * rounding)
    first = first._replace(
        rounding=np.where(close, rounding / np.sqrt(first.df + 1), first.rounding)
    )
    return _compare(first, second, null, alternative, batch, ["first", "second"])


def _compare(
    first: Summary,
    second: Summary,
    given_null: ArrayLike,
    alternative: str,
    batch: Batch,
    names: list[Any],
) -> BehrensFisherResult:
    check_alternative(alternative)
    null = as_operand("null", given_null, batch)
    with np.errstate(over="ignore"):
        gap, rest = first.anchor - second.anchor, first.offset - second.offset
        difference = gap + rest
    batch.require(
        "the difference of the means", difference, ~np.isinf(difference), "finite", not_finite
    )
    error = np.hypot(first.error, second.error)
    constant = "both samples are constant, so the difference of their means has no standard error"
    if error.ndim:
        batch.set_aside(error == 0, constant)
    elif error == 0:
        warn(f"{constant} and the result is NaN", RuntimeWarning)
    void = batch.close("tests")
    if void is not None:  # Constant samples keep the numbers that they do have.
        void = void & ((error != 0) | (np.minimum(first.df, second.df) < 1))
    difference, error, df1, df2 = (
        np.broadcast_to(standing_in(void, a, np.nan), batch.shape).copy()[()]
        for a in (difference, error, first.df, second.df)
    )
    warn_of_rounding(error, np.hypot(first.rounding, second.rounding))

    divisor = np.where(error > 0, error, np.nan)
    lost = lost_digits(given_null, null)
    with np.errstate(over="ignore", invalid="ignore"):
        # What rounding took from the gap counts if the null is near the gap (Knuth's two-sum).
        part = first.anchor - gap
        rest = rest + ((first.anchor - (gap + part)) + (part - second.anchor))
        statistic = ((gap - null) + (rest if lost is None else rest - lost)) / divisor
    # An undefined test gets a stand-in distribution, at which its NaN statistic gives NaN.
    scale = np.nan_to_num(_side_by_side(first.error, second.error) / divisor[..., None], nan=1.0)
    df = np.maximum(_side_by_side(first.df, second.df), 1)
    standardized = tsum(df, scale * (scale > MIN_SCALE_RATIO))
    if alternative == "two-sided":
        pvalue = 2 * standardized.sf(np.abs(statistic))
    else:
        pvalue = standardized.sf(-statistic if alternative == "less" else statistic)
    theta = np.where(error > 0, np.arctan2(first.error, second.error), np.nan)[()]
    numbers = statistic, pvalue, difference, error, df1, df2, theta
    return BehrensFisherResult(
        *numbers, alternative, standardized, null.copy()[()], batch.axes, tuple(names)
    )


def _side_by_side(first: Array, second: Array) -> Array:
    return np.stack(np.broadcast_arrays(first, second), axis=-1)
