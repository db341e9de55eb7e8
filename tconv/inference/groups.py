"""Several samples, given one by one or under labels."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tconv.inference.samples import Summary, summarize
from tconv.inputs import is_labelled_group, require
from tconv.inputs.batches import Batch
from tconv.inputs.labels import is_frame
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array

Groups: TypeAlias = Mapping[Any, ArrayLike] | Iterable[tuple[Any, Any]]  # Or a pandas groupby.


def labelled_groups(value: Any) -> dict[Any, Any] | None:
    """Return the samples of a mapping or a groupby under their labels, and otherwise None."""
    if isinstance(value, Mapping):
        return dict(value)
    if is_frame(value):
        raise ValueError(
            "the samples must be given one by one, or as a mapping or a groupby; got a DataFrame. "
            "With a column for each sample, pass {name: frame[name] for name in frame.columns}. "
            "With a row for each observation, pass frame.groupby('label')['value']"
        )
    if not type(value).__name__.endswith("GroupBy"):
        return None
    groups = {}
    for label, group in value:
        if not hasattr(group, "iloc") or group.shape[1:] > (1,):
            raise ValueError(
                "a groupby must be of one column of pandas, as in frame.groupby('label')['value']; "
                "or pass {label: group['value'] for label, group in groups}"
            )
        # Grouping by a list of one column gives each label as a tuple of one.
        label = label[0] if isinstance(label, tuple) and len(label) == 1 else label
        if len(group):  # A category that is not in use has an empty group.
            groups[label] = group.iloc[:, 0] if group.ndim == 2 else group
    return groups


def as_groups(function: str, samples: tuple[Any, ...]) -> tuple[dict[Any, Any], bool]:
    """Return the positional arguments of `function` by label, and whether they came labelled."""
    if len(samples) == 1 and (groups := labelled_groups(samples[0])) is not None:
        return groups, True
    if any(map(is_labelled_group, samples)):
        raise ValueError(
            f"got (label, group) pairs; pass the groupby or mapping itself, without a star: "
            f"{function}(groups)"
        )
    if len(samples) == 1 and _holds_samples(samples[0]):
        raise ValueError(
            "each sample must be one-dimensional and its own argument; for a list of samples, "
            f"write {function}(*samples)"
        )
    return dict(zip(names_of(samples), samples, strict=True)), False


def _holds_samples(value: Any) -> bool:
    return np.iterable(value) and np.iterable(next(iter(value), None))


def names_of(samples: tuple[Any, ...], otherwise: list[Any] | None = None) -> list[Any]:
    """Return the names of the samples, if they are columns that all have their own."""
    names = [getattr(sample, "name", None) for sample in samples]
    proper = all(isinstance(name, str | int) and name != "" for name in names)
    if proper and len(set(names)) == len(names):
        return names
    return otherwise or list(range(len(samples)))


def argument_names(groups: dict[Any, Any], labelled: bool) -> dict[str, Any]:
    """Return the samples under the names by which a message calls them."""
    if labelled:
        return {f"group {label!r}": sample for label, sample in groups.items()}
    return {f"samples[{i}]": sample for i, sample in enumerate(groups.values())}


def summarize_groups(samples: dict[str, Any], nan_policy: str, least: int) -> Summary:
    """Summarise one-dimensional samples; each part of the result has an entry for each."""

    def one(name: str, sample: Any) -> Summary:
        def flat(values: np.ndarray) -> np.ndarray:
            if values.ndim > 1:
                raise ValueError(
                    f"{name} must be one-dimensional; got shape {values.shape}. Pass "
                    "one-dimensional samples, each as its own argument or under its own label"
                )
            return values

        return summarize(name, sample, nan_policy, Batch(), flat, least)

    return Summary(*np.array([one(*item) for item in samples.items()]).T)


@np.errstate(over="ignore")
def differences(groups: Summary, first: Any, second: Any) -> Array:
    """Return the means at the places `first` less those at `second`."""
    anchor, offset = groups.anchor, groups.offset
    difference = (anchor[first] - anchor[second]) + (offset[first] - offset[second])
    require("the difference of the means", difference, ~np.isinf(difference), "finite")
    return difference


@np.errstate(over="ignore")
def pooled_errors(groups: Summary, first: Any, second: Any) -> tuple[Array, Array, int]:
    """Return the standard errors of `differences` under one variance, their rounding, and df."""
    sizes, df = groups.df + 1, int(groups.df.sum())
    if df == 0:
        raise ValueError(
            "there are no residual degrees of freedom: some group must hold at least 2 observations"
        )
    shares, factor = np.sqrt(sizes * groups.df / df), np.sqrt(1 / sizes[first] + 1 / sizes[second])
    pooled, rounding = (np.hypot.reduce(a * shares) for a in (groups.error, groups.rounding))
    error = pooled * factor
    out_of_range = (error == np.inf) | ((error <= 1e-312) & (pooled > 0))
    require("the standard error", error, ~out_of_range, "within range; rescale the data")
    if pooled == 0:
        warn(
            "every group is constant, so there is no variance and the result is NaN", RuntimeWarning
        )
    return error, rounding * factor, df
