"""Choosing a law for each member of a batch, and feeding it its points in blocks."""

import math
from collections.abc import Iterator

import numpy as np

from tconv.distributions.tsum.convolution import law_of_sum
from tconv.distributions.tsum.law import Law
from tconv.distributions.tsum.pointwise import Method
from tconv.distributions.tsum.ruben import Pair
from tconv.distributions.tsum.student import MAX_DF, NORMAL_DF, Normal, Student
from tconv.numerics.arrays import BLOCK, Array, Indices, batch_first, in_blocks

TABLE_POINTS = 150  # From this many points on, a table is quicker than an integral for each.


def evaluate_one(
    method: Method, law: Law, x: Array, loc: Array, size: float, shape: tuple[int, ...]
) -> Array:
    """Evaluate one law at x, shifted by loc; the two broadcast to `shape`."""
    count = math.prod(shape)
    if count >= TABLE_POINTS:
        law = law.tabulated
    points = _flat(x, shape)

    def block(part: slice) -> Array:
        centre = loc.item() if loc.size == 1 else _flat(loc, shape)[part]
        return method(law, points[part], centre, size)

    return in_blocks(block, count).reshape(shape)


def evaluate_batch(
    method: Method,
    df: Array,
    scale: Array,
    x: Array,
    loc: Array,
    size: Array,
    shape: tuple[int, ...],
) -> Array:
    """Evaluate the batch loc + size * sum(scale * t(df)) at x; they broadcast to `shape`."""
    axes = batch_first(size.shape, shape)
    result = np.empty(shape)
    out = result.transpose(axes)
    x, loc = (np.broadcast_to(a, shape).transpose(axes) for a in (x, loc))
    df, scale, size = df.reshape(size.size, -1), scale.reshape(size.size, -1), size.ravel()
    each = result.size // size.size

    laws = laws_of_batch(df, scale)
    if each >= TABLE_POINTS:
        laws = ((np.array([i]), law_of_member(df[i], scale[i]).tabulated) for i in range(size.size))
    for members, law in laws:
        for start in range(0, members.size * each, BLOCK):
            row, column = np.divmod(np.arange(start, min(start + BLOCK, members.size * each)), each)
            at = members[row] * each + column
            out.flat[at] = method(law[row], x.flat[at], loc.flat[at], size[members[row]])
    return result


def _flat(array: Array, shape: tuple[int, ...]) -> "Array | np.flatiter[Array]":
    """Return the broadcast array in a form that can be sliced flat, without copying it whole."""
    if array.shape == shape and array.flags.c_contiguous:
        return array.ravel()
    return np.broadcast_to(array, shape).flat


def law_of_member(df: Array, scale: Array) -> Law:
    """Return the law of one sum, from scales that are not negative and not all zero."""
    terms = sorted(zip(df.tolist(), scale.tolist(), strict=True))
    normal = math.hypot(*(s for f, s in terms if f > MAX_DF))
    terms = [(f, s) for f, s in terms if f <= MAX_DF and s > 0]
    if not terms:
        return Normal(normal)
    if normal > 0:
        terms.append((NORMAL_DF, normal))
    return law_of_sum([f for f, _ in terms], [s for _, s in terms])


def laws_of_batch(df: Array, scale: Array) -> Iterator[tuple[Indices, Law]]:
    """Divide the rows among laws. Those that come to one or two terms share vectorised ones."""
    is_normal = df > MAX_DF
    normal = np.hypot.reduce(scale * is_normal, axis=1, keepdims=True)
    scale = np.hstack([scale * ~is_normal, normal])
    df = np.hstack([df, np.full(normal.shape, NORMAL_DF)])
    order = np.where(scale > 0, df, np.inf).argsort(axis=1)
    df, scale = np.take_along_axis(df, order, 1), np.take_along_axis(scale, order, 1)
    terms = np.count_nonzero(scale, axis=1)

    if (rows := np.flatnonzero(df[:, 0] > MAX_DF)).size:
        yield rows, Normal(scale[rows, 0])
    if (rows := np.flatnonzero((terms == 1) & (df[:, 0] <= MAX_DF))).size:
        yield rows, Student(df[rows, 0], scale[rows, 0])
    if (rows := np.flatnonzero(terms == 2)).size:
        # Degrees of freedom that all rows share are passed as floats, so they share a table too.
        shared = (df[rows, :2] == df[rows[0], :2]).all()
        df1, df2 = df[rows[0], :2] if shared else df[rows, :2].T
        yield rows, Pair(df1, df2, scale[rows, 0], scale[rows, 1])
    for row in np.flatnonzero(terms > 2):
        yield np.array([row]), law_of_member(df[row], scale[row])
