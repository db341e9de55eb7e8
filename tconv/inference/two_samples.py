"""The Behrens–Fisher test for the difference of two normal means."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions.tsum.distribution import MIN_SCALE_RATIO, tsum
from tconv.inference.alternatives import (
    Alternative,
    ConfidenceInterval,
    check_alternative,
    interval_around,
)
from tconv.inference.samples import Summary, summarize, summary_of_stats
from tconv.inputs import (
    as_arguments,
    as_floats,
    as_level,
    common_shape,
    require,
    require_choice,
    require_positive,
    require_same_labels,
)
from tconv.numerics.accuracy import check_cancellation, warn
from tconv.numerics.arrays import Array, Floats

NanPolicy = Literal["propagate", "omit", "raise"]


@dataclass(frozen=True, eq=False)
class BehrensFisherResult:
    """The result of a Behrens–Fisher test. It unpacks as ``statistic, pvalue``.

    Attributes
    ----------
    statistic : float or ndarray
        The difference over its standard error, as in Welch's test.
    pvalue : float or ndarray
        The Behrens–Fisher probability beyond the statistic.
    difference : float or ndarray
        The first sample's mean minus the second's.
    standard_error : float or ndarray
        The root of the sum of the squared standard errors of the two means.
    df1, df2, theta : float or ndarray
        The arguments of the `behrens_fisher` distribution to which the statistic is referred.
    alternative : str
        The alternative that was tested.
    """

    statistic: Floats
    pvalue: Floats
    difference: Floats = field(repr=False)
    standard_error: Floats = field(repr=False)
    df1: Floats
    df2: Floats
    theta: Floats
    alternative: str = field(repr=False)
    _standardized: tsum = field(repr=False)

    def __iter__(self) -> Iterator[Floats]:
        return iter((self.statistic, self.pvalue))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: int) -> Floats:
        return (self.statistic, self.pvalue)[index]

    def confidence_interval(self, confidence_level: ArrayLike = 0.95) -> ConfidenceInterval:
        """Return the Behrens–Fisher interval for the first mean minus the second.

        The method has scipy's name, but the level is a posterior probability: this is a credible
        interval, and its coverage in repeated sampling is not exactly the level. For a one-sided
        alternative, one end is infinite.
        """
        level = as_level("confidence_level", confidence_level)
        common_shape(confidence_level=level.shape, tests=np.shape(self.statistic))
        if self.alternative == "two-sided":
            point = self._standardized.isf((1 - level) / 2)
        else:
            point = self._standardized.ppf(level)
        undefined = np.isnan(self.statistic)
        reach = point * np.where(undefined, np.nan, self.standard_error)
        return interval_around(self.difference, reach, self.alternative)

    def posterior_odds(self, prior_density: ArrayLike, prior_odds: ArrayLike = 1.0) -> Floats:
        r"""Return Patil's posterior odds in favour of equal means, against the `alternative`.

        .. math:: \text{prior\_odds} \times \frac{f(0)}{\text{prior\_density}}

        Here f is the Behrens–Fisher posterior density of the difference (Patil 1963, section 1.7).
        The formula is an approximation, for a prior that changes little over a few standard errors.
        For a one-sided alternative it is divided by the posterior probability of that side.

        Parameters
        ----------
        prior_density : array_like
            If the means differ, the height of the prior density of the first minus the second, at
            the observed `difference`. (Patil's second form takes it at zero.) For a one-sided
            alternative, the prior lies on that side alone; take its height at zero if the observed
            difference does not. NaN gives NaN.
        prior_odds : array_like, optional
            The prior odds in favour of equal means. With the default, the result is a Bayes factor.

        Returns
        -------
        float or ndarray
            The odds. Where they would underflow, use `log_posterior_odds`.
        """
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(self.log_posterior_odds(prior_density, prior_odds))

    def log_posterior_odds(self, prior_density: ArrayLike, prior_odds: ArrayLike = 1.0) -> Floats:
        """Return the natural logarithm of `posterior_odds`, also where those underflow."""
        height, odds = as_arguments(prior_density=prior_density, prior_odds=prior_odds)[0].values()
        require_positive("prior_density", height[~np.isnan(height)])
        require_positive("prior_odds", odds)
        common_shape(
            prior_density=height.shape, prior_odds=odds.shape, tests=np.shape(self.statistic)
        )
        law, d = self._standardized, self.statistic
        log_density = law.logpdf(d) - np.log(np.where(np.isnan(d), np.nan, self.standard_error))
        if self.alternative != "two-sided":
            side = law.logsf(d) if self.alternative == "less" else law.logcdf(d)
            check_cancellation("the odds against so improbable a side", side)
            log_density -= side
        return log_density + (np.log(odds) - np.log(height))


def behrens_fisher_test(
    x: ArrayLike,
    y: ArrayLike,
    *,
    alternative: Alternative = "two-sided",
    axis: int | None = 0,
    nan_policy: NanPolicy = "propagate",
) -> BehrensFisherResult:
    r"""Compare the means of two independent normal samples whose variances may differ.

    .. math:: d = \frac{\bar x - \bar y}{\sqrt{s_1^2/n_1 + s_2^2/n_2}}

    is referred to the `behrens_fisher` distribution with :math:`n_1 - 1` and :math:`n_2 - 1`
    degrees of freedom and :math:`\tan\theta = (s_1/\sqrt{n_1}) / (s_2/\sqrt{n_2})`.

    Parameters
    ----------
    x, y : array_like
        The samples, each of at least two observations. Masked entries are left out. Axes other
        than `axis` broadcast, and give one test each.
    alternative : {"two-sided", "less", "greater"}, optional
        How the mean behind `x` compares with the mean behind `y` under the alternative.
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
        If a sample has fewer than two observations or an infinite one.

    Warns
    -----
    RuntimeWarning
        If both samples are constant; the result is then NaN. One constant sample reduces the test
        to the one-sample t test.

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
    if axis is not None:
        # As in broadcasting, the axis is counted in the array that has more dimensions.
        dimensions = max(as_floats("x", x).ndim, as_floats("y", y).ndim, 1)
        if not isinstance(axis, int | np.integer) or not -dimensions <= axis < dimensions:
            raise ValueError(
                f"axis must be None or a whole number from {-dimensions} to {dimensions - 1}; "
                f"got {axis!r}"
            )
        axis = axis % dimensions - dimensions
    first, second = summarize("x", x, axis, nan_policy), summarize("y", y, axis, nan_policy)
    common_shape(**{"x without axis": first.df.shape, "y without axis": second.df.shape})
    return _compare(first, second, alternative)


def behrens_fisher_test_from_stats(
    mean1: ArrayLike,
    std1: ArrayLike,
    nobs1: ArrayLike,
    mean2: ArrayLike,
    std2: ArrayLike,
    nobs2: ArrayLike,
    *,
    alternative: Alternative = "two-sided",
) -> BehrensFisherResult:
    """Run `behrens_fisher_test` on the summaries of two samples. The arguments broadcast.

    Parameters
    ----------
    mean1, std1, nobs1 : array_like
        The first sample's mean, standard deviation (with divisor n − 1) and size (at least 2).
        NaN in a mean or a standard deviation gives a NaN result.
    mean2, std2, nobs2 : array_like
        The same for the second sample.
    alternative : {"two-sided", "less", "greater"}, optional
        How the first mean compares with the second under the alternative.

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
    require_same_labels(mean1=mean1, std1=std1, nobs1=nobs1, mean2=mean2, std2=std2, nobs2=nobs2)
    first = summary_of_stats("1", mean1, std1, nobs1)
    second = summary_of_stats("2", mean2, std2, nobs2)
    common_shape(**{"mean1, std1, nobs1": first.df.shape, "mean2, std2, nobs2": second.df.shape})
    return _compare(first, second, alternative)


def _compare(first: Summary, second: Summary, alternative: str) -> BehrensFisherResult:
    check_alternative(alternative)
    difference = (first.anchor - second.anchor) + (first.offset - second.offset)
    require("the difference of the means", difference, ~np.isinf(difference), "finite")
    errors, df = _side_by_side(first.error, second.error), _side_by_side(first.df, second.df)
    error = np.hypot(first.error, second.error)
    if (error == 0).any():
        warn(
            "both samples are constant, so the difference of their means has no standard error "
            "and the result is NaN",
            RuntimeWarning,
        )
    divisor = np.where(error > 0, error, np.nan)
    statistic = difference / divisor
    # An undefined test gets a stand-in distribution, at which its NaN statistic gives NaN.
    scale = np.nan_to_num(errors / divisor[..., None], nan=1.0)
    standardized = tsum(df, scale * (scale > MIN_SCALE_RATIO))
    if alternative == "two-sided":
        pvalue = 2 * standardized.sf(np.abs(statistic))
    else:
        pvalue = standardized.sf(-statistic if alternative == "less" else statistic)
    theta = np.where(error > 0, np.arctan2(first.error, second.error), np.nan)[()]
    df1, df2 = np.moveaxis(df, -1, 0)
    return BehrensFisherResult(
        statistic, pvalue, difference, error, df1, df2, theta, alternative, standardized
    )


def _side_by_side(first: Array, second: Array) -> Array:
    return np.stack(np.broadcast_arrays(first, second), axis=-1)
