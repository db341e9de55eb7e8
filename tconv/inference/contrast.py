"""The posterior of a weighted sum of several normal means."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions.tsum.distribution import tsum
from tconv.inference.samples import summarize
from tconv.inputs import as_floats, require, require_same_labels


def mean_contrast(samples: Iterable[ArrayLike], weights: ArrayLike) -> tsum:
    r"""Return the posterior distribution of a weighted sum of the means of normal samples.

    .. math:: \sum_i c_i \mu_i \;\sim\; \sum_i c_i \bar x_i
              + \sum_i c_i \frac{s_i}{\sqrt{n_i}} \; t(n_i - 1)

    The samples are independent and have their own variances. The priors on the means and on the
    logarithms of the variances are flat (Patil 1963, section 1.5).

    Parameters
    ----------
    samples : sequence of array_like
        The samples, each one-dimensional with at least two observations. Their sizes may differ.
        Masked entries are left out.
    weights : array_like
        One weight for each sample, matched by position; they need not sum to zero. Leading axes
        give a batch of contrasts, each with its own marginal posterior.

    Returns
    -------
    tsum
        The posterior.

    Raises
    ------
    ValueError
        If a sample is too small or holds NaN or an infinity, or if every sample with a weight is
        constant, so that there is no distribution.

    Examples
    --------
    The first of the gravity series against the average of the last two:

    >>> from tconv import datasets, mean_contrast
    >>> series = datasets.gravity()
    >>> posterior = mean_contrast([series[1], series[7], series[8]], [1, -0.5, -0.5])
    >>> print("{:.1f} to {:.1f}".format(*posterior.interval(0.95)))
    -28.8 to 3.6
    """
    # Iterating over a mapping, a data frame or a groupby gives labels, not just samples.
    labelled = isinstance(samples, Mapping) or hasattr(samples, "columns")
    if labelled or hasattr(samples, "ngroups") or not np.iterable(samples):
        raise ValueError(f"samples must be a list of samples; got a {type(samples).__name__}")
    require_same_labels(samples=samples, weights=weights)
    summaries = [
        summarize(f"samples[{i}]", sample, -1, "raise") for i, sample in enumerate(samples)
    ]
    if not summaries or any(summary.df.ndim for summary in summaries):
        raise ValueError("samples must be a list of one or more one-dimensional samples")
    weights = as_floats("weights", weights)
    if weights.shape[-1:] != (len(summaries),):
        raise ValueError(
            f"weights must have one entry for each of the {len(summaries)} samples; "
            f"got shape {weights.shape}"
        )
    require("weights", weights, np.isfinite(weights), "finite")
    anchor, offset, error, df = np.array(summaries).T
    scale = weights * error
    if not scale.any(axis=-1).all():
        raise ValueError("weights must be other than zero for at least one sample that varies")

    # Take the means relative to one of them, so that shared leading digits cancel exactly. Weights
    # such as (1, -1/3, -1/3, -1/3) miss a sum of zero only by rounding, which must not undo that.
    origin = anchor[np.abs(weights).argmax(axis=-1)]
    total = weights.sum(axis=-1)
    total = total * (np.abs(total) > 4 * np.finfo(float).eps * np.abs(weights).sum(axis=-1))
    loc = total * origin + (weights * ((anchor - origin[..., None]) + offset)).sum(axis=-1)
    return tsum(df, scale, loc)
