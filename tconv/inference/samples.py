"""Reducing samples to their size, mean and standard error, whatever their units."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tconv.inputs import as_floats, mask_of, require
from tconv.inputs.batches import Batch, not_finite
from tconv.inputs.digits import lost_digits, rounding_in_summary, rounding_of
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array
from tconv.numerics.special import power_of_two

NanPolicy = Literal["propagate", "omit", "raise"]


class Summary(NamedTuple):
    """The mean is ``anchor + offset``: two parts, so that close means subtract without loss.

    If the sample varies, `rounding` is the standard error that rounding alone could have given it.
    """

    anchor: Array
    offset: Array
    error: Array
    df: Array
    rounding: Array


def summarize(
    name: str,
    sample: ArrayLike,
    nan_policy: str,
    batch: Batch,
    arrange: Callable[[np.ndarray], np.ndarray] = np.asarray,
    least: int = 2,
) -> Summary:
    """Summarise `sample` along the axis that `arrange` puts first.

    Masked entries are left out, NaN follows the policy, and the `batch` is told of other faults.
    """
    values = as_floats(name, sample)
    needed = "at least 2 observations to have a variance" if least > 1 else "an observation"
    if values.ndim == 0:
        raise ValueError(f"{name} must hold {needed}, in an array; got the number {values}")
    mask, lost = mask_of(sample), lost_digits(sample, values)
    used = np.ones(values.shape, dtype=bool) if mask is None else ~mask
    if nan_policy == "raise":
        require(name, values, ~(np.isnan(values) & used), "free of NaN, or nan_policy be 'omit'")
    elif nan_policy == "omit":
        used = ~np.isnan(values)
    values, used = arrange(values), arrange(used)
    if len(values) < least:
        raise ValueError(f"{name} must hold {needed}; got {len(values)}")

    if (infinite := np.isinf(values)).any():
        last = np.moveaxis(values, 0, -1)
        batch.require(name, last, ~np.isinf(last), "finite", not_finite, terms=True)
        values = np.where(infinite, np.nan, values)
    count = used.sum(axis=0)
    batch.set_aside(count < least, f"{name} must hold {needed}", count)
    count = np.maximum(count, 1)

    # Dividing by a power of 2 is exact and keeps the squares in range. Measuring from one of the
    # observations removes constant leading digits, and gives a constant sample no variance at all.
    values, first = np.where(used, values, 0), used.argmax(axis=0)[None]
    anchor = np.take_along_axis(values, first, axis=0)[0]
    size = power_of_two(np.abs(np.nan_to_num(values)).max(axis=0))
    shifted, start = values / size - anchor / size, 0.0
    if lost is not None:
        lost = arrange(lost)
        start = np.take_along_axis(lost, first, axis=0)[0]
        shifted, lost = shifted + (lost - start) / size, np.abs(lost).max(axis=0)
    shifted *= used
    offset = shifted.sum(axis=0) / count
    squares = (((shifted - offset) * used) ** 2).sum(axis=0)
    error = np.sqrt(squares / count / np.maximum(count - 1, 1)) * size
    if lost is not None and ((error > 0) & (lost > 1e6 * error)).any():
        warn(f"{name} has more digits than two floats hold; subtract its leading digits first")
    rounding = rounding_of(sample, anchor, lost) / np.sqrt(count) * (error > 0)
    return Summary(anchor, offset * size + start, error, count - 1.0, rounding)


def check_nobs(name: str, nobs: Array, batch: Batch, terms: bool = False) -> None:
    """Check the size of a sample, which needs two observations to have a variance."""
    whole = (nobs >= 2) & (nobs < np.inf) & (nobs == np.floor(nobs))
    batch.require(name, nobs, whole, "a whole number, at least 2", _too_few, terms)


def _too_few(nobs: Array) -> np.ndarray:
    return np.isnan(nobs) | (nobs == 0) | (nobs == 1)


def summary_of_stats(
    suffix: str, given_mean: ArrayLike, given_std: ArrayLike, arrays: list[Array], batch: Batch
) -> Summary:
    """Check the arguments named mean, std and nobs with `suffix`. NaN in mean or std passes."""
    mean, std, nobs = arrays
    batch.require(f"mean{suffix}", mean, ~np.isinf(mean), "finite", not_finite)
    valid = ~(np.isinf(std) | (std < 0))
    batch.require(f"std{suffix}", std, valid, "finite and not negative", np.isposinf)
    check_nobs(f"nobs{suffix}", nobs, batch)
    lost, nobs = lost_digits(given_mean, mean), np.where(nobs >= 2, nobs, 2)
    mean, std = (np.where(np.isinf(a), np.nan, a) for a in (mean, std))
    rounding = rounding_in_summary(given_mean, given_std, mean, std, nobs)
    parts = mean, 0.0 if lost is None else lost, std / np.sqrt(nobs), nobs - 1, rounding / nobs**0.5
    return Summary(*np.broadcast_arrays(*parts))
