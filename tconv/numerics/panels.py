"""Gauss–Legendre panels for positive integrands, bisected and summed in logarithms.

The caller's panels must keep clear of the singularities of the integrand's logarithm. That
logarithm is then as tame as a polynomial of low degree, so no peak can hide from it: a panel over
which it has a wide range is bisected. On the others the integrand is visible, and its last Legendre
coefficients tell whether the rule has resolved it.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from tconv.numerics.accuracy import warn
from tconv.numerics.arrays import BLOCK, Array, Indices, LogIntegrand

NODES = 20
RATIO = 4.0  # The ends of a panel may differ by this factor in their distance from a singularity.
MAX_RANGE = 12.0  # Of the logarithm over a panel.
SAFE_RANGE = 1.0  # Below this, large coefficients can only be rounding noise.
MAX_COEFFICIENT = 1e-7  # The rule has twice their degree, so its error is about the square of this.
MAX_GROWTH = 200  # Of the number of panels. Only noise that passes for a slope gets this far.
OVERSHOOT = 0.1  # Between the nodes, the logarithm can exceed them by this part of its range.
NOISE = 1e-14  # A range below this part of a logarithm may be its rounding error.
DEPTH = 38.0  # Panels this far below an integral, in logarithms, do not count.

_POINTS, _WEIGHTS = legendre.leggauss(NODES)
_TO_LAST_COEFFICIENTS = np.linalg.inv(legendre.legvander(_POINTS, NODES - 1))[-2:].T
_POINTS, _LOG_WEIGHTS = (1 + _POINTS) / 2, np.log(_WEIGHTS / 2)


class Panels(NamedTuple):
    """Intervals, each with the integrand that it samples and the integral that it adds to."""

    row: Indices
    owner: Indices
    low: Array
    high: Array

    def take(self, which: np.ndarray | slice) -> "Panels":
        """Return some of the panels."""
        return Panels._make(column[which] for column in self)

    @property
    def nodes(self) -> Array:
        """The nodes, with one row for each panel."""
        return self.low[:, None] + (self.high - self.low)[:, None] * _POINTS


def log_terms(log_f: LogIntegrand, panels: Panels) -> Array:
    """Return the logarithm of each term of the rule, with one row for each panel."""
    terms = np.empty((panels.row.size, NODES))
    for start in range(0, len(terms), BLOCK // NODES):
        block = slice(start, start + BLOCK // NODES)
        part = panels.take(block)
        terms[block] = log_f(part.row, part.nodes) + np.log(part.high - part.low)[:, None]
    return terms + _LOG_WEIGHTS


def refine(log_f: LogIntegrand, panels: Panels, depth: float | None = None) -> tuple[Panels, Array]:
    """Bisect until each integral is resolved; return the panels, unsorted, and their `log_terms`.

    With a `depth`, every panel that lies less far below its integral is resolved on its own.
    """
    least = np.full(panels.owner.max() + 1, -np.inf)  # A lower bound on each integral.
    finished, their_terms, most = [], [], MAX_GROWTH * panels.row.size
    while panels.row.size:
        terms = log_terms(log_f, panels)
        heights = terms - _LOG_WEIGHTS
        top, bottom = heights.max(axis=1), heights.min(axis=1)
        np.maximum.at(least, panels.owner, bottom)
        below = least[panels.owner] - (top + OVERSHOOT * (top - bottom))
        slack = 0.0 if depth else below.clip(0, DEPTH)  # A low panel needs fewer digits.
        spread = top - bottom - NOISE * np.abs(top)
        last = np.abs(np.exp(heights - top[:, None]) @ _TO_LAST_COEFFICIENTS).max(axis=1)
        rough = (last > MAX_COEFFICIENT * np.exp(slack / 2)) & (spread > SAFE_RANGE)
        middle = (panels.low + panels.high) / 2
        split = (rough | (spread > MAX_RANGE + slack)) & (below < (depth or DEPTH))
        split &= (panels.low < middle) & (middle < panels.high)
        if np.count_nonzero(split) > most:
            warn("the Gauss–Legendre panels did not converge")
            split[:] = False
        finished.append(panels.take(~split))
        their_terms.append(terms[~split])
        left, right = panels._replace(high=middle), panels._replace(low=middle)
        panels = _join([left.take(split), right.take(split)])
    return _join(finished), np.concatenate(their_terms)


def log_sum_rows(terms: Array) -> Array:
    """Return the logarithm of the sum of exp(terms) along each row."""
    top = terms.max(axis=1)
    return top + np.log(np.exp(terms - top[:, None]).sum(axis=1))


def _join(parts: list[Panels]) -> Panels:
    return Panels._make(np.concatenate(column) for column in zip(*parts, strict=True))
