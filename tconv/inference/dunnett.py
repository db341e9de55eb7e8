"""Dunnett's comparison of several treatments with one control."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions.many_to_one import LargestT
from tconv.inference.alternatives import (
    Alternative,
    ConfidenceInterval,
    check_alternative,
    interval_around,
)
from tconv.inference.samples import summarize
from tconv.inputs import as_number, require
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array

MAX_TREATMENTS = 10_000


@dataclass(frozen=True, eq=False)
class DunnettResult:
    """The result of Dunnett's test. Each array has one entry for each treatment.

    Attributes
    ----------
    statistic : ndarray
        The difference over its standard error, from the variance pooled over all the groups.
    pvalue : ndarray
        The p-value, adjusted for all the comparisons.
    difference : ndarray
        The treatment's mean minus the control's.
    standard_error : ndarray
        The standard error of that difference.
    df : int
        The degrees of freedom of the pooled variance.
    alternative : str
        The alternative that was tested.
    """

    statistic: Array
    pvalue: Array
    difference: Array = field(repr=False)
    standard_error: Array = field(repr=False)
    df: int
    alternative: str = field(repr=False)
    _law: LargestT = field(repr=False)

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """Return intervals that cover all the true differences at once with this probability.

        For a one-sided alternative, one end of each is infinite.
        """
        allowed = "from 0.0001 to below 1, such as 0.95"
        level = as_number("confidence_level", confidence_level, lambda x: 1e-4 <= x < 1, allowed)
        undefined = np.isnan(self.statistic)
        with np.errstate(over="ignore"):
            reach = self._law.isf(1 - level) * np.where(undefined, np.nan, self.standard_error)
            return interval_around(self.difference, reach, self.alternative)


def dunnett(
    *samples: ArrayLike,
    control: ArrayLike,
    alternative: Alternative = "two-sided",
    rng: object = None,
    random_state: object = None,
) -> DunnettResult:
    """Compare the means of several normal samples with that of a control, all with one variance.

    It takes the arguments of ``scipy.stats.dunnett``, but integrates without random numbers.

    Parameters
    ----------
    *samples : array_like
        From 1 to 10,000 treatments, each a one-dimensional sample. The sizes may differ, and one
        observation is enough. Masked entries are left out.
    control : array_like
        The control sample.
    alternative : {"two-sided", "less", "greater"}, optional
        How a treatment's mean compares with the control's under the alternative.
    rng, random_state : optional
        Ignored; they are accepted so that a call written for scipy runs unchanged.

    Returns
    -------
    DunnettResult
        With ``statistic``, ``pvalue`` and ``confidence_interval()``.

    Raises
    ------
    ValueError
        If a group is empty or holds NaN or an infinity, or if no group has two observations.

    Warns
    -----
    RuntimeWarning
        If every group is constant; the result is then NaN.

    Notes
    -----
    A p-value is the chance, if no treatment has any effect, that the most extreme of the statistics
    would be more extreme than this one. Its relative error is below 1e-10 down to 1e-200. The time
    grows as the square root of the largest ratio of a treatment's size to the control's.

    Examples
    --------
    >>> from tconv import datasets, dunnett
    >>> counts = datasets.blood_counts()
    >>> result = dunnett(counts["A"], counts["B"], control=counts["control"])
    >>> result.pvalue.round(8)
    array([0.62010198, 0.00582536])
    >>> result.confidence_interval().low.round(2)
    array([-1.26,  0.84])
    """
    check_alternative(alternative)
    if not 0 < len(samples) <= MAX_TREATMENTS:
        raise ValueError(f"there must be from 1 to {MAX_TREATMENTS} samples; got {len(samples)}")
    groups = {"control": control} | {f"samples[{i}]": sample for i, sample in enumerate(samples)}
    summaries = []
    for name, group in groups.items():
        summaries.append(summarize(name, group, -1, "raise", least=1))
        if summaries[-1].df.ndim:
            raise ValueError(
                f"{name} must be one-dimensional; pass each sample as its own argument"
            )
    anchor, offset, error, dfs = np.array(summaries).T
    sizes, df = dfs + 1, int(dfs.sum())
    if df == 0:
        raise ValueError(
            "there are no residual degrees of freedom: some group must hold at least 2 observations"
        )

    with np.errstate(over="ignore"):
        difference = (anchor[1:] - anchor[0]) + (offset[1:] - offset[0])
        pooled = np.hypot.reduce(error * np.sqrt(sizes * dfs / df))
        standard_error = pooled * np.sqrt(1 / sizes[1:] + 1 / sizes[0])
    require("the difference of the means", difference, np.isfinite(difference), "finite")
    in_range = (standard_error < np.inf) & ((standard_error > 1e-312) | (pooled == 0))
    require("the standard error", standard_error, in_range, "within range; rescale the data")
    law = LargestT(sizes[0] / (sizes[0] + sizes[1:]), df, alternative == "two-sided")
    if pooled == 0:
        warn(
            "every group is constant, so there is no variance and the result is NaN", RuntimeWarning
        )
        statistic, pvalue = np.full((2, len(samples)), np.nan)
    else:
        with np.errstate(over="ignore"):
            statistic = difference / standard_error
        signs = {"two-sided": np.sign(statistic), "greater": 1, "less": -1}
        pvalue = law.sf(signs[alternative] * statistic)
    return DunnettResult(statistic, pvalue, difference, standard_error, df, alternative, law)
