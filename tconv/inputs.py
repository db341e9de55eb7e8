"""Turning arguments into float64 arrays, and refusing impossible ones by name."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tconv.numerics.arrays import Array


def as_floats(name: str, value: ArrayLike) -> Array:
    """Return `value` as a float64 array, which may share its memory. Masked entries become NaN."""
    try:
        return _convert(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a real number or an array of them: {error}") from None


def _convert(value: Any) -> Array:
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), np.nan, _convert(value.data))
    if _holds_a_mask(value):
        return np.array([_convert(row) for row in value])
    if value is None:
        raise TypeError("got None")
    array = np.asarray(value)
    if array.dtype.kind == "O":
        array = np.reshape([_entry(entry) for entry in array.flat], array.shape)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"its entries have type {array.dtype}")
    return array.astype(np.float64, copy=False)


def _entry(entry: Any) -> float:
    """Convert one Python object. None and pandas' NA are missing values, and text is no number."""
    if isinstance(entry, str | bytes):
        raise TypeError(f"got the text {entry!r}")
    return np.nan if entry is None or type(entry).__name__ == "NAType" else float(entry)


def _holds_a_mask(value: Any) -> bool:
    """Tell whether there is a masked array anywhere in nested lists; numpy would drop its mask."""
    if not isinstance(value, list | tuple):
        return isinstance(value, np.ma.MaskedArray)
    return not set(map(type, value)) <= {float, int} and any(map(_holds_a_mask, value))


def mask_of(value: Any) -> np.ndarray | None:
    """Return the mask of a masked array or of nested lists that hold one, and otherwise None."""
    if not _holds_a_mask(value):
        return None
    if isinstance(value, np.ma.MaskedArray):
        return np.ma.getmaskarray(value)
    masks = [mask_of(row) for row in value]
    shape = next(mask.shape for mask in masks if mask is not None)
    return np.array([np.zeros(shape, bool) if mask is None else mask for mask in masks])


def require(name: str, value: Array, valid: np.ndarray, allowed: str) -> None:
    """Raise ValueError, with the first offending entry of `value`, unless all are valid."""
    if np.count_nonzero(valid) < valid.size:
        raise ValueError(f"{name} must be {allowed}; got {float(value[~valid].flat[0])!r}")


def require_positive(name: str, value: Array) -> None:
    """Raise ValueError unless every entry is positive and finite."""
    require(name, value, (value > 0) & (value < np.inf), "positive and finite")


def require_same_labels(**arguments: Any) -> None:
    """Refuse pandas objects whose last axes differ in their labels, as they match by position."""
    labelled = [(name, list(a.axes[-1])) for name, a in arguments.items() if hasattr(a, "axes")]
    for (first, order), (name, labels) in itertools.pairwise(labelled):
        if labels != order:
            raise ValueError(f"{name} must be in the order of the {first}, {order}; got {labels}")


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    """Raise ValueError unless `value` is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def as_whole(name: str, value: ArrayLike, low: int, high: float = 2.0**53) -> int:
    """Return one whole number from `low` to `high`, such as the order of a formula."""
    number = as_floats(name, value)
    if number.ndim or not low <= number <= high or number != np.floor(number):
        allowed = f"from {low} to {high}" if high < 2.0**53 else f"of at least {low}"
        raise ValueError(f"{name} must be a single whole number {allowed}; got {value!r}")
    return int(number)


def as_level(name: str, value: ArrayLike) -> Array:
    """Return the probability that an interval is to hold."""
    level = as_floats(name, value)
    require(name, level, (level >= 0) & (level <= 1), "between 0 and 1, such as 0.95")
    return level


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    """Return the shape to which the named shapes broadcast."""
    distinct = set(shapes.values()) - {()}
    if len(distinct) < 2:
        return distinct.pop() if distinct else ()
    try:
        return np.broadcast_shapes(*distinct)
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise ValueError(f"these shapes must broadcast together: {listed}") from None
