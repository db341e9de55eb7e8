r"""Kabaila and Ranathunga: three rules for the mean of a function of a chi variable.

.. math:: E\,a(X), \qquad X = \chi_\nu / \sqrt{\nu}

The function takes a one-dimensional array of points, and returns an array with those points along
its last axis. Leading axes are separate integrands, so one call serves thousands. The set-up for a
given ν is done once, and remembered. ν is a single real number from 0.5 to a million; the paper
has whole ones. Formulas have the paper's numbers.

The error of these rules is absolute, for a function of size about 1. For small probabilities, use
`tconv.chi_expectation`.
"""

from tconv.papers.kabaila_ranathunga.gauss import GaussRule, gauss_laguerre, inverse_cdf
from tconv.papers.kabaila_ranathunga.mixed import (
    inverse_transform,
    mixed_rule,
    reduce_power,
    shortest_interval,
    transform,
    trimming_bound,
    weight,
)
from tconv.papers.kabaila_ranathunga.selection import coverage, coverage_change

__all__ = [
    "GaussRule",
    "coverage",
    "coverage_change",
    "gauss_laguerre",
    "inverse_cdf",
    "inverse_transform",
    "mixed_rule",
    "reduce_power",
    "shortest_interval",
    "transform",
    "trimming_bound",
    "weight",
]
