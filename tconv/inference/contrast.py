"""The posterior of a weighted sum of several normal means."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from tconv.distributions.tsum.distribution import tsum
from tconv.inference.groups import Groups, argument_names, labelled_groups, summarize_groups
from tconv.inputs import MAX_TERMS, as_floats, require_choice
from tconv.inputs.batches import Batch, as_batch, not_finite, standing_in
from tconv.inputs.digits import EPS, warn_of_rounding
from tconv.inputs.labels import axes_of, listed, require_same_labels
from tconv.numerics.arrays import Array


def mean_contrast(
    samples: Iterable[ArrayLike] | Groups,
    weights: ArrayLike | Mapping[Any, ArrayLike],
    *,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> tsum:
    r"""Return the posterior distribution of a weighted sum of the means of normal samples.

    .. math:: \sum_i c_i \mu_i \;\sim\; \sum_i c_i \bar x_i
              + \sum_i c_i \frac{s_i}{\sqrt{n_i}} \; t(n_i - 1)

    The samples are independent and have their own variances. The priors on the means and on the
    logarithms of the variances are flat (Patil 1963, section 1.5).

    Parameters
    ----------
    samples : sequence of array_like, mapping or groupby
        The samples, each one-dimensional with at least two observations: in a list, or under their
        labels in a mapping or a pandas groupby of one column. Masked entries are left out.
    weights : array_like or mapping
        For a list, one weight for each sample, in its order. For labelled samples, a mapping or a
        pandas Series from labels to weights; a group that is not named is not used. The weights
        need not sum to zero. Leading axes, or the rows of a data frame, give a batch of contrasts,
        each with its own marginal posterior.
    nan_policy : {"raise", "omit"}, optional
        Whether NaN in a sample raises ValueError or is left out.

    Returns
    -------
    tsum
        The posterior.

    Raises
    ------
    ValueError
        If a sample is too small or holds an infinity, or if every sample with a weight is
        constant, so that there is no distribution. In a batch, such a contrast is NaN and warns.

    Examples
    --------
    The first of the gravity series against the average of the last two:

    >>> from tconv import datasets, mean_contrast
    >>> posterior = mean_contrast(datasets.gravity(), {1: 1, 7: -0.5, 8: -0.5})
    >>> print("{:.1f} to {:.1f}".format(*posterior.interval(0.95)))
    -28.8 to 3.6
    """
    require_choice("nan_policy", nan_policy, ("raise", "omit"))
    groups = labelled_groups(samples)
    named, weight, batch = (
        _listed(samples, weights) if groups is None else _by_label(groups, weights)
    )
    if not 0 < len(named) <= MAX_TERMS:
        raise ValueError(f"there must be one or more samples, up to {MAX_TERMS}; got {len(named)}")
    anchor, offset, error, df, rounding = summarize_groups(named, nan_policy, least=2)
    if weight.shape[-1:] != (len(named),):
        raise ValueError(
            f"weights must have one entry for each of the {len(named)} samples; "
            f"got shape {weight.shape}"
        )
    batch.require("weights", weight, np.isfinite(weight), "finite", not_finite, terms=True)
    weight = standing_in(~np.isfinite(weight).all(axis=-1), weight, np.nan, terms=True)
    scale = weight * error
    varies = "weights must be other than zero for at least one sample that varies"
    batch.set_aside(~scale.any(axis=-1), varies)
    warn_of_rounding(*(np.hypot.reduce(np.abs(weight * a), axis=-1) for a in (error, rounding)))

    # Take the means relative to one of them, so that shared leading digits cancel exactly. Weights
    # such as (1, -1/3, -1/3, -1/3) miss a sum of zero only by rounding, which must not undo that.
    origin = anchor[np.abs(weight).argmax(axis=-1)]
    total = weight.sum(axis=-1)
    total = total * (np.abs(total) > 4 * EPS * np.abs(weight).sum(axis=-1))
    loc = total * origin + (weight * ((anchor - origin[..., None]) + offset)).sum(axis=-1)
    return tsum._of(df, scale, loc, batch)


def _listed(samples: Any, weights: Any) -> tuple[dict[str, Any], Array, Batch]:
    """Return samples that have no labels by name, with their weights and the batch."""
    if not np.iterable(samples):
        raise ValueError(f"samples must be a list of samples; got a {type(samples).__name__}")
    if isinstance(weights, Mapping):
        raise ValueError("weights has labels, so samples must be a mapping or a groupby")
    require_same_labels(samples=samples, weights=weights)
    weight = as_floats("weights", weights)
    named = argument_names(dict(enumerate(samples)), labelled=False)
    return named, weight, Batch(weight.shape[:-1], axes_of(weights)[:-1])


def _by_label(groups: dict[Any, Any], weights: Any) -> tuple[dict[str, Any], Array, Batch]:
    """Do the same for the groups that have a weight."""
    axes = axes_of(weights)
    labels = list(weights) if isinstance(weights, Mapping) else axes[-1].labels if axes else None
    if not labels or len(set(labels)) < len(labels):
        raise ValueError(
            f"the samples have the labels {listed(list(groups))}, so weights must map some of "
            "those to numbers, each once, as in {label: weight}"
        )
    if unknown := [label for label in labels if label not in groups]:
        raise ValueError(
            f"weights has the labels {listed(unknown)}, which are not among those of the samples, "
            f"{listed(list(groups), 20)}"
        )
    if isinstance(weights, Mapping):
        columns, batch = as_batch(**{f"weights[{label!r}]": weights[label] for label in labels})
        weight = np.stack(np.broadcast_arrays(*columns), axis=-1)
    else:
        weight = as_floats("weights", weights)
        batch = Batch(weight.shape[:-1], axes[:-1])
    return argument_names({label: groups[label] for label in labels}, True), weight, batch
