"""Pairing two tables of observations into tests, by their axes and their labels."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from tconv.inputs import as_floats, common_shape
from tconv.inputs.batches import Batch
from tconv.inputs.labels import (
    Axis,
    axes_of,
    joint_axes,
    reordering,
    require_same_dimensions,
    require_same_labels,
)

Arrange: TypeAlias = Callable[[np.ndarray], np.ndarray]


def paired(x: Any, y: Any, axis: int | None) -> tuple[Arrange, Arrange, Batch]:
    """Return the batch of tests, and for each table a function that puts its observations first.

    The one for `y` also brings its labels into the order of `x`.
    """
    if axis is None:
        return np.ravel, np.ravel, Batch()
    shapes = {"x": as_floats("x", x).shape, "y": as_floats("y", y).shape}
    # As in broadcasting, the axis is counted in the array that has more dimensions.
    dimensions = max(*map(len, shapes.values()), 1)
    if not isinstance(axis, int | np.integer) or not -dimensions <= axis < dimensions:
        raise ValueError(
            f"axis must be None or a whole number from {-dimensions} to {dimensions - 1}; "
            f"got {axis!r}"
        )
    axis = axis % dimensions - dimensions
    require_same_dimensions(x=x, y=y)

    tests, labels = {}, {}
    for (name, shape), value in zip(shapes.items(), (x, y), strict=True):
        if shape and axis < -len(shape):
            raise ValueError(
                f"{name} must have the axis of the observations; got shape {shape} (to compare one "
                f"sample with every column of the other, pass numpy.asarray({name})[:, None])"
            )
        tests[f"{name} without axis"] = _without(shape, axis)
        labels[name] = list(_without(axes_of(value), axis))
        if isinstance(value, list | tuple) and len(shape) == -axis > 1:
            # A list of labelled observations, which numpy has stacked by position.
            rows = {f"{name}[{i}]": row for i, row in enumerate(value)}
            labels[name] = list(require_same_labels(**rows))

    orders = {}
    for place in range(-min(map(len, labels.values())), 0):
        if order := reordering(labels["x"][place], labels["y"][place]):
            orders[place], labels["y"][place] = order, Axis()
    axes = joint_axes({name: tuple(own) for name, own in labels.items()})
    batch = Batch(common_shape(**tests), axes)
    return partial(_arranged, axis, {}), partial(_arranged, axis, orders), batch


def _without(items: tuple[Any, ...], axis: int) -> tuple[Any, ...]:
    return tuple(item for i, item in enumerate(items, -len(items)) if i != axis)


def _arranged(axis: int, orders: dict[int, list[int]], values: np.ndarray) -> np.ndarray:
    values = np.moveaxis(values, axis, 0)
    for place, order in orders.items():
        values = values.take(order, axis=place)
    return values
