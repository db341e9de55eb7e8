"""Reducing samples to their size, mean and standard error, whatever their units."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tconv.inputs import as_arguments, as_floats, mask_of, require
from tconv.numerics.arrays import Array
from tconv.numerics.special import power_of_two


class Summary(NamedTuple):
    """The mean is ``anchor + offset``: two parts, so that close means subtract without loss."""

    anchor: Array
    offset: Array
    error: Array
    df: Array


def summarize(
    name: str, sample: ArrayLike, axis: int | None, nan_policy: str, least: int = 2
) -> Summary:
    """Summarise `sample` along `axis`. Masked entries are left out, and NaN follows the policy."""
    values = as_floats(name, sample)
    needed = "at least 2 observations to have a variance" if least > 1 else "an observation"
    if values.ndim == 0:
        raise ValueError(f"{name} must hold {needed}, in an array; got the number {values}")
    mask = mask_of(sample)
    used = np.ones(values.shape, dtype=bool) if mask is None else ~mask
    require(name, values, ~np.isinf(values), "finite")
    if nan_policy == "raise":
        require(name, values, ~(np.isnan(values) & used), "free of NaN")
    elif nan_policy == "omit":
        used = ~np.isnan(values)
    if axis is not None and axis < -values.ndim:
        raise ValueError(
            f"{name} must have the axis of the observations; got shape {values.shape} (to compare "
            f"one sample with every column of the other, pass {name}[:, None])"
        )
    values, used = (a.ravel() if axis is None else np.moveaxis(a, axis, 0) for a in (values, used))

    count = used.sum(axis=0)
    if (fewest := count.min(initial=len(values))) < least:
        where = f" in test {np.argwhere(count == fewest)[0].tolist()}" if count.size > 1 else ""
        raise ValueError(f"{name} must hold {needed}; got {fewest}{where}")

    # Dividing by a power of 2 is exact and keeps the squares in range. Measuring from one of the
    # observations removes constant leading digits, and gives a constant sample no variance at all.
    values = np.where(used, values, 0)
    anchor = np.take_along_axis(values, used.argmax(axis=0)[None], axis=0)[0]
    size = power_of_two(np.abs(np.nan_to_num(values)).max(axis=0))
    shifted = (values / size - anchor / size) * used
    offset = shifted.sum(axis=0) / count
    squares = (((shifted - offset) * used) ** 2).sum(axis=0)
    return Summary(
        anchor,
        offset * size,
        np.sqrt(squares / count / np.maximum(count - 1, 1)) * size,
        count - 1.0,
    )


def check_nobs(name: str, nobs: Array) -> None:
    """Refuse the size of a sample that could have no variance."""
    whole = (nobs >= 2) & (nobs < np.inf) & (nobs == np.floor(nobs))
    require(name, nobs, whole, "a whole number, at least 2")


def summary_of_stats(suffix: str, mean: ArrayLike, std: ArrayLike, nobs: ArrayLike) -> Summary:
    """Check the arguments named mean, std and nobs with `suffix`. NaN in mean or std passes."""
    given = {f"mean{suffix}": mean, f"std{suffix}": std, f"nobs{suffix}": nobs}
    mean, std, nobs = as_arguments(**given)[0].values()
    require(f"mean{suffix}", mean, ~np.isinf(mean), "finite")
    require(f"std{suffix}", std, ~(np.isinf(std) | (std < 0)), "finite and not negative")
    check_nobs(f"nobs{suffix}", nobs)
    mean, error, df = np.broadcast_arrays(mean, std / np.sqrt(nobs), nobs - 1)
    return Summary(mean, np.zeros(mean.shape), error, df)
