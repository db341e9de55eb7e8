"""The body of many symmetric laws at once, by inverting their characteristic functions.

The probability inside (-x, x) is 2 / pi times the integral of sin(omega x) phi(omega) / omega over
omega > 0. The substitution omega = softplus(t - exp(-t)) crowds the nodes towards 0, where phi may
have a corner, and spaces them evenly further out, where the sine oscillates. The trapezoidal rule
in t then has an absolute error near 1e-15. That is of no use in a tail, so every function here
gives NaN where it cannot vouch for eleven digits, and leaves those points to another method.
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from scipy import special

from tconv.numerics.arrays import Array, Indices
from tconv.numerics.roots import positive_root

START = -3.6  # Of t. There omega is 4e-18.
STEP = 0.14  # In t. It serves x up to REACH; each halving doubles that.
REACH = 7.0
HALVINGS = 3
ENDS = 10 * 2 ** (np.arange(17) / 2)  # The range of omega ends at one of these.
MAX_NODES = 20_000
WORK = 2**16  # Points times nodes in one block.
LEAST = 5e-3  # A smaller tail or density would have too few digits.

# Takes some laws and a vector of omega, and has a row for each law.
Transform = Callable[[Indices, Array], Array]


@cache
def _rule(halvings: int, end: float) -> tuple[Array, Array]:
    """Return the nodes in omega, and their weights."""
    step = STEP / 2**halvings
    t = np.arange(START, end, step)
    y = t - np.exp(-t)
    return np.logaddexp(0, y), step * special.expit(y) * (1 + np.exp(-t))


class Inversion:
    """Laws whose widths are about 1, given by their characteristic functions `phi`.

    `envelope` bounds the size of phi, and falls. A law is cut off where it is below the `cutoff`.
    """

    def __init__(self, phi: Transform, envelope: Transform, cutoff: float) -> None:
        self._phi, self._envelope, self._cutoff = phi, envelope, cutoff
        self._kept: dict[tuple[int, int], Array] = {}  # For a caller that asks one law many times.
        self._ends: dict[int, int] = {}

    def density(self, law: Indices, x: Array) -> Array:
        """Return the density of law[i] at x[i] >= 0."""
        result = np.full(x.shape, np.nan)
        for rows, omega, terms in self._blocks(law, _halvings_for(x)):
            result[rows] = np.einsum("ij,ij->i", np.cos(np.outer(x[rows], omega)), terms) / np.pi
        return np.where(result >= LEAST, result, np.nan)

    def inside(self, law: Indices, x: Array) -> Array:
        """Return the probability of (-x, x), which keeps its relative accuracy as x tends to 0."""
        result = np.full(x.shape, np.nan)
        for rows, omega, terms in self._blocks(law, _halvings_for(x)):
            result[rows] = _inside(np.outer(x[rows], omega), terms / omega)
        return np.where(result <= 1 - LEAST, result, np.nan)

    def half_width(self, law: Indices, inside: Array) -> Array:
        """Return the x for which (-x, x) has the probability `inside`, which is positive."""
        result, halvings = np.full(inside.shape, np.nan), np.where(inside <= 1 - LEAST, 0, -1)
        for level in range(HALVINGS + 1):
            reach = REACH * 2**level
            for rows, omega, terms in self._blocks(law, halvings):
                result[rows] = _solve(omega, terms, inside[rows], reach)
            beyond = (result >= reach) & (halvings == level)
            result[beyond], halvings = np.nan, np.where(beyond, level + 1, -1)
            if not beyond.any():
                break
        return result

    def _blocks(self, law: Indices, halvings: Indices) -> Iterator[tuple[Indices, Array, Array]]:
        """Yield points that share a rule, its nodes, and each point's phi times the weights."""
        if not (rows := np.flatnonzero((halvings >= 0) & (halvings <= HALVINGS))).size:
            return
        ends = self._end_of(law[rows])
        for level, end in sorted(set(zip(halvings[rows].tolist(), ends.tolist(), strict=True))):
            if end == ENDS.size or ENDS[end] * 2**level > MAX_NODES * STEP:
                continue
            omega, weights = _rule(level, ENDS[end])
            group, size = rows[(halvings[rows] == level) & (ends == end)], WORK // omega.size
            for start in range(0, group.size, size):
                part = group[start : start + size]
                yield part, omega, self._phi_of(law[part], omega) * weights

    def _end_of(self, law: Indices) -> Indices:
        """Return the place in ENDS from which each law's phi no longer counts."""
        if new := sorted(set(law.tolist()) - self._ends.keys()):
            counts = self._envelope(np.array(new), ENDS) * ENDS > self._cutoff
            self._ends.update(zip(new, counts.sum(axis=1).tolist(), strict=True))
        return np.array([self._ends[one] for one in law.tolist()])

    def _phi_of(self, law: Indices, omega: Array) -> Array:
        if (law != law[0]).any():
            distinct, which = np.unique(law, return_inverse=True)
            return self._phi(distinct, omega)[which]
        if (key := (int(law[0]), omega.size)) not in self._kept:
            self._kept = {k: v for k, v in self._kept.items() if k[0] == key[0]}
            self._kept[key] = self._phi(law[:1], omega)
        return np.broadcast_to(self._kept[key], (law.size, omega.size))


def _halvings_for(x: Array) -> Indices:
    return np.searchsorted(REACH * 2.0 ** np.arange(HALVINGS + 1), x)


def _inside(angles: Array, terms: Array) -> Array:
    return np.einsum("ij,ij->i", np.sin(angles), terms) * (2 / np.pi)


def _solve(omega: Array, terms: Array, inside: Array, reach: float) -> Array:
    """Find each half-width by Newton's method on the log of minus the log of the two tails."""
    depth, over_omega = -np.log1p(-inside), terms / omega

    def equation(rows: Indices, x: Array) -> tuple[Array, Array]:
        angles = np.outer(x, omega)
        held = np.minimum(_inside(angles, over_omega[rows]), 1 - 1e-12)
        slope = np.einsum("ij,ij->i", np.cos(angles), terms[rows]) * (2 / np.pi)
        reached = -np.log1p(-held)
        return np.log(reached / depth[rows]), np.maximum(x * slope / (1 - held) / reached, 1e-3)

    return positive_root(equation, np.sqrt(2) * special.erfinv(inside), reach)
