"""Batches: their shape and labels, and the members whose data give no answer."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tconv.inputs import (
    MAX_TERMS,
    as_floats,
    as_labelled_arguments,
    as_masked,
    common_shape,
    joint_mask,
    quoted,
    require,
    require_no_stray_column,
)
from tconv.inputs.labels import (
    Axes,
    Axis,
    axes_of,
    is_frame,
    joint_axes,
    labels_at,
    require_same_labels,
)
from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import Array

NAMED = 3  # A warning names this many members.

Excuse = Callable[[Array], np.ndarray]


def not_finite(value: Array) -> np.ndarray:
    """Excuse NaN and the infinities, which bad data leave behind."""
    return ~np.isfinite(value)


class Batch:
    """Collects the members that have no answer, so that they give NaN and one warning.

    A fault in a value that has no axes of the batch is shared by all its members, and raises.
    """

    def __init__(self, shape: tuple[int, ...] = (), axes: Axes = ()) -> None:
        self.shape, self.axes = shape, axes
        self._faults: list[tuple[Any, str, Array | None]] = []

    def require(
        self,
        name: str,
        value: Array,
        valid: np.ndarray,
        allowed: str,
        excuse: Excuse = np.isnan,
        terms: bool = False,
    ) -> None:
        """Raise for an invalid entry, or set its member aside if the entry has an `excuse`.

        With `terms`, the last axis of `value` lies within a member.
        """
        if np.count_nonzero(valid) == valid.size:
            return
        require(name, value, valid | excuse(value), allowed)
        if terms and value.ndim:
            value = np.take_along_axis(value, valid.argmin(axis=-1)[..., None], -1)[..., 0]
            valid = np.asarray(valid.all(axis=-1))
        self.set_aside(~valid, f"{name} must be {allowed}", value)

    def set_aside(self, bad: np.ndarray | np.bool_, reason: str, got: Array | None = None) -> None:
        """Mark the `bad` members, each with the value that it `got`."""
        if np.count_nonzero(bad):
            if not bad.ndim:
                raise ValueError(reason if got is None else f"{reason}; got {quoted(got)}")
            self._faults.append((bad, reason, got))

    def close(self, noun: str) -> np.ndarray | None:
        """Warn of the members that were set aside, and mark them; return None if there are none."""
        if not self._faults:
            return None
        void = np.zeros(self.shape, dtype=bool)
        for bad, _, _ in self._faults:
            void |= bad
        if places := np.flatnonzero(void).tolist():
            first = places[:NAMED]
            named = [
                f"{list(labels)} ({self._reason(place)})"
                for place, labels in zip(
                    first, labels_at(self.axes, self.shape, first), strict=True
                )
            ]
            more = f", and {len(places) - NAMED} more" if len(places) > NAMED else ""
            warn(
                f"the result is NaN for {len(places)} of {void.size} {noun}: "
                f"{', '.join(named)}{more}",
                RuntimeWarning,
            )
        return void

    def _reason(self, place: int) -> str:
        def at_place(value: np.ndarray) -> Any:
            return np.broadcast_to(value, self.shape).flat[place]

        _, reason, got = next(fault for fault in self._faults if at_place(fault[0]))
        return reason if got is None else f"{reason}; got {quoted(at_place(got))}"


def standing_in(
    void: np.ndarray | np.bool_ | None, value: Array, stand_in: float, terms: bool = False
) -> Array:
    """Give the `void` members a harmless value, so that the work on the others can go on."""
    return (
        value
        if void is None
        else np.where(np.expand_dims(void, -1) if terms else void, stand_in, value)
    )


def as_batch(**given: ArrayLike) -> tuple[list[Array], Batch]:
    """Convert arguments that hold one number for each member."""
    arrays, shape, axes = as_labelled_arguments(given)
    return list(arrays.values()), Batch(shape, axes)


def as_batch_of_terms(
    terms: dict[str, ArrayLike],
    each: dict[str, ArrayLike],
    most: int = MAX_TERMS,
    noun: str = "terms",
    least: int = 1,
    ragged: bool = True,
) -> tuple[list[Array], np.ndarray | None, int, Batch]:
    """Convert arguments with `terms` on their last axis, and those with one number for `each` sum.

    Return them all in order, a mask of the terms that are left out, and the number of terms. If
    the rows may be `ragged`, the mask covers the ends of the shorter ones.
    """
    terms, row_axes = _padded(terms) if ragged else (terms, {})
    arrays, shape, axes = as_labelled_arguments(terms)
    count = shape[-1] if shape else 1
    if not least <= count <= most:
        raise ValueError(f"{', '.join(terms)} must hold from {least} to {most} {noun}; got {count}")
    singles = {name: as_floats(name, value) for name, value in each.items()}
    shapes = {name: a.shape for name, a in singles.items()}
    rows = shape[:-1]
    if count == 1 and axes and rows > (1,) and rows not in shapes.values():
        _warn_of_column(terms)
    shape = common_shape(**shapes, batch=rows)
    if any(shapes.values()):
        require_no_stray_column(each, shapes | {"batch": rows})
    labelled = {name: own for name, value in each.items() if (own := axes_of(value))}
    if axes or labelled or row_axes:
        tables = " and ".join(name for name, a in arrays.items() if a.ndim > 1)
        axes = joint_axes(labelled | row_axes | {tables: axes[:-1]})
    return (
        [*arrays.values(), *singles.values()],
        joint_mask(*terms.values()),
        count,
        Batch(shape, axes),
    )


def _warn_of_column(terms: dict[str, Any]) -> None:
    if frames := [name for name, value in terms.items() if is_frame(value)]:
        warn(
            f"{frames[0]} is a data frame of one column, and was read as a batch with one term in "
            f"each row. Pass the column itself, {frames[0]}[name], or numpy.asarray({frames[0]}) "
            "for a batch",
            UserWarning,
        )


def _padded(terms: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Axes]]:
    """Turn lists of unequal rows into masked arrays, and return the labels that their rows had."""
    lengths = {name: row for name, value in terms.items() if (row := _row_lengths(value))}
    if not lengths:
        return terms, {}
    first, common = next(iter(lengths.items()))
    absent = np.arange(max(*common, 1)) >= np.array(common)[:, None]
    padded = dict(terms)
    for name, value in terms.items():
        if lengths.get(name) == common:
            rows = [as_masked(name, row) for row in value]
            join = np.ma.concatenate if any(map(np.ma.isMaskedArray, rows)) else np.concatenate
            padded[name] = np.ma.array(np.zeros(absent.shape), mask=True)
            padded[name][~absent] = join(rows)
        elif absent.any() and (name in lengths or as_floats(name, value).shape[-1:] > (1,)):
            raise ValueError(
                f"{name} must have rows as long as those of {first}, or one number for each row "
                "in a column, or one number for all"
            )
    return padded, {f"the rows of {name}": axes_of(terms[name]) or (Axis(),) for name in lengths}


def _row_lengths(value: Any) -> list[int] | None:
    """Return the lengths of rows of numbers that numpy would not stack."""
    is_list = isinstance(value, list | tuple)
    if not (len(value) if is_list else hasattr(value, "dtype") and np.size(value)):
        return None
    rows = value if is_list else np.asarray(value)
    if not is_list and (rows.dtype != object or rows.ndim != 1):
        return None
    if isinstance(rows[0], float | int):
        return None
    try:
        shapes = [np.shape(row) for row in rows]
    except ValueError:
        return None
    if any(len(shape) != 1 for shape in shapes) or (is_list and len(set(shapes)) == 1):
        return None
    return [shape[0] for shape in shapes]


def as_operand(name: str, value: ArrayLike, batch: Batch) -> Array:
    """Convert a finite number, or one for each member, and widen the `batch` to take it in."""
    (number,) = as_points(batch.shape, (), **{name: value})
    batch.shape = common_shape(**{name: number.shape}, batch=batch.shape)
    if own := axes_of(value):
        batch.axes = joint_axes({"the batch": batch.axes, name: own})
    batch.require(name, number, np.isfinite(number), "finite", not_finite)
    return number


def as_points(shape: tuple[int, ...], axes: Axes, **given: ArrayLike) -> list[Array]:
    """Convert the arguments of a method, which broadcast with a batch of this shape and labels."""
    arrays = {name: as_floats(name, value) for name, value in given.items()}
    if shape or len(given) > 1:
        shapes = {name: a.shape for name, a in arrays.items()} | {"batch": shape}
        common_shape(**shapes)
        require_no_stray_column(given, shapes)
        if axes or len(given) > 1:
            joint_axes({"the batch": axes, " and ".join(given): require_same_labels(**given)})
    return list(arrays.values())
