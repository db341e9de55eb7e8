"""The labels that pandas, polars and xarray put on their axes. None of the three is imported."""

import itertools
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from tconv.numerics.accuracy import warn

_PLAIN = (float, int, list, tuple, np.ndarray, np.generic)


class Axis(NamedTuple):
    """The labels along one axis, if it has any, and its name. Pickles hold this class."""

    labels: list[Any] | None = None
    name: Hashable = None


Axes: TypeAlias = tuple[Axis, ...]  # Matched from the right, as shapes are in broadcasting.


def axes_of(value: Any) -> Axes:
    """Return the axes of a labelled array, and nothing for any other value."""
    if isinstance(value, _PLAIN):
        return ()
    if hasattr(value, "dims") and hasattr(value, "indexes"):
        indexes = value.indexes
        return tuple(Axis(indexes[d].tolist() if d in indexes else None, d) for d in value.dims)
    if hasattr(value, "iloc"):
        return tuple(Axis(index.tolist(), index.name) for index in value.axes)
    return (Axis(), Axis(list(value.columns))) if is_frame(value) else ()


def is_frame(value: Any) -> bool:
    """Tell whether this is a data frame of pandas or polars."""
    return hasattr(type(value), "columns") and hasattr(value, "shape")


def require_same_labels(**arguments: Any) -> Axes:
    """Refuse arguments that broadcasting would pair against their labels; return the joint axes."""
    given = {name: value for name, value in arguments.items() if not isinstance(value, _PLAIN)}
    if not given:
        return ()
    require_same_dimensions(**given)
    axes = {name: axes_of(value) for name, value in given.items()}
    joint_axes({name: axes[name] for name in given if hasattr(given[name], "iloc")}, strict=True)
    return joint_axes(axes)


def require_same_dimensions(**arguments: Any) -> None:
    """Refuse xarrays that have one named dimension in different places."""
    places: dict[Hashable, tuple[str, int]] = {}
    for name, value in arguments.items():
        dims = value.dims if hasattr(type(value), "dims") else ()
        for place, dim in enumerate(reversed(dims)):
            first, known = places.setdefault(dim, (name, place))
            if known != place and not str(dim).startswith("dim_"):  # Those are xarray's defaults.
                raise ValueError(
                    f"{name} must have its dimensions in the order of {first}, but {dim!r} is in "
                    f"another place; use {name}.transpose(...) or xarray.broadcast"
                )


def joint_axes(given: dict[str, Axes], strict: bool = False) -> Axes:
    """Merge the axes of several arguments, and refuse labels that position would mismatch.

    Labels that cannot be matched at all leave only position. That warns, unless it is `strict`.
    """
    joint = []
    for place in itertools.zip_longest(*(axes[::-1] for axes in given.values()), fillvalue=Axis()):
        labelled = [(name, axis) for name, axis in zip(given, place, strict=True) if axis.labels]
        labelled = [pair for pair in labelled if len(pair[1].labels) > 1] or labelled[:1]
        for name, axis in labelled[1:]:
            _compare(labelled[0][0], labelled[0][1].labels, name, axis.labels, strict)
        named = [axis for _, axis in labelled if not are_positions(axis.labels)]
        joint.append((named or [axis for _, axis in labelled] or [Axis()])[0])
    return tuple(joint[::-1])


def _compare(first: str, order: list[Any], name: str, labels: list[Any], strict: bool) -> None:
    if _same(order, labels):
        return
    shared = set(order) & set(labels)
    unnamed = are_positions(order) or are_positions(labels)
    if strict or len(shared) == len(labels) or (shared and not unnamed):
        raise ValueError(
            f"{name} must be in the order of {first}, {listed(order)}; got {listed(labels)}. "
            f"Select the same labels in the same order, or pass numpy.asarray({name}) to match "
            "by position"
        )
    if len(order) == len(labels):  # Otherwise the shapes will be refused.
        warn(
            f"{first} has the labels {listed(order)} and {name} has {listed(labels)}, so they "
            f"were matched by position; if that is meant, pass numpy.asarray({name})",
            UserWarning,
        )


def _same(first: list[Any], second: list[Any]) -> bool:
    """Compare labels, among which a missing one equals itself."""
    try:
        return first == second or repr(first) == repr(second)
    except TypeError:  # pandas' NA has no truth value.
        return False


def are_positions(labels: Sequence[Any]) -> bool:
    """Tell whether these are the labels that pandas gives when there are none."""
    return all(type(label) is int and label == i for i, label in enumerate(labels))


def reordering(wanted: Axis, given: Axis) -> list[int] | None:
    """Return where to find each wanted label, if the given ones are those in another order."""
    if not wanted.labels or not given.labels or len(wanted.labels) != len(given.labels):
        return None
    place = {label: i for i, label in enumerate(given.labels)}
    if len(place) == len(given.labels) and place.keys() == set(wanted.labels):
        return [place[label] for label in wanted.labels]
    return None


def spanning(axes: Axes, shape: tuple[int, ...]) -> Axes:
    """Return one axis for each of `shape`, labelled by position where `axes` has no labels."""
    padded = ((Axis(),) * len(shape) + axes)[len(axes) :]
    return tuple(
        axis if axis.labels and len(axis.labels) == n else Axis(list(range(n)))
        for axis, n in zip(padded, shape, strict=True)
    )


def labels_at(axes: Axes, shape: tuple[int, ...], places: Sequence[int]) -> list[tuple[Any, ...]]:
    """Return the labels of the members at these places in the flattened batch."""
    labels = [axis.labels or [] for axis in spanning(axes, shape)]
    indices = (np.unravel_index(place, shape) for place in places)
    return [tuple(along[i] for along, i in zip(labels, index, strict=True)) for index in indices]


def listed(labels: Sequence[Any], most: int = 6) -> str:
    """Write out the first few labels."""
    return "[" + ", ".join([*map(repr, labels[:most]), *["..."] * (len(labels) > most)]) + "]"
