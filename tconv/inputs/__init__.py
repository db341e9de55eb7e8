"""Turning arguments into float64 arrays, and refusing impossible ones by name.

`labels` reads the labels of tables, `batches` keeps a bad member from stopping the rest, and
`digits` minds what a float cannot hold.
"""

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tconv.inputs.labels import Axes, is_frame, require_same_labels
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array

Seed: TypeAlias = int | np.random.Generator | None

MAX_TERMS = 10_000
MIN_DF = 1e-50
DF_ALLOWED = "positive (at least 1e-50), or inf for a normal term"

_SEQUENCES, _NUMBERS = (list, tuple), {float, int}


def as_floats(name: str, value: ArrayLike) -> Array:
    """Return `value` as a float64 array, which may share its memory. Masked entries become NaN."""
    if type(value) is float:
        return np.array(value)
    try:
        return _convert(value)
    except (TypeError, ValueError, OverflowError) as error:
        fault = _fault(value, error)
        raise ValueError(f"{name} must be a real number or an array of them: {fault}") from None


def _fault(value: Any, error: Exception) -> str:
    """Say why a value is no array of numbers."""
    if is_labelled_group(value):
        return (
            "got a (label, group) pair, as from unpacking a groupby; pass the group alone, as in "
            "groups.get_group(label)"
        )
    if is_frame(value):
        return f"select the columns that hold numbers ({error})"
    if hasattr(value, "ngroups") or isinstance(value, Mapping):
        return f"got a {type(value).__name__}; pass one of its entries, or a list of them"
    return "its rows must be of one length" if "with a sequence" in str(error) else str(error)


def is_labelled_group(value: Any) -> bool:
    """Tell whether this is an item of a groupby or of a mapping: a label, and then its data."""
    if not isinstance(value, tuple) or len(value) != 2:
        return False
    label, data = (isinstance(a, list) or bool(getattr(a, "shape", ())) for a in value)
    return data and not label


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
    if not isinstance(value, _SEQUENCES):
        return isinstance(value, np.ma.MaskedArray)
    return not _NUMBERS.issuperset(map(type, value)) and any(map(_holds_a_mask, value))


def mask_of(value: Any) -> np.ndarray | None:
    """Return the mask of a masked array or of nested lists that hold one, and otherwise None."""
    if not _holds_a_mask(value):
        return None
    if isinstance(value, np.ma.MaskedArray):
        return np.ma.getmaskarray(value)
    masks = [mask_of(row) for row in value]
    shape = next(mask.shape for mask in masks if mask is not None)
    return np.array([np.zeros(shape, bool) if mask is None else mask for mask in masks])


def as_masked(name: str, value: ArrayLike) -> Array:
    """Do the work of `as_floats`, but keep any mask."""
    values, mask = as_floats(name, value), mask_of(value)
    return values if mask is None else np.ma.array(values, mask=mask)


def joint_mask(*values: Any) -> np.ndarray | None:
    """Mark where any of the broadcast values is masked; return None if none has a mask."""
    masks = [mask for mask in map(mask_of, values) if mask is not None]
    return functools.reduce(np.logical_or, masks) if masks else None


def require(name: str, value: Array, valid: np.ndarray, allowed: str) -> None:
    """Raise ValueError, with the first offending entry of `value`, unless all are valid."""
    if np.count_nonzero(valid) < valid.size:
        raise ValueError(f"{name} must be {allowed}; got {quoted(value[~valid].flat[0])}")


def quoted(number: Any) -> str:
    """Write an offending number for a message."""
    return "nan, or a missing or masked value" if np.isnan(number) else repr(number.item())


def require_positive(name: str, value: Array) -> None:
    """Raise ValueError unless every entry is positive and finite."""
    require(name, value, (value > 0) & (value < np.inf), "positive and finite")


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


def as_one_level(name: str, value: ArrayLike) -> float:
    """Return a single such probability, for which the interval is neither empty nor endless."""
    return as_number(name, value, lambda x: 0 < x < 1, "between 0 and 1, such as 0.95")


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
    return as_labelled_arguments(given)[:2]


def as_labelled_arguments(given: dict[str, Any]) -> tuple[dict[str, Array], tuple[int, ...], Axes]:
    """Do the work of `as_arguments`, and return the labels too."""
    axes = require_same_labels(**given)
    arrays = {name: as_floats(name, value) for name, value in given.items()}
    shapes = {name: a.shape for name, a in arrays.items()}
    if axes:
        require_no_stray_column(given, shapes)
    return arrays, common_shape(**shapes), axes


def require_no_stray_column(given: dict[str, Any], shapes: dict[str, tuple[int, ...]]) -> None:
    """Refuse a data frame of one column that would be crossed with a list of the same length."""
    for name, value in given.items():
        rows, columns = shapes[name] if is_frame(value) else (0, 0)
        stray = rows > 1 and columns == 1 and (rows,) in shapes.values()
        if stray and not any(shape[-2:] == (rows, rows) for shape in shapes.values()):
            raise ValueError(
                f"{name} is a data frame of one column, whose {rows} rows would each be combined "
                f"with all {rows} entries of another argument. Pass the column itself, "
                f"{name}[{next(iter(value.columns))!r}], or numpy.asarray({name}) for a batch"
            )


def warn_of_matrix(name: str, value: Array, advice: str) -> None:
    """Warn if an argument that takes one vector for each member looks like a symmetric matrix."""
    if value.ndim > 1 and value.size and value.shape[-1] == value.shape[-2] > 1:
        with np.errstate(all="ignore"):
            gap = np.abs(value - value.swapaxes(-1, -2)).max()
            if gap <= 1e-6 * np.abs(value).max():
                warn(
                    f"{name} is a symmetric matrix, but was read as a batch with one member in "
                    f"each row. {advice}",
                    UserWarning,
                )


def check_df(name: str, df: Array) -> None:
    """Refuse degrees of freedom that no term can have."""
    require(name, df, df >= MIN_DF, DF_ALLOWED)


def as_angle(name: str, value: ArrayLike) -> Array:
    """Return the angle of a Behrens–Fisher distribution."""
    angle = as_floats(name, value)
    require(name, angle, *valid_angle(angle))
    return angle


def valid_angle(angle: Array) -> tuple[np.ndarray, str]:
    """Mark the angles that are allowed, and say which those are."""
    allowed = "an angle in radians from 0 to pi/2 (convert degrees with numpy.radians)"
    # In float32, pi/2 rounds upwards.
    return (angle >= 0) & (angle <= float(np.float32(np.pi / 2))), allowed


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
