"""Turning arguments into float64 arrays, and refusing impossible ones by name."""

import functools
import itertools
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tconv.numerics.arrays import Array

Seed: TypeAlias = int | np.random.Generator | None

MAX_TERMS = 10_000
MIN_DF = 1e-50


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


def joint_mask(*values: Any) -> np.ndarray | None:
    """Mark where any of the broadcast values is masked; return None if none has a mask."""
    masks = [mask for mask in map(mask_of, values) if mask is not None]
    return functools.reduce(np.logical_or, masks) if masks else None


def require(name: str, value: Array, valid: np.ndarray, allowed: str) -> None:
    """Raise ValueError, with the first offending entry of `value`, unless all are valid."""
    if np.count_nonzero(valid) < valid.size:
        first = float(value[~valid].flat[0])
        got = "nan, or a missing or masked value" if np.isnan(first) else repr(first)
        raise ValueError(f"{name} must be {allowed}; got {got}")


def require_positive(name: str, value: Array) -> None:
    """Raise ValueError unless every entry is positive and finite."""
    require(name, value, (value > 0) & (value < np.inf), "positive and finite")


def require_same_labels(**arguments: Any) -> None:
    """Refuse pandas objects whose labels differ along an axis, as they are matched by position."""
    labelled = [(name, a.axes[::-1]) for name, a in arguments.items() if hasattr(a, "axes")]
    for (first, axes), (name, others) in itertools.combinations(labelled, 2):
        for order, labels in zip(map(list, axes), map(list, others), strict=False):
            if labels != order and min(len(labels), len(order)) > 1:
                raise ValueError(f"{name} must be in the order of {first}, {order}; got {labels}")


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    """Raise ValueError unless `value` is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def as_number(name: str, value: ArrayLike, valid: Callable[[float], bool], allowed: str) -> float:
    """Return an argument that does not broadcast."""
    number = as_floats(name, value)
    if number.ndim or not valid(float(number)):
        raise ValueError(f"{name} must be a single number: {allowed}; got {number.tolist()!r}")
    return float(number)


def as_whole(name: str, value: ArrayLike, low: int, high: float = 2.0**53) -> int:
    """Return one whole number from `low` to `high`, such as the order of a formula."""
    allowed = f"whole, from {low} to {high}" if high < 2.0**53 else f"whole, at least {low}"
    return int(as_number(name, value, lambda x: low <= x <= high and x % 1 == 0, allowed))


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


def as_arguments(**given: ArrayLike) -> tuple[dict[str, Array], tuple[int, ...]]:
    """Convert arguments that go together; return them by name, and the shape they broadcast to."""
    require_same_labels(**given)
    arrays = {name: as_floats(name, value) for name, value in given.items()}
    return arrays, common_shape(**{name: a.shape for name, a in arrays.items()})


def check_df(name: str, df: Array) -> None:
    """Refuse degrees of freedom that no term can have."""
    require(name, df, df >= MIN_DF, "positive (at least 1e-50), or inf for a normal term")


def as_terms(df: ArrayLike, scale: ArrayLike) -> tuple[Array, Array]:
    """Return df and scale as new arrays of one shape, with the terms on the last axis."""
    arrays, shape = as_arguments(df=df, scale=scale)
    mask, shape = joint_mask(df, scale), shape or (1,)
    df, scale = arrays.values()
    if not 0 < shape[-1] <= MAX_TERMS:
        raise ValueError(f"df and scale must hold from 1 to {MAX_TERMS} terms; got {shape[-1]}")
    if mask is not None:
        df, scale = np.where(mask, np.inf, df), np.where(mask, 0, scale)
    check_df("df", df)
    require("scale", scale, np.isfinite(scale), "finite")
    return np.full(shape, df), np.full(shape, scale)


def as_angle(name: str, value: ArrayLike) -> Array:
    """Return the angle of a Behrens–Fisher distribution."""
    angle = as_floats(name, value)
    allowed = "an angle in radians from 0 to pi/2 (convert degrees with numpy.radians)"
    # In float32, pi/2 rounds upwards.
    require(name, angle, (angle >= 0) & (angle <= float(np.float32(np.pi / 2))), allowed)
    return angle


def sin_cos(angle: Array) -> tuple[Array, Array]:
    """Return the sine and cosine of such an angle. At pi/2 the cosine is 0, and not 6e-17."""
    return np.sin(angle), np.cos(angle) * (angle < np.pi / 2)


def as_function_values(
    func: Callable[[Array], ArrayLike], x: Array, shape: tuple[int, ...] = (), earlier: int = 0
) -> Array:
    """Call a user's function. After `earlier` points, its leading axes must keep their `shape`."""
    if not callable(func):
        raise ValueError(f"func must be a function; got {func!r}")
    values = as_floats("the result of func", func(x))
    if values.ndim == 0:
        values = np.full(x.shape, values)
    if values.shape[-1] != x.size or (earlier and values.shape[:-1] != shape):
        raise ValueError(
            f"func must return an array with its {x.size} points along the last axis, and the same "
            f"leading axes in every call; got shape {values.shape}"
        )
    require("the result of func", values, np.isfinite(values), "finite")
    return values


def as_generator(rng: Seed) -> np.random.Generator:
    """Return the generator for a seed."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        allowed = "a whole number from 0, a generator or None"
        raise ValueError(f"rng must be {allowed}; got {rng!r}") from None
