"""The trapezoidal rule for positive analytic integrands, carried out in logarithms.

On the whole line the rule converges exponentially, and since no term is negative the result keeps
its relative accuracy however small it is. A peak too narrow for the grid can hide from the
integrand, but not from its logarithm, where it is a parabola that shows from far away. So the
second differences of the logarithm decide where the step must shrink. The limit of this is a narrow
peak added to a broader function that exceeds it at every node: the first step must rule that out.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import BLOCK, Array, Floats, Indices, LogIntegrand, largest

DEPTH = 35.0  # Nodes and errors this far below the peak, in logarithms, do not count: 6e-16.
END_DEPTH = 31.0  # A range is widened until the integrand has fallen this far at both ends.
MAX_STRAIN = 2 * np.pi**2  # From the error of the rule on a Gaussian; see _strain.
NOISE = 1e-12  # Differences below this part of a logarithm may be its rounding error.
MIN_NODES = 48  # Fewer nodes save no time, and often cost a second pass.
MAX_NODES = 2**22  # Keeps one integral within a few hundred megabytes.
SHARING_GAIN = 1.3  # Sharing nodes is worth this many times the nodes.
MAX_ZOOM = 32.0  # A step shrinks by at most this at once, since the window then narrows too.
MAX_PASSES = 16  # Zooming exhausts double precision sooner than this.


def log_integral(log_f: LogIntegrand, low: Array, high: Array, step: Floats) -> Array:
    """Return the logarithms of many integrals over the real line, each to about 1e-14.

    ``log_f(rows, t)`` is the finite logarithm of integrand ``rows[i]`` at the nodes ``t[i]``, or at
    ``t[0]`` if all share their nodes. Every peak of integrand i lies in ``[low[i], high[i]]``, a
    range that is widened if it proves too short. `step` must suit the integrand's singularities; it
    is reduced around narrow peaks.
    """
    return _integrate(log_f, np.arange(low.size), low, high, step, 0, True)


class _Grid(NamedTuple):
    """The nodes of some integrals, and the log integrand there less its `top`."""

    start: Array
    step: Array
    logs: Array
    top: Array


def _integrate(
    log_f: LogIntegrand,
    rows: Indices,
    low: Array,
    high: Array,
    step: Floats,
    passes: int,
    may_widen: bool,
) -> Array:
    """One pass over all integrals, and further passes over those that need them."""
    result, windows = np.empty(rows.size), []
    for block, count in _blocks((high - low) / step):
        start, stop = low[block], high[block]
        if passes == 0 and start.size > 1:
            finest = np.broadcast_to(step, low.shape)[block].min()
            start, stop, count = _shared(start, stop, count, finest)
        grid = _sample(log_f, rows[block], start, stop, count)
        result[block] = grid.top + np.log(grid.step * np.exp(grid.logs).sum(axis=1))
        if count == MAX_NODES:
            warn("the trapezoidal rule ran out of nodes")
            continue
        if (faults := _faults(grid, may_widen)) is None:
            continue
        if passes == MAX_PASSES:
            warn("the trapezoidal rule did not converge")
            continue

        # A range that was too short is widened first, since the highest peak may lie outside it.
        short, rough = faults
        index, wide = np.arange(rows.size)[block], short.any(axis=1)
        grid = _Grid._make((*np.broadcast_arrays(grid.start, grid.step, grid.top)[:2], *grid[2:]))
        if wide.any():
            i = index[wide]
            left, right = short[wide].T * (high[i] - low[i]) / 2
            wider = low[i] - left, high[i] + right
            result[i] = _integrate(log_f, rows[i], *wider, grid.step[wide], passes + 1, True)
        if (fine := rough & ~wide).any():
            windows.append(_windows(index[fine], _Grid._make(part[fine] for part in grid)))

    if windows:  # Each is an integral of its own, and they add up to their owner's.
        owner, low, high, step = (np.concatenate(part) for part in zip(*windows, strict=True))
        parts = _integrate(log_f, rows[owner], low, high, step, passes + 1, False)
        result[owner] = -np.inf
        np.logaddexp.at(result, owner, parts)
    return result


def _shared(start: Array, stop: Array, count: int, step: float) -> tuple[Array, Array, int]:
    """Give integrals with much the same range one set of nodes, so that they share some work."""
    first, last = start.min(keepdims=True), stop.max(keepdims=True)
    shared = _count((last - first)[0] / step)
    return (first, last, shared) if shared <= SHARING_GAIN * count else (start, stop, count)


def _sample(log_f: LogIntegrand, rows: Indices, start: Array, stop: Array, count: int) -> _Grid:
    step = (stop - start) / (count - 1)
    logs = log_f(rows, start[:, None] + step[:, None] * np.arange(count))
    top = logs.max(axis=1)
    logs -= top[:, None]
    return _Grid(start, step, logs, top)


def _strain(logs: Array) -> tuple[Array, Array, Array]:
    """Return how sharply each inner node bends, how far it rises above nothing, and their product.

    A Gaussian whose logarithm has the second difference -bend is summed with the relative error
    exp(-2 pi^2 / bend). A strain below MAX_STRAIN holds a node to that, in proportion to its share.
    """
    middle = logs[:, 1:-1]
    bend = np.maximum(2 * middle - logs[:, 2:] - logs[:, :-2], 0)
    height = np.maximum(middle + bend / 4 + DEPTH, 0)  # Allows for a peak between two nodes.
    return bend, height, bend * np.minimum(height, DEPTH)


def _faults(grid: _Grid, may_widen: bool) -> tuple[np.ndarray, np.ndarray] | None:
    """Mark the ends that come too soon and the steps that are too long, if there are any."""
    bend, _, strain = _strain(grid.logs)
    ends = grid.logs[:, :: grid.logs.shape[1] - 1]
    if largest(strain) <= MAX_STRAIN and not (may_widen and largest(ends) > -END_DEPTH):
        return None
    noise = NOISE * np.abs(grid.top)  # Rounding alone can bend a huge logarithm.
    rough = np.asarray(((strain > MAX_STRAIN) & (bend > noise[:, None])).any(axis=1))
    short = (ends > -END_DEPTH) & (may_widen & (noise < 1))[:, None]
    return (short, rough) if short.any() or rough.any() else None


def _count(steps: float) -> int:
    return int(min(max(steps + 2, MIN_NODES), MAX_NODES))


def _blocks(steps: Array) -> Iterator[tuple[Indices | slice, int]]:
    """Group integrals of like length into blocks, and give each block its number of nodes."""
    if steps.size and (count := _count(largest(steps))) * steps.size <= BLOCK:
        yield slice(None), count
        return
    order = np.argsort(-steps)
    while order.size:
        count = _count(steps[order[0]])
        size = max(BLOCK // count, 1)
        yield order[:size], count
        order = order[size:]


def _windows(index: Indices, grid: _Grid) -> tuple[Indices, Array, Array, Array]:
    """Return each run of nodes that count as an integral of its own, with a finer step."""
    (_, height, strain), start, h = _strain(grid.logs), grid.start, grid.step
    change = np.diff(height > 0, axis=1, prepend=False, append=False)
    row, column = np.nonzero(change)
    row, first, last = row[::2], column[::2], column[1::2] + 1
    zoom = np.sqrt(2 * strain.max(axis=1) / MAX_STRAIN).clip(max=MAX_ZOOM)
    return index[row], start[row] + h[row] * first, start[row] + h[row] * last, (h / zoom)[row]
