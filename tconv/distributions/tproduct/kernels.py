"""The logarithm of a product of t kernels, and panels that keep clear of its singularities.

A point is a cell and an offset y. The cell names a member of the batch and the nearest of its
centres, from which the offset is measured. So a peak stays sharp however far it is from zero.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from tconv.numerics.arrays import Array, Indices
from tconv.numerics.panels import RATIO, Panels

NORMAL_DF = 1e300  # Stands in for infinite df, from which it differs only far beyond the panels.
FAR = 1e14  # This many times the whole spread away, the centres merge and the tail has a formula.
CORE = 2.0  # The first panel from a centre spans at most this many scales.


class Kernels:
    """The products of (1 + ((x - centre) / scale)**2 / df)**-power along the rows of a batch.

    The centres of a row increase. Values are relative to a reference point in each row; near that
    point they are free of cancellation, however deep in the tail of a kernel it lies.
    """

    def __init__(self, df: Array, scale: Array, centre: Array, power: Array) -> None:
        self.members, self.count = centre.shape
        self.centre, self.power = centre, power
        self.normal = df >= NORMAL_DF
        self.radius = scale * np.sqrt(df)  # The singularities are at centre +- i radius.
        self._core = np.minimum(self.radius, CORE * scale)
        self.end = FAR * (centre[:, -1] - centre[:, 0] + scale.max(axis=1))
        self.first_cell = np.arange(self.members) * self.count
        self.last_cell = self.first_cell + self.count - 1
        self.refer_to(self.first_cell + df.argmax(axis=1), np.zeros(self.members))

    def refer_to(self, cell: Indices, offset: Array) -> None:
        """Move each row's reference point."""
        self.anchor, self.offset = self.centre.take(cell), offset
        self.reference_distance = (self.anchor[:, None] - self.centre) + offset[:, None]

    def from_reference(self, cell: Indices, y: Array) -> Array:
        """Return x less the reference point, for a row of offsets y in each cell."""
        member = cell // self.count
        return ((self.centre.take(cell) - self.anchor[member]) - self.offset[member])[:, None] + y

    def log_ratio(self, cell: Indices, y: Array) -> Array:
        """Return the log of the product over its value at the reference point, within `end`."""
        return sum(self.log_factors(cell, y), np.zeros(y.shape))

    def log_factors(self, cell: Indices, y: Array) -> Iterator[Array]:
        """Yield each kernel's part of `log_ratio`."""
        member, own = cell // self.count, self.centre.take(cell)[:, None]
        step = self.from_reference(cell, y)
        for k in range(self.count):
            inverse = 1 / self.radius[member, k, None]
            z = ((own - self.centre[member, k, None]) + y) * inverse
            z0 = self.reference_distance[member, k, None] * inverse
            change = step * inverse * (z + z0)  # z**2 - z0**2
            size = np.log1p(np.abs(change) / (1 + np.minimum(z * z, z0 * z0)))
            yield -self.power[member, k, None] * np.copysign(size, change)

    def beyond(self, cell: Indices, log_y: Array) -> tuple[Array, Array]:
        """Return `log_ratio` past the end of an outer cell, and minus its slope in log |y|."""
        member = cell // self.count
        end = self.end[member]
        at_end = self.log_ratio(cell, np.where(cell % self.count, end, -end)[:, None])[:, 0]
        power, normal = self.power[member], self.normal[member]
        log_square = 2 * (np.stack([log_y, np.log(end)])[..., None] - np.log(self.radius[member]))
        with np.errstate(over="ignore"):
            square = np.exp(log_square)
            fall = (power * np.where(normal, square, np.logaddexp(0, log_square))).sum(axis=-1)
            slope = 2 * (power * np.where(normal, square, special.expit(log_square))[0]).sum(axis=1)
        return at_end - (fall[0] - fall[1]), slope

    def locate(self, member: Indices, x: Array) -> tuple[Indices, Array]:
        """Return the cell and the offset of each x."""
        above = search(np.arange(self.members).repeat(self.count), self.centre.ravel(), member, x)
        first, last = self.first_cell[member], self.last_cell[member]
        left, right = np.maximum(above - 1, first), np.minimum(above, last)
        cell = np.where(x - self.centre.take(left) < self.centre.take(right) - x, left, right)
        return cell, x - self.centre.take(cell)

    def panels(self) -> Panels:
        """Cover each row from end to end, in order, with panels that widen from each centre."""
        clearance = np.full(self.centre.shape, np.inf)
        for k in range(self.count):
            distance = np.hypot(self.centre - self.centre[:, k, None], self._core[:, k, None])
            clearance = np.minimum(clearance, distance)
        # Each cell has a left and a right half, which reach halfway to the next centre.
        inner = (np.diff(self.centre, axis=1) / 2).repeat(2, axis=1)
        extent = np.hstack([self.end[:, None], inner, self.end[:, None]]).ravel()
        first = clearance.ravel().repeat(2)
        steps = np.ceil(np.log(np.maximum(extent / first, 1)) / np.log(RATIO)).astype(np.intp) + 1
        half, index = ragged_range(steps)
        leftward = half % 2 == 0
        index = np.where(leftward, steps[half] - 1 - index, index)
        edge = first[half] * RATIO**index
        near = np.minimum(edge / RATIO * (index > 0), extent[half])
        far = np.where(index == steps[half] - 1, extent[half], np.minimum(edge, extent[half]))
        low, high = np.where(leftward, -far, near), np.where(leftward, -near, far)
        return Panels(half // 2, half // (2 * self.count), low, high).take(low < high)


def search(groups: Indices, values: Array, group: Indices, value: Array) -> Indices:
    """Count the sorted pairs (groups, values) that do not come after each (group, value)."""

    def pairs(first: Indices, second: Array) -> np.ndarray:
        keys = first.astype(complex)  # numpy orders complex numbers by their real part first.
        keys.imag = second
        return keys

    return pairs(groups, values).searchsorted(pairs(group, value), side="right")


def ragged_range(lengths: Indices) -> tuple[Indices, Indices]:
    """Return all pairs (i, j) with j < lengths[i], in order."""
    rows = np.arange(lengths.size).repeat(lengths)
    return rows, np.arange(rows.size) - (lengths.cumsum() - lengths)[rows]
